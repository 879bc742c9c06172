//! PSS/E RAWX: RAW's records as JSON tables. Each row is laid out as RAW has it, and read as that.

mod tables;

use std::collections::BTreeMap;

use pmuplace_input::Fault;
use pmuplace_network::NetworkBuilder;
use rustc_hash::FxHashMap;

use super::order::Section;
use super::record::Record;
use super::sections::Raw;
use crate::formats::parser::{Evidence, Parser, opens_with};
use tables::{Row, Table};

pub(in crate::formats) const PARSERS: &[Parser] =
    &[Parser::Text { evidence: Evidence::Signature, recognise, read }];

/// The version of RAW whose layout the rows are given.
const VERSION: u32 = 36;

/// The lines of RAW that a row of each table makes. They hold the fields that are read, in order:
/// `16:stat` skips on to field 16, and `'1` is that text itself.
const LAYOUTS: [(&str, Section, &[&str]); 15] = [
    ("bus", Section::Bus, &["ibus name baskv ide area 8:vm va"]),
    ("load", Section::Load, &["ibus loadid stat 6:pl ql ip iq yp yq 15:dgenp dgenq dgenm"]),
    ("fixshunt", Section::FixedShunt, &["ibus shntid stat gl bl"]),
    ("generator", Section::Generator, &["ibus machid 16:stat 18:pt"]),
    ("acline", Section::Branch, &["ibus jbus ckt rpu xpu bpu 20:gi bi gj bj stat bp '1"]),
    ("sysswd", Section::Switch, &["ibus jbus ckt xpu 17:stat"]),
    (
        "transformer",
        Section::Transformer,
        &[
            "ibus jbus kbus ckt cw cz cm mag1 mag2 12:stat 22:zcod",
            "r1_2 x1_2 sbase1_2 r2_3 x2_3 sbase2_3 r3_1 x3_1 sbase3_1",
            "windv1 nomv1 ang1 24:tab1",
            "windv2 nomv2 ang2 24:tab2",
            "windv3 nomv3 ang3 24:tab3",
        ],
    ),
    ("twotermdc", Section::TwoTerminalDc, &["name mdc", "ipr", "ipi"]),
    ("vscdc", Section::VscDc, &["name mdc", "ibus1 type1", "ibus2 type2"]),
    ("impcor", Section::Correction, &["itable tap refact imfact"]),
    (
        "msline",
        Section::MultiSectionLine,
        &["ibus jbus mslid 5:dum1 dum2 dum3 dum4 dum5 dum6 dum7 dum8 dum9"],
    ),
    ("facts", Section::Facts, &["name ibus jbus mode"]),
    ("swshunt", Section::SwitchedShunt, &["ibus shntid 5:stat 12:binit"]),
    ("gne", Section::Generic, &["name model nterm bus1 bus2 bus3 bus4", "stat"]),
    ("indmach", Section::InductionMachine, &["ibus imid stat"]),
];

/// The other tables that name buses: those of the substations.
const ALSO_KNOWN: [&str; 2] = ["subnode", "subterm"];

fn recognise(text: &str) -> bool {
    let has = |marks| opens_with(text, '{', marks);
    has(&["\"network\""]) && has(&["\"caseid\"", "\"ibus\""])
}

fn read(text: &str) -> Result<NetworkBuilder, Fault> {
    let tables = tables::parse(text)?;
    tables.iter().try_for_each(refuse_unknown)?;
    if rows(&tables, "bus").next().is_none() {
        return Err(Fault::new("there is no bus table, or it is empty"));
    }
    let header = rows(&tables, "caseid").next().map(|row| record(row, "ic sbase"));
    let mut raw = Raw::empty(VERSION, &header.unwrap_or(Record::of(Vec::new(), 1)))?;
    for (name, section, layout) in LAYOUTS {
        for row in rows(&tables, name) {
            let mut lines: Vec<_> = layout.iter().map(|line| record(row, line)).collect();
            if section == Section::Transformer && !lines[0].names_bus(3) {
                lines.pop();
            }
            raw.push(section, lines);
        }
    }
    let links: FxHashMap<_, _> =
        rows(&tables, "ntermdc").map(|row| (row.get("name"), row)).collect();
    for converter in rows(&tables, "ntermdcconv") {
        let header = match links.get(converter.get("name")) {
            Some(&link) => record(link, "name '1 5:mdc"),
            None => record(converter, "name '1 5:'1"),
        };
        raw.push(Section::MultiTerminalDc, [header, record(converter, "ib")]);
    }
    substations(&tables, &mut raw);
    super::describe(&raw, NetworkBuilder::new()).map_err(without_position)
}

fn refuse_unknown(table: &Table) -> Result<(), Fault> {
    let name = table.name.as_str();
    let known = ALSO_KNOWN.contains(&name) || LAYOUTS.iter().any(|&(known, ..)| known == name);
    let wired = ["ibus", "jbus", "ibus1", "bus1"].iter().any(|&it| table.fields.contains_key(it));
    if wired && !known && table.rows().next().is_some() {
        let cause = format!("the {name} table may change the network, and is not understood");
        return Err(Fault::at(table.line, cause));
    }
    Ok(())
}

fn rows<'a>(tables: &'a [Table], name: &str) -> impl Iterator<Item = Row<'a>> {
    tables.iter().filter(move |table| table.name == name).flat_map(Table::rows)
}

fn record<'a>(row: Row<'a>, layout: &'static str) -> Record<'a> {
    let mut fields = Vec::new();
    for word in layout.split(' ') {
        let (position, name) = word.split_once(':').unwrap_or(("", word));
        fields.resize(position.parse::<usize>().map_or(fields.len(), |position| position - 1), "");
        fields.push(name.strip_prefix('\'').unwrap_or_else(|| row.get(name)));
    }
    // A row that leaves most fields out should take little room.
    let stated = fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1);
    Record::of(fields[..stated].to_vec(), row.line)
}

/// RAW lists the nodes, the switches and the terminals under each substation.
fn substations<'a>(tables: &'a [Table], raw: &mut Raw<'a>) {
    let mut stations = BTreeMap::<&str, [Vec<Record>; 3]>::new();
    for (part, name) in ["subnode", "subswd", "subterm"].into_iter().enumerate() {
        for row in rows(tables, name) {
            let layout = match (name, row.get("type")) {
                ("subnode", _) => "inode name ibus stat",
                ("subswd", _) => "inode jnode 6:stat",
                (_, "3") => "ibus inode type jbus kbus eqid",
                (_, "B" | "b" | "2") => "ibus inode type jbus eqid",
                _ => "ibus inode type eqid",
            };
            stations.entry(row.get("isub")).or_default()[part].push(record(row, layout));
        }
    }
    let headers: FxHashMap<_, _> = rows(tables, "sub").map(|row| (row.get("isub"), row)).collect();
    let mut namesakes = FxHashMap::<&str, usize>::default();
    headers.values().for_each(|row| *namesakes.entry(row.get("name")).or_default() += 1);
    for (number, parts) in stations {
        // One that shares its name goes by its number.
        let header = match headers.get(number) {
            Some(&row) if namesakes[row.get("name")] == 1 => record(row, "isub name lati long"),
            Some(&row) => record(row, "isub 3:lati long"),
            None => Record::of(vec![number], 1),
        };
        let parts =
            parts.into_iter().flat_map(|part| part.into_iter().chain([Record::of(vec!["0"], 1)]));
        raw.push(Section::Substation, [header].into_iter().chain(parts));
    }
}

/// Where a field stands in RAW says nothing of where it stands here.
fn without_position(mut fault: Fault) -> Fault {
    if let Some((before, rest)) = fault.cause.split_once(" (field ") {
        fault.cause = format!("{before}{}", rest.split_once(')').map_or("", |(_, after)| after));
    } else if let Some(rest) = fault.cause.strip_prefix("field ") {
        fault.cause = format!("a field{}", rest.trim_start_matches(char::is_numeric));
    }
    fault
}
