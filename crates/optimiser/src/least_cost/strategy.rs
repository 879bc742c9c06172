//! Chooses, once for each solve, the algorithm and the aids that suit the study.

use pmuplace_cover::Presolve;
use pmuplace_exact::Exact;

use super::{Method, Objective, Ties};
use crate::rows::Rows;

#[derive(Clone, Copy)]
pub(super) struct Strategy {
    pub(super) algorithm: Algorithm,
    pub(super) formulation: Formulation,
    /// The channels of a device, if each solve starts from the result of the wiring search. Otherwise
    /// it starts from the previous solution.
    pub(super) wiring_search: Option<usize>,
    /// Whether a new solution is crossed with the last valid one. Crossover sees only covering
    /// rows, so it would overfill the devices of a hub.
    pub(super) crossover: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Algorithm {
    /// Every row is known, so one solve is enough.
    Direct,
    /// Every row is known, and there are hubs. A quick solve comes first.
    Wired,
    /// Rows are generated as solutions violate them. If the first rounds give no proof, the core-guided
    /// search may take over.
    Lazy { core_guided: bool },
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

        // Hubs have no other heuristic. This one knows no pinned columns.
        let searches_wirings = has_hubs && may_help_solver && !rows.pins_columns;
        let channels = catalogue.model().spec().sites.most_wires();
        let wiring_search = if searches_wirings { channels } else { None };

        let algorithm = if rows.are_lazy() {
            // The core-guided search belongs to the exact solver, and knows only covering rows.
            let is_exact = may_help_solver && method.solver.name() == Exact::NAME;
            // A row that asks for one more identical device holds only if those are bought in order.
            let counts_copies = channels.is_some() && rows.has_heuristic_cuts();
            Algorithm::Lazy { core_guided: is_exact && !has_hubs && !counts_copies }
        } else if searches_wirings {
            Algorithm::Wired
        } else {
            Algorithm::Direct
        };
        Self { algorithm, formulation, wiring_search, crossover: !has_hubs }
    }
}
