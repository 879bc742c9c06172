//! `presolved.csv`: the paper's worked example, the constraints that presolve leaves of IEEE 14.

use pmuplace::{Network, Presolve, Study};
use pmuplace_output::{Sheet, row};
use pmuplace_presolve::Reduced;

use crate::Result;
use crate::results::{Results, Table, markdown};

pub(super) fn rows_of_ieee14(results: &mut Results) -> Result<String> {
    let network = Network::built_in("ieee14").ok_or("IEEE 14 is not built in")?;
    let cover = Study::new(&network).cover()?;
    let reduced = Reduced::new(&cover, Presolve::Rows);
    let mut rows = Vec::new();
    for (columns, number) in reduced.kernel().rows().iter().zip(1..) {
        let buses: Vec<String> = columns.iter().map(|column| (column + 1).to_string()).collect();
        let product: String = buses.iter().map(|bus| format!("(1 - x{bus})")).collect();
        rows.push(row![format!("h{number}"), buses.join(" "), format!("{product} = 0")]);
    }
    let (before, after) = (cover.row_count(), rows.len());
    let data = Sheet::new(["constraint", "buses", "equation"], rows);
    let caption = "The constraints of IEEE 14 after presolve";
    let table = results.table(Table { name: "presolved", caption, shown: data.clone(), data });
    Ok(format!(
        "A constraint is deleted if its buses include all those of another. That leaves {after} of the {before}.\n\n{}",
        markdown(&table)
    ))
}
