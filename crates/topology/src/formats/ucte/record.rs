//! One line of a UCTE file, read by its columns.

use std::ops::Range;

use pmuplace_input::Fault;

#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    pub(super) text: &'a str,
    pub(super) line: usize,
}

impl<'a> Record<'a> {
    /// Columns count characters, from 0.
    fn columns(&self, columns: Range<usize>) -> &'a str {
        let byte = |column| self.text.char_indices().nth(column).map(|(byte, _)| byte);
        let [start, end] = [columns.start, columns.end].map(|c| byte(c).unwrap_or(self.text.len()));
        &self.text[start..end]
    }

    pub(super) fn field(&self, columns: Range<usize>) -> &'a str {
        self.columns(columns).trim()
    }

    /// The code of the first node (0) or the second (1), which may have spaces inside.
    pub(super) fn node(&self, which: usize) -> &'a str {
        self.columns(9 * which..9 * which + 8).trim_end()
    }

    /// Two nodes and an order code, which name a line or a transformer.
    pub(super) fn element(&self) -> Result<[&'a str; 3], Fault> {
        if [8, 17, 19].iter().any(|&gap| !self.field(gap..gap + 1).is_empty()) {
            return Err(self.fault("the two nodes and the order code are not in their columns"));
        }
        Ok([self.node(0), self.node(1), self.field(18..19)])
    }

    /// A field that is blank or a number. Anything else shows that the columns have moved.
    pub(super) fn number(&self, columns: Range<usize>) -> Result<Option<f64>, Fault> {
        let Range { start, end } = columns;
        match self.field(columns) {
            "" => Ok(None),
            text => text.parse().ok().filter(|n: &f64| n.is_finite()).map(Some).ok_or_else(|| {
                self.fault(format!("columns {} to {end} hold '{text}', not a number", start + 1))
            }),
        }
    }

    pub(super) fn or_zero(&self, columns: Range<usize>) -> Result<f64, Fault> {
        Ok(self.number(columns)?.unwrap_or(0.0))
    }

    pub(super) fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::at(self.line, cause)
    }
}
