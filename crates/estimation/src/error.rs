//! Why errors cannot be computed.

/// Why errors cannot be computed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EstimationError {
    /// Some or all branches have no impedance.
    #[error("{0}")]
    MissingImpedances(String),
    /// The errors depend on voltages, which are missing or are only a flat start.
    #[error(
        "there is no operating point: {0}; save the case after a power flow, or give each bus's vm \
         and va, per unit and in degrees, in the table of --buses"
    )]
    NoOperatingPoint(String),
    /// A voltage that the user gave cannot be used.
    #[error("{0}")]
    FaultyVoltage(String),
    /// A standard deviation is not a positive number of a sensible size.
    #[error("the error of a {0} must be a number from 0.000001 to 1000000, in per cent")]
    BadNoise(&'static str),
    /// The factor would not fit in time or memory.
    #[error("the equations tie more than {0} buses directly together, which is too many")]
    TooDense(usize),
    /// The arithmetic overflowed.
    #[error("the impedances, taps or shunts are too extreme to compute with")]
    Overflow,
}
