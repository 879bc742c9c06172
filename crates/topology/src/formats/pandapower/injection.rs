//! Which buses of a pandapower net inject.

use pmuplace_input::Fault;
use pmuplace_network::Injection;

use super::controller::Controlled;
use super::frame::Row;
use super::impedance::power;
use super::{Net, bus};

/// The tables whose rows inject, with the columns that name their AC buses.
const SOURCES: [(&str, &[&str], Injection); 18] = [
    ("ext_grid", &["bus"], Injection::Generation),
    ("gen", &["bus"], Injection::Generation),
    ("sgen", &["bus"], Injection::Generation),
    ("asymmetric_sgen", &["bus"], Injection::Generation),
    ("storage", &["bus"], Injection::Generation),
    ("load", &["bus"], Injection::Load),
    ("asymmetric_load", &["bus"], Injection::Load),
    ("motor", &["bus"], Injection::Load),
    ("ward", &["bus"], Injection::Other),
    ("xward", &["bus"], Injection::Other),
    ("svc", &["bus"], Injection::Other),
    ("ssc", &["bus"], Injection::Other),
    ("vsc", &["bus"], Injection::Other),
    ("b2b_vsc", &["bus"], Injection::Other),
    ("vsc_stacked", &["bus"], Injection::Other),
    ("vsc_bipolar", &["bus"], Injection::Other),
    ("dcline", &["from_bus", "to_bus"], Injection::Other),
    ("tcsc", &["from_bus", "to_bus"], Injection::Other),
];

pub(super) fn read(net: &mut Net) -> Result<(), Fault> {
    let controlled = Controlled::read(&net.take("controller")?, &mut net.builder.notes)?;
    for (table, columns, injection) in SOURCES {
        for row in net.take(table)?.rows() {
            let live = row.flag("in_service")? || controlled.switched.contains(table, &row);
            // What an optimiser or a controller may set can inject, whatever it does now.
            let active = !draws_nothing(table, &row)
                || row.is_set("controllable")
                || controlled.driven.contains(table, &row);
            for column in columns {
                let bus = bus(&row, column, &net.builder)?;
                net.builder.inject(bus, injection, live && active);
                if matches!(table, "gen" | "sgen" | "ext_grid") {
                    // The limit is there only for an optimal power flow.
                    let most = row.number("max_p_mw").or(row.number("p_mw"));
                    net.builder.get_mut(bus).add_capacity(most);
                }
            }
        }
    }
    Ok(())
}

fn draws_nothing(table: &str, row: &Row) -> bool {
    const PHASES: [&str; 6] = ["p_a_mw", "p_b_mw", "p_c_mw", "q_a_mvar", "q_b_mvar", "q_c_mvar"];
    let zero = |column: &str| row.number(column) == Some(0.0);
    match table {
        "load" => zero("scaling") || power(row) == [Some(0.0); 2],
        "asymmetric_load" => zero("scaling") || PHASES.into_iter().all(zero),
        "motor" => ["scaling", "pn_mech_mw", "loading_percent"].into_iter().any(zero),
        _ => false,
    }
}
