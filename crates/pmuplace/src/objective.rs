//! What the solver minimises: cost first, and then a way to break ties, as one whole number.

use pmuplace_cover::{Column, Cost, Cover, CoverError};
use pmuplace_observability::{Model, Scale};

/// Which of the cheapest placements is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ties {
    Any,
    /// One that takes the fewest sites that cost nothing.
    Frugal,
    /// One with the highest SORI.
    Redundant,
}

/// The way between a study's costs and a cover's.
#[derive(Clone, Copy)]
pub(crate) struct Objective {
    ties: Ties,
    /// What a unit of cost is worth. It outweighs all the tie-breaking together.
    factor: Cost,
    /// The cost, in units, of the required sites.
    required: Cost,
    scale: Scale,
}

impl Objective {
    /// The objective, and a cover that has its costs but no rows yet.
    pub(crate) fn new(model: &Model, ties: Ties) -> Result<(Self, Cover), CoverError> {
        let sites = model.sites();
        let tie = |column: usize, cost: Cost| match ties {
            Ties::Any => 0,
            Ties::Frugal => {
                Cost::from(cost == 0 && sites.open_buses(column as Column).next().is_some())
            }
            Ties::Redundant => {
                sites.open_buses(column as Column).map(|bus| model.reach(bus) as Cost).sum()
            }
        };
        let columns =
            sites.costs().iter().enumerate().map(|(column, &cost)| (cost, tie(column, cost)));
        let factor = 1 + columns.clone().map(|column| column.1).sum::<Cost>();
        let costs = columns.map(|(cost, tie)| match ties {
            Ties::Redundant => cost.saturating_mul(factor).saturating_sub(tie),
            _ => cost.saturating_mul(factor).saturating_add(tie),
        });
        let objective =
            Self { ties, factor, required: sites.cost_of(&sites.required()), scale: sites.scale() };
        Ok((objective, Cover::new(costs.collect())?))
    }

    /// The cost of a placement with this value. From a bound, it gives a bound.
    pub(crate) fn cost(&self, value: Cost) -> f64 {
        let units = if self.ties == Ties::Redundant {
            value.div_ceil(self.factor)
        } else {
            value / self.factor
        };
        self.scale.amount(self.required + units)
    }

    /// Whether this bound proves all that was asked of a placement with this value.
    pub(crate) fn is_proved(&self, value: Cost, bound: Cost) -> bool {
        if self.ties == Ties::Redundant {
            bound >= value
        } else {
            bound / self.factor >= value / self.factor
        }
    }

    /// The cover in which each optimal placement is exactly one solution. A free column is no choice
    /// if it has nothing to buy, or if it must be taken for the tie, so such columns are forced.
    pub(crate) fn countable(&self, model: &Model, cover: &Cover) -> Cover {
        let mut cover = cover.clone();
        for column in 0..cover.column_count() as Column {
            let no_choice =
                self.ties == Ties::Redundant || model.sites().open_buses(column).next().is_none();
            if cover.costs()[column as usize] == 0 && no_choice {
                cover.add_row(&[column], 1).expect("the column exists");
            }
        }
        cover
    }

    /// Adds the columns that can only help the tie.
    pub(crate) fn finish(&self, cover: &Cover, columns: &[Column]) -> Vec<Column> {
        let mut columns = columns.to_vec();
        if self.ties == Ties::Redundant {
            columns.extend(
                (0..cover.column_count() as Column)
                    .filter(|&column| cover.costs()[column as usize] == 0),
            );
            columns.sort_unstable();
            columns.dedup();
        }
        columns
    }
}
