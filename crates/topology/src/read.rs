//! From a path or bytes to a network.

use std::io::Read;
use std::path::Path;

use pmuplace_input::{ReadError, bundle, drain, load};
use pmuplace_network::NetworkBuilder;

use crate::Network;
use crate::formats::{self, Format, Options};

impl Network {
    /// Reads a file, finding its format from its content. [`Reader`] has the options.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Reader::new().read(path)
    }
}

/// How to read a network. The default finds the format from the content.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    options: Options,
}

impl Reader {
    /// A reader that finds everything out for itself.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format, whatever the content suggests.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.options.format = Some(format);
        self
    }

    /// Reads this sheet of a workbook, by name or by number from 1.
    #[must_use]
    pub fn sheet(mut self, sheet: impl Into<String>) -> Self {
        self.options.sheet = Some(sheet.into());
        self
    }

    /// Takes the ends of each branch in an edge list from these columns, by heading or by number
    /// from 1.
    #[must_use]
    pub fn columns(mut self, from: impl Into<String>, to: impl Into<String>) -> Self {
        self.options.columns = Some([from.into(), to.into()]);
        self
    }

    /// Reads the file or folder at `path`.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Network, ReadError> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        if path.is_dir() {
            return self
                .finish(&name, formats::read_files(&name, bundle::folder(path)?, &self.options)?);
        }
        self.parse(&name, load(path)?)
    }

    /// Reads a stream or bytes in memory. `name` stands for the file in messages.
    pub fn read_from(&self, name: &str, source: impl Read) -> Result<Network, ReadError> {
        self.parse(name, drain(name, source, 0)?)
    }

    fn parse(&self, name: &str, bytes: Vec<u8>) -> Result<Network, ReadError> {
        self.finish(name, formats::read_bytes(name, bytes, &self.options)?)
    }

    fn finish(
        &self,
        name: &str,
        (format, builder): (Format, NetworkBuilder),
    ) -> Result<Network, ReadError> {
        if (self.options.sheet.is_some() || self.options.columns.is_some()) && !format.is_table() {
            return Err(ReadError::new(
                name,
                None,
                format!("--sheet and --columns are for tables, but this is {format}"),
            ));
        }
        let model =
            builder.build_named(name).map_err(|e| ReadError::new(name, None, e.to_string()))?;
        Ok(Network { model, format: Some(format) })
    }
}
