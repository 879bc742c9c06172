//! Networks that people lay out by hand: in a text, a workbook, a script or a MAT-file.
//!
//! Whatever holds them, the file first becomes a list of [`Part`]s, each a table. [`reading`] tries
//! each as an edge list, a matrix or neighbour lists. Then [`account`] gives a network only if it can say
//! what every other part is, and [`status`] does the same for every column.

mod account;
mod attributed;
mod blocks;
mod buses;
mod cell;
mod counts;
mod doubt;
mod edges;
mod graph;
mod guess;
mod header;
mod impedance;
mod incidence;
mod layout;
mod market;
mod matrix;
mod neighbours;
mod part;
mod reading;
mod script;
mod sparse;
mod status;
mod subject;
mod variables;

use pmuplace_input::{Fault, Table};

use super::Options;
use account::Outcome;
pub(super) use attributed::{Attributed, Element};
pub(super) use cell::clean;
pub(super) use graph::Graph;
use part::{Origin, Part, Shape};
pub(super) use sparse::{Entry, Sparse};
pub(super) use variables::Variables;

/// Reads a text that no other format claims.
pub(super) fn read_text(name: &str, text: &str, options: &Options) -> Outcome {
    let whole = |rows, shape| vec![Part::new("", Table::of_rows(name, None, rows), shape)];
    let mut parts = if market::recognise(text) {
        whole(Vec::new(), Shape::Sparse(market::read(text).map_err(|f| f.in_file(name, text))?))
    } else if script::recognise(text) {
        return script::read(name, text, options);
    } else if let Some(code) = script::from_networkx(text) {
        return script::read(name, &code, options);
    } else if let Some(rows) = neighbours::marked(text) {
        whole(rows, Shape::Neighbours)
    } else {
        blocks::split(Table::from_text(name, text, true)?)?
    };
    header::adopt_comments(&mut parts, text);
    let found = account::settle(name, &parts, Origin::Text, options)?;
    let mut sources =
        found.sources.iter().filter(|(_, ends)| ends.is_some() && options.columns.is_none());
    if let Some(line) = sources.find_map(|(part, _)| doubt::comment(text, &part.table.rows)) {
        let cause = format!(
            "by this comment, the rows below may be no branches in service; if they are, {}",
            layout::CHOOSE
        );
        return Err(Fault::at(line, cause).in_file(name, text));
    }
    Ok((found.format, found.builder))
}

/// Reads a workbook that no other format claims.
pub(super) fn read_sheets(name: &str, sheets: Vec<Table>, options: &Options) -> Outcome {
    let hidden: Vec<String> = sheets.iter().flat_map(|sheet| sheet.hidden_sheets.clone()).collect();
    let mut parts = Vec::new();
    for sheet in sheets {
        parts.append(&mut blocks::split(sheet)?);
    }
    let mut found = account::settle(name, &parts, Origin::Workbook, options)?;
    for sheet in hidden.into_iter().filter(|sheet| subject::Subject::of(sheet).is_branches()) {
        found
            .builder
            .notes
            .warn_of("these sheets may list branches, but are hidden and were left out", sheet);
    }
    Ok((found.format, found.builder))
}

/// Whether the header of a table names the two ends of a branch.
pub(super) fn lists_branches(table: &Table) -> bool {
    header::find(table).is_some()
}
