//! The one list of solvers, and the settings that they are made with.

use pmuplace_cover::{
    Control, Cover, DEFAULT_SEED, DEFAULT_STARTS, Multistart, Parameter, Presolve, Randomised,
    Solution, SolveError, Solver,
};
use pmuplace_external::{External, Program};
use pmuplace_observability::invalid;
use pmuplace_rqp::Rqp;

use crate::Error;

/// The parameter that every solver has.
pub const PRESOLVE: &str = "presolve";

/// Every solver, with the default first. The command line, the benchmark and the conformance test
/// all take theirs from here.
pub fn solvers(options: &SolverOptions) -> Vec<Box<dyn Solver>> {
    let mut all: Vec<Box<dyn Solver>> = vec![
        // One line for each solver.
        Box::new(exact()),
        #[cfg(feature = "highs")]
        Box::new(pmuplace_bilp::Bilp::new()),
        Box::new(options.seeded_rqp()),
        options.repeat(pmuplace_bpso::Bpso::default()),
        options.repeat(pmuplace_sqp::Sqp::default()),
    ];
    all.extend(options.programs.iter().map(|program| options.run(program)));
    all.into_iter().map(|solver| options.configure(solver)).collect()
}

/// The default solver.
pub(crate) fn exact() -> pmuplace_exact::Exact {
    let exact = pmuplace_exact::Exact::new();
    #[cfg(feature = "highs")]
    let exact = exact.with_prover(pmuplace_bilp::Bilp::prover());
    exact
}

/// The solver of this name, or an error that lists the names.
pub fn solver_named(options: &SolverOptions, name: &str) -> Result<Box<dyn Solver>, Error> {
    let mut all = solvers(options);
    let names: Vec<_> = all.iter().map(|solver| solver.name()).collect();
    let reason = match names.iter().position(|&known| known == name) {
        Some(at) => return Ok(all.swap_remove(at)),
        None if name == "bilp" => {
            "bilp needs HiGHS, and this build was made without it (the `highs` feature)".into()
        }
        None => format!("'{name}' is not one of {}", names.join(", ")),
    };
    Err(invalid(reason).into())
}

/// The program behind the solver of this name, if it is an external one.
pub fn program_named<'a>(options: &'a SolverOptions, name: &str) -> Option<&'a Program> {
    options.programs.iter().find(|program| program.name() == name)
}

/// The settings of the solvers that have any.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolverOptions {
    /// The RQP solver, as it should run.
    pub rqp: Rqp,
    /// The number of starts of every randomised solver. It overrides that of `rqp`.
    pub starts: Option<usize>,
    /// The seed of every randomised solver. It overrides that of `rqp`.
    pub seed: Option<u64>,
    settings: Vec<Setting>,
    programs: Vec<Program>,
}

/// A value for one parameter of one solver, which that solver is known to accept.
#[derive(Clone, Debug)]
struct Setting {
    solver: &'static str,
    name: String,
    value: String,
}

impl SolverOptions {
    /// Sets a solver's parameter, as `--set SOLVER.NAME=VALUE` does. Every solver has `presolve`. An
    /// external program is sent any other name.
    pub fn set(&mut self, solver: &str, name: &str, value: &str) -> Result<(), Error> {
        let mut found = solver_named(self, solver)?;
        let solver = found.name();
        let parameters = found.parameters();
        let known: Vec<_> = parameters.iter().map(Parameter::name).collect();
        match parameters.into_iter().find(|parameter| parameter.name() == name) {
            Some(parameter) => parameter
                .set(value)
                .map_err(|reason| invalid(format!("{solver}.{name}={value}: {reason}")))?,
            None if program_named(self, solver).is_some() => {}
            None => {
                let known = known.join(", ");
                return Err(
                    invalid(format!("{solver} has no parameter '{name}', only {known}")).into()
                );
            }
        }
        self.settings.retain(|old| old.solver != solver || old.name != name);
        self.settings.push(Setting { solver, name: name.into(), value: value.into() });
        Ok(())
    }

    /// Lists another program as a solver, as `--external NAME=COMMAND` does. It is started when it
    /// is first needed, and ends when these options and the solvers made from them are dropped.
    pub fn external(&mut self, name: &str, command: &str) -> Result<(), Error> {
        let is_allowed = |c: char| c.is_alphanumeric() || "-_+".contains(c);
        if !name.starts_with(char::is_alphanumeric) || !name.chars().all(is_allowed) {
            let reason = format!("'{name}' cannot name a solver; use letters, digits, - and _");
            return Err(invalid(reason).into());
        } else if solver_named(self, name).is_ok() {
            return Err(invalid(format!("there is a solver named {name} already")).into());
        }
        let program = Program::new(name, command);
        self.programs.push(program.map_err(|reason| invalid(format!("{name}: {reason}")))?);
        Ok(())
    }

    fn seeded_rqp(&self) -> Rqp {
        let mut rqp = self.rqp;
        if let Some(starts) = self.starts {
            rqp = rqp.starts(starts);
        }
        if let Some(seed) = self.seed {
            rqp = rqp.seed(seed);
        }
        rqp
    }

    fn repeat(&self, method: impl Randomised + 'static) -> Box<dyn Solver> {
        let solver = Multistart::new(method).starts(self.starts.unwrap_or(DEFAULT_STARTS));
        Box::new(solver.seed(self.seed.unwrap_or(DEFAULT_SEED)))
    }

    fn run(&self, program: &Program) -> Box<dyn Solver> {
        let sent = self.settings_of(program.name()).filter(|setting| setting.name != PRESOLVE);
        Box::new(External {
            program: program.clone(),
            parameters: sent.map(|setting| (setting.name.clone(), setting.value.clone())).collect(),
            starts: self.starts.unwrap_or(DEFAULT_STARTS),
            seed: self.seed.unwrap_or(DEFAULT_SEED),
        })
    }

    fn settings_of(&self, solver: &str) -> impl Iterator<Item = &Setting> {
        self.settings.iter().filter(move |setting| setting.solver == solver)
    }

    fn configure(&self, solver: Box<dyn Solver>) -> Box<dyn Solver> {
        let mut solver = WithPresolve { presolve: solver.presolve(), solver };
        for setting in self.settings_of(solver.name()) {
            let mut parameters = solver.parameters().into_iter();
            if let Some(parameter) = parameters.find(|parameter| parameter.name() == setting.name) {
                parameter.set(&setting.value).expect("`set` has tried this value");
            }
        }
        Box::new(solver)
    }
}

/// A solver whose level of presolve is one more of its parameters.
struct WithPresolve {
    solver: Box<dyn Solver>,
    presolve: Presolve,
}

impl Solver for WithPresolve {
    fn name(&self) -> &'static str {
        self.solver.name()
    }

    fn solve(&self, cover: &Cover, control: &Control) -> Result<Solution, SolveError> {
        self.solver.solve(cover, control)
    }

    fn presolve(&self) -> Presolve {
        self.presolve
    }

    fn is_randomised(&self) -> bool {
        self.solver.is_randomised()
    }

    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        let mut all = self.solver.parameters();
        all.push(Parameter::choice(PRESOLVE, &mut self.presolve, Presolve::ALL, Presolve::name));
        all
    }

    fn warm_up(&self, control: &Control) -> Result<(), SolveError> {
        self.solver.warm_up(control)
    }
}
