//! The objective, the product constraints and their derivatives.

use pmuplace_cover::{Control, Cover, Lists, SolveError};

const MAX_ENTRIES: usize = 50_000_000;

pub(crate) struct Model {
    /// The diagonal of W, scaled so that its largest entry is 1.
    pub(crate) weights: Vec<f64>,
    /// The cost of a weight of 1.
    pub(crate) scale: f64,
    pub(crate) rows: Lists,
}

/// A point with its constraint values.
#[derive(Clone)]
pub(crate) struct Point {
    pub(crate) x: Vec<f64>,
    pub(crate) h: Vec<f64>,
}

/// First derivatives at a point.
pub(crate) struct Derivatives {
    pub(crate) gradient: Vec<f64>,
    /// −∂hᵢ/∂xⱼ for each entry of the rows. It is never negative in the box.
    pub(crate) slopes: Vec<f64>,
}

impl Model {
    pub(crate) fn new(cover: &Cover) -> Result<Self, SolveError> {
        let mut rows = Lists::default();
        for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
            if demand == 1 {
                rows.push(row.iter().copied());
                continue;
            }
            if rows.items().len() + row.len() * row.len() > MAX_ENTRIES {
                return Err(SolveError::Failed("this model is too large for rqp".into()));
            }
            // A product can only say "one of". Two of a row is one of it without each column.
            for &without in row {
                rows.push(row.iter().copied().filter(|&column| column != without));
            }
        }
        // A weight of 0 would leave the subproblem without curvature.
        let positive = cover.costs().iter().copied().filter(|&cost| cost > 0);
        let floor = positive.clone().min().unwrap_or(1) as f64 / 64.0;
        let scale = positive.max().unwrap_or(1) as f64;
        let weights = cover.costs().iter().map(|&cost| (cost as f64).max(floor) / scale).collect();
        Ok(Self { weights, scale, rows })
    }

    pub(crate) fn point(&self) -> Point {
        Point { x: vec![0.0; self.weights.len()], h: vec![0.0; self.rows.len()] }
    }

    pub(crate) fn derivatives(&self) -> Derivatives {
        Derivatives {
            gradient: vec![0.0; self.weights.len()],
            slopes: vec![0.0; self.rows.items().len()],
        }
    }

    pub(crate) fn objective(&self, x: &[f64]) -> f64 {
        self.weights.iter().zip(x).map(|(w, x)| w * x * x).sum()
    }

    /// Brings `h` up to date with `x`.
    pub(crate) fn evaluate(&self, point: &mut Point) {
        for (h, row) in point.h.iter_mut().zip(self.rows.iter()) {
            *h = row.iter().map(|&j| 1.0 - point.x[j as usize]).product();
        }
    }

    pub(crate) fn differentiate(&self, x: &[f64], out: &mut Derivatives) {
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
    pub(crate) fn difference(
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
                if let Some(at) = row.iter().position(|&held| held as usize == j) {
                    out.slopes[self.rows.range(i).start + at] = (point.h[i] - probe.h[i]) / step;
                }
            }
            probe.x[j] = x;
        }
        Ok(())
    }

    /// The gradient of the Lagrangian.
    pub(crate) fn lagrangian(&self, at: &Derivatives, multipliers: &[f64], out: &mut [f64]) {
        out.copy_from_slice(&at.gradient);
        for (i, &multiplier) in multipliers.iter().enumerate().filter(|(_, m)| **m > 0.0) {
            for (&j, slope) in self.rows[i].iter().zip(&at.slopes[self.rows.range(i)]) {
                out[j as usize] -= multiplier * slope;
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
