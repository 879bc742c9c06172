//! The equations that zero injection and meters give.

use pmuplace_cover::Lists;
use pmuplace_topology::{BusIndex, Network};

use crate::admittance::{self, Coefficient};
use crate::field::Element;
use crate::{Meter, Requirements};

/// A relation between voltages that needs no PMU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Equation {
    /// The currents into this bus or star point add up to zero.
    ZeroInjection(BusIndex),
    /// A meter gives a current.
    Meter(Meter),
}

impl Equation {
    /// The node whose currents it speaks of, and the only far end if it is a flow.
    pub(crate) fn ends(self) -> (BusIndex, Option<BusIndex>) {
        match self {
            Self::ZeroInjection(at) | Self::Meter(Meter::Injection(at)) => (at, None),
            Self::Meter(Meter::Flow(at, to)) => (at, Some(to)),
        }
    }

    /// Its name in a sentence, such as "zero injection at 7".
    pub fn describe(self, network: &Network) -> String {
        match self {
            Self::ZeroInjection(at) => format!("zero injection at {}", network.id(at)),
            Self::Meter(Meter::Injection(at)) => {
                format!("the injection meter at {}", network.id(at))
            }
            Self::Meter(Meter::Flow(at, to)) => {
                format!("the flow meter from {} to {}", network.id(at), network.id(to))
            }
        }
    }
}

/// A connection that is out, if any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Outage(pub(crate) Option<[BusIndex; 2]>);

impl Outage {
    pub(crate) const NONE: Self = Self(None);

    /// The node that `node` is cut off from, if it is an end of the connection.
    #[inline]
    pub(crate) fn lost_by(self, node: BusIndex) -> Option<BusIndex> {
        let [a, b] = self.0?;
        if node == a { Some(b) } else { (node == b).then_some(a) }
    }

    /// The neighbours that a node still has.
    #[inline]
    pub(crate) fn neighbours(
        self,
        network: &Network,
        node: BusIndex,
    ) -> impl Iterator<Item = BusIndex> + Clone {
        let lost = self.lost_by(node);
        network.neighbours(node).iter().copied().filter(move |&other| Some(other) != lost)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Equations {
    pub(crate) all: Vec<Equation>,
    /// Each equation's nodes: its own, and then the far ends in order.
    members: Lists,
    of_node: Lists,
    /// One for each entry of `members`, if impedances are known.
    coefficients: Vec<Coefficient>,
}

impl Equations {
    pub(crate) fn new(network: &Network, asked: &Requirements) -> Self {
        let stars = network.nodes().skip(network.bus_count());
        let zero = asked
            .zero_injection
            .iter()
            .flat_map(|buses| buses.iter().copied().chain(stars.clone()));
        let mut all: Vec<Equation> = zero.map(Equation::ZeroInjection).collect();
        all.extend(asked.meters.iter().copied().map(Equation::Meter));
        all.retain(|equation| !network.neighbours(equation.ends().0).is_empty());
        if all.is_empty() {
            return Self::default();
        }
        // A second meter on the same quantity, from either end, says nothing new.
        let quantity = |equation: &Equation| match equation.ends() {
            (at, Some(to)) => (at.min(to), Some(at.max(to))),
            injection => injection,
        };
        all.sort_by_key(quantity);
        all.dedup_by_key(|equation| quantity(equation));
        Self::of_these(network, all)
    }

    /// Only those that speak of none of these nodes.
    pub(crate) fn avoiding(&self, network: &Network, nodes: &[BusIndex]) -> Self {
        let mut kept = vec![true; self.all.len()];
        nodes
            .iter()
            .flat_map(|&node| self.of(node, Outage::NONE))
            .for_each(|at| kept[at as usize] = false);
        let all: Vec<_> =
            self.all.iter().zip(kept).filter(|entry| entry.1).map(|entry| *entry.0).collect();
        if all.is_empty() { Self::default() } else { Self::of_these(network, all) }
    }

    fn of_these(network: &Network, all: Vec<Equation>) -> Self {
        let mut members = Lists::default();
        for (at, to) in all.iter().map(|equation| equation.ends()) {
            let far = if to.is_some() { to.as_slice() } else { network.neighbours(at) };
            members.push([&at].into_iter().chain(far).map(|node| node.get() as u32));
        }
        let of_node = members.transpose(network.node_count());
        let known = network.has_impedances();
        let coefficients = if known {
            admittance::coefficients(network, &all, &members, &of_node)
        } else {
            Vec::new()
        };
        Self { all, members, of_node, coefficients }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub(crate) fn have_coefficients(&self) -> bool {
        !self.coefficients.is_empty()
    }

    /// Whether an equation still speaks of one of its nodes during an outage.
    #[inline]
    fn holds(&self, equation: u32, node: BusIndex, outage: Outage) -> bool {
        if outage.0.is_none() {
            return true;
        }
        let members = &self.members[equation as usize];
        let Some(lost) = outage.lost_by(BusIndex::new(members[0] as usize)) else { return true };
        // With its only branch out, the equation is gone.
        node != lost && members[1..] != [lost.get() as u32]
    }

    #[inline]
    pub(crate) fn of(&self, node: BusIndex, outage: Outage) -> impl Iterator<Item = u32> + Clone {
        let all = if self.is_empty() { &[] } else { &self.of_node[node.get()] };
        all.iter().copied().filter(move |&equation| self.holds(equation, node, outage))
    }

    #[inline]
    pub(crate) fn members(&self, equation: u32, outage: Outage) -> impl Iterator<Item = BusIndex> {
        let all = self.members[equation as usize].iter().map(|&node| BusIndex::new(node as usize));
        all.filter(move |&node| self.holds(equation, node, outage))
    }

    /// The factor of a node's voltage in an equation.
    pub(crate) fn coefficient(&self, equation: u32, node: BusIndex, outage: Outage) -> Element {
        let members = &self.members[equation as usize];
        let coefficients = &self.coefficients[self.members.range(equation as usize)];
        let far = |node: BusIndex| {
            members[1..].binary_search(&(node.get() as u32)).ok().map(|at| coefficients[at + 1])
        };
        match far(node) {
            Some(coefficient) => coefficient.value,
            None => {
                coefficients[0].value
                    - outage
                        .lost_by(node)
                        .and_then(far)
                        .map_or(Element::ZERO, |lost| lost.own_share)
            }
        }
    }
}
