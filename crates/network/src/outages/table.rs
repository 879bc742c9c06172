//! Outages as a table, with one circuit on each row.

use std::collections::BTreeSet;

use pmuplace_input::{ReadError, Record, Table};
use rustc_hash::FxHashMap;

use super::Outage;
use super::finder::Finder;

pub(super) const COLUMNS: [&str; 4] = ["name", "from", "to", "circuit"];
/// The headings that each of the last three may have. Passing over that of the circuit would take out
/// the wrong one in silence.
const HEADINGS: [&[&str]; 3] =
    [&["from", "frombus"], &["to", "tobus"], &["circuit", "ckt", "circuitid", "cktid"]];

pub(super) fn read(table: &Table, finder: &Finder) -> Result<Vec<Outage>, ReadError> {
    let columns = table.columns(&[&COLUMNS[..1], &HEADINGS.concat()].concat())?;
    let [from, to, circuit] = HEADINGS.map(|names| {
        let mut found = names.iter().filter(|name| columns.has(name));
        match (found.next(), found.next()) {
            (Some(a), Some(b)) => Err(columns.error(format!("'{a}' and '{b}' mean the same"))),
            (name, _) => Ok(*name.unwrap_or(&names[0])),
        }
    });
    let (from, to, circuit) = (from?, to?, circuit?);
    if let Some(missing) = [from, to].iter().find(|name| !columns.has(name)) {
        return Err(columns.error(format!("there is no '{missing}' column")));
    }
    if let Some(id) =
        columns.ignored().iter().find(|it| it.eq_ignore_ascii_case("id") && !columns.has(circuit))
    {
        return Err(columns
            .error(format!("if '{id}' is the circuit, head it 'circuit'; if not, rename it")));
    }
    let records: Vec<Record> = columns.records().collect();
    if records.is_empty() {
        return Err(columns.error("there is no outage below the header"));
    }
    let mut outages: Vec<(&str, BTreeSet<usize>)> = Vec::new();
    let mut places = FxHashMap::default();
    for record in records {
        let cell = |name: &str| {
            record.text(name).ok_or_else(|| record.error(format!("the '{name}' cell is empty")))
        };
        let end = |name| finder.end(cell(name)?).map_err(|cause| record.error(cause));
        let (name, ends) = (cell("name")?, [end(from)?, end(to)?]);
        // Spacing that cannot be seen must not split an outage in two.
        let place =
            *places.entry(name.split_whitespace().collect::<Vec<_>>()).or_insert_with(|| {
                outages.push((name, BTreeSet::new()));
                outages.len() - 1
            });
        let (_, out) = &mut outages[place];
        let branch = finder.branch(ends, record.text(circuit), out);
        out.extend(branch.map_err(|cause| record.error(cause))?);
    }
    Ok(outages.into_iter().map(|(name, out)| Outage::new(name, out)).collect())
}
