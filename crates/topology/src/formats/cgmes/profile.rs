//! Adds the RDF/XML of each profile to the model.

use std::collections::hash_map::Entry::{Occupied, Vacant};

use pmuplace_input::bundle::Member;
use pmuplace_input::xml::{self, Element, Item};
use pmuplace_input::{Fault, ReadError};
use pmuplace_network::BuildError;

use super::model::{Entry, Model, Place, Value, truth};
use super::role::{Role, is_node};
use crate::formats::grid::{MAX_ID, check_id};
use crate::formats::parser::opens_with;

/// A profile may add to an object under one of these before another names its own class.
const GENERAL_CLASSES: [&str; 6] = [
    "Description",
    "IdentifiedObject",
    "PowerSystemResource",
    "Equipment",
    "ConductingEquipment",
    "ACDCTerminal",
];

pub(super) fn recognise(text: &str) -> bool {
    opens_with(text, '<', &["rdf-syntax-ns"]) && opens_with(text, '<', &["iec.ch/TC57"])
}

/// Merges the profiles among these files.
pub(super) fn merge(members: &[Member]) -> Result<Model<'_>, ReadError> {
    let mut model = Model { members, ..Model::default() };
    for (member, file) in members.iter().zip(0..) {
        if members.len() > 1 && !recognise(&member.text) {
            // A profile that is cut off before its namespaces must not go unnoticed.
            if member.name.to_lowercase().ends_with(".xml") {
                xml::scan(&member.text, |_| Ok(())).map_err(|fault| member.error(fault))?;
            }
            continue;
        }
        let mut profile =
            Profile { model: &mut model, file, boundary: None, object: None, property: None };
        xml::scan(&member.text, |item| profile.visit(item)).map_err(|fault| member.error(fault))?;
        profile.close_property();
    }
    Ok(model)
}

struct Profile<'m, 'a> {
    model: &'m mut Model<'a>,
    file: u32,
    /// Whether the header names boundary profiles and no others.
    boundary: Option<bool>,
    object: Option<u32>,
    property: Option<Property>,
}

/// A property whose text is still arriving, at the end of the model's.
struct Property {
    key: [u32; 2],
    start: usize,
    place: Place,
    names_profile: bool,
}

impl Profile<'_, '_> {
    fn visit(&mut self, item: Item) -> Result<(), Fault> {
        let element = match item {
            Item::Element(element) => element,
            Item::Text(text) => {
                self.model.text.extend(self.property.as_ref().map(|_| text));
                return Ok(());
            }
        };
        self.close_property();
        let (name, place) = (element.name(), Place { file: self.file, line: element.line as u32 });
        let fault = |cause: &str| Err(Fault::at(element.line, cause));
        match (element.depth, self.object) {
            (0, _) => check_version(&element)?,
            (1, _) if name == "DifferenceModel" => {
                return fault("a difference model cannot be applied");
            }
            (1, _) => self.object = self.open_object(&element, &name, place)?,
            (2, Some(object)) => self.open_property(&element, object, &name, place)?,
            _ if is_topological(&name) => {
                return fault("this object stands inside another, which CGMES does not allow");
            }
            _ => {}
        }
        Ok(())
    }

    fn open_object(
        &mut self,
        element: &Element,
        class: &str,
        place: Place,
    ) -> Result<Option<u32>, Fault> {
        let (mut id, mut defines) = (None, false);
        element.attributes(|name, value| {
            if name == "ID" || (name == "about" && !defines) {
                (id, defines) = (Some(Box::<str>::from(plain(value))), name == "ID");
            }
        })?;
        let fault = |cause: String| Err(Fault::at(element.line, cause));
        let Some(id) = id else {
            return if is_topological(class) {
                fault(format!("a {class} has no id"))
            } else {
                Ok(None)
            };
        };
        check_id(&id, element.line)?;
        let Model { ids, entries, .. } = &mut *self.model;
        let at = *ids.entry(id.clone()).or_insert(entries.len() as u32);
        if at as usize == entries.len() {
            entries.push(Entry { id, class: class.into(), place, ..Entry::default() });
        }
        let entry = &mut entries[at as usize];
        if defines && entry.defined {
            // Several files may each define what they share, such as a boundary point.
            if is_node(class) && entry.place.file == place.file {
                return fault(BuildError::RepeatedBus(entry.id.to_string()).to_string());
            } else if *entry.class != *class
                && (is_topological(class) || is_topological(&entry.class))
            {
                return fault(format!("{} is both a {} and a {class}", entry.id, entry.class));
            }
        } else if defines || (!entry.defined && GENERAL_CLASSES.contains(&&*entry.class)) {
            (entry.class, entry.place, entry.defined) = (class.into(), place, defines);
        }
        entry.boundary |= self.boundary == Some(true);
        Ok(Some(at))
    }

    fn open_property(
        &mut self,
        element: &Element,
        object: u32,
        name: &str,
        place: Place,
    ) -> Result<(), Fault> {
        let Model { names, text, .. } = &mut *self.model;
        let number = names.get(name).copied().unwrap_or_else(|| {
            names.insert(name.into(), names.len() as u32);
            names.len() as u32 - 1
        });
        let (start, names_profile) = (text.len(), name == "Model.profile");
        self.property = Some(Property { key: [object, number], start, place, names_profile });
        element.attributes(|name, value| match name {
            "resource" if names_profile => text.push_str(value),
            "resource" => text.push_str(plain(value)),
            _ => {}
        })
    }

    fn close_property(&mut self) {
        let Some(Property { key, start, place, names_profile }) = self.property.take() else {
            return;
        };
        let Model { values, text, .. } = &mut *self.model;
        // No value that is read is longer than an id, and one that is cut here still names nothing.
        let first = text.len() - text[start..].trim_start().len();
        let new = text[first..text.ceil_char_boundary(first + MAX_ID + 1)].trim_end();
        let end = first + new.len();
        if names_profile {
            self.boundary = Some(self.boundary != Some(false) && new.contains("Boundary"));
        }
        let kept = match values.entry(key) {
            Vacant(slot) => {
                slot.insert(Value { text: first as u32..end as u32, place, disputed: None });
                end
            }
            Occupied(mut slot) => {
                let value = slot.get_mut();
                let old = &text[value.text.start as usize..value.text.end as usize];
                if value.disputed.is_none() && !means_the_same(old, new) {
                    value.disputed = Some(place);
                }
                start
            }
        };
        text.truncate(kept);
    }
}

/// Before CIM 16, transformers and the state of terminals had other names.
fn check_version(root: &Element) -> Result<(), Fault> {
    let mut versions = Vec::new();
    root.attributes(|_, namespace| {
        let version =
            namespace.split_once("CIM-schema-cim").map(|(_, rest)| rest.trim_end_matches('#'));
        versions.extend(version.and_then(|version| version.parse::<u32>().ok()));
    })?;
    match versions.into_iter().max() {
        Some(version @ ..16) => Err(Fault::at(
            root.line,
            format!("this is CIM {version}, which is not read: export it as CGMES 2.4.15 or 3.0"),
        )),
        _ => Ok(()),
    }
}

fn is_topological(class: &str) -> bool {
    class == "Terminal" || is_node(class) || Role::of(class) != Role::Unknown
}

fn means_the_same(a: &str, b: &str) -> bool {
    // Long digits are an id, which a float would round.
    let number = |text: &str| text.parse::<f64>().ok().filter(|number| number.abs() < 1e15);
    a == b
        || truth(a).is_some_and(|a| truth(b) == Some(a))
        || number(b).is_some_and(|b| number(a) == Some(b))
}

/// An id without the marks that RDF puts before it.
fn plain(id: &str) -> &str {
    let id = id.strip_prefix("urn:uuid:").unwrap_or(id);
    let id = id.rsplit_once('#').map_or(id, |(_, fragment)| fragment);
    id.strip_prefix('_').unwrap_or(id)
}
