//! GML: nested lists of keys and values.

use pmuplace_input::Fault;
use pmuplace_input::limits::MAX_DEPTH;
use pmuplace_network::BuildError;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Parser;
use super::tabular::{Attributed, Element};

pub(super) const PARSERS: &[Parser] =
    &[Parser::Graph { recognise, read: |file, options| Attributed::read(file, parse, options) }];

/// The words, brackets and strings of a text. A string keeps its opening quote.
struct Words<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        loop {
            let rest = self.rest;
            let end = |found: Option<usize>| found.unwrap_or(rest.len());
            let first = rest.chars().next()?;
            let length = match first {
                '#' => end(rest.find('\n')),
                '"' => end(rest[1..].find('"').map(|at| at + 2)),
                _ if first.is_whitespace() || "[]".contains(first) => first.len_utf8(),
                _ => end(rest.find(|c: char| c.is_whitespace() || "[]".contains(c))),
            };
            let word;
            (word, self.rest) = rest.split_at(length);
            self.line += word.matches('\n').count();
            if first != '#' && !first.is_whitespace() {
                return Some(word);
            }
        }
    }
}

fn recognise(text: &str) -> bool {
    /// Only a few pairs, such as the creator and the version, come before the graph.
    const MOST_WORDS: usize = 20;
    let words: Vec<&str> = Words { rest: text, line: 1 }.take(MOST_WORDS).collect();
    words.chunks(2).find(|pair| pair.contains(&"[")).is_some_and(|pair| pair == ["graph", "["])
}

/// The text of a value, without its quotes and entities.
fn unquote(word: &str) -> String {
    let mut pieces = word.trim_matches('"').split('&');
    let mut text = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        let entity = piece.split_once(';').and_then(|(name, rest)| match name {
            "amp" => Some(('&', rest)),
            "quot" => Some(('"', rest)),
            _ => Some((char::from_u32(name.strip_prefix('#')?.parse().ok()?)?, rest)),
        });
        let (letter, rest) = entity.unwrap_or(('&', piece));
        text.extend([letter].into_iter().chain(rest.chars()));
    }
    text
}

fn parse(text: &str) -> Result<Attributed, Fault> {
    let mut words = Words { rest: text, line: 1 };
    let (mut graph, mut path, mut element, mut graphs) =
        (Attributed::default(), Vec::new(), Element::default(), 0);
    // The key `source` or `target`, if the open list has one though it is no node or edge.
    let mut stray_end = None;
    while let Some(key) = words.next() {
        let line = words.line;
        let key =
            ["node", "edge"].into_iter().find(|own| own.eq_ignore_ascii_case(key)).unwrap_or(key);
        if key == "]" {
            match path[..] {
                [] => return Err(Fault::at(line, "this ']' closes no list")),
                ["graph", "node"] => {
                    graph.nodes.push(identified(std::mem::take(&mut element), &["id"])?)
                }
                ["graph", "edge"] => graph
                    .edges
                    .push(identified(std::mem::take(&mut element), &["source", "target"])?),
                _ => {}
            }
            path.pop();
            stray_end = None;
            continue;
        }
        let value = words.next().filter(|&value| {
            value != "]" && key.starts_with(|c: char| c.is_alphabetic() || c == '_')
        });
        match (
            &path[..],
            value.ok_or_else(|| {
                Fault::at(
                    line,
                    format!("'{key}' is not a key with a value: the file may be cut short"),
                )
            })?,
        ) {
            (_, "[") if path.len() == MAX_DEPTH => {
                return Err(Fault::at(
                    line,
                    format!("lists nest deeper than the limit of {MAX_DEPTH}"),
                ));
            }
            ([] | ["graph", "node" | "edge"], "[") if key == "node" || key == "edge" => {
                return Err(Fault::at(
                    line,
                    format!("this {key} is not directly inside the graph"),
                ));
            }
            (_, "[") => {
                graphs += usize::from(key == "graph");
                if graphs > 1 {
                    return Err(Fault::at(line, "this is a second graph; save one of them alone"));
                } else if path.len() == 1 {
                    element.line = line;
                }
                path.push(key);
            }
            (["graph"], value) if key == "directed" => graph.directed = value == "1",
            (["graph", "node" | "edge"], value) => {
                element.attributes.push((key.into(), unquote(value)))
            }
            ([name] | ["graph", name], _)
                if *name != "graph" && ["source", "target"].contains(&key) =>
            {
                if stray_end.is_some_and(|other| other != key) {
                    let cause = format!("'{name}' has a source and a target, but is no 'edge'");
                    return Err(Fault::at(line, cause));
                }
                stray_end = Some(key);
            }
            _ => {}
        }
    }
    if !path.is_empty() {
        return Err(Fault::at(
            text.lines().count(),
            "the file is cut short: a list is never closed",
        ));
    }
    use_labels(&mut graph)?;
    Ok(graph)
}

/// Moves these attributes into the element's ids.
fn identified(mut element: Element, keys: &[&str]) -> Result<Element, Fault> {
    for key in keys {
        let at = element.attributes.iter().position(|(name, _)| name == key);
        let at = at.ok_or_else(|| Fault::at(element.line, format!("this has no '{key}'")))?;
        element.ids.push(element.attributes.remove(at).1);
    }
    Ok(element)
}

/// A node's id is only its number in the file, so labels name the buses if each has its own.
fn use_labels(graph: &mut Attributed) -> Result<(), Fault> {
    let label = |node: &Element| {
        let (_, label) = node.attributes.iter().find(|(key, _)| key == "label")?;
        Some((node.ids[0].clone(), label.trim().to_owned())).filter(|(_, label)| !label.is_empty())
    };
    let labels: FxHashMap<String, String> = graph.nodes.iter().filter_map(label).collect();
    if labels.values().collect::<FxHashSet<_>>().len() < graph.nodes.len() {
        return Ok(());
    }
    for node in graph.nodes.iter_mut() {
        node.attributes.retain(|(key, _)| key != "label");
    }
    for element in graph.nodes.iter_mut().chain(&mut graph.edges) {
        for id in &mut element.ids {
            let unknown = || Fault::at(element.line, BuildError::UnknownBus(id.clone()));
            *id = labels.get(id).ok_or_else(unknown)?.clone();
        }
    }
    Ok(())
}
