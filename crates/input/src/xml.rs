//! One pass over XML, which proves it whole and shallow and knows the line of each element.

use std::borrow::Cow;
use std::fmt::Display;

use quick_xml::Reader;
use quick_xml::escape::{resolve_predefined_entity, unescape};
use quick_xml::events::{BytesStart, Event};

use crate::error::Fault;
use crate::limits::MAX_DEPTH;

/// Of one element. Each is compared with the others, so there must be few.
const MAX_ATTRIBUTES: usize = 256;

/// What a scan meets.
pub enum Item<'a> {
    /// The start of an element.
    Element(Element<'a>),
    /// A piece of text, unescaped.
    Text(&'a str),
}

/// A start tag and its place.
pub struct Element<'a> {
    /// The root is at 0.
    pub depth: usize,
    /// Counted from 1.
    pub line: usize,
    tag: &'a BytesStart<'a>,
}

impl Element<'_> {
    /// The name without its prefix.
    pub fn name(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self.tag.local_name().into_inner())
    }

    /// The value of the attribute with this name, whatever its prefix.
    pub fn attribute(&self, name: &str) -> Option<String> {
        let mut attributes = self.tag.attributes();
        let mut all = attributes.with_checks(false).map_while(Result::ok);
        let found = all.find(|attribute| attribute.key.local_name().as_ref() == name.as_bytes())?;
        Some(unescape(&String::from_utf8_lossy(&found.value)).ok()?.into_owned())
    }

    /// Visits the name of each attribute, without its prefix, and its value. One that is faulty or
    /// repeated is an error.
    pub fn attributes(&self, mut visit: impl FnMut(&str, &str)) -> Result<(), Fault> {
        let faulty =
            |error: &dyn Display| Fault::at(self.line, format!("the XML is faulty: {error}"));
        for (count, attribute) in self.tag.attributes().enumerate() {
            if count == MAX_ATTRIBUTES {
                let cause = format!("there are more attributes than the limit of {MAX_ATTRIBUTES}");
                return Err(Fault::at(self.line, cause));
            }
            let attribute = attribute.map_err(|error| faulty(&error))?;
            let value = String::from_utf8_lossy(&attribute.value);
            let name = String::from_utf8_lossy(attribute.key.local_name().into_inner());
            visit(&name, &unescape(&value).map_err(|error| faulty(&error))?);
        }
        Ok(())
    }
}

/// The text without its declaration, which names an encoding that it is no longer in.
fn undeclared(text: &str) -> &str {
    let rest = text.trim_start().strip_prefix("<?xml").and_then(|rest| rest.split_once("?>"));
    rest.map_or(text, |(_, rest)| rest)
}

/// Visits each element and each piece of text, in order.
pub fn scan(text: &str, mut visit: impl FnMut(Item) -> Result<(), Fault>) -> Result<(), Fault> {
    let newlines = |bytes: &[u8]| memchr::memchr_iter(b'\n', bytes).count();
    let body = undeclared(text);
    let mut line = 1 + newlines(&text.as_bytes()[..text.len() - body.len()]);
    let mut reader = Reader::from_str(body);
    let (mut depth, mut counted, mut rooted) = (0, 0, false);
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, body.len());
        line += newlines(&body.as_bytes()[counted..position]);
        counted = position;
        let event = reader
            .read_event()
            .map_err(|error| Fault::at(line, format!("the XML is faulty or cut short: {error}")))?;
        match &event {
            Event::Start(tag) | Event::Empty(tag) => {
                if depth == MAX_DEPTH {
                    let cause = format!("the XML nests deeper than the limit of {MAX_DEPTH}");
                    return Err(Fault::at(line, cause));
                }
                if depth == 0 && std::mem::replace(&mut rooted, true) {
                    return Err(Fault::at(line, "the XML has a second root element"));
                }
                visit(Item::Element(Element { depth, line, tag }))?;
                depth += usize::from(matches!(event, Event::Start(_)));
            }
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Text(text) => visit(Item::Text(&String::from_utf8_lossy(text)))?,
            Event::CData(text) => visit(Item::Text(&String::from_utf8_lossy(text)))?,
            Event::GeneralRef(name) => {
                let entity = resolve_predefined_entity(&String::from_utf8_lossy(name));
                let numbered = name.resolve_char_ref().ok().flatten().map(String::from);
                visit(Item::Text(entity.or(numbered.as_deref()).unwrap_or("")))?;
            }
            Event::Eof if depth > 0 || !rooted => {
                let last = text.lines().count().max(1);
                return Err(Fault::at(last, "the XML is cut short: its root is never closed"));
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
