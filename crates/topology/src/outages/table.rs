//! Outages as a table, with one circuit on each row.

use std::collections::BTreeSet;

use pmuplace_input::{ReadError, Record, Table};
use rustc_hash::FxHashMap;

use super::Outage;
use super::finder::Finder;

pub(super) const COLUMNS: [&str; 4] = ["name", "from", "to", "circuit"];
/// Other headings of the circuit. Passing one over would take out the wrong circuit in silence.
const CIRCUIT: [&str; 5] = ["circuit", "ckt", "circuitid", "cktid", "cct"];

pub(super) fn read(table: &Table, finder: &Finder) -> Result<Vec<Outage>, ReadError> {
    let columns = table.columns(&[&COLUMNS[..3], &CIRCUIT[..]].concat())?;
    if let Some(missing) = COLUMNS[..3].iter().find(|name| !columns.has(name)) {
        return Err(columns.error(format!("there is no '{missing}' column")));
    }
    let mut headings = CIRCUIT.into_iter().filter(|name| columns.has(name));
    let circuit = headings.next().unwrap_or(CIRCUIT[0]);
    if let Some(other) = headings.next() {
        return Err(columns.error(format!("'{circuit}' and '{other}' both give the circuit")));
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
        let (name, ends) = (cell("name")?, [end("from")?, end("to")?]);
        let place = *places.entry(name).or_insert_with(|| {
            outages.push((name, BTreeSet::new()));
            outages.len() - 1
        });
        let (_, out) = &mut outages[place];
        let branch = finder.branch(ends, record.text(circuit), out);
        out.extend(branch.map_err(|cause| record.error(cause))?);
    }
    Ok(outages.into_iter().map(|(name, out)| Outage::new(name, out)).collect())
}
