//! The whole command on a large file: starting, reading, solving and printing.

use std::process::{Command, Stdio};
use std::time::Duration;

use pmuplace::Study;
use pmuplace_output::{Sheet, blank, row};

use super::{plain, time};
use crate::measure::Sample;
use crate::results::rounded;
use crate::{Result, load, root};

pub(super) fn measure() -> Result<Sheet> {
    let mut build = Command::new(env!("CARGO"));
    if !build
        .current_dir(root())
        .args(["build", "--quiet", "--workspace", "--bin", "pmuplace"])
        .status()?
        .success()
    {
        return Err("the pmuplace command did not build".into());
    }
    let (name, network) = load("case_ACTIVSg70k")?;
    let mut command = Command::new(std::env::current_exe()?.with_file_name("pmuplace"));
    command.args(["solve", network.name(), "--format", "json"]).stdout(Stdio::null());
    let ours = Sample::take(Duration::from_secs(2), 15, |_| {
        command.status()?.success().then_some(()).ok_or("the pmuplace command failed".into())
    })?;

    // Linux keeps the peak of a process's memory for as long as it runs.
    let (mut child, mut peak) = (command.spawn()?, None);
    while child.try_wait()?.is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
        peak = peak.max(line.and_then(|kilobytes| kilobytes.trim().parse::<u32>().ok()));
    }
    let (ours, theirs) = (ours.median(), time(&plain(&Study::new(&network)))?.0);
    let megabytes = blank(peak.map(|peak| rounded(f64::from(peak) * 1024e-6)));
    Ok(Sheet::new(
        ["network", "command_s", "highs_solve_s", "share", "peak_mb"],
        [row![name, rounded(ours), rounded(theirs), rounded(ours / theirs), megabytes]],
    ))
}
