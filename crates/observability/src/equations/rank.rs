//! Which unknowns a sparse linear system leaves undetermined.

use super::field::Element;

/// The terms of an equation, by unknown, in order.
pub(crate) type Terms = Vec<(u32, Element)>;

/// For each unknown, whether the equations leave it free to vary.
///
/// It eliminates to echelon form, and builds one solution of the homogeneous system from arbitrary
/// values of the free unknowns. That solution is zero exactly where all of them are.
pub(crate) fn undetermined(unknowns: usize, equations: impl Iterator<Item = Terms>) -> Vec<bool> {
    let mut pivots: Vec<Terms> = vec![Vec::new(); unknowns];
    let mut rank = 0;
    for mut terms in equations {
        terms.retain(|term| term.1 != Element::ZERO);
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
            terms = cancel(&terms, pivot);
        }
        if rank == unknowns {
            return vec![false; unknowns];
        }
    }
    let mut values = vec![Element::ZERO; unknowns];
    let mut arbitrary = Element::new(0x9e37_79b9_7f4a_7c15);
    for at in (0..unknowns).rev() {
        arbitrary = arbitrary * arbitrary + Element::ONE;
        values[at] = pivots[at].split_first().map_or(arbitrary, |(first, rest)| {
            let sum = rest
                .iter()
                .fold(Element::ZERO, |sum, &(other, factor)| sum - factor * values[other as usize]);
            if sum == Element::ZERO { sum } else { sum * first.1.inverse() }
        });
    }
    values.into_iter().map(|value| value != Element::ZERO).collect()
}

/// The combination of two equations in which their common first unknown cancels.
fn cancel(a: &Terms, b: &Terms) -> Terms {
    let scaled = |terms: &Terms, by: Element| {
        terms[1..].iter().map(move |&(at, factor)| (at, factor * by)).collect::<Terms>()
    };
    let mut terms = [scaled(a, b[0].1), scaled(b, Element::ZERO - a[0].1)].concat();
    terms.sort_by_key(|term| term.0);
    let sums = terms
        .chunk_by(|a, b| a.0 == b.0)
        .map(|same| (same[0].0, same.iter().fold(Element::ZERO, |sum, term| sum + term.1)));
    sums.filter(|term| term.1 != Element::ZERO).collect()
}
