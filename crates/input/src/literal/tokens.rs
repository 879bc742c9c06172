//! MATLAB or Python text as a tree of tokens. Comments and continuations are left out.

use crate::Fault;
use crate::limits::{MAX_DEPTH, MAX_TOKENS};

/// The language of a text, as far as the text shows it. They differ in what `%` is, and in whether
/// a line end inside brackets ends a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// MATLAB or Octave.
    Matlab,
    /// Python.
    Python,
    /// Bare literals, JSON, or what NumPy prints.
    Either,
}

impl Dialect {
    /// Judges by the first line that only one of the languages would have.
    pub fn of(text: &str) -> Self {
        let telltale = |line: &str| {
            let opens = |words: &[&str]| words.iter().any(|word| line.starts_with(word));
            if opens(&["import ", "def ", "print(", "\"\"\"", "# %%"])
                || opens(&["from "]) && line.contains(" import ")
                || opens(&["for ", "if ", "while "]) && line.ends_with(':')
            {
                Some(Self::Python)
            } else {
                (opens(&["%", "function ", "clc"]) || line.ends_with("];")).then_some(Self::Matlab)
            }
        };
        text.lines().map(str::trim).find_map(telltale).unwrap_or(Self::Either)
    }
}

/// A token, or a pair of brackets with all that they hold.
#[derive(Clone, Debug, PartialEq)]
pub struct Token<'a> {
    /// Where it begins, counted from 1.
    pub line: usize,
    /// Whether a space or a line end comes before it.
    pub spaced: bool,
    /// What it is.
    pub kind: Kind<'a>,
}

/// The kinds of [`Token`].
#[derive(Clone, Debug, PartialEq)]
pub enum Kind<'a> {
    /// A number, or a name with its dots.
    Word(&'a str),
    /// What stands between quotes.
    Text(&'a str),
    /// An operator, a separator or a line end.
    Sign(char),
    /// The opening bracket, and the content.
    Group(char, Vec<Token<'a>>),
}

impl<'a> Token<'a> {
    /// Whether it is one of these signs.
    pub fn is(&self, signs: &str) -> bool {
        matches!(self.kind, Kind::Sign(sign) if signs.contains(sign))
    }

    /// Its text, if it is a word.
    pub fn word(&self) -> Option<&'a str> {
        if let Kind::Word(word) = self.kind { Some(word) } else { None }
    }
}

/// The tokens of a whole text.
pub fn tokens(text: &str, dialect: Dialect) -> Result<Vec<Token<'_>>, Fault> {
    Lexer { rest: text, line: 1, count: 0, dialect }.group(None, 0)
}

struct Lexer<'a> {
    rest: &'a str,
    line: usize,
    count: usize,
    dialect: Dialect,
}

impl<'a> Lexer<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += memchr::memchr_iter(b'\n', taken.as_bytes()).count();
        self.rest = rest;
        taken
    }

    fn line_length(&self) -> usize {
        self.rest.find('\n').unwrap_or(self.rest.len())
    }

    /// Skips spaces, comments and continuations, and says whether there were any.
    fn skip_blanks(&mut self) -> bool {
        let (before, python) = (self.rest.len(), self.dialect == Dialect::Python);
        loop {
            self.rest = self.rest.trim_start_matches(|c: char| c != '\n' && c.is_whitespace());
            let length = match self.rest.as_bytes() {
                [b'%', ..] if !python => self.comment_length(),
                [b'#', ..] => self.line_length(),
                [b'\\', b'\n', ..] => 2,
                // With a comma it is NumPy's mark for what it left out.
                [b'.', b'.', b'.', rest @ ..] if !python && !rest.starts_with(b",") => {
                    (self.line_length() + 1).min(self.rest.len())
                }
                _ => return self.rest.len() < before,
            };
            self.take(length);
        }
    }

    /// To the end of the line, or of the block that `%{` opens.
    fn comment_length(&self) -> usize {
        let (mut depth, mut length) = (0_usize, 0);
        for line in self.rest.split('\n') {
            match line.trim() {
                "%{" => depth += 1,
                "%}" => depth = depth.saturating_sub(1),
                _ => {}
            }
            length += line.len() + 1;
            if depth == 0 {
                break;
            }
        }
        length - 1
    }

    /// The tokens up to the bracket that closes `opening`, which is a bracket and its line.
    fn group(
        &mut self,
        opening: Option<(char, usize)>,
        depth: usize,
    ) -> Result<Vec<Token<'a>>, Fault> {
        if depth > MAX_DEPTH {
            let cause = format!("brackets nest deeper than the limit of {MAX_DEPTH}");
            return Err(Fault::at(self.line, cause));
        }
        let mut tokens: Vec<Token> = Vec::new();
        loop {
            let spaced = self.skip_blanks() || tokens.last().is_some_and(|last| last.is("\n"));
            let line = self.line;
            let Some(next) = self.rest.chars().next() else {
                return opening.map_or(Ok(tokens), |(_, line)| {
                    Err(Fault::at(line, "this bracket is never closed: the text may be cut short"))
                });
            };
            self.count += 1;
            if self.count > MAX_TOKENS {
                let cause =
                    format!("the code has more words and signs than the limit of {MAX_TOKENS}");
                return Err(Fault::at(line, cause));
            }
            let transposes = next == '\''
                && !spaced
                && self.dialect != Dialect::Python
                && tokens.last().is_some_and(|last| match last.kind {
                    Kind::Word("f" | "r" | "u") => self.dialect == Dialect::Matlab,
                    Kind::Sign(sign) => sign == '\'',
                    _ => true,
                });
            let kind = match next {
                '(' | '[' | '{' => {
                    self.take(1);
                    Kind::Group(next, self.group(Some((next, line)), depth + 1)?)
                }
                ')' | ']' | '}' => {
                    self.take(1);
                    tokens.shrink_to_fit();
                    return match (opening, next) {
                        (Some(('(', _)), ')') | (Some(('[', _)), ']') | (Some(('{', _)), '}') => {
                            Ok(tokens)
                        }
                        _ => Err(Fault::at(line, format!("this '{next}' closes no bracket"))),
                    };
                }
                '\'' | '"' if !transposes => Kind::Text(self.text(next)),
                _ if next.is_alphanumeric() || "_.".contains(next) => Kind::Word(self.word()),
                _ => {
                    self.take(next.len_utf8());
                    Kind::Sign(next)
                }
            };
            tokens.push(Token { line, spaced, kind });
        }
    }

    fn word(&mut self) -> &'a str {
        let bytes = self.rest.as_bytes();
        let numeric = bytes[0].is_ascii_digit() || bytes[0] == b'.';
        let ends = |&(at, next): &(usize, char)| match next {
            '.' => at > 0 && bytes[at..].starts_with(b"..."),
            '+' | '-' => !(numeric && matches!(bytes[at - 1], b'e' | b'E')),
            _ => !next.is_alphanumeric() && next != '_',
        };
        self.take(self.rest.char_indices().find(ends).map_or(bytes.len(), |(at, _)| at))
    }

    /// A string that is not closed ends with its line.
    fn text(&mut self, quote: char) -> &'a str {
        let triple = if quote == '"' { "\"\"\"" } else { "'''" };
        let python = self.dialect != Dialect::Matlab;
        if python && self.rest.starts_with(triple) {
            self.take(triple.len());
            let text = self.take(self.rest.find(triple).unwrap_or(self.rest.len()));
            self.take(triple.len().min(self.rest.len()));
            return text;
        }
        self.take(1);
        let (bytes, mut length) = (self.rest.as_bytes(), 0);
        loop {
            match bytes[length..] {
                [b'\\', b'\\' | b'\'' | b'"', ..] if python => length += 2,
                [first, second, ..] if first == second && char::from(first) == quote => length += 2,
                [byte, ..] if byte != b'\n' && char::from(byte) != quote => length += 1,
                _ => break,
            }
        }
        let text = self.take(length);
        self.take(usize::from(self.rest.starts_with(quote)));
        text
    }
}
