//! Which substation each bus is in.

use rustc_hash::FxHashSet;

use super::{BusIndex, Network, groups};

impl Network {
    /// Each bus's substation: from `overrides`, else from the file. The other buses share one
    /// where transformers join them, named after the first of them.
    pub fn substations(&self, overrides: &[(BusIndex, String)]) -> Vec<String> {
        let mut names: Vec<Option<String>> =
            self.buses().map(|bus| self.bus(bus).substation.clone()).collect();
        for (bus, name) in overrides {
            names[bus.get()] = Some(name.clone());
        }
        let transformers = self.branches().iter().filter(|branch| branch.transformer);
        let joined: FxHashSet<_> =
            transformers.flat_map(|b| [(b.from, b.to), (b.to, b.from)]).collect();
        let unnamed = |node: BusIndex| names.get(node.get()).is_none_or(Option::is_none);
        let groups = groups(self, unnamed, |a, b| joined.contains(&(a, b)));

        let mut taken: FxHashSet<String> = names.iter().flatten().cloned().collect();
        for group in groups {
            let mut name = self.id(group[0]).to_owned();
            while !taken.insert(name.clone()) {
                name.insert_str(0, "bus ");
            }
            for bus in group.iter() {
                names[bus.get()] = Some(name.clone());
            }
        }
        names.into_iter().flatten().collect()
    }
}
