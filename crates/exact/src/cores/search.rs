//! The search as a whole: batches of windows, whose findings are added in a fixed order.

use std::cmp::Reverse;

use pmuplace_cover::{Column, Control, Cost, Cover, marked, threads};

use super::rows::{Aim, Row, Separator};
use super::state::State;
use super::sweep::Sweep;
use super::window_search::{Findings, Task, WindowSearch};
use crate::Settings;
use crate::local_search::LocalSearch;
use crate::settings::{STEPS_BETWEEN_REPORTS, WORK_PER_STEP};

/// A search for an optimum. Unless it is stopped, the number of threads makes no difference to it.
pub struct CoreSearch<'a> {
    state: State,
    separator: Option<Separator<'a>>,
    settings: Settings,
    for_bound: Sweep,
    for_solution: Sweep,
    /// It knows only the first rows, so it serves only where there are no others.
    local_search: Option<LocalSearch<'a>>,
    local_search_work: u64,
    lagrangian_bound: Cost,
    /// A bound that the caller has proved.
    known_bound: Cost,
    /// The number of rows that it began with.
    first_rows: usize,
    /// Whether the separator has failed, so that no solution can be tested.
    is_stuck: bool,
    has_opened: bool,
}

impl<'a> CoreSearch<'a> {
    /// Begins with a valid solution, and the cover's [Lagrangian bound](crate::lagrangian_bound).
    /// Without a separator, the cover has every row.
    pub fn new(
        cover: &Cover,
        incumbent: &[Column],
        lagrangian_bound: Cost,
        separator: Option<Separator<'a>>,
        settings: Settings,
    ) -> Self {
        let state = State::new(cover, incumbent);
        Self {
            first_rows: state.rows.len(),
            state,
            separator,
            settings,
            for_bound: Sweep::new(Aim::Bound, cover.column_count(), settings),
            for_solution: Sweep::new(Aim::Solution, cover.column_count(), settings),
            lagrangian_bound,
            local_search: None,
            local_search_work: 0,
            known_bound: 0,
            is_stuck: false,
            has_opened: false,
        }
    }

    /// Goes on with this local search beside the windows. Where many columns are alike, it finds
    /// solutions that the SAT solver does not.
    pub(crate) fn with_local_search(self, local_search: LocalSearch<'a>) -> Self {
        Self { local_search: Some(local_search), ..self }
    }

    /// Finds the easy cores of the rows that are known. It ends after a fixed amount of work, or
    /// sooner if the widest windows have been searched, since those rows then have no more to give.
    pub fn open(&mut self, control: &Control) {
        let size = self.first_rows.min(self.state.costs.len());
        while self.for_bound.work < self.settings.opening_work * size as u64
            && !self.for_bound.has_been_widest
            && !self.is_over(control)
        {
            self.advance(control);
        }
        self.has_opened = true;
    }

    /// Goes on until it has a proof, or has to stop.
    pub fn finish(&mut self, control: &Control) {
        while !self.is_over(control) {
            self.advance(control);
        }
    }

    /// Goes on while another solver works on the bound. If the cores are further below the linear
    /// relaxation than the incumbent is above it, they will not catch up, so only the local search runs.
    pub(crate) fn finish_beside_prover(&mut self, control: &Control) {
        let shortfall = self.lagrangian_bound.saturating_sub(self.state.objective.bound);
        let lags = shortfall > self.cost().saturating_sub(self.lagrangian_bound);
        let alone = if lags { self.local_search.take() } else { None };
        let Some(mut local_search) = alone else { return self.finish(control) };
        local_search.adopt(&self.state.incumbent);
        while !self.is_over(control) {
            self.state.offer(&local_search.run(STEPS_BETWEEN_REPORTS, self.bound(), control));
            control.report(Some(self.cost()), Some(self.bound()));
        }
        self.state.recount();
    }

    /// Whether the linear relaxation bounds the cost better than the cores do, as it does for covers
    /// that are nearly matchings, or whose costs all differ. Branch and bound then suits them better.
    pub fn suits_branch_and_bound(&self) -> bool {
        self.state.objective.bound < self.lagrangian_bound && self.bound() < self.cost()
    }

    /// The cheapest valid columns so far.
    pub fn incumbent(&self) -> Vec<Column> {
        marked(&self.state.incumbent)
    }

    /// Their cost.
    pub fn cost(&self) -> Cost {
        self.state.cost_of(&self.state.incumbent)
    }

    /// No valid solution costs less.
    pub fn bound(&self) -> Cost {
        self.state.objective.bound.max(self.lagrangian_bound).max(self.known_bound)
    }

    /// Gives it a bound from elsewhere, so that it can end as soon as the incumbent reaches that.
    pub fn know_bound(&mut self, bound: Cost) {
        self.known_bound = bound;
    }

    /// The rows that the separator has found.
    pub fn into_new_rows(mut self) -> Vec<Row> {
        self.state.rows.split_off(self.first_rows)
    }

    fn is_over(&self, control: &Control) -> bool {
        self.bound() >= self.cost() || self.is_stuck || control.should_stop()
    }

    /// Searches one batch of windows.
    fn advance(&mut self, control: &Control) {
        let batch = self.next_batch();
        let (locally_best, all_findings) = self.run_batch(&batch, control);
        let mut improvements = Vec::new();
        for (task, findings) in batch.iter().zip(all_findings) {
            let Some(findings) = findings else { continue };
            match task.aim {
                Aim::Bound => self.for_bound.record(task, &findings),
                Aim::Solution => self.for_solution.record(task, &findings),
            }
            self.is_stuck |= findings.separator_failed;
            self.state.add_cores(
                findings.originals,
                &findings.cores,
                findings.closing_core.as_deref(),
            );
            self.state.add_rows(findings.rows);
            if !findings.changes.is_empty() {
                improvements.push(findings.changes);
            }
        }
        self.state.take_improvements(&improvements, self.separator);
        if let Some(columns) = locally_best {
            self.state.offer(&columns);
        }
        self.state.recount();
        debug_assert_eq!(self.state.objective.cost(&self.state.counts), self.cost());
        control.report(Some(self.cost()), Some(self.bound()));
    }

    /// The findings of each window, and the best solution of the local search if that ran too.
    fn run_batch(
        &mut self,
        batch: &[Task],
        control: &Control,
    ) -> (Option<Vec<Column>>, Vec<Option<Findings>>) {
        let bound = self.bound();
        let due = (self.for_bound.work as f64 * self.settings.local_search_share) as u64;
        let steps = (due - self.local_search_work) / WORK_PER_STEP;
        // Fewer steps than this would not pay for comparing its solution with the incumbent.
        let is_due = steps as usize >= self.state.costs.len();
        let local_search = if is_due { self.local_search.as_mut() } else { None };
        if local_search.is_some() {
            self.local_search_work = due;
        }
        let state = &self.state;
        let search_locally = || {
            let local_search = local_search?;
            local_search.adopt(&state.incumbent);
            Some(local_search.run(steps as usize, bound, control))
        };
        let search_window = |task: &Task| {
            let tries_solutions = self.has_opened || task.aim == Aim::Solution;
            let search = || {
                WindowSearch::new(state, task, self.separator, self.settings, control)
                    .run(tries_solutions)
            };
            (!control.should_stop()).then(search)
        };
        threads::map_after(search_locally, batch, control.threads(), search_window)
    }

    /// Each window goes to the aim that has had less work, for as long as that aim has one to give.
    fn next_batch(&mut self) -> Vec<Task> {
        let Self { state, for_bound, for_solution, .. } = self;
        let charged = state.columns_beneath_charges();
        for_bound.begin_batch(&charged, state);
        for_solution.begin_batch(&charged, state);

        let mut batch = Vec::new();
        let mut bound_work = for_bound.work;
        let mut solution_work = for_solution.work + self.local_search_work;
        while batch.len() < self.settings.most_in_batch {
            // A small batch would leave threads idle, so its windows may overlap.
            let is_small = batch.len() < self.settings.least_in_batch;
            let mut sweeps =
                [(&mut *for_bound, &mut bound_work), (&mut *for_solution, &mut solution_work)];
            sweeps.sort_by_key(|(_, work)| **work);
            let open_to = if is_small { 2 } else { 1 };
            let task = sweeps.into_iter().take(open_to).find_map(|(sweep, work)| {
                let task = sweep.next_task(state, is_small)?;
                *work += sweep.usual_work;
                Some(task)
            });
            match task {
                Some(task) => batch.push(task),
                None => break,
            }
        }
        // The longest searches begin first, so that the threads end together.
        batch.sort_by_key(|task| Reverse(task.columns.len()));
        batch
    }
}
