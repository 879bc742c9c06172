//! The most weight that cumulative budgets can observe, over all stages at once.
//!
//! For each stage, a binary says whether each column is bought by then, and a penalty of a bus's
//! weight is due unless every fort around that bus is seen.

use std::collections::BTreeSet;

use pmuplace_bilp::{Program, Variable};
use pmuplace_cover::{Column, Control, Cost, SolveError};
use pmuplace_observability::Model;
use pmuplace_topology::BusIndex;

use crate::greedy;

mod relaxation;
mod thrift;

use relaxation::Relaxation;

/// The most times that the relaxation is solved, each with the rows that the last answer missed.
const RELAXATIONS: usize = 30;

/// The columns bought by each stage, and how good that is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rollout {
    /// Each stage's columns, which include those of the stage before.
    pub stages: Vec<Vec<Column>>,
    /// No roll-out observes more weight, summed over the stages.
    pub upper_bound: Cost,
}

/// Plans for one model. What it learns about forts serves every later budget.
pub struct Planner<'a> {
    model: &'a Model<'a>,
    weights: &'a [Cost],
    /// The nodes that stay dark with only the fixed PMUs.
    open: Vec<BusIndex>,
    /// A bus, and columns of which one must be bought for it to be observed.
    rows: BTreeSet<(BusIndex, Vec<Column>)>,
    /// Sets of columns that a tolerance let through, although they cost more than this.
    too_dear: Vec<(Cost, Vec<Column>)>,
    order: Vec<Column>,
}

impl<'a> Planner<'a> {
    /// A planner for these weights of the buses.
    pub fn new(model: &'a Model<'a>, weights: &'a [Cost], control: &Control) -> Self {
        let open = model.dark(&model.sites().required());
        let order = greedy::order(model, weights, &open);
        let mut planner =
            Self { model, weights, open, rows: BTreeSet::new(), too_dear: Vec::new(), order };
        let (open, wanted) = (planner.open.clone(), planner.wanted(&planner.open));
        planner.learn(&open, &wanted, &crate::round(control, true));
        planner
    }

    /// A budget beyond which the direct measurements alone gain nothing.
    pub fn ample_budget(&self) -> Cost {
        self.cost(&self.order)
    }

    fn cost(&self, columns: &[Column]) -> Cost {
        columns.iter().map(|&column| self.model.sites().costs()[column as usize]).sum()
    }

    fn wanted(&self, nodes: &[BusIndex]) -> Vec<BusIndex> {
        nodes.iter().copied().filter(|node| self.weights.get(node.get()) > Some(&0)).collect()
    }

    fn dark(&self, columns: &[Column]) -> Vec<BusIndex> {
        self.model.dark(&self.model.sites().pmus(columns))
    }

    /// The weight that these columns leave dark.
    fn loss(&self, columns: &[Column]) -> Cost {
        self.dark(columns).iter().filter_map(|node| self.weights.get(node.get())).sum()
    }

    fn learn(&mut self, dark: &[BusIndex], buses: &[BusIndex], control: &Control) {
        for (bus, fort) in self.model.forts(dark, buses, control) {
            self.rows.insert((bus, self.model.columns_seeing(&fort)));
        }
    }

    /// The best roll-out for these budgets, which rise, and are what is left after the required sites.
    pub fn solve(&mut self, budgets: &[Cost], control: &Control) -> Result<Rollout, SolveError> {
        let whole = self.weights.iter().sum::<Cost>().checked_mul(budgets.len() as Cost);
        let whole = whole.ok_or_else(|| {
            SolveError::Failed("the weights have too many digits for so many stages".into())
        })?;
        let mut best = self.first(budgets);
        let mut loss: Cost = best.iter().map(|stage| self.loss(stage)).sum();
        let (mut bound, mut may_grow) = (0, self.model.has_equations());
        let opening = crate::round(control, true);
        for _ in (0..RELAXATIONS).take_while(|_| !opening.should_stop()) {
            let known = self.rows.len();
            let (stages, proved) = self.relax(budgets, &opening);
            let found = stages.iter().map(|stage| self.loss(stage)).sum();
            bound = bound.max(proved);
            if found < loss {
                (best, loss) = (stages, found);
            }
            control.report(Some(whole - loss), Some(whole - bound.min(loss)));
            if bound >= loss || self.rows.len() == known {
                break;
            }
        }
        while bound < loss && !control.should_stop() {
            let (outer, known) = (control.clone(), (loss, bound));
            let exact = !self.model.has_equations();
            let round = crate::round(control, may_grow).with_observer(move |at| {
                let loss = at.best.filter(|_| exact).unwrap_or(known.0).min(known.0);
                outer.report(
                    Some(whole - loss),
                    Some(whole - at.bound.unwrap_or(0).clamp(known.1, loss.max(known.1))),
                );
            });
            let constraints = self.rows.len() + self.too_dear.len();
            let (stages, proved) = self.round(budgets, &best, &round, control)?;
            bound = bound.max(proved);
            let found = stages.iter().map(|stage| self.loss(stage)).sum();
            if found < loss
                && stages.iter().zip(budgets).all(|(stage, &budget)| self.cost(stage) <= budget)
            {
                (best, loss) = (stages, found);
            }
            let grew = self.rows.len() + self.too_dear.len() > constraints;
            if !grew && !may_grow {
                break;
            }
            may_grow = grew;
        }
        self.postpone_spares(&mut best, control);
        self.finish_cheaply(&mut best, control)?;
        Ok(Rollout { stages: best, upper_bound: whole - bound.min(loss) })
    }

    /// Follows the greedy order as far as each budget goes.
    fn first(&self, budgets: &[Cost]) -> Vec<Vec<Column>> {
        let (mut waiting, mut bought, mut spent) = (self.order.clone(), Vec::new(), 0);
        let stage = |&budget: &Cost| {
            waiting.retain(|&column| {
                let fits = spent + self.cost(&[column]) <= budget;
                if fits {
                    spent += self.cost(&[column]);
                    bought.push(column);
                }
                !fits
            });
            bought.clone()
        };
        budgets.iter().map(stage).collect()
    }

    /// Rounds the relaxation, and learns about the buses that stay dark although their rows are met.
    fn relax(&mut self, budgets: &[Cost], control: &Control) -> (Vec<Vec<Column>>, Cost) {
        let rows = self.rows.iter().map(|(bus, columns)| (bus.get(), &columns[..]));
        let (stages, bound) =
            Relaxation::new(self.model.sites().costs(), self.weights, budgets, rows).solve(control);
        for stage in stages.iter().filter(|_| self.model.has_equations()) {
            let (dark, bought) = (self.dark(stage), BTreeSet::from_iter(stage));
            let unmet =
                self.rows.iter().filter(|row| !row.1.iter().any(|column| bought.contains(column)));
            let unmet: Vec<_> = unmet.map(|row| row.0).collect();
            let mut claimed = self.wanted(&dark);
            claimed.retain(|bus| unmet.binary_search(bus).is_err());
            self.learn(&dark, &claimed, control);
        }
        (stages, bound)
    }

    /// Solves the program as it stands, and learns from whatever its answer claims falsely.
    fn round(
        &mut self,
        budgets: &[Cost],
        start: &[Vec<Column>],
        control: &Control,
        learning: &Control,
    ) -> Result<(Vec<Vec<Column>>, Cost), SolveError> {
        let costs = self.model.sites().costs();
        let buses = self.wanted(&self.open);
        let is_open =
            |column: usize| self.model.sites().open_buses(column as Column).next().is_some();
        let mut program = Program::new();
        let (mut stages, mut values): (Vec<[Vec<Variable>; 2]>, _) = (Vec::new(), Vec::new());
        for (&budget, start) in budgets.iter().zip(start) {
            let bought: Vec<_> = (0..costs.len())
                .map(|at| program.integer(0, (costs[at] <= budget && is_open(at)).into()))
                .collect();
            let missed: Vec<_> =
                buses.iter().map(|bus| program.implied_binary(self.weights[bus.get()])).collect();
            for (bus, columns) in &self.rows {
                let seen = columns.iter().map(|&column| bought[column as usize]);
                program.at_least(
                    seen.chain(buses.binary_search(bus).map(|at| missed[at]))
                        .map(|term| (term, 1.0)),
                    1.0,
                );
            }
            // Costs are whole, so half a unit more allows nothing further, and covers rounding.
            let scale = (budget as f64 / 1e6).max(1.0);
            let spent = bought
                .iter()
                .zip(costs)
                .filter(|term| *term.1 <= budget)
                .map(|(&term, &cost)| (term, -(cost as f64) / scale));
            program.at_least(spent, -(budget as f64 + if scale > 1.0 { 0.5 } else { 0.0 }) / scale);
            for (_, columns) in self.too_dear.iter().filter(|set| set.0 >= budget) {
                program.at_least(
                    columns.iter().map(|&column| (bought[column as usize], -1.0)),
                    1.0 - columns.len() as f64,
                );
            }
            for (&now, &before) in
                bought.iter().zip(stages.last().map_or(&[][..], |stage| &stage[0]))
            {
                program.at_least([(now, 1.0), (before, -1.0)], 0.0);
            }
            values.extend(start.iter().map(|&column| (bought[column as usize], 1)));
            values.extend(
                self.dark(start)
                    .iter()
                    .filter_map(|bus| Some((missed[buses.binary_search(bus).ok()?], 1))),
            );
            stages.push([bought, missed]);
        }
        program.start_from(values);
        let answer = program.solve(control)?;

        let mut chosen = Vec::new();
        for ([bought, missed], &budget) in stages.iter().zip(budgets) {
            let columns: Vec<Column> = (0..costs.len() as Column)
                .filter(|&column| answer.value(bought[column as usize]) == 1)
                .collect();
            let dark = self.dark(&columns);
            let claimed = |bus: &BusIndex| {
                buses.binary_search(bus).is_ok_and(|at| answer.value(missed[at]) == 0)
            };
            self.learn(&dark, &dark.iter().copied().filter(claimed).collect::<Vec<_>>(), learning);
            self.too_dear.extend((self.cost(&columns) > budget).then(|| (budget, columns.clone())));
            chosen.push(columns);
        }
        Ok((chosen, answer.lower_bound()))
    }
}
