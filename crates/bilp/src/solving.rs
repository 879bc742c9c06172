//! Hands a program to HiGHS, and checks the point and the bound that come back.

use good_lp::solvers::highs::HighsProblem;
use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use pmuplace_cover::{Control, Cost, SolveError};

use crate::program::Constraint;
use crate::{Program, ProgramSolution, Variable, hosting};

impl Program {
    /// Solves it, or returns the best point so far when told to stop.
    pub fn solve(&self, control: &Control) -> Result<ProgramSolution, SolveError> {
        // HiGHS rejects an empty model, and with no constraints the answer is plain.
        if self.constraints.is_empty() || self.variables.is_empty() {
            return Ok(ProgramSolution { values: vec![0; self.variables.len()], lower_bound: 0 });
        }
        let first = self.run(self.start.clone(), control)?;
        if self.start.is_none()
            || self.most_nodes.is_some()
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
        self.checked(values, lower_bound)
    }

    fn cost(&self, values: &[u32]) -> Cost {
        values.iter().zip(&self.variables).map(|(&value, v)| v.cost * Cost::from(value)).sum()
    }

    fn run(
        &self,
        start: Option<Vec<f64>>,
        control: &Control,
    ) -> Result<ProgramSolution, SolveError> {
        let mut program = self.clone();
        program.start = start;
        let outcome = hosting::run(program, control)?;
        match outcome.values {
            Some(point) if point.len() == self.variables.len() => {
                self.rounded(&point, outcome.lower_bound)
            }
            _ => Err(SolveError::Stopped),
        }
    }

    /// Rounds a point that HiGHS gave, whose values are whole only to within its tolerance.
    ///
    /// With long costs, the point may cost a few units more before rounding than after. A bound that
    /// has closed the gap carries the same error, so exactly that much is taken off it.
    fn rounded(&self, point: &[f64], mut lower_bound: Cost) -> Result<ProgramSolution, SolveError> {
        let values: Vec<u32> = point.iter().map(|value| value.round() as u32).collect();
        if lower_bound > self.cost(&values) {
            let mut rounding_error = 0.0;
            for ((exact, &whole), definition) in point.iter().zip(&values).zip(&self.variables) {
                rounding_error += (exact - f64::from(whole)) * definition.cost as f64;
            }
            lower_bound = lower_bound.saturating_sub(rounding_error.round() as Cost);
        }
        self.checked(values, lower_bound)
    }

    /// Fails if the bound is above the cost of a feasible point, since the bound is then false.
    fn checked(&self, values: Vec<u32>, lower_bound: Cost) -> Result<ProgramSolution, SolveError> {
        let cost = self.cost(&values);
        if lower_bound > cost {
            return Err(SolveError::Failed(format!(
                "HiGHS failed: its lower bound ({lower_bound}) is above the cost of a solution ({cost})"
            )));
        }
        Ok(ProgramSolution { values, lower_bound })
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
            for &(variable, factor) in terms {
                sum.add_mul(factor, handles[variable.at]);
            }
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

#[cfg(test)]
mod tests {
    use super::*;

    fn two_binaries(cost: Cost) -> Program {
        let mut program = Program::new();
        program.integer(cost, 1);
        program.integer(cost, 1);
        program
    }

    #[test]
    fn a_bound_above_a_solution_is_an_error() {
        let program = two_binaries(3);
        assert_eq!(program.rounded(&[1.0, 1e-7], 3).unwrap().lower_bound(), 3);
        assert!(matches!(program.rounded(&[1.0, 1e-7], 4), Err(SolveError::Failed(_))));
    }

    #[test]
    fn only_the_error_of_rounding_the_point_is_forgiven() {
        let cost = 1_000_000_000;
        let program = two_binaries(cost);
        assert_eq!(program.rounded(&[1.0, 1e-7], cost + 100).unwrap().lower_bound(), cost);
        assert!(program.rounded(&[1.0, 1e-7], cost + 101).is_err());
    }
}
