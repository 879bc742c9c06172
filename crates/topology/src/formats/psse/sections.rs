//! The lines of a RAW file, grouped into the records of each section.

use pmuplace_input::Fault;
use pmuplace_network::Notes;
use rustc_hash::FxHashMap;

use super::order::{Order, Section, label, named};
use super::record::Record;
use super::version;

/// Some four times what the largest network that is allowed needs.
const MAX_LINES: usize = 20_000_000;
const TITLES: usize = 2;
/// A substation has its nodes, its switches and its terminals, each closed by a `0`.
const SUBSTATION_PARTS: usize = 3;

pub(super) struct Raw<'a> {
    /// The version whose layout it has.
    pub(super) version: u32,
    pub(super) base_mva: f64,
    lines: Vec<Record<'a>>,
    /// Each record, as a range of the lines.
    sections: FxHashMap<Section, Vec<std::ops::Range<usize>>>,
}

impl<'a> Raw<'a> {
    /// The lines of each record.
    pub(super) fn section(&self, section: Section) -> impl Iterator<Item = &[Record<'a>]> {
        self.sections.get(&section).into_iter().flatten().map(|lines| &self.lines[lines.clone()])
    }

    /// The first line of each record.
    pub(super) fn records(&self, section: Section) -> impl Iterator<Item = &Record<'a>> {
        self.section(section).map(|lines| &lines[0])
    }

    pub(super) fn parse(text: &'a str, notes: &mut Notes) -> Result<Self, Fault> {
        let (header, lines) = header_and_data(text, notes)?;
        let version = version::find(&header, &lines, notes)?;
        let mut raw = Self { lines, ..Self::empty(version, &header)? };
        raw.group(text.lines().count(), notes)?;
        Ok(raw)
    }

    pub(super) fn empty(version: u32, header: &Record) -> Result<Self, Fault> {
        if header.optional(1) == Some(1.0) {
            return Err(header.fault(
                "this is a change case (IC is 1), which only adds to another case; apply it to \
                 that case, and save the whole",
            ));
        }
        let base_mva = header.number(2, "the base MVA", 100.0)?;
        if base_mva <= 0.0 {
            return Err(header.fault("the base MVA (field 2) must be above 0"));
        }
        Ok(Self { version, base_mva, lines: Vec::new(), sections: FxHashMap::default() })
    }

    /// Adds a record by its lines.
    pub(super) fn push(&mut self, section: Section, lines: impl IntoIterator<Item = Record<'a>>) {
        let start = self.lines.len();
        self.lines.extend(lines);
        self.sections.entry(section).or_default().push(start..self.lines.len());
    }

    fn group(&mut self, last_line: usize, notes: &mut Notes) -> Result<(), Fault> {
        let lines = &self.lines;
        let end_from =
            |at: usize| lines[at..].iter().position(Record::ends_section).map(|n| at + n);
        let has_settings = self.version >= 34 && lines.first().is_some_and(|l| l.or_zero(1) == 0.0);
        let mut at = if has_settings { end_from(0).map_or(lines.len(), |end| end + 1) } else { 0 };
        let mut order = Order::new(self.version);
        while let Some(first) = lines.get(at) {
            if first.ends_file() {
                return Ok(());
            }
            let end = end_from(at);
            let [before, after] =
                [at.checked_sub(1), end].map(|line| line.map(|line| &lines[line]));
            let labels = [label(before, "BEGIN"), label(after, "END OF")];
            let known = labels.each_ref().map(|label| named(label.as_deref()?));
            // A name that we do not know is another name for the section that is due, unless the
            // comments say that that one follows.
            let following = label(after, "BEGIN").and_then(|label| named(&label));
            let extra = known.iter().all(Option::is_none)
                && labels.iter().any(Option::is_some)
                && following.zip(order.expected()).is_some_and(|(a, b)| a.section == b.section);
            let Some(slot) = (!extra).then(|| order.next(known)).flatten() else {
                let stop = end.unwrap_or(lines.len());
                if !pass_over(&lines[at..stop], labels.into_iter().flatten().next())? {
                    return Ok(());
                }
                at = stop + 1;
                continue;
            };
            let records = self.sections.entry(slot.section).or_default();
            loop {
                let record = lines.get(at).ok_or_else(|| cut_short(last_line, slot.name))?;
                if record.ends_file() {
                    return Ok(());
                } else if record.ends_section() {
                    break;
                }
                let length = length(slot.section, &lines[at..])?;
                let stop = at + length.ok_or_else(|| cut_short(last_line, slot.name))?;
                records.push(at..stop);
                at = stop;
            }
            at += 1;
        }
        let Some(next) = order.expected() else { return Ok(()) };
        if order.awaits(&[Section::Branch, Section::Transformer]) {
            return Err(cut_short(last_line, next.name));
        } else if order.awaits(&[Section::MultiTerminalDc, Section::Facts]) {
            notes.warn(&format!(
                "the file stops before its {} data, so later DC links and FACTS devices may be missing",
                next.name
            ));
        }
        Ok(())
    }
}

fn cut_short(line: usize, section: &str) -> Fault {
    Fault::at(line, format!("the file is cut short: it ends in the {section} data"))
}

/// Refuses the records of a section that no version has. False if the file ends in it.
fn pass_over(lines: &[Record], label: Option<String>) -> Result<bool, Fault> {
    let mut data = lines.iter().take_while(|line| !line.ends_file());
    // Remarks after the last section do no harm.
    match data.find(|line| line.optional(1).is_some() || line.is_quoted(1)) {
        Some(record) => Err(record.fault(format!(
            "{} may change the network, and is not understood; remove it, or check the version in \
             the header",
            label.map_or("this data after the last section".into(), |name| format!(
                "the {name} data"
            ))
        ))),
        None => Ok(!lines.iter().any(Record::ends_file)),
    }
}

/// The header, and the lines below the titles that hold fields.
fn header_and_data<'a>(
    text: &'a str,
    notes: &mut Notes,
) -> Result<(Record<'a>, Vec<Record<'a>>), Fault> {
    let is_comment = |line: &str| line.trim_start().starts_with("@!");
    let parse = |(line, number)| Record::parse(line, number);
    let lines = text.lines().zip(1..);
    let mut lines = lines.skip_while(|(line, _)| is_comment(line) || line.trim().is_empty());
    let header = lines.next().map(parse).ok_or_else(|| Fault::new("there is no header line"))?;
    let early = lines.clone().take(TITLES).map(parse).position(|line| version::is_data(&line));
    if let Some(titles) = early {
        let line = header.line + 1 + titles;
        notes.warn(&format!("a title line is missing, so line {line} was read as data"));
    }
    let data = lines.skip(early.unwrap_or(TITLES)).filter(|(line, _)| !is_comment(line)).map(parse);
    let data: Vec<_> = data.filter(|record| record.len() > 0).take(MAX_LINES + 1).collect();
    match data.get(MAX_LINES) {
        Some(over) => {
            Err(over.fault(format!("there are more lines than the limit of {MAX_LINES}")))
        }
        None => Ok((header, data)),
    }
}

/// The number of lines of the record that these begin with, unless the file ends within it.
fn length(section: Section, lines: &[Record]) -> Result<Option<usize>, Fault> {
    let first = &lines[0];
    let count = |field| first.code(field, "the count", 0, 0..=9999).map(|count| count as usize);
    let length = match section {
        Section::Transformer => 4 + usize::from(first.names_bus(3)),
        Section::TwoTerminalDc | Section::VscDc => 3,
        Section::MultiTerminalDc => 1 + count(2)? + count(3)? + count(4)?,
        Section::Generic => {
            let terminals = first.code(3, "the number of terminals", 1, 0..=30)? as usize;
            2 + count(terminals + 4)?.div_ceil(10)
                + count(terminals + 5)?.div_ceil(10)
                + count(terminals + 6)?.div_ceil(10)
        }
        Section::Substation => {
            let mut ends = lines.iter().zip(1..).filter(|(line, _)| line.ends_section());
            ends.nth(SUBSTATION_PARTS - 1).map_or(usize::MAX, |(_, length)| length)
        }
        _ => 1,
    };
    Ok(lines.get(..length).filter(|lines| !lines.iter().any(Record::ends_file)).map(<[_]>::len))
}
