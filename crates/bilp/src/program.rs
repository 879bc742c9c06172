//! An integer linear program with whole costs.

use pmuplace_cover::{Column, Cost, Cover};
use serde::{Deserialize, Serialize};

/// The base in which a sum is written out digit by digit. The tolerances of HiGHS, times this, stay far
/// below 1.
const BASE: Cost = 1 << 10;
/// A coefficient below this need not be split into digits.
const SAFE_COEFFICIENT: Cost = 1 << 14;

/// A variable of a [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Variable {
    pub(crate) at: usize,
}

/// Minimise a sum of whole costs over bounded variables, under linear constraints.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Program {
    pub(crate) variables: Vec<Definition>,
    pub(crate) constraints: Vec<Constraint>,
    /// The constraints whose last term is a carry.
    carrying: Vec<usize>,
    pub(crate) start: Option<Vec<f64>>,
    pub(crate) proof_only: bool,
    pub(crate) most_nodes: Option<u32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Constraint {
    pub(crate) terms: Vec<(Variable, f64)>,
    pub(crate) least: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Definition {
    pub(crate) cost: Cost,
    pub(crate) most: u32,
    pub(crate) integer: bool,
}

/// The best solution found, and a lower bound on the cost of any solution.
#[derive(Clone, Debug)]
pub struct ProgramSolution {
    pub(crate) values: Vec<u32>,
    pub(crate) lower_bound: Cost,
}

impl ProgramSolution {
    /// The value of a variable.
    pub fn value(&self, variable: Variable) -> u32 {
        self.values[variable.at]
    }

    /// No solution costs less than this.
    pub fn lower_bound(&self) -> Cost {
        self.lower_bound
    }
}

impl Program {
    /// A program with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// A cover as a program, and the variable of each column.
    pub fn of_cover(cover: &Cover) -> (Self, Vec<Variable>) {
        let mut program = Self::new();
        let variables: Vec<_> =
            cover.costs().iter().map(|&cost| program.integer(cost, 1)).collect();
        for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
            program.cover(&variables, row, demand);
        }
        (program, variables)
    }

    /// Ends the search after this many nodes of branch and bound, if a number is given.
    pub fn limit_nodes(&mut self, most: Option<u32>) {
        self.most_nodes = most;
    }

    /// Adds an integer variable from 0 to `most`.
    pub fn integer(&mut self, cost: Cost, most: u32) -> Variable {
        self.variables.push(Definition { cost, most, integer: true });
        Variable { at: self.variables.len() - 1 }
    }

    /// Adds a continuous variable from 0 to 1. The constraints must make it integral whenever the
    /// integer variables are, so that there is no need to branch on it.
    pub fn implied_binary(&mut self, cost: Cost) -> Variable {
        self.variables.push(Definition { cost, most: 1, integer: false });
        Variable { at: self.variables.len() - 1 }
    }

    /// Requires a weighted sum to be at least `least`.
    pub fn at_least(&mut self, terms: impl IntoIterator<Item = (Variable, f64)>, least: f64) {
        self.constraints.push(Constraint { terms: terms.into_iter().collect(), least });
    }

    /// Requires `demand` of a row's columns, given each column's variable.
    pub fn cover(&mut self, variables: &[Variable], row: &[Column], demand: u8) {
        self.at_least(row.iter().map(|&column| (variables[column as usize], 1.0)), demand.into());
    }

    /// Requires a weighted sum of binaries to be at most `most`, with no tolerance.
    ///
    /// One row with large coefficients would be met only within a tolerance, and HiGHS would both
    /// accept sums that are too large and cut off some that are not. So the sum is split as in long
    /// addition: a row for each digit, with a carry to the next.
    pub fn at_most_exactly(
        &mut self,
        terms: impl IntoIterator<Item = (Variable, Cost)>,
        mut most: Cost,
    ) {
        let mut terms: Vec<_> = terms.into_iter().filter(|&(_, factor)| factor > 0).collect();
        for &(variable, _) in terms.iter().filter(|&&(_, factor)| factor > most) {
            self.variables[variable.at].most = 0;
        }
        terms.retain(|&(_, factor)| factor <= most);
        if terms.iter().map(|&(_, factor)| factor).sum::<Cost>() <= most {
            return;
        }
        let mut carry = None;
        while terms.iter().any(|&(_, factor)| factor >= SAFE_COEFFICIENT) {
            let next = self.integer(0, terms.len() as u32 + 1);
            let digits =
                terms.iter().map(|&(variable, factor)| (variable, -((factor % BASE) as f64)));
            self.carrying.push(self.constraints.len());
            self.at_least(
                digits.chain(carry).chain([(next, BASE as f64)]),
                -((most % BASE) as f64),
            );
            for (_, factor) in &mut terms {
                *factor /= BASE;
            }
            most /= BASE;
            carry = Some((next, -1.0));
        }
        let rest = terms.iter().map(|&(variable, factor)| (variable, -(factor as f64)));
        self.at_least(rest.chain(carry), -(most as f64));
    }

    /// Sets a feasible warm start. The carries are computed, and other unlisted variables are 0.
    pub fn start_from(&mut self, values: impl IntoIterator<Item = (Variable, u32)>) {
        let mut start = vec![0.0; self.variables.len()];
        for (variable, value) in values {
            start[variable.at] = value.into();
        }
        for Constraint { terms, least } in self.carrying.iter().map(|&at| &self.constraints[at]) {
            let sum: f64 =
                terms.iter().map(|&(variable, factor)| factor * start[variable.at]).sum();
            if let Some(&(carry, base)) = terms.last() {
                start[carry.at] = ((least - sum) / base).ceil().max(0.0);
            }
        }
        self.start = Some(start);
    }

    /// Assumes that the warm start is near the optimum, and so turns off the primal heuristics.
    pub fn favour_proof(&mut self) {
        self.proof_only = true;
    }

    /// Fails, since this build has no HiGHS.
    #[cfg(not(feature = "highs"))]
    pub fn solve(
        &self,
        _: &pmuplace_cover::Control,
    ) -> Result<ProgramSolution, pmuplace_cover::SolveError> {
        let reason =
            "this study needs HiGHS, and this build was made without it (the `highs` feature)";
        Err(pmuplace_cover::SolveError::Failed(reason.into()))
    }
}
