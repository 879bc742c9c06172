//! A first line that counts the buses and the branches of an edge list.

use pmuplace_input::{ReadError, Row, Table, whole_number};

use super::graph::Graph;
use super::guess;
use super::layout::Layout;

/// With fewer branches, their order says nothing.
const ENOUGH_ROWS: usize = 5;

pub(super) struct Counts<'a> {
    row: &'a Row,
    buses: usize,
    /// Whether the number stands alone, and so may count the branches, or be a title.
    alone: bool,
}

fn numbers(row: &Row) -> Option<Vec<usize>> {
    row.cells.iter().map(|cell| usize::try_from(whole_number(cell)?).ok()).collect()
}

impl<'a> Counts<'a> {
    /// Takes the line of counts out of the layout, if there is one.
    pub(super) fn take(
        table: &Table,
        layout: &mut Layout<'a>,
        forced: bool,
    ) -> Result<Option<Self>, ReadError> {
        let Some((first, rest)) = layout.rows.split_first().filter(|_| layout.header.is_none())
        else {
            return Ok(None);
        };
        let mismatch = |row: &Row, stated: usize, found: usize| {
            let cause = format!(
                "this looks like a count of {stated} branches, but {found} follow: the file may be \
                 cut short. If it is no count, use --input-format edges"
            );
            Err(table.error(Some(row), cause))
        };
        let single =
            |row: &'a Row| Some((row, *numbers(row).filter(|all| all.len() == 1)?.first()?));
        match layout.above.iter().rev().map_while(single).take(2).collect::<Vec<_>>()[..] {
            [(row, branches), _] if branches != layout.rows.len() && !forced => {
                return mismatch(row, branches, layout.rows.len());
            }
            [(_, branches), (row, buses)] if branches == layout.rows.len() => {
                return Ok(Some(Self { row, buses, alone: false }));
            }
            [(row, buses)] if !forced => return Ok(Some(Self { row, buses, alone: true })),
            _ => {}
        }
        let stated = numbers(first).unwrap_or_default();
        let [a, b, ref more @ ..] = stated[..] else { return Ok(None) };
        let (buses, branches) = if a == rest.len() && b != rest.len() { (b, a) } else { (a, b) };
        let narrower = !rest.is_empty() && rest.iter().all(|row| row.cells.len() > stated.len());
        if narrower && branches == rest.len() {
            layout.rows = rest;
            return Ok(Some(Self { row: first, buses, alone: false }));
        }
        let graph = guess::graph_of(rest, [0, 1]);
        let fits =
            |[low, high]: [i64; 2]| low >= 0 && high as usize + usize::from(low == 0) <= buses;
        if forced
            || !more.is_empty()
            || rest.len() < 2
            || !graph.span().is_some_and(fits)
            || graph.ids.len() < buses / 2
        {
            return Ok(None);
        }
        // As a branch, it would skip a number or be a loop.
        let is_odd = branches > buses + 1 || branches == buses || graph.find("0").is_some();
        let is_sorted = |column: usize| rest.is_sorted_by_key(|row| whole_number(row.cell(column)));
        if branches != rest.len() {
            let is_count = narrower || branches > buses + 1 && rest.len() >= ENOUGH_ROWS;
            return if is_count { mismatch(first, branches, rest.len()) } else { Ok(None) };
        } else if !is_odd && !(rest.len() >= ENOUGH_ROWS && (is_sorted(0) || is_sorted(1))) {
            let cause = "this row may be a branch, or count the buses and branches; use \
                         --input-format edges if it is a branch, and dimacs if it counts";
            return Err(table.error(Some(first), cause));
        }
        layout.rows = rest;
        Ok(Some(Self { row: first, buses, alone: false }))
    }

    /// The graph with all the buses that were counted, in the order of their numbers.
    pub(super) fn apply(self, table: &Table, graph: Graph) -> Result<Graph, ReadError> {
        /// A number that is so much more than the branches counts nothing. It may be a year.
        const TITLE_FACTOR: usize = 4;
        let (found, branches) = (graph.ids.len(), graph.links.len());
        let error = |cause: String| table.error(Some(self.row), cause);
        if self.alone
            && (self.buses == found
                || self.buses == branches
                || self.buses > TITLE_FACTOR * branches)
        {
            return Ok(graph);
        }
        let first = usize::from(graph.find("0").is_none());
        let fits = |[low, high]: [i64; 2]| low >= 0 && high as usize - first < self.buses;
        let few_more = !self.alone || self.buses <= found + found / 4 + 1;
        if self.buses != found && !(graph.span().is_some_and(fits) && few_more) {
            return Err(error(format!(
                "this looks like a count, but {found} buses and {branches} branches follow; if it is none, use --input-format edges"
            )));
        }
        let count = if graph.span().is_some_and(fits) { self.buses } else { 0 };
        let mut all = Graph::numbered(first, count, branches).map_err(error)?;
        let message = format!("line {} was read as a count of the buses", self.row.line);
        if self.buses > found || self.buses.abs_diff(branches) == 1 {
            all.notes.warn(&message);
        }
        all.absorb(graph);
        Ok(all)
    }
}
