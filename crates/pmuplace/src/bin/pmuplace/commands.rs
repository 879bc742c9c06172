//! Each command: read, ask the library, show.

use pmuplace::{Error, Network, Study};

use crate::Failure;
use crate::args::{self, Cli, Command, Common, Source};
use crate::input::Inputs;
use crate::present::{show, tell, vet_outputs, warn};
use crate::progress::watch;
use crate::view::{self, Explained};

/// Runs the command. False if the requirements are not met.
pub(crate) fn run(Cli { command, common }: Cli) -> Result<bool, Failure> {
    let mut job = Job { common, inputs: Inputs::default() };
    match command {
        Command::Solve(args) => {
            job.on_network(&args.source, |job, network| job.solve(network, &args))
        }
        Command::Check(args) => {
            job.on_network(&args.source, |job, network| job.check(network, &args))
        }
        Command::Optima(args) => {
            job.on_network(&args.source, |job, network| job.optima(network, &args))
        }
        Command::Info(args) => job.on_network(&args.source, |job, network| job.info(network)),
    }
}

struct Job {
    common: Common,
    inputs: Inputs,
}

impl Job {
    /// Reads the network and runs a command on it. Requirements that conflict are an answer too.
    fn on_network(
        &mut self,
        source: &Source,
        command: impl FnOnce(&mut Self, &Network) -> Result<bool, Failure>,
    ) -> Result<bool, Failure> {
        // The program is about to end, and freeing a large network takes as long as solving it.
        let network = &std::mem::ManuallyDrop::new(self.inputs.network(source, &self.common)?);
        for note in network.notes().iter().filter(|note| note.warning) {
            warn(&self.common, &format!("{}: {note}", network.name()));
        }
        command(self, network).or_else(|failure| match failure.downcast_ref() {
            Some(Error::Infeasible(infeasible)) => {
                tell("infeasible", &infeasible.to_string());
                show(&view::Impossible { network, infeasible }, &self.common).map(|()| false)
            }
            _ => Err(failure),
        })
    }

    /// To be called once every input is read, and before the work begins.
    fn ready(&mut self) -> Result<(), Failure> {
        self.inputs.warnings.drain(..).for_each(|message| warn(&self.common, &message));
        vet_outputs(&[("--output", self.common.output.as_deref())], &self.inputs)
    }

    fn solve(&mut self, network: &Network, args: &args::Solve) -> Result<bool, Failure> {
        let mut study = args.solver.apply(args.requirements.study(network, &mut self.inputs)?)?;
        if args.maximize_redundancy {
            study = study.maximize_redundancy();
        }
        self.inputs.warnings.extend(args.solver.unused());
        self.ready()?;
        let placement = &watch(&study, &self.common, Study::solve)?;
        if placement.fallback {
            warn(
                &self.common,
                "the solver was stopped before it had an answer, so this is a greedy placement",
            );
        }
        if placement.topological_only {
            warn(
                &self.common,
                "the network's impedances are not all known, so this result is topological only",
            );
        }
        let explanation =
            args.explain.then(|| study.explain_numerically(&placement.pmus)).transpose()?;
        let explained = explanation.as_ref().map(|explanation| Explained { network, explanation });
        show(&view::Solved { network, placement, explained }, &self.common)?;
        Ok(true)
    }

    fn check(&mut self, network: &Network, args: &args::Check) -> Result<bool, Failure> {
        let study = args.requirements.study(network, &mut self.inputs)?;
        let pmus = &self.inputs.buses(network, "--pmus", &args.pmus)?;
        self.ready()?;
        let (check, explanation) = &if args.numerical {
            (
                study.check_numerically(pmus).map_err(|error| format!("--numerical: {error}"))?,
                study.explain_numerically(pmus)?,
            )
        } else {
            (study.check(pmus)?, study.explain(pmus)?)
        };
        show(
            &view::Checked { check, explained: Explained { network, explanation } },
            &self.common,
        )?;
        Ok(check.is_observable())
    }

    fn optima(&mut self, network: &Network, args: &args::Optima) -> Result<bool, Failure> {
        let mut study = args.requirements.study(network, &mut self.inputs)?;
        if args.maximize_redundancy {
            study = study.maximize_redundancy();
        }
        self.ready()?;
        let (optima, placements) = &watch(&study, &self.common, |study| {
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
                &self.common,
                &format!(
                    "this study is too wide to count its optima within {limit} MiB and the time limit, so they are only listed"
                ),
            );
        }
        show(&view::Listed { network, optima, placements }, &self.common)?;
        Ok(true)
    }

    fn info(&mut self, network: &Network) -> Result<bool, Failure> {
        self.ready()?;
        show(&view::Described { network }, &self.common)?;
        Ok(true)
    }
}
