//! `penalty.csv`: how much of the success of `rqp` is due to our own penalty schedule.

use pmuplace_output::{Sheet, blank, row};
use statrs::statistics::Statistics;

use crate::experiment::Experiment;
use crate::results::{Results, Table, markdown};

/// The competitor without the schedule.
pub(super) const FIXED: &str = "rqp penalty=fixed";

/// Writes the hit rates with the schedule and without, and says what they show.
pub(super) fn describe(experiment: &Experiment, results: &mut Results) -> String {
    let mut rows = Vec::new();
    let mut shown_rows = Vec::new();
    let (mut rising_rates, mut fixed_rates) = (Vec::new(), Vec::new());
    for problem in experiment.problems.iter().filter(|problem| problem.in_paper.is_some()) {
        let all = ["sqp", FIXED, "rqp"].map(|label| experiment.find(problem, label));
        let [sqp, fixed, rising] = all.map(|series| series.and_then(|series| series.hit_rate()));
        let Some((fixed, rising)) = fixed.zip(rising) else { continue };
        fixed_rates.push(fixed);
        rising_rates.push(rising);
        rows.push(row![problem.network, blank(sqp), fixed, rising]);
        let [sqp, fixed, rising] =
            all.map(|series| blank(series.map(|series| series.hit_rate_in_words())));
        shown_rows.push(row![problem.network, sqp, fixed, rising]);
    }
    if rows.is_empty() {
        return String::new();
    }
    let header = ["network", "sqp", "rqp_with_a_fixed_penalty", "rqp"];
    let table = results.table(Table {
        name: "penalty",
        caption: "Hit rates without and with the rising penalties, with 95% intervals",
        data: Sheet::new(header, rows),
        shown: Sheet::new(header, shown_rows),
    });
    let (rising, fixed) = (rising_rates.mean(), fixed_rates.mean());
    let share = if rising > fixed {
        format!(
            "\nSo the schedule accounts for {:.0}% of its hits.",
            100.0 * (1.0 - fixed / rising)
        )
    } else {
        String::new()
    };
    format!(
        "**`rqp` is not the paper's method.** It starts each constraint's penalty low, and raises it with that\n\
         constraint's violation. That schedule is our own. In the mean over these systems, `rqp` reaches the\n\
         optimum in {:.0}% of its runs. With one fixed, high penalty, and nothing else changed, it does in {:.0}%.\
         {share} These are the hit rates (`penalty.csv`):\n\n{}",
        100.0 * rising,
        100.0 * fixed,
        markdown(&table)
    )
}
