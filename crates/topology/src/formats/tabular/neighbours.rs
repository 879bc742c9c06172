//! Neighbour lists: each row has a bus, and the buses that it is joined to.

use pmuplace_input::{Row, normalise, whole_number};
use rustc_hash::FxHashSet;

use super::cell::{clean, number};
use super::graph::Graph;
use super::header;
use super::part::{Part, Reading, Refusal};
use super::sparse::Symmetry;
use super::sparse::{Entry, Sparse};
use crate::formats::Format;

/// The most lines above the lists.
const MAX_TITLES: usize = 3;

/// The ids in a text such as `2, 5`, `[2 5]` or `New Town; Oslo`.
fn items(text: &str) -> Vec<&str> {
    let text = text.trim_matches(|c: char| c.is_whitespace() || "[]{}();,".contains(c));
    let items: Vec<&str> = if text.contains([',', ';', '\t']) {
        text.split([',', ';', '\t']).collect()
    } else {
        text.split_whitespace().collect()
    };
    let items = items.into_iter().filter(|item| !matches!(*item, "->" | "→"));
    items.map(|item| item.trim().trim_matches(['\'', '"'])).collect()
}

/// The rows of a text in which a mark follows each bus, as in `1: 2 5` or `1 -> 2, 5`.
pub(super) fn marked(text: &str) -> Option<Vec<Row>> {
    let lines = text.lines().zip(1..).map(|(line, number)| (line.trim().trim_matches('"'), number));
    let (mut lists, mut titles, mut count) = (Vec::new(), 0, None);
    for (line, at) in lines.filter(|(line, _)| !line.is_empty() && !line.starts_with(['#', '%'])) {
        let parts = ["->", "→", ":"].iter().find_map(|mark| line.split_once(mark));
        let parts = parts.map(|(key, rest)| (key.trim(), rest)).filter(|(key, _)| {
            let is_row = key.contains([',', ';', '\t', '{'])
                || key.contains(' ') && key.starts_with(char::is_numeric);
            !key.is_empty() && !is_row
        });
        let is_title = |(key, rest): &(&str, &str)| {
            lists.is_empty()
                && rest.is_empty()
                && key.contains(' ')
                && !key.ends_with(char::is_numeric)
        };
        match parts.filter(|parts| !is_title(parts)) {
            Some((key, rest)) => lists.push((at, key, rest)),
            None if lists.is_empty()
                && titles < MAX_TITLES
                && (!line.starts_with(char::is_numeric) || whole_number(line).is_some()) =>
            {
                count = count.or(whole_number(line));
                titles += 1;
            }
            None => return None,
        }
    }
    let keys: FxHashSet<&str> = lists.iter().map(|&(_, key, _)| key).collect();
    let rows = lists.iter().filter_map(|&(line, key, rest)| {
        let items = if keys.contains(rest.trim()) { vec![rest] } else { items(rest) };
        // "Bus 1: 2, 5" speaks of bus 1.
        let bare = key.split_once(' ').filter(|(noun, _)| header::names_bus(noun));
        let bare =
            bare.filter(|_| items.iter().all(|item| item.is_empty() || number(item).is_some()));
        Row::new(line, [bare.map_or(key, |(_, id)| id)].into_iter().chain(items))
    });
    let is_counted = count.is_none_or(|count| count as usize == keys.len());
    Some(rows.collect::<Vec<_>>()).filter(|rows| rows.len() > 1 && is_counted && are_akin(rows))
}

/// Whether what follows the keys names buses as the keys do.
pub(super) fn are_akin(rows: &[Row]) -> bool {
    let keys: FxHashSet<&str> = rows.iter().map(|row| row.cell(0)).collect();
    let listed = || rows.iter().flat_map(|row| &row.cells[1..]);
    listed().any(|cell| keys.contains(&**cell))
        || keys.iter().all(|key| whole_number(key).is_some())
            && listed()
                .all(|cell| cell.is_empty() || number(cell).is_some() || cell.starts_with('='))
}

fn is_padding(cell: &str) -> bool {
    matches!(cell, "NaN" | "nan" | "NA")
}

/// The buses, with those that have a list first; how many have one; and how the lists agree.
fn gather<'a>(
    lists: impl Iterator<Item = (String, &'a [String])> + Clone,
    padded: bool,
) -> (Graph, usize, Symmetry) {
    let mut graph = Graph::default();
    lists.clone().for_each(|(key, _)| _ = graph.bus(&key));
    let (listed, mut matrix) = (graph.ids.len(), Sparse::default());
    // In a matrix, zeros fill up the shorter lists.
    let padded = padded && graph.find("0").is_none();
    for (key, others) in lists {
        let row = graph.bus(&key);
        let others = others
            .iter()
            .map(|id| clean(id))
            .filter(|id| !(id.is_empty() || id == "-" || padded && id == "0" || is_padding(id)));
        matrix.entries.extend(others.map(|id| Entry { row, column: graph.bus(&id), value: 1.0 }));
    }
    (graph, listed, matrix.symmetry())
}

fn reading(mut graph: Graph, symmetry: Symmetry) -> Reading {
    for ends in symmetry.pairs {
        graph.join(ends);
    }
    Reading::of(Format::Neighbours, graph)
}

fn keyed(rows: &[Row], skipped: usize) -> impl Iterator<Item = (String, &[String])> + Clone {
    rows.iter()
        .map(move |row| (clean(row.cell(0)), row.cells.get(1 + skipped..).unwrap_or_default()))
}

/// Reads rows that are known to be lists. Each connection is in both its lists, or each in one.
pub(super) fn read(part: &Part, rows: &[Row], forced: bool) -> Result<Reading, Refusal> {
    let table = &part.table;
    let refuse = |row: Option<&Row>, cause: String| Err(Refusal::doubtful(table.error(row, cause)));
    let is_no_id = |cell: &&String| {
        part.is_code && cell.starts_with('=') || number(cell).is_some_and(|id| id.fract() != 0.0)
    };
    if let Some((row, cell)) =
        rows.iter().find_map(|row| Some((row, row.cells.iter().find(is_no_id)?)))
    {
        return refuse(Some(row), format!("'{}' is no bus", cell.trim_start_matches('=')));
    }
    let (graph, listed, symmetry) = gather(keyed(rows, 0), false);
    if let Some([from, to]) = symmetry.one_sided.filter(|_| !forced) {
        let row = rows.iter().find(|row| clean(row.cell(0)) == graph.ids[from]);
        let (from, to) = (&graph.ids[from], &graph.ids[to]);
        let advice = "to join them all the same, use --input-format neighbours";
        if symmetry.mirrored {
            return refuse(
                row,
                format!(
                    "{from} lists {to}, but {to} does not list {from}: the file may be cut short; {advice}"
                ),
            );
        } else if listed > 2 && rows.iter().all(|row| row.cells.len() == 3) {
            return refuse(
                row,
                format!(
                    "{from} may be a branch with its two ends, or a bus joined to {to}; use --columns 2,3, or {advice}"
                ),
            );
        }
    }
    Ok(reading(graph, symmetry))
}

/// Reads a table whose header says that it has lists, or whose rows agree as only lists would.
pub(super) fn find(part: &Part) -> Option<Result<Reading, Refusal>> {
    let table = &part.table;
    let is_header = |row: &Row| {
        let second = normalise(row.cell(1));
        ["neighbo", "adjacen", "connected", "connections"].iter().any(|stem| second.contains(stem))
            && row.cells[2..]
                .iter()
                .all(|cell| normalise(cell).contains(&second[..second.floor_char_boundary(4)]))
    };
    if let Some(at) = table.rows.iter().take(MAX_TITLES + 1).position(is_header) {
        let below = &table.rows[at + 1..];
        let keys: FxHashSet<&str> = below.iter().map(|row| row.cell(0)).collect();
        let rows: Vec<Row> = below
            .iter()
            .filter_map(|row| {
                let cells = row.cells.iter().flat_map(|cell| {
                    if keys.contains(&**cell) { vec![&**cell] } else { items(cell) }
                });
                Row::new(row.line, cells)
            })
            .collect();
        let lists = keys.len() == rows.len() && rows.iter().any(|row| row.cells.len() > 2);
        return lists
            .then(|| read(part, &rows, false).map_err(|refusal| Refusal::faulty(refusal.error)));
    }
    let numeric = whole_number(table.rows.last()?.cell(0)).is_some();
    let titles = table
        .rows
        .iter()
        .take(MAX_TITLES)
        .take_while(|row| numeric && number(row.cell(0)).is_none());
    let rows = &table.rows[titles.count()..];
    let widest = rows.iter().map(|row| row.cells.len()).max()?;
    let is_id = |cell: &String| {
        cell.is_empty() || is_padding(cell) || whole_number(cell).is_some() == numeric
    };
    if widest < 3
        || rows.len() < 3
        || !rows.iter().flat_map(|row| &row.cells).all(is_id)
        || header::find(table).is_some()
    {
        return None;
    }
    let ragged = rows.iter().any(|row| row.cells.len() < widest);
    let agreeing = |(graph, listed, symmetry): (Graph, usize, Symmetry),
                    count: usize,
                    once: bool| {
        let agree = symmetry.mirrored && symmetry.one_sided.is_none() || once && !symmetry.mirrored;
        (agree && listed == count && graph.ids.len() == count).then(|| Ok(reading(graph, symmetry)))
    };
    let by_key = || {
        let has_degrees =
            rows.iter().all(|row| whole_number(row.cell(1)) == Some(row.cells.len() as i64 - 2));
        let plain = agreeing(
            gather(keyed(rows, 0), true),
            rows.len(),
            ragged && !has_degrees && rows.iter().any(|row| row.cells.len() == 1),
        );
        plain.or_else(|| {
            agreeing(gather(keyed(rows, 1), true), rows.len(), false).filter(|_| has_degrees)
        })
    };
    // The lists may also stand in the order of their buses, as in METIS, below a line of counts.
    let by_place = |rows: &[Row], first: usize| {
        let lists = rows.iter().zip(first..).map(|(row, id)| (id.to_string(), &row.cells[..]));
        agreeing(gather(lists, true), rows.len(), false)
    };
    let distinct = rows.iter().map(|row| row.cell(0)).collect::<FxHashSet<_>>().len() == rows.len();
    let is_place = |cell: &String| whole_number(cell).is_some_and(|id| id as usize <= rows.len());
    let placed = rows[1..].iter().flat_map(|row| &row.cells).all(is_place);
    let counted = whole_number(rows[0].cell(0)) == Some(rows.len() as i64 - 1);
    distinct.then(by_key).flatten().or_else(|| {
        let found = placed.then(|| by_place(rows, 1).or_else(|| by_place(rows, 0)))?;
        found.or_else(|| by_place(&rows[1..], 1).filter(|_| counted))
    })
}
