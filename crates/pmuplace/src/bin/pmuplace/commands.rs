//! Each command: read, ask the library, show.

use std::path::Path;
use std::time::{Duration, Instant};

use clap::CommandFactory;
use pmuplace::{Error, Network, Report, Study};

use crate::Failure;
use crate::args::{self, Cli, Command, Common, Pictures, RequirementArgs, Source};
use crate::input::Inputs;
use crate::present::{emit, save, show, tell, vet_outputs, warn};
use crate::progress::watch;
use crate::view::{self, Explained};

/// The most time that a page's coverage curve gets when `--curve` did not ask for one.
const SKETCH: Duration = Duration::from_secs(10);

/// Runs the command. False if the requirements are not met.
pub(crate) fn run(Cli { command, common }: Cli) -> Result<bool, Failure> {
    let job = |pictures: &Pictures| Job {
        common: &common,
        pictures: pictures.clone(),
        inputs: Inputs::default(),
    };
    match &command {
        Command::Solve(args) => {
            job(&args.pictures)
                .study(&args.source, &args.requirements, |job, study| job.solve(study, args))
        }
        Command::Check(args) => {
            job(&args.pictures)
                .study(&args.source, &args.requirements, |job, study| job.check(study, args))
        }
        Command::Optima(args) => {
            job(&Pictures::default())
                .study(&args.source, &args.requirements, |job, study| job.optima(study, args))
        }
        Command::Plan(args) => {
            job(&args.pictures)
                .study(&args.source, &args.requirements, |job, study| job.plan(study, args))
        }
        Command::Info(args) => job(&Pictures::default()).info(&args.source),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "pmuplace", &mut script);
            emit(&String::from_utf8(script)?, &common)?;
            Ok(true)
        }
    }
}

struct Job<'a> {
    common: &'a Common,
    pictures: Pictures,
    inputs: Inputs,
}

impl Job<'_> {
    fn network(&mut self, source: &Source) -> Result<&'static Network, Failure> {
        // The program is about to end, and freeing a large network takes as long as solving it.
        let network = Box::leak(Box::new(self.inputs.network(source, self.common)?));
        for note in network.notes().iter().filter(|note| note.warning) {
            warn(self.common, &format!("{}: {note}", network.name()));
        }
        Ok(network)
    }

    /// Reads a study and runs a command on it. Requirements that conflict are an answer too.
    fn study(
        mut self,
        source: &Source,
        requirements: &RequirementArgs,
        command: impl FnOnce(&mut Self, Study) -> Result<bool, Failure>,
    ) -> Result<bool, Failure> {
        let network = self.network(source)?;
        let study = requirements.study(network, &mut self.inputs)?;
        command(&mut self, study.clone()).or_else(|failure| match failure.downcast_ref() {
            Some(Error::Infeasible(infeasible)) => {
                tell("infeasible", &infeasible.to_string());
                show(&view::Impossible { network, infeasible }, self.common)?;
                self.draw(|| study.report_infeasible(infeasible)).map(|()| false)
            }
            _ => Err(failure),
        })
    }

    /// To be called once every input is read, and before the work begins.
    fn ready(&mut self) -> Result<(), Failure> {
        self.inputs.warnings.drain(..).for_each(|message| warn(self.common, &message));
        let outputs = [
            ("--output", &self.common.output),
            ("--report", &self.pictures.report),
            ("--svg", &self.pictures.svg),
        ];
        vet_outputs(&outputs.map(|(option, path)| (option, path.as_deref())), &self.inputs)
    }

    /// Writes the page and the drawing, if they were asked for.
    fn draw<'a>(&self, report: impl FnOnce() -> Result<Report<'a>, Error>) -> Result<(), Failure> {
        let Pictures { report: page, svg } = &self.pictures;
        if page.is_none() && svg.is_none() {
            return Ok(());
        }
        let mut report = report()?;
        if !self.inputs.tables.is_empty() {
            report = report.fact("Other input", self.inputs.tables.join(", "));
        }
        let write = |path: Option<&Path>, text: fn(&Report<'a>) -> String| {
            path.map_or(Ok(()), |path| save(path, &text(&report)))
        };
        write(page.as_deref(), Report::html)?;
        write(svg.as_deref(), Report::svg)
    }

    fn solve(&mut self, study: Study, args: &args::Solve) -> Result<bool, Failure> {
        let (network, mut study) = (study.network(), args.solver.apply(study)?);
        if args.maximize_redundancy {
            study = study.maximize_redundancy();
        }
        self.inputs.warnings.extend(args.solver.unused());
        self.ready()?;
        let placement = &watch(&study, self.common, Study::solve)?;
        if placement.fallback {
            warn(
                self.common,
                "the solver was stopped before it had an answer, so this is a greedy placement",
            );
        }
        self.warn_if_topological(placement.topological_only);
        let explanation = args.explain.then(|| study.explain_placement(placement)).transpose()?;
        let explained = explanation.as_ref().map(|explanation| Explained { network, explanation });
        show(&view::Solved { network, placement, explained }, self.common)?;
        self.draw(|| study.report(placement))?;
        Ok(true)
    }

    fn check(&mut self, study: Study, args: &args::Check) -> Result<bool, Failure> {
        let (network, study) =
            (study.network(), if args.numerical { study.numerical() } else { study });
        let pmus = &self.inputs.buses(network, "--pmus", &args.pmus)?;
        self.ready()?;
        let (check, explanation) = (&study.check(pmus)?, &study.explain(pmus)?);
        show(&view::Checked { check, explained: Explained { network, explanation } }, self.common)?;
        self.draw(|| study.report_check(pmus))?;
        Ok(check.is_observable())
    }

    fn optima(&mut self, mut study: Study, args: &args::Optima) -> Result<bool, Failure> {
        if args.maximize_redundancy {
            study = study.maximize_redundancy();
        }
        self.ready()?;
        let (optima, placements) = &watch(&study, self.common, |study| {
            let optima = study.optima()?;
            let placements: Result<Vec<_>, _> = match args.sample {
                Some(size) => optima.sample(args.seed)?.take(size.get()).collect(),
                None => optima.iter().take(args.limit).collect(),
            };
            placements.map(|placements| (optima, placements))
        })?;
        if optima.total().is_none() {
            let limit = pmuplace::Optima::MEMORY_LIMIT_MIB;
            warn(
                self.common,
                &format!(
                    "this study is too wide to count its optima within {limit} MiB and the time limit, so they are only listed"
                ),
            );
        }
        show(&view::Listed { network: study.network(), optima, placements }, self.common)?;
        Ok(true)
    }

    fn plan(&mut self, study: Study, args: &args::Plan) -> Result<bool, Failure> {
        self.ready()?;
        let (limit, began) = (self.common.time_limit, Instant::now());
        let (plan, curve) = &watch(&study, self.common, |study| {
            let within = |limit| study.clone().time_limit(limit);
            let share = if args.curve { limit / 2 } else { limit };
            let plan =
                args.budget.as_ref().map(|budgets| within(share).plan(&budgets.0)).transpose()?;
            let left = limit.saturating_sub(began.elapsed());
            let time = if args.curve {
                Some(left)
            } else {
                self.pictures.report.as_ref().map(|_| left.min(SKETCH))
            };
            let curve = time.map(|time| within(time).coverage_curve()).transpose()?;
            Ok::<_, Error>((plan, curve.unwrap_or_default()))
        })?;
        self.warn_if_topological(plan.iter().chain(curve).any(|plan| plan.topological_only));
        let asked = if args.curve { &curve[..] } else { &[] };
        show(
            &view::Planned { network: study.network(), plan: plan.as_ref(), curve: asked },
            self.common,
        )?;
        if let Some(plan) = plan.as_ref().or(curve.last()) {
            self.draw(|| study.report_plan(plan, curve))?;
        }
        Ok(true)
    }

    fn warn_if_topological(&self, topological_only: bool) {
        if topological_only {
            warn(
                self.common,
                "the network's impedances are not all known, so this result is topological only",
            );
        }
    }

    fn info(mut self, source: &Source) -> Result<bool, Failure> {
        let network = self.network(source)?;
        self.ready()?;
        show(&view::Described { network }, self.common)?;
        Ok(true)
    }
}
