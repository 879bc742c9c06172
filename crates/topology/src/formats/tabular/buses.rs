//! A table of buses beside the branches. It may add buses that have no branch, and take some out.

use pmuplace_input::{Row, normalise, whole_number};
use pmuplace_network::{BuildError, Bus, Injection, InjectionData, NetworkBuilder, Notes};
use rustc_hash::FxHashSet;

use super::cell::{clean, number};
use super::graph::Graph;
use super::header;
use super::part::Part;
use super::status::{self, Status};
use super::subject::Subject;
use crate::formats::Format;

/// Headings, besides those that speak of a bus, of a column that may hold the ids. Better ones first.
const ID_HEADINGS: [&str; 8] = ["idx", "id", "number", "no", "i", "name", "label", "index"];
const ZERO_INJECTION: [&str; 9] = [
    "zeroinjection",
    "iszeroinjection",
    "zeroinjectionbus",
    "zeroinj",
    "zib",
    "iszib",
    "zi",
    "iszi",
    "propagating",
];
/// The type of a bus that is out of service, in MATPOWER and PSS/E.
const ISOLATED: f64 = 4.0;

/// A row and what is wrong with it.
pub(super) type Doubt<'a> = (Option<&'a Row>, String);

#[derive(Default)]
pub(super) struct BusTable {
    /// Each bus, and whether it is in service.
    buses: Vec<(Bus, bool)>,
    has_injections: bool,
    notes: Notes,
}

/// The part as a table of the buses of `graph`, if it is one.
pub(super) fn find<'a>(
    part: &'a Part,
    graph: &Graph,
    format: Format,
    settled: bool,
) -> Result<Option<BusTable>, Doubt<'a>> {
    let (table, named) = (&part.table, part.subject == Subject::Buses);
    let preference = |heading: &str| {
        let listed = ID_HEADINGS.iter().position(|known| *known == normalise(heading));
        if header::names_bus(heading) { Some(0) } else { listed.map(|at| at + 1) }
    };
    let is_header = |row: &Row| {
        row.cells.iter().any(|cell| preference(cell).is_some() && graph.find(cell).is_none())
    };
    let at = table.rows.iter().take(10).position(is_header);
    let header = at.map(|at| &table.rows[at]);
    let below = &table.rows[at.map_or(0, |at| at + 1)..];
    let known = |column: usize| {
        below.iter().filter(|row| graph.find(&clean(row.cell(column))).is_some()).count()
    };
    let headings =
        header.into_iter().flat_map(|header| header.cells.iter().take(header::MAX_COLUMNS));
    let columns =
        headings.enumerate().filter_map(|(column, heading)| Some((preference(heading)?, column)));
    let best = columns
        .chain([(usize::MAX, 0)])
        .min_by_key(|&(rank, column)| (std::cmp::Reverse(known(column)), rank));
    let column = best.map_or(0, |(_, column)| column);

    // Titles, units and totals are no buses.
    let numeric = graph.ids.first().is_some_and(|id| whole_number(id).is_some());
    let width = header.map_or(1, |header| header.cells.len());
    let is_bus = |row: &&Row| match row.cell(column) {
        id if graph.find(&clean(id)).is_some() => true,
        id if numeric => whole_number(id).is_some(),
        id => {
            id.starts_with(char::is_alphanumeric)
                && number(id).is_none()
                && 2 * row.cells.len() > width
                && !super::layout::is_prose(id)
        }
    };
    let rows: Vec<&Row> = below.iter().filter(is_bus).collect();
    let ids: FxHashSet<String> = rows.iter().map(|row| clean(row.cell(column))).collect();
    let known = ids.iter().filter(|id| graph.find(id).is_some()).count();
    let (complete, more) = (known == graph.ids.len(), known < rows.len());
    let headed = header.is_some_and(|header| header::speaks_of_bus(header.cell(column)));
    let is_akin = if named || headed {
        2 * known >= rows.len().min(graph.ids.len())
    } else {
        complete && rows[0].cells.len() > 1
    };
    // A matrix has a row for every bus, whatever another table calls them.
    let is_listed = matches!(format, Format::EdgeList | Format::Neighbours);
    let repeats = ids.len() < rows.len();
    if known == 0
        || repeats && !(named && complete && known < ids.len())
        || !is_akin
        || more && !is_listed
    {
        return Ok(None);
    }
    let new = || rows.iter().copied().find(|row| graph.find(&clean(row.cell(column))).is_none());
    if more && (repeats || !(complete && (named || headed))) {
        return Err((
            new(),
            "this may be a bus that has no branch, or the buses may be numbered otherwise here"
                .into(),
        ));
    }
    let mut buses = BusTable::read(header, &rows, column, settled)?;
    if let Some(at) = buses.buses.iter().position(|(_, live)| !live).filter(|_| !named && !complete)
    {
        return Err((Some(rows[at]), "this may take a bus out of service".into()));
    }
    buses.has_injections &= complete;
    for (bus, _) in buses.buses.iter().filter(|(bus, live)| *live && graph.find(&bus.id).is_none())
    {
        buses.notes.warn_of("these buses are listed, but have no branch", bus.id.clone());
    }
    Ok(Some(buses))
}

impl BusTable {
    pub(super) fn read<'a>(
        header: Option<&'a Row>,
        rows: &[&'a Row],
        ids: usize,
        settled: bool,
    ) -> Result<Self, Doubt<'a>> {
        let column = |names: &[&str]| header::column(header, names).filter(|&column| column != ids);
        let (name, area) = (column(&["name", "busname", "label"]), column(&["area"]));
        let kv = column(&["kv", "basekv", "vnkv", "baskv", "nominalkv", "voltagekv"]);
        let zero = column(&ZERO_INJECTION);
        // Without headings, only MATPOWER's columns are known, and a column of 0 and 1 is the type.
        let matpower =
            header.is_none() && rows.iter().all(|row| [13, 17].contains(&row.cells.len()));
        let is_type = |&column: &usize| {
            rows.iter().all(|row| matches!(whole_number(row.cell(column)), Some(1..=4)))
        };
        let kind = column(&["type", "bustype", "ide"]).or(matpower.then_some(1)).filter(is_type);
        let mut read = Self { has_injections: zero.is_some(), ..Self::default() };
        // A short heading that is not known as a status is the symbol of a quantity, such as a shunt's.
        let is_symbol = |&column: &usize| {
            let heading = header.map_or("", |header| header.cell(column));
            let is_numeric = || rows.iter().all(|row| number(row.cell(column)).is_some());
            (1..=3).contains(&header::key(heading).len())
                && header::key(heading).starts_with(['b', 'g', 'p', 'q', 'r', 'x', 'y', 'z'])
                && !status::is_status(heading)
                && is_numeric()
        };
        let symbols =
            (0..header.map_or(0, |it| it.cells.len().min(header::MAX_COLUMNS))).filter(is_symbol);
        let used: Vec<usize> = zero.into_iter().chain([ids]).chain(symbols).collect();
        let status = Status::find(header, rows, &used);
        if let Some(status::Doubt { row, cause, .. }) =
            status.doubt.clone().filter(|_| header.is_some())
        {
            if !settled {
                return Err((Some(row), cause));
            }
            read.notes.warn(&format!("{cause}, and was left out"));
        }
        for &row in rows {
            let text =
                |column: Option<usize>| Some(row.cell(column?)).filter(|cell| !cell.is_empty());
            let mut bus = Bus::new(clean(row.cell(ids)));
            (bus.name, bus.area) = (text(name).map(str::to_owned), text(area).map(clean));
            bus.kv = text(kv).and_then(number).filter(|&kv| kv > 0.0);
            let unknown =
                |cell: &str| (Some(row), format!("zero injection is 1 or 0, not '{cell}'"));
            let is_zero = text(zero).map(|cell| status::truth(cell).ok_or_else(|| unknown(cell)));
            if zero.is_some() && is_zero.transpose()? != Some(true) {
                bus.inject(Injection::Other);
            }
            let live = status.in_service(row).map_err(|cause| (Some(row), cause))?;
            read.buses.push((bus, live && text(kind).and_then(number) != Some(ISOLATED)));
        }
        Ok(read)
    }

    /// The network of a graph and its tables of buses. With `in_order`, a table that has all the
    /// buses gives their order.
    pub(super) fn describe(
        tables: Vec<Self>,
        graph: Graph,
        in_order: bool,
    ) -> Result<NetworkBuilder, BuildError> {
        let mut builder = NetworkBuilder::new();
        let first = tables.iter().find(|table| in_order && table.buses.len() >= graph.ids.len());
        for (bus, _) in first.into_iter().flat_map(|table| &table.buses) {
            builder.bus(Bus::new(&bus.id))?;
        }
        graph.describe(&mut builder)?;
        let has_injections = tables.iter().any(|table| table.has_injections);
        builder.injection_data =
            if has_injections { InjectionData::ForEachBus } else { InjectionData::Missing };
        for table in tables {
            builder.notes.append(table.notes);
            for (bus, live) in table.buses {
                let key = builder.find(&bus.id).or_else(|_| builder.bus(Bus::new(&bus.id)))?;
                builder.get_mut(key).absorb(bus);
                if !live {
                    builder.take_out_of_service(key);
                }
            }
        }
        Ok(builder)
    }
}
