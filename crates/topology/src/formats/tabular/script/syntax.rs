//! The little of MATLAB's and Python's grammar that the reader needs.

use pmuplace_input::literal::{Kind, Token};

pub(super) const KEYWORDS: [&str; 12] = [
    "if", "elif", "elseif", "else", "for", "while", "in", "return", "case", "try", "def",
    "function",
];

/// Whether a word, without its module or owner, is among these names with spaces between them.
pub(super) fn is_one_of(word: &str, names: &str) -> bool {
    word.rsplit('.').next().is_some_and(|last| names.split_whitespace().any(|name| name == last))
}

/// Whether the token at `at` is a bracket that follows a name or a value: a call or an index.
pub(super) fn is_attached(tokens: &[Token], at: usize) -> bool {
    at > 0
        && !tokens[at].spaced
        && match tokens[at - 1].kind {
            Kind::Word(word) => !KEYWORDS.contains(&word),
            Kind::Sign(_) => false,
            _ => true,
        }
}

/// The place of the `=` that assigns.
pub(super) fn equals(tokens: &[Token]) -> Option<usize> {
    (1..tokens.len()).find(|&at| {
        tokens[at].is("=")
            && !tokens[at - 1].is("=<>~!")
            && !tokens.get(at + 1).is_some_and(|next| next.is("="))
    })
}

/// Whether an expression ends by transposing its value.
pub(super) fn transposes(value: &[Token]) -> bool {
    value.last().is_some_and(|last| last.is("'") || last.word() == Some(".T"))
}

/// The value of an expression that is one whole number.
pub(super) fn whole(tokens: &[Token]) -> Option<usize> {
    if let [only] = tokens { only.word()?.parse().ok() } else { None }
}

/// The tokens before and after the first of this word.
pub(super) fn around<'t, 'a>(tokens: &'t [Token<'a>], word: &str) -> Option<[&'t [Token<'a>]; 2]> {
    let at = tokens.iter().position(|token| token.word() == Some(word))?;
    Some([&tokens[..at], &tokens[at + 1..]])
}

/// Each word in the tokens, at any depth.
pub(super) fn words<'a>(tokens: &[Token<'a>]) -> Vec<&'a str> {
    let of_token = |token: &Token<'a>| match &token.kind {
        Kind::Word(word) => vec![*word],
        Kind::Group(_, content) => words(content),
        _ => Vec::new(),
    };
    tokens.iter().flat_map(of_token).collect()
}
