//! GraphML: one flat graph, whose attributes are declared as keys.

use pmuplace_input::Fault;
use pmuplace_input::xml::{self, Item};

use super::Parser;
use super::tabular::{Attributed, Element};

pub(super) const PARSERS: &[Parser] =
    &[Parser::Graph { recognise, read: |file, options| Attributed::read(file, parse, options) }];

/// The most keys, and the longest name or default of one, since every element gets a copy.
const MAX_KEYS: usize = 64;
const MAX_KEY_BYTES: usize = 256;

struct Key {
    id: String,
    /// `node`, `edge` or `all`.
    domain: String,
    name: String,
    default: String,
}

/// Where the text that comes next belongs.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    Nowhere,
    Default,
    /// The attribute at this place, of the last element.
    Attribute(usize),
}

fn recognise(text: &str) -> bool {
    text.trim_start().starts_with('<') && text.contains("<graphml")
}

fn parse(text: &str) -> Result<Attributed, Fault> {
    let (mut keys, mut elements) = (Vec::<Key>::new(), Vec::<Element>::new());
    let (mut graph, mut graphs, mut target, mut inside) =
        (Attributed::default(), 0, Target::Nowhere, false);
    xml::scan(text, |item| {
        let tag = match (item, target, keys.last_mut(), elements.last_mut()) {
            (Item::Element(tag), ..) => tag,
            (Item::Text(text), Target::Default, Some(key), _)
                if key.default.len() < MAX_KEY_BYTES =>
            {
                key.default.push_str(&text[..text.floor_char_boundary(MAX_KEY_BYTES)]);
                return Ok(());
            }
            (Item::Text(text), Target::Attribute(at), _, Some(element)) => {
                element.attributes[at].1.push_str(text);
                return Ok(());
            }
            _ => return Ok(()),
        };
        let refuse = |cause: &str| Err(Fault::at(tag.line, cause));
        let required = |name: &str| {
            tag.attribute(name).ok_or_else(|| {
                let faulty = tag.attributes(|_, _| {}).err();
                faulty.unwrap_or_else(|| Fault::at(tag.line, format!("this has no '{name}'")))
            })
        };
        target = Target::Nowhere;
        inside &= tag.depth > 2;
        match (tag.depth, &*tag.name()) {
            (1, "key") if keys.len() == MAX_KEYS => {
                return refuse(&format!("there are more keys than the limit of {MAX_KEYS}"));
            }
            (1, "key") => {
                let (id, domain) = (required("id")?, tag.attribute("for").unwrap_or("all".into()));
                let mut name = tag.attribute("attr.name").unwrap_or(id.clone());
                name.truncate(name.floor_char_boundary(MAX_KEY_BYTES));
                keys.push(Key { id, domain, name, default: String::new() });
            }
            (2, "default") => target = Target::Default,
            (1, "graph") if graphs == 0 => {
                graphs += 1;
                graph.directed = tag.attribute("edgedefault").as_deref() == Some("directed");
            }
            (_, "graph") => {
                return refuse("this is a second or a nested graph; save one flat graph");
            }
            (_, "hyperedge") => return refuse("a hyperedge is not a branch; replace it by edges"),
            (2, kind @ ("node" | "edge")) => {
                let ids = if kind == "node" {
                    vec![required("id")?]
                } else {
                    vec![required("source")?, required("target")?]
                };
                let own = keys.iter().filter(|key| [kind, "all"].contains(&&*key.domain));
                let attributes = own.map(|key| (key.name.clone(), key.default.clone())).collect();
                elements.push(Element { line: tag.line, ids, attributes });
                inside = true;
            }
            (3, "data") if let Some(element) = elements.last_mut().filter(|_| inside) => {
                let id = required("key")?;
                let name =
                    keys.iter().find(|key| key.id == id).map_or(id.clone(), |key| key.name.clone());
                target = Target::Attribute(element.attributes.len());
                element.attributes.push((name, String::new()));
            }
            (1 | 3, kind @ ("node" | "edge")) => {
                return refuse(&format!("this {kind} is not directly inside the graph"));
            }
            (1 | 2, name) if name.eq_ignore_ascii_case("node") => {
                return refuse(&format!("<{name}> is not read; write <node>"));
            }
            (1 | 2, name) if required("source").and(required("target")).is_ok() => {
                return refuse(&format!("<{name}> has a source and a target, but is no <edge>"));
            }
            _ => {}
        }
        Ok(())
    })?;
    (graph.nodes, graph.edges) = elements.into_iter().partition(|element| element.ids.len() == 1);
    Ok(graph)
}
