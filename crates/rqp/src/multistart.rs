//! Many starts over several threads, gathered so that the order of finishing does not matter.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use pmuplace_cover::{Column, Control, Cost, Cover, Solution, SolveError, Starts};

use crate::Rqp;
use crate::iteration::Run;
use crate::model::Model;

#[derive(Default)]
struct Tally {
    starts: Starts,
    cost: Option<Cost>,
    best: BTreeMap<Vec<Column>, usize>,
}

impl Tally {
    fn record(&mut self, cover: &Cover, ended: Option<Vec<Column>>) {
        self.starts.total += 1;
        let Some(columns) = ended.filter(|columns| cover.is_covered_by(columns)) else {
            self.starts.failed += 1;
            return;
        };
        let cost = cover.cost_of(&columns);
        if self.cost.is_none_or(|best| cost < best) {
            self.cost = Some(cost);
            self.best.clear();
        }
        if self.cost == Some(cost) {
            *self.best.entry(columns).or_default() += 1;
        }
    }
}

pub(crate) fn solve(
    settings: &Rqp,
    cover: &Cover,
    control: &Control,
) -> Result<Solution, SolveError> {
    let model = Model::new(cover)?;
    let next = AtomicUsize::new(0);
    let tally = Mutex::new(Tally::default());
    let work = |mut run: Run| {
        loop {
            let start = next.fetch_add(1, Ordering::Relaxed);
            if start >= settings.starts || control.should_stop() {
                return;
            }
            let Ok(ended) = run.start(start, control, |_| {}) else { return };
            let mut tally = tally.lock().unwrap_or_else(PoisonError::into_inner);
            tally.record(cover, ended);
            control.report(tally.cost, None);
        }
    };
    let own = Run::new(&model, settings)?;
    std::thread::scope(|scope| {
        for run in
            (1..control.threads().min(settings.starts)).flat_map(|_| Run::new(&model, settings))
        {
            scope.spawn(|| work(run));
        }
        work(own);
    });

    let Tally { mut starts, best, .. } = tally.into_inner().unwrap_or_else(PoisonError::into_inner);
    starts.best = best.into_iter().collect();
    let Some((columns, _)) = starts.best.first() else {
        return Err(if starts.total < settings.starts {
            SolveError::Stopped
        } else {
            SolveError::Failed(format!(
                "none of {} starts converged to a placement; try more starts or another seed",
                starts.total
            ))
        });
    };
    let mut solution = Solution::new(cover, columns.clone());
    solution.starts = Some(starts);
    Ok(solution)
}
