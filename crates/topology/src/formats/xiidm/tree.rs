//! The elements of an XML file as a tree, packed so that it takes about the file's own size.

use std::ops::Range;

use pmuplace_input::Fault;
use pmuplace_input::xml::{self, Item};

/// Ends each name and each value in the packed text. XML cannot hold it.
const END: char = '\0';

pub(super) struct Tree {
    /// Each element's name, then the name and the value of each of its attributes.
    packed: String,
    entries: Vec<Entry>,
}

struct Entry {
    tag: Range<u32>,
    line: u32,
    /// The first entry that is not inside this one.
    next: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    tree: &'a Tree,
    at: usize,
}

impl Tree {
    pub(super) fn parse(text: &str) -> Result<Self, Fault> {
        let (mut packed, mut entries) = (String::new(), Vec::<Entry>::new());
        let mut open = Vec::<usize>::new();
        xml::scan(text, |item| {
            let Item::Element(element) = item else { return Ok(()) };
            let (start, at) = (packed.len() as u32, entries.len());
            open.drain(element.depth..).for_each(|closed| entries[closed].next = at as u32);
            open.push(at);
            packed.push_str(&element.name());
            element.attributes(|name, value| {
                for word in [name, value] {
                    packed.push(END);
                    packed.extend(word.split(END));
                }
            })?;
            entries.push(Entry {
                tag: start..packed.len() as u32,
                line: element.line as u32,
                next: 0,
            });
            Ok(())
        })?;
        let count = entries.len() as u32;
        for closed in open {
            entries[closed].next = count;
        }
        Ok(Self { packed, entries })
    }

    pub(super) fn root(&self) -> Element<'_> {
        Element { tree: self, at: 0 }
    }
}

impl<'a> Element<'a> {
    fn words(self) -> impl Iterator<Item = &'a str> {
        let tag = &self.tree.entries[self.at].tag;
        self.tree.packed[tag.start as usize..tag.end as usize].split(END)
    }

    pub(super) fn name(self) -> &'a str {
        self.words().next().unwrap_or("")
    }

    pub(super) fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let mut words = self.words().skip(1);
        std::iter::from_fn(move || words.next().zip(words.next()))
    }

    pub(super) fn get(self, name: &str) -> Option<&'a str> {
        self.sided(name, "")
    }

    /// The attribute with this name and this ending, such as `bus` and `1`.
    pub(super) fn sided(self, name: &str, side: &str) -> Option<&'a str> {
        self.attributes()
            .find_map(|(key, value)| (key.strip_prefix(name)? == side).then_some(value))
    }

    pub(super) fn required(self, name: &str) -> Result<&'a str, Fault> {
        self.get(name).ok_or_else(|| self.fault(format!("has no {name}")))
    }

    /// NaN if it is there and is no number.
    pub(super) fn number(self, name: &str, side: &str) -> Option<f64> {
        self.sided(name, side).map(|text| text.trim().parse().unwrap_or(f64::NAN))
    }

    pub(super) fn children(self) -> impl Iterator<Item = Self> {
        let next = move |at: usize| self.tree.entries[at].next as usize;
        let inside = move |at: usize| (at < next(self.at)).then_some(at);
        let positions = std::iter::successors(inside(self.at + 1), move |&at| inside(next(at)));
        positions.map(move |at| Self { at, ..self })
    }

    pub(super) fn child(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.name() == name)
    }

    pub(super) fn line(self) -> usize {
        self.tree.entries[self.at].line as usize
    }

    /// A fault that reads "the line L1 ...".
    pub(super) fn fault(self, predicate: impl std::fmt::Display) -> Fault {
        let id = self.get("id").map_or(String::new(), |id| format!("{id} "));
        Fault::at(self.line(), format!("the {} {id}{predicate}", self.name()))
    }
}
