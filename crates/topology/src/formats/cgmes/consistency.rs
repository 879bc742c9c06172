//! Whether the profiles describe one and the same case: SSH against EQ, and TP against the switches.

use std::collections::BTreeMap;

use pmuplace_input::ReadError;
use pmuplace_network::{Notes, Sets};
use rustc_hash::{FxHashMap, FxHashSet};

use super::equipment::{CONNECTED, Equipment, IN_TOPOLOGICAL};
use super::model::{Model, Object};
use super::role::Role;

/// The properties that make a file an SSH profile.
const STATES: [&str; 3] = [CONNECTED, "Switch.open", "EnergyConsumer.p"];

/// The topological nodes that the switches contradict, by number, each with its connectivity nodes.
pub(super) type Overruled<'a> = FxHashMap<u32, Vec<Object<'a>>>;

/// Refuses an SSH profile that is about other equipment, since open switches would be read as closed.
pub(super) fn check_states(
    model: &Model,
    equipment: &[Equipment],
    notes: &mut Notes,
) -> Result<(), ReadError> {
    let terminals = equipment.iter().flat_map(|it| &it.terminals).map(|it| it.object.at);
    let known: FxHashSet<u32> = equipment.iter().map(|it| it.object.at).chain(terminals).collect();
    let mut stated_by_file = BTreeMap::<usize, Vec<Object>>::new();
    for object in model.objects() {
        if let Some(file) = STATES.iter().find_map(|state| object.file_of(state)) {
            stated_by_file.entry(file).or_default().push(object);
        }
    }
    for stated in stated_by_file.values() {
        if !stated.iter().any(|object| known.contains(&object.at)) {
            return Err(stated[0].error(
                "is in no EQ profile, and nor is anything else in this SSH profile: give the \
                 profiles of one model",
            ));
        }
        for switch in stated.iter().filter(|it| !known.contains(&it.at)) {
            if matches!(switch.flag("Switch.open"), Ok(Some(true))) {
                let message = "the SSH profile opens switches that connect nothing in this model";
                notes.warn_of(message, switch.id().into());
            }
        }
    }
    if stated_by_file.is_empty() {
        notes.warn(
            "there is no SSH profile, so switches are in their normal state and all loads draw",
        );
    }
    if model.objects().any(|load| load.agreed("EnergyConsumer.p").is_err()) {
        notes.warn("the profiles are of several cases, and a load draws if it does in any");
    }
    Ok(())
}

/// Finds the topological nodes whose equipment no closed switches join, and takes their terminals off
/// them. Those terminals then go by their connectivity nodes.
pub(super) fn follow_switches<'a>(
    model: &Model,
    equipment: &mut [Equipment<'a>],
    notes: &mut Notes,
) -> Overruled<'a> {
    let mut joined = Sets::new(model.entries.len());
    for switch in equipment.iter().filter(|it| matches!(it.role, Role::Switch | Role::Cut)) {
        // A switch with no stated position may be closed, whatever its normal one is.
        let may_conduct = switch.joins().is_some() || switch.object.get("Switch.open").is_none();
        if let [a, b] = switch.terminals[..]
            && let (Some(a), Some(b), true) = (a.connectivity, b.connectivity, may_conduct)
        {
            joined.join(a.at as usize, b.at as usize);
        }
    }
    let mut parts = Overruled::default();
    let mut untestable = FxHashSet::default();
    for Equipment { role, terminals, .. } in &*equipment {
        for terminal in terminals {
            let through_part = || terminal.connectivity?.follow(IN_TOPOLOGICAL);
            let Some(node) = terminal.topological.or_else(through_part) else { continue };
            match terminal.connectivity {
                Some(part) if !part.in_boundary_set() && !node.in_boundary_set() => {
                    if terminal.live && !matches!(role, Role::Switch | Role::Cut) {
                        parts.entry(node.at).or_default().push(part);
                    }
                }
                _ => _ = untestable.insert(node.at),
            }
        }
    }
    parts.retain(|node, parts| {
        let first = joined.root(parts[0].at as usize);
        !untestable.contains(node) && parts.iter().any(|it| joined.root(it.at as usize) != first)
    });
    for terminal in equipment.iter_mut().flat_map(|it| &mut it.terminals) {
        terminal.topological.take_if(|node| parts.contains_key(&node.at));
    }
    for node in model.objects().filter(|node| parts.contains_key(&node.at)) {
        let message =
            "the TP profile joins what no closed switch does, so the switches were followed at";
        notes.warn_of(message, node.name().unwrap_or(node.id()).into());
    }
    parts
}
