//! The file formats: one module each, and the choice between them.

mod cdf;
mod matpower;
mod pandapower;
mod powerio;
mod psse;
mod switchyard;
mod tabular;

use std::fmt;

pub(crate) use powerio::read_folder;

use crate::error::Fault;
use crate::table::Table;
use crate::{NetworkBuilder, ReadError, Reader, archive, text};

/// A network file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A MATPOWER case as MATLAB text.
    Matpower,
    /// A MATPOWER case as a MAT-file.
    Mat,
    /// The IEEE Common Data Format.
    Cdf,
    /// PSS/E RAW, versions 29 to 35.
    Psse,
    /// pandapower JSON.
    Pandapower,
    /// A table with one branch on each row.
    EdgeList,
    /// An adjacency matrix.
    Matrix,
    /// CGMES 2.4.15 or 3.0: a zip or a folder of profiles, with the boundary set.
    Cgmes,
    /// XIIDM, the XML of PowSyBl.
    Xiidm,
    /// UCTE-DEF.
    Ucte,
    /// PSS/E RAWX.
    Rawx,
    /// A PyPSA folder of CSV files, or a zip of one.
    Pypsa,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Matpower,
        Self::Mat,
        Self::Cdf,
        Self::Psse,
        Self::Pandapower,
        Self::EdgeList,
        Self::Matrix,
        Self::Cgmes,
        Self::Xiidm,
        Self::Ucte,
        Self::Rawx,
        Self::Pypsa,
    ];

    /// Its name on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Matpower => "matpower",
            Self::Mat => "mat",
            Self::Cdf => "cdf",
            Self::Psse => "psse",
            Self::Pandapower => "pandapower",
            Self::EdgeList => "edges",
            Self::Matrix => "matrix",
            Self::Cgmes => "cgmes",
            Self::Xiidm => "xiidm",
            Self::Ucte => "ucte",
            Self::Rawx => "rawx",
            Self::Pypsa => "pypsa",
        }
    }

    /// The format of a text, unless it is a table or nothing that we know.
    fn recognise(text: &str) -> Option<Self> {
        type Test = fn(&str) -> bool;
        let tests: [(Self, Test); 4] = [
            (Self::Pandapower, pandapower::recognise),
            (Self::Cdf, cdf::recognise),
            (Self::Psse, psse::recognise),
            (Self::Matpower, matpower::recognise),
        ];
        let own = || tests.into_iter().find(|test| test.1(text)).map(|test| test.0);
        powerio::recognise(text).or_else(own)
    }

    pub(crate) fn is_table(self) -> bool {
        matches!(self, Self::EdgeList | Self::Matrix)
    }

    /// Reads one decoded file that is not a table.
    fn read_text(self, text: &str) -> Result<NetworkBuilder, Fault> {
        match self {
            Self::Matpower => matpower::read(text),
            Self::Cdf => cdf::read(text),
            Self::Psse => psse::read(text),
            Self::Pandapower => pandapower::read(text),
            _ => powerio::read_text(self, text),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Reads the bytes of one file, in the format that they turn out to have.
pub(crate) fn read(
    name: &str,
    bytes: Vec<u8>,
    options: &Reader,
) -> Result<(Format, NetworkBuilder), ReadError> {
    let unplaced = |fault: Fault| fault.in_file(name, "");
    let is_mat = matches!(options.format, None | Some(Format::Matpower))
        && matpower::recognise_binary(&bytes);
    if is_mat || options.format == Some(Format::Mat) {
        return Ok((Format::Mat, matpower::read_binary(&bytes).map_err(unplaced)?));
    } else if archive::is_zip(&bytes) {
        if archive::is_workbook(&bytes) {
            return tabular::read(name, &Table::parse(name, bytes, true)?, options);
        }
        return powerio::read_zip(name, &bytes, options.format);
    }
    for (magic, advice) in [
        (&b"\xd0\xcf\x11\xe0"[..], "an old Excel workbook; save it as xlsx or CSV"),
        (b"\x1f\x8b", "a gzip file; unpack it first"),
    ] {
        if bytes.starts_with(magic) {
            return Err(ReadError::new(name, None, format!("unknown format: this is {advice}")));
        }
    }
    let text = text::decode(bytes);
    if text.trim().is_empty() {
        return Err(ReadError::new(name, None, "the file is empty"));
    }
    match options.format.or_else(|| Format::recognise(&text)).filter(|format| !format.is_table()) {
        Some(format) => {
            Ok((format, format.read_text(&text).map_err(|fault| fault.in_file(name, &text))?))
        }
        None => tabular::read(name, &[Table::from_text(name, &text, true)?], options),
    }
}
