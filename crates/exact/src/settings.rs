//! How much work each step of the exact solver gets.
//!
//! Nothing here depends on the clock, so a search takes the same steps on every run. *Work* is counted
//! in units of about the time that it takes to look at one variable, some 50 ns. A conflict of the SAT
//! solver counts as [`WORK_PER_CONFLICT`].

/// The work that one conflict of the SAT solver counts as.
pub(crate) const WORK_PER_CONFLICT: u64 = 500;

/// The work that one step of the local search counts as.
pub(crate) const WORK_PER_STEP: u64 = 25;

/// The steps between reports of progress, where the local search runs alone.
pub(crate) const STEPS_BETWEEN_REPORTS: usize = 200_000;

/// The settings of the search on wide components.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The steps of local search for each column, where only a quick answer is wanted.
    pub quick_local_search_steps: usize,
    /// The bound and the incumbent get equal work, but a window that finds no cheaper solution counts
    /// this many times. So the bound gets more once the incumbent is hard to improve.
    pub weight_of_failure: u64,
    /// The work of the local search, as a fraction of that for the bound. It counts as the incumbent's.
    pub local_search_share: f64,
    /// The work for each row, or each column if those are fewer, before the cores' bound is compared with the Lagrangian one.
    pub opening_work: u64,
    /// The columns in a window of the first sweep.
    pub first_window: usize,
    /// How much wider each sweep's windows are than the last one's.
    pub window_growth: f64,
    /// The work after which a window of the first sweep gives up, if it has had no success since.
    pub first_patience: u64,
    /// If over this fraction of a sweep's windows give up, they are searched again before any wider one.
    pub most_given_up: f64,
    /// How much more patience they get then.
    pub patience_growth: u64,
    /// The work for one attempt to make a core smaller.
    pub work_to_shrink_core: u64,
    /// The most windows that are searched side by side, without each other's findings.
    pub most_in_batch: usize,
    /// A batch with fewer than this takes windows that overlap, or that are not yet due. That keeps a
    /// second thread busy, but windows that overlap lose some of their cores.
    pub least_in_batch: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            quick_local_search_steps: 3,
            weight_of_failure: 2,
            local_search_share: 0.5,
            opening_work: 4000,
            first_window: 30,
            window_growth: 1.5,
            first_patience: 3000 * WORK_PER_CONFLICT,
            most_given_up: 0.25,
            patience_growth: 3,
            work_to_shrink_core: 300 * WORK_PER_CONFLICT,
            most_in_batch: 64,
            least_in_batch: 2,
        }
    }
}
