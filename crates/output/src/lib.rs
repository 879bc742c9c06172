//! Output for the `pmuplace` program and its benchmark: tables, text that cannot act as a command,
//! and files that are written whole or not at all. It is not meant for other programs.

mod file;
mod sheet;

use std::borrow::Cow;

pub use file::write_whole;
pub use sheet::{Sheet, csv_lines, defused};

/// Text that a terminal shows rather than obeys: control codes and direction overrides become
/// escapes such as `\u{1b}`.
pub fn printable(text: &str) -> Cow<'_, str> {
    let acts =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(acts) {
        return text.into();
    }
    text.chars().map(|c| if acts(c) { c.escape_default().to_string() } else { c.into() }).collect()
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

/// `1 bus`, `2,000 buses`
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

/// A share as a percentage. Only none is 0%, and only the whole is 100%.
pub fn percent(share: f64) -> String {
    let rounded = (10_000.0 * share).round() / 100.0;
    format!("{}%", if share > 0.0 && share < 1.0 { rounded.clamp(0.01, 99.99) } else { rounded })
}

/// An error that is in per cent already, to three significant digits.
pub fn per_cent(error: f64) -> String {
    match format!("{error:.2e}").parse::<f64>() {
        Ok(rounded) if rounded.is_finite() => format!("{}%", grouped(rounded)),
        _ => "unbounded".into(),
    }
}

/// The cell for a value that may be missing.
pub fn blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// Replaces each `{{name}}`, in one pass, so that no part is itself searched for names.
pub fn fill(template: &str, parts: &[(&str, &str)]) -> String {
    let mut pieces = template.split("{{");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for (name, rest) in pieces.filter_map(|piece| piece.split_once("}}")) {
        text.extend(parts.iter().filter(|part| part.0 == name).map(|part| part.1).chain([rest]));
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
