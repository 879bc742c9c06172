//! Follows the network through a script, and allows only the uses of it that are known to be harmless.
//!
//! No code is run. Each variable instead has a [`Value`], which says what it holds of the network. This
//! file follows statements, and `expression` finds the value of an expression. `functions` follows the
//! script's own functions, and `known` lists those of libraries. Whatever none of them has a rule for is [`Unknown`], and the script is then refused.

mod expression;
mod functions;
mod known;

use pmuplace_input::literal::{Dialect, Kind, Token};
use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{around, equals, is_one_of, whole, words};
use crate::formats::tabular::status;
use crate::formats::tabular::subject::Subject;
use functions::Function;

/// Each pass carries the network one call deeper into functions that stand above their use.
const PASSES: usize = 4;
/// The most expressions that are looked at in a statement, and more for each of its words. Only code
/// that is nested absurdly needs more.
const STEPS: usize = 1000;
const STEPS_PER_WORD: usize = 64;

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
        has_built: false,
        last_condition: None,
        loop_variables: FxHashSet::default(),
        functions: FxHashMap::default(),
        function: None,
        steps_left: 0,
        makes_graph: false,
    };
    let mut first_unknown = None;
    for _ in 0..PASSES {
        first_unknown = None;
        flow.is_conditional = false;
        for (at, statement) in statements.iter().enumerate() {
            flow.now = at;
            flow.steps_left = STEPS + STEPS_PER_WORD * words(statement).len();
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
    /// Whether the present loop has added branches to a graph.
    has_built: bool,
    /// The statement of the last `if`, and its words if it only tests whether they are equal.
    last_condition: Option<(usize, Vec<&'a str>)>,
    loop_variables: FxHashSet<&'a str>,
    functions: FxHashMap<&'a str, Function<'a>>,
    /// The function that was defined last.
    function: Option<&'a str>,
    steps_left: usize,
    makes_graph: bool,
}

impl<'a> Flow<'_, 'a> {
    fn statement(&mut self, mut tokens: &[Token<'a>]) -> Result<(), Unknown> {
        while let Some((first, rest)) = tokens.split_first() {
            let keyword = first.word().unwrap_or("");
            let [head, body] = self.head_and_body(keyword, rest);
            match keyword {
                "import" | "from" | "global" | "clear" | "save" => return Ok(()),
                "function" => {
                    self.define(rest);
                    return Ok(());
                }
                "def" => self.define(head),
                "class" => {}
                "del" if words(rest).iter().any(|word| self.holder_in(word).is_some()) => {
                    return Err(Unknown);
                }
                // It may replace any variable.
                "load" if self.holders.values().any(|&since| since < self.now) => {
                    return Err(Unknown);
                }
                "break" if self.has_built => return Err(Unknown),
                "for" | "parfor" => {
                    self.is_conditional = false;
                    self.has_built = false;
                    self.begin_loop(head)?;
                }
                "return" => return self.give_back(rest),
                "if" | "elif" | "elseif" | "else" | "while" | "assert" | "try" => {
                    if keyword == "if" && !words(head).contains(&"__name__") {
                        self.is_conditional = true;
                        self.last_condition = Some((self.now, equated(head)));
                    }
                    self.list(head)?;
                }
                _ => return self.plain_statement(tokens),
            }
            tokens = body;
        }
        Ok(())
    }

    /// What follows a keyword, split where another statement begins on the same line.
    fn head_and_body<'t>(&self, keyword: &str, rest: &'t [Token<'a>]) -> [&'t [Token<'a>]; 2] {
        if self.dialect == Dialect::Python {
            let colon = rest.iter().position(|token| token.is(":"));
            return colon.map_or([rest, &[]], |colon| [&rest[..colon], &rest[colon + 1..]]);
        }
        // MATLAB needs no sign between them, so the body begins at the variable that it assigns to.
        let own = if keyword.ends_with("for") { equals(rest).map_or(0, |at| at + 1) } else { 0 };
        let is_variable = |token: &Token| token.spaced && token.word().is_some();
        let target =
            equals(&rest[own..]).and_then(|at| rest[..own + at].iter().rposition(is_variable));
        rest.split_at(target.unwrap_or(rest.len())).into()
    }

    /// Whether this statement is the first under an `if`. If so, it gives the words that the `if` equates.
    fn condition(&self) -> Option<&[&'a str]> {
        let (at, words) = self.last_condition.as_ref()?;
        (*at..=at + 1).contains(&self.now).then_some(words)
    }

    fn plain_statement(&mut self, tokens: &[Token<'a>]) -> Result<(), Unknown> {
        // Python may give one value to several targets: `a = b = 1`.
        let mut targets = Vec::new();
        let mut value = tokens;
        while let Some(at) = equals(value) {
            targets.push(&value[..at]);
            value = &value[at + 1..];
        }
        if targets.is_empty() {
            return self.list(tokens).map(drop);
        }
        targets.into_iter().try_for_each(|target| self.assignment(target, value))
    }

    fn assignment(&mut self, target: &[Token<'a>], value: &[Token<'a>]) -> Result<(), Unknown> {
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
            // The real branches are in another file.
            [name]
                if Subject::of(name.word().unwrap_or("")).is_branches()
                    && words(value).iter().any(|word| is_one_of(word, known::LOADERS)) =>
            {
                Err(Unknown)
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
        // `A(A > 1) = 1` keeps the pattern.
        if let (Some(Value::Graph), [[matrix, sign, _]]) = (holder, &subscripts[..])
            && matrix.word() == Some(name)
            && sign.is(">")
            && whole(value) == Some(1)
        {
            return Ok(());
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
            let may_clear = deletes || whole(value) == Some(0) || may_be_status(value);
            return if may_clear { Err(Unknown) } else { self.build(name) };
        }
        let is_harmless = match (holder, &subscripts[..]) {
            // In Python, a loop's variable is the row itself.
            (None, _) if self.dialect == Dialect::Python && self.is_loop_entry(name) => false,
            (None, _) => stored != Value::Part,
            (Some(_), _) if deletes => false,
            (Some(Value::Graph), [row, column]) => {
                let both = [words(row), words(column)].concat();
                let are_equated = self.condition().is_some_and(|equated| {
                    equated.len() == 2 && equated.iter().all(|word| both.contains(word))
                });
                is_diagonal(row, column) || row.len() + column.len() == 2 && are_equated
            }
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
        self.has_built = self.source.is_edge_list;
        self.assign(name, Value::Graph)
    }

    fn is_loop_entry(&self, name: &str) -> bool {
        self.loop_variables.contains(name) && self.values.get(name) == Some(&Value::Entry)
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
        // A loop over a list of whole networks gives its variable more than a row.
        let is_list = matches!(range, [list @ Token { kind: Kind::Group('[', content), .. }]
            if around(content, "for").is_none() && !self.is_literal(list));
        let value = match limit {
            _ if is_list && items.is_network() => return Err(Unknown),
            Some(limit) if self.expression(limit)? == Value::Size => Value::EachRow,
            _ if items == Value::Part => return Err(Unknown),
            _ if items >= Value::Entry => Value::Entry,
            _ => Value::Counter,
        };
        for name in words(variables) {
            self.loop_variables.insert(name);
            self.assign(name, value)?;
        }
        Ok(items)
    }
}

/// The two words of a condition such as `i == j`, or else none.
fn equated<'a>(condition: &[Token<'a>]) -> Vec<&'a str> {
    match condition {
        [Token { kind: Kind::Group('(', inner), .. }] => equated(inner),
        [_, first, second, _] if first.is("=") && second.is("=") => words(condition),
        _ => Vec::new(),
    }
}

/// Whether what is stored for a branch may be 0, since it is a test or is named like a status.
fn may_be_status(value: &[Token]) -> bool {
    value.iter().any(|token| match &token.kind {
        Kind::Group(_, content) => may_be_status(content),
        Kind::Word(word) => word.len() > 2 && status::is_status(word),
        _ => token.is("=<>~!"),
    })
}

/// Whether two subscripts are the same name or number.
fn is_diagonal(row: &[Token], column: &[Token]) -> bool {
    let same = row.len() == column.len() && row.iter().zip(column).all(|(a, b)| a.kind == b.kind);
    same && !row.iter().any(|token| token.is(":"))
}
