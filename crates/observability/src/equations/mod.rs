//! The equations that zero injection and meters give, and what follows from them.

mod admittance;
mod cuts;
mod erosion;
mod factor;
mod field;
mod inference;
mod matching;
mod options;
mod rank;

use pmuplace_cover::Lists;
use pmuplace_topology::{BusIndex, Network};

pub(crate) use cuts::{Cut, Cuts};
pub(crate) use erosion::Erosion;
pub(crate) use inference::{Derivation, Inference, Step, Tally, Unknown};
pub(crate) use options::EquationOptions;
pub use options::{Meter, Rule};

use factor::Factor;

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
    /// The node that it is taken at.
    pub(crate) fn node(self) -> BusIndex {
        match self {
            Self::ZeroInjection(at)
            | Self::Meter(Meter::Injection(at) | Meter::Flow(at, _) | Meter::Voltage(at)) => at,
        }
    }

    /// The other node of a flow.
    fn far_end(self) -> Option<BusIndex> {
        if let Self::Meter(Meter::Flow(_, to)) = self { Some(to) } else { None }
    }

    /// Whether it sums all the currents at this node.
    pub(crate) fn is_injection_at(self, node: BusIndex) -> bool {
        self.node() == node && self.far_end().is_none()
    }

    /// Its name in a sentence, such as "zero injection at 7".
    pub fn describe(self, network: &Network) -> String {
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

/// The equations over currents. A voltage meter needs no inference, so it is not among them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Equations {
    pub(crate) all: Vec<Equation>,
    /// Each equation's nodes: its own, and then the far ends in order.
    members: Lists,
    of_node: Lists,
    /// One for each entry of `members`, if impedances are known.
    coefficients: Vec<Factor>,
    /// Whether any of them is 0, which takes branches or shunts that cancel.
    has_zeros: bool,
}

impl Equations {
    pub(crate) fn new(network: &Network, zero_injection: &[BusIndex], meters: &[Meter]) -> Self {
        let currents = meters.iter().filter(|meter| !matches!(meter, Meter::Voltage(_)));
        let mut all: Vec<_> = zero_injection.iter().copied().map(Equation::ZeroInjection).collect();
        all.extend(currents.copied().map(Equation::Meter));
        all.retain(|equation| !network.neighbours(equation.node()).is_empty());
        if all.is_empty() {
            return Self::default();
        }
        // A second meter on the same quantity, from either end, says nothing new.
        let quantity = |equation: &Equation| match (equation.node(), equation.far_end()) {
            (at, Some(to)) => (at.min(to), Some(at.max(to))),
            injection => injection,
        };
        all.sort_by_key(quantity);
        all.dedup_by_key(|equation| quantity(equation));

        let mut members = Lists::default();
        for (at, to) in all.iter().map(|equation| (equation.node(), equation.far_end())) {
            let far = if to.is_some() { to.as_slice() } else { network.neighbours(at) };
            members.push([&at].into_iter().chain(far).map(|node| node.get() as u32));
        }
        let of_node = members.transpose(network.node_count());
        let coefficients = if network.has_impedances() {
            admittance::coefficients(network, &all, &members, &of_node)
        } else {
            Vec::new()
        };
        Self {
            all,
            members,
            of_node,
            has_zeros: coefficients.iter().any(|factor| factor.is_zero()),
            coefficients,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub(crate) fn have_coefficients(&self) -> bool {
        !self.coefficients.is_empty()
    }

    /// Whether an equation still speaks of one of its nodes during an outage.
    #[inline]
    fn holds(&self, equation: u32, node: BusIndex, cuts: Cuts) -> bool {
        if cuts.is_empty() {
            return true;
        }
        let members = &self.members[equation as usize];
        let own = BusIndex::new(members[0] as usize);
        let joined = |far: BusIndex| !cuts.sever(own, far);
        // With all its branches out, the equation is gone.
        let any_joined = || members[1..].iter().any(|&far| joined(BusIndex::new(far as usize)));
        if node == own { any_joined() } else { joined(node) }
    }

    #[inline]
    pub(crate) fn of(&self, node: BusIndex, cuts: Cuts) -> impl Iterator<Item = u32> + Clone {
        let all = if self.is_empty() { &[] } else { &self.of_node[node.get()] };
        all.iter().copied().filter(move |&equation| self.holds(equation, node, cuts))
    }

    #[inline]
    pub(crate) fn members(&self, equation: u32, cuts: Cuts) -> impl Iterator<Item = BusIndex> {
        let all = self.members[equation as usize].iter().map(|&node| BusIndex::new(node as usize));
        all.filter(move |&node| self.holds(equation, node, cuts))
    }

    /// The nodes that share an equation with this one, with repeats.
    #[inline]
    pub(crate) fn tied_to(&self, node: BusIndex, cuts: Cuts) -> impl Iterator<Item = BusIndex> {
        self.of(node, cuts).flat_map(move |equation| self.members(equation, cuts))
    }

    /// The factor of a node's voltage in an equation.
    fn coefficient(&self, network: &Network, equation: u32, node: BusIndex, cuts: Cuts) -> Factor {
        let members = &self.members[equation as usize];
        let place = |node: BusIndex| members[1..].binary_search(&(node.get() as u32)).ok();
        let first = self.members.range(equation as usize).start;
        let mut value = self.coefficients[place(node).map_or(first, |at| first + 1 + at)];
        let own = BusIndex::new(members[0] as usize);
        for cut in cuts.iter() {
            if let Some(side) = cut.ends.iter().position(|&end| end == own)
                && (node == cut.ends[1 - side]
                    || node == own && place(cut.ends[1 - side]).is_some())
                && let Some(impedance) = network.branches()[cut.branch].impedance
            {
                value = value
                    - admittance::currents(impedance, cut.branch)[side][usize::from(node != own)];
            }
        }
        value
    }
}
