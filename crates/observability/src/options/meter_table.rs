//! The table of existing meters.

use std::path::Path;

use pmuplace_input::Table;
use pmuplace_network::{AsNetwork, ReadError, bus_in};

use crate::Meter;

/// Reads a table with the columns `kind`, `bus` and `to`. A kind is `injection`, `voltage`, or
/// `flow`, which needs the far end in `to`.
pub fn read_meters(
    path: impl AsRef<Path>,
    network: &impl AsNetwork,
) -> Result<Vec<Meter>, ReadError> {
    let network = network.as_network();
    let table = Table::read(path, &["kind", "bus"])?;
    let columns = table.columns(&["kind", "bus", "to"])?;
    if !columns.has("bus") {
        return Err(columns.error("there is no 'bus' column"));
    }
    let meters = columns.records().map(|record| {
        let kinds = ["injection", "flow", "voltage"].map(|kind| (kind, kind));
        let kind = record.choice("kind", &kinds)?;
        let bus = bus_in(&record, "bus", network)?;
        match (kind, record.text("to")) {
            (None, _) => {
                Err(record.error("the 'kind' cell is empty; use injection, flow or voltage"))
            }
            (Some("injection"), None) => Ok(Meter::Injection(bus)),
            (Some("voltage"), None) => Ok(Meter::Voltage(bus)),
            (Some("injection"), Some(_)) => {
                Err(record.error("an injection meter has no 'to'; did you mean 'flow'?"))
            }
            (Some("voltage"), Some(_)) => Err(record.error("a voltage meter has no 'to'")),
            _ => match bus_in(&record, "to", network)? {
                to if network.circuits(bus, to) > 0 => Ok(Meter::Flow(bus, to)),
                to => Err(record.error(format!(
                    "no branch in service joins {} and {}",
                    network.id(bus),
                    network.id(to)
                ))),
            },
        }
    });
    meters.collect()
}
