//! MATPOWER cases. `script` runs the little MATLAB that a text case holds, `binary` opens a
//! MAT-file, and `case` gives the tables from either their meaning.

mod binary;
mod case;
mod edit;
mod expression;
mod numbers;
mod scanner;
mod script;
mod stranger;
mod table;

use pmuplace_input::Fault;

use super::{Evidence, Parser};
use crate::NetworkBuilder;

pub(super) const PARSERS: &[Parser] =
    &[Parser::Text { evidence: Evidence::Statement, recognise, read }];
pub(super) const BINARY_PARSERS: &[Parser] =
    &[Parser::Binary { recognise: binary::recognise, read: read_binary }];

/// Whether the text declares a function, or assigns a bus table or a version.
fn recognise(text: &str) -> bool {
    text.lines().flat_map(|line| line.split(';')).map(str::trim_start).any(|statement| {
        let target = statement
            .split_once('=')
            .filter(|_| !statement.starts_with(['%', '#']))
            .map(|parts| parts.0.trim_end());
        target.is_some_and(|target| {
            target.starts_with("function")
                || matches!(target.rsplit('.').next(), Some("bus" | "baseMVA" | "version"))
                    && !target.contains(' ')
        })
    })
}

fn read(text: &str) -> Result<NetworkBuilder, Fault> {
    script::run(text)?.describe()
}

fn read_binary(bytes: &[u8]) -> Result<NetworkBuilder, Fault> {
    binary::read(bytes)?.describe()
}
