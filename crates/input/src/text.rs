//! Bytes to text, whatever the encoding and line ends.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// Decodes UTF-8, UTF-16 or a Windows code page. Lines end in `\n`, and a final Ctrl-Z goes.
pub fn decode(bytes: Vec<u8>) -> String {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let mut text = match marked.or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| code_page(error.as_bytes())),
    };
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = with_plain_line_ends(text);
    }
    let content = text.trim_end_matches(|c: char| c == '\x1a' || c == '\0' || c.is_whitespace());
    if let Some(junk) = text[content.len()..].find(['\x1a', '\0']) {
        text.truncate(content.len() + junk);
    }
    text
}

/// Turns `\r\n`, `\r\r\n` and a lone `\r` into `\n`, in place, since the text may be large.
fn with_plain_line_ends(text: String) -> String {
    let mut bytes = text.into_bytes();
    let (mut from, mut kept) = (0, 0);
    while from < bytes.len() {
        let end = memchr::memchr(b'\r', &bytes[from..]).map_or(bytes.len(), |at| from + at);
        bytes.copy_within(from..end, kept);
        kept += end - from;
        if matches!(bytes[end..], [b'\r', ..])
            && !matches!(bytes[end + 1..], [b'\n', ..] | [b'\r', b'\n', ..])
        {
            bytes[kept] = b'\n';
            kept += 1;
        }
        from = end + 1;
    }
    bytes.truncate(kept);
    String::from_utf8(bytes).expect("only whole ASCII bytes were dropped or changed")
}

/// Mostly-ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(1024)];
    let zeros = |first| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    match (even * 5 > head.len(), odd * 5 > head.len()) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

fn code_page(bytes: &[u8]) -> String {
    // A stray byte does not make a code page of UTF-8.
    let sound = |chunk: &std::str::Utf8Chunk| {
        chunk.valid().chars().filter(|c| !c.is_ascii()).count() as isize
    };
    if bytes
        .utf8_chunks()
        .map(|chunk| sound(&chunk) - chunk.invalid().len() as isize)
        .sum::<isize>()
        > 0
    {
        return String::from_utf8_lossy(bytes).into_owned();
    }
    // Only lines with other bytes than ASCII tell code pages apart, and a few of them are enough.
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    for line in lines.take(500) {
        detector.feed(&line[..line.len().min(2048)], false);
    }
    detector.feed(&[], true);
    detector.guess(None, Utf8Detection::Deny).decode(bytes).0.into_owned()
}
