//! BatSat as the SAT solver.

use batsat::{ClauseKind, Lit, SolverInterface, SolverOpts, lbool};
use pmuplace_cover::Control;

use super::{Literal, Outcome, SatSolver};

pub(crate) struct BatSat {
    solver: batsat::Solver<Limits>,
    variables: Vec<batsat::Var>,
}

struct Limits {
    control: Control,
    conflicts_left: u32,
}

impl batsat::Callbacks for Limits {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.conflicts_left = self.conflicts_left.saturating_sub(1);
            if self.control.should_stop() {
                self.conflicts_left = 0;
            }
        }
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0
    }
}

impl BatSat {
    fn existing(&self, literal: Literal) -> Option<Lit> {
        let variable = self.variables.get(literal.unsigned_abs() as usize - 1)?;
        Some(Lit::new(*variable, literal > 0))
    }

    fn declare(&mut self, literals: &[Literal]) -> Vec<Lit> {
        let highest = literals.iter().map(|literal| literal.unsigned_abs()).max().unwrap_or(0);
        while self.variables.len() < highest as usize {
            self.variables.push(self.solver.new_var(lbool::TRUE, true));
        }
        literals.iter().filter_map(|&literal| self.existing(literal)).collect()
    }
}

impl SatSolver for BatSat {
    fn new(control: &Control) -> Self {
        let limits = Limits { control: control.clone(), conflicts_left: 0 };
        Self { solver: batsat::Solver::new(SolverOpts::default(), limits), variables: Vec::new() }
    }

    fn add_clause(&mut self, clause: &[Literal]) {
        let mut clause = self.declare(clause);
        self.solver.add_clause_reuse(&mut clause);
    }

    fn solve(&mut self, assumptions: &[Literal], most_conflicts: u32) -> (Outcome, u32) {
        let assumptions = self.declare(assumptions);
        self.solver.cb_mut().conflicts_left = most_conflicts;
        let outcome = match self.solver.solve_limited(&assumptions) {
            answer if answer == lbool::TRUE => Outcome::Satisfiable,
            answer if answer == lbool::FALSE => Outcome::Unsatisfiable,
            _ => Outcome::Unknown,
        };
        (outcome, most_conflicts - self.solver.cb().conflicts_left)
    }

    fn is_true(&self, literal: Literal) -> bool {
        match self.existing(literal) {
            Some(literal) => self.solver.value_lit(literal) == lbool::TRUE,
            None => literal > 0,
        }
    }

    fn has_failed(&self, assumption: Literal) -> bool {
        // BatSat lists the negations of the assumptions that failed.
        self.existing(-assumption).is_some_and(|lit| self.solver.unsat_core_contains_lit(lit))
    }
}
