//! The version of a RAW file, and its lines grouped into the records of each section.

use pmuplace_input::Fault;
use rustc_hash::FxHashMap;

use super::record::Record;
use crate::network::MAX_BUSES;
use crate::network::Notes;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Section {
    Bus,
    Load,
    FixedShunt,
    Generator,
    Branch,
    Switch,
    Transformer,
    TwoTerminalDc,
    VscDc,
    MultiTerminalDc,
    Facts,
    SwitchedShunt,
    Generic,
    InductionMachine,
    Substation,
    Unread,
}

/// The sections in order, each with its name and the versions that have it there.
const ORDER: [(Section, &str, u32, u32); 22] = [
    (Section::Bus, "bus", 29, 35),
    (Section::Load, "load", 29, 35),
    (Section::FixedShunt, "fixed shunt", 31, 35),
    (Section::Generator, "generator", 29, 35),
    (Section::Branch, "branch", 29, 35),
    (Section::Switch, "switching device", 34, 35),
    (Section::Transformer, "transformer", 29, 35),
    (Section::Unread, "area", 29, 35),
    (Section::TwoTerminalDc, "two-terminal DC", 29, 35),
    (Section::VscDc, "VSC DC", 29, 35),
    (Section::SwitchedShunt, "switched shunt", 29, 30),
    (Section::Unread, "impedance correction", 29, 35),
    (Section::MultiTerminalDc, "multi-terminal DC", 29, 35),
    (Section::Unread, "multi-section line", 29, 35),
    (Section::Unread, "zone", 29, 35),
    (Section::Unread, "inter-area transfer", 29, 35),
    (Section::Unread, "owner", 29, 35),
    (Section::Facts, "FACTS", 29, 35),
    (Section::SwitchedShunt, "switched shunt", 31, 35),
    (Section::Generic, "GNE device", 32, 35),
    (Section::InductionMachine, "induction machine", 33, 35),
    (Section::Substation, "substation", 34, 35),
];

pub(super) struct Raw<'a> {
    pub(super) version: u32,
    pub(super) base_mva: f64,
    /// Each record, as its lines.
    sections: FxHashMap<Section, Vec<Vec<Record<'a>>>>,
}

impl<'a> Raw<'a> {
    pub(super) fn section(&self, section: Section) -> &[Vec<Record<'a>>] {
        self.sections.get(&section).map_or(&[], Vec::as_slice)
    }

    /// The first line of each record.
    pub(super) fn records(&self, section: Section) -> impl Iterator<Item = &Record<'a>> {
        self.section(section).iter().map(|lines| &lines[0])
    }

    pub(super) fn parse(text: &'a str, notes: &mut Notes) -> Result<Self, Fault> {
        let is_comment = |line: &str| line.trim_start().starts_with("@!");
        let mut lines =
            text.lines().zip(1..).skip_while(|line| is_comment(line.0) || line.0.trim().is_empty());
        let (first, number) = lines.next().ok_or_else(|| Fault::new("there is no header line"))?;
        let header = Record::parse(first, number);
        // The two title lines may hold anything.
        let records = lines
            .skip(2)
            .filter(|line| !is_comment(line.0))
            .map(|(line, number)| Record::parse(line, number));
        let mut records = records.filter(|record| record.len() > 0).peekable();
        let version = version(&header, first, records.peek(), text, notes)?;
        if version >= 34
            && records.peek().is_some_and(|record| record.optional(1).is_none_or(|bus| bus == 0.0))
        {
            records.find(Record::ends_section);
        }

        let base_mva = header.optional(2).filter(|&base| base > 0.0).unwrap_or(100.0);
        let mut raw = Self { version, base_mva, sections: FxHashMap::default() };
        let mut topology_read = false;
        for (section, name, ..) in
            ORDER.into_iter().filter(|entry| (entry.2..=entry.3).contains(&version))
        {
            if records.peek().is_none() && topology_read {
                if !raw.sections.contains_key(&Section::Facts) {
                    notes.warn(&format!("the file stops before its {name} data, so later DC links and FACTS devices may be missing"));
                }
                break;
            }
            let cut_short = || {
                Fault::at(
                    text.lines().count(),
                    format!("the file is cut short: it ends in the {name} data"),
                )
            };
            let all = raw.sections.entry(section).or_default();
            loop {
                let record = records.next().ok_or_else(cut_short)?;
                if record.ends_file() {
                    return Ok(raw);
                } else if record.ends_section() {
                    break;
                } else if section == Section::Bus && all.len() == MAX_BUSES {
                    return Err(record.fault(crate::BuildError::TooManyBuses));
                }
                let mut lines = vec![record];
                let (more, mut ends) = (
                    further_lines(section, &lines[0])?,
                    if section == Section::Substation { 3 } else { 0 },
                );
                while lines.len() <= more || ends > 0 {
                    let line =
                        records.next().filter(|line| !line.ends_file()).ok_or_else(cut_short)?;
                    ends -= u8::from(ends > 0 && line.ends_section());
                    lines.push(line);
                }
                all.extend((section != Section::Unread).then_some(lines));
            }
            topology_read |= section == Section::Transformer;
        }
        Ok(raw)
    }
}

/// The number of lines that follow the first of a record.
fn further_lines(section: Section, first: &Record) -> Result<usize, Fault> {
    let count = |field| first.code(field, "the count", 0, 0..=9999).map(|count| count as usize);
    Ok(match section {
        Section::Transformer => 3 + usize::from(first.names_bus(3)),
        Section::TwoTerminalDc | Section::VscDc => 2,
        Section::MultiTerminalDc => count(2)? + count(3)? + count(4)?,
        Section::Generic => {
            let terminals = first.code(3, "the number of terminals", 1, 0..=30)? as usize;
            1 + count(terminals + 4)?.div_ceil(10)
                + count(terminals + 5)?.div_ceil(10)
                + count(terminals + 6)?.div_ceil(10)
        }
        _ => 0,
    })
}

/// The version, from the header's field, or its comment, or the layout of the first record.
fn version(
    header: &Record,
    line: &str,
    first: Option<&Record>,
    text: &str,
    notes: &mut Notes,
) -> Result<u32, Fault> {
    let comment = line.split_once('/').map_or(String::new(), |parts| parts.1.to_uppercase());
    let commented = comment.split_once("PSS").and_then(|(_, rest)| {
        let digits = rest.get(rest.find(|c: char| c.is_ascii_digit()).filter(|&at| at < 12)?..)?;
        digits.get(..2)?.parse().ok()
    });
    match header
        .optional(3)
        .map(|version| version as u32)
        .filter(|&version| version > 0)
        .or(commented)
    {
        Some(version @ 29..=35) => return Ok(version),
        Some(version) => {
            return Err(header
                .fault(format!("this is RAW version {version}; save it as one from 29 to 35")));
        }
        None => {}
    }
    // Up to version 30 a bus has its shunt in fields 5 and 6. Later, field 8 is its voltage.
    let version = match first {
        Some(record) if record.optional(1).is_none_or(|bus| bus == 0.0) && !record.ends_file() => {
            return Err(
                header.fault("the header gives no version; put 34 or 35 in its third field")
            );
        }
        Some(bus) if bus.text(5).contains('.') || bus.len() == 11 && !bus.text(8).contains('.') => {
            30
        }
        Some(bus)
            if bus.len() < 8
                && !text.to_uppercase().contains("FIXED SHUNT")
                && text.to_uppercase().contains("BEGIN GENERATOR") =>
        {
            30
        }
        _ => 33,
    };
    notes.warn(&format!(
        "the header gives no version; by its layout the file was read as version {version}"
    ));
    Ok(version)
}
