//! The files that a question reads.

use std::path::{Path, PathBuf};

use pmuplace_topology::{BusIndex, Network, Reader, select_buses};

use crate::Fault;

/// Reads files, and remembers which, so that no output replaces one.
#[derive(Default)]
pub struct Inputs {
    paths: Vec<PathBuf>,
    /// The files other than the network, as the user named them.
    pub(crate) tables: Vec<String>,
    /// What the user should hear about them.
    pub warnings: Vec<String>,
}

impl Inputs {
    /// Reads a file, a folder, standard input or a built-in system, and notes its warnings.
    pub(crate) fn network(&mut self, path: &Path, reader: &Reader) -> Result<Network, Fault> {
        let network = self.load(path, reader)?;
        let warnings = network.notes().iter().filter(|note| note.warning);
        self.warnings.extend(warnings.map(|note| format!("{}: {note}", network.name())));
        Ok(network)
    }

    fn load(&mut self, path: &Path, reader: &Reader) -> Result<Network, Fault> {
        if path == Path::new("-") {
            // A file that the shell redirected is an input too.
            self.paths.extend(Path::new("/dev/stdin").canonicalize());
            return Ok(reader.read_from("standard input", std::io::stdin().lock())?);
        }
        if let Some(network) = path.to_str().and_then(Network::built_in) {
            return Ok(network);
        }
        let network = reader.read(path)?;
        self.protect(path);
        Ok(network)
    }

    /// The buses that `2,6,7`, a filter or `@FILE` names.
    pub(crate) fn buses(
        &mut self,
        network: &Network,
        option: &str,
        list: &str,
    ) -> Result<Vec<BusIndex>, Fault> {
        match list.strip_prefix('@') {
            Some(path) => Ok(network.read_list(self.note(Path::new(path)))?),
            None => {
                select_buses(network, list).map_err(|error| format!("{option}: {error}").into())
            }
        }
    }

    pub(crate) fn note<'a>(&mut self, path: &'a Path) -> &'a Path {
        self.paths.extend(path.canonicalize());
        self.tables.push(path.display().to_string());
        path
    }

    /// A folder's files may be links to anywhere. The reader has bounded their number and depth.
    fn protect(&mut self, path: &Path) {
        self.paths.extend(path.canonicalize());
        for entry in path.read_dir().into_iter().flatten().flatten() {
            if !entry.file_name().as_encoded_bytes().starts_with(b".")
                && entry.file_name() != "__MACOSX"
            {
                self.protect(&entry.path());
            }
        }
    }

    /// Whether this is a file that was read, or one in a folder that was.
    pub fn include(&self, path: &Path) -> bool {
        let Ok(path) = path.canonicalize() else { return false };
        path.is_file() && self.paths.iter().any(|input| path.starts_with(input))
    }
}
