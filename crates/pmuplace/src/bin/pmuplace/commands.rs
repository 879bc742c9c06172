//! Each command: read, ask the library, show.

use pmuplace::{Network, Study};

use crate::Failure;
use crate::args::{self, Cli, Command, Common, Source};
use crate::input::Inputs;
use crate::present::{show, vet_outputs, warn};
use crate::progress::watch;
use crate::view;

/// Runs the command. False if the requirements are not met.
pub(crate) fn run(Cli { command, common }: Cli) -> Result<bool, Failure> {
    let mut session = Session { common, inputs: Inputs::default() };
    match command {
        Command::Solve(args) => session.solve(&args),
        Command::Check(args) => session.check(&args),
        Command::Info(args) => session.info(&args),
    }
}

struct Session {
    common: Common,
    inputs: Inputs,
}

impl Session {
    fn network(&mut self, source: &Source) -> Result<Network, Failure> {
        let network = self.inputs.network(source, &self.common)?;
        for note in network.notes().iter().filter(|note| note.warning) {
            warn(&self.common, &format!("{}: {note}", network.name()));
        }
        Ok(network)
    }

    fn vet(&self) -> Result<(), Failure> {
        vet_outputs(&[("--output", self.common.output.as_deref())], &self.inputs)
    }

    fn solve(&mut self, args: &args::Solve) -> Result<bool, Failure> {
        let network = &self.network(&args.source)?;
        let study = args.solver.apply(Study::new(network))?;
        self.vet()?;
        args.solver.unused().inspect(|message| warn(&self.common, message));
        let placement = &watch(study, &self.common, |study| study.solve())?;
        if placement.fallback {
            warn(
                &self.common,
                "the solver was stopped before it had an answer, so this is a greedy placement",
            );
        }
        show(&view::Solved { network, placement }, &self.common)?;
        Ok(true)
    }

    fn check(&mut self, args: &args::Check) -> Result<bool, Failure> {
        let network = &self.network(&args.source)?;
        let pmus = self.inputs.buses(network, "--pmus", &args.pmus)?;
        self.vet()?;
        let check = &Study::new(network).check(&pmus)?;
        show(&view::Checked { network, check }, &self.common)?;
        Ok(check.is_observable())
    }

    fn info(&mut self, args: &args::Info) -> Result<bool, Failure> {
        let network = &self.network(&args.source)?;
        self.vet()?;
        show(&view::Described { network }, &self.common)?;
        Ok(true)
    }
}
