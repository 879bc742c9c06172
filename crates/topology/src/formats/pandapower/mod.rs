//! A pandapower net, from `to_json` or `to_excel`. `frame` opens the tables of either, and the rest
//! give them their meaning.

mod branch;
mod controller;
mod frame;
mod impedance;
mod injection;
mod json;
mod packed;
mod tap;
mod transformer;

use std::collections::BTreeMap;

use pmuplace_input::{Fault, ReadError, Table};
use pmuplace_network::{Bus, BusKey, Injection, NetworkBuilder};
use serde_json::Value;

use super::{Evidence, Parser};
use frame::{Frame, Row};

/// pandapower's default frequency.
const HERTZ: f64 = 50.0;

pub(super) const PARSERS: &[Parser] = &[
    Parser::Text { evidence: Evidence::Keyword, recognise, read },
    Parser::Workbook { recognise: recognise_workbook, read: read_workbook },
];

fn recognise(text: &str) -> bool {
    let text = text.trim_start();
    let has_table = |name: &str| {
        text.contains(&format!("\"{name}\"")) || text.contains(&format!("\"{name}\\\""))
    };
    (text.starts_with('{') || text.starts_with("\"{"))
        && (text.starts_with("{\"bus\"")
            || text.contains("pandapowerNet")
            || text.contains("vn_kv")
            || has_table("bus") && has_table("line"))
}

fn read(text: &str) -> Result<NetworkBuilder, Fault> {
    let tables = match json::unwrap(json::parse(text)?).map_err(Fault::new)? {
        Value::Object(tables) if tables.contains_key("bus") && tables.contains_key("line") => {
            tables
        }
        _ => {
            return Err(Fault::new(
                "unknown format: this JSON has no 'bus' and 'line' tables, so it is not a pandapower net",
            ));
        }
    };
    let hertz = tables.get("f_hz").and_then(|hertz| json::unwrap(hertz.clone()).ok()?.as_f64());
    let tables = tables.into_iter().map(|(name, table)| (name, Source::Json(table)));
    let net =
        Net { text, tables: tables.collect(), hertz: hertz.unwrap_or(HERTZ), ..Net::default() };
    net.describe()
}

fn title(sheet: &Table) -> String {
    sheet.sheet.as_deref().unwrap_or_default().trim().to_lowercase()
}

/// `to_excel` leaves empty tables out, so only the buses are sure to be there.
fn recognise_workbook(sheets: &[Table]) -> bool {
    let is_buses = |sheet: &Table| {
        let mut first = sheet.rows.iter().take(10).flat_map(|row| &row.cells);
        title(sheet) == "bus" && first.any(|cell| frame::column_name(cell) == "vn_kv")
    };
    sheets.iter().any(|sheet| is_buses(sheet) || title(sheet) == "line_std_types")
}

fn read_workbook(sheets: &[Table]) -> Result<NetworkBuilder, ReadError> {
    describe_workbook(sheets).map_err(|fault| {
        // A fault of a row begins with the name of its table.
        let own = |sheet: &&Table| fault.cause.starts_with(&format!("table '{}'", title(sheet)));
        let sheet = sheets.iter().find(own).unwrap_or(&sheets[0]);
        sheet.error(sheet.rows.iter().find(|row| Some(row.line) == fault.line), &fault.cause)
    })
}

fn describe_workbook(sheets: &[Table]) -> Result<NetworkBuilder, Fault> {
    let tables = sheets.iter().map(|sheet| (title(sheet), Source::Sheet(sheet)));
    let hidden = sheets[0].hidden_sheets.iter().map(|name| (name.to_lowercase(), Source::Hidden));
    let mut net = Net { tables: hidden.chain(tables).collect(), ..Net::default() };
    // Before version 2, each parameter had a row and not a column.
    let hertz = |row: Row| row.number(if row.index == "f_hz" { "parameter" } else { "f_hz" });
    net.hertz = net.take("parameters")?.rows().find_map(hertz).unwrap_or(HERTZ);
    net.describe()
}

/// A table that is not yet opened.
enum Source<'a> {
    Json(Value),
    Sheet(&'a Table),
    Hidden,
}

#[derive(Default)]
struct Net<'a> {
    /// The JSON, if that is what it is.
    text: &'a str,
    tables: BTreeMap<String, Source<'a>>,
    hertz: f64,
    builder: NetworkBuilder,
}

fn bus(row: &Row, column: &str, builder: &NetworkBuilder) -> Result<BusKey, Fault> {
    let found = match row.get(column).as_i64() {
        Some(number) => builder.find_number(number),
        None => builder.find(&row.reference(column)?),
    };
    found.map_err(|error| row.fault(error))
}

impl Net<'_> {
    fn describe(mut self) -> Result<NetworkBuilder, Fault> {
        self.buses()?;
        injection::read(&mut self)?;
        self.shunts()?;
        branch::read(&mut self)?;
        self.account_for_the_rest()?;
        Ok(self.builder)
    }

    /// Takes a table out of the net. One that is missing is empty.
    fn take(&mut self, name: &str) -> Result<Frame, Fault> {
        let source = self.tables.remove(name);
        source.map_or(Ok(Frame::default()), |source| source.open(name, || self.line_of(name)))
    }

    fn line_of(&self, table: &str) -> Option<usize> {
        let (bytes, opening) = (self.text.as_bytes(), format!("\"{table}\": {{"));
        let start = memchr::memmem::find(bytes, opening.as_bytes());
        let line = start.map(|at| self.text[..at].split('\n').count());
        line.or_else(|| (!self.text.trim().contains('\n')).then_some(1))
    }

    fn buses(&mut self) -> Result<(), Fault> {
        for row in self.take("bus")?.rows() {
            if row.index.is_empty() {
                return Err(row.fault("the bus has no index"));
            }
            let mut bus = Bus::new(row.index);
            (bus.name, bus.area, bus.substation) =
                (row.text("name"), row.text("zone"), row.text("substation"));
            bus.kv = row.number("vn_kv").filter(|&kv| kv > 0.0);
            bus.coordinates = json::point(&row.get("geo"));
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
        // Nor does it need the results of a power flow.
        for row in self.take("res_bus").unwrap_or_default().rows() {
            if let Ok(bus) = self.builder.find(row.index) {
                self.builder
                    .get_mut(bus)
                    .store_voltage(row.number("vm_pu"), row.number("va_degree"));
            }
        }
        Ok(())
    }

    fn shunts(&mut self) -> Result<(), Fault> {
        let characteristics = self.take("shunt_characteristic_table")?;
        let steps = tap::Steps::new(&characteristics);
        for row in self.take("shunt")?.rows() {
            let bus = bus(&row, "bus", &self.builder)?;
            if row.flag("in_service")? {
                let admittance = impedance::shunt(&row, self.builder.get(bus).kv, &steps);
                self.builder.add_shunt(bus, admittance);
            }
        }
        Ok(())
    }

    /// A later version of pandapower, or its user, may add a table of equipment. One whose rows
    /// name two buses is refused, and one that names a single bus is taken to inject.
    fn account_for_the_rest(&mut self) -> Result<(), Fault> {
        const UNKNOWN: &str = "tables that we do not know, whose rows were read as injections";
        let names_bus = |column: &&str| {
            let mut words =
                column.split(['_', ' ']).map(|word| word.trim_end_matches(char::is_numeric));
            matches!(*column, "from" | "to")
                || words.any(|word| word.ends_with("bus")) && !column.contains("bus_dc")
        };
        for (name, source) in std::mem::take(&mut self.tables) {
            if name.starts_with("res_") || name.starts_with('_') || name == "measurement" {
                continue;
            }
            // What is not a table is a setting.
            let frame = source.open(&name, || None).unwrap_or_default();
            let Some(first) = frame.rows().next() else { continue };
            match frame.columns().filter(names_bus).collect::<Vec<_>>()[..] {
                [] => {}
                [column] => {
                    for row in frame.rows() {
                        let live = !matches!(row.flag("in_service"), Ok(false));
                        if let Ok(bus) = bus(&row, column, &self.builder) {
                            self.builder.inject(bus, Injection::Other, live);
                        }
                    }
                    self.builder.notes.warn_of(UNKNOWN, name);
                }
                _ => {
                    return Err(first.fault(
                        "this table may join buses, and is not one that we know; move its rows to \
                         'line', 'trafo' or 'impedance', or remove it",
                    ));
                }
            }
        }
        Ok(())
    }
}

impl Source<'_> {
    fn open(self, name: &str, line: impl Fn() -> Option<usize>) -> Result<Frame, Fault> {
        match self {
            // A live net has no lines to look for.
            Self::Json(table) if table.get(frame::PACKED).is_some() => {
                Frame::from_json(name, table, None)
            }
            Self::Json(table) => Frame::from_json(name, table, line()),
            Self::Sheet(sheet) => Ok(Frame::from_sheet(name, sheet)),
            Self::Hidden => {
                Err(Fault::new(format!("the sheet '{name}' is hidden; show it, or delete it")))
            }
        }
    }
}
