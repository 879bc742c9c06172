//! Parsers for the values of options. clap adds the option's name to their messages.

use std::num::NonZeroUsize;

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// One of `all`, by its name.
pub fn named<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&value| name(value))).try_map(move |given| {
        all.iter().copied().find(|&value| name(value).eq_ignore_ascii_case(&given)).ok_or("unknown")
    })
}

/// An amount of money.
pub fn amount(text: &str) -> Result<f64, &'static str> {
    let amount = text.trim().parse().ok().filter(|amount| (0.0..f64::INFINITY).contains(amount));
    amount.ok_or("expected a number, 0 or more")
}

/// A whole number from 1 to `most`.
pub fn count(most: usize) -> impl Fn(&str) -> Result<NonZeroUsize, String> + Clone {
    move |text| {
        let count = text.parse::<NonZeroUsize>().ok().filter(|count| count.get() <= most);
        count.ok_or_else(|| format!("expected a whole number from 1 to {most}"))
    }
}

/// A percentage above 0, with or without its sign.
pub fn per_cent(text: &str) -> Result<f64, &'static str> {
    match text.trim().trim_end_matches('%').parse::<f64>() {
        Ok(number) if number.is_finite() && number > 0.0 => Ok(number),
        _ => Err("expected a number above 0, in per cent"),
    }
}

/// The same, or 0.
pub fn per_cent_or_zero(text: &str) -> Result<f64, &'static str> {
    amount(text.trim().trim_end_matches('%'))
        .map_err(|_| "expected a number, 0 or more, in per cent")
}
