//! A row of bare numbers, which nearly every row of a case is. Reading these is most of the work.

/// A longer row is left to the general scanner, so that no text is searched twice for its end.
const MAX_LENGTH: usize = 1024;
/// A row is checked this many bytes at a time, in a loop that the compiler makes vectors of.
const BLOCK: usize = 32;

/// Cells of digits, signs, points and exponents, between blanks or commas.
#[derive(Clone, Copy)]
pub(super) struct Numbers<'a> {
    /// What is left of the row.
    pub(super) text: &'a str,
    /// The number of cells in the whole row.
    pub(super) count: usize,
}

#[inline]
fn separates(byte: u8) -> bool {
    (byte == b' ') | (byte == b'\t') | (byte == b',')
}

impl<'a> Numbers<'a> {
    /// The row that `text` begins with, up to its `;`, comment or line end, if it is of this kind.
    #[inline]
    pub(super) fn at_start(text: &'a str) -> Option<Self> {
        let window = &text.as_bytes()[..text.len().min(MAX_LENGTH)];
        let row = &window[..memchr::memchr3(b';', b'\n', b'%', window)?];
        let (mut count, mut start) = (0, 0);
        while start < row.len() {
            let mut padded = [b' '; BLOCK + 1];
            let block = row[start..].first_chunk().unwrap_or_else(|| {
                padded[..row.len() - start].copy_from_slice(&row[start..]);
                &padded
            });
            count += cells_ending_in(block)?;
            start += BLOCK;
        }
        (count > 0).then(|| Self { text: &text[..row.len()], count })
    }

    /// Passes over a cell.
    #[inline]
    pub(super) fn cell(&mut self) -> &'a str {
        // Of the bytes that a row may hold, only `+` and the separators lie below `-`.
        let within = |byte: u8| byte >= b'-' || byte == b'+';
        let bytes = self.text.as_bytes();
        let start = bytes.iter().position(|&byte| within(byte)).unwrap_or(bytes.len());
        let length = bytes[start..].iter().position(|&byte| !within(byte));
        let (before, after) = self.text.split_at(length.map_or(bytes.len(), |n| start + n));
        self.text = after;
        &before[start..]
    }
}

/// The number of cells that end in all but the last byte, if they are bare numbers. One that does
/// not end in a digit may be an operator or a continuation.
#[inline]
fn cells_ending_in(block: &[u8; BLOCK + 1]) -> Option<usize> {
    let (mut count, mut odd) = (0_u8, 0_u8);
    for at in 0..BLOCK {
        let (byte, last) = (block[at], separates(block[at + 1]));
        let digit = byte.is_ascii_digit();
        let inner = (byte == b'.') | (byte == b'-') | (byte == b'+') | (byte | 0x20 == b'e');
        count += u8::from(digit & last);
        odd |= u8::from(!(digit | separates(byte) | inner & !last));
    }
    (odd == 0).then_some(count.into())
}
