//! The files of a run. None is written until the whole run has succeeded.

use std::io::Write;
use std::path::Path;

use pmuplace_output::{Sheet, fill, printable, write_whole};

use crate::Result;

#[derive(Default)]
pub(crate) struct Results {
    files: Vec<(String, String)>,
}

impl Results {
    pub(crate) fn file(&mut self, name: &str, content: String) {
        self.files.push((name.into(), content));
    }

    /// Fills each `{{name}}` in a Markdown template, and `{{hardware}}` too.
    pub(crate) fn page(&mut self, name: &str, template: &str, parts: &[(&str, String)]) {
        let hardware = hardware();
        let parts = parts.iter().map(|(key, part)| (*key, part.trim_end()));
        let parts: Vec<_> = parts.chain([("hardware", &*hardware)]).collect();
        self.file(name, fill(template, &parts));
    }

    pub(crate) fn save(&self, folder: &Path) -> Result<()> {
        let failed = |error| format!("cannot write to {}: {error}", folder.display());
        std::fs::create_dir_all(folder).map_err(failed)?;
        for (name, content) in &self.files {
            write_whole(&folder.join(name), content.as_bytes()).map_err(failed)?;
        }
        progress(&format!("Wrote {} files to {}", self.files.len(), folder.display()));
        Ok(())
    }
}

/// The rows of one of the tables in `data/`.
pub(crate) fn records<T: serde::de::DeserializeOwned>(text: &str) -> Result<Vec<T>> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(|row| Ok(row?)).collect()
}

/// Prints a table, and gives it as Markdown. A closed pipe is no reason to lose the files.
pub(crate) fn show(title: &str, sheet: &Sheet) -> String {
    let _ = write!(std::io::stdout(), "\n{title}\n{}", sheet.to_text());
    sheet.to_markdown()
}

pub(crate) fn progress(message: &str) {
    let _ = writeln!(std::io::stderr(), "{}", printable(message));
}

/// A figure to three significant digits.
pub(crate) fn rounded(value: f64) -> String {
    if !value.is_normal() {
        return if value == 0.0 { "0".into() } else { String::new() };
    }
    let decimals = (2.0 - value.abs().log10().floor()).max(0.0) as usize;
    format!("{value:.decimals$}")
}

fn hardware() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let (os, arch) = (std::env::consts::OS, std::env::consts::ARCH);
    format!(
        "{}, {cores} cores, {arch} {os}",
        model.map_or("unknown processor", |(_, model)| model.trim())
    )
}
