//! A state of the grid in which buses must be observed.

use std::collections::BTreeMap;

use pmuplace_network::BusIndex;

use crate::equations::OutOfService;
use crate::grid::Grid;
use crate::{Equation, Meter};

/// What is lost.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Scenario<'a> {
    Intact,
    /// The PMUs at these positions of the list, and whatever else changes with them.
    Without(&'a [u32], OutOfService<'a>),
    /// One of the measurements that give this node's voltage directly.
    WithoutReading(BusIndex),
    /// Branches or an equation.
    Out(OutOfService<'a>),
}

impl<'a> Scenario<'a> {
    pub(crate) fn outage(self) -> OutOfService<'a> {
        match self {
            Self::Without(_, outage) | Self::Out(outage) => outage,
            Self::Intact | Self::WithoutReading(_) => OutOfService::NONE,
        }
    }

    /// The loss of each of a grid's meters. It is `None` if another meter, or a zero injection, gives the
    /// same quantity.
    pub(crate) fn meter_losses(grid: &Grid) -> Vec<Option<Self>> {
        let quantity = |meter: Meter| match meter {
            Meter::Flow(at, to) => Meter::Flow(at.min(to), at.max(to)),
            _ => meter,
        };
        let mut copies = BTreeMap::<_, usize>::new();
        for &meter in &grid.meters {
            *copies.entry(quantity(meter)).or_default() += 1;
        }
        let loss = |&meter: &Meter| {
            if copies[&quantity(meter)] > 1 {
                return None;
            } else if let Meter::Voltage(at) = meter {
                return Some(Self::WithoutReading(at));
            }
            let own = Equation::Meter(meter);
            let mut equations = grid.equations.of(own.node(), OutOfService::NONE);
            let lost = equations.find(|&at| grid.equations.all[at as usize] == own)?;
            Some(Self::Out(OutOfService { lost_equation: Some(lost), ..OutOfService::NONE }))
        };
        grid.meters.iter().map(loss).collect()
    }
}
