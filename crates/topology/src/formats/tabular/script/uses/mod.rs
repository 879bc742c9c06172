//! Follows the network through a script, and allows only the uses of it that are known to be harmless.
//!
//! No code is run. Each variable instead has a [`Value`], which says what it holds of the network. This
//! file follows statements, `expression` finds the value of an expression, and `known` lists the
//! functions. Whatever none of them has a rule for is [`Unknown`], and the script is then refused.

mod expression;
mod known;

use pmuplace_input::literal::{Dialect, Kind, Token};
use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{around, equals, is_one_of, whole, words};

/// What a variable or an expression holds of the network. Later ones hold more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    Nothing,
    /// The variable of a loop that may not visit every row.
    Counter,
    /// The number of rows.
    Size,
    /// The variable of a loop over every row.
    EachRow,
    /// An entry or a row, in a loop that takes each in turn.
    Entry,
    /// Some of the rows, which would be another network.
    Part,
    /// A column of an edge list that decides the topology.
    Column,
    /// An edge list, with its columns as they were written.
    Rows,
    /// A matrix, a graph or neighbour lists.
    Graph,
}

impl Value {
    fn is_network(self) -> bool {
        self > Self::Part
    }
}

/// A use of the network that is not known to be harmless.
struct Unknown;

/// What the reader took from the script.
pub(super) struct Source<'a> {
    /// The variables, keys and fields that hold it.
    pub(super) names: Vec<&'a str>,
    /// The names of the script's other tables.
    pub(super) other_names: Vec<&'a str>,
    /// The addresses of the tokens that spell it out.
    pub(super) literals: FxHashSet<usize>,
    pub(super) is_edge_list: bool,
    /// The columns of an edge list that decide the topology, counted from 0, unless all do.
    pub(super) deciding: Option<Vec<usize>>,
    /// The numbers that may count its rows.
    pub(super) sizes: Vec<usize>,
}

/// How a script uses its network.
pub(super) struct Uses {
    /// The first line that is not known to be harmless.
    pub(super) first_unknown: Option<usize>,
    /// Whether it is given to a function that makes a graph.
    pub(super) makes_graph: bool,
}

pub(super) fn follow(statements: &[&[Token]], source: &Source, dialect: Dialect) -> Uses {
    let mut flow = Flow {
        source,
        dialect,
        values: FxHashMap::default(),
        holders: FxHashMap::default(),
        now: 0,
        is_conditional: false,
        makes_graph: false,
    };
    // A function may stand above the variables that it uses, so the first pass only finds those.
    let mut first_unknown = None;
    for _ in 0..2 {
        first_unknown = None;
        flow.is_conditional = false;
        for (at, statement) in statements.iter().enumerate() {
            flow.now = at;
            if flow.statement(statement).is_err() {
                first_unknown.get_or_insert(statement[0].line);
            }
        }
    }
    Uses { first_unknown, makes_graph: flow.makes_graph }
}

struct Flow<'s, 'a> {
    source: &'s Source<'s>,
    dialect: Dialect,
    values: FxHashMap<&'a str, Value>,
    /// The variables that hold the network, each with the statement from which it does.
    holders: FxHashMap<&'a str, usize>,
    /// The number of the present statement.
    now: usize,
    /// Whether there has been an `if` since the last `for`, so that a loop may skip some rows.
    is_conditional: bool,
    makes_graph: bool,
}

impl<'a> Flow<'_, 'a> {
    fn statement(&mut self, mut tokens: &[Token<'a>]) -> Result<(), Unknown> {
        // In Python, a statement may follow the colon of another.
        while let Some((first, rest)) = tokens.split_first() {
            let colon = rest.iter().position(|token| token.is(":"));
            let (head, body) = match colon {
                Some(colon) if self.dialect == Dialect::Python => {
                    (&rest[..colon], &rest[colon + 1..])
                }
                _ => (rest, &[][..]),
            };
            match first.word().unwrap_or("") {
                "import" | "from" | "function" | "global" | "clear" | "save" => return Ok(()),
                "def" | "class" => {}
                "del" if words(rest).iter().any(|word| self.holder_in(word).is_some()) => {
                    return Err(Unknown);
                }
                "for" | "parfor" => {
                    self.is_conditional = false;
                    self.begin_loop(head)?;
                }
                keyword @ ("if" | "elif" | "elseif" | "else" | "while" | "return" | "assert"
                | "try") => {
                    self.is_conditional |= keyword == "if";
                    self.list(head)?;
                }
                _ => return self.plain_statement(tokens),
            }
            tokens = body;
        }
        Ok(())
    }

    fn plain_statement(&mut self, tokens: &[Token<'a>]) -> Result<(), Unknown> {
        let Some(at) = equals(tokens) else { return self.list(tokens).map(drop) };
        let (target, value) = (&tokens[..at], &tokens[at + 1..]);
        match target {
            // `edges += more` is `edges = edges + more`.
            [name, sign] if sign.is("+-*/|&") => {
                let expanded = [&[name.clone(), sign.clone()], value].concat();
                let value = self.expression(&expanded)?;
                self.assign(name.word().unwrap_or(""), value)
            }
            [name, colon, ..] if colon.is(":") => {
                let value = self.list(value)?;
                self.assign(name.word().unwrap_or(""), value)
            }
            [Token { kind: Kind::Word(name), .. }, Token { kind: Kind::Group(..), .. }, ..] => {
                self.store(name, &target[1..], value)
            }
            _ => {
                let value = self.list(value)?;
                words(target).into_iter().try_for_each(|name| self.assign(name, value))
            }
        }
    }

    /// The variable that holds the network, if this word is one or begins with one and a dot.
    fn holder_in<'w>(&self, word: &'w str) -> Option<&'w str> {
        let ends = word.match_indices('.').map(|(at, _)| at).take(4).chain([word.len()]);
        ends.map(|end| &word[..end]).find(|name| self.holders.contains_key(name))
    }

    fn assign(&mut self, name: &'a str, value: Value) -> Result<(), Unknown> {
        if value.is_network() {
            self.holders.entry(name).or_insert(self.now);
        } else if let Some(holder) = self.holder_in(name) {
            // What a variable held before the network is overwritten by it.
            return if self.now < self.holders[holder] { Ok(()) } else { Err(Unknown) };
        } else if value == Value::Part {
            return Err(Unknown);
        }
        self.values.insert(name, value);
        Ok(())
    }

    /// Follows `name(index) = value`.
    fn store(
        &mut self,
        name: &'a str,
        index: &[Token<'a>],
        value: &[Token<'a>],
    ) -> Result<(), Unknown> {
        let subscripts = expression::subscripts(index);
        let stored = self.list(value)?;
        let is_key = matches!(subscripts[..], [[Token { kind: Kind::Text(_), .. }]]);
        let holder = self.holder_in(name).map(|holder| self.values[holder]);
        if is_key && stored.is_network() {
            return self.assign(name, stored);
        }
        let mut entries = 0;
        for subscript in &subscripts {
            let value = self.expression(subscript)?;
            if value == Value::Part {
                return Err(Unknown);
            }
            entries += usize::from(value == Value::Entry || value == Value::Column);
        }
        let deletes =
            matches!(value, [Token { kind: Kind::Group(_, items), .. }] if items.is_empty());
        if entries == 2 && holder.is_none_or(|holder| holder == Value::Graph) {
            // The branches of an edge list are put into a matrix, one by one.
            let clears = deletes || whole(value) == Some(0);
            return if clears { Err(Unknown) } else { self.build(name) };
        }
        let is_harmless = match (holder, &subscripts[..]) {
            (None, _) => stored != Value::Part,
            (Some(_), _) if deletes => false,
            (Some(Value::Graph), [row, column]) => is_diagonal(row, column),
            (Some(Value::Rows), [row, column]) => {
                // A row beyond the last is a new branch, whichever column is set.
                !row.iter().any(|token| token.is("+")) && self.is_other_column(column, &index[0])
            }
            (Some(Value::Rows), [key]) => self.is_other_key(key),
            (Some(_), _) => false,
        };
        if is_harmless { Ok(()) } else { Err(Unknown) }
    }

    /// Notes that a graph or a matrix gets the branch of each row in turn.
    fn build(&mut self, name: &'a str) -> Result<(), Unknown> {
        if self.is_conditional && self.source.is_edge_list {
            return Err(Unknown);
        }
        self.assign(name, Value::Graph)
    }

    /// Gives a loop's variables their values, from `k = 1:n` or `a, b in edges`.
    fn begin_loop(&mut self, head: &[Token<'a>]) -> Result<Value, Unknown> {
        let head = match head {
            [Token { kind: Kind::Group('(', inner), .. }] => inner,
            _ => head,
        };
        let by_sign = || equals(head).map(|at| [&head[..at], &head[at + 1..]]);
        let [variables, range] = around(head, "in").or_else(by_sign).ok_or(Unknown)?;
        let range = range.split_last().filter(|(last, _)| last.is(":")).map_or(range, |it| it.1);
        let items = self.expression(range)?;
        let limit = match range {
            [one, colon, limit @ ..] if one.word() == Some("1") && colon.is(":") => Some(limit),
            [function, Token { kind: Kind::Group('(', limit), .. }]
                if function.word().is_some_and(|word| is_one_of(word, "range arange")) =>
            {
                Some(&limit[..])
            }
            _ => None,
        };
        let value = match limit {
            Some(limit) if self.expression(limit)? == Value::Size => Value::EachRow,
            _ if items == Value::Part => return Err(Unknown),
            _ if items >= Value::Entry => Value::Entry,
            _ => Value::Counter,
        };
        for name in words(variables) {
            self.assign(name, value)?;
        }
        Ok(items)
    }
}

/// Whether two subscripts are the same name or number.
fn is_diagonal(row: &[Token], column: &[Token]) -> bool {
    let same = row.len() == column.len() && row.iter().zip(column).all(|(a, b)| a.kind == b.kind);
    same && !row.iter().any(|token| token.is(":"))
}
