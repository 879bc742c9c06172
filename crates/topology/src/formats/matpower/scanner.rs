//! MATLAB text as statements, and matrices as rows of cells.

use pmuplace_input::Fault;

use super::numbers::Numbers;

/// The cells of one row of a matrix.
pub(super) enum Cells<'r, 'a> {
    Numbers(&'r mut Numbers<'a>),
    Other(&'r [&'a str]),
}

/// A place in MATLAB text.
#[derive(Clone)]
pub(super) struct Scanner<'a> {
    text: &'a str,
    at: usize,
    pub(super) line: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str, line: usize) -> Self {
        Self { text, at: 0, line }
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    pub(super) fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    fn advance(&mut self) {
        self.line += usize::from(self.peek() == Some(b'\n'));
        self.at = (self.at + 1).min(self.text.len());
    }

    fn skip_to_line_end(&mut self) {
        self.at += memchr::memchr(b'\n', self.rest()).unwrap_or(self.rest().len());
    }

    /// Skips spaces, comments and continuations, but no line end that counts.
    #[inline(always)]
    pub(super) fn skip_blanks(&mut self) {
        if !matches!(self.peek(), Some(b'\n' | b';' | b'\'')) {
            self.skip_any_blanks();
        }
    }

    fn skip_any_blanks(&mut self) {
        loop {
            match self.rest() {
                [b' ' | b'\t' | b'\x0c', ..] => self.at += 1,
                [0xc2, 0xa0, ..] => self.at += 2,
                [b'%' | b'#', ..] => self.skip_comment(),
                [b'.', b'.', b'.', ..] => {
                    self.skip_to_line_end();
                    self.advance();
                }
                _ => return,
            }
        }
    }

    #[cold]
    fn skip_comment(&mut self) {
        let mut depth = 0_usize;
        loop {
            let before = &self.text.as_bytes()[..self.at];
            let start = memchr::memrchr(b'\n', before).map_or(0, |end| end + 1);
            self.skip_to_line_end();
            match self.text[start..self.at].trim() {
                "%{" | "#{" => depth += 1,
                "%}" | "#}" => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth == 0 || self.peek().is_none() {
                return;
            }
            self.advance();
        }
    }

    /// Moves to the next statement. False at the end of the text.
    pub(super) fn next_statement(&mut self) -> bool {
        loop {
            self.skip_blanks();
            match self.peek() {
                Some(b'\n' | b';' | b',') => self.advance(),
                next => return next.is_some(),
            }
        }
    }

    pub(super) fn at_statement_end(&mut self) -> bool {
        self.skip_blanks();
        matches!(self.peek(), None | Some(b'\n' | b';' | b','))
    }

    /// The code up to the end of the statement or, if `to_equals`, past its `=`; and whether an
    /// `=` ended it. Comments and continuations become spaces.
    pub(super) fn code(&mut self, to_equals: bool) -> Result<(String, bool), Fault> {
        let mut code = Vec::new();
        let (mut depth, first_line) = (0_usize, self.line);
        let assigns = loop {
            let before = self.at;
            self.skip_blanks();
            if self.at > before {
                code.push(b' ');
            }
            let start = self.at;
            match self.rest() {
                [] if depth > 0 => return Err(self.cut_short(first_line)),
                [] => break false,
                [b'\n' | b';' | b',', ..] if depth == 0 => break false,
                [b'=' | b'<' | b'>' | b'~' | b'!', b'=', ..] => self.at += 2,
                [b'=', ..] if depth == 0 && to_equals => {
                    self.at += 1;
                    break true;
                }
                [b'\'', ..] if code.last().is_some_and(|&last| ends_value(last)) => self.at += 1,
                [b'\'' | b'"', ..] => self.skip_string(),
                [byte, ..] => {
                    depth = nest(depth, *byte);
                    self.advance();
                }
            }
            code.extend(&self.text.as_bytes()[start..self.at]);
        };
        Ok((String::from_utf8_lossy(&code).trim().to_owned(), assigns))
    }

    fn skip_string(&mut self) {
        let quote = self.rest()[0];
        loop {
            self.at += 1;
            self.at += memchr::memchr2(quote, b'\n', self.rest()).unwrap_or(self.rest().len());
            self.at += usize::from(self.peek() == Some(quote));
            // A quote that is doubled stands for itself.
            if self.peek() != Some(quote) {
                return;
            }
        }
    }

    /// Reads the matrix or cell array that opens here, and gives `row` each row's line and cells.
    pub(super) fn matrix(
        &mut self,
        mut row: impl FnMut(usize, &[&'a str]) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.rows(|line, cells| match cells {
            Cells::Numbers(numbers) => {
                row(line, &(0..numbers.count).map(|_| numbers.cell()).collect::<Vec<_>>())
            }
            Cells::Other(cells) => row(line, cells),
        })
    }

    /// The same, but a row of bare numbers is not yet split.
    pub(super) fn rows(
        &mut self,
        mut row: impl FnMut(usize, Cells<'_, 'a>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let first_line = self.line;
        self.at += 1;
        let (mut cells, mut line, mut fresh) = (Vec::new(), self.line, true);
        loop {
            // Quoted names are the other common rows, and need no look at a whole block.
            while fresh
                && !matches!(self.rest(), [b'\'', ..] | [_, b'\'', ..])
                && let Some(numbers) = &mut Numbers::at_start(&self.text[self.at..])
            {
                self.at += numbers.length;
                row(self.line, Cells::Numbers(numbers))?;
                fresh = self.rest().starts_with(b";\n");
                (self.at, self.line) =
                    (self.at + 2 * usize::from(fresh), self.line + usize::from(fresh));
            }
            fresh = false;
            self.skip_blanks();
            match self.peek().ok_or_else(|| self.cut_short(first_line))? {
                b',' => self.at += 1,
                end @ (b';' | b'\n' | b']' | b'}') => {
                    if !cells.is_empty() {
                        row(line, Cells::Other(&cells))?;
                        cells.clear();
                    }
                    self.advance();
                    fresh = self.peek() != Some(b'\n');
                    if matches!(end, b']' | b'}') {
                        return Ok(());
                    }
                }
                b'=' => {
                    let cause = format!("the table that opens at line {first_line} is not closed");
                    return Err(Fault::at(self.line, cause));
                }
                _ => {
                    if cells.is_empty() {
                        line = self.line;
                    }
                    cells.push(self.cell());
                }
            }
        }
    }

    /// One cell. As in MATLAB, `1 -2` is two cells, and `1 - 2` is one.
    fn cell(&mut self) -> &'a str {
        let start = self.at;
        if matches!(self.peek(), Some(b'\'' | b'"')) {
            self.skip_string();
            return &self.text[start..self.at];
        }
        let mut depth = 0_usize;
        loop {
            match self.rest() {
                [b'0'..=b'9', ..] => self.at += 1,
                [] | [b'\n' | b'%' | b'#', ..] | [b'.', b'.', b'.', ..] | [0xc2, 0xa0, ..] => break,
                [b',' | b';' | b']' | b'}', ..] if depth == 0 => break,
                [b' ' | b'\t', ..] if depth == 0 => {
                    let blanks = self.rest().iter().take_while(|b| matches!(b, b' ' | b'\t'));
                    let gap = blanks.count();
                    let open = matches!(
                        self.text.as_bytes()[self.at - 1],
                        b'*' | b'/' | b'^' | b'+' | b'-'
                    );
                    let joins = matches!(
                        &self.rest()[gap..],
                        [b'*' | b'/' | b'^', ..] | [b'+' | b'-', b' ' | b'\t', ..]
                    );
                    if !(open || joins) {
                        break;
                    }
                    self.at += gap;
                }
                [byte, ..] => {
                    depth = nest(depth, *byte);
                    self.at += 1;
                }
            }
        }
        &self.text[start..self.at]
    }

    fn cut_short(&self, opened: usize) -> Fault {
        let last = self.line - usize::from(self.text.ends_with('\n'));
        let cause = format!("the file is cut short: the bracket at line {opened} is never closed");
        Fault::at(last.max(opened), cause)
    }
}

/// The depth of brackets after this byte.
pub(super) fn nest(depth: usize, byte: u8) -> usize {
    match byte {
        b'(' | b'[' | b'{' => depth + 1,
        b')' | b']' | b'}' => depth.saturating_sub(1),
        _ => depth,
    }
}

/// After these, an apostrophe transposes and opens no string.
fn ends_value(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_)]}.'".contains(&byte)
}

/// The text of a quoted cell, without the spaces around it.
pub(super) fn unquote(cell: &str) -> String {
    let Some(quote) = cell.chars().next().filter(|first| matches!(first, '\'' | '"')) else {
        return cell.to_owned();
    };
    let inner = cell[1..].strip_suffix(quote).unwrap_or(&cell[1..]).trim();
    if inner.contains(quote) {
        inner.replace(&cell[..1].repeat(2), &cell[..1])
    } else {
        inner.into()
    }
}
