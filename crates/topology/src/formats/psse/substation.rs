//! The node-breaker detail of versions 34 and 35: names, coordinates, and what open switches cut.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::record::Record;
use super::sections::{Raw, Section};
use crate::NetworkBuilder;
use crate::error::Fault;
use crate::sets::Sets;

/// An end of a piece of equipment: its bus, its other buses in order, its kind if it has no other
/// bus, and its id.
type Terminal = (u32, Vec<u32>, String, String);

/// The terminals that open switches cut off from their buses.
#[derive(Default)]
pub(super) struct Cut(FxHashSet<Terminal>);

fn terminal(bus: u32, mut others: Vec<u32>, kind: &str, id: &str) -> Terminal {
    others.sort_unstable();
    let kind = if others.is_empty() { kind.to_uppercase() } else { String::new() };
    (bus, others, kind, if id.is_empty() { "1".into() } else { id.to_uppercase() })
}

impl Cut {
    /// Whether a load or machine, whose record begins with its bus and id, is cut off.
    pub(super) fn device(&self, record: &Record, kind: &str) -> bool {
        !self.0.is_empty()
            && record
                .bus_number(1)
                .is_ok_and(|bus| self.0.contains(&terminal(bus, Vec::new(), kind, record.text(2))))
    }

    /// Which ends of a branch or transformer are cut off. Its record begins with its buses.
    pub(super) fn ends(&self, record: &Record, count: usize, id_field: usize) -> Vec<bool> {
        let buses: Vec<u32> =
            (1..=count).filter_map(|field| record.bus_number(field).ok()).collect();
        let others = |at: usize| [&buses[..at], &buses[at + 1..]].concat();
        (0..buses.len())
            .map(|at| {
                !self.0.is_empty()
                    && self.0.contains(&terminal(buses[at], others(at), "", record.text(id_field)))
            })
            .collect()
    }
}

pub(super) fn read(raw: &Raw, builder: &mut NetworkBuilder) -> Result<Cut, Fault> {
    let mut cut = Cut::default();
    let mut names = FxHashSet::default();
    for lines in raw.section(Section::Substation) {
        let header = &lines[0];
        let mut name = header.text(2).to_owned();
        if name.is_empty() || !names.insert(header.text(2)) {
            name = format!("{name} {}", header.text(1)).trim().to_owned();
        }
        let place = header
            .optional(4)
            .zip(header.optional(3))
            .map(<[f64; 2]>::from)
            .filter(|&place| place != [0.0, 0.0]);
        let mut parts = lines[1..].split(Record::ends_section);
        let [nodes, switches, terminals] =
            std::array::from_fn(|_| parts.next().unwrap_or_default());
        for node in nodes {
            let bus = builder.get_mut(node.bus(3, builder)?);
            (bus.substation, bus.coordinates) = (Some(name.clone()), place);
        }
        wire(nodes, switches, terminals, builder, &mut cut)?;
    }
    Ok(cut)
}

fn wire(
    nodes: &[Record],
    switches: &[Record],
    terminals: &[Record],
    builder: &mut NetworkBuilder,
    cut: &mut Cut,
) -> Result<(), Fault> {
    let places: FxHashMap<&str, usize> =
        nodes.iter().enumerate().map(|(at, node)| (node.text(1), at)).collect();
    let place = |record: &Record, field: usize| {
        places
            .get(record.text(field))
            .copied()
            .ok_or_else(|| record.fault(format!("unknown node {}", record.text(field))))
    };
    let mut sets = Sets::new(nodes.len());
    for switch in switches {
        let [a, b] = [place(switch, 1)?, place(switch, 2)?];
        if switch.code(6, "the status", 1, 0..=2)? != 0
            && nodes[a].in_service(4)?
            && nodes[b].in_service(4)?
        {
            builder.closed_switch(nodes[a].bus(3, builder)?, nodes[b].bus(3, builder)?);
            sets.join(a, b);
        }
    }
    // The terminals of each bus, by the group of nodes that they are on.
    let mut groups = BTreeMap::<u32, BTreeMap<usize, Vec<_>>>::new();
    for record in terminals {
        let (bus, node, kind) = (record.bus_number(1)?, place(record, 2)?, record.text(3));
        let count = match kind {
            "B" | "b" | "2" => 1,
            "3" => 2,
            _ => 0,
        };
        let others =
            (4..4 + count).map(|field| record.bus_number(field)).collect::<Result<_, _>>()?;
        let terminal = terminal(bus, others, kind, record.text(4 + count));
        if nodes[node].in_service(4)? {
            groups
                .entry(bus)
                .or_default()
                .entry(sets.root(node))
                .or_default()
                .push((record, terminal));
        } else {
            cut.0.insert(terminal);
        }
    }
    for (bus, groups) in groups {
        let mut groups: Vec<_> = groups.into_values().collect();
        // The bus is the largest group; on a tie, one with a branch.
        groups.sort_by_key(|group| (group.len(), !group[0].1.1.is_empty()));
        groups.pop();
        for mut group in groups {
            if group.len() > 1 {
                return Err(group[0].0.fault(format!(
                    "open switches split bus {bus} into parts that each join equipment; give each part its own bus \
                     number, as PSS/E does when it updates the topology"
                )));
            }
            cut.0.extend(group.pop().map(|entry| entry.1));
        }
    }
    Ok(())
}
