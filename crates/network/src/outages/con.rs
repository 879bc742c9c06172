//! PSS/E's contingency description file. `statement` says what one line means.

use pmuplace_input::Fault;

use super::Outage;
use super::finder::{Finder, Miss};
use super::statement::{Out, Words, apply, take_up};
use crate::Notes;

/// The lines that say something, with their numbers.
fn statements(text: &str) -> impl Iterator<Item = (Words<'_>, usize)> {
    let lines = text.lines().map(Words::new).zip(1..);
    lines.filter(|(words, _)| !words.is_empty() && !words.clone().take(&["COM"]))
}

/// A table may have a title or a heading that begins like a contingency, but has no `END`. One
/// that is cut short before its first `END` still has a statement.
pub(super) fn recognise(text: &str) -> bool {
    let mut opened = false;
    statements(text).any(|(mut words, _)| {
        opened |= words.take(&["CONTINGENCY", "SINGLE", "DOUBLE", "BUSDOUBLE", "PARALLEL"]);
        opened && (words.take(&["END"]) && words.is_empty() || words.names_branch())
    })
}

pub(super) fn read(text: &str, finder: &Finder, notes: &mut Notes) -> Result<Vec<Outage>, Fault> {
    let mut lines = statements(text);
    let mut outages = Vec::new();
    while let Some((mut words, line)) = lines.next() {
        if words.take(&["CONTINGENCY"]) {
            let name =
                words.label().ok_or_else(|| Fault::at(line, "the contingency has no name"))?;
            let Out { branches, buses } = contingency(&mut lines, line, finder, notes)?;
            if !branches.is_empty() {
                let dead_buses = Vec::from_iter(buses);
                outages.push(Outage { dead_buses, ..Outage::new(name, branches) });
            }
        } else if words.take(&["DEFAULT"]) && words.take(&["DISPATCH"]) {
            block(&mut lines, line, notes, |words| take_up(words, finder))?;
        } else if words.take(&["SKIP", "CATEGORY"]) {
            // These only qualify automatic contingencies, and sort the reports.
            block(&mut lines, line, notes, |_| Ok(()))?;
        } else {
            setting(words).map_err(|cause| Fault::at(line, cause))?;
        }
    }
    Ok(outages)
}

/// A statement outside any block. Files are often joined end to end, so an `END` stops nothing.
fn setting(mut words: Words) -> Result<(), &'static str> {
    if words.take(&["END", "BUSNUMBERS"]) && words.is_empty() {
        Ok(())
    } else if words.take(&["BUSNAMES", "BRANCHNAMES"]) {
        Err("names are not read; write the file with bus numbers")
    } else if !words.take(&["SINGLE", "DOUBLE", "BUSDOUBLE", "PARALLEL"]) {
        Err("this statement is not understood outside a CONTINGENCY block")
    } else if words.take(&["MACHINE", "UNIT"]) {
        Ok(())
    } else {
        Err("automatic contingencies need a subsystem file, and are not applied; list them one by \
             one, or use --survive line-outage for every single branch")
    }
}

/// The next line of the block that opens at line `first`, unless that is its `END`.
fn within<'a>(
    lines: &mut impl Iterator<Item = (Words<'a>, usize)>,
    first: usize,
) -> Result<Option<(Words<'a>, usize)>, Fault> {
    let unclosed = |cause: &str| Fault::at(first, format!("this block has no END{cause}"));
    let (words, line) = lines.next().ok_or_else(|| unclosed(": is the file cut short?"))?;
    if words.clone().take(&["CONTINGENCY"]) {
        return Err(unclosed(&format!(" before the contingency at line {line}")));
    }
    let mut rest = words.clone();
    Ok((!(rest.take(&["END"]) && rest.is_empty())).then_some((words, line)))
}

fn block<'a>(
    lines: &mut impl Iterator<Item = (Words<'a>, usize)>,
    first: usize,
    notes: &mut Notes,
    visit: impl Fn(Words) -> Result<(), Miss>,
) -> Result<(), Fault> {
    while let Some((words, line)) = within(lines, first)? {
        settle(visit(words), line, notes)?;
    }
    Ok(())
}

/// One list serves many cases, so a statement about what is out of service in this one is no fault.
fn settle(outcome: Result<(), Miss>, line: usize, notes: &mut Notes) -> Result<(), Fault> {
    match outcome {
        Ok(()) => {}
        Err(Miss::AlreadyOut(_)) => {
            let message = "these statements name nothing that is in service, and were passed over";
            notes.warn_of(message, format!("line {line}"));
        }
        Err(Miss::Fault(cause)) => return Err(Fault::at(line, cause)),
    }
    Ok(())
}

/// What one `CONTINGENCY` block takes out.
fn contingency<'a>(
    lines: &mut impl Iterator<Item = (Words<'a>, usize)>,
    first: usize,
    finder: &Finder,
    notes: &mut Notes,
) -> Result<Out, Fault> {
    let mut out = Out::default();
    while let Some((mut words, line)) = within(lines, first)? {
        let dispatches = words.take_last("DISPATCH");
        settle(apply(words, finder, &mut out), line, notes)?;
        if dispatches {
            block(lines, line, notes, |words| take_up(words, finder))?;
        }
    }
    Ok(out)
}
