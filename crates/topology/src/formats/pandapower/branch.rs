//! The switches, lines and transformers of a pandapower net.

use std::collections::BTreeMap;

use pmuplace_input::Fault;
use pmuplace_network::{BusKey, NetworkBuilder};

use super::frame::{Frame, Row};
use super::tap::Steps;
use super::{Net, bus, impedance, transformer};

/// The buses at which each switched element, by table and index, is open.
type Switched = BTreeMap<(&'static str, String), Vec<BusKey>>;

pub(super) fn read(net: &mut Net) -> Result<(), Fault> {
    let mut switched = switches(&net.take("switch")?, &mut net.builder)?;
    let characteristics = net.take("trafo_characteristic_table")?;
    let steps = Steps::new(&characteristics);
    for (table, columns) in [
        ("line", ["from_bus", "to_bus"]),
        ("trafo", ["hv_bus", "lv_bus"]),
        ("impedance", ["from_bus", "to_bus"]),
    ] {
        for row in net.take(table)?.rows() {
            let builder = &mut net.builder;
            let ends = [bus(&row, columns[0], builder)?, bus(&row, columns[1], builder)?];
            let kv = ends.map(|end| builder.get(end).kv);
            let model = match table {
                "line" => impedance::line(&row, kv[0], net.hertz),
                "trafo" => transformer::two_winding(&row, kv, &steps),
                _ => impedance::series(&row),
            };
            if table == "impedance" && impedance::is_asymmetric(&row) {
                builder
                    .notes
                    .warn("an impedance differs by direction; that from its from_bus is used");
            }
            let open = switched.remove(&(table, row.index.to_owned())).unwrap_or_default();
            let live = row.flag("in_service")? && open.is_empty();
            let count = if live { row.checked("parallel")?.unwrap_or(1.0) } else { 0.0 };
            builder.begin_element(format!("{table} {}", row.index));
            builder.parallel_branches(ends, table == "trafo", model, count);
        }
    }
    for row in net.take("trafo3w")?.rows() {
        let open = switched.remove(&("trafo3w", row.index.to_owned())).unwrap_or_default();
        three_winding(&row, &open, &steps, &mut net.builder)?;
    }
    match switched.pop_first() {
        Some(((table, element), _)) => {
            Err(Fault::new(format!("a switch is on {table} {element}, which does not exist")))
        }
        None => Ok(()),
    }
}

fn three_winding(
    row: &Row,
    open: &[BusKey],
    steps: &Steps,
    builder: &mut NetworkBuilder,
) -> Result<(), Fault> {
    let mut windings = Vec::new();
    for (at, side) in transformer::SIDES.into_iter().enumerate() {
        let bus = bus(row, &format!("{side}_bus"), builder)?;
        if row.flag("in_service")? && !open.contains(&bus) {
            windings.push((bus, transformer::winding(row, at, builder.get(bus).kv, steps)));
        }
    }
    builder.begin_element(format!("trafo3w {}", row.index));
    builder.modelled_windings(&windings);
    Ok(())
}

/// Adds the switches between buses, and gives the others.
fn switches(switches: &Frame, builder: &mut NetworkBuilder) -> Result<Switched, Fault> {
    let mut switched = Switched::new();
    for row in switches.rows() {
        let (near, closed) = (bus(&row, "bus", builder)?, row.flag("closed")?);
        let table = match row.get("et").as_str() {
            Some("l") => "line",
            Some("t") => "trafo",
            Some("t3") => "trafo3w",
            Some("b") => {
                let far = bus(&row, "element", builder)?;
                match row.checked("z_ohm")?.filter(|&ohms| ohms > 0.0) {
                    Some(ohms) => {
                        let model = impedance::switch(ohms, builder.get(near).kv);
                        builder.begin_element(format!("switch {}", row.index));
                        builder.modelled_branch([near, far], false, model, closed);
                    }
                    None if closed => builder.closed_switch(near, far),
                    None => {}
                }
                continue;
            }
            _ => return Err(row.fault(format!("'et' is {}, not b, l, t or t3", row.get("et")))),
        };
        let open = switched.entry((table, row.reference("element")?)).or_default();
        open.extend((!closed).then_some(near));
    }
    Ok(switched)
}
