//! The options that choose and tune a solver.

use std::num::NonZeroUsize;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser};
use pmuplace_cover::Presolve;
use pmuplace_rqp::{Gradients, Hessian};

use super::values;
use crate::{Fault, SolverOptions, Study, solvers};

fn names() -> Vec<&'static str> {
    solvers(&SolverOptions::default()).iter().map(|solver| solver.name()).collect()
}

/// A build without HiGHS still takes `bilp`, so that it can say why it has none.
fn choices() -> PossibleValuesParser {
    let missing = (!cfg!(feature = "highs")).then(|| PossibleValue::new("bilp").hide(true));
    PossibleValuesParser::new(names().into_iter().map(PossibleValue::new).chain(missing))
}

/// The options that choose and tune a solver.
#[derive(Args)]
#[command(next_help_heading = "Solver")]
pub struct SolverArgs {
    /// The method
    #[arg(long, value_name = "NAME", default_value = names()[0], value_parser = choices())]
    solver: String,
    /// How far to shrink the problem first [default: the solver's choice]
    #[arg(long, value_name = "LEVEL", value_parser = values::named(Presolve::ALL, Presolve::name))]
    presolve: Option<Presolve>,
    /// rqp: the number of random starts [default: 100]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = values::count(100_000_000))]
    starts: Option<NonZeroUsize>,
    /// rqp: the seed of the starts [default: 1]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    seed: Option<u64>,
    /// rqp: the curvature [default: sparse]
    #[arg(long, value_name = "KIND", value_parser = values::named(Hessian::ALL, Hessian::name))]
    hessian: Option<Hessian>,
    /// rqp: the derivatives [default: analytic]
    #[arg(long, value_name = "KIND", value_parser = values::named(Gradients::ALL, Gradients::name))]
    gradients: Option<Gradients>,
}

impl SolverArgs {
    pub(crate) fn apply<'a>(&self, study: Study<'a>) -> Result<Study<'a>, Fault> {
        let mut options = SolverOptions::default();
        let mut rqp = options
            .rqp
            .hessian(self.hessian.unwrap_or_default())
            .gradients(self.gradients.unwrap_or_default());
        rqp = self.starts.map_or(rqp, |starts| rqp.starts(starts.get()));
        options.rqp = self.seed.map_or(rqp, |seed| rqp.seed(seed));
        let solver = solvers(&options).into_iter().find(|solver| solver.name() == self.solver);
        let missing =
            "--solver bilp needs HiGHS, and this build was made without it (the `highs` feature)";
        let study = study.solver(solver.ok_or(missing)?);
        Ok(match self.presolve {
            Some(level) => study.presolve(level),
            None => study,
        })
    }

    /// A warning if options were given that the chosen solver has no use for.
    pub(crate) fn unused(&self) -> Option<String> {
        let given = [
            ("--starts", self.starts.is_some()),
            ("--seed", self.seed.is_some()),
            ("--hessian", self.hessian.is_some()),
            ("--gradients", self.gradients.is_some()),
        ];
        let given: Vec<_> = given.iter().filter(|option| option.1).map(|option| option.0).collect();
        (self.solver != "rqp" && !given.is_empty())
            .then(|| format!("{} has no effect without --solver rqp", given.join(", ")))
    }
}
