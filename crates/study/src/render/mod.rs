//! Each result as text, JSON and CSV. None of them knows any one requirement.

mod check;
mod explanation;
mod infeasible;
mod info;
mod json;
mod measurements;
mod optima;
mod plan;
mod prices;
mod solve;
pub(crate) mod text;

use std::io;

use pmuplace_observability::{Model, Pmu, WorstError};
use pmuplace_output::Sheet;
use pmuplace_report::Report;
use pmuplace_topology::BusIndex;

pub(crate) use check::{CheckResult, LeastCost};
pub(crate) use infeasible::InfeasibleResult;
pub(crate) use info::InfoResult;
pub(crate) use measurements::measurement_set;
pub(crate) use optima::OptimaResult;
pub(crate) use plan::PlanResult;
pub(crate) use solve::SolveResult;

use crate::{Error, Provenance, Study};

/// The forms of a result.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
#[allow(missing_docs, reason = "clap would show them in the help")]
pub enum Style {
    Table,
    Json,
    Csv,
}

/// What a result says of how it was made.
#[derive(serde::Serialize)]
pub(crate) struct Origin {
    /// What its errors rest on.
    pub(crate) error_assumptions: String,
    #[serde(flatten)]
    pub(crate) provenance: Provenance,
}

/// A result that can write itself in each form.
pub(crate) trait Render: Send + Sync {
    fn text(&self) -> String;
    fn json(&self) -> String;
    fn sheet(&self) -> Sheet;

    fn write(&self, style: Style, out: &mut dyn io::Write) -> io::Result<()> {
        let whole = match style {
            Style::Table => self.text(),
            Style::Json => self.json(),
            Style::Csv => self.sheet().to_csv(),
        };
        out.write_all(whole.as_bytes())
    }

    /// Whether some of it is found only as it is written.
    fn is_streamed(&self) -> bool {
        false
    }

    /// Its page and drawing, if it has any.
    fn report<'a>(&self, _study: &Study<'a>) -> Option<Result<Report<'a>, Error>> {
        None
    }

    /// All the PMUs after each stage. A placement is one stage, and other results have none.
    fn stages(&self, _study: &Study, _model: &Model) -> Result<Vec<Vec<Pmu>>, Error> {
        Ok(Vec::new())
    }

    /// What the user should hear of beside it.
    fn warnings(&self, _study: &Study) -> Vec<String> {
        Vec::new()
    }

    /// Whether the requirements are met.
    fn holds(&self) -> bool {
        true
    }
}

const TOPOLOGICAL: &str =
    "the network's impedances are not all known, so this result is topological only";

/// A result's `worst_bus` and `worst_error`, as one value.
fn worst_error(bus: Option<BusIndex>, error: Option<f64>) -> Option<WorstError> {
    Some(WorstError { bus: bus?, error: error? })
}
