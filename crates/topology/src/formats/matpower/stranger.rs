//! A table in a case that MATPOWER does not define, and that may be a list of branches.

use pmuplace_input::Fault;
use pmuplace_network::NetworkBuilder;
use rustc_hash::FxHashSet;

use super::scanner::Scanner;
use super::table::Table;

/// Parts of the names of tables that are known to hold no AC branch in service: costs, names and
/// further columns, DC grids, candidates for expansion, and lists of outages.
const HARMLESS: [&str; 9] = ["cost", "name", "_data", "area", "dc", "ne_", "conting", "gen", "map"];

/// A table whose rows all begin with two different whole numbers.
#[derive(Clone, Debug)]
pub(super) struct Stranger {
    name: String,
    line: usize,
    pairs: Vec<[i64; 2]>,
}

impl Stranger {
    /// Looks at the table that opens here, without moving on.
    pub(super) fn find(field: &str, mut scanner: Scanner) -> Option<Self> {
        if HARMLESS.iter().any(|part| field.to_lowercase().contains(part)) {
            return None;
        }
        let mut stranger = Self { name: field.into(), line: scanner.line, pairs: Vec::new() };
        let rows = scanner.matrix(|_, cells| {
            let end =
                |at: usize| cells.get(at)?.parse::<f64>().ok().filter(|end| end.fract() == 0.0);
            let pair = end(0).zip(end(1)).filter(|(from, to)| from != to);
            let (from, to) = pair.ok_or_else(|| Fault::new("this is not a branch"))?;
            stranger.pairs.push([from as i64, to as i64]);
            Ok(())
        });
        rows.is_ok().then_some(stranger)
    }

    /// Refuses a table of pairs of buses, unless the branch table already joins them all.
    pub(super) fn vet(
        all: &[Self],
        branches: &Table,
        builder: &NetworkBuilder,
    ) -> Result<(), Fault> {
        let of_buses = |table: &&Self| {
            table.pairs.iter().flatten().all(|&bus| builder.find_number(bus).is_ok())
        };
        let mut joined = FxHashSet::default();
        for table in all.iter().filter(of_buses) {
            if joined.is_empty() {
                let ends = branches.rows().filter_map(|row| row.optional(1).zip(row.optional(2)));
                joined.extend(ends.flat_map(|(a, b)| [[a as i64, b as i64], [b as i64, a as i64]]));
            }
            if let Some([from, to]) = table.pairs.iter().find(|pair| !joined.contains(*pair)) {
                let cause = format!(
                    "the table '{}' is not one of MATPOWER's, and may join buses {from} and {to}; \
                     move its branches into the branch table, or remove it",
                    table.name
                );
                return Err(Fault::at(table.line, cause));
            }
        }
        Ok(())
    }
}
