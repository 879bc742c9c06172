//! How much work each step of a search for the least cost, or for a plan, gets.
//!
//! These steps are counted, and not timed, so a search that ends before its time limit does not depend
//! on the machine, its load or the number of threads.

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
    /// Where rows are costly to find, as under an error limit, the search takes over after this many rounds
    /// in a row that improve neither the incumbent nor the bound.
    pub most_idle_rounds: usize,
    /// A heuristic cut keeps the columns whose gain is at least this fraction of the best.
    pub gain_fraction: f64,
    /// The steps of the wiring search for each row, in a quick round.
    pub quick_wiring_steps: usize,
    /// The same, before a bound or a proof.
    pub wiring_steps: usize,
    /// The nodes of branch and bound for a hub, while other work has to follow.
    pub hub_nodes: u32,
    /// Those of a plan.
    pub plan: PlanSettings,
}

/// The budgets of a plan's steps.
#[derive(Clone, Copy, Debug)]
pub struct PlanSettings {
    /// The most rounds that solve only the linear relaxation.
    pub relaxation_rounds: usize,
    /// They end earlier if this many in a row do not raise the bound.
    pub most_stalled_rounds: usize,
    /// The steps of the first annealing, for each bus.
    pub annealing_steps: usize,
    /// How much longer each further annealing is.
    pub annealing_growth: usize,
    /// Rounds stop annealing once that has failed to help this many times in a row.
    pub annealing_patience: usize,
    /// The nodes of branch and bound in a round, while rows are still being added.
    pub round_nodes: u32,
    /// The share of the time limit for the search. The rest is for saving money in a plan that it left unproved.
    pub search_share: f64,
    /// The share of the time left for settling whether the last budget affords
    /// a complete placement, if a short search has not. That can be as hard as proving the least cost.
    pub completion_share: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            search: pmuplace_exact::Settings::default(),
            most_rounds: 30,
            most_wide_rounds: 8,
            most_idle_rounds: 2,
            gain_fraction: 0.25,
            quick_wiring_steps: 10,
            wiring_steps: 400,
            hub_nodes: 1,
            plan: PlanSettings {
                relaxation_rounds: 60,
                most_stalled_rounds: 3,
                annealing_steps: 100,
                annealing_growth: 3,
                annealing_patience: 2,
                round_nodes: 100,
                search_share: 0.95,
                completion_share: 0.5,
            },
        }
    }
}
