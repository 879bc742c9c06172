//! The progress line on a terminal.

use std::io::IsTerminal;
use std::sync::Mutex;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use pmuplace_cover::Cancel;
use pmuplace_output::grouped;
use pmuplace_study::{Fault, Job, JobResult, Progress};

/// Runs a search that Ctrl-C can stop, and shows its progress.
pub(crate) fn watch<'a>(
    job: Job<'a>,
    cancel: &Cancel,
    quiet: bool,
) -> Result<JobResult<'a>, Fault> {
    let job = job.adjust(|study| study.cancel_on(cancel.clone()));
    crate::interrupt::cancellable(cancel, || {
        if quiet || !std::io::stderr().is_terminal() { job.run() } else { with_spinner(job) }
    })
}

fn with_spinner(job: Job) -> Result<JobResult, Fault> {
    let style = ProgressStyle::with_template(
        "{spinner} {elapsed} {msg}(Ctrl-C stops with the best so far)",
    );
    let bar =
        ProgressBar::new_spinner().with_style(style.unwrap_or(ProgressStyle::default_spinner()));
    bar.enable_steady_tick(Duration::from_millis(120));
    let line = bar.clone();
    let latest = Mutex::new(Progress::default());
    let observer = move |progress: Progress| {
        let Ok(mut latest) = latest.lock() else { return };
        latest.best = progress.best.or(latest.best);
        latest.bound = progress.bound.or(latest.bound);
        let mut message = String::new();
        for (name, value) in [("best", latest.best), ("bound", latest.bound)] {
            if let Some(value) = value {
                message += &format!("{name} {}  ", grouped(value));
            }
        }
        line.set_message(message);
    };
    let result = job.adjust(|study| study.on_progress(observer)).run();
    bar.finish_and_clear();
    result
}
