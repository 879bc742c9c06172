//! The paper's comparison: Tables A1 to A5 and Figure 4, or the same under other requirements.

mod audit;
mod convergence;
mod placements;
mod published;
mod timings;

use pmuplace::topology::BUILT_IN;
use pmuplace::{Error, Placement, Study};
use pmuplace_study::options::Inputs;

use crate::args::starts_from;
use crate::results::{Results, progress};
use crate::{Args, Result};
use published::Paper;

/// A study with the answer of each chosen solver that has one.
struct System<'a> {
    name: &'a str,
    study: Study<'a>,
    answers: Vec<Placement>,
}

impl<'a> System<'a> {
    fn solve(name: &'a str, study: Study<'a>, args: &Args) -> Result<Self> {
        progress(&format!("Solving {name}"));
        let (mut answers, mut refusal) = (Vec::new(), None);
        for solver in args.solvers(&starts_from(args.starts as usize, args.seed))? {
            let left_out = format!("{} is left out on {name}", solver.name());
            match study.clone().solver(solver).solve() {
                Ok(answer) if answer.fallback => {
                    progress(&format!("{left_out}: it ran out of time"))
                }
                Ok(answer) => answers.push(answer),
                Err(error @ (Error::Invalid(_) | Error::Solver(_))) => {
                    progress(&format!("{left_out}: {error}"));
                    refusal = Some(error);
                }
                Err(error) => return Err(format!("{name}: {error}").into()),
            }
        }
        match refusal {
            Some(error) if answers.is_empty() => Err(format!("{name}: {error}").into()),
            _ => Ok(Self { name, study, answers }),
        }
    }

    fn answer(&self, solver: &str) -> Option<&Placement> {
        self.answers.iter().find(|answer| answer.solver == solver)
    }

    /// Whether no solver found anything cheaper.
    fn is_best(&self, placement: &Placement) -> bool {
        self.answers.iter().all(|answer| placement.cost <= answer.cost)
    }
}

pub(crate) fn run(args: &Args, results: &mut Results) -> Result<()> {
    let (cases, mut inputs) = (args.cases(BUILT_IN)?, Inputs::default());
    let networks = cases.iter().map(|case| case.read()).collect::<Result<Vec<_>>>()?;
    let others = args.requirements.other_networks(&mut inputs)?;
    let mut systems = Vec::new();
    for (case, network) in cases.iter().zip(&networks) {
        let study = args.requirements.study(network, &others, &mut inputs);
        let study = study.map_err(|error| format!("{}: {error}", case.name))?;
        inputs.warnings.drain(..).for_each(|warning| progress(&format!("warning: {warning}")));
        systems.push(System::solve(&case.name, study, args)?);
    }
    let is_papers = args.typed.is_empty();
    let paper = if is_papers { Paper::load()? } else { Paper::default() };
    let timings = timings::tabulate(args, &systems, &paper, results)?;
    let mut parts = vec![
        ("requirements", pmuplace_output::printable(&args.typed).replace('`', "'")),
        ("starts", args.starts.to_string()),
        ("seed", args.seed.to_string()),
        ("counts", placements::counts(args, &systems, &paper, results)?),
        ("optima", placements::optima(&systems, &paper, results)),
        ("placements", placements::list(&systems, results)?),
        ("timings", timings::show_all(&timings)),
    ];
    if is_papers {
        parts.push(("convergence", convergence::trace(args, &systems, results)?));
        parts.push(("audit", audit::audit(&paper, results)?));
    }
    let page = if is_papers { include_str!("page.md") } else { include_str!("requirements.md") };
    results.page("README.md", page, &parts);
    Ok(())
}
