//! Every row that can matter to an optimum, so that optima can be counted.
//!
//! Take a fort with a minimal row. Any other fort of the same set either has all of that row's
//! columns, and so adds nothing, or survives the choice of one of them. So looking again after
//! each such choice finds them all.

use pmuplace_cover::{Column, Control};
use pmuplace_topology::BusIndex;
use rustc_hash::FxHashSet;

use crate::Rows;
use crate::equations::Outage;
use crate::forts::Wanted;
use crate::sight::{Scenario, Sight};

/// The search gives up after this many nodes, summed over the sets that it looks at.
const EFFORT: usize = 3_000_000;

struct Search<'a> {
    /// For each column: whether it is in all the optima so far, or in none.
    settled: &'a [Option<bool>],
    control: &'a Control,
    effort: usize,
}

impl Rows<'_> {
    /// Adds rows until every optimum of the cover is valid, given that one is already. `settled`
    /// says which columns are in all of its optima, and which in none. False if that is too long a job.
    pub fn complete(&mut self, settled: &[Option<bool>], control: &Control) -> bool {
        let model = self.model;
        let always: Vec<Column> =
            (0..settled.len() as Column).filter(|&c| settled[c as usize] == Some(true)).collect();
        let mut sight = Sight::new(model, &model.sites.pmus(&always));
        let mut search = Search { settled, control, effort: EFFORT };

        // A fort that needs two columns is still open while one at most is sure to see it.
        let redundant = |node| model.is_redundant(node);
        let dark = sight.dark(Scenario::Intact);
        let twice = !model.any_redundant()
            || self.explore(dark.clone(), Outage::NONE, &redundant, &mut search);
        twice
            && self.explore(dark, Outage::NONE, &|node| model.is_bus(node), &mut search)
            && sight.events().into_iter().all(|event| {
                self.explore(
                    sight.dark(event),
                    event.outage(),
                    &|node| model.must_observe(node, event),
                    &mut search,
                )
            })
    }

    fn explore(
        &mut self,
        dark: Vec<BusIndex>,
        outage: Outage,
        wanted: Wanted,
        search: &mut Search,
    ) -> bool {
        let mut visited = FxHashSet::default();
        let mut waiting = vec![dark];
        while let Some(set) = waiting.pop() {
            for mut block in self.blocks(&set, outage) {
                block.sort_unstable();
                if !block.iter().any(|&node| wanted(node)) || !visited.insert(block.clone()) {
                    continue;
                }
                let fort = self.forts.tighten(block.clone(), outage, wanted);
                if self.add(&fort, outage).is_err() || search.control.should_stop() {
                    return false;
                }
                let mut row: Vec<Column> = self.model.columns_around(&fort, outage).collect();
                row.sort_unstable();
                row.dedup();
                for column in
                    row.into_iter().filter(|&column| search.settled[column as usize].is_none())
                {
                    let Some(left) = search.effort.checked_sub(block.len()) else { return false };
                    search.effort = left;
                    waiting.push(self.forts.without(&block, column, outage));
                }
            }
        }
        true
    }

    /// The parts of a set that no equation ties together.
    fn blocks(&mut self, set: &[BusIndex], outage: Outage) -> Vec<Vec<BusIndex>> {
        self.forts.set_pool(set, true);
        let mut blocks = Vec::new();
        for &seed in set {
            if self.forts.in_pool(seed) {
                let block = self.forts.ball(seed, usize::MAX, outage);
                self.forts.set_pool(&block, false);
                blocks.push(block);
            }
        }
        blocks
    }
}
