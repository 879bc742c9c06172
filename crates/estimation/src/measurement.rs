//! What can be measured, and how it depends on the voltages.

use pmuplace_topology::{BusIndex, Impedance, Network};

use crate::EstimationError;
use crate::sparse::{Complex, Lists, Term};

/// The least impedance of a branch, per unit. One with less has this reactance.
const SHORT: f64 = 1e-9;
/// How many branches a message names.
const NAMED: usize = 5;

/// One input of a PMU at `site`: its voltage if `node` is the site itself, and otherwise the
/// current at its end of each circuit to `node`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Channel {
    /// The bus of the PMU.
    pub site: BusIndex,
    /// The node that the channel observes.
    pub node: BusIndex,
}

impl Channel {
    /// The channels of a PMU that measures everything at its bus.
    pub fn all_at(network: &Network, site: BusIndex) -> impl Iterator<Item = Self> {
        let nodes = [site].into_iter().chain(network.neighbours(site).iter().copied());
        nodes.map(move |node| Self { site, node })
    }
}

/// A voltage or a current at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// Its voltage.
    Voltage,
    /// The current into the branch at this position in [`Network::branches`].
    Current(usize),
    /// The current into all circuits to this neighbour.
    Flow(BusIndex),
    /// The current into all its branches and shunts.
    Injection,
}

/// Something that is known without any PMU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Known {
    /// The injection at this bus or star point is exactly zero.
    ZeroInjection(BusIndex),
    /// A meter at this bus measures this quantity.
    Meter(BusIndex, Quantity),
}

/// One phasor of a PMU, one meter or one equation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measurement {
    /// Where it is taken.
    pub at: BusIndex,
    /// What it gives.
    pub quantity: Quantity,
    /// The channel that gives it, if a PMU does.
    pub channel: Option<Channel>,
    /// The root-mean-square size of its error, in per cent of 1 per unit. It is 0 if exact.
    pub deviation: f64,
}

/// The branches at each node, with their π models.
pub(crate) struct Circuits<'a> {
    network: &'a Network,
    at_node: Lists<usize>,
    impedances: Vec<Impedance>,
}

impl<'a> Circuits<'a> {
    pub(crate) fn new(network: &'a Network) -> Result<Self, EstimationError> {
        let branches = network.branches();
        if !branches.is_empty() && !network.has_impedances() {
            return Err(EstimationError::MissingImpedances(missing_impedances(network)));
        }
        let ends = branches.iter().enumerate();
        let ends = ends.flat_map(|(at, branch)| [(branch.from.get(), at), (branch.to.get(), at)]);
        Ok(Self {
            network,
            at_node: Lists::grouped(network.node_count(), ends),
            impedances: branches.iter().filter_map(|branch| branch.impedance).collect(),
        })
    }

    pub(crate) fn at(&self, node: BusIndex) -> &[usize] {
        &self.at_node[node.get()]
    }

    pub(crate) fn far_end(&self, branch: usize, near: BusIndex) -> BusIndex {
        let branch = &self.network.branches()[branch];
        if branch.from == near { branch.to } else { branch.from }
    }

    /// Writes the factor of each voltage in a quantity. A column is a node.
    pub(crate) fn terms(&self, at: BusIndex, quantity: Quantity, terms: &mut Vec<Term>) {
        let term = |node: BusIndex, factor| Term { column: node.get() as u32, factor };
        let [conductance, susceptance] = self.network.bus(at).shunt;
        let (own, branches) = match &quantity {
            Quantity::Voltage => (Complex::ONE, &[][..]),
            Quantity::Current(branch) => (Complex::ZERO, std::slice::from_ref(branch)),
            Quantity::Flow(_) => (Complex::ZERO, self.at(at)),
            Quantity::Injection => (Complex::new(conductance, susceptance), self.at(at)),
        };
        terms.clear();
        terms.push(term(at, own));
        for &branch in branches {
            let far = self.far_end(branch, at);
            if !matches!(quantity, Quantity::Flow(to) if to != far) {
                let at_from = self.network.branches()[branch].from == at;
                let [near_factor, far_factor] = current(self.impedances[branch], at_from);
                terms[0].factor += near_factor;
                terms.push(term(far, far_factor));
            }
        }
        terms.sort_by_key(|term| term.column);
        terms.dedup_by(|parallel, kept| {
            (parallel.column == kept.column).then(|| kept.factor += parallel.factor).is_some()
        });
        terms.retain(|term| term.factor != Complex::ZERO);
    }
}

/// For the current into one end of a branch: the factors of that end's voltage and of the other's.
fn current(model: Impedance, at_from: bool) -> [Complex; 2] {
    let given = Complex::new(model.r, model.x);
    let series = if given.norm_sqr() < SHORT * SHORT { Complex::I * SHORT } else { given }.inv();
    let own = series + Complex::new(0.0, model.b / 2.0);
    let tap = Complex::from_polar(model.ratio, model.shift.to_radians());
    if at_from { [own / tap.norm_sqr(), -series / tap.conj()] } else { [own, -series / tap] }
}

fn missing_impedances(network: &Network) -> String {
    let branches = network.branches();
    let missing: Vec<_> = branches.iter().filter(|branch| branch.impedance.is_none()).collect();
    let ends = missing.iter().take(NAMED);
    let names: Vec<_> = ends
        .map(|branch| format!("{}-{}", network.id(branch.from), network.id(branch.to)))
        .collect();
    let (names, more) = (names.join(", "), if missing.len() > NAMED { ", …" } else { "" });
    match missing.len() {
        0 => "the impedances are missing: every one is zero".into(),
        1 => format!("the impedance of branch {names} is missing"),
        count if count == branches.len() => {
            format!("the impedances of all {count} branches are missing ({names}{more})")
        }
        count => format!("the impedances of {count} branches are missing ({names}{more})"),
    }
}
