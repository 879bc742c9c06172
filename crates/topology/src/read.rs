//! From a path or bytes to a network.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::{Format, Network, NetworkBuilder, ReadError, formats};

/// The most that one input may hold, unpacked.
pub(crate) const MAX_BYTES: u64 = 512 << 20;

/// How to read a network. The default finds the format from the content.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    pub(crate) format: Option<Format>,
    pub(crate) sheet: Option<String>,
    pub(crate) columns: Option<[String; 2]>,
}

impl Reader {
    /// A reader that finds everything out for itself.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format, whatever the content suggests.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Reads this sheet of a workbook, by name or by number from 1.
    #[must_use]
    pub fn sheet(mut self, sheet: impl Into<String>) -> Self {
        self.sheet = Some(sheet.into());
        self
    }

    /// Takes the ends of each branch in an edge list from these columns, by heading or by number
    /// from 1.
    #[must_use]
    pub fn columns(mut self, from: impl Into<String>, to: impl Into<String>) -> Self {
        self.columns = Some([from.into(), to.into()]);
        self
    }

    /// Reads the file or folder at `path`.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Network, ReadError> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        if path.is_dir() {
            return self.finish(&name, formats::read_folder(path, self.format)?);
        }
        self.parse(&name, load(path)?)
    }

    /// Reads a stream or bytes in memory. `name` stands for the file in messages.
    pub fn read_from(&self, name: &str, source: impl Read) -> Result<Network, ReadError> {
        self.parse(name, drain(name, source, 0)?)
    }

    fn parse(&self, name: &str, bytes: Vec<u8>) -> Result<Network, ReadError> {
        self.finish(name, formats::read(name, bytes, self)?)
    }

    fn finish(
        &self,
        name: &str,
        (format, builder): (Format, NetworkBuilder),
    ) -> Result<Network, ReadError> {
        if (self.sheet.is_some() || self.columns.is_some()) && !format.is_table() {
            return Err(ReadError::new(
                name,
                None,
                format!("--sheet and --columns are for tables, but this is {format}"),
            ));
        }
        let network = builder.build().map_err(|e| ReadError::new(name, None, e.to_string()))?;
        Ok(network.with_source(name, format))
    }
}

pub(crate) fn load(path: &Path) -> Result<Vec<u8>, ReadError> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    drain(&name, file, size)
}

fn drain(name: &str, source: impl Read, size: u64) -> Result<Vec<u8>, ReadError> {
    let too_large = || ReadError::new(name, None, too_large());
    if size > MAX_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    source.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
    if bytes.len() as u64 > MAX_BYTES { Err(too_large()) } else { Ok(bytes) }
}

pub(crate) fn too_large() -> String {
    format!("it is larger than the limit of {} MiB", MAX_BYTES >> 20)
}

fn unreadable(name: &str, error: &std::io::Error) -> ReadError {
    ReadError::new(name, None, format!("cannot read it: {error}"))
}
