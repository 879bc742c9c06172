//! One line of a RAW file, as fields.

use std::ops::RangeInclusive;

use pmuplace_input::Fault;
use pmuplace_network::{BusKey, NetworkBuilder};

/// No field that is read lies further on than this.
const MAX_FIELDS: usize = 40;

#[derive(Clone)]
pub(super) struct Record<'a> {
    pub(super) line: usize,
    fields: Vec<&'a str>,
    /// One bit for each field that was in quotes.
    quoted: u64,
    /// What follows the `/`.
    pub(super) comment: &'a str,
}

impl<'a> Record<'a> {
    pub(super) fn of(fields: Vec<&'a str>, line: usize) -> Self {
        Self { line, fields, quoted: 0, comment: "" }
    }

    /// Commas, spaces and tabs all separate, and `/` outside quotes starts a comment.
    pub(super) fn parse(text: &'a str, line: usize) -> Self {
        let mut rest = text.trim_start();
        let mut record = Self::of(Vec::new(), line);
        while !rest.is_empty() && !rest.starts_with('/') && record.fields.len() < MAX_FIELDS {
            let (field, after) = match rest.as_bytes()[0] {
                quote @ (b'\'' | b'"') => {
                    record.quoted |= 1 << record.fields.len();
                    split_quoted(&rest[1..], quote.into())
                }
                _ => rest.split_at(
                    rest.find(|c: char| c == ',' || c == '/' || c.is_whitespace())
                        .unwrap_or(rest.len()),
                ),
            };
            record.fields.push(field.trim());
            let after = after.trim_start();
            rest = after.strip_prefix(',').unwrap_or(after).trim_start();
        }
        record.comment = rest.strip_prefix('/').unwrap_or("");
        record
    }

    pub(super) fn is_quoted(&self, field: usize) -> bool {
        self.quoted >> (field - 1) & 1 == 1
    }

    pub(super) fn len(&self) -> usize {
        self.fields.len()
    }

    /// Whether this is a `0`, which ends a section. A row of numbers that begins with one is not.
    pub(super) fn ends_section(&self) -> bool {
        !self.is_quoted(1)
            && self.text(1) == "0"
            && (2..=self.len()).all(|field| self.optional(field).is_none_or(|value| value == 0.0))
    }

    pub(super) fn ends_file(&self) -> bool {
        !self.is_quoted(1) && self.text(1).eq_ignore_ascii_case("q")
    }

    /// A field, counted from 1. One that is left out is empty.
    pub(super) fn text(&self, field: usize) -> &'a str {
        self.fields.get(field - 1).copied().unwrap_or("")
    }

    /// The id of a circuit, which is 1 by default.
    pub(super) fn circuit(&self, field: usize) -> &'a str {
        Some(self.text(field)).filter(|id| !id.is_empty()).unwrap_or("1")
    }

    /// A field that may hold anything.
    pub(super) fn optional(&self, field: usize) -> Option<f64> {
        self.text(field).parse().ok().filter(|value: &f64| value.is_finite())
    }

    /// A field that counts as 0 unless it is a number.
    pub(super) fn or_zero(&self, field: usize) -> f64 {
        self.optional(field).unwrap_or(0.0)
    }

    /// A field that must be a number, or empty for its default.
    pub(super) fn number(&self, field: usize, name: &str, default: f64) -> Result<f64, Fault> {
        match self.text(field) {
            "" => Ok(default),
            text => self.optional(field).ok_or_else(|| {
                self.fault(format!("{name} (field {field}) is '{text}', not a number"))
            }),
        }
    }

    /// A whole number in a range. Anything else suggests that the fields are not where they belong.
    pub(super) fn code(
        &self,
        field: usize,
        name: &str,
        default: u32,
        range: RangeInclusive<u32>,
    ) -> Result<u32, Fault> {
        let value = self.number(field, name, default.into())?;
        let code =
            Some(value as u32).filter(|&code| f64::from(code) == value && range.contains(&code));
        code.ok_or_else(|| {
            self.fault(format!(
                "{name} (field {field}) is {}, not a whole number from {} to {}",
                self.text(field),
                range.start(),
                range.end()
            ))
        })
    }

    pub(super) fn in_service(&self, field: usize) -> Result<bool, Fault> {
        Ok(self.code(field, "the status", 1, 0..=1)? == 1)
    }

    /// A minus sign only marks the metered end.
    pub(super) fn bus_number(&self, field: usize) -> Result<u32, Fault> {
        let text = self.text(field);
        let number = text.strip_prefix('-').unwrap_or(text).parse();
        number.map_err(|_| self.fault(format!("field {field} is '{text}', not a bus number")))
    }

    pub(super) fn bus(&self, field: usize, builder: &NetworkBuilder) -> Result<BusKey, Fault> {
        builder.find_number(self.bus_number(field)?.into()).map_err(|error| self.fault(error))
    }

    /// Whether a field that may name a bus does.
    pub(super) fn names_bus(&self, field: usize) -> bool {
        !self.text(field).is_empty() && self.optional(field) != Some(0.0)
    }

    pub(super) fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::at(self.line, cause)
    }
}

/// Splits after a string's closing quote. Names hold stray apostrophes, so that is the first quote
/// that something like a further field follows.
fn split_quoted(text: &str, quote: char) -> (&str, &str) {
    let closes = |&at: &usize| {
        let (after, next) = (&text[at + 1..], text[at + 1..].trim_start());
        let word = next.split([',', ' ', '\t', '/']).next().unwrap_or("");
        word.is_empty()
            || next.len() < after.len()
                && (word.starts_with(['\'', '"']) && word != "'"
                    || next.starts_with("' ")
                    || word.parse::<f64>().is_ok())
    };
    let quotes = text.match_indices(quote).map(|found| found.0).take(8);
    match quotes.clone().find(closes).or(quotes.clone().next()) {
        Some(at) => (&text[..at], &text[at + 1..]),
        None => text.split_at(text.find(',').unwrap_or(text.len())),
    }
}
