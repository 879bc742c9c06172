//! The weighted set-covering problem.

use crate::{CoverExt, Lists};

/// A column, by its position from 0.
pub type Column = u32;

/// A cost, in whatever whole unit the caller chose.
pub type Cost = u64;

/// Why costs or a row do not make a [`Cover`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CoverError {
    /// The costs add up to more than [`Cover::MAX_TOTAL`].
    #[error("the costs are too large to add up exactly")]
    CostsTooLarge,
    /// A row's demand is neither 1 nor 2, or is more than its columns could meet.
    #[error("a row's demand must be 1 or 2, and no more than its number of columns")]
    Demand,
    /// A row names a column that does not exist.
    #[error("a row names a column that does not exist")]
    UnknownColumn,
}

/// A set-covering problem: choose the cheapest columns so that each row has at least its demand of
/// chosen columns.
///
/// Every row has enough columns for its demand, so choosing all columns is always a solution.
///
/// ```
/// let mut cover = pmuplace_cover::Cover::new(vec![1, 1, 1])?;
/// cover.add_row(&[0, 1], 1)?;
/// cover.add_row(&[1, 2], 1)?;
/// assert!(cover.is_covered_by(&[1]));
/// # Ok::<(), pmuplace_cover::CoverError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cover {
    pub(crate) costs: Vec<Cost>,
    pub(crate) rows: Lists,
    pub(crate) demands: Vec<u8>,
}

impl Cover {
    /// The largest allowed sum of all costs. Below it, solvers can add costs without overflow.
    pub const MAX_TOTAL: Cost = 1 << 62;

    /// Columns with these costs, and no rows yet.
    pub fn new(costs: Vec<Cost>) -> Result<Self, CoverError> {
        if costs.iter().map(|&cost| u128::from(cost)).sum::<u128>() > Self::MAX_TOTAL.into() {
            return Err(CoverError::CostsTooLarge);
        }
        Ok(Self { costs, ..Self::default() })
    }

    /// Adds a row that needs `demand`, 1 or 2, of these columns. Order and repeats do not matter.
    #[inline]
    pub fn add_row(&mut self, columns: &[Column], demand: u8) -> Result<(), CoverError> {
        if !columns.is_sorted_by(|a, b| a < b) {
            let mut columns = columns.to_vec();
            columns.sort_unstable();
            columns.dedup();
            return self.add_row(&columns, demand);
        }
        if !(1..=columns.len().min(2)).contains(&demand.into()) {
            return Err(CoverError::Demand);
        }
        if columns[columns.len() - 1] as usize >= self.costs.len() {
            return Err(CoverError::UnknownColumn);
        }
        self.rows.push(columns.iter().copied());
        self.demands.push(demand);
        Ok(())
    }

    /// The number of columns.
    #[inline]
    pub fn column_count(&self) -> usize {
        self.costs.len()
    }

    /// The number of rows.
    #[inline]
    pub fn row_count(&self) -> usize {
        self.demands.len()
    }

    /// Each column's cost.
    #[inline]
    pub fn costs(&self) -> &[Cost] {
        &self.costs
    }

    /// Each row's columns, in order.
    #[inline]
    pub fn rows(&self) -> &Lists {
        &self.rows
    }

    /// Each row's demand: 1 or 2.
    #[inline]
    pub fn demands(&self) -> &[u8] {
        &self.demands
    }

    /// Works out each column's rows, in order.
    pub fn columns(&self) -> Lists {
        self.rows.transpose(self.column_count())
    }

    /// The total cost of these columns.
    pub fn cost_of(&self, columns: &[Column]) -> Cost {
        columns.iter().map(|&column| self.costs[column as usize]).sum()
    }

    /// Whether these columns give every row its demand.
    pub fn is_covered_by(&self, columns: &[Column]) -> bool {
        let chosen = self.mask(columns);
        self.rows.iter().zip(&self.demands).all(|(row, &demand)| {
            row.iter().filter(|&&column| chosen[column as usize]).count() >= demand.into()
        })
    }
}
