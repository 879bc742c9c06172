//! The BFGS update with Powell's damping.

use nalgebra::{DMatrix, DVector};

/// An update keeps at least this fraction of the curvature that the matrix predicted for the step.
const DAMPING: f64 = 0.2;

/// Updates an estimate of the Lagrangian's Hessian from a step and the change in the gradient over it.
///
/// The Lagrangian is not convex, so that change is blended with what the matrix predicts, as far as
/// it takes to keep the matrix positive definite. A step of no length changes nothing.
pub fn damped_bfgs_update(
    matrix: &mut DMatrix<f64>,
    step: &DVector<f64>,
    gradient_change: &DVector<f64>,
) {
    let predicted_change = &*matrix * step;
    let predicted = step.dot(&predicted_change);
    if predicted <= f64::MIN_POSITIVE.sqrt() {
        return;
    }
    let found = step.dot(gradient_change);
    let mut change = gradient_change.clone();
    if found < DAMPING * predicted {
        let blend = (1.0 - DAMPING) * predicted / (predicted - found);
        change.axpy(1.0 - blend, &predicted_change, blend);
    }
    matrix.ger(1.0 / step.dot(&change), &change, &change, 1.0);
    matrix.ger(-1.0 / predicted, &predicted_change, &predicted_change, 1.0);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_meets_the_secant_equation_where_the_curvature_is_positive() {
        let mut matrix = DMatrix::identity(2, 2);
        let step = DVector::from_column_slice(&[1.0, 2.0]);
        let change = DVector::from_column_slice(&[3.0, 1.0]);
        damped_bfgs_update(&mut matrix, &step, &change);
        assert!((&matrix * step - change).norm() < 1e-12);
    }

    #[test]
    fn it_stays_positive_definite_where_the_curvature_is_negative() {
        let mut matrix = DMatrix::identity(2, 2);
        let step = DVector::from_column_slice(&[1.0, 2.0]);
        damped_bfgs_update(&mut matrix, &step, &-&step);
        assert!((step.dot(&(&matrix * &step)) - 0.2 * 5.0).abs() < 1e-12);
        assert!(matrix.cholesky().is_some());
    }
}
