//! The errors that one placement leaves.

use std::cell::OnceCell;

use pmuplace_topology::BusIndex;

use crate::factor::Factor;
use crate::sparse::{Lists, Term};
use crate::{Channel, EstimationError, Estimator, inverse, unobserved};

/// An error counts as within a limit up to this share above it. That is far more than rounding, so
/// an error that equals the limit meets it.
pub(crate) const TOLERANCE: f64 = 1e-7;
/// An unobserved voltage is taken as known to this many times the coarsest measurement, so the rank
/// is always full. Much less would tell about its neighbours, and much more would magnify rounding.
const UNOBSERVED: f64 = 1e8;
/// The same for an observed voltage. Only dependent equations, if untested, come near this ceiling.
const OBSERVED: f64 = 1e18;
/// The weight of a channel that any number of devices may measure: as if 10¹⁰ of them did.
pub(crate) const UNLIMITED: f64 = 1e5;

/// Whether an error is over a limit.
pub fn exceeds(error: f64, limit: f64) -> bool {
    error > limit * (1.0 + TOLERANCE)
}

/// A bus whose error is over a limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Excess {
    /// The bus.
    pub bus: BusIndex,
    /// Its error, in per cent of 1 per unit.
    pub error: f64,
}

/// The weighted least-squares estimate from one set of channels.
pub struct Estimate<'a> {
    pub(crate) estimator: &'a Estimator,
    /// For each row, the square root of how often it is measured.
    pub(crate) weights: Vec<f64>,
    pub(crate) observed: Vec<bool>,
    whole: OnceCell<Result<Whole, EstimationError>>,
}

/// The factor of all that is measured, with each column's node and each node's column.
pub(crate) struct Whole {
    pub(crate) factor: Factor,
    order: Vec<usize>,
    pub(crate) columns: Vec<usize>,
}

impl Estimator {
    /// The estimate from these channels. One that several devices measure is given as often.
    /// `observed` tells which nodes the measurements determine; only those get an error.
    pub fn estimate(
        &self,
        channels: impl IntoIterator<Item = Channel>,
        observed: impl Fn(BusIndex) -> bool,
    ) -> Estimate<'_> {
        let mut counts = vec![0.0_f64; self.rows.len()];
        let phasors = channels.into_iter().flat_map(|channel| self.rows_of(channel));
        phasors.chain(self.known_rows()).for_each(|row| counts[row] += 1.0);
        Estimate {
            estimator: self,
            weights: counts.into_iter().map(f64::sqrt).collect(),
            observed: self.nodes().map(observed).collect(),
            whole: OnceCell::new(),
        }
    }
}

impl Estimate<'_> {
    /// The same, as if each of its channels were measured by any number of devices.
    #[must_use]
    pub fn unlimited(mut self) -> Self {
        let phasors = &mut self.weights[..self.estimator.known_rows().start];
        phasors.iter_mut().for_each(|weight| *weight *= UNLIMITED);
        Self { whole: OnceCell::new(), ..self }
    }

    /// The error of each observed node, in per cent of 1 per unit.
    pub fn errors(&self) -> Result<Vec<Option<f64>>, EstimationError> {
        self.errors_of(&self.observed)
    }

    /// The observed buses that `count` and are over a limit, in file order. It is faster than
    /// [`errors`](Self::errors), since a bound clears most buses.
    pub fn over(
        &self,
        limit: f64,
        count: impl Fn(BusIndex) -> bool,
    ) -> Result<Vec<Excess>, EstimationError> {
        let nodes = self.estimator.nodes();
        let suspects: Vec<bool> = (nodes.clone().zip(self.upper_bounds(limit)))
            .map(|(node, bound)| bound > limit && self.observed[node.get()] && count(node))
            .collect();
        if !suspects.contains(&true) {
            return Ok(Vec::new());
        }
        let errors = nodes.zip(self.errors_of(&suspects)?);
        let known = errors.filter_map(|(bus, error)| Some(Excess { bus, error: error? }));
        Ok(known.filter(|found| exceeds(found.error, limit)).collect())
    }

    fn errors_of(&self, wanted: &[bool]) -> Result<Vec<Option<f64>>, EstimationError> {
        let Whole { factor, order, columns } = self.whole()?;
        let by_column = order.iter().map(|&node| wanted[node]).collect();
        let found = inverse::deviations(factor, by_column);
        if !found.iter().flatten().all(|error| error.is_finite()) {
            return Err(EstimationError::Overflow);
        }
        Ok(columns.iter().zip(wanted).map(|(&column, &is)| found[column].filter(|_| is)).collect())
    }

    pub(crate) fn whole(&self) -> Result<&Whole, EstimationError> {
        let whole = self.whole.get_or_init(|| {
            let [rows, order] = unobserved::arrange(self.estimator, &self.weights, &self.observed);
            let mut columns = vec![0; order.len()];
            order.iter().enumerate().for_each(|(column, &node)| columns[node] = column);
            let vague = UNOBSERVED * self.estimator.coarsest;
            let (factor, _) = self.factor(&order, |node| Some(columns[node]), &rows, vague)?;
            Ok(Whole { factor, order, columns })
        });
        whole.as_ref().map_err(Clone::clone)
    }

    /// Factors some rows over the nodes in `order`, with all other voltages taken as known. An
    /// unobserved node has the deviation `vague` beforehand. Also gives those rows by column.
    pub(crate) fn factor(
        &self,
        order: &[usize],
        column_of: impl Fn(usize) -> Option<usize>,
        rows: &[usize],
        vague: f64,
    ) -> Result<(Factor, Lists<Term>), EstimationError> {
        let (mut matrix, mut terms) = (Lists::new(), Vec::new());
        for &row in rows {
            terms.extend(self.estimator.rows[row].iter().filter_map(|term| {
                Some(Term { column: column_of(term.column as usize)? as u32, ..*term })
            }));
            terms.sort_unstable_by_key(|term| term.column);
            matrix.push(terms.drain(..));
        }
        let ceiling = OBSERVED * self.estimator.coarsest;
        let prior = |&node: &usize| 1.0 / if self.observed[node] { ceiling } else { vague };
        let priors: Vec<_> = order.iter().map(prior).collect();
        let weights: Vec<_> = rows.iter().map(|&row| self.weights[row]).collect();
        Ok((Factor::new(&priors, &matrix, &weights)?, matrix))
    }

    /// For each node, a bound on its error that is within the limit, or else infinity.
    ///
    /// A row whose other voltages have bounds gives the last one, by the triangle inequality. That
    /// is an unbiased estimate, and least squares can only do better.
    fn upper_bounds(&self, limit: f64) -> Vec<f64> {
        let Estimator { rows, rows_of_node, .. } = self.estimator;
        let measured = |row: &usize| self.weights[*row] > 0.0;
        let mut bounds = vec![f64::INFINITY; rows_of_node.len()];
        let mut unbounded: Vec<_> = (0..rows.len()).map(|row| rows[row].len()).collect();
        let mut ready: Vec<_> =
            (0..rows.len()).filter(|row| unbounded[*row] == 1 && measured(row)).collect();
        let mut next = 0;
        while let Some(&row) = ready.get(next) {
            next += 1;
            let (mut last, mut others) = (None, 0.0);
            for term in &rows[row] {
                match bounds[term.column as usize] {
                    f64::INFINITY => last = Some(term),
                    bound => others += term.factor.norm_sqr().sqrt() * bound,
                }
            }
            let Some(last) = last else { continue };
            // The row's own noise is independent of the estimates that it builds on.
            let noise = 1.0 / self.weights[row];
            let bound = ((noise * noise + others * others) / last.factor.norm_sqr()).sqrt();
            if bound <= limit {
                bounds[last.column as usize] = bound;
                for &other in rows_of_node[last.column as usize].iter().filter(|row| measured(row))
                {
                    unbounded[other] -= 1;
                    ready.extend((unbounded[other] == 1).then_some(other));
                }
            }
        }
        bounds
    }
}
