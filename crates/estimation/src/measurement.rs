//! What can be measured, and how it depends on the voltages.

use std::ops::RangeInclusive;

use pmuplace_cover::{Lists, ListsExt};
use pmuplace_network::{BusIndex, Impedance, Network, Notes};

use crate::sparse::{Complex, Term};
use crate::{EstimationError, FieldErrors};

/// The least impedance of a branch, per unit. A branch with less is given this reactance.
const MIN_IMPEDANCE: f64 = 1e-9;
/// The most branches that an error message names.
const MAX_NAMED: usize = 5;

/// The standard deviations that are accepted, in per cent. No weight can then overflow.
const DEVIATIONS: RangeInclusive<f64> = 1e-6..=1e6;

/// The root-mean-square size of the error in a measurement, in per cent of 1 per unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Noise {
    /// For each phasor of a PMU.
    pub pmu: f64,
    /// For each meter.
    pub meter: f64,
}

impl Noise {
    /// Fails unless both deviations are positive numbers of a sensible size.
    pub fn validate(self) -> Result<(), EstimationError> {
        for (deviation, device) in [(self.pmu, "PMU"), (self.meter, "meter")] {
            if !DEVIATIONS.contains(&deviation) {
                return Err(EstimationError::BadNoise(device));
            }
        }
        Ok(())
    }
}

/// One input of a PMU at `site`: its voltage if `node` is the site itself, and otherwise the
/// current at its end of the circuits to `node`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Channel {
    /// The bus of the PMU.
    pub site: BusIndex,
    /// The node that the channel observes.
    pub node: BusIndex,
    /// The [number](pmuplace_network::Parallel::number) of one circuit, unless it makes no difference which.
    pub circuit: Option<u32>,
}

impl Channel {
    /// The voltage at `site`, or the currents in the circuits from there to `node`.
    #[inline]
    pub fn new(site: BusIndex, node: BusIndex) -> Self {
        Self { site, node, circuit: None }
    }

    /// Whether some measurement belongs to both channels.
    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        let is_other_circuit = self.circuit.zip(other.circuit).is_some_and(|(a, b)| a != b);
        (self.site, self.node) == (other.site, other.node) && !is_other_circuit
    }

    /// The channels of a PMU that measures everything at its bus.
    pub fn all_at(network: &Network, site: BusIndex) -> impl Iterator<Item = Self> {
        let nodes = [site].into_iter().chain(network.neighbours(site).iter().copied());
        nodes.map(move |node| Self::new(site, node))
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

/// The phasors of these channels, in order of channel, and then the meters and equations.
pub fn measurement_set(
    network: &Network,
    channels: impl IntoIterator<Item = Channel>,
    known: &[Known],
    noise: Noise,
    field: Option<&FieldErrors>,
) -> Vec<Measurement> {
    Circuits::new(network).measurements(channels, known, noise, field)
}

/// The branches at each node, with their π models.
pub(crate) struct Circuits<'a> {
    pub(crate) network: &'a Network,
    at_node: Lists<usize>,
}

impl<'a> Circuits<'a> {
    pub(crate) fn new(network: &'a Network) -> Self {
        let ends = network.branches().iter().enumerate();
        let ends = ends.flat_map(|(at, branch)| [(branch.from.get(), at), (branch.to.get(), at)]);
        Self { network, at_node: Lists::grouped(network.node_count(), ends) }
    }

    pub(crate) fn measurements(
        &self,
        channels: impl IntoIterator<Item = Channel>,
        known: &[Known],
        noise: Noise,
        field: Option<&FieldErrors>,
    ) -> Vec<Measurement> {
        let mut all = Vec::new();
        for channel @ Channel { site, node, .. } in channels {
            let phasor = |quantity, channel| Measurement {
                at: site,
                quantity,
                channel: Some(channel),
                deviation: noise.pmu,
            };
            let mut branches = self
                .at(site)
                .iter()
                .filter(|&&branch| self.far_end(branch, site) == node)
                .peekable();
            let mut is_parallel = false;
            while let Some(&branch) = branches.next() {
                is_parallel |= branches.peek().is_some();
                // Numbering circuits takes time, and a lone one needs no number.
                let circuit = is_parallel.then(|| self.network.parallel(branch).number);
                let own = Channel { circuit, ..channel };
                if channel.overlaps(own) {
                    all.push(phasor(Quantity::Current(branch), own));
                }
            }
            if node == site {
                all.push(phasor(Quantity::Voltage, channel));
            }
        }
        all.sort_by_key(|phasor| phasor.channel);
        all.extend(known.iter().map(|&known| {
            let (at, quantity, deviation) = match known {
                Known::ZeroInjection(at) => (at, Quantity::Injection, 0.0),
                Known::Meter(at, quantity) => (at, quantity, noise.meter),
            };
            Measurement { at, quantity, channel: None, deviation }
        }));
        if let Some(field) = field {
            for measurement in &mut all {
                measurement.deviation *= field.base(self, measurement.at, measurement.quantity);
            }
        }
        all
    }

    fn at(&self, node: BusIndex) -> &[usize] {
        &self.at_node[node.get()]
    }

    fn far_end(&self, branch: usize, near: BusIndex) -> BusIndex {
        let branch = &self.network.branches()[branch];
        if branch.from == near { branch.to } else { branch.from }
    }

    /// The branches whose currents add up to a quantity.
    pub(crate) fn branches_in(
        &self,
        at: BusIndex,
        quantity: Quantity,
    ) -> impl Iterator<Item = usize> {
        let (one, all) = match quantity {
            Quantity::Voltage => (None, &[][..]),
            Quantity::Current(branch) => (Some(branch), &[][..]),
            Quantity::Flow(_) | Quantity::Injection => (None, self.at(at)),
        };
        let is_part = move |&branch: &usize| !matches!(quantity, Quantity::Flow(to) if to != self.far_end(branch, at));
        all.iter().copied().filter(is_part).chain(one)
    }

    /// Replaces `terms` with the coefficient of each voltage in a quantity. A column is a node.
    pub(crate) fn terms(&self, at: BusIndex, quantity: Quantity, terms: &mut Vec<Term>) {
        let term = |node: BusIndex, coefficient| Term { column: node.get() as u32, coefficient };
        let [conductance, susceptance] = self.network.bus(at).shunt;
        let own = match quantity {
            Quantity::Voltage => Complex::ONE,
            Quantity::Current(_) | Quantity::Flow(_) => Complex::ZERO,
            Quantity::Injection => Complex::new(conductance, susceptance),
        };
        terms.clear();
        terms.push(term(at, own));
        for branch in self.branches_in(at, quantity) {
            let far = self.far_end(branch, at);
            let branch = &self.network.branches()[branch];
            if let Some(impedance) = branch.impedance {
                let [near_coefficient, far_coefficient] = current(impedance, branch.from == at);
                terms[0].coefficient += near_coefficient;
                terms.push(term(far, far_coefficient));
            }
        }
        terms.sort_by_key(|term| term.column);
        // Parallel circuits to one neighbour add up to one term.
        terms.dedup_by(|next, kept| {
            let is_parallel = next.column == kept.column;
            if is_parallel {
                kept.coefficient += next.coefficient;
            }
            is_parallel
        });
        terms.retain(|term| term.coefficient != Complex::ZERO);
    }
}

pub(crate) fn series_admittance(model: Impedance) -> Complex {
    let given = Complex::new(model.r, model.x);
    let is_too_small = given.norm_sqr() < MIN_IMPEDANCE * MIN_IMPEDANCE;
    if is_too_small { Complex::I * MIN_IMPEDANCE } else { given }.inv()
}

pub(crate) fn tap(model: Impedance) -> Complex {
    Complex::from_polar(model.ratio, model.shift.to_radians())
}

/// The π model of the current into one end of a branch: the coefficients of that end's voltage and
/// of the other end's.
fn current(model: Impedance, at_from: bool) -> [Complex; 2] {
    let series = series_admittance(model);
    let own = series + Complex::new(0.0, model.b / 2.0);
    let tap = tap(model);
    if at_from { [own / tap.norm_sqr(), -series / tap.conj()] } else { [own, -series / tap] }
}

pub(crate) fn require_impedances(network: &Network) -> Result<(), EstimationError> {
    let branches = network.branches();
    if branches.is_empty() || network.has_impedances() {
        return Ok(());
    }
    let missing: Vec<_> = branches.iter().filter(|branch| branch.impedance.is_none()).collect();
    let ends = missing.iter().take(MAX_NAMED);
    let names: Vec<_> = ends
        .map(|branch| format!("{}-{}", network.id(branch.from), network.id(branch.to)))
        .collect();
    let names = names.join(", ");
    let more = if missing.len() > MAX_NAMED { ", …" } else { "" };
    let left_out = network.notes().iter().find(|note| note.message == Notes::NO_IMPEDANCES);
    Err(EstimationError::MissingImpedances(match missing.len() {
        0 => "the impedances are missing: every one is zero".into(),
        _ if let Some(note) = left_out => note.to_string(),
        1 => format!("the impedance of branch {names} is missing"),
        count if count == branches.len() => {
            format!("the impedances of all {count} branches are missing ({names}{more})")
        }
        count => format!("the impedances of {count} branches are missing ({names}{more})"),
    }))
}
