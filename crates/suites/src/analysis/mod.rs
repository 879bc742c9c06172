//! What the runs of an experiment show. Nothing here knows of the paper, and nothing runs a solver.

pub(crate) mod curves;
pub(crate) mod profiles;
pub(crate) mod ranking;
pub(crate) mod statistics;
pub(crate) mod summary;
