//! The equations that zero-injection buses and existing meters give, and the voltages that can be
//! inferred from them.

mod admittance;
mod coefficient;
mod dark_set;
mod field;
mod inference;
mod matching;
mod options;
mod out_of_service;
mod rank;

use pmuplace_cover::Lists;
use pmuplace_network::{AsNetwork, BusIndex, Network};
use rustc_hash::FxHashSet;

pub(crate) use dark_set::DarkSet;
pub(crate) use inference::{DarkOutside, Derivation, Inference, Step, UnknownTally};
pub(crate) use options::EquationOptions;
pub use options::{Meter, Rule};
pub(crate) use out_of_service::{BranchOut, OutOfService};

use coefficient::Coefficient;

/// A relation between voltages that needs no PMU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Equation {
    /// The currents into this bus or star point add up to zero.
    ZeroInjection(BusIndex),
    /// A meter gives a current or a voltage.
    Meter(Meter),
}

impl Equation {
    /// The node at which the currents are summed, or at which the meter is.
    pub(crate) fn node(self) -> BusIndex {
        match self {
            Self::ZeroInjection(at)
            | Self::Meter(Meter::Injection(at) | Meter::Flow(at, _) | Meter::Voltage(at)) => at,
        }
    }

    /// The node at the other end of the branch, if this is a flow meter.
    fn far_end(self) -> Option<BusIndex> {
        if let Self::Meter(Meter::Flow(_, to)) = self { Some(to) } else { None }
    }

    /// Whether it sums all the currents at this node.
    pub(crate) fn is_injection_at(self, node: BusIndex) -> bool {
        self.node() == node && self.far_end().is_none()
    }

    /// Its name in a sentence, such as "zero injection at 7".
    pub fn describe(self, network: &impl AsNetwork) -> String {
        let network = network.as_network();
        let at = network.id(self.node());
        match self {
            Self::ZeroInjection(_) => format!("zero injection at {at}"),
            Self::Meter(Meter::Injection(_)) => format!("the injection meter at {at}"),
            Self::Meter(Meter::Voltage(_)) => format!("the voltage meter at {at}"),
            Self::Meter(Meter::Flow(_, to)) => {
                format!("the flow meter from {at} to {}", network.id(to))
            }
        }
    }
}

/// An equation's kind as tables name it, its bus, and the far end if it is a flow.
pub fn parts_of(equation: Equation) -> (&'static str, BusIndex, Option<BusIndex>) {
    match equation {
        Equation::ZeroInjection(at) => ("zero-injection", at, None),
        Equation::Meter(Meter::Injection(at)) => ("injection", at, None),
        Equation::Meter(Meter::Flow(at, to)) => ("flow", at, Some(to)),
        Equation::Meter(Meter::Voltage(at)) => ("voltage", at, None),
    }
}

/// A network's equations in currents. A voltage meter observes its node directly, so it is not
/// among them. An equation is referred to by its position in `all`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Equations {
    pub(crate) all: Vec<Equation>,
    /// The equations from this position on are currents that a PMU may measure, in order. They count only
    /// while [`OutOfService::currents`] lists them.
    first_current: u32,
    /// Each equation's nodes: its own, and then the far ends in order.
    members: Lists,
    /// For each node, the equations that it appears in.
    of_node: Lists,
    /// One for each entry of `members`, if impedances are known.
    coefficients: Vec<Coefficient>,
    /// Whether any coefficient is 0. That happens only if admittances cancel.
    has_zeros: bool,
}

impl Equations {
    pub(crate) fn new(network: &Network, zero_injection: &[BusIndex], meters: &[Meter]) -> Self {
        let currents = meters.iter().filter(|meter| !matches!(meter, Meter::Voltage(_)));
        let mut all: Vec<_> = zero_injection.iter().copied().map(Equation::ZeroInjection).collect();
        all.extend(currents.copied().map(Equation::Meter));
        all.retain(|equation| !network.neighbours(equation.node()).is_empty());
        // A second meter on the same quantity, from either end, adds no information.
        let quantity = |equation: &Equation| match (equation.node(), equation.far_end()) {
            (at, Some(to)) => (at.min(to), Some(at.max(to))),
            injection => injection,
        };
        all.sort_by_key(quantity);
        all.dedup_by_key(|equation| quantity(equation));
        Self::of_list(network, all.len() as u32, all)
    }

    /// These equations, and one for the current at each end of each connection that has no flow meter.
    pub(crate) fn with_currents(&self, network: &Network) -> Self {
        let mut all = self.all.clone();
        let flows = all.iter().filter_map(|flow| Some([flow.node(), flow.far_end()?]));
        let metered: FxHashSet<_> = flows.flat_map(|[a, b]| [[a, b], [b, a]]).collect();
        for bus in network.buses() {
            for &far in
                network.neighbours(bus).iter().filter(|&&far| !metered.contains(&[bus, far]))
            {
                all.push(Equation::Meter(Meter::Flow(bus, far)));
            }
        }
        Self::of_list(network, self.first_current, all)
    }

    /// The equation that [`with_currents`](Self::with_currents) added for a current, if it added one.
    pub(crate) fn current(&self, at: BusIndex, far: BusIndex) -> Option<u32> {
        let currents = &self.all[self.first_current as usize..];
        let ends = |flow: &Equation| (flow.node(), flow.far_end());
        let found = currents.binary_search_by_key(&(at, Some(far)), ends).ok()?;
        Some(self.first_current + found as u32)
    }

    fn of_list(network: &Network, first_current: u32, all: Vec<Equation>) -> Self {
        if all.is_empty() {
            return Self::default();
        }
        let mut members = Lists::default();
        for equation in &all {
            let own = equation.node();
            let far_end = equation.far_end();
            let far_ends =
                if far_end.is_some() { far_end.as_slice() } else { network.neighbours(own) };
            members.push([&own].into_iter().chain(far_ends).map(|node| node.get() as u32));
        }
        let of_node = members.transpose(network.node_count());
        let coefficients = if network.has_impedances() {
            admittance::coefficients(network, &all, &members, &of_node)
        } else {
            Vec::new()
        };
        Self {
            all,
            first_current,
            members,
            of_node,
            has_zeros: coefficients.iter().any(|coefficient| coefficient.is_zero()),
            coefficients,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub(crate) fn have_coefficients(&self) -> bool {
        !self.coefficients.is_empty()
    }

    #[inline]
    fn counts(&self, equation: u32, outage: OutOfService) -> bool {
        if equation < self.first_current {
            outage.lost_equation != Some(equation)
        } else {
            outage.has_current(equation)
        }
    }

    /// Whether one of an equation's nodes still appears in it during an outage.
    #[inline]
    fn still_involves(&self, equation: u32, node: BusIndex, outage: OutOfService) -> bool {
        !outage.has_branches() || self.is_still_joined(equation, node, &outage)
    }

    /// It is kept out of line, so that the loops over an intact network stay small.
    #[inline(never)]
    fn is_still_joined(&self, equation: u32, node: BusIndex, outage: &OutOfService) -> bool {
        let members = &self.members[equation as usize];
        let own = BusIndex::new(members[0] as usize);
        let joined = |far: BusIndex| !outage.sever(own, far);
        // With all its branches out, the equation is gone.
        let any_joined = || members[1..].iter().any(|&far| joined(BusIndex::new(far as usize)));
        if node == own { any_joined() } else { joined(node) }
    }

    /// The equations that a node appears in during an outage.
    #[inline]
    pub(crate) fn of(
        &self,
        node: BusIndex,
        outage: OutOfService,
    ) -> impl Iterator<Item = u32> + Clone {
        let all = if self.is_empty() { &[] } else { &self.of_node[node.get()] };
        all.iter().copied().filter(move |&equation| {
            self.counts(equation, outage) && self.still_involves(equation, node, outage)
        })
    }

    /// The nodes that appear in an equation during an outage.
    #[inline]
    pub(crate) fn members(
        &self,
        equation: u32,
        outage: OutOfService,
    ) -> impl Iterator<Item = BusIndex> {
        let all = self.members[equation as usize].iter().map(|&node| BusIndex::new(node as usize));
        all.filter(move |&node| self.still_involves(equation, node, outage))
    }

    /// The nodes that share an equation with this one, with repeats.
    #[inline]
    pub(crate) fn tied_to(
        &self,
        node: BusIndex,
        outage: OutOfService,
    ) -> impl Iterator<Item = BusIndex> {
        self.of(node, outage).flat_map(move |equation| self.members(equation, outage))
    }

    /// The coefficient of a node's voltage in an equation, less the terms of the branches that are out.
    fn coefficient(
        &self,
        network: &Network,
        equation: u32,
        node: BusIndex,
        outage: OutOfService,
    ) -> Coefficient {
        let members = &self.members[equation as usize];
        let far_position = |node: BusIndex| members[1..].binary_search(&(node.get() as u32)).ok();
        let first = self.members.range(equation as usize).start;
        let mut value = match far_position(node) {
            Some(position) => self.coefficients[first + 1 + position],
            None => self.coefficients[first],
        };
        let own = BusIndex::new(members[0] as usize);
        for out in outage.branches.iter() {
            let Some(side) = out.ends.iter().position(|&end| end == own) else { continue };
            let far = out.ends[1 - side];
            let contributes = node == far || (node == own && far_position(far).is_some());
            if contributes && let Some(impedance) = network.branches()[out.branch].impedance {
                let [of_own, of_far] = admittance::currents(impedance, out.branch)[side];
                value = value - if node == own { of_own } else { of_far };
            }
        }
        value
    }
}
