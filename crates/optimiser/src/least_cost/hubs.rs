//! Solves a cover with hubs. Each wire in the pool of a hub needs a channel on one of its devices.
//!
//! That is no covering constraint, so the parts of the cover that hold a pool go to an integer
//! program. All the rest goes to the solver.

use pmuplace_bilp::Program;
use pmuplace_cover::{
    Column, Control, ControlExt, Cover, CoverExt, Effort, Solution, SolveError, Solver,
};
use pmuplace_presolve::{Component, Reduced, components};

use crate::Error;
use crate::catalogue::DevicePool;

/// The solution, and the number of rows that presolve left.
///
/// A proof of one part may take all the time. So each part first gets a limited search, which for a hub
/// is `first_nodes` of branch and bound.
pub(super) fn solve(
    cover: &Cover,
    pools: &[DevicePool],
    solver: &dyn Solver,
    first_nodes: u32,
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
    let solve_rest = |effort, start: &[Column]| match solver
        .solve(&rest, &quiet.clone().with_effort(effort).with_start(start))
    {
        Err(SolveError::Stopped) => Ok(Solution::new(&rest, rest.complete(start))),
        solution => solution,
    };
    let wants_proof = control.effort() == Effort::Proof;
    let mut plain = solve_rest(if wants_proof { Effort::Bound } else { control.effort() }, &start)?;
    hubs.sort_by_key(|hub| hub.part.cover.row_count());
    let mut solutions: Vec<Solution> = Vec::new();
    for hub in &hubs {
        let is_last_open =
            solutions.len() + 1 == hubs.len() && solutions.iter().all(Solution::is_optimal);
        let most_nodes = if wants_proof && is_last_open { None } else { Some(first_nodes) };
        let first = hub.complete(&in_pool, &hub.part.project(&start))?;
        solutions.push(hub.improve(first, most_nodes, &quiet)?);
    }
    if wants_proof {
        for (hub, solution) in hubs.iter().zip(&mut solutions) {
            *solution = hub.improve(solution.clone(), None, &quiet)?;
        }
        if plain.lower_bound.is_some() && !plain.is_optimal() && !control.should_stop() {
            let known_bound = plain.lower_bound;
            plain = solve_rest(Effort::Proof, &plain.columns)?;
            plain.lower_bound = plain.lower_bound.max(known_bound);
        }
    }

    let mut bound = cover.cost_of(reduced.taken()) + plain.lower_bound.unwrap_or(0);
    let mut columns = reduced.restore(&plain.columns);
    for (hub, solution) in hubs.iter().zip(solutions) {
        bound += solution.lower_bound.unwrap_or(0);
        columns.extend(solution.columns.iter().filter_map(|&column| hub.original[column as usize]));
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
    /// A solution that has the pools of `start`, and is completed by standalone columns.
    fn complete(&self, in_pool: &[bool], start: &[Column]) -> Result<Solution, Error> {
        let cover = &self.part.cover;
        let in_start = cover.mask(start);
        let is_pooled =
            |column: Column| self.original[column as usize].is_some_and(|c| in_pool[c as usize]);
        let mut usable = Cover::new(cover.costs().to_vec())?;
        for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
            let row = row.iter().copied().filter(|&c| !is_pooled(c) || in_start[c as usize]);
            usable.add_row(&Vec::from_iter(row), demand)?;
        }
        let mut first = usable.complete(start);
        first.extend(start.iter().filter(|&&column| is_pooled(column)));
        Ok(Solution::new(cover, first).with_bound(0))
    }

    /// A solution and a bound that are no worse, from the integer program.
    fn improve(
        &self,
        known: Solution,
        most_nodes: Option<u32>,
        control: &Control,
    ) -> Result<Solution, Error> {
        if known.is_optimal() || control.effort() == Effort::Quick || control.should_stop() {
            return Ok(known);
        }
        let cover = &self.part.cover;
        let (mut program, variables) = Program::of_cover(cover);
        let variable_of: rustc_hash::FxHashMap<_, _> =
            self.original.iter().zip(&variables).collect();
        for pool in &self.pools {
            pool.constrain(&mut program, |column| *variable_of[&Some(column)]);
        }
        program.start_from(known.columns.iter().map(|&column| (variables[column as usize], 1)));
        program.favour_proof();
        program.limit_nodes(most_nodes);
        let answer = program.solve(control)?;
        let chosen =
            (0..variables.len() as Column).filter(|&at| answer.value(variables[at as usize]) == 1);
        let bound = answer.lower_bound().max(known.lower_bound.unwrap_or(0));
        Ok(Solution::new(cover, chosen.collect()).with_bound(bound))
    }
}
