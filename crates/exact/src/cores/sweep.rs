//! Where the windows of one aim go, and how wide they are.
//!
//! A *sweep* puts windows wherever the incumbent is charged. The next sweep has wider windows, or more
//! patience for each if many of them gave up.

use pmuplace_cover::Column;

use super::rows::Aim;
use super::state::State;
use super::window_search::{Findings, Task};
use crate::Settings;

pub(super) struct Sweep {
    aim: Aim,
    settings: Settings,
    window_size: usize,
    patience: u64,
    /// By column: whether it was in the inner half of a window in this sweep.
    searched: Vec<bool>,
    /// The same, for all the windows of this size that did not give up.
    settled: Vec<bool>,
    /// By column: whether a window of the current batch has it.
    taken: Vec<bool>,
    /// The centres that the current batch has yet to look at, the next one last.
    centres: Vec<Vec<Column>>,
    /// Those that it passed over, because they lie in one of its windows.
    postponed: Vec<Vec<Column>>,
    windows: usize,
    given_up: usize,
    /// Whether a sweep has ended whose windows could be no wider.
    pub(super) has_been_widest: bool,
    /// The work of every window so far.
    pub(super) work: u64,
    /// A running mean of the work of one window.
    pub(super) usual_work: u64,
}

impl Sweep {
    pub(super) fn new(aim: Aim, column_count: usize, settings: Settings) -> Self {
        Self {
            aim,
            settings,
            window_size: settings.first_window,
            patience: settings.first_patience,
            searched: vec![false; column_count],
            settled: vec![false; column_count],
            taken: vec![false; column_count],
            centres: Vec::new(),
            postponed: Vec::new(),
            windows: 0,
            given_up: 0,
            has_been_widest: false,
            work: 0,
            usual_work: 1,
        }
    }

    /// Prepares for a batch of windows, given the columns beneath each charged counter.
    pub(super) fn begin_batch(&mut self, charged: &[Vec<Column>], state: &State) {
        self.taken.fill(false);
        self.postponed.clear();
        self.centres = match self.aim {
            // A counter that is partly outside a window is seldom in a core of it.
            Aim::Bound => charged.to_vec(),
            // But dropping any one chosen column beneath it may remove its charge.
            Aim::Solution => {
                let chosen = charged.iter().flatten().filter(|&&at| state.incumbent[at as usize]);
                chosen.map(|&column| vec![column]).collect()
            }
        };
        if self.centres.iter().all(|centre| self.has_searched(centre)) {
            self.begin_next_sweep();
        }
    }

    fn begin_next_sweep(&mut self) {
        let Settings { first_window, window_growth, most_given_up, patience_growth, .. } =
            self.settings;
        if self.given_up as f64 > most_given_up * self.windows as f64 {
            self.patience = self.patience.saturating_mul(patience_growth);
        } else if self.window_size < self.settled.len() {
            self.window_size = (self.window_size as f64 * window_growth).ceil() as usize;
            self.settled.fill(false);
        } else {
            // No window can be wider, so what is left needs more patience, or rows that are new since.
            self.has_been_widest = true;
            self.window_size = first_window;
            self.patience = self.patience.saturating_mul(patience_growth);
            self.settled.fill(false);
        }
        self.searched.clone_from(&self.settled);
        self.windows = 0;
        self.given_up = 0;
    }

    fn has_searched(&self, columns: &[Column]) -> bool {
        columns.iter().all(|&column| self.searched[column as usize])
    }

    /// A further window for the batch, whose centre lies outside the others. If there is none, and it
    /// `may_overlap`, one that lies in the outer half of another. The two may then find the same thing.
    pub(super) fn next_task(&mut self, state: &State, may_overlap: bool) -> Option<Task> {
        while let Some(centre) = self.centres.pop() {
            if self.has_searched(&centre) {
                continue;
            } else if centre.iter().any(|&column| self.taken[column as usize]) {
                self.postponed.push(centre);
            } else {
                return Some(self.task_around(&centre, state));
            }
        }
        while may_overlap && let Some(centre) = self.postponed.pop() {
            if !self.has_searched(&centre) {
                return Some(self.task_around(&centre, state));
            }
        }
        None
    }

    fn task_around(&mut self, centre: &[Column], state: &State) -> Task {
        let columns = state.columns_near(centre, self.window_size);
        let is_whole = columns.len() < self.window_size;
        let inner = if is_whole { columns.len() } else { centre.len().max(self.window_size / 2) };
        for (place, &column) in columns.iter().enumerate() {
            self.taken[column as usize] = true;
            self.searched[column as usize] |= place < inner;
        }
        Task { aim: self.aim, columns, inner, patience: self.patience }
    }

    pub(super) fn record(&mut self, task: &Task, findings: &Findings) {
        for &column in &task.columns[..task.inner] {
            self.settled[column as usize] |= !findings.gave_up;
        }
        self.windows += 1;
        self.given_up += usize::from(findings.gave_up);
        let has_failed = self.aim == Aim::Solution && findings.changes.is_empty();
        let work = findings.work * if has_failed { self.settings.weight_of_failure } else { 1 };
        self.work += work;
        self.usual_work = (3 * self.usual_work + work) / 4;
    }
}
