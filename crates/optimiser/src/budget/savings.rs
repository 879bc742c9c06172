//! The score says nothing of money that is left over. These steps save it, at no loss of score.

use pmuplace_cover::{Column, Control};
use pmuplace_observability::Scope;

use super::{Planner, ROUND_SHARE, Rollout};
use crate::catalogue::Basket;
use crate::least_cost::{self, Objective, Ties};
use crate::rounds::share_of;
use crate::rows::Rows;
use crate::{Error, Method};

impl Planner<'_> {
    /// Spends no money before it counts something more.
    pub(super) fn postpone_spares(
        &mut self,
        rollout: &mut Rollout,
        complete: bool,
        control: &Control,
    ) {
        let (catalogue, last) = (self.claims.catalogue, rollout.ends.len() - 1);
        for stage in 0..=last {
            let first = stage.checked_sub(1).map_or(0, |before| rollout.ends[before]);
            let counted = self.claims.counted(&rollout.pmus(catalogue, stage));
            let mut basket = Basket::new(catalogue, &rollout.order[..rollout.ends[stage]]);
            // Most columns are seen to be needed from the rows alone.
            let mut needed = vec![false; catalogue.costs().len()];
            for claim in self.claims.iter().filter(|claim| counted[claim.bus.get()]) {
                let is_tight = !basket.meets(&claim.columns, claim.demand + 1);
                claim.columns.iter().for_each(|&column| needed[column as usize] |= is_tight);
            }
            for at in (first..rollout.ends[stage]).rev().take_while(|_| !control.should_stop()) {
                let column = rollout.order[at];
                if needed[column as usize] {
                    continue;
                }
                let mut later = rollout.clone();
                later.order[at..later.ends[stage]].rotate_left(1);
                later.ends[stage] -= 1;
                later.order.truncate(later.ends[last]);
                basket.remove(column);
                let pmus = later.pmus(catalogue, stage);
                let keeps = || match complete && stage == last {
                    true => catalogue.model().check(&pmus).holds(),
                    false => self.claims.counted(&pmus) == counted,
                };
                if basket.is_sound() && keeps() { *rollout = later } else { basket.add(column) }
            }
        }
    }

    /// If a stage counts all that can be counted, makes it the cheapest that does, and the last to
    /// buy anything. This gets a share of the time, since it cannot raise the score.
    pub(super) fn finish_cheaply(
        &self,
        rollout: &Rollout,
        complete: bool,
        method: Method,
        control: &Control,
    ) -> Result<Option<Rollout>, Error> {
        let (catalogue, stages) = (self.claims.catalogue, rollout.ends.len());
        let is_full = |&stage: &usize| {
            self.claims.counted(&rollout.pmus(catalogue, stage)) == *self.countable()
        };
        let full = if complete { Some(stages - 1) } else { (0..stages).find(is_full) };
        let Some(full) = full.filter(|_| !control.should_stop()) else { return Ok(None) };

        let control = &share_of(control, ROUND_SHARE).with_observer(|_| ());
        let objective = Objective::new(catalogue, Ties::Frugal);
        let mut cover = objective.blank(catalogue)?;
        let before = rollout.stages().take(full).last().unwrap_or_default();
        before.chunks(1).try_for_each(|kept| cover.add_row(kept, 1))?;
        let scope = if complete { Scope::Whole } else { Scope::Buses(self.countable()) };
        let mut rows = Rows::new(catalogue, cover, scope, control)?;
        let mut now: Vec<Column> = rollout.order[..rollout.ends[full]].to_vec();
        now.sort_unstable();
        let value = objective.value(catalogue, &now);
        let cheapest = least_cost::solve(&mut rows, objective, method, Some(now.clone()), control)?;
        let last = if cheapest.value < value { cheapest.columns } else { now };
        let earlier = rollout.stages().take(full).map(<[_]>::to_vec);
        Ok(Some(Rollout::of(earlier.chain(std::iter::repeat_n(last, stages - full)))))
    }
}
