//! Who competes: each solver, once for each combination of values of its parameters.

use std::collections::BTreeMap;

use pmuplace::cover::Control;
use pmuplace::{Presolve, Solver, SolverOptions};
use pmuplace_study::{PRESOLVE, program_named, solver_named};

use super::peers::{self, LeftOut};
use super::problems::Problem;
use super::run::DEFAULT_LIMIT;
use crate::progress::progress;
use crate::{Args, Result};

/// The runs of a randomised competitor, unless `--starts` gives their number.
const DEFAULT_RUNS: usize = 200;
/// Fewer runs for the slow methods: up to this many buses, this many runs.
const SLOW_RUNS: [(usize, usize); 5] = [(14, 200), (30, 100), (57, 50), (118, 20), (usize::MAX, 5)];
/// The variants of `sqp` get this fraction of its runs.
const SQP_VARIANT_DIVISOR: usize = 5;
/// A solver that is not randomised is timed once for this many runs of the others.
const RUNS_PER_TIMING: usize = 20;
/// A first solve is slow, so the variants that Table A5 compares are timed at least this often.
const FEWEST_TIMINGS: usize = 5;
/// The variants with dense algebra or finite differences are left out on larger networks.
const SLOW_VARIANT_BUSES: usize = 1000;

type Settings = Vec<(String, String)>;

/// A solver with values for some of its parameters.
pub(crate) struct Competitor {
    pub(crate) solver: &'static str,
    /// The parameters that were set, with their values.
    settings: Settings,
    /// The value of every parameter that the solver declares, set or not.
    pub(crate) values: BTreeMap<&'static str, String>,
    options: SolverOptions,
    pub(crate) is_randomised: bool,
    /// Whether it only tests one of the paper's claims. Then it is neither ranked nor plotted.
    pub(crate) is_variant: bool,
}

/// The competitors, with those of each solver together, and the programs behind the external ones.
pub(crate) struct Entrants {
    pub(crate) competitors: Vec<Competitor>,
    pub(crate) options: SolverOptions,
    pub(crate) left_out: Vec<LeftOut>,
}

impl Entrants {
    /// Starts each external program, since only its first reply says whether it is randomised.
    pub(crate) fn gather(args: &Args) -> Result<Self> {
        let mut options = SolverOptions::default();
        for given in &args.experiment.external {
            let added = options.external(&given.name, &given.text);
            added.map_err(|error| format!("--external: {error}"))?;
        }
        let left_out = if args.experiment.peers { peers::add(&mut options) } else { Vec::new() };
        let solvers = args.solvers(&options)?;
        for sweep in &args.experiment.set {
            solver_named(&options, &sweep.solver).map_err(|error| format!("--set: {error}"))?;
            if solvers.iter().all(|solver| solver.name() != sweep.solver) {
                return Err(format!("--set: {} is not among --solvers", sweep.solver).into());
            }
        }

        let mut competitors = Vec::new();
        for solver in &solvers {
            for settings in swept(solver.name(), args)? {
                let competitor = Competitor::new(solver.name(), settings, &options);
                competitors.push(competitor.map_err(|error| format!("--set: {error}"))?);
            }
            let is_built_in = program_named(&options, solver.name()).is_none();
            if is_built_in && !args.experiment.is_users_own() {
                for settings in variants(&**solver) {
                    let variant = Competitor::new(solver.name(), settings, &options)?;
                    competitors.push(Competitor { is_variant: true, ..variant });
                }
            }
        }
        for competitor in &mut competitors {
            competitor.warm_up(args)?;
        }
        Ok(Self { competitors, options, left_out })
    }

    /// The competitors that are not variants.
    pub(crate) fn main(&self) -> impl Iterator<Item = &Competitor> {
        self.competitors.iter().filter(|competitor| !competitor.is_variant)
    }
}

/// Every combination of the values that `--set` gives this solver.
fn swept(solver: &str, args: &Args) -> Result<Vec<Settings>> {
    let mut combinations = vec![Settings::new()];
    for sweep in args.experiment.set.iter().filter(|sweep| sweep.solver == solver) {
        let name = &sweep.name;
        if combinations[0].iter().any(|(earlier, _)| earlier == name) {
            let advice = "give all its values at once, with commas between them";
            return Err(format!("--set {solver}.{name} is given twice; {advice}").into());
        }
        let mut longer = Vec::new();
        for combination in &combinations {
            for (at, value) in sweep.values.iter().enumerate() {
                if sweep.values[..at].contains(value) {
                    return Err(format!("--set {solver}.{name} has the value {value} twice").into());
                }
                longer.push([combination.clone(), vec![(name.clone(), value.clone())]].concat());
            }
        }
        combinations = longer;
    }
    Ok(combinations)
}

/// The settings that Table A5 and the paper's claims compare with a solver's defaults.
fn variants(solver: &dyn Solver) -> Vec<Settings> {
    const BFGS: (&str, &str) = ("hessian", "bfgs");
    const FINITE: (&str, &str) = ("gradients", "finite");
    const NO_PRESOLVE: (&str, &str) = (PRESOLVE, "none");
    let variants: &[&[(&str, &str)]] = match solver.name() {
        "rqp" => &[
            &[FINITE],
            &[BFGS],
            &[BFGS, FINITE],
            &[NO_PRESOLVE],
            &[FINITE, NO_PRESOLVE],
            &[BFGS, NO_PRESOLVE],
            &[BFGS, FINITE, NO_PRESOLVE],
            &[("penalty", "fixed")],
        ],
        "sqp" => &[&[FINITE], &[NO_PRESOLVE]],
        _ if solver.presolve() == Presolve::None => &[],
        _ => &[&[NO_PRESOLVE]],
    };
    let owned = |&(name, value): &(&str, &str)| (name.to_owned(), value.to_owned());
    variants.iter().map(|settings| settings.iter().map(owned).collect()).collect()
}

impl Competitor {
    fn new(solver: &'static str, settings: Settings, options: &SolverOptions) -> Result<Self> {
        let mut options = options.clone();
        for (name, value) in &settings {
            options.set(solver, name, value)?;
        }
        let mut made = solver_named(&options, solver)?;
        let values =
            made.parameters().iter().map(|it| (it.name(), it.value().to_owned())).collect();
        Ok(Self { solver, settings, values, options, is_randomised: true, is_variant: false })
    }

    /// A program that fails here will only fail its runs. One that cannot be started is a mistake
    /// in the command line.
    fn warm_up(&mut self, args: &Args) -> Result<()> {
        let solver = self.solver_for(args.seed)?;
        let limit = args.experiment.time_limit.unwrap_or(DEFAULT_LIMIT);
        if let Err(error) = solver.warm_up(&Control::new().with_time_limit(limit)) {
            if program_named(&self.options, self.solver).is_some_and(|program| !program.has_run()) {
                return Err(format!("--external: {error}").into());
            }
            progress(&format!("warning: {error}"));
        }
        self.is_randomised = solver.is_randomised();
        Ok(())
    }

    /// Its solver, which makes one start from this seed.
    pub(super) fn solver_for(&self, seed: u64) -> Result<Box<dyn Solver>> {
        let mut options = self.options.clone();
        options.starts = Some(1);
        options.seed = Some(seed);
        Ok(solver_named(&options, self.solver)?)
    }

    /// The parameters that were set, such as `particles=10 iterations=50`.
    pub(crate) fn parameters(&self) -> String {
        let each = self.settings.iter().map(|(name, value)| format!("{name}={value}"));
        each.collect::<Vec<_>>().join(" ")
    }

    /// The solver's name, and then those parameters.
    pub(crate) fn label(&self) -> String {
        format!("{} {}", self.solver, self.parameters()).trim_end().into()
    }

    fn has(&self, name: &str, value: &str) -> bool {
        self.values.get(name).is_some_and(|own| own == value)
    }

    fn is_slow(&self) -> bool {
        ["sqp", "ipopt"].contains(&self.solver)
            || self.has("hessian", "bfgs")
            || self.has("gradients", "finite")
    }

    /// Whether it runs on this problem.
    pub(super) fn suits(&self, problem: &Problem) -> bool {
        !(self.is_variant && self.is_slow() && problem.buses() > SLOW_VARIANT_BUSES)
    }

    /// Its number of runs. That depends on the network's size and never on the clock, so that an
    /// experiment gives the same hit rates on every machine.
    pub(super) fn planned_runs(&self, problem: &Problem, args: &Args) -> usize {
        let asked = args.starts.map(|starts| starts as usize);
        if !self.is_randomised {
            let runs = asked.unwrap_or(DEFAULT_RUNS);
            let fewest = if args.experiment.is_users_own() { 1 } else { runs.min(FEWEST_TIMINGS) };
            return runs.div_ceil(RUNS_PER_TIMING).max(fewest);
        }
        let slow_runs = SLOW_RUNS.iter().find(|(buses, _)| problem.buses() <= *buses);
        match (asked, slow_runs) {
            (Some(asked), _) => asked,
            (None, Some((_, runs))) if self.solver == "sqp" && self.is_variant => {
                runs / SQP_VARIANT_DIVISOR
            }
            (None, Some((_, runs))) if self.is_slow() => *runs,
            (None, _) => DEFAULT_RUNS,
        }
    }
}
