//! The objective, the product constraints and their derivatives.

use pmuplace_cover::{Column, Control, Cover, Lists, SolveError};

use crate::Iteration;

const MAX_ENTRIES: usize = 50_000_000;

/// Where first derivatives come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gradients {
    /// From their formulas.
    #[default]
    Analytic,
    /// From finite differences, at one more evaluation of the model for each variable.
    Finite,
}

impl Gradients {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Analytic, Self::Finite];

    /// Its name on the command line and in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Analytic => "analytic",
            Self::Finite => "finite",
        }
    }
}

/// The model of one cover.
pub struct Model {
    /// The diagonal of W, scaled so that its largest entry is 1.
    pub weights: Vec<f64>,
    /// The cost that a weight of 1 stands for.
    pub scale: f64,
    /// The variables of each product.
    pub rows: Lists,
}

/// A point with its constraint values.
#[derive(Clone)]
pub struct Point {
    /// The variables.
    pub x: Vec<f64>,
    /// The constraint values.
    pub h: Vec<f64>,
}

impl Point {
    /// The variables at 1, if all are within `tolerance` of 0 or 1.
    pub fn binary_columns(&self, tolerance: f64) -> Option<Vec<Column>> {
        let x = &self.x;
        let binary = x.iter().all(|x| x.min(1.0 - x) <= tolerance);
        binary.then(|| (0..x.len() as Column).filter(|&j| x[j as usize] > 0.5).collect())
    }
}

/// First derivatives at a point.
pub struct Derivatives {
    /// The gradient of the objective.
    pub gradient: Vec<f64>,
    /// −∂hᵢ/∂xⱼ for each entry of the rows. It is never negative in the box.
    pub slopes: Vec<f64>,
}

impl Model {
    /// A variable for each column, and a product for each row.
    pub fn new(cover: &Cover) -> Result<Self, SolveError> {
        let mut rows = Lists::default();
        for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
            if demand == 1 {
                rows.push(row.iter().copied());
                continue;
            }
            if rows.items().len() + row.len() * row.len() > MAX_ENTRIES {
                return Err(SolveError::Failed("the nonlinear model is too large".into()));
            }
            // A product can only require one column of a row. Requiring two is the same as
            // requiring one in every subset that leaves a single column out.
            for &left_out in row {
                rows.push(row.iter().copied().filter(|&column| column != left_out));
            }
        }
        // A weight of 0 would leave the subproblem without curvature.
        let positive = cover.costs().iter().copied().filter(|&cost| cost > 0);
        let floor = positive.clone().min().unwrap_or(1) as f64 / 64.0;
        let scale = positive.max().unwrap_or(1) as f64;
        let weights = cover.costs().iter().map(|&cost| (cost as f64).max(floor) / scale).collect();
        Ok(Self { weights, scale, rows })
    }

    /// Allocates a point, filled with zeros.
    pub fn point(&self) -> Point {
        Point { x: vec![0.0; self.weights.len()], h: vec![0.0; self.rows.len()] }
    }

    /// Allocates derivatives, filled with zeros.
    pub fn derivatives(&self) -> Derivatives {
        Derivatives {
            gradient: vec![0.0; self.weights.len()],
            slopes: vec![0.0; self.rows.items().len()],
        }
    }

    /// Records a point's objective, feasibility and optimality, given the Lagrangian's gradient there.
    pub fn measure(&self, point: &Point, lagrangian: &[f64], state: &mut Iteration) {
        let objective: f64 = self.weights.iter().zip(&point.x).map(|(w, x)| w * x * x).sum();
        state.objective = objective * self.scale;
        state.feasibility = point.h.iter().copied().fold(0.0, f64::max);
        let entries = point.x.iter().zip(lagrangian).zip(&self.weights);
        let projected = entries.map(|((x, slope), w)| (x - (x - slope / w).clamp(0.0, 1.0)).abs());
        state.optimality = projected.fold(0.0, f64::max);
    }

    /// Brings `h` up to date with `x`.
    pub fn evaluate(&self, point: &mut Point) {
        for (h, row) in point.h.iter_mut().zip(self.rows.iter()) {
            *h = row.iter().map(|&j| 1.0 - point.x[j as usize]).product();
        }
    }

    /// Computes the derivatives at a point, and returns the number of evaluations that took.
    /// `probe` is overwritten.
    pub fn linearise(
        &self,
        gradients: Gradients,
        point: &Point,
        probe: &mut Point,
        out: &mut Derivatives,
        control: &Control,
    ) -> Result<usize, SolveError> {
        if gradients == Gradients::Finite {
            self.difference(point, probe, out, control)?;
            return Ok(point.x.len());
        }
        self.differentiate(&point.x, out);
        Ok(0)
    }

    /// The variables of row `i`, each with its entry of [`Derivatives::slopes`].
    #[inline]
    pub fn slopes_of(&self, i: usize, slopes: &[f64]) -> impl Iterator<Item = (usize, f64)> {
        let entries = self.rows[i].iter().zip(&slopes[self.rows.range(i)]);
        entries.map(|(&j, &slope)| (j as usize, slope))
    }

    /// The linearised constraint after a step d: hᵢ + ∇hᵢ·d.
    #[inline]
    pub fn residual(&self, i: usize, point: &Point, slopes: &[f64], step: &[f64]) -> f64 {
        point.h[i] - self.slopes_of(i, slopes).map(|(j, slope)| slope * step[j]).sum::<f64>()
    }

    fn differentiate(&self, x: &[f64], out: &mut Derivatives) {
        for ((gradient, w), x) in out.gradient.iter_mut().zip(&self.weights).zip(x) {
            *gradient = 2.0 * w * x;
        }
        // Prefix and suffix products, since dividing h by 1 − x fails where x reaches 1.
        for (i, row) in self.rows.iter().enumerate() {
            let slopes = &mut out.slopes[self.rows.range(i)];
            let mut product = 1.0;
            for (slope, &j) in slopes.iter_mut().zip(row) {
                *slope = product;
                product *= 1.0 - x[j as usize];
            }
            product = 1.0;
            for (slope, &j) in slopes.iter_mut().zip(row).rev() {
                *slope *= product;
                product *= 1.0 - x[j as usize];
            }
        }
    }

    /// One-sided differences that treat the model as a black box, as the paper's variant does.
    /// Each variable costs one evaluation of every constraint.
    fn difference(
        &self,
        point: &Point,
        probe: &mut Point,
        out: &mut Derivatives,
        control: &Control,
    ) -> Result<(), SolveError> {
        probe.x.copy_from_slice(&point.x);
        for (j, &x) in point.x.iter().enumerate() {
            if j % 64 == 63 && control.should_stop() {
                return Err(SolveError::Stopped);
            }
            let width = f64::EPSILON.sqrt();
            probe.x[j] = if x + width > 1.0 { x - width } else { x + width };
            let step = probe.x[j] - x;
            self.evaluate(probe);
            out.gradient[j] = self.weights[j] * (probe.x[j] * probe.x[j] - x * x) / step;
            for (i, row) in self.rows.iter().enumerate() {
                if let Some(at) = row.iter().position(|&column| column as usize == j) {
                    out.slopes[self.rows.range(i).start + at] = (point.h[i] - probe.h[i]) / step;
                }
            }
            probe.x[j] = x;
        }
        Ok(())
    }

    /// The gradient of the Lagrangian.
    pub fn lagrangian(&self, at: &Derivatives, multipliers: &[f64], out: &mut [f64]) {
        out.copy_from_slice(&at.gradient);
        for (i, &multiplier) in multipliers.iter().enumerate().filter(|(_, m)| **m != 0.0) {
            for (j, slope) in self.slopes_of(i, &at.slopes) {
                out[j] -= multiplier * slope;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use pmuplace_testkit::{covers, seeded};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn gradients_match_finite_differences(
            cover in covers(),
            x in proptest::collection::vec(prop_oneof![0.0..1.0, Just(0.0), Just(1.0)], 12),
        ) {
            let model = Model::new(&cover).unwrap();
            let mut point = model.point();
            point.x.copy_from_slice(&x[..cover.column_count()]);
            model.evaluate(&mut point);
            let (mut exact, mut finite) = (model.derivatives(), model.derivatives());
            model.differentiate(&point.x, &mut exact);
            model.difference(&point, &mut model.point(), &mut finite, &Control::new()).unwrap();
            let exact = exact.gradient.iter().chain(&exact.slopes);
            for (exact, finite) in exact.zip(finite.gradient.iter().chain(&finite.slopes)) {
                prop_assert!((exact - finite).abs() < 1e-6, "{exact} against {finite}");
            }
        }
    }
}
