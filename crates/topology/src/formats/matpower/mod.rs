//! MATPOWER cases. `script` runs the little MATLAB that a text case holds. `binary` and `octave` open
//! the files that `save` writes, and `saved` finds the case in them. `case` gives its tables their meaning.

mod binary;
mod case;
mod edit;
mod expression;
mod numbers;
mod octave;
mod saved;
mod scanner;
mod script;
mod stranger;
mod table;
mod workspace;

use pmuplace_input::literal::Dialect;
use pmuplace_input::{Fault, ReadError, decode};
use pmuplace_network::NetworkBuilder;

use super::options::Options;
use super::parser::{Evidence, Parser};

pub(super) const PARSERS: &[Parser] =
    &[Parser::Text { evidence: Evidence::Statement, recognise, read }];
pub(super) const BINARY_PARSERS: &[Parser] =
    &[Parser::Binary { recognise: recognise_saved, read: read_saved }];

/// Whether the text assigns the fields of a case. A researcher's own tables may be called `bus` and
/// `branch` too, so loose ones need a `gen` beside them, or MATPOWER's many columns.
fn recognise(text: &str) -> bool {
    /// Up to the status.
    const BRANCH_COLUMNS: usize = 11;
    let (mut buses, mut branches, mut vouched, mut offset) = (false, false, false, 0);
    for statement in text.split(['\n', ';']) {
        let start = offset;
        offset += statement.len() + 1;
        let Some((target, _)) = statement.split_once('=') else { continue };
        let (owner, field) = target.trim().rsplit_once('.').unwrap_or(("", target.trim()));
        match field {
            _ if owner.starts_with(['%', '#']) || owner.contains(' ') => {}
            "bus" | "baseMVA" | "version" if owner == "mpc" => return true,
            "bus" => buses = true,
            "gen" => vouched = true,
            "version" | "baseMVA" => vouched |= !owner.is_empty(),
            "branch" => {
                let rows = text[start + target.len()..].split(['\n', ';']).take(5);
                let width = |row: &str| {
                    row.split([' ', '\t', ',', '[', ']'])
                        .filter(|cell| cell.parse::<f64>().is_ok())
                        .count()
                };
                vouched |= rows.map(width).any(|width| width >= BRANCH_COLUMNS);
                branches = true;
            }
            _ => {}
        }
    }
    buses && branches && vouched && Dialect::of(text) != Dialect::Python
}

fn read(text: &str) -> Result<NetworkBuilder, Fault> {
    script::run(text)?.describe()
}

fn recognise_saved(bytes: &[u8]) -> bool {
    binary::recognise(bytes) || octave::recognise(bytes)
}

fn read_saved(name: &str, bytes: &[u8], options: &Options) -> Result<NetworkBuilder, ReadError> {
    let variables = if octave::recognise(bytes) {
        let text = decode(bytes.to_vec());
        octave::read(&text).map_err(|fault| fault.in_file(name, &text))?
    } else {
        binary::read(bytes).map_err(|fault| fault.in_file(name, ""))?
    };
    saved::read(name, variables, options)
}
