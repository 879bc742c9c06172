//! Which unknowns a sparse linear system leaves undetermined.

use std::cmp::Ordering;

use super::factor::Factor;

/// The terms of an equation, by unknown, in order.
pub(crate) type Terms = Vec<(u32, Factor)>;

/// The free unknowns take their values from seeds that no datum has.
const FREE_SEEDS: u64 = 1 << 48;

/// For each unknown, whether the equations leave it free to vary.
///
/// It eliminates to echelon form, and builds one solution of the homogeneous system from arbitrary
/// values of the free unknowns. That solution is zero exactly where all of them are.
pub(crate) fn undetermined(unknowns: usize, equations: impl Iterator<Item = Terms>) -> Vec<bool> {
    let mut pivots: Vec<Terms> = vec![Vec::new(); unknowns];
    let (mut rank, mut spare) = (0, Terms::new());
    for mut terms in equations {
        terms.retain(|(_, factor)| !factor.is_zero());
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
            cancel(&terms, pivot, &mut spare);
            std::mem::swap(&mut terms, &mut spare);
        }
        if rank == unknowns {
            return vec![false; unknowns];
        }
    }
    let mut values = vec![Factor::ZERO; unknowns];
    for at in (0..unknowns).rev() {
        values[at] = match &pivots[at][..] {
            [] => Factor::arbitrary(FREE_SEEDS + at as u64),
            [(_, own), rest @ ..] => {
                let known = rest.iter().filter(|&&(other, _)| !values[other as usize].is_zero());
                let sum = known.fold(Factor::ZERO, |sum, &(other, factor)| {
                    sum - factor * values[other as usize]
                });
                if sum.is_zero() { sum } else { sum * own.inverse() }
            }
        };
    }
    values.into_iter().map(|value| !value.is_zero()).collect()
}

/// Makes `sum` the combination of two equations in which their common first unknown cancels.
fn cancel(terms: &Terms, pivot: &Terms, sum: &mut Terms) {
    sum.clear();
    let ([(_, first), own @ ..], [(_, pivot), other @ ..]) = (&terms[..], &pivot[..]) else {
        return;
    };
    let [own_scale, other_scale] = first.to_cancel(*pivot);
    let mut own = own.iter().map(|&(at, factor)| (at, factor * own_scale)).peekable();
    let mut other = other.iter().map(|&(at, factor)| (at, factor * other_scale)).peekable();
    while let (Some(&(left, a)), Some(&(right, b))) = (own.peek(), other.peek()) {
        match left.cmp(&right) {
            Ordering::Less => sum.extend(own.next()),
            Ordering::Greater => sum.extend(other.next()),
            Ordering::Equal => {
                sum.extend(Some((left, a + b)).filter(|(_, factor)| !factor.is_zero()));
                own.next();
                other.next();
            }
        }
    }
    sum.extend(own.chain(other));
}
