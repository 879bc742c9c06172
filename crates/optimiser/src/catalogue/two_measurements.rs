//! The rows that ask for two measurements, of which one column may give both.
//!
//! A cover has no weights. So for each column that gives only one, a row asks for some other column.

use pmuplace_cover::Column;

use super::Basket;

/// With more such columns than this, only those that were chosen get their row.
const MOST_ROWS: usize = 32;

/// `suppliers` is in order, and has a column once for each measurement that it gives. `fixed`
/// measurements are there whatever is chosen.
pub(super) fn rows<E>(
    suppliers: &[Column],
    fixed: usize,
    probed: Option<&Basket>,
    mut add: impl FnMut(&[Column], u8) -> Result<(), E>,
) -> Result<(), E> {
    let runs = || suppliers.chunk_by(|a, b| a == b);
    let columns: Vec<Column> = runs().map(|run| run[0]).collect();
    let mut singles: Vec<Column> = runs().filter(|run| run.len() == 1).map(|run| run[0]).collect();
    match fixed {
        0 if singles.len() == columns.len() => return add(&columns, 2),
        0 => {}
        1 => return add(&columns, 1),
        _ => return Ok(()),
    }
    if let Some(basket) = probed
        && singles.len() > MOST_ROWS
    {
        singles.retain(|&column| basket.has(column));
    }
    if singles.is_empty() {
        return add(&columns, 1);
    }
    for lost in singles {
        let others: Vec<Column> = columns.iter().copied().filter(|&other| other != lost).collect();
        add(&others, 1)?;
    }
    Ok(())
}
