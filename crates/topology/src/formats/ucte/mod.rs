//! UCTE-DEF, of 2003 and 2007: blocks of records in fixed columns.

mod branch;
mod record;

use pmuplace_input::Fault;
use pmuplace_network::{BuildError, Bus, Injection, NetworkBuilder};
use rustc_hash::{FxHashMap, FxHashSet};

use super::parser::{Evidence, Parser};
use crate::formats::grid::{Device, End, Grid, Link, Node, cancel};
use record::Record;

/// The nominal voltage for each digit in the seventh place of a node's code.
const LEVELS_KV: [f64; 10] = [750.0, 380.0, 220.0, 150.0, 120.0, 110.0, 70.0, 27.0, 330.0, 500.0];

/// The first character of a node's code, each followed by its country.
const COUNTRIES: &str = "AAL BBE CCZ DDE EES FFR GGR HHR IIT JRS KDK LSI MHU NNL OAT PPT QSK RRO \
    SCH TTR UUA VBG WBA XXX YMK ZPL 0ME 1LU 2MA 3BY 4RU 5GB 6LT 7MD 8SE 9NO _KS";

pub(super) const PARSERS: &[Parser] =
    &[Parser::Text { evidence: Evidence::Signature, recognise, read }];

fn recognise(text: &str) -> bool {
    let text = text.trim_start();
    let dated = text.starts_with("##C 20") && text.as_bytes().get(8) == Some(&b'.');
    dated || (text.starts_with("##") && text.lines().any(|line| line.starts_with("##Z")))
}

fn read(text: &str) -> Result<NetworkBuilder, Fault> {
    let blocks = Blocks::parse(text)?;
    let mut grid = Grid::default();
    let mut positions = FxHashMap::default();
    for (record, zone) in &blocks.nodes {
        if positions.insert(record.node(0), grid.nodes.len()).is_some() {
            return Err(record.fault(BuildError::RepeatedBus(record.node(0).into())));
        }
        grid.nodes.push(node(record, zone)?);
    }
    let regulations = blocks.regulations.iter().map(|record| Ok((record.element()?, record)));
    let regulations = regulations.collect::<Result<FxHashMap<_, _>, Fault>>()?;

    let mut seen = FxHashSet::default();
    let lines = blocks.lines.iter().flatten().map(|record| (record, false));
    let transformers = blocks.transformers.iter().flatten().map(|record| (record, true));
    for (record, transformer) in lines.chain(transformers) {
        let element @ [first, second, order] = record.element()?;
        let find = |code: &str| {
            let unknown = || record.fault(BuildError::UnknownBus(code.into()));
            positions.get(code).copied().ok_or_else(unknown)
        };
        let (mut nodes, id) = ([find(first)?, find(second)?], element.join(" "));
        let status = record.field(20..21);
        let coupler = matches!(status, "2" | "7") && !transformer;
        if !seen.insert((element, transformer, coupler)) {
            return Err(record.fault(format!("{id} is defined twice")));
        } else if coupler {
            grid.closed_switches.extend((status == "2" && first != second).then_some(nodes));
            continue;
        }
        let live = match status {
            "0" | "1" => true,
            "8" | "9" => false,
            _ => {
                let cause = format!("status {status} is not 0, 1, 8 or 9, or a coupler's 2 or 7");
                return Err(record.fault(cause));
            }
        };
        let section = if transformer {
            let kv = nodes.map(|node| grid.nodes[node].bus.kv.unwrap_or(f64::NAN));
            nodes.reverse();
            branch::transformer(record, regulations.get(&element).copied(), kv)?
        } else {
            branch::line(record)?
        };
        let ends = nodes.map(|node| End { node, live, section }).into();
        let circuit = Some(order.to_owned()).filter(|order| !order.is_empty());
        grid.links.push(Link { id, circuit, transformer, ends });
    }
    let mut builder = grid.describe()?;
    if blocks.transformers.is_none() {
        builder.notes.warn("the file ends without a ##T block, so it may be cut short");
    }
    Ok(builder)
}

/// `zone` is the country of the `##Z` line above the record.
fn node(record: &Record, zone: &str) -> Result<Node, Fault> {
    let code = record.node(0);
    let level = code.chars().nth(6).and_then(|digit| digit.to_digit(10));
    let Some(level) = level.filter(|_| record.field(8..9).is_empty()) else {
        let cause = format!("'{code}' is no node code: 8 characters, with a digit in the seventh");
        return Err(record.fault(cause));
    };
    let mut bus = Bus::new(code);
    bus.name = Some(record.field(9..21).to_owned()).filter(|name| !name.is_empty());
    bus.kv = Some(LEVELS_KV[level as usize]);
    let country = COUNTRIES.split(' ').find_map(|entry| entry.strip_prefix(code.get(..1)?));
    bus.area = Some(country.unwrap_or(zone).to_owned()).filter(|area| !area.is_empty());
    // A code begins with the country and the place.
    bus.substation = Some(code.chars().take(6).collect());
    let mut node = Node::new(bus);
    node.boundary = code.starts_with('X');

    let powers = |p, q| Ok::<_, Fault>([record.or_zero(p)?, record.or_zero(q)?]);
    let (load, generation) = (powers(33..40, 41..48)?, powers(49..56, 57..64)?);
    // Generation is negative. At an X-node, it and the load may stand for the two sides of the border.
    const ROUNDING: f64 = 0.01;
    let is_transit =
        node.boundary && (0..2).all(|at| cancel(&[load[at], generation[at]], ROUNDING));
    let flows = |powers: [f64; 2]| powers != [0.0; 2] && !is_transit;
    let may_vary = |least, most| {
        let limits = record.number(least)?.zip(record.number(most)?);
        Ok::<_, Fault>(limits.is_some_and(|(least, most)| least != most))
    };
    let holds_voltage = match record.field(24..25) {
        "" | "0" | "1" => false,
        "2" | "3" => true,
        other => return Err(record.fault(format!("the node's type is {other}, not 0 to 3"))),
    };
    if flows(load) {
        node.connect(Device::Active(Injection::Load));
    }
    node.bus.add_capacity(record.or_zero(73..80).ok().map(f64::abs).filter(|&mw| mw > 0.0));
    let limits = [may_vary(65..72, 73..80)?, may_vary(81..88, 89..96)?];
    if flows(generation) || holds_voltage || limits.contains(&true) {
        node.connect(Device::Active(Injection::Generation));
    }
    Ok(node)
}

/// The records of each block that matters. A block that the file lacks is `None`.
#[derive(Default)]
struct Blocks<'a> {
    nodes: Vec<(Record<'a>, &'a str)>,
    lines: Option<Vec<Record<'a>>>,
    transformers: Option<Vec<Record<'a>>>,
    regulations: Vec<Record<'a>>,
}

impl<'a> Blocks<'a> {
    /// The format has no end mark, so this looks for the signs of a cut.
    fn parse(text: &'a str) -> Result<Self, Fault> {
        let mut blocks = Self::default();
        let (mut block, mut zone, mut last) = (None, "", 1);
        for (whole, line) in text.split_inclusive('\n').zip(1..) {
            // DOS ended a text with this character.
            let record = Record { text: whole.trim_end().trim_end_matches('\x1a'), line };
            if record.text.is_empty() {
                continue;
            }
            last = line;
            if let Some(key) = record.text.strip_prefix("##") {
                let keys = ["C", "N", "Z", "L", "TT", "T", "R", "E"];
                block = keys.into_iter().find(|&known| key.starts_with(known));
                match block {
                    Some("N" | "Z") => zone = record.field(3..5),
                    Some("L") => _ = blocks.lines.get_or_insert_default(),
                    Some("T") => _ = blocks.transformers.get_or_insert_default(),
                    Some(_) => {}
                    None => return Err(record.fault("this is no block of UCTE-DEF")),
                }
                continue;
            }
            // A whole record reaches at least into the field of its current limit.
            let reaches = |column| whole.ends_with('\n') || whole.chars().count() > column;
            match block {
                Some("N" | "Z") => blocks.nodes.push((record, zone)),
                Some("L") if reaches(45) => blocks.lines.get_or_insert_default().push(record),
                Some("T") if reaches(70) => {
                    blocks.transformers.get_or_insert_default().push(record)
                }
                Some("L" | "T") => {
                    return Err(record.fault("the file is cut short in the middle of a record"));
                }
                Some("R") => blocks.regulations.push(record),
                Some(_) => {}
                None => return Err(record.fault("a record stands before the first ## line")),
            }
        }
        if blocks.lines.is_none() && blocks.transformers.is_none() {
            return Err(Fault::at(last, "the file is cut short: it has no ##L or ##T block"));
        }
        Ok(blocks)
    }
}
