//! Which rows are in service. A column that could say so is read, or else it is in doubt.

use pmuplace_input::{Row, normalise};

use super::cell::number;
use super::header;

/// Headings that always mean the status.
const STATUS: [&str; 5] = ["status", "inservice", "brstatus", "stat", "closed"];
/// Headings that mean it if most of their cells do: `U` may be a voltage, and `State` a place.
const ON: &str = "status inservice closed active u st state enabled online on connected service \
    energized energised available operational operating estado zustand inbetrieb";
/// Those of them that may also be something else altogether.
const HOMONYMS: &str =
    "u st state on out outage service active available operating estado construction";
/// Words that make a heading suspect, whatever else it says.
const SUSPECT: [&str; 3] = ["status", "inservice", "breaker"];
/// What a kind or a remark calls something that may be no live part of the AC grid.
const ABSENT: &str = "tie tieline tielines tieswitch tieswitches dc hvdc dcline dclink planned proposed \
    candidate isolated dead removed retired dismantled notbuilt future";
const ABSENT_STEMS: &str =
    "outofservice notinservice normallyopen decommission deenergi underconstruction";
const OFF: &str = "open normallyopen outage out outofservice disabled offline inactive disconnected absent \
    underconstruction construction decommissioned dismantled planned proposed candidate retired removed";
/// What may stand before any of those.
const OWNERS: [&str; 9] = ["", "is", "line", "branch", "bus", "br", "switch", "breaker", "initial"];
/// Headings of what is never the status, though it may be 0 or 1 throughout.
const HARMLESS: &str = "r x b g z p q v y b2 bc gl bl gsh bsh pd qd pg qg gs bs vm va kv km mw mva mvar id no nr uid \
    idx key ckt tap type kind code zib zi pv pq gen ref";
const HARMLESS_STEMS: &str = "trans trafo xfmr ratio shift angle phase length circuit index rate \
    rating limit cost area zone owner pmu monitor overhead underground cable load generat slack \
    critical injec volt resist react suscept charging shunt capacit color coord metered";

/// The meaning of a cell that says yes or no.
pub(super) fn truth(cell: &str) -> Option<bool> {
    match number(cell) {
        Some(value) => [0.0, 1.0].contains(&value).then_some(value == 1.0),
        None => match &*normalise(cell) {
            "true" | "yes" | "y" | "wahr" | "ja" | "vrai" | "verdadero" | "t" => Some(true),
            "false" | "no" | "n" | "falsch" | "nein" | "faux" | "falso" | "f" => Some(false),
            _ => None,
        },
    }
}

/// The meaning of a cell that names a state, whatever its heading.
fn state(cell: &str) -> Option<bool> {
    if !cell.starts_with(char::is_alphabetic) {
        return None;
    }
    match &*normalise(cell) {
        "on" | "in" | "inservice" | "closed" | "active" | "nc" | "normallyclosed" | "connected"
        | "online" | "enabled" | "energized" | "energised" | "ein" | "cerrado" => Some(true),
        "off" | "out" | "outofservice" | "open" | "inactive" | "normallyopen" | "disconnected"
        | "offline" | "disabled" | "deenergized" | "deenergised" | "aus" | "abierto" => Some(false),
        _ => None,
    }
}

/// Whether a kind or a remark hints that its row is not in the network.
pub(super) fn says_absent(text: &str) -> bool {
    if !text.contains(char::is_alphabetic) {
        return false;
    }
    let words = normalise(text);
    matches!(&*words, "open" | "opened")
        || text.to_lowercase().contains("(open)")
        || ABSENT.split_whitespace().any(|word| word == words)
        || ABSENT_STEMS.split_whitespace().any(|stem| words.contains(stem))
}

/// What 1 means, if the heading says so, as `Status (0 = closed)` does.
fn legend(heading: &str) -> Option<bool> {
    let words = heading.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let words: Vec<&str> = words.skip(1).collect();
    let digit = words.iter().find(|word| matches!(**word, "0" | "1"))?;
    Some(words.iter().find_map(|word| state(word))? == (*digit == "1"))
}

fn is_one_of(heading: &str, names: &str) -> bool {
    let key = header::key(heading);
    let mut rests = OWNERS.iter().filter_map(|owner| key.strip_prefix(owner));
    rests.any(|rest| names.split_whitespace().any(|name| name == rest))
}

pub(super) fn is_status(heading: &str) -> bool {
    is_one_of(heading, ON) || is_one_of(heading, OFF)
}

pub(super) fn is_harmless(heading: &str) -> bool {
    let key = header::key(heading);
    let bare = key.strip_suffix("pu").or(key.strip_suffix("ohm")).unwrap_or(&key);
    let has = |stem: &str| key.starts_with(stem) || !stem.starts_with("rat") && key.contains(stem);
    is_one_of(bare, HARMLESS)
        || HARMLESS_STEMS.split_whitespace().any(has)
            && !SUSPECT.iter().any(|word| key.contains(word))
}

/// Whether cells tell some rows from the others as a status would.
pub(super) fn is_flag<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let (mut on, mut off, mut other) = (false, false, false);
    for cell in cells {
        match (state(cell), truth(cell)) {
            (Some(false), _) => return true,
            (Some(true), _) | (_, Some(true)) => on = true,
            (_, Some(false)) => off = true,
            _ if matches!(cell, "" | "O" | "o" | "✗") => off = true,
            _ if matches!(cell, "x" | "X" | "C" | "c" | "✓") => on = true,
            _ => other = true,
        }
    }
    on && off && !other
}

/// A column that could say what is in service, and is not understood.
#[derive(Clone)]
pub(super) struct Doubt<'a> {
    pub(super) row: &'a Row,
    pub(super) cause: String,
    /// What to do if it does say that. It must be safe whichever way round the column is meant.
    pub(super) advice: &'static str,
}

/// The columns that put a row in or out of service.
#[derive(Default)]
pub(super) struct Status<'a> {
    /// Each column, and what its "yes" means.
    pub(super) columns: Vec<(usize, bool)>,
    /// The first other column that could do so.
    pub(super) doubt: Option<Doubt<'a>>,
    /// The first row that leaves its status empty, though no row says no.
    pub(super) blank: Option<&'a Row>,
}

impl<'a> Status<'a> {
    /// Looks at each column that is not `used` for something else.
    pub(super) fn find(header: Option<&'a Row>, rows: &[&'a Row], used: &[usize]) -> Self {
        let mut status = Self::default();
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        status.doubt = beyond_the_limit(header, rows, width);
        for column in (0..width.min(header::MAX_COLUMNS)).filter(|column| !used.contains(column)) {
            let heading = header.map_or("", |header| header.cell(column));
            let cells = || rows.iter().map(|row| row.cell(column));
            let meanings = || cells().filter_map(|cell| state(cell).or(truth(cell)));
            let filled = || cells().filter(|cell| !cell.is_empty()).count();
            let fits = || 2 * meanings().count() > filled();
            // Where the others say yes, an empty cell may say no.
            let explicit = || filled() == rows.len() || meanings().any(|on| !on);
            // Two rows may be counted as 0 and 1.
            let counts = column == 0 && rows.len() == 2;
            if STATUS.contains(&&*normalise(heading))
                || is_one_of(heading, ON) && fits() && explicit()
            {
                status.columns.push((column, legend(heading).unwrap_or(true)));
                let blank = rows.iter().find(|row| matches!(row.cell(column), "" | "-"));
                let all_on = meanings().next().is_some() && meanings().all(|on| on);
                status.blank = status.blank.or(blank.copied().filter(|_| all_on));
            } else if is_one_of(heading, OFF) && fits() {
                // Beside NC, NO means normally open.
                let names_states = cells().any(|cell| normalise(cell) == "nc");
                status.columns.push((column, legend(heading).unwrap_or(names_states)));
            } else if status.doubt.is_none() {
                let varies = || cells().any(|cell| cell != rows[0].cell(column));
                let is_flag = !counts && !is_harmless(heading) && is_flag(cells())
                    || is_status(heading)
                        && !is_one_of(heading, HOMONYMS)
                        && varies()
                        && (!cells().any(|cell| cell.contains(char::is_numeric))
                            || is_one_of(heading, OFF) && filled() < rows.len());
                // A name, an area or an owner may be any word.
                let key = header::key(heading);
                let is_name = ["name", "label", "area", "zone", "owner", "state", "station"]
                    .iter()
                    .any(|word| key.contains(word));
                let hint = || rows.iter().find(|row| says_absent(row.cell(column)));
                let cause = may_be_status(heading, column);
                status.doubt = if is_flag {
                    let advice = "write 1 or 0 in each row, and head it 'in service' if 1 means in, or 'absent' if 1 means out";
                    header.or(rows.first().copied()).map(|row| Doubt { row, cause, advice })
                } else if !is_name && varies() {
                    let advice = "delete the rows that are not in service";
                    hint().map(|row| Doubt { row, cause, advice })
                } else {
                    None
                };
            }
        }
        status
    }

    pub(super) fn in_service(&self, row: &Row) -> Result<bool, String> {
        self.columns.iter().try_fold(true, |live, &(column, yes)| match row.cell(column) {
            "" | "-" => Ok(live),
            cell => {
                let on = state(cell).or(truth(cell).map(|truth| truth == yes));
                on.map(|on| live && on)
                    .ok_or_else(|| format!("the status '{cell}' is not known; use 1 or 0"))
            }
        })
    }
}

fn may_be_status(heading: &str, column: usize) -> String {
    let name = if heading.is_empty() { (column + 1).to_string() } else { format!("'{heading}'") };
    format!("column {name} may say what is in service")
}

/// The first column that could be a status, among those that are too far to the right to be read.
fn beyond_the_limit<'a>(
    header: Option<&'a Row>,
    rows: &[&'a Row],
    width: usize,
) -> Option<Doubt<'a>> {
    let mut columns = vec![Vec::new(); width.saturating_sub(header::MAX_COLUMNS)];
    for row in rows {
        for (column, cell) in columns.iter_mut().zip(row.cells.iter().skip(header::MAX_COLUMNS)) {
            column.push(cell.as_str());
        }
    }
    columns.into_iter().zip(header::MAX_COLUMNS..).find_map(|(cells, column)| {
        let heading = header.map_or("", |header| header.cell(column));
        let is_suspect = is_status(heading) || !is_harmless(heading) && is_flag(cells.into_iter());
        is_suspect.then(|| Doubt {
            row: header.unwrap_or(rows[0]),
            cause: format!(
                "{}, but is beyond the limit of {}",
                may_be_status(heading, column),
                header::MAX_COLUMNS
            ),
            advice: "move it to the left",
        })
    })
}
