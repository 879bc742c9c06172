//! The errors that depend on the operating point: those relative to a phasor's size, and those of the
//! impedances.
//!
//! An error in a branch's series admittance is a stray current through its series element, in proportion
//! to the current there. Each stray current is one more unknown, whose size is known beforehand.

use pmuplace_network::{Branch, BusIndex, Network};

use crate::measurement::{Circuits, require_impedances, series_admittance, tap};
use crate::sparse::{Complex, Term};
use crate::{EstimationError, Quantity};

/// A current counts as at least this fraction of the median current. No transducer is exact near zero.
const LEAST_FRACTION: f64 = 0.1;
/// And as at least this, per unit, for a network in which most branches carry nothing.
const LEAST_CURRENT: f64 = 1e-6;
/// No branch has this much voltage across it, per unit, unless the angles leave out its phase shift.
const IMPLAUSIBLE_DROP: f64 = 0.4;

/// The voltage at each node in some solved state.
#[derive(Clone, Debug)]
pub struct OperatingPoint {
    voltages: Vec<Complex>,
    /// The size that a smaller current counts as.
    least_current: f64,
}

/// What is added to the plain model, in which errors are per unit and impedances are exact.
#[derive(Clone, Debug)]
pub struct FieldErrors {
    /// Where the sizes of voltages and currents come from.
    pub operating_point: OperatingPoint,
    /// Whether a measurement's error is in per cent of its own size.
    pub is_relative: bool,
    /// The root-mean-square error of each series admittance, in per cent.
    pub impedance: f64,
}

impl OperatingPoint {
    /// From each bus's voltage, as its size per unit and its angle in degrees. A bus with no branch may
    /// have none. A star point's follows from its equation.
    pub fn new(network: &Network, stored: &[Option<[f64; 2]>]) -> Result<Self, EstimationError> {
        let none = EstimationError::NoOperatingPoint;
        let connected = || network.buses().filter(|&bus| !network.neighbours(bus).is_empty());
        let missing: Vec<_> = connected().filter(|bus| stored[bus.get()].is_none()).collect();
        let mut angles = connected().filter_map(|bus| Some(stored[bus.get()]?[1]));
        if !missing.is_empty() && missing.len() < connected().count() {
            // A voltage in kV has no size per unit without its base, and then impedances are missing too.
            require_impedances(network)?;
        }
        let Some(first_angle) = angles.next() else {
            return Err(none("no voltages are stored".into()));
        };
        if let Some(&bus) = missing.first() {
            let others = if missing.len() > 1 { ", among others" } else { "" };
            return Err(none(format!("no voltage is stored for bus {}{others}", network.id(bus))));
        } else if angles.all(|angle| angle == first_angle) {
            return Err(none("all stored angles are equal".into()));
        }
        require_impedances(network)?;

        let phasor = |stored: &Option<[f64; 2]>| {
            stored
                .map_or(Complex::ONE, |[size, angle]| Complex::from_polar(size, angle.to_radians()))
        };
        let mut point = Self { voltages: stored.iter().map(phasor).collect(), least_current: 0.0 };
        point.voltages.resize(network.node_count(), Complex::ZERO);
        let circuits = Circuits::new(network);
        let mut terms = Vec::new();
        for star in network.nodes().skip(network.bus_count()) {
            circuits.terms(star, Quantity::Injection, &mut terms);
            let own = terms.iter().find(|term| term.column as usize == star.get());
            let own = own.ok_or(EstimationError::Overflow)?.coefficient;
            point.voltages[star.get()] = -point.value(&terms) / own;
        }

        let mut currents = Vec::new();
        for (at, branch) in network.branches().iter().enumerate() {
            circuits.terms(branch.from, Quantity::Current(at), &mut terms);
            currents.push(point.value(&terms).norm());
        }
        currents.sort_unstable_by(f64::total_cmp);
        let median = currents[currents.len() / 2].midpoint(currents[(currents.len() - 1) / 2]);
        point.least_current = LEAST_CURRENT.max(LEAST_FRACTION * median);
        Ok(point)
    }

    /// The ends of a branch whose phase shift the angles seem to leave out, if there is one.
    pub fn ignored_phase_shift(&self, network: &Network) -> Option<[BusIndex; 2]> {
        let is_suspect = |branch: &&Branch| {
            branch.impedance.is_some_and(|model| model.shift != 0.0)
                && self.drop_across(branch).norm() > IMPLAUSIBLE_DROP
        };
        network.branches().iter().find(is_suspect).map(|branch| [branch.from, branch.to])
    }

    fn value(&self, terms: &[Term]) -> Complex {
        terms.iter().map(|term| term.coefficient * self.voltages[term.column as usize]).sum()
    }

    /// The voltage across a branch's series element.
    fn drop_across(&self, branch: &Branch) -> Complex {
        let tap = branch.impedance.map_or(Complex::ONE, tap);
        self.voltages[branch.from.get()] / tap - self.voltages[branch.to.get()]
    }
}

impl FieldErrors {
    /// The size, per unit, that a measurement's error is in per cent of.
    pub(crate) fn base(&self, circuits: &Circuits, at: BusIndex, quantity: Quantity) -> f64 {
        if !self.is_relative {
            return 1.0;
        }
        let mut terms = Vec::new();
        circuits.terms(at, quantity, &mut terms);
        let size = self.operating_point.value(&terms).norm();
        if quantity == Quantity::Voltage {
            size
        } else {
            size.max(self.operating_point.least_current)
        }
    }

    /// What a branch's stray current adds to the current into one end, when it has its root-mean-square
    /// size. That is in per cent of 1 per unit, as all errors are.
    pub(crate) fn stray_current(&self, branch: &Branch, end: BusIndex) -> Complex {
        let Some(model) = branch.impedance else { return Complex::ZERO };
        let current = series_admittance(model) * self.operating_point.drop_across(branch);
        let size = self.impedance * current.norm();
        if end == branch.from { size / tap(model).conj() } else { (-size).into() }
    }
}
