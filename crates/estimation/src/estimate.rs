//! The errors that one placement leaves.

use std::sync::OnceLock;

use pmuplace_cover::{Lists, ListsExt};
use pmuplace_network::BusIndex;

use crate::factor::Factor;
use crate::sparse::Term;
use crate::{Channel, EstimationError, Estimator, inverse, unobserved};

/// An error may exceed a limit by this fraction and still meet it. That is far more than rounding,
/// so an error that equals the limit meets it.
pub(crate) const TOLERANCE: f64 = 1e-7;
/// The prior standard deviation of an unobserved voltage, relative to the coarsest measurement. It
/// keeps the rank full. Much less would leak information to its neighbours, and much more would
/// magnify rounding.
const UNOBSERVED_PRIOR: f64 = 1e8;
/// The same for an observed voltage. An error comes near it only if the equations that observe the
/// bus are linearly dependent, and that was not tested.
const OBSERVED_PRIOR: f64 = 1e18;
/// The weight of a channel that any number of devices may measure: as if 10¹⁰ of them did.
pub(crate) const UNLIMITED_WEIGHT: f64 = 1e5;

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
    factorisation: OnceLock<Result<Factorisation, EstimationError>>,
}

/// The factor of all measurements, with each column's node and each node's column.
pub(crate) struct Factorisation {
    pub(crate) factor: Factor,
    order: Vec<usize>,
    pub(crate) columns: Vec<usize>,
}

impl Estimator {
    /// The estimate from these channels. A channel is listed once for each device that measures it.
    /// `observed` tells which nodes the measurements determine; only those get an error.
    pub fn estimate(
        &self,
        channels: impl IntoIterator<Item = Channel>,
        observed: impl Fn(BusIndex) -> bool,
    ) -> Estimate<'_> {
        let mut counts = vec![0.0_f64; self.rows.len()];
        let phasors = channels.into_iter().flat_map(|channel| self.rows_of(channel));
        for row in phasors.chain(self.known_rows()) {
            counts[row] += 1.0;
        }
        let mut observed: Vec<bool> = self.nodes().map(observed).collect();
        observed.resize(self.rank.len(), true);
        Estimate {
            estimator: self,
            weights: counts.into_iter().map(f64::sqrt).collect(),
            observed,
            factorisation: OnceLock::new(),
        }
    }
}

impl Estimate<'_> {
    /// The same, as if each of its channels were measured by any number of devices.
    #[must_use]
    pub fn unlimited(mut self) -> Self {
        let phasors = &mut self.weights[..self.estimator.known_rows().start];
        for weight in phasors {
            *weight *= UNLIMITED_WEIGHT;
        }
        Self { factorisation: OnceLock::new(), ..self }
    }

    /// The error of each observed node, in per cent of 1 per unit.
    pub fn errors(&self) -> Result<Vec<Option<f64>>, EstimationError> {
        self.errors_of(&self.observed[..self.estimator.node_count])
    }

    /// The observed buses that are over a limit, in file order, among those for which `is_required`
    /// is true. It is faster than [`errors`](Self::errors), since a cheap upper bound clears most.
    pub fn over(
        &self,
        limit: f64,
        is_required: impl Fn(BusIndex) -> bool,
    ) -> Result<Vec<Excess>, EstimationError> {
        let nodes = self.estimator.nodes();
        let suspects: Vec<bool> = (nodes.clone().zip(self.upper_bounds(limit)))
            .map(|(node, bound)| bound > limit && self.observed[node.get()] && is_required(node))
            .collect();
        if !suspects.contains(&true) {
            return Ok(Vec::new());
        }
        let errors = nodes.zip(self.errors_of(&suspects)?);
        let known = errors.filter_map(|(bus, error)| Some(Excess { bus, error: error? }));
        Ok(known.filter(|found| exceeds(found.error, limit)).collect())
    }

    fn errors_of(&self, wanted: &[bool]) -> Result<Vec<Option<f64>>, EstimationError> {
        let Factorisation { factor, order, columns } = self.factorisation()?;
        let by_column = order.iter().map(|&node| wanted.get(node) == Some(&true)).collect();
        let found = inverse::deviations(factor, by_column);
        if !found.iter().flatten().all(|error| error.is_finite()) {
            return Err(EstimationError::Overflow);
        }
        let error_of = |node: usize| if wanted[node] { found[columns[node]] } else { None };
        Ok((0..wanted.len()).map(error_of).collect())
    }

    pub(crate) fn factorisation(&self) -> Result<&Factorisation, EstimationError> {
        let factorisation = self.factorisation.get_or_init(|| {
            let [rows, order] = unobserved::arrange(self.estimator, &self.weights, &self.observed);
            let mut columns = vec![0; order.len()];
            for (column, &node) in order.iter().enumerate() {
                columns[node] = column;
            }
            let unobserved_prior = UNOBSERVED_PRIOR * self.estimator.coarsest;
            let (factor, _) =
                self.factor(&order, |node| Some(columns[node]), &rows, unobserved_prior)?;
            Ok(Factorisation { factor, order, columns })
        });
        factorisation.as_ref().map_err(Clone::clone)
    }

    /// Factors some rows over the nodes in `order`, with all other voltages taken as known. An
    /// unobserved node has the prior standard deviation `unobserved_prior`. Also returns those
    /// rows, with columns in place of nodes.
    pub(crate) fn factor(
        &self,
        order: &[usize],
        column_of: impl Fn(usize) -> Option<usize>,
        rows: &[usize],
        unobserved_prior: f64,
    ) -> Result<(Factor, Lists<Term>), EstimationError> {
        let mut matrix = Lists::empty();
        let mut terms = Vec::new();
        for &row in rows {
            terms.extend(self.estimator.rows[row].iter().filter_map(|term| {
                Some(Term { column: column_of(term.column as usize)? as u32, ..*term })
            }));
            terms.sort_unstable_by_key(|term| term.column);
            matrix.push(terms.drain(..));
        }
        let ceiling = OBSERVED_PRIOR * self.estimator.coarsest;
        let prior =
            |&node: &usize| 1.0 / if self.observed[node] { ceiling } else { unobserved_prior };
        let priors: Vec<_> = order.iter().map(prior).collect();
        let weights: Vec<_> = rows.iter().map(|&row| self.weights[row]).collect();
        Ok((Factor::new(&priors, &matrix, &weights)?, matrix))
    }

    /// For each node, a bound on its error that is within the limit, or else infinity.
    ///
    /// If all but one of a row's voltages have bounds, the triangle inequality bounds the last one.
    /// That is the error of an unbiased estimate, and least squares can only do better.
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
            let mut last = None;
            let mut others = 0.0;
            for term in &rows[row] {
                match bounds[term.column as usize] {
                    f64::INFINITY => last = Some(term),
                    bound => others += term.coefficient.norm_sqr().sqrt() * bound,
                }
            }
            let Some(last) = last else { continue };
            // The row's own noise is independent of the estimates that it builds on.
            let noise = 1.0 / self.weights[row];
            let bound = ((noise * noise + others * others) / last.coefficient.norm_sqr()).sqrt();
            if bound <= limit || last.column as usize >= self.estimator.node_count {
                bounds[last.column as usize] = bound;
                for &other in rows_of_node[last.column as usize].iter().filter(|row| measured(row))
                {
                    unbounded[other] -= 1;
                    if unbounded[other] == 1 {
                        ready.push(other);
                    }
                }
            }
        }
        bounds
    }
}
