//! Each piece of conducting equipment with its terminals, and their states.

use pmuplace_input::ReadError;
use rustc_hash::FxHashMap;

use super::model::{Model, Object};
use super::role::{Role, is_node};

pub(super) const CONNECTED: &str = "ACDCTerminal.connected";
pub(super) const IN_TOPOLOGICAL: &str = "ConnectivityNode.TopologicalNode";
const ON_TOPOLOGICAL: &str = "Terminal.TopologicalNode";
const ON_CONNECTIVITY: &str = "Terminal.ConnectivityNode";

pub(super) struct Equipment<'a> {
    pub(super) object: Object<'a>,
    pub(super) role: Role,
    pub(super) in_service: bool,
    /// Whether it is an open switch.
    pub(super) open: bool,
    /// In the order of their sequence numbers, or else of the file.
    pub(super) terminals: Vec<Terminal<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Terminal<'a> {
    pub(super) object: Object<'a>,
    pub(super) sequence: Option<u32>,
    pub(super) topological: Option<Object<'a>>,
    pub(super) connectivity: Option<Object<'a>>,
    /// Whether it is connected, and its equipment in service.
    pub(super) live: bool,
}

pub(super) fn list<'a>(model: &'a Model) -> Result<Vec<Equipment<'a>>, ReadError> {
    let mut terminals = FxHashMap::<u32, Vec<Terminal>>::default();
    for object in model.all("Terminal") {
        let terminal = Terminal::new(object)?;
        match object.target("Terminal.ConductingEquipment", "equipment")? {
            Some(owner) => terminals.entry(owner.at).or_default().push(terminal),
            None if terminal.node().is_some() && terminal.live => {
                return Err(object.error("belongs to no equipment: is an EQ profile missing?"));
            }
            None => {}
        }
    }
    let mut solved = FxHashMap::default();
    for [status, equipment] in model.pairs("SvStatus.ConductingEquipment") {
        let Some(in_service) = status.flag("SvStatus.inService")? else { continue };
        if solved.insert(equipment.at, in_service) == Some(!in_service) {
            return Err(status.error("contradicts another: keep the profiles of one case"));
        }
    }

    let mut list = Vec::new();
    for object in model.objects() {
        let (role, mut terminals) =
            (Role::of(object.class()), terminals.remove(&object.at).unwrap_or_default());
        match (role, terminals.len()) {
            (Role::Line | Role::Transformer, 0) => return Err(object.error("has no terminals")),
            (Role::Line, count @ (1 | 3..))
            | (Role::Transformer, count @ (1 | 4..))
            | (Role::Switch | Role::Cut, count @ 3..)
            | (Role::Clamp, count @ 2..) => {
                return Err(object.error(format!("has {count} terminals")));
            }
            (Role::Unknown, 2..) => {
                return Err(object.error("is a kind of equipment that cannot be read"));
            }
            (_, 0) if role != Role::Cut => continue,
            _ => {}
        }
        let stated = object.flag("Equipment.inService")?;
        let is_connected = |terminal: &Terminal| terminal.object.get(CONNECTED).is_some();
        let is_live_in_ssh = stated.unwrap_or_else(|| terminals.iter().any(is_connected));
        let in_service = match solved.get(&object.at) {
            // A solution may leave out what it could not model, such as a converter, which still injects.
            Some(&solved) => solved || role.injects() && is_live_in_ssh,
            None => stated != Some(false),
        };
        let open = match object.flag("Switch.open")? {
            Some(open) => open,
            None => object.flag("Switch.normalOpen")? == Some(true),
        };
        for terminal in terminals.iter_mut() {
            terminal.live &= in_service;
        }
        if terminals.iter().all(|terminal| terminal.sequence.is_some()) {
            terminals.sort_by_key(|terminal| terminal.sequence);
        }
        list.push(Equipment { object, role, in_service, open, terminals });
    }
    Ok(list)
}

impl<'a> Terminal<'a> {
    fn new(object: Object<'a>) -> Result<Self, ReadError> {
        let node = |property| {
            object.agreed(property)?;
            Ok::<_, ReadError>(object.follow(property).filter(|node| is_node(node.class())))
        };
        let (topological, connectivity) = (node(ON_TOPOLOGICAL)?, node(ON_CONNECTIVITY)?);
        // Half of a boundary set will do, but a node inside must not be lost.
        let placed = topological.is_some() || connectivity.is_some_and(Object::in_boundary_set);
        if !placed && object.get(ON_TOPOLOGICAL).is_some() {
            return Err(object.dangling(ON_TOPOLOGICAL, "bus"));
        } else if !placed && connectivity.is_none() && object.get(ON_CONNECTIVITY).is_some() {
            return Err(object.dangling(ON_CONNECTIVITY, "bus"));
        }
        let sequence = object.get("ACDCTerminal.sequenceNumber").and_then(|text| text.parse().ok());
        let live = object.flag(CONNECTED)? != Some(false);
        Ok(Self { object, sequence, topological, connectivity, live })
    }

    pub(super) fn node(&self) -> Option<Object<'a>> {
        self.topological.or(self.connectivity)
    }
}

impl<'a> Equipment<'a> {
    /// The two terminals of a switch that conducts.
    pub(super) fn joins(&self) -> Option<[Terminal<'a>; 2]> {
        let [a, b] = self.terminals[..] else { return None };
        let switch = matches!(self.role, Role::Switch | Role::Cut);
        (switch && !self.open && a.live && b.live).then_some([a, b])
    }
}
