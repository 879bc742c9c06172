//! A row of bare numbers, which nearly every row of a case is. Reading these is most of the work, so
//! their bytes are handled many at a time: as one bit each to find the cells, and eight to a word to
//! convert them.

/// The bytes whose bits fill a word.
const BLOCK: usize = 64;
/// A longer row is left to the general scanner.
const MAX_BLOCKS: usize = 8;

/// Cells of digits, signs, points and exponents, between blanks or commas.
pub(super) struct Numbers<'a> {
    /// From the start of the row to the end of the file.
    text: &'a str,
    /// One bit for each byte at which a cell begins or has just ended, until it is passed.
    edges: [u64; MAX_BLOCKS],
    /// The first block that may have an edge left.
    block: usize,
    /// The bytes of the row, without what ends it.
    pub(super) length: usize,
    pub(super) count: usize,
}

/// One bit for each byte of a block that passes a test. The compiler makes vectors of the loop.
#[inline(always)]
fn bits(block: &[u8; BLOCK], test: impl Fn(u8) -> bool) -> u64 {
    /// Multiplying by this gathers the lowest bits of eight bytes in the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut flags = [0; BLOCK];
    for at in 0..BLOCK {
        flags[at] = u8::from(test(block[at]));
    }
    let words = flags.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
    words.rev().fold(0, |bits, word| bits << 8 | word.wrapping_mul(GATHER) >> 56)
}

impl<'a> Numbers<'a> {
    /// The row that `text` begins with, up to its `;`, comment or line end, if it is of this kind.
    /// The last few rows of a file never are, since they do not fill a block.
    #[inline]
    pub(super) fn at_start(text: &'a str) -> Option<Self> {
        let mut row = Self { text, edges: [0; MAX_BLOCKS], block: 0, length: 0, count: 0 };
        let blocks = text.as_bytes().as_chunks::<BLOCK>().0;
        // The last bits of the block before.
        let (mut was_inside, mut was_mark) = (0, 0);
        for (block, edges) in blocks.iter().zip(&mut row.edges) {
            let digits = bits(block, |byte| byte.is_ascii_digit());
            let blanks = bits(block, |byte| (byte == b' ') | (byte == b'\t') | (byte == b','));
            let marks = bits(block, |byte| {
                (byte == b'.') | (byte == b'-') | (byte == b'+') | (byte | 0x20 == b'e')
            });
            let others = !(digits | blanks | marks);
            // Up to and including the first other byte.
            let within = others ^ others.wrapping_sub(1);
            let inside = (digits | marks) & within;
            // A cell that does not end in a digit may be an operator or a continuation.
            if (marks << 1 | was_mark) & !inside & within != 0 {
                return None;
            }
            *edges = (inside ^ (inside << 1 | was_inside)) & within;
            row.count += (*edges & inside).count_ones() as usize;
            row.length += others.trailing_zeros() as usize;
            if others != 0 {
                let ends_row = matches!(text.as_bytes()[row.length], b';' | b'\n' | b'%');
                return (ends_row && row.count > 0).then_some(row);
            }
            (was_inside, was_mark) = (inside >> (BLOCK - 1), marks >> (BLOCK - 1));
        }
        None
    }

    #[inline(always)]
    fn edge(&mut self) -> usize {
        while self.edges[self.block] == 0 {
            self.block += 1;
        }
        let edges = self.edges[self.block];
        self.edges[self.block] = edges & (edges - 1);
        BLOCK * self.block + edges.trailing_zeros() as usize
    }

    /// Takes one of the `count` cells.
    #[inline(always)]
    pub(super) fn cell(&mut self) -> &'a str {
        &self.text[self.edge()..self.edge()]
    }

    #[inline(always)]
    pub(super) fn skip(&mut self) {
        self.edge();
        self.edge();
    }

    /// Takes a cell and gives its value or, unless it is a short decimal, its text.
    #[inline(always)]
    pub(super) fn value(&mut self) -> Result<f64, &'a str> {
        let (start, end) = (self.edge(), self.edge());
        let value = match self.text.as_bytes()[start..] {
            [digit, ..] if end == start + 1 => Some(f64::from(digit - b'0')),
            [b'-', ref rest @ ..] => short_decimal(rest, end - start - 1).map(|value| -value),
            ref rest => short_decimal(rest, end - start),
        };
        value.ok_or_else(|| &self.text[start..end])
    }
}

/// The first `length` bytes, if they are at most eight, and digits but for one point. Both parts of
/// the quotient are exact, so it is correctly rounded.
#[inline(always)]
fn short_decimal(bytes: &[u8], length: usize) -> Option<f64> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    const POWERS: [f64; 8] = [1e7, 1e6, 1e5, 1e4, 1e3, 1e2, 1e1, 1e0];
    let word = u64::from_le_bytes(*bytes.first_chunk()?) ^ (EACH * u64::from(b'0'));
    // The last digit goes to the highest byte, and zeros come before the first.
    let mut digits = word << (8 * 8_usize.checked_sub(length)?);
    // Of the bytes that a cell may hold, only the digits now lack this bit.
    let marks = digits & (EACH * 0x10);
    let mut divisor = 1.0;
    if marks != 0 {
        let place = marks.trailing_zeros() / 8 * 8;
        if marks & (marks - 1) != 0 || (digits >> place) as u8 != b'.' ^ b'0' {
            return None;
        }
        let whole = (1 << place) - 1;
        digits = (digits & whole) << 8 | digits & !whole << 8;
        divisor = POWERS[place as usize / 8];
    }
    // Neighbouring digits join in twos, then in fours, then all eight.
    let twos = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    Some(f64::from((fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32) / divisor)
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn cells_and_values_are_those_of_splitting_and_parsing() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let (alphabet, mut quick) = (b"01234567890123456789 \t,   ..-+e", 0);
        for _ in 0..20_000 {
            let length = random.random_range(0..150);
            let bytes = (0..length).map(|_| alphabet[random.random_range(0..alphabet.len())]);
            let row = String::from_utf8(bytes.collect()).unwrap();
            let cells: Vec<_> =
                row.split([' ', '\t', ',']).filter(|cell| !cell.is_empty()).collect();
            let bare = cells.iter().all(|cell| cell.ends_with(|c: char| c.is_ascii_digit()));
            let text = format!("{row};{}", " 1 .".repeat(BLOCK));
            let numbers = Numbers::at_start(&text);
            assert_eq!(numbers.is_some(), bare && !cells.is_empty(), "{row}");
            let Some(mut numbers) = numbers else { continue };
            assert_eq!((numbers.count, numbers.length), (cells.len(), row.len()), "{row}");
            for cell in cells {
                let value = numbers.value();
                assert!(value == Err(cell) || value.ok() == cell.parse().ok(), "{cell}: {value:?}");
                quick += usize::from(value.is_ok());
            }
        }
        assert!(quick > 5_000);
    }
}
