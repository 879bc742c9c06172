//! How another topology's nodes match those of the main network: by id.

use pmuplace_cover::Lists;
use pmuplace_network::{BusIndex, Network};
use rustc_hash::FxHashMap;

use crate::{InvalidRequirement, invalid};

/// A study's nodes are the main network's, followed by the *foreign* nodes, which only other
/// networks have. A foreign node takes no PMU, but a PMU may be wired to it.
#[derive(Clone, Debug)]
pub(crate) struct Counterparts {
    /// For each of the study's nodes, the matching node of this network.
    nodes: Vec<Option<BusIndex>>,
    /// For each node of this network, the study's nodes that it stands for.
    members: Lists,
    /// For each node of this network, the main network's bus that results name for it.
    main_buses: Vec<Option<BusIndex>>,
}

impl Counterparts {
    /// Matches the nodes, and appends the ids of new foreign nodes to `foreign_ids`.
    pub(crate) fn new(
        main: &Network,
        other: &Network,
        foreign_ids: &mut Vec<String>,
    ) -> Result<Self, InvalidRequirement> {
        let stars = other.nodes().skip(other.bus_count());
        let stars: FxHashMap<_, _> = stars.map(|star| (other.id(star), star)).collect();
        let ids = main.nodes().map(|node| main.id(node)).chain(foreign_ids.iter().map(|id| &**id));
        let mut nodes: Vec<_> = ids.map(|id| other.find(id).or(stars.get(id).copied())).collect();
        if nodes[..main.bus_count()].iter().all(Option::is_none) {
            let [other_id, main_id] = [other, main].map(|network| network.id(BusIndex::new(0)));
            return Err(invalid(format!(
                "--also {}: it shares no bus with {}; buses match by id, and its first is '{other_id}' where the main network's is '{main_id}'",
                other.name(),
                main.name()
            )));
        }
        let mut matched = vec![false; other.node_count()];
        for node in nodes.iter().flatten() {
            matched[node.get()] = true;
        }
        for node in other.nodes().filter(|node| !matched[node.get()]) {
            foreign_ids.push(other.id(node).into());
            nodes.push(Some(node));
        }
        let mut lists = Lists::default();
        for node in &nodes {
            lists.push(node.map(|node| node.get() as u32));
        }
        let members = lists.transpose(other.node_count());
        let main_bus = |node: BusIndex| {
            let first = BusIndex::new(members[node.get()][0] as usize);
            if first.get() < main.bus_count() { Some(first) } else { main.find(other.id(node)) }
        };
        Ok(Self { nodes, main_buses: other.nodes().map(main_bus).collect(), members })
    }

    #[inline]
    pub(super) fn node(&self, of_study: BusIndex) -> Option<BusIndex> {
        *self.nodes.get(of_study.get())?
    }

    #[inline]
    pub(super) fn members(&self, node: BusIndex) -> &[u32] {
        &self.members[node.get()]
    }

    pub(super) fn main_bus(&self, node: BusIndex) -> Option<BusIndex> {
        self.main_buses[node.get()]
    }
}
