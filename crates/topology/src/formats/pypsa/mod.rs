//! A PyPSA folder of CSV files.

mod component;
mod impedance;

use std::collections::BTreeMap;

use pmuplace_input::bundle::Member;
use pmuplace_input::normalise;
use pmuplace_network::Injection;
use pmuplace_network::model::base_ohms;
use pmuplace_network::{Bus, BusKey, NetworkBuilder, ReadError};
use rustc_hash::{FxHashMap, FxHashSet};

use super::parser::{Parser, two_networks};
use component::{Components, Row};

/// The nominal voltage of a bus that has none, in kV.
const DEFAULT_KV: f64 = 1.0;

pub(super) const PARSERS: &[Parser] =
    &[Parser::Files { recognise: |name, _| name == "buses.csv", read }];

/// The other tables are the files beside the bus table.
fn read(name: &str, members: Vec<Member>) -> Result<NetworkBuilder, ReadError> {
    let mut found = members.iter().filter(|member| member.file_name() == "buses.csv");
    let lone =
        || ReadError::new(name, None, "a pypsa network is a folder or a zip with a buses.csv");
    let buses = found.next().ok_or_else(lone)?;
    if let Some(other) = found.next() {
        return Err(two_networks(name, buses, other));
    }
    let folder = buses.name.strip_suffix("buses.csv").unwrap_or("");
    let beside = members.iter().filter_map(|member| {
        let table = member.name.strip_prefix(folder)?.strip_suffix(".csv")?;
        (!table.contains(['/', '\\'])).then_some((table, member))
    });
    let mut case = Case { unread: beside.collect(), builder: NetworkBuilder::new() };
    let branches = [case.take("lines")?, case.take("transformers")?];
    let not_ac = case.buses(&branches)?;
    case.branches(&branches, &not_ac)?;
    case.warn_of_periods(&branches)?;
    case.voltages();
    case.shunts()?;
    case.loads()?;
    case.sources()?;
    case.account_for_the_rest()?;
    Ok(case.builder)
}

struct Case<'a> {
    unread: BTreeMap<&'a str, &'a Member>,
    builder: NetworkBuilder,
}

fn ends(row: &Row, builder: &NetworkBuilder) -> Result<[BusKey; 2], ReadError> {
    Ok([row.bus("bus0", builder)?, row.bus("bus1", builder)?])
}

/// The headings `bus`, `bus0`, `bus1` and so on.
fn ports(table: &Components) -> impl Iterator<Item = &str> {
    let headings = table.headings().iter().map(String::as_str);
    headings.filter(|heading| normalise(heading).trim_end_matches(char::is_numeric) == "bus")
}

impl Case<'_> {
    /// Reads a table. One that is missing is empty.
    fn take(&mut self, table: &str) -> Result<Components, ReadError> {
        let Some(member) = self.unread.remove(table) else { return Ok(Components::default()) };
        if !member.text.ends_with('\n') {
            let message = format!("{table}.csv ends without a line end, so it may be cut short");
            self.builder.notes.warn(&message);
        }
        Components::parse(&member.name, &member.text)
    }

    /// Adds the buses, and gives those that are not AC.
    fn buses(&mut self, branches: &[Components; 2]) -> Result<FxHashSet<BusKey>, ReadError> {
        let table = self.take("buses")?;
        let mut keys = Vec::new();
        for row in table.rows() {
            let mut bus = Bus::new(row.name());
            if bus.id.is_empty() {
                return Err(row.error("a bus has no name"));
            }
            bus.kv = Some(row.number("v_nom", row.number("voltage", 0.0)))
                .filter(|&kv| kv > 0.0 && kv.is_finite());
            bus.area = row.get("country").map(str::to_owned);
            let place = ["x", "y"].map(|axis| row.number(axis, 0.0));
            bus.coordinates = Some(place)
                .filter(|place| *place != [0.0; 2] && place.iter().all(|at| at.is_finite()));
            keys.push(self.builder.bus(bus).map_err(|error| row.error(error))?);
        }
        let mut wired = FxHashSet::default();
        for row in branches.iter().flat_map(Components::rows) {
            wired.extend(ends(&row, &self.builder)?);
        }
        let mut not_ac = FxHashSet::default();
        for (row, key) in table.rows().zip(keys) {
            // A carrier's name is free, and PyPSA takes the lines of any but DC to be AC.
            let unstated = if row.flag("dc") == Ok(Some(true)) { "DC" } else { "AC" };
            let carrier = row.get("carrier").unwrap_or(unstated).to_lowercase();
            if !(matches!(&*carrier, "ac" | "electricity")
                || carrier != "dc" && wired.contains(&key))
            {
                not_ac.insert(key);
                self.builder.take_out_of_service(key);
                self.builder
                    .notes
                    .item("buses that are not AC, so have no phasor", row.name().into());
            }
        }
        Ok(not_ac)
    }

    fn branches(
        &mut self,
        [lines, transformers]: &[Components; 2],
        not_ac: &FxHashSet<BusKey>,
    ) -> Result<(), ReadError> {
        const UNTYPED: &str =
            "branches without an impedance, since their type is not in the folder";
        for (table, transformer, own, standard) in [
            (lines, false, "line_types", impedance::LINE_TYPES),
            (transformers, true, "transformer_types", impedance::TRANSFORMER_TYPES),
        ] {
            let types = [Components::parse(own, standard)?, self.take(own)?];
            let types = impedance::types(&types);
            for row in table.rows() {
                let ends = ends(&row, &self.builder)?;
                let mut count = circuits(&row)?;
                if row.flag("under_construction")? == Some(true) {
                    self.builder
                        .notes
                        .warn_of("branches under construction were left out", row.name().into());
                    count = 0.0;
                }
                if ends.iter().any(|end| not_ac.contains(end)) {
                    ends.iter()
                        .for_each(|&end| self.builder.inject(end, Injection::Other, count > 0.0));
                }
                let kv = self.builder.get(ends[0]).kv.unwrap_or(DEFAULT_KV);
                let model = match row.get("type").map(|name| types.get(name)) {
                    Some(None) => {
                        self.builder.notes.item(UNTYPED, row.name().into());
                        None
                    }
                    kind if transformer => Some(impedance::transformer(&row, kind.flatten())),
                    kind => Some(impedance::line(&row, kind.flatten(), kv)),
                };
                // PyPSA's default of 0 means that none was given.
                let model =
                    model.filter(|model| model.impedance.r != 0.0 || model.impedance.x != 0.0);
                let kind = if transformer { "Transformer" } else { "Line" };
                self.builder.begin_element(format!("{kind} {}", row.name()));
                self.builder.parallel_branches(ends, transformer, model, count);
            }
        }
        Ok(())
    }

    /// Over several investment periods, a branch exists only from its building to its retirement.
    fn warn_of_periods(&mut self, branches: &[Components; 2]) -> Result<(), ReadError> {
        let periods = self.take("investment_periods")?;
        let years = periods.rows().map(|row| component::number(row.name()));
        let (first, last) = (years.clone().reduce(f64::min), years.reduce(f64::max));
        let Some((first, last)) = first.zip(last) else { return Ok(()) };
        if branches.iter().flat_map(Components::rows).any(|row| {
            let built = row.number("build_year", 0.0);
            built > first || built + row.number("lifetime", f64::INFINITY) <= last
        }) {
            self.builder.notes.warn(
                "some branches exist in only some investment periods, and all were read as in service",
            );
        }
        Ok(())
    }

    fn shunts(&mut self) -> Result<(), ReadError> {
        for row in self.take("shunt_impedances")?.rows() {
            let bus = row.bus("bus", &self.builder)?;
            let ohms = base_ohms(self.builder.get(bus).kv.unwrap_or(DEFAULT_KV));
            let admittance = ["g", "b"].map(|part| row.number(part, 0.0) * ohms);
            if !admittance.iter().all(|part| part.is_finite()) {
                return Err(row.error("g or b is not a number"));
            } else if row.active()? {
                self.builder.add_shunt(bus, admittance);
            }
        }
        Ok(())
    }

    /// Stores the voltages of the first snapshot. Placement does not need them, so a fault is no reason
    /// to refuse.
    fn voltages(&mut self) {
        let [sizes, angles] = ["buses-v_mag_pu", "buses-v_ang"].map(|name| {
            let member = self.unread.get(name)?;
            let series = Components::parse(&member.name, &member.text).ok()?;
            let cells = series.headings().iter().zip(series.rows().next()?.cells());
            let values = cells.map(|(bus, cell)| (bus.clone(), component::number(cell)));
            Some(values.collect::<FxHashMap<String, f64>>())
        });
        let (sizes, Some(angles)) = (sizes.unwrap_or_default(), angles) else { return };
        // PyPSA leaves out a bus whose values are all the default.
        for bus in self.builder.buses_mut() {
            let size = sizes.get(&bus.id).copied().unwrap_or(1.0);
            let angle = angles.get(&bus.id).map_or(0.0, |radians| radians.to_degrees());
            bus.store_voltage(Some(size), Some(angle));
        }
    }

    /// A load draws unless its power is stated, and is always 0.
    fn loads(&mut self) -> Result<(), ReadError> {
        let mut drawing = FxHashSet::default();
        let mut stated = FxHashSet::default();
        for name in ["loads-p_set", "loads-q_set"] {
            let series = self.take(name)?;
            let mut values = vec![None; series.headings().len()];
            for row in series.rows() {
                for (draws, cell) in
                    values.iter_mut().zip(row.cells()).filter(|it| !it.1.is_empty())
                {
                    *draws = Some(*draws == Some(true) || component::number(cell) != 0.0);
                }
            }
            for (load, draws) in series.headings().iter().zip(values) {
                match draws {
                    Some(true) => _ = drawing.insert(load.clone()),
                    Some(false) if name == "loads-p_set" => _ = stated.insert(load.clone()),
                    _ => {}
                }
            }
        }
        for row in self.take("loads")?.rows() {
            let is_stated = row.get("p_set").is_some() || stated.contains(row.name());
            let fixed = ["p_set", "q_set"].iter().any(|power| row.number(power, 0.0) != 0.0);
            let draws = !is_stated || fixed || drawing.contains(row.name());
            self.builder.inject(
                row.bus("bus", &self.builder)?,
                Injection::Load,
                row.active()? && draws,
            );
        }
        Ok(())
    }

    fn sources(&mut self) -> Result<(), ReadError> {
        for table in ["generators", "storage_units", "stores", "links", "processes", "converters"] {
            let joins = matches!(table, "links" | "processes" | "converters");
            let injection = if joins { Injection::Other } else { Injection::Generation };
            let is_generator = table == "generators";
            let table = self.take(table)?;
            let ports: Vec<_> = ports(&table).collect();
            for row in table.rows() {
                for port in ports.iter().filter(|port| row.get(port).is_some()) {
                    let bus = row.bus(port, &self.builder)?;
                    self.builder.inject(bus, injection, row.active()?);
                    if is_generator {
                        self.builder.get_mut(bus).add_capacity(Some(row.number("p_nom", f64::NAN)));
                    }
                }
            }
        }
        Ok(())
    }

    /// Of the tables that we do not know, one with a column of buses injects, and one with more is
    /// refused. A time series has a `-` in its name.
    fn account_for_the_rest(&mut self) -> Result<(), ReadError> {
        const UNKNOWN: &str = "tables that we do not know, whose rows were read as injections";
        for (&name, member) in self.unread.iter().filter(|(table, _)| !table.contains('-')) {
            let table = Components::parse(&member.name, &member.text).unwrap_or_default();
            let Some(first) = table.rows().next() else { continue };
            match ports(&table).collect::<Vec<_>>()[..] {
                [] => {}
                [port] => {
                    let mut names_a_bus = false;
                    for row in table.rows() {
                        if let Ok(bus) = row.bus(port, &self.builder) {
                            self.builder.inject(bus, Injection::Other, row.active() != Ok(false));
                            names_a_bus = true;
                        }
                    }
                    if names_a_bus {
                        self.builder.notes.warn_of(UNKNOWN, name.into());
                    }
                }
                _ => {
                    return Err(first.error(
                        "this table may join buses, and is not one of PyPSA's; move its rows to \
                         lines.csv, transformers.csv or links.csv, or take it out of the folder",
                    ));
                }
            }
        }
        Ok(())
    }
}

/// How many circuits a branch has in service. `num_parallel` counts only for one that has a type.
fn circuits(row: &Row) -> Result<f64, ReadError> {
    let count = row.get("type").map_or(1.0, |_| row.number("num_parallel", 1.0));
    if !(count.is_finite() && count >= 0.0) {
        return Err(row.error("num_parallel is not a number of circuits"));
    }
    Ok(if row.active()? { count } else { 0.0 })
}
