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
mod variables;

use pmuplace_input::literal::Dialect;
use pmuplace_input::{Fault, ReadError};
use pmuplace_network::NetworkBuilder;

use super::{Evidence, Options, Parser};

pub(super) const PARSERS: &[Parser] =
    &[Parser::Text { evidence: Evidence::Statement, recognise, read }];
pub(super) const BINARY_PARSERS: &[Parser] =
    &[Parser::Binary { recognise: binary::recognise, read: read_binary }];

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

/// A case if the file holds one, and otherwise whatever matrix or table it does hold.
fn read_binary(name: &str, bytes: &[u8], options: &Options) -> Result<NetworkBuilder, ReadError> {
    let placed = |fault: Fault| fault.in_file(name, "");
    let case = binary::read(bytes).map_err(placed)?;
    let is_case =
        [table::Kind::Bus, table::Kind::Branch].iter().all(|kind| case.tables.contains_key(kind));
    if is_case && options.sheet.is_none() && options.columns.is_none() {
        return case.describe().map_err(placed);
    }
    variables::read(name, bytes).map_err(placed)?.read(options)
}
