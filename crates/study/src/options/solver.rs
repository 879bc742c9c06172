//! The options that choose and tune a solver.

use std::ffi::OsStr;
use std::num::NonZeroUsize;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, Args, Command};
use pmuplace_cover::Presolve;
use pmuplace_rqp::{Gradients, Hessian};

use super::values::{self, Named, Sweep};
use crate::{Fault, SolverOptions, Study, solver_named, solvers};

fn names() -> Vec<&'static str> {
    solvers(&SolverOptions::default()).iter().map(|solver| solver.name()).collect()
}

/// Lists the built-in solvers in the help, but takes any name, since `--external` adds more.
#[derive(Clone)]
struct AnySolver;

impl TypedValueParser for AnySolver {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(names().into_iter().map(PossibleValue::new)))
    }
}

/// The options that choose and tune a solver.
#[derive(Args)]
#[command(next_help_heading = "Solver")]
pub struct SolverArgs {
    /// The method: a built-in one, or a name given with --external
    #[arg(long, value_name = "NAME", default_value = names()[0], value_parser = AnySolver)]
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
    /// rqp and sqp: the derivatives [default: analytic]
    #[arg(long, value_name = "KIND", value_parser = values::named(Gradients::ALL, Gradients::name))]
    gradients: Option<Gradients>,
    /// A solver's parameter, such as bpso.particles=50; repeatable
    #[arg(long, value_name = "SOLVER.NAME=V", value_parser = values::sweep)]
    set: Vec<Sweep>,
    /// Another program as a solver, under this name; repeatable
    #[arg(long, value_name = "NAME=COMMAND", value_parser = values::name_and_text)]
    external: Vec<Named>,
}

impl SolverArgs {
    /// Gives the study its solver, and warns of each option that this solver has no use for.
    pub(crate) fn apply<'a>(
        &self,
        study: Study<'a>,
        warnings: &mut Vec<String>,
    ) -> Result<Study<'a>, Fault> {
        let mut options = SolverOptions::default();
        options.starts = self.starts.map(NonZeroUsize::get);
        options.seed = self.seed;
        for Named { name, text } in &self.external {
            options.external(name, text).map_err(|error| format!("--external: {error}"))?;
        }
        if !self.external.is_empty() && self.external.iter().all(|it| it.name != self.solver) {
            let names: Vec<_> = self.external.iter().map(|it| it.name.as_str()).collect();
            warnings.push(no_effect("--external", &names));
        }

        // These two are short for `--set`.
        let hessian = self.hessian.map(|kind| ("hessian", kind.name()));
        let gradients = self.gradients.map(|kind| ("gradients", kind.name()));
        for (name, value) in hessian.into_iter().chain(gradients) {
            let mut users = names();
            users.retain(|solver| options.set(solver, name, value).is_ok());
            if !users.contains(&self.solver.as_str()) {
                warnings.push(no_effect(&format!("--{name}"), &users));
            }
        }
        for Sweep { solver, name, values } in &self.set {
            let [value] = &values[..] else {
                let advice = "solve takes one value; `cargo run -p bench` compares several";
                return Err(format!("--set {solver}.{name}: {advice}").into());
            };
            options.set(solver, name, value).map_err(|error| format!("--set: {error}"))?;
            if *solver != self.solver {
                warnings.push(no_effect(&format!("--set {solver}.{name}"), &[solver]));
            }
        }

        let solver = solver_named(&options, &self.solver);
        let solver = solver.map_err(|error| format!("--solver {error}"))?;
        if !solver.is_randomised() {
            warnings.extend(self.unused_starts());
        }
        let study = study.solver(solver);
        Ok(match self.presolve {
            Some(level) => study.presolve(level),
            None => study,
        })
    }

    fn unused_starts(&self) -> Option<String> {
        let given = match (self.starts, self.seed) {
            (Some(_), Some(_)) => "--starts, --seed",
            (Some(_), None) => "--starts",
            (None, Some(_)) => "--seed",
            (None, None) => return None,
        };
        let mut randomised = solvers(&SolverOptions::default());
        randomised.retain(|solver| solver.is_randomised());
        Some(no_effect(given, &Vec::from_iter(randomised.iter().map(|solver| solver.name()))))
    }
}

fn no_effect(option: &str, solvers: &[&str]) -> String {
    format!("{option} has no effect without --solver {}", solvers.join(" or "))
}
