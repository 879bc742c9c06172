//! The paper's comparison. It conducts an experiment, and derives from the runs the paper's Tables A1
//! to A5 and Figure 4, and a verdict on each of its claims.

mod audit;
mod claims;
mod convergence;
mod penalty;
mod placements;
mod presolved;
mod published;
mod timings;

use std::path::Path;
use std::time::Duration;

use pmuplace_output::{Sheet, counted, fill, printable, row};

use crate::analysis::{curves, profiles, ranking, summary};
use crate::experiment::{Entrants, Experiment, Sources};
use crate::results::{Results, markdown, show};
use crate::{Args, Result};
use published::Paper;

pub(crate) fn run(args: &Args, folder: &Path, results: &mut Results) -> Result<()> {
    let sources = Sources::read(args)?;
    let entrants = Entrants::gather(args)?;
    let mut problems = sources.problems()?;
    let experiment = &Experiment::conduct(args, &sources, &mut problems, &entrants, folder)?;
    let paper = &Paper::load()?;

    if !args.typed.is_empty() {
        results.conditions += &format!(", under {}", args.typed.words().join(" "));
    }
    if let Some(limit) = args.experiment.time_limit {
        results.conditions += &format!(", with {} s for each run", limit.as_secs_f64());
    }
    let summary = show("Summary", &summary::tabulate(experiment, results));
    let failures = match summary::failures(experiment, results) {
        Some(sheet) => format!("These runs failed (`failures.csv`):\n\n{}", markdown(&sheet)),
        None => "No run failed.".into(),
    };
    let tests = ranking::tabulate(experiment, results);
    curves::write(experiment, results)?;
    let profiles = if profiles::write(experiment, results)? {
        "![Performance profiles](profiles.svg)"
    } else {
        "No run reached a proved optimum, so there are no profiles."
    };
    let mut parts = vec![
        ("setup", setup(args, &sources, experiment)),
        ("summary", summary),
        ("failures", failures),
        ("tests", markdown(&tests)),
        ("profiles", profiles.into()),
        ("counts", markdown(&placements::counts(args, experiment, paper, results)?)),
        ("optima", markdown(&placements::optima(experiment, paper, results))),
        ("placements", markdown(&placements::list(experiment, results))),
        ("timings", timings::tabulate(experiment, paper, results)),
    ];

    // What follows is about the paper's own problem, or single starts.
    results.conditions.clear();
    let mut opening = "# A comparison of solvers".to_owned();
    let mut closing = String::new();
    if experiment.problems.iter().any(|problem| problem.is_plain) {
        let traces = convergence::Traces::replay(args, experiment)?;
        if experiment.problems.iter().any(|problem| problem.in_paper.is_some()) {
            let claims = claims::tabulate(args, experiment, &traces, paper, results);
            let penalty = penalty::describe(experiment, results);
            // The claims lead the page, unless the experiment has a purpose of its own.
            let (heading, place) = if args.experiment.is_users_own() {
                ("##", &mut closing)
            } else {
                ("#", &mut opening)
            };
            let parts =
                [("heading", heading), ("claims", claims.trim_end()), ("penalty", &penalty)];
            *place = fill(include_str!("claims.md"), &parts);
        }
        closing += &fill(
            include_str!("details.md"),
            &[
                ("convergence", &traces.describe(results)?),
                ("presolved", &presolved::rows_of_ieee14(results)?),
                ("audit", &audit::audit(paper, results)?),
            ],
        );
    }
    parts.extend([("opening", opening.trim_end().into()), ("closing", closing)]);
    results.page("README.md", include_str!("page.md"), &parts);
    results.latex_document();
    Ok(())
}

/// The number of runs whose answer came after their budget.
fn late_runs(experiment: &Experiment, budget: Duration) -> usize {
    let runs = experiment.series.iter().flat_map(|series| &series.runs);
    runs.filter(|run| run.seconds_to_best() > Some(budget.as_secs_f64())).count()
}

/// What the page says of the options, where they are not the defaults.
fn setup(args: &Args, sources: &Sources, experiment: &Experiment) -> String {
    let entrants = experiment.entrants;
    let mut paragraphs = vec![match args.experiment.time_limit {
        Some(limit) => format!(
            "Each run has a budget of {} s. A randomised solver starts again until that is spent, or \
             until it has reached the optimum, which it is never told. A run's first answer counts even \
             if it is late, as it was in {}; `seconds_to_best` shows which.",
            limit.as_secs_f64(),
            counted(late_runs(experiment, limit), "run", "runs")
        ),
        None => {
            "A randomised solver makes one start in each round of rows, and a run has 60 s.".into()
        }
    }];
    if args.starts.is_none() {
        paragraphs[0] +=
            " Slow methods get fewer runs on the larger systems, as the column `runs` shows.";
    }
    if sources.scenarios.iter().any(|scenario| !scenario.options.is_empty()) {
        let lines = sources.scenarios.iter().map(|scenario| {
            let options = if scenario.options.is_empty() {
                "no requirements".into()
            } else {
                scenario.options.words().join(" ")
            };
            let [name, options] =
                [&scenario.name, &options].map(|text| printable(text).replace('`', "'"));
            format!("- `{name}`: `{options}`\n")
        });
        paragraphs.push(format!("The scenarios are:\n\n{}", lines.collect::<String>().trim_end()));
    }
    let mut programs = Vec::new();
    for competitor in entrants.main() {
        if let Some(program) = pmuplace_study::program_named(&entrants.options, competitor.solver) {
            programs.push(row![
                competitor.solver,
                program.version().unwrap_or("of an unknown version".into())
            ]);
        }
    }
    programs.dedup();
    programs.extend(
        entrants.left_out.iter().map(|peer| row![peer.name, format!("Left out: {}", peer.reason)]),
    );
    if !programs.is_empty() {
        paragraphs.push(format!(
            "An external program's times include building its model and the messages to and from it, \
             but not its start-up.\n\n{}",
            markdown(&Sheet::new(["solver", "program"], programs))
        ));
    }
    paragraphs.join("\n\n")
}
