//! pandapower JSON. `frame` opens its tables, whichever of the three layouts they are in.

mod frame;
mod impedance;

use pmuplace_input::Fault;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Map, Value};

use super::{Evidence, Parser};
use crate::{Bus, BusKey, Impedance, NetworkBuilder};
use frame::{Frame, Row};

/// The tables whose rows inject, with the columns that name their AC buses.
const SOURCES: [(&str, &[&str]); 17] = [
    ("ext_grid", &["bus"]),
    ("gen", &["bus"]),
    ("sgen", &["bus"]),
    ("asymmetric_sgen", &["bus"]),
    ("asymmetric_load", &["bus"]),
    ("motor", &["bus"]),
    ("storage", &["bus"]),
    ("ward", &["bus"]),
    ("xward", &["bus"]),
    ("svc", &["bus"]),
    ("ssc", &["bus"]),
    ("vsc", &["bus"]),
    ("b2b_vsc", &["bus"]),
    ("vsc_stacked", &["bus"]),
    ("vsc_bipolar", &["bus"]),
    ("dcline", &["from_bus", "to_bus"]),
    ("tcsc", &["from_bus", "to_bus"]),
];

pub(super) const PARSERS: &[Parser] =
    &[Parser::Text { evidence: Evidence::Keyword, recognise, read }];

fn recognise(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with('{') || text.starts_with("\"{")
}

fn read(text: &str) -> Result<NetworkBuilder, Fault> {
    let tables = match frame::unwrap(frame::parse(text)?).map_err(Fault::new)? {
        Value::Object(tables) if tables.contains_key("bus") && tables.contains_key("line") => {
            tables
        }
        _ => {
            return Err(Fault::new(
                "unknown format: this JSON has no 'bus' and 'line' tables, so it is not a pandapower net",
            ));
        }
    };
    let mut net =
        Net { text, tables, builder: NetworkBuilder::new(), switched: FxHashMap::default() };
    net.buses()?;
    net.injections()?;
    net.switches()?;
    net.branches()?;
    match net.switched.into_iter().min_by(|a, b| a.0.cmp(&b.0)) {
        Some(((table, element), _)) => {
            Err(Fault::new(format!("a switch is on {table} {element}, which does not exist")))
        }
        None => Ok(net.builder),
    }
}

struct Net<'a> {
    text: &'a str,
    tables: Map<String, Value>,
    builder: NetworkBuilder,
    /// The buses at which each switched element, by table and index, is open.
    switched: FxHashMap<(&'static str, String), FxHashSet<BusKey>>,
}

impl Net<'_> {
    fn take(&mut self, table: &str) -> Result<Frame, Fault> {
        Frame::take(&mut self.tables, table, self.text)
    }

    fn bus(&self, row: &Row, column: &str) -> Result<BusKey, Fault> {
        self.builder.find(&row.reference(column)?).map_err(|error| row.fault(error))
    }

    fn buses(&mut self) -> Result<(), Fault> {
        for row in self.take("bus")?.rows() {
            let mut bus = Bus::new(row.index);
            (bus.name, bus.area, bus.substation) =
                (row.text("name"), row.text("zone"), row.text("substation"));
            bus.kv = row.number("vn_kv").filter(|&kv| kv > 0.0);
            let point = frame::unwrap(row.get("geo").clone()).unwrap_or_default();
            let [x, y] = [0, 1].map(|axis| point["coordinates"][axis].as_f64());
            bus.coordinates = x.zip(y).map(Into::into);
            let key = self.builder.bus(bus).map_err(|error| row.fault(error))?;
            if !row.flag("in_service")? {
                self.builder.take_out_of_service(key);
            }
        }
        // Placement does not need positions, so faulty ones are no reason to refuse.
        for row in self.take("bus_geodata").unwrap_or_default().rows() {
            if let (Ok(bus), Some(place)) =
                (self.builder.find(row.index), row.number("x").zip(row.number("y")))
            {
                self.builder.get_mut(bus).coordinates = Some(place.into());
            }
        }
        Ok(())
    }

    fn injections(&mut self) -> Result<(), Fault> {
        let power = |row: &Row| {
            [[("p_mw", 1.0), ("p_kw", 1e-3)], [("q_mvar", 1.0), ("q_kvar", 1e-3)]]
                .map(|names| row.first_of(&names))
        };
        for (table, columns) in SOURCES.into_iter().chain([("load", &["bus"][..])]) {
            for row in self.take(table)?.rows() {
                let live =
                    row.flag("in_service")? && (table != "load" || power(&row) != [Some(0.0); 2]);
                for column in columns {
                    let bus = self.bus(&row, column)?;
                    self.builder.get_mut(bus).injects |= live;
                }
            }
        }
        for row in self.take("shunt")?.rows() {
            let (bus, [p, q]) =
                (self.bus(&row, "bus")?, power(&row).map(Option::unwrap_or_default));
            let scale = if row.flag("in_service")? {
                row.number("step").unwrap_or(1.0) / impedance::BASE_MVA
            } else {
                0.0
            };
            self.builder.add_shunt(bus, [p * scale, -q * scale]);
        }
        Ok(())
    }

    fn switches(&mut self) -> Result<(), Fault> {
        for row in self.take("switch")?.rows() {
            let (bus, closed) = (self.bus(&row, "bus")?, row.flag("closed")?);
            let table = match row.get("et").as_str() {
                Some("l") => "line",
                Some("t") => "trafo",
                Some("t3") => "trafo3w",
                Some("b") => {
                    let other = self.bus(&row, "element")?;
                    match row.number("z_ohm").filter(|&ohms| ohms > 0.0) {
                        Some(ohms) => {
                            let reactance = impedance::ohms(self.builder.get(bus).kv)
                                .map(|base| Impedance::new(0.0, ohms / base));
                            self.builder.branch([bus, other], false, reactance, closed);
                        }
                        None if closed => self.builder.closed_switch(bus, other),
                        None => {}
                    }
                    continue;
                }
                _ => return Err(row.fault(format!("'et' is {}, not b, l, t or t3", row.get("et")))),
            };
            self.switched
                .entry((table, row.reference("element")?))
                .or_default()
                .extend((!closed).then_some(bus));
        }
        Ok(())
    }

    fn branches(&mut self) -> Result<(), Fault> {
        const MAX_PARALLEL: f64 = 16.0;
        let hertz = self.tables.get("f_hz").and_then(Value::as_f64).unwrap_or(50.0);
        for (table, columns) in [
            ("line", ["from_bus", "to_bus"]),
            ("trafo", ["hv_bus", "lv_bus"]),
            ("impedance", ["from_bus", "to_bus"]),
        ] {
            for row in self.take(table)?.rows() {
                let ends = [self.bus(&row, columns[0])?, self.bus(&row, columns[1])?];
                let kv = ends.map(|end| self.builder.get(end).kv);
                let model = match table {
                    "line" => impedance::line(&row, kv[0], hertz),
                    "trafo" => impedance::transformer(&row, kv),
                    _ => impedance::series(&row),
                };
                let open = self.switched.remove(&(table, row.index.to_owned())).unwrap_or_default();
                let live = row.flag("in_service")? && open.is_empty();
                for _ in 0..row.number("parallel").unwrap_or(1.0).clamp(1.0, MAX_PARALLEL) as usize
                {
                    self.builder.branch(ends, table == "trafo", model, live);
                }
            }
        }
        for row in self.take("trafo3w")?.rows() {
            let open = self.switched.remove(&("trafo3w", row.index.to_owned())).unwrap_or_default();
            let mut windings = Vec::new();
            for (at, side) in impedance::SIDES.into_iter().enumerate() {
                let bus = self.bus(&row, &format!("{side}_bus"))?;
                if row.flag("in_service")? && !open.contains(&bus) {
                    windings.push((bus, impedance::winding(&row, at, self.builder.get(bus).kv)));
                }
            }
            self.builder.three_winding(&windings);
        }
        Ok(())
    }
}
