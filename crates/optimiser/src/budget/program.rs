//! A plan as an integer program.
//!
//! For each stage, a binary says whether each column is bought by then, and a bus's weight is due
//! unless each of its rows is met.

use pmuplace_bilp::{Program, Variable};
use pmuplace_cover::{Column, Control, Cost, Cover, SolveError};

use super::Rollout;
use super::bus_rows::BusRows;
use crate::catalogue::Basket;

/// What is asked of the last stage, besides its budget.
#[derive(Clone, Copy)]
pub(super) enum LastStage<'a> {
    Any,
    /// It meets these rows.
    Meets(&'a Cover),
    /// It is that of the start, so only the order of the purchases is chosen.
    Kept,
}

/// The best roll-out under the rows so far, and a loss that none with such a last stage goes below.
/// `start` is one of them, and is within the budgets.
pub(super) fn solve(
    bus_rows: &BusRows,
    budgets: &[Cost],
    last_stage: LastStage,
    start: &Rollout,
    most_nodes: Option<u32>,
    control: &Control,
) -> Result<(Rollout, Cost), SolveError> {
    let mut program = Program::new();
    let mut ones = Vec::new();
    let mut stages: Vec<Vec<Variable>> = Vec::new();
    for (&budget, start) in budgets.iter().zip(start.stages()) {
        let basket = Basket::new(bus_rows.catalogue, start);
        let bought = purchases(&mut program, &mut ones, bus_rows, budget, &basket);
        penalties(&mut program, &mut ones, bus_rows, &bought, &basket);
        if let Some(previous) = stages.last() {
            for (&now, &before) in bought.iter().zip(previous) {
                program.at_least([(now, 1.0), (before, -1.0)], 0.0);
            }
        } else {
            for row in bus_rows.catalogue.compulsory() {
                program.cover(&bought, row, 1);
            }
        }
        stages.push(bought);
    }
    let last = &stages[stages.len() - 1];
    match last_stage {
        LastStage::Any => {}
        LastStage::Meets(cover) => {
            for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
                program.cover(last, row, demand);
            }
        }
        LastStage::Kept => {
            let kept = Basket::new(bus_rows.catalogue, start.last_stage());
            for (column, &bought) in bus_rows.catalogue.columns().zip(last) {
                let (sign, least) = if kept.has(column) { (1.0, 1.0) } else { (-1.0, 0.0) };
                program.at_least([(bought, sign)], least);
            }
        }
    }
    program.start_from(ones.into_iter().map(|variable| (variable, 1)));
    program.limit_nodes(most_nodes);
    let answer = program.solve(control)?;
    let chosen = |bought: &Vec<Variable>| -> Vec<Column> {
        bus_rows.catalogue.columns().filter(|&c| answer.value(bought[c as usize]) == 1).collect()
    };
    Ok((Rollout::of(stages.iter().map(chosen)), answer.lower_bound()))
}

/// One stage's columns, within its budget. `ones` gets the variables that are 1 in `start`.
fn purchases(
    program: &mut Program,
    ones: &mut Vec<Variable>,
    bus_rows: &BusRows,
    budget: Cost,
    start: &Basket,
) -> Vec<Variable> {
    let catalogue = bus_rows.catalogue;
    let for_sale = |c: Column| catalogue.site(c).is_some() || catalogue.pool_of(c).is_some();
    let bought: Vec<_> =
        catalogue.columns().map(|c| program.integer(0, for_sale(c).into())).collect();
    let opened: Vec<_> = catalogue.charges().iter().map(|_| program.integer(0, 1)).collect();
    for (column, &variable) in catalogue.columns().zip(&bought) {
        if start.has(column) {
            ones.push(variable);
        }
        if let Some(charge) = catalogue.charge_of(column) {
            program.at_least([(opened[charge], 1.0), (variable, -1.0)], 0.0);
        }
    }
    ones.extend((0..opened.len()).filter(|&at| start.has_opened(at)).map(|at| opened[at]));
    for pool in catalogue.pools() {
        pool.constrain(program, |column| bought[column as usize]);
    }
    let spent = bought.iter().zip(catalogue.costs()).chain(opened.iter().zip(catalogue.charges()));
    program.at_most_exactly(spent.map(|(&variable, &cost)| (variable, cost)), budget);
    bought
}

/// What one stage pays for the buses that it misses.
fn penalties(
    program: &mut Program,
    ones: &mut Vec<Variable>,
    bus_rows: &BusRows,
    bought: &[Variable],
    start: &Basket,
) {
    let mut all: Vec<_> = bus_rows.iter().collect();
    all.sort_by_key(|row| row.bus);
    for rows in all.chunk_by(|a, b| a.bus == b.bus) {
        let weight = bus_rows.weights[rows[0].bus.get()];
        // With a demand of 2, a continuous variable would pay half the weight for one column.
        let missed = if rows.iter().any(|row| row.demand > 1) {
            program.integer(weight, 1)
        } else {
            program.implied_binary(weight)
        };
        for row in rows {
            let seen = row.columns.iter().map(|&column| (bought[column as usize], 1.0));
            program.at_least(seen.chain([(missed, row.demand.into())]), row.demand.into());
        }
        if rows.iter().any(|row| !start.meets(&row.columns, row.demand)) {
            ones.push(missed);
        }
    }
}
