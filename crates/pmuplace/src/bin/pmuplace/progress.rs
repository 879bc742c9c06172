//! The live line on a terminal, and Ctrl-C.

use std::io::IsTerminal;
use std::sync::Mutex;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use pmuplace::{Cancel, Study};
use pmuplace_output::grouped;

use crate::args::Common;

/// Runs `work` on the study, within the user's limits, and shows how it is going.
pub(crate) fn watch<'a, T>(
    study: &Study<'a>,
    common: &Common,
    work: impl FnOnce(&Study<'a>) -> T,
) -> T {
    let cancel = Cancel::new();
    let mut study = study.clone().time_limit(common.time_limit).cancel_on(cancel.clone());
    if let Some(threads) = common.threads {
        study = study.threads(threads);
    }
    // Without a handler, Ctrl-C just ends the program, which loses nothing but the answer.
    let _ = ctrlc::set_handler(move || {
        if cancel.is_cancelled() {
            std::process::exit(130);
        }
        cancel.cancel();
    });
    if common.quiet || !std::io::stderr().is_terminal() {
        return work(&study);
    }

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
