//! Formatting and writing of results, for the `pmuplace` program and its benchmark.
//!
//! A [`Sheet`] is one table, which can be rendered as aligned text, CSV or Markdown. Bus names and
//! other text come from users' files, so they are escaped: they cannot send control codes to a
//! terminal, or formulas to a spreadsheet. Files are written atomically, by [`write_whole`].
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod file;
mod sheet;

use std::borrow::Cow;

pub use file::{Destination, write_whole, write_whole_with};
pub use sheet::{Sheet, csv_lines, defused};

/// Makes text safe for a terminal: control codes and direction overrides become escapes such as
/// `\u{1b}`.
pub fn printable(text: &str) -> Cow<'_, str> {
    let needs_escape =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(needs_escape) {
        return text.into();
    }
    let mut escaped = String::new();
    for c in text.chars() {
        if needs_escape(c) {
            escaped.extend(c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    escaped.into()
}

/// A number for a message. One that would take many digits gets an exponent instead.
pub fn brief(number: f64) -> String {
    let is_moderate = number == 0.0 || (1e-9..1e18).contains(&number.abs());
    if is_moderate { number.to_string() } else { format!("{number:e}") }
}

/// A number with its thousands separated: `22777` is `22,777`.
pub fn grouped(number: impl ToString) -> String {
    let text = number.to_string();
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let mut grouped = String::new();
    for (at, c) in text.char_indices() {
        if at > 0 && at < digits && (digits - at) % 3 == 0 {
            grouped.push(',');
        }
        grouped.push(c);
    }
    grouped
}

/// A count with its noun in the singular or the plural: `1 bus`, `2,000 buses`.
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{} {}", grouped(count), if count == 1 { one } else { many })
}

/// The first few of a list, with commas between them, and then how many more there are.
pub fn abridged(items: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 40;
    let shown: Vec<&str> = items.iter().take(SHOWN).map(AsRef::as_ref).collect();
    match items.len() - shown.len() {
        0 => shown.join(", "),
        rest => format!("{} and {} more", shown.join(", "), grouped(rest)),
    }
}

/// A fraction as a percentage. It is never rounded to 0% or 100% unless it is exactly that.
pub fn percent(share: f64) -> String {
    let rounded = (10_000.0 * share).round() / 100.0;
    format!("{}%", if share > 0.0 && share < 1.0 { rounded.clamp(0.01, 99.99) } else { rounded })
}

/// An error that is in per cent already, to three significant digits.
pub fn per_cent(error: f64) -> String {
    match format!("{error:.2e}").parse::<f64>() {
        Ok(rounded) if rounded.is_finite() => format!("{}%", grouped(brief(rounded))),
        _ => "unbounded".into(),
    }
}

/// A value as a table cell, which is empty if the value is missing.
pub fn blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// Replaces each `{{name}}` in a template. Text that was inserted is never searched for names.
pub fn fill(template: &str, parts: &[(&str, &str)]) -> String {
    let mut pieces = template.split("{{");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for (name, rest) in pieces.filter_map(|piece| piece.split_once("}}")) {
        for (part_name, content) in parts {
            if *part_name == name {
                text.push_str(content);
            }
        }
        text.push_str(rest);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_codes_are_shown_not_sent() {
        assert_eq!(printable("a\x1b[2J\nZürich\u{9b}"), "a\\u{1b}[2J\\nZürich\\u{9b}");
    }

    #[test]
    fn a_gap_is_never_rounded_away() {
        assert_eq!(
            [0.0, 1e-7, 0.12345, 0.999999, 1.0].map(percent),
            ["0%", "0.01%", "12.35%", "99.99%", "100%"]
        );
    }

    #[test]
    fn only_the_whole_part_is_grouped() {
        assert_eq!(
            [grouped(999), grouped(22777), grouped(1234567.1234)],
            ["999", "22,777", "1,234,567.1234"]
        );
    }
}
