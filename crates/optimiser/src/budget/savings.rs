//! The score says nothing of money that is left over. These steps save it, at no loss of score.

use pmuplace_cover::{Column, Control, Cost, SolveError};
use pmuplace_observability::Scope;

use super::{MostWeight, Planner, Rollout};
use crate::Error;
use crate::catalogue::Basket;
use crate::least_cost::{self, Objective, Ties};
use crate::rows::Rows;

/// What a cheaper roll-out must still achieve.
#[derive(Clone, Copy)]
pub(super) struct Standard<'a> {
    pub(super) loss: Cost,
    /// What each budget leaves for columns.
    pub(super) spare: &'a [Cost],
    pub(super) complete: bool,
}

impl Planner<'_> {
    /// A roll-out that is as good, and buys as little and as late as there is time to arrange.
    pub(super) fn save_money(
        &mut self,
        rollout: Rollout,
        standard: Standard,
        control: &Control,
    ) -> Result<Rollout, Error> {
        let rollout = self.without_idle_stages(rollout, standard);
        if control.should_stop() {
            return Ok(rollout);
        }
        let mut postponed = rollout.clone();
        self.postpone_purchases(&mut postponed, standard.complete, control);
        let cheaper = self.finish_cheaply(&postponed, standard.complete, control)?;
        for candidate in cheaper.into_iter().chain([postponed]) {
            if self.meets(&candidate, standard) {
                // If the time ran out, purchases may have been put off only as far as an idle stage.
                return Ok(self.without_idle_stages(candidate, standard));
            }
        }
        Ok(rollout)
    }

    /// Judges every stage, since dropping a late wire can change how earlier devices are wired.
    fn meets(&mut self, rollout: &Rollout, standard: Standard) -> bool {
        let catalogue = self.bus_rows.catalogue;
        let last = rollout.ends.len() - 1;
        let settings = self.method.settings.plan;
        let judge = MostWeight::new(&mut self.bus_rows, standard.spare, &[], None, settings);
        judge.assess(rollout.clone()).is_some_and(|valid| valid.value <= standard.loss)
            && (!standard.complete
                || catalogue.model().check(&rollout.pmus(catalogue, last)).holds())
    }

    /// Buys nothing in the last stages, if they add nothing. This takes only a few checks for each stage, so
    /// it is done even when the time is up.
    fn without_idle_stages(&mut self, rollout: Rollout, standard: Standard) -> Rollout {
        let catalogue = self.bus_rows.catalogue;
        let last = rollout.ends.len() - 1;
        if rollout.ends[0] == rollout.ends[last] {
            return rollout;
        }
        let final_loss = self.bus_rows.loss(&rollout.pmus(catalogue, last));
        let is_enough = |&stage: &usize| {
            let pmus = rollout.pmus(catalogue, stage);
            if standard.complete {
                catalogue.model().check(&pmus).holds()
            } else {
                self.bus_rows.loss(&pmus) == final_loss
            }
        };
        let Some(first) = (0..last).rev().take_while(is_enough).last() else { return rollout };
        let end = rollout.ends[first];
        let mut shorter = rollout.clone();
        shorter.order.truncate(end);
        shorter.ends[first..].fill(end);
        if end < rollout.ends[last] && self.meets(&shorter, standard) { shorter } else { rollout }
    }

    /// Puts each purchase off until a stage needs it, and drops it if none does.
    fn postpone_purchases(&mut self, rollout: &mut Rollout, complete: bool, control: &Control) {
        let catalogue = self.bus_rows.catalogue;
        let last = rollout.ends.len() - 1;
        for stage in 0..=last {
            let first = if stage == 0 { 0 } else { rollout.ends[stage - 1] };
            let counted = self.bus_rows.counted(&rollout.pmus(catalogue, stage));
            let mut basket = Basket::new(catalogue, &rollout.order[..rollout.ends[stage]]);
            // Most columns are seen to be needed from the rows alone.
            let mut needed = vec![false; catalogue.costs().len()];
            for row in self.bus_rows.iter().filter(|row| counted[row.bus.get()]) {
                let is_tight = !basket.meets(&row.columns, row.demand + 1);
                for &column in &row.columns {
                    needed[column as usize] |= is_tight;
                }
            }
            for at in (first..rollout.ends[stage]).rev() {
                if control.should_stop() {
                    break;
                }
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
                let loses_nothing = || {
                    if complete && stage == last {
                        catalogue.model().check(&pmus).holds()
                    } else {
                        self.bus_rows.counted(&pmus) == counted
                    }
                };
                if basket.can_be_bought() && loses_nothing() {
                    *rollout = later;
                } else {
                    basket.add(column);
                }
            }
        }
    }

    /// If a stage counts all that can be counted, makes it the cheapest that does, and the last to
    /// buy anything.
    fn finish_cheaply(
        &self,
        rollout: &Rollout,
        complete: bool,
        control: &Control,
    ) -> Result<Option<Rollout>, Error> {
        let catalogue = self.bus_rows.catalogue;
        let stages = rollout.ends.len();
        let is_full = |&stage: &usize| {
            self.bus_rows.counted(&rollout.pmus(catalogue, stage)) == *self.countable()
        };
        let full = if complete { Some(stages - 1) } else { (0..stages).find(is_full) };
        let Some(full) = full else { return Ok(None) };
        if control.should_stop() {
            return Ok(None);
        }

        let control = &control.clone().with_observer(|_| ());
        let objective = Objective::new(catalogue, Ties::Frugal);
        let mut cover = objective.empty_cover(catalogue)?;
        let before = rollout.stages().take(full).last().unwrap_or_default();
        for &kept in before {
            cover.add_row(&[kept], 1)?;
        }
        let scope = if complete { Scope::Whole } else { Scope::Buses(self.countable()) };
        let mut rows = Rows::new(catalogue, cover, scope, control)?;
        let mut now: Vec<Column> = rollout.order[..rollout.ends[full]].to_vec();
        now.sort_unstable();
        let value = objective.value(catalogue, &now);
        let start = Some(now.clone());
        let cheapest = match least_cost::solve(&mut rows, objective, self.method, start, control) {
            Err(Error::Solver(SolveError::Stopped)) => return Ok(None),
            outcome => outcome?,
        };
        let last = if cheapest.value < value { cheapest.columns } else { now };
        let earlier = rollout.stages().take(full).map(<[_]>::to_vec);
        Ok(Some(Rollout::of(earlier.chain(std::iter::repeat_n(last, stages - full)))))
    }
}
