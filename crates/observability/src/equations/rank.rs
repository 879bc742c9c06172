//! Which unknowns a sparse linear system leaves undetermined.

use std::cmp::Ordering;

use super::coefficient::Coefficient;

/// The terms of an equation: each unknown with its coefficient, sorted by unknown.
pub(crate) type Terms = Vec<(u32, Coefficient)>;

/// The first seed for the values of free unknowns. No number from the file uses a seed near it.
const FREE_SEEDS: u64 = 1 << 48;

/// For each unknown, whether the equations leave it free to vary.
///
/// It eliminates to echelon form, and builds one solution of the homogeneous system from arbitrary
/// values of the free unknowns. That solution is zero only at the unknowns where every solution is
/// zero, and those are the determined ones.
pub(crate) fn undetermined(unknowns: usize, equations: impl Iterator<Item = Terms>) -> Vec<bool> {
    let mut pivots: Vec<Terms> = vec![Vec::new(); unknowns];
    let mut rank = 0;
    let mut reduced = Terms::new();
    for mut terms in equations {
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        while let Some(&(first, _)) = terms.first() {
            let pivot = &mut pivots[first as usize];
            if pivot.is_empty() {
                *pivot = terms;
                rank += 1;
                break;
            }
            // The shorter equation makes the better pivot.
            if terms.len() < pivot.len() {
                std::mem::swap(pivot, &mut terms);
            }
            cancel(&terms, pivot, &mut reduced);
            std::mem::swap(&mut terms, &mut reduced);
        }
        if rank == unknowns {
            return vec![false; unknowns];
        }
    }
    let mut values = vec![Coefficient::ZERO; unknowns];
    for at in (0..unknowns).rev() {
        values[at] = match &pivots[at][..] {
            [] => Coefficient::arbitrary(FREE_SEEDS + at as u64),
            [(_, leading), rest @ ..] => {
                let mut sum = Coefficient::ZERO;
                for &(other, coefficient) in rest {
                    let value = values[other as usize];
                    if !value.is_zero() {
                        sum = sum - coefficient * value;
                    }
                }
                if sum.is_zero() { sum } else { sum * leading.inverse() }
            }
        };
    }
    values.into_iter().map(|value| !value.is_zero()).collect()
}

/// Makes `sum` the combination of two equations in which their common first unknown cancels.
fn cancel(terms: &Terms, pivot: &Terms, sum: &mut Terms) {
    sum.clear();
    let [(_, own_leading), own @ ..] = &terms[..] else { return };
    let [(_, pivot_leading), other @ ..] = &pivot[..] else { return };
    let [own_scale, other_scale] = own_leading.multipliers_to_cancel(*pivot_leading);
    let mut own = own.iter().map(|&(unknown, value)| (unknown, value * own_scale)).peekable();
    let mut other = other.iter().map(|&(unknown, value)| (unknown, value * other_scale)).peekable();
    while let (Some(&(left, a)), Some(&(right, b))) = (own.peek(), other.peek()) {
        match left.cmp(&right) {
            Ordering::Less => sum.extend(own.next()),
            Ordering::Greater => sum.extend(other.next()),
            Ordering::Equal => {
                let coefficient = a + b;
                if !coefficient.is_zero() {
                    sum.push((left, coefficient));
                }
                own.next();
                other.next();
            }
        }
    }
    sum.extend(own.chain(other));
}
