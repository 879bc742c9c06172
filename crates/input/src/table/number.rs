//! Numbers as people write them: with a decimal comma, grouped digits or a currency sign.

/// The mark that certainly is the decimal one in this text, if any is.
pub(super) fn decimal_mark(text: &str) -> Option<char> {
    let text = bare(text);
    let at = text.rfind([',', '.'])?;
    let mark = char::from(text.as_bytes()[at]);
    text.replace([',', '.'], "").parse::<f64>().ok()?;
    if text.matches(mark).count() > 1 {
        return Some(if mark == ',' { '.' } else { ',' });
    }
    (text[..at].contains([',', '.']) || !is_grouped(&text, mark)).then_some(mark)
}

/// The value of a text, given the decimal mark that the rest of its table uses, if it shows one.
/// Otherwise a comma may separate thousands, and with `wary`, so may a point.
pub(super) fn parse(text: &str, usual: Option<char>, wary: bool) -> Result<f64, String> {
    let bare = bare(text);
    let not_a_number = || format!("'{text}' is not a number");
    let mark = match decimal_mark(text).or(usual) {
        Some(mark) => mark,
        None if is_grouped(&bare, ',') || wary && is_grouped(&bare, '.') => {
            let (whole, decimal) = (bare.replace([',', '.'], ""), bare.replace(',', "."));
            return Err(format!(
                "'{text}' could be {whole} or {decimal}; write {whole} or {decimal}0"
            ));
        }
        None => '.',
    };
    let grouping = if mark == ',' { '.' } else { ',' };
    let (whole, fraction) = bare.split_at(bare.find(mark).unwrap_or(bare.len()));
    if whole.contains(grouping) && !is_grouped(whole, grouping) {
        return Err(not_a_number());
    }
    let plain = whole.replace(grouping, "") + &fraction.replace(mark, ".");
    plain.parse::<f64>().ok().filter(|value| value.is_finite()).ok_or_else(not_a_number)
}

fn bare(text: &str) -> String {
    let kept = text.chars().filter(|&c| !c.is_whitespace() && !"$€£¥₹'’".contains(c));
    kept.map(|c| if c == '−' { '-' } else { c }).collect()
}

/// Whether this could be a whole number with `mark` between its thousands.
fn is_grouped(text: &str, mark: char) -> bool {
    let Some((first, rest)) = text.trim_start_matches(['-', '+']).split_once(mark) else {
        return false;
    };
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    (1..=3).contains(&first.len())
        && digits(first)
        && !first.starts_with('0')
        && rest.split(mark).all(|group| group.len() == 3 && digits(group))
}

#[cfg(test)]
mod tests {
    fn parse(text: &str, usual: Option<char>) -> Result<f64, String> {
        super::parse(text, usual, false)
    }

    #[test]
    fn spellings_give_their_value() {
        for (text, value) in [
            ("1,5", 1.5),
            ("0,125", 0.125),
            ("1.250", 1.25),
            ("$1,250.5", 1250.5),
            ("1.250,5 €", 1250.5),
            ("1,250,000", 1.25e6),
            ("250 000", 25e4),
            ("1,5E+03", 1500.0),
        ] {
            assert_eq!(parse(text, None), Ok(value), "{text}");
        }
    }

    #[test]
    fn the_rest_of_the_table_settles_a_doubtful_mark() {
        assert!(parse("1,250", None).unwrap_err().contains("1250 or 1.250"));
        assert_eq!(
            (parse("1,250", Some(',')), parse("1,250", Some('.')), parse("1.250", Some(','))),
            (Ok(1.25), Ok(1250.0), Ok(1250.0))
        );
        assert!(["1,2,3", "nan", "inf", "", "1x"].iter().all(|text| parse(text, None).is_err()));
    }
}
