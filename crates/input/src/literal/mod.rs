//! The lists, matrices and dictionaries that are written out in MATLAB, Python or JSON text.
//! Nothing is ever executed: what would have to be is [`Value::Code`].

mod tokens;

pub use tokens::{Dialect, Kind, Token, tokens};

use crate::complex;

/// Functions that only change how their first argument is stored.
const CONVERSIONS: [&str; 33] = [
    "array",
    "asarray",
    "matrix",
    "mat",
    "tensor",
    "list",
    "set",
    "frozenset",
    "tuple",
    "dict",
    "Index",
    "Int64Index",
    "DataFrame",
    "csr_matrix",
    "csc_matrix",
    "coo_matrix",
    "csr_array",
    "sparse",
    "full",
    "double",
    "logical",
    "int",
    "int8",
    "int16",
    "int32",
    "int64",
    "uint8",
    "uint32",
    "uint64",
    "float",
    "float64",
    "str",
    "str_",
];

/// Whether a function, with or without its module, leaves the values of its argument as they are.
pub fn is_conversion(function: &str) -> bool {
    function.rsplit('.').next().is_some_and(|name| CONVERSIONS.contains(&name))
}

/// A value and where it begins.
#[derive(Clone, Debug, PartialEq)]
pub struct Literal {
    /// Counted from 1.
    pub line: usize,
    /// What stands there.
    pub value: Value,
}

/// The kinds of [`Literal`].
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A number, a truth value, or a string without its quotes.
    Cell(String),
    /// A name or an expression, with what is in its brackets left out.
    Code(String),
    /// A list, tuple, set, matrix or cell array, by its rows. None of them is empty.
    List(Vec<Vec<Literal>>),
    /// A dictionary.
    Map(Vec<(String, Literal)>),
}

impl Literal {
    /// The value that these tokens spell together.
    pub fn of(tokens: &[Token], dialect: Dialect) -> Self {
        Self::nested(tokens, dialect, false)
    }

    fn nested(tokens: &[Token], dialect: Dialect, inner: bool) -> Self {
        let value = match tokens {
            [Token { kind: Kind::Text(text), .. }] => Value::Cell(unescape(text)),
            [Token { kind: Kind::Group(bracket, content), .. }] => {
                group(*bracket, content, dialect, inner)
            }
            [function, Token { kind: Kind::Group('(', arguments), .. }]
                if function.word().is_some_and(is_conversion)
                    && let Some(argument) = sole_argument(arguments) =>
            {
                return Self::nested(argument, dialect, inner);
            }
            _ => scalar(tokens),
        };
        Self { line: tokens.first().map_or(1, |first| first.line), value }
    }

    /// Each cell or piece of code in it, in order. `None` if it holds a dictionary.
    pub fn leaves(&self) -> Option<Vec<&Self>> {
        let (mut leaves, mut waiting) = (Vec::new(), vec![self]);
        while let Some(next) = waiting.pop() {
            match &next.value {
                Value::Cell(_) | Value::Code(_) => leaves.push(next),
                Value::List(rows) => waiting.extend(rows.iter().flatten().rev()),
                Value::Map(_) => return None,
            }
        }
        Some(leaves)
    }
}

/// The first argument of a call, if all others are given by keyword.
fn sole_argument<'t, 'a>(arguments: &'t [Token<'a>]) -> Option<&'t [Token<'a>]> {
    let mut arguments = arguments.split(|token| token.is(",")).map(trim);
    let first = arguments.next()?;
    let is_option = |other: &[Token]| match other {
        [only] => only.word().is_some_and(is_conversion),
        _ => other.get(1).is_none_or(|sign| sign.is("=")),
    };
    (!first.is_empty() && arguments.all(is_option)).then_some(first)
}

/// The tokens without the line ends around them.
pub fn trim<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let start = tokens.iter().take_while(|token| token.is("\n")).count();
    let end = tokens[start..].iter().rev().take_while(|token| token.is("\n")).count();
    &tokens[start..tokens.len() - end]
}

fn unescape(text: &str) -> String {
    if !text.contains(['\\', '\'']) {
        return text.into();
    }
    // JSON writes letters beyond ASCII as escapes.
    serde_json::from_str(&format!("\"{text}\""))
        .unwrap_or_else(|_| text.replace("\\'", "'"))
        .replace("''", "'")
}

fn scalar(tokens: &[Token]) -> Value {
    let mut text = String::new();
    for token in tokens {
        match &token.kind {
            Kind::Word(word) | Kind::Text(word) => text.push_str(word),
            Kind::Sign(sign) => text.push(*sign),
            Kind::Group(..) => text.push_str("(…)"),
        }
    }
    let is_truth = ["true", "false"].iter().any(|word| text.eq_ignore_ascii_case(word));
    if is_truth || complex(&text).is_some() { Value::Cell(text) } else { Value::Code(text) }
}

fn group(bracket: char, content: &[Token], dialect: Dialect, inner: bool) -> Value {
    if content.iter().any(|token| token.word() == Some("for")) {
        return Value::Code("[… for …]".into());
    }
    if bracket == '{' && dialect != Dialect::Matlab && content.iter().any(|token| token.is(":")) {
        return map(content, dialect).unwrap_or_else(|| Value::Code("{…}".into()));
    }
    // NumPy wraps the long rows that it prints.
    let lines_are_rows =
        bracket != '(' && (dialect == Dialect::Matlab || dialect == Dialect::Either && !inner);
    let (mut rows, mut row, mut start) = (Vec::new(), Vec::new(), 0);
    for at in 0..=content.len() {
        let (token, last) = (content.get(at), at.checked_sub(1).map(|at| &content[at]));
        let separates = token.is_none_or(|token| token.is(",;\n"));
        let begins = || {
            // NumPy pads the real part of a complex number.
            let imaginary =
                content.get(at + 1).and_then(Token::word).is_some_and(|word| word.ends_with('j'));
            let padded = inner && dialect == Dialect::Either && imaginary && content[at].is("+-");
            dialect != Dialect::Python && !padded && begins_item(content, at)
        };
        if at > start && (separates || begins()) {
            row.push(Literal::nested(&content[start..at], dialect, true));
            start = at;
        }
        start += usize::from(separates);
        let continued = dialect != Dialect::Matlab && last.is_some_and(|last| last.is(",\n"));
        let ends_row =
            |token: &Token| token.is(";") || token.is("\n") && lines_are_rows && !continued;
        if token.is_none_or(ends_row) && !row.is_empty() {
            rows.push(std::mem::take(&mut row));
        }
    }
    Value::List(rows)
}

/// As in MATLAB, `1 -2` is two items, and `1 - 2` is one.
fn begins_item(content: &[Token], at: usize) -> bool {
    let is_operand = |token: &Token| !matches!(token.kind, Kind::Sign(_));
    let signed = content[at].is("+-") && content.get(at + 1).is_some_and(|next| !next.spaced);
    content[at].spaced
        && (is_operand(&content[at - 1]) || content[at - 1].is("'"))
        && (is_operand(&content[at]) || signed)
}

fn map(content: &[Token], dialect: Dialect) -> Option<Value> {
    let entries = content.split(|token| token.is(",")).map(trim).filter(|entry| !entry.is_empty());
    let entries = entries.map(|entry| {
        let colon = entry.iter().position(|token| token.is(":"))?;
        let key = Literal::nested(&entry[..colon], dialect, true);
        // A pair of buses may be a key.
        let parts = key.leaves()?.into_iter().map(|leaf| match &leaf.value {
            Value::Cell(text) => Some(text.as_str()),
            _ => None,
        });
        let key = parts.collect::<Option<Vec<_>>>()?.join(&KEY_SEPARATOR.to_string());
        Some((key, Literal::nested(trim(&entry[colon + 1..]), dialect, true)))
    });
    entries.collect::<Option<_>>().map(Value::Map)
}

/// What joins the parts of a tuple that is a key of a [`Value::Map`].
pub const KEY_SEPARATOR: char = '\u{1f}';
