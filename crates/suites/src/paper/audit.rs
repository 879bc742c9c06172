//! Every placement that the paper prints, put to our checker.

use pmuplace::{BusIndex, Network, Study};
use pmuplace_output::{Sheet, row};

use super::published::Paper;
use crate::Result;
use crate::results::{Results, Table, markdown};

pub(super) fn audit(paper: &Paper, results: &mut Results) -> Result<String> {
    let header = [
        "table",
        "network",
        "solver",
        "count",
        "valid",
        "unobserved",
        "sori",
        "repeated",
        "positions",
    ];
    let (mut rows, mut remarkable) = (Vec::new(), Vec::new());
    for (at, printed) in paper.placements.iter().enumerate() {
        let network = Network::built_in(&printed.network)
            .ok_or("the paper's data names an unknown system")?;
        let positions = printed
            .positions
            .split(' ')
            .map(|position| Ok(BusIndex::new(position.parse::<usize>()? - 1)));
        let pmus = positions.collect::<Result<Vec<_>>>()?;
        let check = Study::new(&network).check(&pmus)?;
        let repeated = paper.placements[..at].iter().any(|earlier| {
            earlier.table == printed.table && earlier.positions == printed.positions
        });
        let unobserved = network.ids(&check.unobserved).join(" ");
        let valid = check.is_observable();
        let row = row![
            printed.table,
            printed.network,
            printed.solver,
            pmus.len(),
            valid,
            unobserved,
            check.sori,
            repeated,
            printed.positions
        ];
        if repeated || !valid {
            remarkable.push(row.clone());
        }
        rows.push(row);
    }
    let title =
        format!("Of the paper's {} placements, these are invalid or printed twice", rows.len());
    let table = results.table(Table {
        name: "audit",
        caption: &title,
        data: Sheet::new(header, rows),
        shown: Sheet::new(header, remarkable),
    });
    Ok(format!("{title}:\n\n{}", markdown(&table)))
}
