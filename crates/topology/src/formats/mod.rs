//! The file formats: one module each, and the choice between them.

mod matpower;

use std::fmt;

use crate::NetworkBuilder;
use crate::error::Fault;

/// A network file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A MATPOWER case as MATLAB text.
    Matpower,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Matpower];

    /// Its name on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Matpower => "matpower",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

pub(crate) fn read(text: &str, format: Option<Format>) -> Result<(Format, NetworkBuilder), Fault> {
    if text.trim().is_empty() {
        return Err(Fault::new("the file is empty"));
    }
    Ok((format.unwrap_or(Format::Matpower), matpower::read(text)?))
}
