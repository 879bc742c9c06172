//! An integer linear program with whole costs.

use good_lp::solvers::highs::HighsProblem;
use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use pmuplace_cover::{Control, Cost, SolveError};

use crate::engine::{self, Settings};

/// A variable of a [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(usize);

/// Minimise a sum of whole costs over bounded variables, under linear constraints.
#[derive(Clone, Debug, Default)]
pub struct Program {
    variables: Vec<Definition>,
    constraints: Vec<(Vec<(Variable, f64)>, f64)>,
    start: Option<Vec<f64>>,
    proof_only: bool,
}

#[derive(Clone, Copy, Debug)]
struct Definition {
    cost: Cost,
    most: u32,
    integer: bool,
}

/// The best point found, and a proved bound on the cost of any point.
#[derive(Clone, Debug)]
pub struct Answer {
    values: Vec<u32>,
    lower_bound: Cost,
}

impl Answer {
    /// The value of a variable.
    pub fn value(&self, variable: Variable) -> u32 {
        self.values[variable.0]
    }

    /// No point costs less than this.
    pub fn lower_bound(&self) -> Cost {
        self.lower_bound
    }
}

impl Program {
    /// A program with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a whole number from 0 to `most`.
    pub fn integer(&mut self, cost: Cost, most: u32) -> Variable {
        self.variables.push(Definition { cost, most, integer: true });
        Variable(self.variables.len() - 1)
    }

    /// Adds a number from 0 to 1 that the constraints make whole whenever the integers are, so
    /// that there is no need to branch on it.
    pub fn implied_binary(&mut self, cost: Cost) -> Variable {
        self.variables.push(Definition { cost, most: 1, integer: false });
        Variable(self.variables.len() - 1)
    }

    /// Requires a weighted sum to be at least `least`.
    pub fn at_least(&mut self, terms: impl IntoIterator<Item = (Variable, f64)>, least: f64) {
        self.constraints.push((terms.into_iter().collect(), least));
    }

    /// Gives a feasible point to begin from. Variables that are not listed are 0.
    pub fn start_from(&mut self, values: impl IntoIterator<Item = (Variable, u32)>) {
        let mut start = vec![0.0; self.variables.len()];
        values.into_iter().for_each(|(variable, value)| start[variable.0] = value.into());
        self.start = Some(start);
    }

    /// Trusts the start to be near the optimum, and so skips the search for better points.
    pub(crate) fn favour_proof(&mut self) {
        self.proof_only = true;
    }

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
        let settings = Settings { unit: self.unit(), start, proof_only: self.proof_only };
        let program = self.clone();
        let outcome = engine::run(move || program.model(), settings, control)?;
        let values = outcome.values.filter(|values| values.len() == self.variables.len());
        let values: Vec<u32> =
            values.ok_or(SolveError::Stopped)?.iter().map(|value| value.round() as u32).collect();
        Ok(Answer { lower_bound: outcome.lower_bound.min(self.cost(&values)), values })
    }

    fn model(&self) -> HighsProblem {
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
            terms.iter().for_each(|&(variable, factor)| sum.add_mul(factor, handles[variable.0]));
            sum
        };
        let unit = self.unit();
        let costs =
            self.variables.iter().enumerate().map(|(at, v)| (Variable(at), v.cost as f64 * unit));
        let constraints = self.constraints.iter().map(|(terms, least)| sum(terms).geq(*least));
        problem
            .minimise(sum(&costs.collect::<Vec<_>>()))
            .using(good_lp::highs)
            .with_all(constraints)
    }

    /// What a cost of 1 is to HiGHS. Its tolerances are absolute, so huge costs are scaled down,
    /// but never so far that a difference of 1 falls within them.
    fn unit(&self) -> f64 {
        let largest = self.variables.iter().map(|definition| definition.cost).max().unwrap_or(0);
        let excess_bits = (Cost::BITS - largest.leading_zeros()).saturating_sub(24);
        0.5_f64.powi(excess_bits.min(12) as i32)
    }
}
