//! The adapters in `adapters/`, which `--peers` adds where they can run.

use std::path::PathBuf;

use pmuplace::SolverOptions;
use pmuplace::cover::Control;
use pmuplace_study::solver_named;
use serde::Serialize;

use super::run::DEFAULT_LIMIT;
use crate::progress::progress;
use crate::root;

struct Peer {
    name: &'static str,
    /// Its file in `adapters/`.
    file: &'static str,
    runner: Runner,
    /// What its user must hear before publishing its figures.
    caution: Option<&'static str>,
}

enum Runner {
    Python,
    Octave,
    Matlab,
}

const PEERS: [Peer; 5] = [
    Peer { name: "scip", file: "scip.py", runner: Runner::Python, caution: None },
    Peer {
        name: "gurobi",
        file: "gurobi.py",
        runner: Runner::Python,
        caution: Some("Gurobi's trial licence forbids publishing benchmark results, so read yours"),
    },
    Peer { name: "ipopt", file: "ipopt.py", runner: Runner::Python, caution: None },
    Peer { name: "octave", file: "milp.m", runner: Runner::Octave, caution: None },
    Peer { name: "matlab", file: "milp.m", runner: Runner::Matlab, caution: None },
];

/// A peer that does not compete.
#[derive(Serialize)]
pub(crate) struct LeftOut {
    pub(crate) name: &'static str,
    pub(crate) reason: String,
}

/// Adds each peer that answers a first cover, and says why each other is left out.
pub(super) fn add(options: &mut SolverOptions) -> Vec<LeftOut> {
    let mut left_out = Vec::new();
    for peer in &PEERS {
        match peer.try_adding(options) {
            Ok(with_peer) => {
                *options = with_peer;
                if let Some(caution) = peer.caution {
                    progress(&format!("warning: {caution}"));
                }
            }
            Err(reason) => left_out.push(LeftOut { name: peer.name, reason }),
        }
    }
    let reason = "no adapter is shipped, since MOSEK does not run without a licence".into();
    left_out.push(LeftOut { name: "mosek", reason });
    for LeftOut { name, reason } in &left_out {
        progress(&format!("{name} is left out: {reason}"));
    }
    left_out
}

impl Peer {
    /// The options with this peer in them, or why its last command failed.
    fn try_adding(&self, options: &SolverOptions) -> Result<SolverOptions, String> {
        let mut reason = String::new();
        for words in self.commands() {
            let mut options = options.clone();
            let control = Control::new().with_time_limit(DEFAULT_LIMIT);
            let started = options
                .external(self.name, &shell_words::join(words))
                .and_then(|()| Ok(solver_named(&options, self.name)?.warm_up(&control)?));
            match started {
                Ok(()) => return Ok(options),
                // What a program says last is the cause, such as a missing module.
                Err(error) => {
                    reason = error.to_string().rsplit(" / ").next().unwrap_or_default().into()
                }
            }
        }
        Err(reason)
    }

    /// The commands to try, in order.
    fn commands(&self) -> Vec<Vec<String>> {
        let text = |path: PathBuf| path.display().to_string();
        let file = text(root().join("adapters").join(self.file));
        match self.runner {
            // `scripts/bench.sh --peers` installs into the first. The user's own may have more.
            Runner::Python => {
                let installed = text(root().join("target/python-tools/bin/python"));
                vec![vec![installed, file.clone()], vec!["python3".into(), file]]
            }
            Runner::Octave => {
                let words = ["octave-cli", "--quiet", "--no-history", &file];
                vec![words.map(String::from).into()]
            }
            Runner::Matlab => {
                let statement = format!("run('{}')", file.replace('\'', "''"));
                vec![vec!["matlab".into(), "-batch".into(), statement]]
            }
        }
    }
}
