//! A program's way to HiGHS and back.

use good_lp::solvers::highs::HighsProblem;
use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use pmuplace_cover::{Control, Cost, SolveError};

use crate::program::Constraint;
use crate::{Answer, Program, Variable, hosting};

impl Program {
    /// Solves it, or returns the best point so far when told to stop.
    pub fn solve(&self, control: &Control) -> Result<Answer, SolveError> {
        // HiGHS rejects an empty model, and with no constraints the answer is plain.
        if self.constraints.is_empty() || self.variables.is_empty() {
            return Ok(Answer { values: vec![0; self.variables.len()], lower_bound: 0 });
        }
        let first = self.run(self.start.clone(), control)?;
        if self.start.is_none()
            || first.lower_bound == self.cost(&first.values)
            || control.should_stop()
        {
            return Ok(first);
        }
        // When its presolve improves a start, HiGHS 1.16 reports the better cost but returns the
        // start. If that cost is optimal, the search ends there. Without a start it cannot happen.
        let second = match self.run(None, control) {
            Err(SolveError::Stopped) => return Ok(first),
            second => second?,
        };
        let lower_bound = first.lower_bound.max(second.lower_bound);
        let values = std::cmp::min_by_key(first.values, second.values, |values| self.cost(values));
        Ok(Answer { lower_bound: lower_bound.min(self.cost(&values)), values })
    }

    fn cost(&self, values: &[u32]) -> Cost {
        values.iter().zip(&self.variables).map(|(&value, v)| v.cost * Cost::from(value)).sum()
    }

    fn run(&self, start: Option<Vec<f64>>, control: &Control) -> Result<Answer, SolveError> {
        let mut program = self.clone();
        program.start = start;
        let outcome = hosting::run(program, control)?;
        let values = outcome.values.filter(|values| values.len() == self.variables.len());
        let values: Vec<u32> =
            values.ok_or(SolveError::Stopped)?.iter().map(|value| value.round() as u32).collect();
        Ok(Answer { lower_bound: outcome.lower_bound.min(self.cost(&values)), values })
    }

    pub(crate) fn model(&self) -> HighsProblem {
        let mut problem = ProblemVariables::new();
        let handles: Vec<_> = self
            .variables
            .iter()
            .map(|definition| {
                let bounded = variable().min(0).max(definition.most);
                problem.add(if definition.integer { bounded.integer() } else { bounded })
            })
            .collect();
        let sum = |terms: &[(Variable, f64)]| {
            let mut sum = Expression::with_capacity(terms.len());
            terms.iter().for_each(|&(variable, factor)| sum.add_mul(factor, handles[variable.at]));
            sum
        };
        let unit = self.unit();
        let costs = self
            .variables
            .iter()
            .enumerate()
            .map(|(at, v)| (Variable { at }, v.cost as f64 * unit));
        let constraints =
            self.constraints.iter().map(|Constraint { terms, least }| sum(terms).geq(*least));
        problem
            .minimise(sum(&costs.collect::<Vec<_>>()))
            .using(good_lp::highs)
            .with_all(constraints)
    }

    /// What a cost of 1 is to HiGHS. Its tolerances are absolute, so huge costs are scaled down,
    /// but never so far that a difference of 1 falls within them.
    pub(crate) fn unit(&self) -> f64 {
        let largest = self.variables.iter().map(|definition| definition.cost).max().unwrap_or(0);
        let excess_bits = (Cost::BITS - largest.leading_zeros()).saturating_sub(24);
        0.5_f64.powi(excess_bits.min(12) as i32)
    }
}
