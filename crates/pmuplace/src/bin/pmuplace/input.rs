//! The files that a command reads.

use std::path::{Path, PathBuf};

use pmuplace::topology::{ReadError, Reader, read_text};
use pmuplace::{BusIndex, Network};

use crate::Failure;
use crate::args::{Common, Source};

/// Reads files, and remembers which, so that no output replaces one.
#[derive(Default)]
pub(crate) struct Inputs {
    paths: Vec<PathBuf>,
}

impl Inputs {
    pub(crate) fn network(&mut self, source: &Source, common: &Common) -> Result<Network, Failure> {
        let path = &source.network;
        let reader =
            common.input_format.map_or_else(Reader::new, |format| Reader::new().format(format));
        if path == Path::new("-") {
            // A file that the shell redirected is an input too.
            self.note(Path::new("/dev/stdin"));
            return Ok(reader.read_from("standard input", std::io::stdin().lock())?);
        }
        match path.to_str().and_then(Network::built_in) {
            Some(network) => Ok(network),
            None => Ok(reader.read(self.note(path))?),
        }
    }

    /// The buses that `2,6,7` or `@FILE` names.
    pub(crate) fn buses(
        &mut self,
        network: &Network,
        option: &str,
        list: &str,
    ) -> Result<Vec<BusIndex>, Failure> {
        let Some(path) = list.strip_prefix('@') else {
            return split(network, list).map_err(|error| format!("{option}: {error}").into());
        };
        let text = read_text(self.note(Path::new(path)))?;
        let mut buses = Vec::new();
        for (at, line) in text.lines().enumerate() {
            buses.extend(
                split(network, line)
                    .map_err(|e| ReadError::new(path, Some(at + 1), e.to_string()))?,
            );
        }
        Ok(buses)
    }

    pub(crate) fn note<'a>(&mut self, path: &'a Path) -> &'a Path {
        self.paths.extend(path.canonicalize());
        path
    }

    /// Whether this is a file that was read, or one in a folder that was.
    pub(crate) fn include(&self, path: &Path) -> bool {
        let Ok(path) = path.canonicalize() else { return false };
        path.is_file() && self.paths.iter().any(|input| path.starts_with(input))
    }
}

fn split(network: &Network, list: &str) -> Result<Vec<BusIndex>, pmuplace::topology::UnknownBus> {
    network.select(list.split([',', ' ', '\t']).filter(|id| !id.is_empty()))
}
