//! How another topology's nodes match those of the main network: by id.

use pmuplace_cover::Lists;
use pmuplace_topology::{BusIndex, Network};
use rustc_hash::FxHashMap;

use crate::{InvalidRequirement, invalid};

/// A study's nodes are the main network's, followed by the *strangers*: those that only other
/// networks have. A stranger takes no PMU, but one may be wired to it.
#[derive(Clone, Debug)]
pub(crate) struct Counterparts {
    /// By the study's node.
    nodes: Vec<Option<BusIndex>>,
    /// By this network's node.
    members: Lists,
    main_buses: Vec<Option<BusIndex>>,
}

impl Counterparts {
    /// Adds the ids of new strangers to the list.
    pub(crate) fn new(
        main: &Network,
        other: &Network,
        strangers: &mut Vec<String>,
    ) -> Result<Self, InvalidRequirement> {
        let stars = other.nodes().skip(other.bus_count());
        let stars: FxHashMap<_, _> = stars.map(|star| (other.id(star), star)).collect();
        let ids = main.nodes().map(|node| main.id(node)).chain(strangers.iter().map(|id| &**id));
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
        nodes.iter().flatten().for_each(|node| matched[node.get()] = true);
        for node in other.nodes().filter(|node| !matched[node.get()]) {
            strangers.push(other.id(node).into());
            nodes.push(Some(node));
        }
        let mut lists = Lists::default();
        nodes.iter().for_each(|node| lists.push(node.map(|node| node.get() as u32)));
        let members = lists.transpose(other.node_count());
        let main_bus = |node: BusIndex| {
            let first = BusIndex::new(members[node.get()][0] as usize);
            (first.get() < main.bus_count()).then_some(first).or(main.find(other.id(node)))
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
