//! A PyPSA folder of CSV files. It is read here in full, since `powerio` drops the carriers, the
//! time series, the stores and the further buses of a link, and these decide the placement.

use pmuplace_input::Fault;
use pmuplace_input::bundle::Member;
use rustc_hash::{FxHashMap, FxHashSet};

use super::BASE_MVA;
use super::pypsa_rows::{Row, rows};
use crate::{Bus, BusKey, Impedance, NetworkBuilder, ReadError};

/// `buses` is the bus table. The other tables are the members beside it.
pub(super) fn read(buses: &Member, members: &[Member]) -> Result<NetworkBuilder, ReadError> {
    let folder = buses.name.strip_suffix("buses.csv").unwrap_or("");
    let mut case = Case { folder, members, builder: NetworkBuilder::new(), ac: <_>::default() };
    case.buses()?;
    case.branches()?;
    case.injections()?;
    Ok(case.builder)
}

struct Case<'a> {
    folder: &'a str,
    members: &'a [Member],
    builder: NetworkBuilder,
    ac: FxHashMap<BusKey, bool>,
}

impl Case<'_> {
    /// Visits the rows of a table, if there is one.
    fn each(
        &mut self,
        table: &str,
        mut visit: impl FnMut(&mut Self, &Row) -> Result<(), Fault>,
    ) -> Result<(), ReadError> {
        let (name, members) = (format!("{}{table}.csv", self.folder), self.members);
        let Some(member) = members.iter().find(|member| member.name == name) else { return Ok(()) };
        if !member.text.ends_with('\n') {
            let message = format!("{table}.csv ends without a line end, so it may be cut short");
            self.builder.notes.warn(&message);
        }
        rows(&member.text, |row| visit(self, row)).map_err(|fault| member.error(fault))
    }

    fn find(&self, row: &Row, column: &str) -> Result<BusKey, Fault> {
        let id = row.get(column).ok_or_else(|| Fault::new(format!("there is no {column}")))?;
        Ok(self.builder.find(id)?)
    }

    fn buses(&mut self) -> Result<(), ReadError> {
        self.each("buses", |case, row| {
            let mut bus = Bus::new(row.name());
            if bus.id.is_empty() {
                return Err(Fault::new("a bus has no name"));
            }
            bus.kv = row.number("v_nom").filter(|&kv| kv > 0.0);
            bus.area = row.get("country").map(str::to_owned);
            let place = [row.number("x"), row.number("y")].map(|value| value.unwrap_or(0.0));
            bus.coordinates = Some(place).filter(|&place| place != [0.0, 0.0]);
            let key = case.builder.bus(bus)?;
            let carrier = row.get("carrier").unwrap_or("AC").to_lowercase();
            case.ac.insert(key, matches!(&*carrier, "ac" | "electricity"));
            Ok(())
        })?;
        // A carrier's name is free, and PyPSA takes the lines of any but DC to be AC.
        let mut direct = FxHashSet::default();
        self.each("buses", |case, row| {
            if row.get("carrier").is_some_and(|carrier| carrier.eq_ignore_ascii_case("dc")) {
                direct.insert(case.builder.find(row.name())?);
            }
            Ok(())
        })?;
        for table in ["lines", "transformers"] {
            self.each(table, |case, row| {
                for end in [case.find(row, "bus0")?, case.find(row, "bus1")?] {
                    case.ac.insert(end, !direct.contains(&end));
                }
                Ok(())
            })?;
        }
        self.each("buses", |case, row| {
            let key = case.builder.find(row.name())?;
            if !case.ac[&key] {
                case.builder.take_out_of_service(key);
                case.builder
                    .notes
                    .item("buses that are not AC, so have no phasor", row.name().into());
            }
            Ok(())
        })
    }

    fn branches(&mut self) -> Result<(), ReadError> {
        for (table, transformer) in [("lines", false), ("transformers", true)] {
            self.each(table, |case, row| {
                let ends = [case.find(row, "bus0")?, case.find(row, "bus1")?];
                let active = row.active()?;
                if active && ends.iter().any(|end| !case.ac[end]) {
                    ends.iter().for_each(|&end| case.builder.get_mut(end).injects = true);
                }
                // Lines are in ohms, and transformers per unit of their own rating.
                let kv = case.builder.get(ends[0]).kv.unwrap_or(1.0);
                let scale = BASE_MVA / if transformer { row.or_zero("s_nom") } else { kv * kv };
                let model = Impedance::new(row.or_zero("r") * scale, row.or_zero("x") * scale)
                    .charging(row.or_zero("b") / scale)
                    .tap(row.or_zero("tap_ratio"), row.or_zero("phase_shift"));
                // A standard type overrides these values, and its own are not in the folder.
                let stated = row.get("type").is_none() && (model.r != 0.0 || model.x != 0.0);
                case.builder.branch(ends, transformer, stated.then_some(model), active);
                Ok(())
            })?;
        }
        self.each("shunt_impedances", |case, row| {
            let bus = case.builder.get_mut(case.find(row, "bus")?);
            let scale = if row.active()? { bus.kv.unwrap_or(1.0).powi(2) / BASE_MVA } else { 0.0 };
            bus.shunt[0] += row.or_zero("g") * scale;
            bus.shunt[1] += row.or_zero("b") * scale;
            Ok(())
        })
    }

    fn injections(&mut self) -> Result<(), ReadError> {
        let mut drawing = FxHashSet::default();
        for series in ["loads-p_set", "loads-q_set"] {
            let mut columns = Vec::new();
            self.each(series, |_, row| {
                columns.resize(row.cells.len(), false);
                for (at, cell) in row.cells.iter().enumerate().skip(1) {
                    if !columns[at] && is_nonzero(cell) {
                        columns[at] = true;
                        drawing.insert(row.header[at].clone());
                    }
                }
                Ok(())
            })?;
        }
        self.each("loads", |case, row| {
            let fixed = ["p_set", "q_set"].iter().filter_map(|name| row.get(name)).any(is_nonzero);
            let draws = row.active()? && (fixed || drawing.contains(row.name()));
            case.builder.get_mut(case.find(row, "bus")?).injects |= draws;
            Ok(())
        })?;
        for table in ["generators", "storage_units", "stores", "links", "processes"] {
            self.each(table, |case, row| {
                let is_port = |name: &&String| {
                    name.strip_prefix("bus").is_some_and(|n| n.bytes().all(|b| b.is_ascii_digit()))
                };
                for port in row.header.iter().filter(is_port).filter(|p| row.get(p).is_some()) {
                    case.builder.get_mut(case.find(row, port)?).injects |= row.active()?;
                }
                Ok(())
            })?;
        }
        Ok(())
    }
}

fn is_nonzero(cell: &str) -> bool {
    !cell.is_empty() && cell.trim().parse() != Ok(0.0)
}
