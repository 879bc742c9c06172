//! What a format offers: a way to recognise its files, and a way to read them.

use pmuplace_input::bundle::Member;
use pmuplace_input::{Fault, ReadError, Table};
use pmuplace_network::NetworkBuilder;

use super::options::Options;

/// One way in which a format is stored. A format has one or more.
pub(super) enum Parser {
    /// One file of text, already decoded.
    Text {
        evidence: Evidence,
        recognise: fn(&str) -> bool,
        read: fn(&str) -> Result<NetworkBuilder, Fault>,
    },
    /// One binary file.
    Binary {
        recognise: fn(&[u8]) -> bool,
        read: fn(&str, &[u8], &Options) -> Result<NetworkBuilder, ReadError>,
    },
    /// A text of nodes and edges, whose attributes are read as the columns of a table are.
    Graph {
        recognise: fn(&str) -> bool,
        read: fn(&Member, &Options) -> Result<NetworkBuilder, ReadError>,
    },
    /// The sheets of a workbook that a program wrote.
    Workbook {
        recognise: fn(&[Table]) -> bool,
        read: fn(&[Table]) -> Result<NetworkBuilder, ReadError>,
    },
    /// Files that make a network together. `recognise` takes one file's name and text. `read` takes
    /// the name of the folder or zip and all its files, or a lone file by itself.
    Files {
        recognise: fn(&str, &str) -> bool,
        read: fn(&str, Vec<Member>) -> Result<NetworkBuilder, ReadError>,
    },
}

/// What a text is recognised by. The strongest is tried first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// A mark that no other file has. Only this picks a file out from others in a folder or zip.
    Signature,
    /// A heading or key that the format prescribes.
    Keyword,
    /// The shape of its first lines.
    Layout,
    /// A statement that other programs might hold too.
    Statement,
}

/// Whether a text opens with `first`, and soon has one of the marks.
pub(super) fn opens_with(text: &str, first: char, marks: &[&str]) -> bool {
    const HEAD: usize = 1 << 16;
    let text = text.trim_start();
    let head = &text[..text.floor_char_boundary(HEAD)];
    head.starts_with(first) && marks.iter().any(|mark| head.contains(mark))
}

/// The error for a folder or zip in which each of two files is a network.
pub(super) fn two_networks(name: &str, first: &Member, second: &Member) -> ReadError {
    let cause = format!("it holds more than one network: {} and {}", first.name, second.name);
    ReadError::new(name, None, cause)
}
