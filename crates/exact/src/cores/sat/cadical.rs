//! CaDiCaL as the SAT solver.

use pmuplace_cover::Control;

use super::{Literal, Outcome, SatSolver};

pub(crate) struct Cadical(cadical::Solver<Watch>);

struct Watch {
    control: Control,
    conflicts: u32,
}

impl cadical::Callbacks for Watch {
    fn terminate(&mut self) -> bool {
        self.control.should_stop()
    }

    fn max_length(&self) -> i32 {
        i32::MAX
    }

    /// Each conflict gives a clause, and these bindings have no other count of them.
    fn learn(&mut self, _clause: &[i32]) {
        self.conflicts += 1;
    }
}

impl SatSolver for Cadical {
    fn new(control: &Control) -> Self {
        // Preprocessing does not pay on formulas that change after every call.
        let mut solver = cadical::Solver::with_config("plain").expect("CaDiCaL has this setting");
        solver.set_callbacks(Some(Watch { control: control.clone(), conflicts: 0 }));
        Self(solver)
    }

    fn add_clause(&mut self, clause: &[Literal]) {
        self.0.add_clause(clause.iter().copied());
    }

    fn solve(&mut self, assumptions: &[Literal], most_conflicts: u32) -> (Outcome, u32) {
        let limit = most_conflicts.try_into().unwrap_or(i32::MAX);
        self.0.set_limit("conflicts", limit).expect("CaDiCaL has this limit");
        let outcome = match self.0.solve_with(assumptions.iter().copied()) {
            Some(true) => Outcome::Satisfiable,
            Some(false) => Outcome::Unsatisfiable,
            None => Outcome::Unknown,
        };
        (outcome, self.0.get_callbacks().map_or(0, |watch| std::mem::take(&mut watch.conflicts)))
    }

    fn is_true(&self, literal: Literal) -> bool {
        // A variable that is in no clause keeps the first guess.
        let variable = literal.abs();
        let value = variable > self.0.max_variable() || self.0.value(variable) != Some(false);
        value == (literal > 0)
    }

    fn has_failed(&self, assumption: Literal) -> bool {
        self.0.failed(assumption)
    }
}
