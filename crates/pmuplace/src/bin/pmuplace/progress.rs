//! The live line on a terminal.

use std::io::IsTerminal;
use std::sync::Mutex;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use pmuplace::Study;
use pmuplace_output::grouped;

use crate::args::Common;

/// Runs `work` on the study, within the user's limits, and shows how it is going.
pub(crate) fn watch<'a, T>(
    study: &Study<'a>,
    common: &Common,
    work: impl FnOnce(&Study<'a>) -> T,
) -> T {
    let study = common
        .threads
        .into_iter()
        .fold(study.clone().time_limit(common.time_limit), Study::threads);
    crate::interrupt::searching(|cancel| {
        let study = study.cancel_on(cancel);
        if common.quiet || !std::io::stderr().is_terminal() {
            work(&study)
        } else {
            with_spinner(study, work)
        }
    })
}

fn with_spinner<'a, T>(study: Study<'a>, work: impl FnOnce(&Study<'a>) -> T) -> T {
    let style = ProgressStyle::with_template(
        "{spinner} {elapsed} {msg}(Ctrl-C stops with the best so far)",
    );
    let bar =
        ProgressBar::new_spinner().with_style(style.unwrap_or(ProgressStyle::default_spinner()));
    bar.enable_steady_tick(Duration::from_millis(120));
    let (line, known) = (bar.clone(), Mutex::new([None; 2]));
    let result = work(&study.on_progress(move |progress| {
        let Ok(mut known) = known.lock() else { return };
        *known = [progress.best.or(known[0]), progress.bound.or(known[1])];
        let parts = ["best", "bound"].iter().zip(*known);
        let parts = parts.filter_map(|(name, value)| Some(format!("{name} {}  ", grouped(value?))));
        line.set_message(parts.collect::<String>());
    }));
    bar.finish_and_clear();
    result
}
