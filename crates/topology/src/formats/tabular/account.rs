//! Makes a network of a file only if every table in it is accounted for: as branches, as buses, or
//! as something that cannot join buses.

use pmuplace_input::{ReadError, Row, whole_number};
use pmuplace_network::NetworkBuilder;

use super::buses::{self, BusTable};
use super::cell::{clean, number};
use super::graph::Graph;
use super::part::{MAX_PARTS, Origin, Part, Reading, Refusal, too_many_parts};
use super::subject::Subject;
use super::{guess, header, reading, status};
use crate::formats::{Format, Options};

/// Pairs that hang together are a network, whatever they are called, if there are this many and their
/// buses are numbered in order. With the second number, the buses may be called anything.
const FEWEST_EVIDENT: usize = 4;
const MOST_BY_CHANCE: usize = 10;

pub(in crate::formats) type Outcome = Result<(Format, NetworkBuilder), ReadError>;

pub(super) struct Found<'a> {
    pub(super) format: Format,
    pub(super) builder: NetworkBuilder,
    pub(super) buses: usize,
    pub(super) branches: usize,
    /// Whether its names, its layout or its shape show that it is a network.
    pub(super) is_evident: bool,
    /// What `--sheet` calls the first source.
    pub(super) label: String,
    /// The parts that gave the branches, and their columns that decided.
    pub(super) sources: Vec<(&'a Part, Option<Vec<usize>>)>,
}

/// How likely a part that reads as a network is to be meant as one. The best rank is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Declared,
    Connected,
    Possible,
    NamedOtherwise,
}

struct Ledger<'a> {
    file: &'a str,
    all: &'a [Part],
    origin: Origin,
}

pub(super) fn settle<'a>(
    file: &'a str,
    all: &'a [Part],
    origin: Origin,
    options: &Options,
) -> Result<Found<'a>, ReadError> {
    let ledger = Ledger { file, all, origin };
    if all.len() > MAX_PARTS {
        return Err(ledger.error(too_many_parts()));
    }
    let parts = ledger.choose(options.sheet.as_deref())?;
    let lone = parts.len() == 1 && (origin != Origin::Variables || options.sheet.is_some());
    let (mut candidates, mut others, mut refusals) = (Vec::new(), Vec::new(), Vec::new());
    for &part in &parts {
        let is_aside = matches!(part.subject, Subject::Equipment | Subject::Buses);
        match reading::of(part, options) {
            Ok(reading) => {
                match if lone { Some(Rank::Declared) } else { ledger.rank(part, &reading) } {
                    Some(rank) => candidates.push((rank, part, reading)),
                    None => others.push((part, false)),
                }
            }
            Err(Refusal { error, faulty_network })
                if lone || faulty_network && (!is_aside || header::find(&part.table).is_some()) =>
            {
                return Err(error);
            }
            Err(Refusal { error, .. }) => {
                others.push((part, false));
                refusals.push((part, error));
            }
        }
    }
    let best = candidates.iter().map(|&(rank, ..)| rank).min();
    let is_table =
        |part: &Part| part.table.rows.iter().filter(|row| row.cells.len() > 1).count() > 1;
    refusals.retain(|(part, _)| is_table(part));
    let named = refusals.iter().position(|(part, _)| part.subject.is_branches());
    let only = (best.is_none() && origin != Origin::Workbook && refusals.len() == 1).then_some(0);
    if let Some(at) = named.or(only).filter(|_| best != Some(Rank::Declared)) {
        return Err(refusals.swap_remove(at).1);
    }
    let (chosen, passed): (Vec<_>, _) =
        candidates.into_iter().partition(|&(rank, ..)| Some(rank) == best);
    others.extend(passed.into_iter().map(|(rank, part, _)| (part, rank == Rank::Connected)));
    let chosen = chosen.into_iter().map(|(_, part, reading)| (part, reading)).collect();
    let (format, graph, sources) = ledger.unite(chosen)?;

    let (mut tables, span) = (Vec::new(), graph.span());
    let settled = options.columns.is_some();
    for (part, is_network) in
        others.into_iter().filter(|(part, _)| part.subject != Subject::Equipment)
    {
        // A table of outages may name its branches in any way.
        let has_entry = |row: &Row| row.cells.iter().any(|cell| cell.contains(char::is_numeric));
        let names_some = origin == Origin::Workbook
            && part.subject == Subject::Switching
            && part.table.rows.iter().skip(1).any(has_entry);
        let joins = is_network || names_some || could_join(part, &graph, span);
        let table = match (part.subject, joins) {
            (Subject::Buses, _) | (Subject::Unknown, false) => {
                buses::find(part, &graph, format, settled)
            }
            _ => Ok(None),
        };
        match table.map_err(|(row, cause)| ledger.unaccounted(part, row, &cause, sources[0].0))? {
            Some(table) => tables.push(table),
            None if joins => {
                let cause = "this table may add branches or take some out";
                return Err(ledger.unaccounted(part, part.first_row(), cause, sources[0].0));
            }
            None if could_switch(part, &graph) => {
                let cause = "this has a 0 or 1 for each branch, and may be their status";
                return Err(ledger.unaccounted(part, part.first_row(), cause, sources[0].0));
            }
            None => {}
        }
    }
    let (buses, branches) = (graph.ids.len(), graph.links.len());
    let is_numbered =
        span.is_some_and(|[low, high]| (0..=1).contains(&low) && high - low < buses as i64);
    let is_evident = best == Some(Rank::Declared)
        || branches >= FEWEST_EVIDENT && is_numbered
        || branches >= MOST_BY_CHANCE;
    let label = ledger.label(sources[0].0);
    // The buses of a sheet or a text keep the order in which its branches name them.
    let builder = BusTable::describe(tables, graph, origin == Origin::Variables);
    Ok(Found {
        format,
        builder: builder.map_err(|error| ledger.error(error))?,
        buses,
        branches,
        is_evident,
        label,
        sources,
    })
}

type Sources<'a> = Vec<(&'a Part, Option<Vec<usize>>)>;

impl<'a> Ledger<'a> {
    fn error(&self, cause: impl ToString) -> ReadError {
        ReadError::new(self.file, None, cause.to_string())
    }

    /// What `--sheet` calls a part: its name if no other has it, else `NAME:LINE`, or its number.
    fn label(&self, part: &Part) -> String {
        let name = |part: &'_ Part| match self.origin {
            Origin::Text => String::new(),
            _ => part.table.sheet.clone().unwrap_or_else(|| part.name.clone()),
        };
        let own = name(part);
        if own.is_empty() {
            let at = self.all.iter().position(|other| std::ptr::eq(other, part));
            (at.unwrap_or(0) + 1).to_string()
        } else if self.all.iter().filter(|other| name(other) == own).count() > 1 {
            format!("{own}:{}", part.first_row().map_or(0, |row| row.line))
        } else {
            own
        }
    }

    fn list(&self, parts: impl Iterator<Item = &'a Part>) -> String {
        const SHOWN: usize = 30;
        let describe = |part: &Part| match part.first_row().filter(|_| self.origin == Origin::Text)
        {
            Some(row) => format!("{} at line {}", self.label(part), row.line),
            None => self.label(part),
        };
        parts.take(SHOWN).map(describe).collect::<Vec<_>>().join(", ")
    }

    fn noun(&self) -> &'static str {
        if self.origin == Origin::Workbook { "sheet" } else { "table" }
    }

    /// The parts that hold anything, or those that the user chose.
    fn choose(&self, wanted: Option<&str>) -> Result<Vec<&'a Part>, ReadError> {
        let Some(wanted) = wanted else {
            return Ok(self.all.iter().filter(|part| !part.is_empty()).collect());
        };
        let is_wanted = |name: &str| name.to_lowercase() == wanted.to_lowercase();
        let sheets =
            || self.all.chunk_by(|a, b| a.table.sheet.is_some() && a.table.sheet == b.table.sheet);
        let by_sheet =
            sheets().find(|parts| parts[0].table.sheet.as_deref().is_some_and(is_wanted));
        let by_label = || self.all.chunks(1).find(|part| is_wanted(&self.label(&part[0])));
        let by_number = || sheets().nth(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        by_sheet.or_else(by_label).or_else(by_number).map(Vec::from_iter).ok_or_else(|| {
            let (noun, list) = (self.noun(), self.list(self.all.iter()));
            self.error(format!("--sheet: there is no {noun} '{wanted}'; the {noun}s are {list}"))
        })
    }

    fn rank(&self, part: &Part, reading: &Reading) -> Option<Rank> {
        let graph = &reading.graph;
        let headed = reading.certain && reading.format == Format::EdgeList;
        let connected = graph.islands() == 1 && graph.loops() == 0;
        let rank = match part.subject {
            _ if graph.links.is_empty() => return None,
            _ if headed => Rank::Declared,
            Subject::Equipment | Subject::Switching => Rank::NamedOtherwise,
            subject if reading.certain || subject.is_branches() => Rank::Declared,
            Subject::Unknown if connected && graph.links.len() > 1 => Rank::Connected,
            Subject::Unknown => Rank::Possible,
            _ if connected && self.origin == Origin::Variables => return Some(Rank::Possible),
            _ => Rank::NamedOtherwise,
        };
        // A script has many small tables, and a single pair may be anything.
        let is_stray = rank > Rank::Connected
            || !headed && part.table.rows.len() == 1 && part.subject != Subject::Transformers;
        (self.origin != Origin::Variables || !is_stray).then_some(rank)
    }

    /// One graph from the tables of branches. Lines, cables and transformers add up. Two tables of
    /// one kind must say the same.
    fn unite(
        &self,
        mut chosen: Vec<(&'a Part, Reading)>,
    ) -> Result<(Format, Graph, Sources<'a>), ReadError> {
        let (noun, list) = (self.noun(), self.list(chosen.iter().map(|&(part, _)| part)));
        let unclear = |problem: String, list: &str| {
            let advice = "choose with --sheet NAME, and --columns FROM,TO if need be";
            self.error(format!("{problem} the network; {advice} ({list})"))
        };
        let kind = |part: &Part, graph: &Graph| match part.subject {
            Subject::Transformers | Subject::Cables | Subject::Switching => {
                (part.subject, graph.links.iter().any(|link| link.third.is_some()))
            }
            _ => (Subject::Lines, false),
        };
        // The table with most branches goes first, since only it may know of parallel circuits.
        chosen.sort_by_key(|(part, reading)| {
            (
                kind(part, &reading.graph).0 != Subject::Lines,
                std::cmp::Reverse(reading.graph.links.len()),
            )
        });
        let mut chosen = chosen.into_iter();
        let Some((part, first)) = chosen.next() else {
            return Err(match self.all.iter().all(Part::is_empty) {
                true if self.origin == Origin::Variables => self.error(
                    "unknown format: it holds no table of branches and no matrix, and code is never run",
                ),
                true => self.error("the file holds no rows"),
                false => unclear(format!("no {noun} is plainly"), &self.list(self.all.iter())),
            });
        };
        let (mut kinds, mut graph) = (vec![kind(part, &first.graph)], first.graph);
        let mut sources = vec![(part, first.deciding)];
        for (part, Reading { graph: other, deciding, .. }) in chosen {
            let kind = kind(part, &other);
            let (known, new) = (graph.connections(), other.connections());
            let complete = other.links.iter().all(|link| !link.dead && link.third.is_none());
            let repeats = match kind.0 {
                Subject::Lines => known == new && graph.ids.len() == other.ids.len(),
                // A table of all the branches may be followed by one with more about some of them.
                Subject::Transformers => complete && new.is_subset(&known),
                _ => false,
            };
            let switching = kind.0 == Subject::Switching || kinds[0].0 == Subject::Switching;
            let revokes = other.links.iter().filter(|link| link.dead).any(|link| {
                let [a, b] = link.ends.map(|end| other.ids[end].as_str());
                kind.0 == Subject::Transformers && known.contains(&[a.min(b), a.max(b)])
            });
            // One table may give the buses' numbers, and another their names.
            let foreign = graph.span().is_some() != other.span().is_some()
                && other.ids.iter().all(|id| graph.find(id).is_none());
            if !repeats && (kinds.contains(&kind) || switching || revokes || foreign) {
                return Err(unclear(format!("several {noun}s could be"), &list));
            } else if !repeats {
                graph.absorb(other);
                kinds.push(kind);
            }
            sources.push((part, deciding));
        }
        Ok((first.format, graph, sources))
    }

    fn unaccounted(
        &self,
        part: &Part,
        row: Option<&Row>,
        cause: &str,
        branches: &Part,
    ) -> ReadError {
        let name = if part.name.is_empty() { String::new() } else { format!("'{}': ", part.name) };
        let label = self.label(branches);
        let cause = format!(
            "{name}{cause}; put what it says into the table of branches, or read that alone with --sheet '{label}'"
        );
        part.table.error(row, cause)
    }
}

/// Whether two columns side by side hold pairs of buses, of which some may be new.
fn could_join(part: &Part, graph: &Graph, span: Option<[i64; 2]>) -> bool {
    /// The ends of a branch come after at most a number, a name and a kind.
    const LAST_FIRST_END: usize = 3;
    let rows = &part.table.rows;
    let has_number = |row: &Row| row.cells.iter().any(|cell| number(cell).is_some());
    let (above, rows) = rows.split_at(rows.iter().take(10).position(has_number).unwrap_or(0));
    let is_known = |cell: &str| graph.find(&clean(cell)).is_some();
    let is_near = |cell: &str| {
        let near = |(id, [low, high]): (i64, [i64; 2])| {
            id >= low.min(1) && id / 2 <= high.saturating_add(5)
        };
        whole_number(cell).zip(span).is_some_and(near)
    };
    let is_pair =
        |a: &str, b: &str| a != b && [a, b].into_iter().all(|id| is_known(id) || is_near(id));
    let wide = rows.iter().filter(|row| row.cells.len() > 1).count();
    let typed = guess::has_bus_types(rows);
    (0..=LAST_FIRST_END).any(|at| {
        let is_type = typed && (at == 0 || rows.len() >= graph.ids.len());
        let explained = above.last().is_some_and(|headings| {
            let headings = [at, at + 1].map(|column| headings.cell(column));
            headings.iter().filter(|heading| header::speaks_of_bus(heading)).count() == 1
                || headings.iter().any(|heading| status::is_harmless(heading))
        });
        let pairs = rows.iter().filter(|row| is_pair(row.cell(at), row.cell(at + 1))).count();
        let touches = rows.iter().any(|row| is_known(row.cell(at)) || is_known(row.cell(at + 1)));
        2 * pairs > wide && touches && !explained && !is_type
    })
}

/// Whether a vector has a 0 or a 1 for each branch.
fn could_switch(part: &Part, graph: &Graph) -> bool {
    let cells: Vec<&str> =
        part.table.rows.iter().flat_map(|row| &row.cells).map(String::as_str).collect();
    let by_length = cells.len() != graph.ids.len() || status::is_status(&part.name);
    cells.len() == graph.links.len() && by_length && status::is_flag(cells.into_iter())
}
