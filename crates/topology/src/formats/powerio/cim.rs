//! The objects of a CGMES model, merged over its profiles, each with its place in the files.

use pmuplace_input::Fault;
use pmuplace_input::bundle::Member;
use pmuplace_input::xml::{self, Item};
use rustc_hash::FxHashMap;

use crate::{BuildError, ReadError};

/// The properties that are kept.
const PROPERTIES: &[&str] = &[
    "ACDCTerminal.connected",
    "BoundaryPoint.ConnectivityNode",
    "BoundaryPoint.isDirectCurrent",
    "ConnectivityNode.ConnectivityNodeContainer",
    "ConnectivityNode.TopologicalNode",
    "ConnectivityNode.boundaryPoint",
    "Bay.VoltageLevel",
    "EnergyConsumer.p",
    "EnergyConsumer.q",
    "Equipment.inService",
    "IdentifiedObject.description",
    "IdentifiedObject.name",
    "Location.PowerSystemResources",
    "Model.profile",
    "PositionPoint.Location",
    "PositionPoint.xPosition",
    "PositionPoint.yPosition",
    "SubGeographicalRegion.Region",
    "Substation.Region",
    "SvStatus.ConductingEquipment",
    "SvStatus.inService",
    "Switch.normalOpen",
    "Switch.open",
    "Terminal.ConductingEquipment",
    "Terminal.ConnectivityNode",
    "Terminal.TopologicalNode",
    "TopologicalNode.ConnectivityNodeContainer",
    "TopologicalNode.boundaryPoint",
    "VoltageLevel.Substation",
];

pub(super) struct Object {
    pub(super) id: String,
    pub(super) class: String,
    /// Whether a boundary profile defines it.
    pub(super) boundary: bool,
    defined: bool,
    place: (usize, usize),
    properties: Vec<Property>,
}

struct Property {
    name: &'static str,
    value: String,
    place: (usize, usize),
}

impl Object {
    fn property(&self, name: &str) -> Option<&Property> {
        debug_assert!(PROPERTIES.contains(&name));
        self.properties.iter().rfind(|property| property.name == name)
    }

    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.property(name).map(|property| property.value.trim())
    }

    pub(super) fn flag(&self, name: &str) -> Option<bool> {
        self.get(name).map(|value| value == "1" || value.eq_ignore_ascii_case("true"))
    }

    pub(super) fn number(&self, name: &str) -> Option<f64> {
        self.get(name)?.parse().ok()
    }
}

pub(super) struct Model<'a> {
    pub(super) objects: Vec<Object>,
    ids: FxHashMap<String, usize>,
    members: &'a [Member],
}

impl<'a> Model<'a> {
    pub(super) fn scan(members: &'a [Member]) -> Result<Self, ReadError> {
        let mut model = Self { objects: Vec::new(), ids: FxHashMap::default(), members };
        for (file, member) in members.iter().enumerate() {
            model.add(file, &member.text).map_err(|fault| member.error(fault))?;
        }
        Ok(model)
    }

    fn add(&mut self, file: usize, text: &str) -> Result<(), Fault> {
        let (mut current, mut open, mut boundary) = (None, false, false);
        xml::scan(text, |item| {
            match item {
                Item::Element(element) if element.depth == 1 => {
                    (current, open) = (None, false);
                    let (class, place) = (element.name(), (file, element.line));
                    if class == "DifferenceModel" {
                        return Err(Fault::at(place.1, "a difference model cannot be applied"));
                    }
                    let defines = element.attribute("ID");
                    let Some(id) = defines.clone().or_else(|| element.attribute("about")) else {
                        return Ok(());
                    };
                    let at = self.object(plain(&id), &class, place);
                    let object = &mut self.objects[at];
                    if defines.is_some() {
                        if object.defined && is_node(&class) {
                            let cause = BuildError::RepeatedBus(object.id.clone());
                            return Err(Fault::at(place.1, cause));
                        }
                        (object.defined, object.boundary) = (true, boundary);
                        (object.class, object.place) = (class.into_owned(), place);
                    }
                    current = Some(at);
                }
                Item::Element(element) => {
                    let name = element.name();
                    let kept = PROPERTIES.iter().find(|&&kept| kept == name).zip(current);
                    let target = element.attribute("resource");
                    open = kept.is_some() && target.is_none();
                    if let Some((&name, at)) = kept {
                        let value = target.map_or(String::new(), |target| plain(&target).into());
                        let place = (file, element.line);
                        self.objects[at].properties.push(Property { name, value, place });
                    }
                }
                Item::Text(text) => {
                    let object = current.filter(|_| open).map(|at| &mut self.objects[at]);
                    if let Some(property) = object.and_then(|object| object.properties.last_mut()) {
                        property.value.push_str(text);
                        boundary |= property.name == "Model.profile" && text.contains("Boundary");
                    }
                }
            }
            Ok(())
        })
    }

    fn object(&mut self, id: &str, class: &str, place: (usize, usize)) -> usize {
        let at = *self.ids.entry(id.into()).or_insert(self.objects.len());
        match self.objects.get_mut(at) {
            // A profile may name an object by a general class before another names its own.
            Some(object) if object.class == "Equipment" => object.class = class.into(),
            Some(_) => {}
            None => self.objects.push(Object {
                id: id.into(),
                class: class.into(),
                boundary: false,
                defined: false,
                place,
                properties: Vec::new(),
            }),
        }
        at
    }

    pub(super) fn find(&self, id: &str) -> Option<&Object> {
        self.ids.get(id).map(|&at| &self.objects[at])
    }

    /// The object that a property points to.
    pub(super) fn follow(&self, object: &Object, property: &str) -> Option<&Object> {
        self.find(object.get(property)?)
    }

    pub(super) fn all(&self, class: &'static str) -> impl Iterator<Item = &Object> {
        self.objects.iter().filter(move |object| object.class == class)
    }

    /// An error at one of an object's properties, or else at the object.
    pub(super) fn error(
        &self,
        object: &Object,
        property: Option<&str>,
        cause: String,
    ) -> ReadError {
        let property = property.and_then(|name| object.property(name));
        let (file, line) = property.map_or(object.place, |property| property.place);
        self.members[file].error(Fault::at(line, cause))
    }
}

fn is_node(class: &str) -> bool {
    matches!(class, "TopologicalNode" | "ConnectivityNode")
}

/// An id without the marks that RDF puts before it.
pub(super) fn plain(id: &str) -> &str {
    let id = id.strip_prefix("urn:uuid:").unwrap_or(id);
    let id = id.rsplit_once('#').map_or(id, |(_, fragment)| fragment);
    id.strip_prefix('_').unwrap_or(id)
}
