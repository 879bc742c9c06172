//! The files that a question reads, and the warnings about them.

use std::path::{Path, PathBuf};

use pmuplace_network::{BusIndex, Network, gaps_in_filters, select_buses};
use pmuplace_output::abridged;

use super::Fault;

/// Remembers which files were read, so that no output replaces one.
#[derive(Default)]
pub struct Inputs {
    paths: Vec<PathBuf>,
    /// Every file, as the user named it.
    pub files: Vec<PathBuf>,
    /// The files other than the networks, as the user named them.
    pub tables: Vec<String>,
    /// What the user should hear about them.
    pub warnings: Vec<String>,
}

impl Inputs {
    /// The buses that `2,6,7`, a filter or `@FILE` names. `flag` is the option, for messages.
    pub fn buses(
        &mut self,
        network: &Network,
        flag: &str,
        list: &str,
    ) -> Result<Vec<BusIndex>, Fault> {
        if let Some(path) = list.strip_prefix('@') {
            return Ok(network.read_list(self.add_table(Path::new(path)))?);
        }
        let buses = select_buses(network, list).map_err(|error| {
            let advice =
                Path::new(list).is_file().then(|| format!("; to read the file, write @{list}"));
            format!("{flag}: {error}{}", advice.unwrap_or_default())
        })?;
        for (field, lacking) in gaps_in_filters(network, list) {
            let ids = abridged(&network.ids(&lacking));
            self.warnings.push(format!(
                "{flag} {list}: these buses have no {field}, so they fail any test of it: {ids}"
            ));
        }
        Ok(buses)
    }

    /// Remembers a table or a list that is about to be read.
    pub fn add_table<'a>(&mut self, path: &'a Path) -> &'a Path {
        self.paths.extend(path.canonicalize());
        self.files.push(path.into());
        let name = path.display().to_string();
        if !self.tables.contains(&name) {
            self.tables.push(name);
        }
        path
    }

    /// Remembers a network's file, or its folder and the files in it, which may be links to anywhere.
    /// The reader has bounded their number and depth.
    pub fn add_network(&mut self, path: &Path) {
        self.paths.extend(path.canonicalize());
        if !path.is_dir() {
            self.files.push(path.into());
        }
        let mut entries: Vec<_> = path.read_dir().into_iter().flatten().flatten().collect();
        entries.sort_by_key(|entry| entry.file_name());
        for entry in entries {
            let name = entry.file_name();
            if !name.as_encoded_bytes().starts_with(b".") && name != "__MACOSX" {
                self.add_network(&entry.path());
            }
        }
    }

    /// Remembers a file that only gave options.
    pub fn add_options_file(&mut self, path: &Path) {
        self.paths.extend(path.canonicalize());
    }

    /// Remembers the file behind standard input, if the shell redirected one.
    pub fn add_standard_input(&mut self) {
        self.paths.extend(Path::new("/dev/stdin").canonicalize());
    }

    /// The files and folders that were read.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// Whether this is a file that was read, or one in a folder that was.
    pub fn include(&self, path: &Path) -> bool {
        let Ok(path) = path.canonicalize() else { return false };
        path.is_file() && self.paths.iter().any(|input| path.starts_with(input))
    }
}
