//! The table of branches to monitor.

use std::path::Path;

use pmuplace_input::{ReadError, Table};
use pmuplace_observability::between;
use pmuplace_topology::{BusIndex, Network, bus_in};

/// Reads a table with the columns `from` and `to`.
pub(crate) fn read_pairs(path: &Path, network: &Network) -> Result<Vec<[BusIndex; 2]>, ReadError> {
    let table = Table::read(path, &["from", "to"])?;
    let columns = table.columns(&["from", "to"])?;
    if !columns.has("to") {
        return Err(columns.error("there is no 'to' column"));
    }
    let pairs = columns.records().map(|record| {
        let pair = [bus_in(&record, "from", network)?, bus_in(&record, "to", network)?];
        between(network, pair).next().map(|_| pair).ok_or_else(|| {
            record.error(format!("no branch in service joins {}", network.ids(&pair).join(" and ")))
        })
    });
    pairs.collect()
}
