//! What a reader dropped, merged or doubted.

use std::fmt;

/// Something that happened to the file's content on its way to a [`Network`](crate::Network).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// What happened, and why.
    pub message: String,
    /// The buses or branches that it happened to.
    pub items: Vec<String>,
    /// Whether the user should hear of it without asking.
    pub warning: bool,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 8;
        f.write_str(&self.message)?;
        if !self.items.is_empty() {
            write!(f, ": {}", self.items[..self.items.len().min(SHOWN)].join(", "))?;
        }
        if self.items.len() > SHOWN {
            write!(f, " and {} more", self.items.len() - SHOWN)?;
        }
        Ok(())
    }
}

/// Notes as they are collected: one for each message, however many items it has.
#[derive(Debug, Default)]
pub struct Notes(pub(crate) Vec<Note>);

impl Notes {
    /// The message of a reader that gives no branch an impedance. Its item is the reason.
    pub const NO_IMPEDANCES: &str = "the impedances were left out";

    /// Records that `message` applies to `item`.
    pub fn item(&mut self, message: &str, item: String) {
        self.entry(message).items.push(item);
    }

    /// Records something that the user should hear of without asking.
    pub fn warn(&mut self, message: &str) {
        self.entry(message).warning = true;
    }

    /// Warns that `message` applies to `item`.
    pub fn warn_of(&mut self, message: &str, item: String) {
        self.item(message, item);
        self.warn(message);
    }

    /// Takes in all of `other`.
    pub fn append(&mut self, other: Self) {
        for mut note in other.0 {
            let entry = self.entry(&note.message);
            entry.warning |= note.warning;
            entry.items.append(&mut note.items);
        }
    }

    fn entry(&mut self, message: &str) -> &mut Note {
        let at = self.0.iter().position(|note| note.message == message).unwrap_or_else(|| {
            self.0.push(Note { message: message.into(), items: Vec::new(), warning: false });
            self.0.len() - 1
        });
        &mut self.0[at]
    }
}
