//! Which columns of an edge list hold the ends of a branch.

use pmuplace_input::{Row, Table, normalise};

/// What the two ends are called, once words such as "bus" and "number" are taken away.
const PAIRS: [[&str; 2]; 24] = [
    ["from", "to"],
    ["f", "t"],
    ["fr", "to"],
    ["source", "target"],
    ["source", "destination"],
    ["src", "dst"],
    ["src", "dest"],
    ["start", "end"],
    ["sending", "receiving"],
    ["send", "receive"],
    ["origin", "destination"],
    ["parent", "child"],
    ["head", "tail"],
    ["tap", "z"],
    ["von", "nach"],
    ["desde", "hasta"],
    ["origen", "destino"],
    ["de", "para"],
    ["i", "j"],
    ["u", "v"],
    ["0", "1"],
    ["1", "2"],
    ["a", "b"],
    ["", ""],
];
const NOUNS: [&str; 8] =
    ["bus", "node", "vertex", "substation", "station", "terminal", "knoten", "barra"];
const FILLERS: [&str; 6] = ["number", "num", "name", "id", "no", "nr"];

pub(super) struct Header {
    pub(super) row: usize,
    /// `None` if several pairs of columns fit equally well.
    pub(super) ends: Option<[usize; 2]>,
}

/// What a heading says about which end it is, and whether it speaks of a bus at all.
fn role(heading: &str) -> (String, bool) {
    let mut rest = normalise(heading);
    let noun = NOUNS.iter().find(|noun| rest.contains(**noun));
    if let Some(noun) = noun {
        rest = rest.replacen(noun, "", 1);
    }
    let bare = FILLERS.iter().find_map(|filler| rest.strip_suffix(filler)).unwrap_or(&rest);
    let bare = bare.strip_suffix("end").filter(|stem| stem.len() > 4).unwrap_or(bare);
    (bare.to_owned(), noun.is_some())
}

pub(super) fn find(table: &Table) -> Option<Header> {
    const MAX_COLUMNS: usize = 200;
    table.rows.iter().enumerate().take(50).find_map(|(at, row)| {
        let roles: Vec<_> = row.cells.iter().take(MAX_COLUMNS).map(|cell| role(cell)).collect();
        let recurs = |column: usize| {
            table.rows[at + 1..].iter().any(|other| other.cells.contains(&row.cells[column]))
        };
        PAIRS.iter().find_map(|&[first, second]| {
            let named = |word: &str| {
                // "1" and "a" name an end only beside a word such as "bus".
                let needs_noun = matches!(word, "" | "0" | "1" | "2" | "a" | "b");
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
            // "Bus 1, Bus 2" is a branch, not a header, if those buses come up again.
            let is_data = first.len() == 1 && ends.is_some_and(|ends| ends.into_iter().any(recurs));
            let follows_data =
                at > 0 && first.len() <= 1 && table.rows[at - 1].cells.len() == row.cells.len();
            (!is_data && !follows_data).then_some(Header { row: at, ends })
        })
    })
}

fn is_name(row: &Row, column: usize) -> bool {
    normalise(&row.cells[column]).contains("name")
}
