//! The figures that the paper prints, from `data/`.

use std::collections::BTreeSet;

use serde::Deserialize;

use crate::Result;
use crate::experiment::Problem;
use crate::results::records;

/// A row of Table A5, with the paper's number of constraints.
#[derive(Deserialize)]
pub(super) struct Summary {
    network: String,
    pub(super) pmus: usize,
    pub(super) constraints: usize,
    pub(super) gurobi_s: f64,
    pub(super) mosek_s: f64,
    pub(super) intlinprog_s: f64,
    pub(super) scip_s: f64,
    pub(super) rqp_analytic_s: f64,
    pub(super) rqp_finite_s: f64,
}

/// A placement from Tables A1 to A4, by positions in the bus table.
#[derive(Deserialize)]
pub(super) struct Printed {
    pub(super) table: String,
    pub(super) network: String,
    pub(super) solver: String,
    pub(super) positions: String,
}

/// A row of Table A3.
#[derive(Deserialize)]
pub(super) struct Step {
    pub(super) step_norm: f64,
}

pub(super) struct Paper {
    summaries: Vec<Summary>,
    pub(super) placements: Vec<Printed>,
    pub(super) steps: Vec<Step>,
}

impl Paper {
    pub(super) fn load() -> Result<Self> {
        Ok(Self {
            summaries: records(include_str!("../../data/paper-timings.csv"))?,
            placements: records(include_str!("../../data/paper-placements.csv"))?,
            steps: records(include_str!("../../data/paper-convergence.csv"))?,
        })
    }

    pub(super) fn summary(&self, problem: &Problem) -> Option<&Summary> {
        let network = problem.in_paper?;
        self.summaries.iter().find(|summary| summary.network == network)
    }

    /// The number of distinct placements in Table A4.
    pub(super) fn distinct_optima(&self, problem: &Problem) -> Option<usize> {
        let network = problem.in_paper?;
        let listed = self.placements.iter().filter(|p| p.table == "A4" && p.network == network);
        Some(listed.map(|p| &p.positions).collect::<BTreeSet<_>>().len()).filter(|&count| count > 0)
    }
}
