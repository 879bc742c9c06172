//! The options that choose and tune a solver.

use std::num::NonZeroUsize;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser};
use pmuplace_cover::{Presolve, Solver};
use pmuplace_rqp::{Gradients, Hessian, Rqp};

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
    /// The number of starts of a randomised solver [default: 100]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = values::count(100_000_000))]
    starts: Option<NonZeroUsize>,
    /// The seed of those starts [default: 1]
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
        let rqp = Rqp::new()
            .hessian(self.hessian.unwrap_or_default())
            .gradients(self.gradients.unwrap_or_default());
        let options =
            SolverOptions { rqp, starts: self.starts.map(NonZeroUsize::get), seed: self.seed };
        let solver = solvers(&options).into_iter().find(|solver| solver.name() == self.solver);
        let missing =
            "--solver bilp needs HiGHS, and this build was made without it (the `highs` feature)";
        let study = study.solver(solver.ok_or(missing)?);
        Ok(match self.presolve {
            Some(level) => study.presolve(level),
            None => study,
        })
    }

    /// Warnings of the options that were given, but that the chosen solver has no use for.
    pub(crate) fn unused(&self) -> impl Iterator<Item = String> {
        let all = solvers(&SolverOptions::default());
        let randomised = Vec::from_iter(all.iter().filter(|s| s.is_randomised()).map(|s| s.name()));
        let starts = [("--starts", self.starts.is_some()), ("--seed", self.seed.is_some())];
        let variants =
            [("--hessian", self.hessian.is_some()), ("--gradients", self.gradients.is_some())];
        [(starts, randomised), (variants, vec![Rqp::new().name()])].into_iter().filter_map(
            |(options, users)| {
                let given = Vec::from_iter(
                    options.iter().filter_map(|&(name, given)| given.then_some(name)),
                );
                (!given.is_empty() && !users.contains(&self.solver.as_str())).then(|| {
                    format!(
                        "{} has no effect without --solver {}",
                        given.join(", "),
                        users.join(" or ")
                    )
                })
            },
        )
    }
}
