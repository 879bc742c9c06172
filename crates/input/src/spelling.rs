//! One word in its many spellings.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// A name in Unicode's composed form. Systems differ on whether `ü` is one character or two.
pub fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfc().collect::<String>().into() }
}

/// Whether this is a date as a spreadsheet writes one, which it may have made of an id such as `1-2`.
pub fn is_date(text: &str) -> bool {
    const MONTHS: &str = "Jan Feb Mar Mrz Apr May Mai Jun Jul Aug Sep Oct Okt Nov Dec Dez";
    let is_month = |part: &str| MONTHS.split(' ').any(|month| month == part);
    let is_day = |part: &str| part.len() <= 2 && matches!(part.parse(), Ok(1..=31_u8));
    let is_year = |part: &str| part.len() == 4 && matches!(part.parse(), Ok(1900..2100_u16));
    let date = text.strip_suffix(" 00:00:00").unwrap_or(text);
    if date.len() > 11 || !date.contains(['-', '/', '.']) {
        return false;
    }
    match date.split(['-', '/', '.']).map(str::trim).collect::<Vec<_>>()[..] {
        [day, month] if is_month(month) => is_day(day),
        [month, year] => is_month(month) && year.len() == 2 && year.parse::<u8>().is_ok(),
        [day, month, _] if is_month(month) => is_day(day),
        [first, month, last] => {
            is_day(month) && (is_year(first) && is_day(last) || is_day(first) && is_year(last))
        }
        _ => false,
    }
}

/// The value of a whole number as a spreadsheet may rewrite it: `11`, `11.0`, `11,0` or `1.1E+01`.
/// `None` for one that [lost digits](is_rounded) on the way.
pub fn whole_number(text: &str) -> Option<i64> {
    if let Some((value, rounded)) = exponent_form(text) {
        return (!rounded).then_some(value);
    }
    let (whole, decimals) = text.split_once(['.', ',']).unwrap_or((text, ""));
    if decimals.bytes().all(|digit| digit == b'0') { whole.parse().ok() } else { None }
}

/// Whether this is a whole number of which a spreadsheet kept only the first digits, as in
/// `1.23E+04`.
pub fn is_rounded(text: &str) -> bool {
    exponent_form(text).is_some_and(|(_, rounded)| rounded)
}

/// A whole number with an exponent, and whether it was rounded. `1E5` may be a name, so the
/// exponent needs its sign.
fn exponent_form(text: &str) -> Option<(i64, bool)> {
    /// Spreadsheets show at least this many decimals. With fewer, only zeros were left out.
    const SHOWN_DECIMALS: usize = 2;
    let (mantissa, exponent) = text.split_once('+')?;
    let (mantissa, exponent) = (mantissa.strip_suffix(['e', 'E'])?, exponent.parse::<u8>().ok()?);
    let (whole, decimals) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let (exponent, digits) = (usize::from(exponent), decimals.trim_end_matches('0'));
    let value = format!("{whole}{digits:0<exponent$}").parse().ok()?;
    let rounded = (SHOWN_DECIMALS..exponent).contains(&decimals.len());
    (digits.len() <= exponent && !whole.is_empty()).then_some((value, rounded))
}

/// The candidate that `word` is most likely a slip for.
pub fn closest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let most = word.chars().count().div_ceil(3).min(4);
    let near = candidates
        .filter(|candidate| word.len() < 100 && candidate.len().abs_diff(word.len()) <= 2 * most);
    let scored =
        near.map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate));
    scored.filter(|scored| scored.0 <= most).min_by_key(|scored| scored.0).map(|scored| scored.1)
}

/// A heading without its case, spaces and punctuation.
pub fn normalise(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The real and imaginary parts of a number as MATLAB, Python, Excel or an engineer writes it:
/// `2`, `1.5-4i`, `(1.5-4j)`, `1.5 - j4` or `-4*1i`.
pub fn complex(text: &str) -> Option<[f64; 2]> {
    if text.contains('−') {
        return complex(&text.replace('−', "-"));
    }
    let real = |text: &str| text.replace(',', ".").parse::<f64>().ok().filter(|x| x.is_finite());
    if !text.contains(['i', 'j']) {
        return Some([real(text)?, 0.0]);
    }
    let text = text.replace([' ', '(', ')'], "").replace('j', "i");
    let is_sign = |&(at, _): &(usize, &str)| at > 0 && !text[..at].ends_with(['e', 'E']);
    let split = text.match_indices(['+', '-']).find(is_sign).map_or(0, |(at, _)| at);
    let (first, second) = text.split_at(split);
    let sign = if second.starts_with('-') { -1.0 } else { 1.0 };
    let second = second.trim_start_matches(['+', '-']);
    let after = ["*1i", "*i", "i"].iter().find_map(|unit| second.strip_suffix(unit));
    let before = || ["1i*", "i*", "i"].iter().find_map(|unit| second.strip_prefix(unit));
    let size = match after.or_else(before)? {
        // A bare `i` or `j` is more likely a name.
        "" if !first.is_empty() => 1.0,
        size => real(size)?,
    };
    Some([if first.is_empty() { 0.0 } else { real(first)? }, sign * size])
}
