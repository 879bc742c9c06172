//! The statements that may change a table after it was written out.

use pmuplace_input::complex;
use pmuplace_input::literal::{Kind, Token, is_conversion};
use rustc_hash::FxHashMap;

use super::is_attached;
use crate::formats::tabular::header::MAX_COLUMNS;
use crate::formats::tabular::part::Part;
use crate::formats::tabular::subject::Subject;

/// Methods that change the list, dictionary or frame that they are called on.
const MUTATORS: &str = "append extend insert remove pop popitem clear update add discard setdefault \
    resize fill drop put";
/// Functions that change a graph in ways that no table shows.
const SURGERY: &str = "remove_edge remove_edges_from remove_node remove_nodes_from rmedge rmnode \
    addnode path_graph cycle_graph star_graph add_path add_cycle add_star contracted_nodes eval exec";
/// Functions and methods, besides conversions, that leave the connections as they are.
const KEEPERS: &str = "T transpose astype copy tolist toarray todense to_numpy sorted graph digraph \
    Graph DiGraph MultiGraph from_numpy_array from_edgelist from_dict_of_lists";
const IDENTITIES: &str = "eye speye identity";
/// Stands for a change to every entry that would only renumber the buses of an edge list.
const RENUMBERING: usize = usize::MAX;

fn is_one_of(word: &str, names: &str) -> bool {
    word.rsplit('.').next().is_some_and(|last| names.split_whitespace().any(|name| name == last))
}

/// The first line that changes a variable: as a whole, and in each column.
#[derive(Default)]
struct Edits {
    is_table: bool,
    /// Whether it began as a copy of a table.
    is_copy: bool,
    whole: Option<usize>,
    columns: FxHashMap<usize, usize>,
}

#[derive(Default)]
pub(super) struct Changes {
    variables: FxHashMap<String, Edits>,
    /// The first line that may change the network, whichever table holds it.
    any: Option<usize>,
    /// The variables that a line puts one below the other.
    stacks: Vec<(usize, Vec<String>)>,
}

/// Whether an expression ends by transposing its value.
pub(super) fn transposes(value: &[Token]) -> bool {
    value.last().is_some_and(|last| last.is("'") || last.word() == Some(".T"))
}

/// Whether two arguments are like `i, i + 1`: ends that are counted out, and stand in no table.
pub(super) fn counts_along(arguments: &[&[Token]]) -> bool {
    matches!(arguments, [[a], [b, sign, ..], ..] | [[a, sign, ..], [b], ..] if a.kind == b.kind && sign.is("+-"))
}

/// The variables in `[a; b]` or `a + b`.
fn stacked(value: &[Token]) -> Vec<String> {
    let (tokens, sign) = match value {
        [Token { kind: Kind::Group('[', content), .. }] => (&content[..], ";\n"),
        _ => (value, "+"),
    };
    let name = |tokens: &[Token]| match tokens {
        [only] => {
            only.word().filter(|word| word.starts_with(char::is_alphabetic)).map(str::to_owned)
        }
        _ => None,
    };
    tokens.split(|token| token.is(sign)).filter_map(name).collect()
}

/// Whether any word in the tokens, at any depth, passes the test.
fn has_word(tokens: &[Token], test: &impl Fn(&str) -> bool) -> bool {
    tokens.iter().any(|token| match &token.kind {
        Kind::Word(word) => test(word),
        Kind::Group(_, content) => has_word(content, test),
        _ => false,
    })
}

impl Changes {
    pub(super) fn note_table(&mut self, name: &str) {
        self.variables.entry(name.into()).or_default().is_table = true;
    }

    pub(super) fn is_table(&self, name: &str) -> bool {
        self.variables.get(name).is_some_and(|edits| edits.is_table)
    }

    pub(super) fn note_any(&mut self, line: usize) {
        self.any.get_or_insert(line);
    }

    fn note(&mut self, name: &str, column: Option<usize>, line: usize) {
        let edits = self.variables.entry(name.into()).or_default();
        match column {
            Some(column) => edits.columns.entry(column).or_insert(line),
            None => edits.whole.get_or_insert(line),
        };
    }

    /// Looks for `del`, and for calls that change a table or a graph.
    pub(super) fn note_calls(&mut self, statement: &[Token]) {
        let line = statement[0].line;
        if has_word(statement, &|word| is_one_of(word, SURGERY)) {
            self.note_any(line);
        }
        let mut subject = "";
        for (at, token) in statement.iter().enumerate() {
            let Some(word) = token.word() else { continue };
            let (owner, method) = word.rsplit_once('.').unwrap_or((word, ""));
            subject = if owner.is_empty() { subject } else { owner };
            let deleted = statement[0].word() == Some("del")
                && statement.get(at + 1).is_some_and(|index| matches!(index.kind, Kind::Group(..)));
            if (deleted || is_one_of(method, MUTATORS)) && self.is_table(subject) {
                self.note(subject, None, line);
            }
        }
    }

    /// Looks at `name = value`, which may define a table, or replace one.
    pub(super) fn note_assignment(&mut self, name: &str, value: &[Token], line: usize) {
        let (value, renumbers) = match value {
            [rest @ .., sign, one] if sign.is("+-") && one.word() == Some("1") => (rest, true),
            _ => (value, false),
        };
        match &stacked(value)[..] {
            [] => {}
            [original] if self.is_table(original) => {
                self.variables.entry(name.into()).or_default().is_copy = true
            }
            names => self.stacks.push((line, names.to_vec())),
        }
        // Rows that are picked out by number, as in `lines(1:32, :)`, may be the only live ones.
        if let [table, Token { kind: Kind::Group('(', index), .. }] = value
            && let [rows @ .., comma, colon] = &index[..]
            && comma.is(",")
            && colon.is(":")
            && super::counts::range(rows).is_some()
            && let Some(table) = table.word().filter(|table| self.is_table(table))
        {
            self.note(table, None, line);
        }
        if Subject::of(name) == Subject::Switching && super::counts::range(value).is_some() {
            self.note_any(line);
        }
        let mut sources = Sources { name, own: false, literals: 0, foreign: false };
        sources.scan(value);
        let Sources { own, literals, foreign, .. } = sources;
        if literals == 0 && !self.is_table(name) {
            return;
        }
        if foreign || usize::from(own) + literals != 1 {
            self.note(name, None, line);
        } else if renumbers {
            self.note(name, Some(RENUMBERING), line);
        }
    }

    /// Looks at `name(index) = value`, or at `name += value`.
    pub(super) fn note_edit(&mut self, name: &str, index: &[Token], value: &[Token], line: usize) {
        let subscripts: Vec<&[Token]> = index
            .iter()
            .flat_map(|token| match &token.kind {
                Kind::Group(_, content) => content.split(|token| token.is(",")).collect(),
                _ => Vec::new(),
            })
            .collect();
        let number = |tokens: &[Token]| {
            if let [only] = tokens { only.word()?.parse::<usize>().ok() } else { None }
        };
        let name = name.strip_suffix(".loc").or(name.strip_suffix(".iloc")).unwrap_or(name);
        if !self.is_table(name) {
            // A connection may be put into a matrix that code has made from a table.
            let is_matrix = name == "A"
                || Subject::of(name) == Subject::Lines
                || self.variables.get(name).is_some_and(|edits| edits.is_copy);
            if let [row, column] = subscripts[..]
                && is_matrix
                && number(row).zip(number(column)).is_some_and(|(row, column)| row != column)
            {
                self.note_any(line);
            }
            return;
        }
        let first =
            usize::from(matches!(index.first(), Some(Token { kind: Kind::Group('(', _), .. })));
        let deletes =
            matches!(value, [Token { kind: Kind::Group(_, content), .. }] if content.is_empty());
        let columns = match subscripts[..] {
            _ if deletes => None,
            [[row], [column]]
                if row
                    .word()
                    .is_some_and(|word| word.starts_with(char::is_alphabetic) && word != "end")
                    && row.kind == column.kind =>
            {
                return;
            }
            [_, [Token { kind: Kind::Group(_, list), .. }]] => list
                .iter()
                .filter(|token| !token.is(","))
                .map(|token| token.word()?.parse().ok())
                .collect(),
            [_, [low, colon, high]] if colon.is(":") => {
                let [low, high] = [low, high].map(|end| number(std::slice::from_ref(end)));
                low.zip(high)
                    .filter(|&(_, high)| high < MAX_COLUMNS)
                    .map(|(low, high)| Vec::from_iter(low..high + first))
            }
            [_, column] => number(column).map(|column| vec![column]),
            [] if matches!(index, [sign] if sign.is("+-")) && number(value) == Some(1) => {
                Some(vec![RENUMBERING])
            }
            _ => None,
        };
        // A row beyond the last is a new branch, whichever column is set.
        let appends = subscripts.first().is_some_and(|row| row.iter().any(|token| token.is("+")));
        match columns.filter(|_| !appends) {
            Some(columns) => columns.into_iter().for_each(|column: usize| {
                self.note(name, Some(column.saturating_sub(first)), line)
            }),
            None => self.note(name, None, line),
        }
    }

    /// The first line that may change what the `deciding` columns of a part say. `read` names
    /// all the tables that were read.
    pub(super) fn first(
        &self,
        part: &Part,
        deciding: Option<&[usize]>,
        read: &[&str],
    ) -> Option<usize> {
        let adds_rows = |(_, names): &&(usize, Vec<String>)| {
            names.contains(&part.name)
                && names.iter().any(|name| !read.contains(&&**name) && self.is_table(name))
        };
        let stack = self.stacks.iter().find(adds_rows).filter(|_| deciding.is_some());
        // A table may be made of vectors, each a variable, or stand in a dictionary.
        let headings = part.first_row().into_iter().flat_map(|row| &row.cells).map(String::as_str);
        let names = part
            .name
            .split('+')
            .chain(part.name.split('.').take(1))
            .chain(headings.filter(|_| part.name.contains('+')));
        let deciding = deciding.filter(|_| !part.name.contains('+'));
        let lines = names.filter_map(|name| self.variables.get(name)).flat_map(|edits| {
            let decides =
                |column: &usize| deciding.is_none_or(|deciding| deciding.contains(column));
            edits
                .columns
                .iter()
                .filter(move |(column, _)| decides(column))
                .map(|(_, &line)| line)
                .chain(edits.whole)
        });
        lines.chain(self.any).chain(stack.map(|stack| stack.0)).min()
    }
}

/// What goes into the value of an assignment.
struct Sources<'a> {
    name: &'a str,
    /// Whether the variable's old value does.
    own: bool,
    literals: usize,
    /// Whether anything does that could add or remove a connection.
    foreign: bool,
}

impl Sources<'_> {
    fn scan(&mut self, tokens: &[Token]) {
        let sign_at = |at: Option<usize>, signs: &str| {
            at.and_then(|at| tokens.get(at)).is_some_and(|token| token.is(signs))
        };
        let word_at = |at: usize| tokens.get(at).and_then(Token::word).unwrap_or("");
        let size_at = |at: usize| complex(word_at(at));
        for (at, token) in tokens.iter().enumerate() {
            let before = at.checked_sub(1);
            self.foreign |= match &token.kind {
                Kind::Word(word)
                    if word.strip_prefix(self.name).is_some_and(|rest| {
                        rest.is_empty() || rest.starts_with('.') && is_one_of(rest, KEEPERS)
                    }) =>
                {
                    self.own = true;
                    false
                }
                // A factor, or a comparison with 0, keeps the entries that are not 0.
                Kind::Word(_) if let Some(size) = size_at(at) => match size == [0.0; 2] {
                    true => !sign_at(before, ">="),
                    false => !sign_at(before, "*/") && !sign_at(Some(at + 1), "*"),
                },
                Kind::Word(word) => {
                    !(*word == "."
                        || is_conversion(word)
                        || is_one_of(word, KEEPERS)
                        || is_one_of(word, IDENTITIES))
                }
                Kind::Sign('*' | '/') => size_at(at + 1).or(before.and_then(size_at)).is_none(),
                Kind::Sign('-') => at > 0 && !is_one_of(word_at(at + 1), IDENTITIES),
                Kind::Sign('=') => !sign_at(before, "~!"),
                Kind::Sign(sign) => !"'+|>~!\n".contains(*sign),
                Kind::Text(_) => true,
                Kind::Group('(', _)
                    if before.is_some_and(|before| {
                        is_one_of(word_at(before), IDENTITIES)
                            || is_one_of(word_at(before), "astype")
                    }) =>
                {
                    false
                }
                Kind::Group('(', content) if is_attached(tokens, at) => {
                    self.scan(content.split(|token| token.is(",")).next().unwrap_or_default());
                    word_at(at - 1) == self.name
                }
                Kind::Group('(', content) if !content.iter().any(|token| token.is(",")) => {
                    self.scan(content);
                    false
                }
                Kind::Group(..) if is_attached(tokens, at) => true,
                Kind::Group(_, content) => {
                    let is_computed = content.iter().any(|token| token.word() == Some("for"));
                    self.literals += usize::from(!content.is_empty() && !is_computed);
                    has_word(content, &|word| word == self.name)
                }
            };
        }
    }
}
