//! The score says nothing of money that is left over. These steps save it, at no loss of score.

use std::collections::BTreeSet;

use pmuplace_bilp::Program;
use pmuplace_cover::{Column, Control, SolveError};

use super::Planner;

impl Planner<'_> {
    /// Spends no money before it observes something more.
    pub(super) fn postpone_spares(&self, stages: &mut [Vec<Column>], control: &Control) {
        let sites = self.model.sites();
        let mut before = BTreeSet::new();
        for stage in stages.iter_mut().take_while(|_| !control.should_stop()) {
            let loss = self.loss(stage);
            let explanation = self.model.explain(&sites.pmus(stage));
            let idle =
                explanation.critical.iter().filter(|failure| self.wanted(&failure.lost).is_empty());
            let spare: Vec<_> = idle
                .flat_map(|failure| failure.event.buses())
                .chain(&explanation.spare)
                .copied()
                .collect();
            let new = sites.columns(&spare).into_iter().filter(|column| !before.contains(column));
            for column in new.take_while(|_| !control.should_stop()) {
                let without: Vec<_> =
                    stage.iter().copied().filter(|&other| other != column).collect();
                if self.loss(&without) == loss {
                    *stage = without;
                }
            }
            before.extend(stage.iter().copied());
        }
    }

    /// If a stage observes all that can be observed, makes it the cheapest that does, and the last
    /// to buy anything. This gets a share of the time, since it cannot raise the score.
    pub(super) fn finish_cheaply(
        &mut self,
        stages: &mut [Vec<Column>],
        control: &Control,
    ) -> Result<(), SolveError> {
        let costs = self.model.sites().costs();
        let every: Vec<Column> = (0..costs.len() as Column).collect();
        let hopeless = self.wanted(&self.dark(&every));
        let Some(full) = stages.iter().position(|stage| self.wanted(&self.dark(stage)) == hopeless)
        else {
            return Ok(());
        };
        let before = stages[..full].last().cloned().unwrap_or_default();
        let control = &crate::round(control, true).with_observer(|_| ());
        while !control.should_stop() {
            let mut program = Program::new();
            let bought: Vec<_> = costs.iter().map(|&cost| program.integer(cost, 1)).collect();
            let rows = self.rows.iter().filter(|row| hopeless.binary_search(&row.0).is_err());
            for row in rows.map(|row| &row.1[..]).chain(before.chunks(1)) {
                program.at_least(row.iter().map(|&column| (bought[column as usize], 1.0)), 1.0);
            }
            program.start_from(stages[full].iter().map(|&column| (bought[column as usize], 1)));
            let answer = program.solve(control)?;
            let found: Vec<_> = every
                .iter()
                .copied()
                .filter(|&column| answer.value(bought[column as usize]) == 1)
                .collect();
            if self.cost(&found) >= self.cost(&stages[full]) {
                break;
            }
            let (dark, known) = (self.dark(&found), self.rows.len());
            let mut missed = self.wanted(&dark);
            missed.retain(|bus| hopeless.binary_search(bus).is_err());
            self.learn(&dark, &missed, control);
            if missed.is_empty() {
                stages[full] = found;
                // Sites that cost nothing may have come along.
                self.postpone_spares(&mut stages[..=full], control);
            }
            if self.rows.len() == known {
                break;
            }
        }
        let last = stages[full].clone();
        stages[full..].fill(last);
        Ok(())
    }
}
