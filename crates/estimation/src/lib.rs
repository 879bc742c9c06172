//! The error of the voltages that a linear state estimator finds from a set of measurements.
//!
//! Each measurement is a row of complex coefficients of the node voltages, divided by its standard
//! deviation. A sparse QR factorisation reduces the rows to a triangular factor `R`, and a bus's
//! error is the length of its row of `R⁻¹`. Neither the normal equations nor a covariance matrix is
//! formed, because errors within one network span many orders of magnitude.
//!
//! An [`Estimator`] is built once for a network, and gives an [`Estimate`] for any set of channels.
//! For a bus whose error is over a limit, [`Estimate::remedies`] names channels of which one must
//! be added. That is the constraint that the optimiser adds to its cover.
//!
//! ```
//! use pmuplace_estimation::{Channel, Estimator, Noise};
//!
//! let network = pmuplace_topology::Network::built_in("ieee14").unwrap();
//! let estimator = Estimator::new(&network, &[], Noise { pmu: 0.1, meter: 1.0 }, None)?;
//! let sites = ["2", "7", "11", "13"].map(|id| network.find(id).unwrap());
//! let channels = sites.into_iter().flat_map(|site| Channel::all_at(&network, site));
//! let errors = estimator.estimate(channels, |_| true).errors()?;
//! assert!(errors.iter().all(|error| error.is_some_and(|error| error < 0.082)));
//! # Ok::<(), pmuplace_estimation::EstimationError>(())
//! ```
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod error;
mod estimate;
mod estimator;
mod factor;
mod field;
mod inverse;
mod measurement;
mod neighbourhood;
mod remedies;
mod sparse;
mod unobserved;

pub use error::EstimationError;
pub use estimate::{Estimate, Excess, exceeds};
pub use estimator::Estimator;
pub use field::{FieldErrors, OperatingPoint};
pub use measurement::{Channel, Known, Measurement, Noise, Quantity, measurement_set};
pub use remedies::Offer;
