//! The files that a question reads.

use std::path::{Path, PathBuf};

use pmuplace_topology::{BUILT_IN, Bus, BusIndex, Network, NetworkBuilder, Reader, select_buses};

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
    pub fn network(&mut self, path: &Path, reader: &Reader) -> Result<Network, Fault> {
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
        let network = reader.read(path).map_err(|error| match built_in_names(path) {
            Some(names) => format!("{error}; {names}").into(),
            None => Fault::from(error),
        })?;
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

    /// The buses at the positions, counted from 1, that `2,6,7` or `@FILE` gives.
    pub(crate) fn positions(
        &mut self,
        network: &Network,
        list: &str,
    ) -> Result<Vec<BusIndex>, Fault> {
        // Lists are read against a network, so this one has the positions as its ids.
        let count = network.bus_count();
        let mut numbered = NetworkBuilder::new();
        for position in 1..=count {
            numbered.bus(Bus::new(position.to_string()))?;
        }
        let numbered = numbered.build()?;
        let range = format!("--positions takes the numbers from 1 to {count}");
        match list.strip_prefix('@') {
            Some(path) => numbered.read_list(self.note(Path::new(path))).map_err(|error| {
                let message = error.to_string();
                match message.split_once("the network has no bus ") {
                    Some((place, rest)) => {
                        let id = rest.split_once(" in service").map_or(rest, |(id, _)| id);
                        format!("{place}{range}, not {id}").into()
                    }
                    None => message.into(),
                }
            }),
            None => numbered
                .parse_list(list)
                .map_err(|unknown| format!("--pmus: {range}, not '{}'", unknown.id).into()),
        }
    }

    /// The files and folders that were read.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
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

/// The names to try, if a path that does not exist looks like the name of a test system.
fn built_in_names(path: &Path) -> Option<String> {
    let name = path.to_str()?.to_ascii_lowercase();
    let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    let is_like = name.starts_with("ieee") || name.starts_with("case");
    (is_bare && is_like && !path.exists()).then(|| {
        format!("the built-in systems are {}, and any other needs its file", BUILT_IN.join(", "))
    })
}
