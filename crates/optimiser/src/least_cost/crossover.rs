//! Optimal crossover: the best mixture of two selections, with the fewest changes to the first.
//!
//! A solver's answer differs from the last valid selection all over a large grid, mostly by ties. Each
//! change may break a row that is not yet known, so only those that save something are taken.

use pmuplace_cover::{
    Column, Control, ControlExt, Cost, Cover, CoverExt, Effort, Presolve, marked,
};
use pmuplace_exact::Exact;
use pmuplace_presolve::Reduced;

use crate::Error;

/// A solution that has only columns of `base` and `other`, and is no dearer than either.
/// If either is not a solution, it is `other`.
pub(super) fn cross(
    cover: &Cover,
    base: &[Column],
    other: &[Column],
    control: &Control,
) -> Result<Vec<Column>, Error> {
    if !cover.is_covered_by(base) || !cover.is_covered_by(other) {
        return Ok(other.to_vec());
    }
    let in_base = cover.mask(base);
    let in_other = cover.mask(other);
    // Columns that both have are fixed. Those that only one has are open, and make a smaller cover.
    let mut chosen = Vec::from_iter(in_base.iter().zip(&in_other).map(|(&a, &b)| a && b));
    let open = marked(&Vec::from_iter(in_base.iter().zip(&in_other).map(|(a, b)| a != b)));
    // All the changes together weigh less than one unit of cost, unless costs leave no room for that.
    let factor = open.len() as Cost + 1;
    let has_room =
        cover.cost_of(&open).saturating_add(1).saturating_mul(factor) <= Cover::MAX_TOTAL;
    let cost = |&column: &Column| {
        let cost = cover.costs()[column as usize];
        if has_room { cost * factor + Cost::from(in_other[column as usize]) } else { cost }
    };
    let mut rest = Cover::new(open.iter().map(cost).collect())?;
    let mut places = Vec::new();
    for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
        let shared = row.iter().filter(|&&column| chosen[column as usize]).count();
        if shared < demand.into() {
            places.clear();
            places.extend(
                row.iter().filter_map(|column| Some(open.binary_search(column).ok()? as Column)),
            );
            rest.add_row(&places, demand - shared as u8)?;
        }
    }
    let open_in =
        |mask: &[bool]| marked(&Vec::from_iter(open.iter().map(|&column| mask[column as usize])));
    let start = rest.blend(&open_in(&in_base), &open_in(&in_other));
    let quick = control.clone().with_observer(|_| ()).with_effort(Effort::Quick).with_start(&start);
    let best = match Reduced::new(&rest, Presolve::Full).solve(&Exact::new(), &quick) {
        Ok(found) if rest.cost_of(&found.columns) <= rest.cost_of(&start) => found.columns,
        _ => start,
    };
    for place in best {
        chosen[open[place as usize] as usize] = true;
    }
    Ok(marked(&chosen))
}

#[cfg(test)]
mod tests {
    use pmuplace_testkit::{covers, seeded, subsets};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn it_is_the_cheapest_mixture_with_the_fewest_changes(cover in covers(), masks: [u32; 2]) {
            let some = |mask: u32| Vec::from_iter((0..cover.column_count() as Column).filter(|at| mask >> at & 1 == 1));
            let [base, other] = masks.map(|mask| cover.complete(&some(mask)));
            let merit = |columns: &[Column]| (cover.cost_of(columns), columns.iter().filter(|at| !base.contains(at)).count());
            let is_mixture = |columns: &Vec<Column>| {
                cover.is_covered_by(columns)
                    && columns.iter().all(|at| base.contains(at) || other.contains(at))
                    && base.iter().all(|at| !other.contains(at) || columns.contains(at))
            };
            let crossed = cross(&cover, &base, &other, &Control::new()).unwrap();
            let best = subsets(cover.column_count()).filter(is_mixture).map(|columns| merit(&columns)).min();
            prop_assert!(is_mixture(&crossed));
            prop_assert_eq!(Some(merit(&crossed)), best);
        }
    }
}
