//! Chooses, once for each solve, the algorithm and the aids that suit the study.

use pmuplace_cover::{Effort, Presolve};

use super::{Method, Objective, Ties};
use crate::rows::Rows;

#[derive(Clone, Copy)]
pub(super) struct Strategy {
    pub(super) algorithm: Algorithm,
    pub(super) formulation: Formulation,
    pub(super) warm_start: WarmStart,
    /// Whether a new solution is crossed with the last valid one. Crossover sees only covering
    /// rows, so it would overfill the devices of a hub.
    pub(super) crossover: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Algorithm {
    /// Every row is known, so one solve is enough.
    Direct,
    /// Every row is known, and channels are limited. A short solve with this effort comes first.
    Wired { first_effort: Effort },
    /// Rows are generated as solutions violate them.
    Lazy,
}

/// How the rows so far reach the solver.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Formulation {
    /// As a cover.
    Cover,
    /// As a cover, after the presolve that knows of site costs.
    PresolvedSiteCosts,
    /// As an integer program around each hub, and a cover for the rest.
    Hubs,
}

/// Where a solve starts from.
#[derive(Clone, Copy)]
pub(super) enum WarmStart {
    /// The previous solution.
    Previous,
    /// The result of the wiring search, once quick rounds have given a valid solution and a bound
    /// is wanted. Until then the solver seldom needs help.
    WiringSearchForBounds { channels: usize },
    /// The result of the wiring search in every round, as hubs have no other heuristic.
    WiringSearchAlways { channels: usize },
}

impl Strategy {
    pub(super) fn choose(rows: &Rows, objective: &Objective, method: Method) -> Self {
        let catalogue = rows.catalogue;
        let has_hubs = !catalogue.pools().is_empty();
        let has_site_costs = !catalogue.charges().is_empty();
        // Full presolve says that the best answer is wanted, and not a measure of the solver alone.
        let may_help_solver = method.presolve == Presolve::Full;

        let formulation = if has_hubs {
            Formulation::Hubs
        } else if has_site_costs && may_help_solver && objective.ties != Ties::Redundant {
            Formulation::PresolvedSiteCosts
        } else {
            Formulation::Cover
        };

        // The wiring search knows neither site costs nor pinned columns. With one channel there
        // are few columns, and the solver's own search does as well.
        let channels = catalogue.model().spec().sites.channels.map_or(0, |channels| channels.get());
        let searches_wirings =
            channels > 1 && may_help_solver && !has_site_costs && !rows.pins_columns;
        let (warm_start, algorithm_for_known_rows) = if !searches_wirings {
            (WarmStart::Previous, Algorithm::Direct)
        } else if has_hubs {
            (
                WarmStart::WiringSearchAlways { channels },
                Algorithm::Wired { first_effort: Effort::Quick },
            )
        } else {
            (
                WarmStart::WiringSearchForBounds { channels },
                Algorithm::Wired { first_effort: Effort::Bound },
            )
        };

        let algorithm = if rows.are_lazy() { Algorithm::Lazy } else { algorithm_for_known_rows };
        Self { algorithm, formulation, warm_start, crossover: !has_hubs }
    }
}
