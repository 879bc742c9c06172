//! The live line on a terminal.

use std::io::IsTerminal;
use std::sync::Mutex;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use pmuplace_output::grouped;
use pmuplace_study::{Answer, Fault, Job, Progress};

/// Runs a search that Ctrl-C can stop, and shows how it is going.
pub(crate) fn watch(job: Job, quiet: bool) -> Result<Answer, Fault> {
    crate::interrupt::searching(|cancel| {
        let job = job.adjust(|study| study.cancel_on(cancel));
        if quiet || !std::io::stderr().is_terminal() { job.run() } else { with_spinner(job) }
    })
}

fn with_spinner(job: Job) -> Result<Answer, Fault> {
    let style = ProgressStyle::with_template(
        "{spinner} {elapsed} {msg}(Ctrl-C stops with the best so far)",
    );
    let bar =
        ProgressBar::new_spinner().with_style(style.unwrap_or(ProgressStyle::default_spinner()));
    bar.enable_steady_tick(Duration::from_millis(120));
    let (line, known) = (bar.clone(), Mutex::new([None; 2]));
    let observer = move |progress: Progress| {
        let Ok(mut known) = known.lock() else { return };
        *known = [progress.best.or(known[0]), progress.bound.or(known[1])];
        let parts = ["best", "bound"].iter().zip(*known);
        let parts = parts.filter_map(|(name, value)| Some(format!("{name} {}  ", grouped(value?))));
        line.set_message(parts.collect::<String>());
    };
    let result = job.adjust(|study| study.on_progress(observer)).run();
    bar.finish_and_clear();
    result
}
