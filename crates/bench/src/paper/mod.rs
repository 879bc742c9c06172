//! The paper's comparison: Tables A1 to A5 and Figure 4.

mod audit;
mod convergence;
mod placements;
mod published;
mod timings;

use pmuplace::{Network, Placement, Study};

use crate::results::{Results, progress};
use crate::{Args, Result};

/// A network with each chosen solver's answer.
struct System<'a> {
    name: &'a str,
    network: &'a Network,
    answers: Vec<Placement>,
}

impl System<'_> {
    /// The fewest PMUs that any solver found.
    fn best(&self) -> usize {
        self.answers.iter().map(|answer| answer.count).min().unwrap_or(0)
    }
}

pub(crate) fn run(
    args: &Args,
    networks: &[(String, Network)],
    results: &mut Results,
) -> Result<()> {
    let mut systems = Vec::new();
    for (name, network) in networks {
        progress(&format!("Solving {name}"));
        let solvers = args.solvers(args.starts as usize, args.seed)?.into_iter();
        let answers = solvers.map(|solver| Ok(Study::new(network).solver(solver).solve()?));
        systems.push(System { name, network, answers: answers.collect::<Result<_>>()? });
    }
    let paper = published::Paper::load()?;
    let timings = timings::tabulate(args, &systems, &paper, results)?;
    let parts = [
        ("starts", args.starts.to_string()),
        ("seed", args.seed.to_string()),
        ("counts", placements::counts(&systems, &paper, results)?),
        ("optima", placements::optima(&systems, &paper, results)?),
        ("placements", placements::list(&systems, results)?),
        ("convergence", convergence::trace(args, &systems, results)?),
        ("timings", timings.show()),
        ("audit", audit::audit(&paper, results)?),
    ];
    results.page("README.md", include_str!("page.md"), &parts);
    Ok(())
}
