//! What code says of the network without using its table: that it has more buses, or open branches.

use pmuplace_input::literal::{Kind, Token};
use pmuplace_input::{Fault, normalise};
use pmuplace_network::NetworkBuilder;

use super::syntax::whole;
use crate::formats::tabular::subject::Subject;

const COUNTS: [&str; 8] = [
    "nbus",
    "nbuses",
    "numbus",
    "numbuses",
    "nnodes",
    "numnodes",
    "numberofbuses",
    "numberofnodes",
];
/// Names that may count the buses, or anything else.
const VAGUE_COUNTS: [&str; 2] = ["n", "nb"];

#[derive(Default)]
pub(super) struct Counts {
    /// Each line that counts the buses, its count, and whether it surely does.
    counts: Vec<(usize, usize, bool)>,
    /// The buses that are added one by one, and their lines.
    added: Vec<(usize, String)>,
    /// The first line that picks out rows under a name such as `tie` or `open`.
    switched: Option<usize>,
}

/// How many numbers `1:15`, `range(15)` or `list(range(1, 16))` stands for.
fn range(value: &[Token]) -> Option<usize> {
    match value {
        [low, colon, high] if colon.is(":") => {
            let [low, high] = [low, high].map(|end| whole(std::slice::from_ref(end)));
            high?.checked_add(1)?.checked_sub(low?)
        }
        [function, Token { kind: Kind::Group('(', arguments), .. }]
            if function.word()?.ends_with("range") =>
        {
            match arguments.split(|token| token.is(",")).collect::<Vec<_>>()[..] {
                [count] => whole(count),
                [low, high] => whole(high)?.checked_sub(whole(low)?),
                _ => None,
            }
        }
        [Token { kind: Kind::Group(_, inner), .. }]
        | [_, Token { kind: Kind::Group('(', inner), .. }] => range(inner),
        _ => None,
    }
}

impl Counts {
    pub(super) fn note_assignment(&mut self, name: &str, value: &[Token], line: usize) {
        let key = normalise(name);
        let (sure, vague) = (COUNTS.contains(&&*key), VAGUE_COUNTS.contains(&&*key));
        if let Some(count) = whole(value).filter(|_| sure || vague) {
            self.counts.push((line, count, sure));
        } else if let Some(count) = range(value).filter(|_| Subject::of(name) == Subject::Buses) {
            self.counts.push((line, count, true));
        } else if range(value).is_some() && Subject::of(name) == Subject::Switching {
            self.switched.get_or_insert(line);
        }
    }

    pub(super) fn note_call(&mut self, function: &str, arguments: &[&[Token]], line: usize) {
        let count = match (function, arguments) {
            ("add_nodes_from", [buses, ..]) => range(buses),
            ("graph" | "digraph" | "sparse", [_, _, _, .., count]) => whole(count),
            _ => None,
        };
        self.counts.extend(count.map(|count| (line, count, true)));
        if let ("eye" | "speye" | "identity", [count, ..]) = (function, arguments) {
            self.counts.extend(whole(count).map(|count| (line, count, false)));
        }
    }

    pub(super) fn note_bus(&mut self, id: String, line: usize) {
        self.added.push((line, id));
    }

    /// Refuses a network that lacks some of the buses, or only warns if the user has `settled` it.
    pub(super) fn check(
        &self,
        builder: &mut NetworkBuilder,
        buses: usize,
        settled: bool,
        table: &str,
    ) -> Result<(), Fault> {
        let more =
            self.counts.iter().filter(|(_, count, _)| (buses + 1..2 * buses).contains(count));
        let more = more.max_by_key(|(.., sure)| sure).map(|&(line, count, sure)| {
            (line, format!("may count {count} buses, but the branches name {buses}"), sure)
        });
        let lone = self.added.iter().find(|(_, id)| builder.find(id).is_err());
        let lone =
            lone.map(|(line, id)| (*line, format!("adds bus {id}, which no branch names"), true));
        let switched =
            self.switched.map(|line| (line, "may number branches that are open".into(), true));
        match lone.or(switched).or(more) {
            Some((line, doubt, true)) if !settled => {
                let advice = format!(
                    "write out the network as it is meant, or read the branches alone with --sheet '{table}'"
                );
                return Err(Fault::at(line, format!("this {doubt}; {advice}")));
            }
            Some((line, doubt, _)) => builder.notes.warn(&format!("line {line} {doubt}")),
            None => {}
        }
        Ok(())
    }
}
