//! One word in its many spellings.

/// The value of digits that may be followed by a decimal point or comma and zeros.
pub fn whole_number(text: &str) -> Option<i64> {
    let (whole, decimals) = text.split_once(['.', ',']).unwrap_or((text, ""));
    whole.parse().ok().filter(|_| decimals.bytes().all(|digit| digit == b'0'))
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
