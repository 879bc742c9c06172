//! `claims.csv`: what the paper claims, what we measure, and a verdict that follows by a stated rule.

use std::fmt;

use pmuplace_output::{Sheet, row};

use super::convergence::{FINAL_STEPS, RATE_STEPS, Traces, final_rate};
use super::published::Paper;
use crate::Args;
use crate::analysis::statistics::{ALPHA, wilcoxon};
use crate::experiment::{Experiment, Problem, Series};
use crate::measure::median;
use crate::results::{Results, Table, markdown, print, round_cell, rounded};

/// Superlinear steps shrink by a ratio that tends to 0. We ask only that it end below this.
const SUPERLINEAR_RATIO: f64 = 0.1;
/// Times within this factor count as comparable.
const COMPARABLE: f64 = 10.0;

struct Claim {
    claim: &'static str,
    measured: String,
    verdict: Verdict,
    rule: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Holds,
    HoldsInPart,
    DoesNotHold,
    /// The runs are too few, or too alike, to tell.
    NotShown,
    /// The experiment lacks the solvers that it would take.
    NotMeasured,
}

impl Verdict {
    /// From whether the claim holds on each system.
    fn of_each(holds: &[bool]) -> Self {
        match (holds.contains(&true), holds.contains(&false)) {
            (true, false) => Self::Holds,
            (true, true) => Self::HoldsInPart,
            (false, true) => Self::DoesNotHold,
            (false, false) => Self::NotMeasured,
        }
    }

    /// For a claim about every run, which one exception refutes.
    fn of_all(holds: &[bool]) -> Self {
        if holds.contains(&false) { Self::DoesNotHold } else { Self::of_each(holds) }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Holds => "holds",
            Self::HoldsInPart => "holds in part",
            Self::DoesNotHold => "does not hold",
            Self::NotShown => "not shown",
            Self::NotMeasured => "not measured",
        })
    }
}

/// A figure for each of the paper's systems that has one, and whether the claim holds there.
#[derive(Default)]
struct BySystem {
    figures: Vec<String>,
    sizes: Vec<String>,
    holds: Vec<bool>,
}

impl fmt::Display for BySystem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} on IEEE {}", self.figures.join(", "), self.sizes.join(", "))
    }
}

struct Evidence<'a> {
    experiment: &'a Experiment<'a>,
    traces: &'a Traces<'a>,
    paper: &'a Paper,
    /// The claims are about single starts, and under a time budget a run is many.
    runs_are_single_starts: bool,
}

/// Writes the claims, prints the verdicts, and gives the table as Markdown.
pub(super) fn tabulate(
    args: &Args,
    experiment: &Experiment,
    traces: &Traces,
    paper: &Paper,
    results: &mut Results,
) -> String {
    let runs_are_single_starts = args.experiment.time_limit.is_none();
    let evidence = Evidence { experiment, traces, paper, runs_are_single_starts };
    let claims = [
        evidence.optimal_counts(),
        evidence.global_convergence(),
        evidence.global_minimum(),
        evidence.superlinear_convergence(),
        evidence.unit_step(),
        evidence.several_optima(),
        evidence.presolve_gain(),
        evidence.gradient_gain(),
        evidence.time_beside_branch_and_bound(),
    ];
    let rows = claims.iter().map(|claim| {
        let measured = match claim.verdict {
            Verdict::NotMeasured => "This experiment lacks the runs that it would take.",
            _ => &claim.measured,
        };
        row![claim.claim, measured, claim.verdict, claim.rule]
    });
    let data = Sheet::new(["claim", "measured", "verdict", "holds_if"], rows);
    let systems: Vec<_> = evidence.systems().map(|problem| problem.network).collect();
    print(
        &format!("The paper's claims, on {}", systems.join(", ")),
        &data.only(&["claim", "verdict"]),
    );
    let shown = data.only(&["claim", "verdict", "measured", "holds_if"]);
    let caption = "The paper's claims, and our measurements";
    markdown(&results.table(Table { name: "claims", caption, shown, data }))
}

impl Evidence<'_> {
    fn systems(&self) -> impl Iterator<Item = &Problem<'_>> {
        self.experiment.problems.iter().filter(|problem| problem.in_paper.is_some())
    }

    fn by_system(&self, measure: impl Fn(&Problem) -> Option<(String, bool)>) -> BySystem {
        let mut all = BySystem::default();
        for problem in self.systems() {
            if let Some((figure, holds)) = measure(problem) {
                all.figures.push(figure);
                all.sizes.push(problem.buses().to_string());
                all.holds.push(holds);
            }
        }
        all
    }

    fn sqp(&self, problem: &Problem) -> Option<&Series<'_>> {
        if self.runs_are_single_starts { self.experiment.find(problem, "sqp") } else { None }
    }

    fn optimal_counts(&self) -> Claim {
        let optima = self.by_system(|problem| {
            let optimum = problem.optimum?;
            Some((optimum.to_string(), optimum == self.paper.summary(problem)?.pmus as f64))
        });
        Claim {
            claim: "The optimal counts are those that the paper gives",
            measured: format!("The proved optimum is {optima}."),
            verdict: Verdict::of_each(&optima.holds),
            rule: "Each is the proved optimum.".into(),
        }
    }

    fn global_convergence(&self) -> Claim {
        let runs = self.by_system(|problem| {
            let sqp = self.sqp(problem)?;
            let (converged, runs) = (sqp.found().count(), sqp.runs.len());
            Some((format!("{converged} of {runs}"), converged == runs))
        });
        Claim {
            claim: "Global convergence: from an arbitrary start, the method reaches a KKT point",
            measured: format!("The runs that converge to a valid placement are {runs}."),
            verdict: Verdict::of_all(&runs.holds),
            rule: "Every run converges.".into(),
        }
    }

    fn global_minimum(&self) -> Claim {
        let hits = self.by_system(|problem| {
            let sqp = self.sqp(problem)?;
            let (hits, runs) = (sqp.hits().count(), sqp.runs.len());
            let best = match sqp.best() {
                Some((_, best)) if hits == 0 => {
                    format!(" (best {}, not {})", best.cost, problem.optimum?)
                }
                _ => String::new(),
            };
            Some((format!("{hits} of {runs}{best}"), hits == runs))
        });
        Claim {
            claim: "The point that it converges to is a global minimum",
            measured: format!("The runs that reach the optimum are {hits}."),
            verdict: Verdict::of_all(&hits.holds),
            rule: "Every run reaches the optimum.".into(),
        }
    }

    fn superlinear_convergence(&self) -> Claim {
        let rates = self.by_system(|problem| {
            let rate = self.traces.of(problem, "sqp")?.median_rate()?;
            Some((rounded(rate), rate < SUPERLINEAR_RATIO))
        });
        let norms: Vec<f64> = self.paper.steps.iter().map(|step| step.step_norm).collect();
        let own = final_rate(&norms).map(rounded).unwrap_or_default();
        Claim {
            claim: "Superlinear convergence",
            measured: format!(
                "The ratio of a step's norm to that of the one before is {rates}. In the paper's own Table A3 it is {own}."
            ),
            verdict: Verdict::of_each(&rates.holds),
            rule: format!(
                "That ratio, which should tend to 0, is below {SUPERLINEAR_RATIO} over the last {RATE_STEPS} steps, in the median of the traced runs."
            ),
        }
    }

    fn unit_step(&self) -> Claim {
        let runs = self.by_system(|problem| {
            let traced = self.traces.of(problem, "sqp")?;
            let (full, all) = (traced.ending_in_unit_steps(), traced.converged().count());
            (all > 0).then(|| (format!("{full} of {all}"), full == all))
        });
        Claim {
            claim: "The unit step is accepted near the solution, so there is no Maratos effect",
            measured: format!(
                "Of the traced runs, those that end in {FINAL_STEPS} full steps are {runs}."
            ),
            verdict: Verdict::of_each(&runs.holds),
            rule: "Every traced run ends so.".into(),
        }
    }

    fn several_optima(&self) -> Claim {
        let distinct = self.by_system(|problem| {
            let distinct = self.sqp(problem)?.distinct_optima()?;
            Some((distinct.to_string(), distinct > 1))
        });
        Claim {
            claim: "Different starts give several optima",
            measured: format!("The number of distinct optima found is {distinct}."),
            verdict: Verdict::of_each(&distinct.holds),
            rule: "At least two are found on each system.".into(),
        }
    }

    fn presolve_gain(&self) -> Claim {
        let (ratios, verdict) = self.slowdown("sqp", "sqp presolve=none");
        Claim {
            claim: "Presolve, which deletes redundant constraints, shortens the run",
            measured: format!("Without it, the time is multiplied by {ratios}."),
            verdict,
            rule: format!(
                "Runs from the same seeds are slower without it, by one signed-rank test at {ALPHA} over all the systems together."
            ),
        }
    }

    fn gradient_gain(&self) -> Claim {
        let evaluations = self.by_system(|problem| {
            let finite =
                self.experiment.find(problem, "sqp gradients=finite")?.median_evaluations()?;
            let ratio = finite / self.sqp(problem)?.median_evaluations()?;
            Some((rounded(ratio), ratio > 1.0))
        });
        let (times, on_time) = self.slowdown("sqp", "sqp gradients=finite");
        let mut measured = format!(
            "Finite differences multiply the evaluations by {evaluations}. They multiply the time by {times}."
        );
        let (in_rqp, verdict_in_rqp) = self.slowdown("rqp", "rqp gradients=finite");
        if verdict_in_rqp != Verdict::NotMeasured {
            measured +=
                &format!(" In rqp, whose subproblems are cheap, they multiply it by {in_rqp}.");
        }
        let verdict = match Verdict::of_each(&evaluations.holds) {
            Verdict::Holds if on_time != Verdict::Holds => Verdict::HoldsInPart,
            on_evaluations => on_evaluations,
        };
        Claim {
            claim: "Analytic gradients save evaluations and time",
            measured,
            verdict,
            rule: "Finite differences take more evaluations, and more time by the same test."
                .into(),
        }
    }

    /// How much slower a variant is than a solver's defaults, from the same seeds, and whether it is.
    fn slowdown(&self, solver: &str, variant: &str) -> (String, Verdict) {
        let log_ratios = |problem: &Problem| {
            let base = self.experiment.find(problem, solver)?.seconds();
            let pairs = self.experiment.find(problem, variant)?.seconds().zip(base);
            Some(pairs.map(|(variant, base)| (variant / base).ln()).collect::<Vec<f64>>())
        };
        let ratios = self.by_system(|problem| {
            Some((rounded(median(log_ratios(problem)?.into_iter())?.exp()), true))
        });
        let all: Vec<f64> = self.systems().filter_map(log_ratios).flatten().collect();
        let p = wilcoxon(&all).p;
        let verdict = match median(all.iter().copied()) {
            None => Verdict::NotMeasured,
            Some(_) if p >= ALPHA => Verdict::NotShown,
            Some(typical) if typical > 0.0 => Verdict::Holds,
            Some(_) => Verdict::DoesNotHold,
        };
        (
            format!(
                "{ratios} (p = {} over {} pairs of runs)",
                round_cell(&p.to_string()),
                all.len()
            ),
            verdict,
        )
    }

    fn time_beside_branch_and_bound(&self) -> Claim {
        let proof = |problem: &Problem| median(self.experiment.find(problem, "bilp")?.seconds());
        let one_run = self.by_system(|problem| {
            Some((rounded(median(self.sqp(problem)?.seconds())? / proof(problem)?), true))
        });
        let to_optimum = self.by_system(|problem| {
            let proof = proof(problem)?;
            Some(match self.sqp(problem)?.expected_seconds() {
                Some(seconds) => (rounded(seconds / proof), seconds <= COMPARABLE * proof),
                None => ("infinite".into(), false),
            })
        });
        Claim {
            claim: "Its time is comparable to that of branch and bound",
            measured: format!(
                "As a multiple of the time of a proof by HiGHS, one run takes {one_run}. The expected time to the optimum is {to_optimum}."
            ),
            verdict: Verdict::of_each(&to_optimum.holds),
            rule: format!(
                "The expected time to the optimum is within {COMPARABLE} times that of the proof."
            ),
        }
    }
}
