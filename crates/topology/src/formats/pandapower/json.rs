//! JSON as pandapower writes it: with Python's `NaN`, and with objects quoted inside objects.

use std::borrow::Cow;

use serde_json::Value;

/// JSON within JSON goes no deeper than this.
const MAX_WRAPPERS: usize = 6;

/// Parses JSON as Python writes it, with bare `NaN` and `Infinity`.
pub(super) fn parse(text: &str) -> serde_json::Result<Value> {
    serde_json::from_str(&without_non_numbers(text))
}

fn without_non_numbers(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") && !text.contains("Infinity") {
        return text.into();
    }
    let (mut plain, mut rest) = (String::with_capacity(text.len()), text);
    while !rest.is_empty() {
        let (outside, string) = rest.split_at(rest.find('"').unwrap_or(rest.len()));
        plain += &outside
            .replace("-Infinity", "null")
            .replace("Infinity", "null")
            .replace("NaN", "null");
        let mut escaped = true;
        let close = string.bytes().position(|byte| {
            let closes = !escaped && byte == b'"';
            escaped = !escaped && byte == b'\\';
            closes
        });
        let end = close.map_or(string.len(), |at| at + 1);
        plain += &string[..end];
        rest = &string[end..];
    }
    plain.into()
}

/// Takes off the `_object` wrappers and the layers of quoting.
pub(super) fn unwrap(mut value: Value) -> Result<Value, String> {
    for _ in 0..MAX_WRAPPERS {
        value = match value {
            Value::String(text)
                if text.trim_start().starts_with('{') || text.starts_with("\"{") =>
            {
                parse(&text).map_err(|error| format!("its inner JSON is faulty: {error}"))?
            }
            Value::Object(mut wrapper) if wrapper.contains_key("_object") => {
                wrapper["_object"].take()
            }
            plain => return Ok(plain),
        };
    }
    Err(format!("it is nested deeper than the limit of {MAX_WRAPPERS}"))
}

/// The place of a GeoJSON point.
pub(super) fn point(geo: &Value) -> Option<[f64; 2]> {
    // The usual spelling is read as it stands, which is several times quicker.
    let usual = || -> Option<[f64; 2]> {
        let text = geo.as_str()?.strip_prefix(r#"{"coordinates": ["#)?;
        let (x, y) = text.strip_suffix(r#"], "type": "Point"}"#)?.split_once(',')?;
        let axis = |text: &str| text.trim().parse::<f64>().ok().filter(|at| at.is_finite());
        Some([axis(x)?, axis(y)?])
    };
    usual().or_else(|| {
        let point = unwrap(geo.clone()).ok()?;
        Some([point["coordinates"][0].as_f64()?, point["coordinates"][1].as_f64()?])
    })
}

/// An index or a reference to one. pandas turns whole numbers into floats where a column has gaps.
pub(super) fn id(value: &Value) -> Option<String> {
    if let Some(whole) = value.as_i64() {
        return Some(whole.to_string());
    }
    let text = value
        .as_str()
        .map_or_else(|| value.as_number().map(ToString::to_string), |text| Some(text.to_owned()))?;
    Some(pmuplace_input::whole_number(&text).map_or(text, |number| number.to_string()))
}
