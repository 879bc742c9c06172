//! The work in one window: finding its cores, or improving the incumbent within it.

use pmuplace_cover::{Column, Control, Cost, Cover, CoverExt, marked};
use rustc_hash::FxHashSet;

use super::encoding::{Counters, Formula};
use super::objective::Term;
use super::rows::{Aim, Row, Separator, Violated};
use super::sat::{Literal, Outcome};
use super::state::{Changes, State};
use super::window::Window;
use crate::Settings;

/// A window to search.
pub(crate) struct Task {
    pub(crate) aim: Aim,
    /// The nearest to its centre come first.
    pub(crate) columns: Vec<Column>,
    /// How many of them need no other window of this size.
    pub(crate) inner: usize,
    /// It gives up after this much work without a core or a cheaper solution.
    pub(crate) patience: u64,
}

/// What a window has learnt.
#[derive(Default)]
pub(crate) struct Findings {
    /// The number in the whole objective of each counter that the window began with.
    pub(crate) originals: Vec<Option<usize>>,
    /// Each core, by the window's counters. It made the next counter.
    pub(crate) cores: Vec<Vec<Term>>,
    /// A core after those, which was not shrunk since it would close the gap.
    pub(crate) closing_core: Option<Vec<Term>>,
    pub(crate) rows: Vec<Row>,
    /// New values for some of the columns, which make the incumbent cheaper.
    pub(crate) changes: Changes,
    /// Whether it ran out of patience.
    pub(crate) gave_up: bool,
    pub(crate) separator_failed: bool,
    pub(crate) work: u64,
}

pub(crate) struct WindowSearch<'a> {
    state: &'a State,
    task: &'a Task,
    separator: Option<Separator<'a>>,
    settings: Settings,
    control: &'a Control,
    /// The work that had been done at the last success.
    last_success: u64,
    window: Window,
    /// Each counter's count in the window's incumbent.
    counts: Vec<usize>,
    formula: Formula,
    /// What the window's columns must meet, if those outside keep their values.
    cover: Cover,
    findings: Findings,
}

impl<'a> WindowSearch<'a> {
    pub(crate) fn new(
        state: &'a State,
        task: &'a Task,
        separator: Option<Separator<'a>>,
        settings: Settings,
        control: &'a Control,
    ) -> Self {
        let columns = &task.columns;
        let window = Window::new(state, columns);
        let costs = columns.iter().map(|&column| state.costs[column as usize]).collect();
        let mut search = Self {
            state,
            task,
            separator,
            settings,
            last_success: 0,
            control,
            counts: window.objective.counts(&window.chosen),
            formula: Formula::new(&window.chosen[..columns.len()], task.aim, control),
            cover: Cover::new(costs).expect("a part of a cover costs no more than the whole"),
            window,
            findings: Findings::default(),
        };
        let mut seen = FxHashSet::default();
        for &row in columns.iter().flat_map(|&column| &state.rows_of[column as usize]) {
            if seen.insert(row) {
                search.add_row(&state.rows[row]);
            }
        }
        for counter in search.window.chosen.len()..search.counts.len() {
            search.require_demand_of(counter);
        }
        search
    }

    /// Without `tries_solutions`, a search for cores makes nothing of its models.
    pub(crate) fn run(mut self, tries_solutions: bool) -> Findings {
        match self.task.aim {
            Aim::Bound => self.find_cores(tries_solutions),
            Aim::Solution => self.improve(),
        }
        let values = self.task.columns.iter().copied().zip(self.window.chosen.iter().copied());
        let changes =
            values.filter(|&(at, value)| self.state.incumbent[at as usize] != value).collect();
        let work = self.work();
        Findings { originals: self.window.originals, changes, work, ..self.findings }
    }

    fn work(&self) -> u64 {
        self.findings.work + self.formula.work
    }

    /// The work that is left before it gives up, unless it has nothing more to do.
    fn work_left(&mut self) -> Option<u64> {
        if self.charges().is_empty() || self.findings.separator_failed || self.control.should_stop()
        {
            return None;
        }
        let left = self.task.patience.saturating_sub(self.work() - self.last_success);
        self.findings.gave_up |= left == 0;
        (left > 0).then_some(left)
    }

    fn add_row(&mut self, row: &Row) {
        let terms = self.window.terms_of(row, self.state);
        let counters = Counters { objective: &self.window.objective, counts: &self.counts };
        self.formula.require(&terms, row.demand.into(), counters);

        let (inside, outside): (Vec<Term>, Vec<Term>) =
            terms.iter().partition(|term| term.counter < self.window.column_count);
        let met_outside = outside.iter().filter(|term| term.holds(&self.counts)).count();
        if met_outside < row.demand.into() {
            let inside = Vec::from_iter(inside.iter().map(|term| term.counter as Column));
            let added = self.cover.add_row(&inside, row.demand - met_outside as u8);
            added.expect("the incumbent meets every row");
        }
    }

    /// Adds the core that made a counter. It is implied, but the solver would have to prove it again.
    fn require_demand_of(&mut self, counter: usize) {
        let objective = &self.window.objective;
        let counters = Counters { objective, counts: &self.counts };
        let counter = &objective.counters[counter];
        self.formula.require(&counter.inputs, counter.demand, counters);
    }

    /// The literal that a term does not hold, unless it cannot hold anyway.
    fn denial(&mut self, term: Term) -> Option<Literal> {
        let counters = Counters { objective: &self.window.objective, counts: &self.counts };
        self.formula.literal(term, counters).map(|literal| -literal)
    }

    /// Rules these terms out for good. The solver is quicker with that than with assumptions, but can
    /// no longer tell which of them a proof needs.
    fn forbid(&mut self, terms: &[Term]) {
        for &term in terms {
            if let Some(denial) = self.denial(term) {
                self.formula.add_clause(&[denial]);
            }
        }
    }

    /// Asks the relaxation whether all these terms can be avoided. If not, only a core is kept.
    fn avoid(&mut self, terms: &mut Vec<Term>, most_work: u64) -> Outcome {
        let denials: Vec<_> = terms.iter().map(|&term| self.denial(term)).collect();
        let assumptions = Vec::from_iter(denials.iter().flatten().copied());
        let outcome = self.formula.solve(&assumptions, most_work);
        if outcome == Outcome::Unsatisfiable {
            let failed =
                |denial: Option<Literal>| denial.is_some_and(|d| self.formula.has_failed(d));
            let pairs = terms.iter().zip(denials);
            *terms = pairs.filter(|&(_, denial)| failed(denial)).map(|(&term, _)| term).collect();
        }
        outcome
    }

    /// The terms that the incumbent is charged for, one for each counter.
    fn charges(&self) -> Vec<Term> {
        let counts = self.counts.iter().enumerate();
        counts.filter_map(|(at, &count)| self.window.objective.last_charge(at, count)).collect()
    }

    /// Finds cores until the relaxation can avoid every term. The heaviest terms come first.
    fn find_cores(&mut self, tries_solutions: bool) {
        let mut least_weight = Cost::MAX;
        while let Some(work_left) = self.work_left() {
            let objective = &self.window.objective;
            let counters = 0..objective.counters.len();
            let mut terms = Vec::from_iter(counters.filter_map(|at| objective.next_charge(at, 0)));
            let weights = terms.iter().map(|&term| objective.weight(term));
            let next_weight = weights.filter(|&weight| weight < least_weight).max();
            terms.retain(|&term| objective.weight(term) >= least_weight);
            terms.sort_by_key(|&term| objective.size(term).ilog2());

            // Every core has a term that holds in the incumbent.
            if let Some(weight) = next_weight
                && !terms.iter().any(|term| term.holds(&self.counts))
            {
                least_weight = weight / 2 + 1;
                continue;
            }
            // A core that would close the gap ends the search, so it need not be small.
            let gap = self.state.gap.saturating_sub(objective.bound);
            let would_close_gap =
                next_weight.is_none() && terms.iter().all(|&term| objective.weight(term) >= gap);
            let outcome = if would_close_gap {
                self.forbid(&terms);
                self.formula.solve(&[], work_left)
            } else {
                self.avoid(&mut terms, work_left)
            };
            match (outcome, next_weight) {
                (Outcome::Unsatisfiable, _) if would_close_gap => {
                    self.findings.closing_core = Some(terms);
                    return;
                }
                (Outcome::Unsatisfiable, _) => {
                    let core = self.minimise(terms);
                    self.relax(core);
                    self.last_success = self.work();
                }
                (Outcome::Satisfiable, Some(weight)) => least_weight = weight / 2 + 1,
                (Outcome::Satisfiable, None) if !tries_solutions => return,
                (Outcome::Satisfiable, None) => {
                    // The model may be a solution too, or show that rows are missing.
                    let known = self.findings.rows.len();
                    let model = self.formula.model();
                    self.try_model(&model);
                    if self.findings.rows.len() == known {
                        self.add_rows_violated_inside(&model);
                    }
                    if self.findings.rows.len() == known {
                        return;
                    }
                }
                (Outcome::Unknown, _) => {
                    self.findings.gave_up = true;
                    return;
                }
            }
        }
    }

    /// Drops terms from a core while a short search shows that the rest is still one. The lightest go
    /// first, so that the bound rises most, and then the largest, so that counters stay small.
    fn minimise(&mut self, mut core: Vec<Term>) -> Vec<Term> {
        let objective = &self.window.objective;
        core.sort_by_key(|&term| {
            (std::cmp::Reverse(objective.weight(term).ilog2()), objective.size(term))
        });
        let mut untried = core.len();
        while untried > 0 && core.len() > 1 && !self.control.should_stop() {
            untried -= 1;
            let mut rest = core.clone();
            rest.remove(untried);
            if rest.iter().any(|term| term.holds(&self.counts))
                && self.avoid(&mut rest, self.settings.work_to_shrink_core)
                    == Outcome::Unsatisfiable
            {
                let needed = &core[untried + 1..];
                untried = rest.iter().filter(|term| !needed.contains(term)).count();
                core = rest;
            }
        }
        core
    }

    /// Raises the bound by a core, and by each term of its counter that cannot be avoided alone.
    fn relax(&mut self, core: Vec<Term>) {
        let mut waiting = vec![core];
        while let Some(core) = waiting.pop() {
            let Some(counter) = self.window.objective.relax(&core, 1) else { continue };
            self.counts.push(core.iter().filter(|term| term.holds(&self.counts)).count());
            self.require_demand_of(counter);
            for counter in core.iter().map(|term| term.counter).chain([counter]) {
                let Some(next) = self.window.objective.next_charge(counter, 0) else { continue };
                if next.holds(&self.counts) && !core.contains(&next) {
                    let mut alone = vec![next];
                    if self.avoid(&mut alone, self.settings.work_to_shrink_core)
                        == Outcome::Unsatisfiable
                    {
                        waiting.push(alone);
                    }
                }
            }
            self.findings.cores.push(core);
        }
    }

    /// Looks for a solution that drops one of the incumbent's charges and takes on no other.
    fn improve(&mut self) {
        while let Some(work_left) = self.work_left() {
            let charges = self.charges().into_iter();
            let drops_one = Vec::from_iter(charges.filter_map(|term| self.denial(term)));
            self.formula.add_clause(&drops_one);
            let counts = self.counts.iter().enumerate();
            let further =
                counts.filter_map(|(at, &count)| self.window.objective.next_charge(at, count));
            self.forbid(&Vec::from_iter(further));
            let outcome = self.formula.solve(&[], work_left);
            self.findings.gave_up |= outcome == Outcome::Unknown;
            if outcome != Outcome::Satisfiable {
                return;
            }
            self.try_model(&self.formula.model());
        }
    }

    /// Takes into the incumbent each part of a model that is valid and saves something. Needless
    /// changes are left out, since each might violate a row that is not yet known.
    fn try_model(&mut self, model: &[bool]) {
        loop {
            let incumbent = &self.window.chosen[..model.len()];
            let mut candidate = incumbent.to_vec();
            self.cover.blend_masks(&self.cover.columns(), &mut candidate, model, false);
            self.findings.work += self.cover.rows().items().len() as u64 / 4;
            if candidate == incumbent {
                return;
            }
            if self.passes_separator(&candidate) {
                self.last_success = self.work();
                self.window.chosen[..model.len()].copy_from_slice(&candidate);
                self.counts = self.window.objective.counts(&self.window.chosen);
                return;
            } else if self.findings.separator_failed {
                return;
            }
        }
    }

    /// Whether these values of the window's columns are valid. If not, it adds rows that they violate.
    fn passes_separator(&mut self, candidate: &[bool]) -> bool {
        let Some(found) = self.separate(candidate, self.state.incumbent.clone()) else {
            return false;
        };
        // A new row is progress towards a solution. For a bound it need not be: there may be no end of them.
        if self.task.aim == Aim::Solution && !found.rows.is_empty() {
            self.last_success = self.work();
        }
        let passes = found.is_empty();
        for mut cut in found.cuts {
            // The incumbent is valid, so a cut that excludes it may be met by undoing a change too.
            let is_met = |row: &Row| {
                self.window.terms_of(row, self.state).iter().any(|term| term.holds(&self.counts))
            };
            if !is_met(&cut) {
                let dropped =
                    (0..candidate.len()).filter(|&at| self.window.chosen[at] && !candidate[at]);
                cut.columns.extend(dropped.map(|at| self.task.columns[at]));
            }
            self.add_row(&cut);
        }
        passes
    }

    /// Adds the rows that a model violates even if every column outside the window is chosen. Those
    /// lie wholly inside, so each can be part of a core.
    fn add_rows_violated_inside(&mut self, model: &[bool]) {
        self.separate(model, vec![true; self.state.incumbent.len()]);
    }

    /// What these values of the window's columns violate, with those of `whole` outside it. It adds the
    /// sound rows, and is `None` if the separator fails.
    fn separate(&mut self, inside: &[bool], mut whole: Vec<bool>) -> Option<Violated> {
        let Some(separator) = self.separator else { return Some(Violated::default()) };
        for (&column, &value) in self.task.columns.iter().zip(inside) {
            whole[column as usize] = value;
        }
        let found = separator(&marked(&whole), self.task.aim);
        self.findings.separator_failed |= found.is_none();
        let found = found?;
        self.findings.work += found.work;
        for row in &found.rows {
            self.add_row(row);
        }
        self.findings.rows.extend_from_slice(&found.rows);
        Some(found)
    }
}
