//! Where the data of a RAW file begins, and which version's layout it has.

use pmuplace_input::Fault;
use pmuplace_network::Notes;

use super::record::Record;

/// The layout in which a bus holds its load, with its type second.
pub(super) const LOADS_IN_BUSES: u32 = 23;
/// The last layout in which a transformer is a branch record.
pub(super) const TAPS_IN_BRANCHES: u32 = 26;
pub(super) const NEWEST: u32 = 36;

fn has_type_second(bus: &Record) -> bool {
    !bus.is_quoted(2) && matches!(bus.text(2), "0" | "1" | "2" | "-2" | "3" | "4")
}

/// Whether a line where a title belongs is data instead. A title may hold nearly anything, so this
/// asks for the whole shape of a bus, or for what PSS/E itself writes before the buses.
pub(super) fn is_data(record: &Record) -> bool {
    let numbers = |mut fields: std::ops::RangeInclusive<usize>| {
        fields.all(|field| record.optional(field).is_some() || record.text(field).is_empty())
    };
    let typed = matches!(record.text(4), "1" | "2" | "3" | "4");
    let named = record.len() > 2 && (record.is_quoted(2) || typed) && numbers(3..=record.len());
    let old = has_type_second(record) && record.len() > 8 && numbers(3..=9);
    let setting = record.text(1).eq_ignore_ascii_case("GENERAL") && record.text(2).contains('=');
    record.bus_number(1).is_ok_and(|bus| bus > 0) && (named || old)
        || setting
        || record.ends_section() && record.comment.to_uppercase().contains("SYSTEM-WIDE")
}

/// The version in the header's field, or else in its comment.
fn stated(header: &Record) -> Option<u32> {
    let comment = header.comment.to_uppercase();
    let commented = comment.split_once("PSS").and_then(|(_, rest)| {
        let digits = rest.get(rest.find(|c: char| c.is_ascii_digit()).filter(|&at| at < 12)?..)?;
        digits.get(..2)?.parse().ok()
    });
    header.optional(3).map(|version| version as u32).filter(|&version| version > 0).or(commented)
}

/// The version whose layout the records have. Writers disagree on what the versions before 29 look
/// like, so there the records decide, as they do when the header gives no version.
pub(super) fn find(header: &Record, records: &[Record], notes: &mut Notes) -> Result<u32, Fault> {
    let stated = match stated(header) {
        Some(version @ 29..=NEWEST) => return Ok(version),
        Some(version) if !(LOADS_IN_BUSES..=NEWEST).contains(&version) => {
            return Err(header.fault(format!(
                "this is RAW version {version}; save it as one from {LOADS_IN_BUSES} to {NEWEST}"
            )));
        }
        stated => stated,
    };
    let first = records.first().filter(|record| !record.ends_file());
    if stated.is_none() && first.is_some_and(|first| first.or_zero(1) == 0.0) {
        return Err(
            header.fault("the header gives no version; put 34, 35 or 36 in its third field")
        );
    }
    let sections: Vec<_> = records.split(Record::ends_section).take(5).collect();
    let section = |at: usize| sections.get(at).copied().unwrap_or_default();
    let buses = || section(0).iter().take_while(|bus| !bus.ends_file());
    // Buses 1 to 4 may also have their numbers for names.
    let version = if buses().all(has_type_second)
        && buses().any(|bus| bus.is_quoted(10) || bus.text(1) != bus.text(2))
    {
        LOADS_IN_BUSES
    } else if stated.is_none() && !has_shunts_in_buses(first, records) {
        33
    } else {
        match (has_taps_in_branches(section(3), section(4)), stated) {
            (Some(true), _) | (None, Some(..=27)) => TAPS_IN_BRANCHES,
            (_, Some(_)) => 28,
            (_, None) => 30,
        }
    };
    if stated.is_none() {
        notes.warn(&format!(
            "the header gives no version; by its layout the file was read as version {version}"
        ));
    }
    Ok(version)
}

/// Up to version 30 a bus has its shunt in fields 5 and 6. Later, field 8 is its voltage.
fn has_shunts_in_buses(first: Option<&Record>, records: &[Record]) -> bool {
    let mentions =
        |words: &str| records.iter().any(|record| record.comment.to_uppercase().contains(words));
    first.is_some_and(|bus| {
        bus.text(5).contains('.')
            || bus.len() == 11 && !bus.text(8).contains('.')
            || mentions("TRANSFORMER ADJUSTMENT")
            || bus.len() < 8 && !mentions("FIXED SHUNT") && mentions("BEGIN GENERATOR")
    })
}

/// What the branches and the section after them show, if anything.
fn has_taps_in_branches(branches: &[Record], after: &[Record]) -> Option<bool> {
    // Field 14 is the status, unless a ratio and an angle have pushed that to field 16.
    if branches.iter().any(|branch| branch.optional(14) == Some(1.0)) {
        return Some(false);
    }
    // Each adjustment is one line that begins with two buses. A transformer has other lines too.
    let names_buses = |record: &Record| {
        record.len() > 2 && [1, 2].iter().all(|&at| record.bus_number(at).is_ok_and(|bus| bus > 0))
    };
    match after {
        [first, ..] if !first.ends_file() => Some(after.iter().all(names_buses)),
        _ => branches.iter().any(|branch| branch.optional(16) == Some(1.0)).then_some(true),
    }
}
