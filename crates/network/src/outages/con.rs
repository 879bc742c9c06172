//! PSS/E's contingency description file. `statement` says what one line means.

use std::collections::BTreeSet;

use pmuplace_input::Fault;

use super::Outage;
use super::finder::Finder;
use super::statement::{Words, apply, take_up};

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

pub(super) fn read(text: &str, finder: &Finder) -> Result<Vec<Outage>, Fault> {
    let mut lines = statements(text);
    let mut outages = Vec::new();
    while let Some((mut words, line)) = lines.next() {
        if words.take(&["CONTINGENCY"]) {
            let name =
                words.label().ok_or_else(|| Fault::at(line, "the contingency has no name"))?;
            let out = contingency(&mut lines, line, finder)?;
            outages.extend((!out.is_empty()).then(|| Outage::new(name, out)));
        } else if words.take(&["DEFAULT"]) && words.take(&["DISPATCH"]) {
            block(&mut lines, line, |words| take_up(words, finder))?;
        } else if words.take(&["SKIP", "CATEGORY"]) {
            // These only qualify automatic contingencies, and sort the reports.
            block(&mut lines, line, |_| Ok(()))?;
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
    visit: impl Fn(Words) -> Result<(), String>,
) -> Result<(), Fault> {
    while let Some((words, line)) = within(lines, first)? {
        visit(words).map_err(|cause| Fault::at(line, cause))?;
    }
    Ok(())
}

/// The branches that one `CONTINGENCY` block takes out.
fn contingency<'a>(
    lines: &mut impl Iterator<Item = (Words<'a>, usize)>,
    first: usize,
    finder: &Finder,
) -> Result<BTreeSet<usize>, Fault> {
    let mut out = BTreeSet::new();
    while let Some((mut words, line)) = within(lines, first)? {
        let dispatches = words.take_last("DISPATCH");
        apply(words, finder, &mut out).map_err(|cause| Fault::at(line, cause))?;
        if dispatches {
            block(lines, line, |words| take_up(words, finder))?;
        }
    }
    Ok(out)
}
