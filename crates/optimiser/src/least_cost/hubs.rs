//! Solves a cover with hubs. Each wire in the pool of a hub needs a channel on one of its devices.
//!
//! That is no covering constraint, so the parts of the cover that hold a pool go to an integer
//! program. All the rest goes to the solver.

use pmuplace_bilp::Program;
use pmuplace_cover::{
    Column, Control, Cost, Cover, CoverExt, Effort, Solution, SolveError, Solver,
};
use pmuplace_presolve::{Component, Reduced, components};

use crate::Error;
use crate::catalogue::DevicePool;
use crate::rounds::time_share;

/// The solution, and the number of rows that presolve left.
pub(super) fn solve(
    cover: &Cover,
    pools: &[DevicePool],
    solver: &dyn Solver,
    control: &Control,
) -> Result<(Solution, usize), Error> {
    let mut in_pool = vec![false; cover.column_count()];
    for column in pools.iter().flat_map(columns_of) {
        in_pool[column as usize] = true;
    }
    let reduced = Reduced::sparing(cover, &in_pool);
    let kernel = reduced.kernel();
    let kept = reduced.kept();
    let place = |column: Column| kept.partition_point(|&other| other < column) as Column;

    // A row that a further, free column always meets keeps each pool in one component.
    let mut tied = Cover::new([kernel.costs(), &vec![0; pools.len()]].concat())?;
    for (row, &demand) in kernel.rows().iter().zip(kernel.demands()) {
        tied.add_row(row, demand)?;
    }
    for (pool, free) in pools.iter().zip(kept.len() as Column..) {
        tied.add_row(&Vec::from_iter(columns_of(pool).map(place).chain([free])), 1)?;
    }
    let mut rest = Cover::new(kernel.costs().to_vec())?;
    let mut hubs = Vec::new();
    for part in components(&tied) {
        let every = Vec::from_iter(0..part.cover.column_count() as Column);
        let places: Vec<Column> = part.restore(&every).collect();
        let own = places.iter().filter_map(|&place| (place as usize).checked_sub(kept.len()));
        let own: Vec<&DevicePool> = own.map(|at| &pools[at]).collect();
        if !own.is_empty() {
            let original = places.iter().map(|&place| kept.get(place as usize).copied()).collect();
            hubs.push(Hub { part, original, pools: own });
            continue;
        }
        for (row, &demand) in part.cover.rows().iter().zip(part.cover.demands()) {
            rest.add_row(&Vec::from_iter(part.restore(row)), demand)?;
        }
    }

    let start = reduced.project(control.start().unwrap_or_default());
    let quiet = control.clone().with_observer(|_| ());
    let plain = match solver.solve(&rest, &time_share(&quiet, 0.5).with_start(&start)) {
        Err(SolveError::Stopped) => Solution::new(&rest, rest.complete(&[])),
        solution => solution?,
    };
    let mut bound = cover.cost_of(reduced.taken()) + plain.lower_bound.unwrap_or(0);
    let mut columns = reduced.restore(&plain.columns);
    hubs.sort_by_key(|hub| hub.part.cover.row_count());
    for (done, hub) in hubs.iter().enumerate() {
        // The smallest come first, and seldom use their share of the time.
        let share = if done + 1 == hubs.len() { 1.0 } else { 0.5 };
        bound += hub.solve(&in_pool, &start, &mut columns, &time_share(&quiet, share))?;
    }
    Ok((Solution::new(cover, columns).with_bound(bound), kernel.row_count()))
}

fn columns_of(pool: &DevicePool) -> impl Iterator<Item = Column> + use<> {
    pool.devices.start..pool.wires.end
}

/// A component that holds pools.
struct Hub<'a> {
    part: Component,
    /// What each of its columns is in the whole cover, unless it only ties a pool together.
    original: Vec<Option<Column>>,
    pools: Vec<&'a DevicePool>,
}

impl Hub<'_> {
    /// Adds its columns to `chosen`, and gives a bound on their cost.
    fn solve(
        &self,
        in_pool: &[bool],
        start: &[Column],
        chosen: &mut Vec<Column>,
        control: &Control,
    ) -> Result<Cost, Error> {
        let cover = &self.part.cover;
        // The start keeps its pools, and is completed by standalone columns.
        let start = self.part.project(start);
        let in_start = cover.mask(&start);
        let is_pooled =
            |column: Column| self.original[column as usize].is_some_and(|c| in_pool[c as usize]);
        let mut usable = Cover::new(cover.costs().to_vec())?;
        for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
            let row = row.iter().copied().filter(|&c| !is_pooled(c) || in_start[c as usize]);
            usable.add_row(&Vec::from_iter(row), demand)?;
        }
        let mut first = usable.complete(&start);
        first.extend(start.iter().filter(|&&column| is_pooled(column)));
        if control.effort() == Effort::Quick {
            chosen.extend(first.iter().filter_map(|&column| self.original[column as usize]));
            return Ok(0);
        }

        let (mut program, variables) = Program::of_cover(cover);
        let variable_of: rustc_hash::FxHashMap<_, _> =
            self.original.iter().zip(&variables).collect();
        for pool in &self.pools {
            pool.constrain(&mut program, |column| *variable_of[&Some(column)]);
        }
        program.start_from(first.iter().map(|&column| (variables[column as usize], 1)));

        program.favour_proof();
        let answer = program.solve(control)?;
        let taken = self.original.iter().zip(&variables).filter(|&(_, &at)| answer.value(at) == 1);
        chosen.extend(taken.filter_map(|(&column, _)| column));
        Ok(answer.lower_bound())
    }
}
