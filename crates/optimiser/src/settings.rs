//! How much work each step of a search for the least cost gets.
//!
//! These steps are counted, and not timed, so a search that ends before its time limit does not depend
//! on the machine, its load or the number of threads. The steps of a plan still get shares of the time.

/// The budgets of the optimiser's steps.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Those of the core-guided search.
    pub search: pmuplace_exact::Settings,
    /// The most rounds before the core-guided search takes over. Most studies end sooner. Rounds with
    /// heuristic cuts come first, and are limited in the same way.
    pub most_rounds: usize,
    /// It takes over earlier if this many rounds were too wide for dynamic programming.
    pub most_wide_rounds: usize,
    /// A heuristic cut keeps the columns whose gain is at least this fraction of the best.
    pub gain_fraction: f64,
    /// The steps of the wiring search for each row, in a quick round.
    pub quick_wiring_steps: usize,
    /// The same, before a bound or a proof.
    pub wiring_steps: usize,
    /// The nodes of branch and bound for a hub, while other work has to follow.
    pub hub_nodes: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            search: pmuplace_exact::Settings::default(),
            most_rounds: 30,
            most_wide_rounds: 8,
            gain_fraction: 0.25,
            quick_wiring_steps: 10,
            wiring_steps: 400,
            hub_nodes: 1,
        }
    }
}
