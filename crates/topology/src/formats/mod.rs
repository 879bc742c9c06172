//! The file formats. Each is one module that exports its `PARSERS`, and one line below.

mod andes;
mod cdf;
mod cgmes;
mod detect;
mod dimacs;
mod foreign;
mod gml;
mod graphml;
mod grid;
mod matpower;
mod options;
mod pandapower;
mod parser;
mod psse;
mod pypsa;
mod switchyard;
mod tabular;
mod ucte;
mod xiidm;

use std::fmt;

pub(crate) use detect::{read_bytes, read_files};
pub(crate) use options::Options;
use parser::{Evidence, Parser};

macro_rules! formats {
    ($($(#[$doc:meta])* $variant:ident($name:literal, $parsers:expr),)*) => {
        /// A network file format.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Format {
            $($(#[$doc])* $variant,)*
        }

        impl Format {
            /// Every format.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name on the command line and in JSON.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            fn parsers(self) -> &'static [Parser] {
                match self {
                    $(Self::$variant => $parsers,)*
                }
            }
        }
    };
}

// The order is public, so a new format goes last.
formats! {
    /// A MATPOWER case as MATLAB text.
    Matpower("matpower", matpower::PARSERS),
    /// A MAT-file, with a MATPOWER case, a matrix or a table.
    Mat("mat", matpower::BINARY_PARSERS),
    /// The IEEE Common Data Format.
    Cdf("cdf", cdf::PARSERS),
    /// PSS/E RAW, versions 23 to 36.
    Psse("psse", psse::PARSERS),
    /// pandapower, as JSON or a workbook.
    Pandapower("pandapower", pandapower::PARSERS),
    /// A table with one branch on each row.
    EdgeList("edges", &[]),
    /// An adjacency or admittance matrix.
    Matrix("matrix", &[]),
    /// CGMES 2.4.15 or 3.0: a zip or a folder of profiles, with the boundary set.
    Cgmes("cgmes", cgmes::PARSERS),
    /// XIIDM, the XML of PowSyBl.
    Xiidm("xiidm", xiidm::PARSERS),
    /// UCTE-DEF.
    Ucte("ucte", ucte::PARSERS),
    /// PSS/E RAWX.
    Rawx("rawx", psse::rawx::PARSERS),
    /// A PyPSA folder of CSV files, or a zip of one.
    Pypsa("pypsa", pypsa::PARSERS),
    /// An incidence matrix.
    Incidence("incidence", &[]),
    /// A list of neighbours for each bus.
    Neighbours("neighbours", &[]),
    /// A graph in the form of DIMACS or PACE.
    Dimacs("dimacs", dimacs::PARSERS),
    /// GML.
    Gml("gml", gml::PARSERS),
    /// GraphML.
    Graphml("graphml", graphml::PARSERS),
    /// A workbook of ANDES.
    Andes("andes", andes::PARSERS),
}

impl Format {
    /// Whether it is a way to lay out a table, which any text, sheet or variable may hold.
    fn is_layout(self) -> bool {
        self.parsers().is_empty()
    }

    /// Whether people lay it out by hand, so that `--sheet` and `--columns` apply.
    pub(crate) fn is_table(self) -> bool {
        self.parsers()
            .iter()
            .all(|parser| matches!(parser, Parser::Binary { .. } | Parser::Graph { .. }))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
