//! What relative errors and inexact impedances add to the time and memory of `check`.

use pmuplace_output::{Sheet, blank, row};

use super::MOST_MB;
use crate::cases::Case;
use crate::process::{Finished, Scratch};
use crate::progress::progress;
use crate::results::rounded;
use crate::{Args, Result};

pub(super) const NAME: &str = "field-errors";
const NETWORK: &str = "case_ACTIVSg70k";
const OPTIONS: [&str; 3] = ["--relative-errors", "--impedance-error", "2"];
const RUNS: usize = 3;
const MOST_RATIO: f64 = 3.0;

pub(super) fn measure(args: &Args, scratch: &Scratch) -> Result<Sheet> {
    let columns = ["network", "plain_s", "field_s", "ratio", "peak_mb", "met"];
    if !args.wants(NAME) {
        return Ok(Sheet::new(columns, []));
    }
    progress(&format!("Running {NAME}"));
    let source = Case::find(NETWORK)?.source;
    let placement = scratch.file("placement.json", "")?;
    let verdict = scratch.file("verdict.json", "")?;
    let study = [&source, "--zib", "auto"];
    Finished::run(
        &[&["solve"], &study[..], &["--time-limit", "5", "--output", &placement]].concat(),
    )?;
    let pmus = format!("@{placement}");
    let fastest = |options: &[&str]| -> Result<Finished> {
        let words =
            [&["check"], &study[..], &["--pmus", &pmus, "--output", &verdict], options].concat();
        let mut fastest = Finished::run(&words)?;
        for _ in 1..RUNS {
            let run = Finished::run(&words)?;
            if run.seconds < fastest.seconds {
                fastest = run;
            }
        }
        Ok(fastest)
    };
    let plain = fastest(&[])?.seconds;
    let Finished { seconds, peak_mb, .. } = fastest(&OPTIONS)?;
    let ratio = seconds / plain;
    let met = ratio <= MOST_RATIO && peak_mb.is_none_or(|peak| peak < MOST_MB);
    let figures = row![
        NETWORK,
        rounded(plain),
        rounded(seconds),
        rounded(ratio),
        blank(peak_mb.map(rounded)),
        met
    ];
    Ok(Sheet::new(columns, [figures]))
}
