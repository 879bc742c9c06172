//! What the headings of a table say, above all which columns hold the ends of a branch.

use pmuplace_input::{Row, Table, normalise};

use super::cell::number;
use super::part::{Part, Shape};

/// Only so many columns are looked at.
pub(super) const MAX_COLUMNS: usize = 200;
/// The most rows above a header.
const MAX_TITLES: usize = 50;

/// What the two ends are called, once words such as "bus" and "number" are taken away.
const PAIRS: &[[&str; 2]] = &[
    ["from", "to"],
    ["f", "t"],
    ["fr", "to"],
    ["source", "target"],
    ["source", "destination"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["sources", "targets"],
    ["start", "end"],
    ["sending", "receiving"],
    ["send", "receive"],
    ["send", "recv"],
    ["upstream", "downstream"],
    ["origin", "destination"],
    ["parent", "child"],
    ["head", "tail"],
    ["tap", "z"],
    ["von", "nach"],
    ["desde", "hasta"],
    ["origen", "destino"],
    ["de", "para"],
    ["hv", "lv"],
    ["highside", "lowside"],
    ["winding1", "winding2"],
    ["primary", "secondary"],
    ["fb", "tb"],
    ["sb", "rb"],
    ["sb", "eb"],
    ["nl", "nr"],
    ["s", "t"],
    ["i", "j"],
    ["u", "v"],
    ["0", "1"],
    ["1", "2"],
    ["a", "b"],
    ["", ""],
];
const NOUNS: [&str; 11] = [
    "buses",
    "nodes",
    "nodo",
    "bus",
    "node",
    "vertex",
    "substation",
    "station",
    "terminal",
    "knoten",
    "barra",
];
const FILLERS: [&str; 6] = ["number", "num", "name", "id", "no", "nr"];

pub(super) struct Header {
    pub(super) row: usize,
    /// `None` if several pairs of columns fit equally well.
    pub(super) ends: Option<[usize; 2]>,
}

/// What a heading says about which end it is, and whether it speaks of a bus at all.
fn role(heading: &str) -> (String, bool) {
    let mut rest = normalise(heading);
    // A plural ends its heading: `bus_end` and `node_start` have none.
    let noun = NOUNS.iter().find(|noun| {
        if noun.ends_with("es") { rest.ends_with(**noun) } else { rest.contains(**noun) }
    });
    if let Some(noun) = noun {
        rest = rest.replacen(noun, "", 1);
    }
    let bare = FILLERS.iter().find_map(|filler| rest.strip_suffix(filler));
    let bare = bare.or(rest.strip_prefix("id").filter(|end| matches!(*end, "from" | "to")));
    let bare = bare.filter(|bare| noun.is_some() || !bare.is_empty()).unwrap_or(&rest);
    let bare = bare.strip_suffix("end").filter(|stem| stem.len() > 4).unwrap_or(bare);
    (bare.to_owned(), noun.is_some())
}

/// A heading without its case, punctuation and unit in brackets.
pub(super) fn key(heading: &str) -> String {
    normalise(heading.split(['(', '[']).next().unwrap_or(heading))
}

/// The first column that has one of these headings.
pub(super) fn column(header: Option<&Row>, names: &[&str]) -> Option<usize> {
    header?.cells.iter().take(MAX_COLUMNS).position(|heading| names.contains(&&*key(heading)))
}

pub(super) fn speaks_of_bus(heading: &str) -> bool {
    role(heading).1
}

/// Whether a heading says "bus" and no more, as `Bus No.` and `bus_i` do.
pub(super) fn names_bus(heading: &str) -> bool {
    matches!(role(heading), (rest, true) if ["", "i", "idx", "index", "s"].contains(&&*rest))
}

/// Whether a word belongs to the heading before it, as in `From Bus No.` and `R (pu)`.
pub(super) fn is_suffix(word: &str) -> bool {
    let bare = normalise(word);
    word.starts_with(['(', '['])
        || NOUNS.contains(&&*bare)
        || FILLERS.contains(&&*bare)
        || bare == "pu"
}

/// The column of a transformer's third bus.
pub(super) fn third_winding(header: &Row) -> Option<usize> {
    let follows_j = |at: usize| at > 0 && role(&header.cells[at - 1]).0 == "j";
    (0..header.cells.len().min(MAX_COLUMNS)).find(|&at| match role(&header.cells[at]) {
        (rest, true) if ["mv", "winding3", "3", "c", "k", "third", "last"].contains(&&*rest) => {
            true
        }
        (rest, _) => rest == "tertiary" || rest == "k" && follows_j(at),
    })
}

/// Whether there are two more ends, those of a table beside this one: beyond an empty heading, or
/// numbered as pandas numbers repeated headings.
pub(super) fn has_second_table(header: &Row, own: [usize; 2]) -> bool {
    let is_repeated = |end: &usize| header.cells.contains(&format!("{}.1", header.cells[*end]));
    let mut start = 0;
    own.iter().all(is_repeated)
        || header.cells.split(String::is_empty).any(|cells| {
            let columns = start..start + cells.len();
            start = columns.end + 1;
            !own.iter().any(|end| columns.contains(end))
                && ends(&Row { line: 0, cells: cells.to_vec() }, false).is_some()
        })
}

/// Each pair of words that the row has for the two ends, the plainest first, and its columns.
fn pairs(row: &Row) -> impl Iterator<Item = (&'static str, Option<[usize; 2]>)> {
    let roles: Vec<_> = row.cells.iter().take(MAX_COLUMNS).map(|cell| role(cell)).collect();
    let found = PAIRS.iter().filter_map(|&[first, second]| {
        let named = |word: &str| {
            // "1" and "a" name an end only beside a word such as "bus".
            let needs_noun = matches!(word, "" | "0" | "1" | "2" | "a" | "b" | "tap" | "z");
            let all = (0..roles.len())
                .filter(|&column| roles[column].0 == word && (roles[column].1 || !needs_noun));
            // Ids are preferred to names, where a table has both.
            let ids: Vec<_> = all.clone().filter(|&column| !is_name(row, column)).collect();
            if ids.is_empty() { all.collect() } else { ids }
        };
        let ends = match (&named(first)[..], &named(second)[..]) {
            (&[a, b], _) if first == second => Some([a, b]),
            ([], _) | (_, []) => return None,
            _ if first == second => return None,
            (&[a], &[b]) => Some([a, b]),
            _ => None,
        };
        Some((first, ends))
    });
    // `bus1` and `bus2` say more than `start` and `end`.
    let mut found: Vec<_> = found.collect();
    found.sort_by_key(|&(word, ends)| {
        let of_buses = ends.is_some_and(|ends| ends.iter().all(|&end| roles[end].1));
        (word != "from", word.is_empty() || !of_buses)
    });
    found.into_iter()
}

/// The ends, if this row is a header; see [`Header::ends`]. With `letters`, one such as `i, j`
/// counts, which might also be a branch.
pub(super) fn ends(row: &Row, letters: bool) -> Option<Option<[usize; 2]>> {
    let found: Vec<_> = pairs(row).collect();
    found
        .first()
        .filter(|_| letters || found.iter().any(|(word, _)| word.len() > 1))
        .map(|pair| pair.1)
}

pub(super) fn find(table: &Table) -> Option<Header> {
    table.rows.iter().enumerate().take(MAX_TITLES).find_map(|(at, row)| {
        let recurs = |column: usize| {
            table.rows[at + 1..].iter().any(|other| other.cells.contains(&row.cells[column]))
        };
        pairs(row).find_map(|(word, ends)| {
            // "Bus 1, Bus 2" is a branch, not a header, if those buses come up again.
            let is_data =
                || word.len() == 1 && ends.is_some_and(|ends| ends.into_iter().any(recurs));
            let follows_data =
                at > 0 && word.len() <= 1 && table.rows[at - 1].cells.len() == row.cells.len();
            (!follows_data && !is_data()).then_some(Header { row: at, ends })
        })
    })
}

/// Gives each table of bare numbers the comment above it for a header, if that has a word for each
/// column and names the two ends.
pub(super) fn adopt_comments(parts: &mut [Part], text: &str) {
    /// A rule, a row of units and the line that opens a matrix may lie between.
    const REACH: usize = 4;
    let is_bare = |part: &Part| {
        matches!(part.shape, Shape::Rows)
            && part
                .first_row()
                .is_some_and(|row| row.cells.iter().all(|cell| number(cell).is_some()))
    };
    let last = parts.iter().filter_map(|part| Some(part.first_row()?.line)).max().unwrap_or(0);
    let lines: Vec<&str> = text.lines().take(last).collect();
    for part in parts.iter_mut().filter(|part| is_bare(part)) {
        let Row { line, cells } = &part.table.rows[0];
        let above = lines.iter().zip(1..*line).skip(line.saturating_sub(REACH + 1));
        let above: Vec<_> = above.collect();
        // Whatever closes a bracket belongs to the table before.
        let own = above.into_iter().rev().take_while(|(text, _)| {
            !text.split(['%', '#']).next().is_some_and(|code| code.contains(']'))
        });
        let header = own.flat_map(|(text, line)| {
            let comment = text.split_once(['%', '#']).map_or("", |(_, comment)| comment);
            let comment = comment
                .rsplit([':', '%', '#'])
                .next()
                .filter(|comment| comment.len() < 1000)
                .unwrap_or("");
            let words = |separator: &str| {
                Row::new(line, comment.split(separator).filter(|word| !word.trim().is_empty()))
            };
            [",", "|", "\t", "  "]
                .map(words)
                .into_iter()
                .chain([Row::new(line, comment.split_whitespace())])
                .flatten()
        });
        // "from bus to bus" has four words for two columns, and so is no header of four.
        let fits = |row: &Row| {
            row.cells.len() == cells.len()
                && matches!(ends(row, false), Some(Some([from, to])) if from + 1 == to && from < 2)
        };
        if let Some(header) = header.into_iter().find(fits) {
            part.table.rows.insert(0, header);
            part.states_units = false;
        }
    }
}

/// Whether a program made the headings up, as in `V1, V2` or `, 0, 1`.
pub(super) fn is_anonymous(header: &Row) -> bool {
    header.cells.iter().all(|heading| {
        let key = normalise(heading);
        let stem = key.trim_end_matches(char::is_numeric);
        key.is_empty() || stem != key && ["", "v", "var", "col", "column"].contains(&stem)
    })
}

fn is_name(row: &Row, column: usize) -> bool {
    normalise(&row.cells[column]).contains("name")
}
