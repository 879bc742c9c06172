//! The table of what is special about each bus.

use std::collections::BTreeMap;
use std::path::Path;

use pmuplace_input::{Record, Table};
use pmuplace_network::{AsNetwork, BusIndex, Network, ReadError, bus_in};
use pmuplace_output::brief;

use super::{Fault, Inputs, List, Specification, items};

/// The columns that mean something.
const COLUMNS: [&str; 13] = [
    "bus",
    "cost",
    "pmu",
    "zib",
    "critical",
    "weight",
    "substation",
    "observe",
    "site_cost",
    "vm",
    "va",
    "lat",
    "lon",
];
/// Columns that are only there for people to read. Those of the first list may come once each.
const FACTS: [&str; 5] = ["name", "kv", "area", "injects", "observed"];
const REMARKS: [&str; 4] = ["note", "notes", "comment", "comments"];
const YES_NO: [(&str, bool); 9] = [
    ("yes", true),
    ("no", false),
    ("y", true),
    ("n", false),
    ("true", true),
    ("false", false),
    ("1", true),
    ("0", false),
    ("x", true),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum PmuCell {
    Installed,
    Required,
    Forbidden,
}

#[derive(Clone, Debug, Default)]
struct Entry {
    line: usize,
    cost: Option<f64>,
    pmu: Option<PmuCell>,
    zib: Option<bool>,
    critical: Option<bool>,
    weight: Option<f64>,
    substation: Option<String>,
    observe: Option<bool>,
    site_cost: Option<f64>,
    coordinates: Option<[f64; 2]>,
    /// Whether `lat` or `lon` has something in it that gives no place.
    has_faulty_coordinates: bool,
    voltage: Option<Result<[f64; 2], ReadError>>,
}

/// Costs, fixed PMUs, zero injection, critical buses, weights and substations, from a CSV or xlsx
/// table. `Study::bus_table` applies it.
#[derive(Clone, Debug)]
pub struct BusTable {
    file: String,
    entries: BTreeMap<BusIndex, Entry>,
    ignored: Vec<String>,
}

impl BusTable {
    /// Reads a table with a `bus` column and any of `cost`, `pmu`, `zib`, `critical`, `weight`,
    /// `substation`, `observe`, `site_cost`, `vm`, `va`, `lat` and `lon`. An empty cell or a missing row takes the default.
    pub fn read(path: impl AsRef<Path>, network: &impl AsNetwork) -> Result<Self, ReadError> {
        let network = network.as_network();
        let table = Table::read(&path, &COLUMNS)?;
        let columns = table.columns(&[&COLUMNS[..], &FACTS].concat())?;
        let ignored =
            columns.ignored().iter().filter(|heading| !REMARKS.contains(&&*heading.to_lowercase()));
        let ignored: Vec<String> = ignored.map(|&heading| heading.into()).collect();
        if !ignored.is_empty() && !COLUMNS[1..].iter().any(|name| columns.has(name)) {
            return Err(columns.error(format!(
                "unknown column '{}'; the columns are {}",
                ignored[0],
                COLUMNS.join(", ")
            )));
        }
        let mut entries = BTreeMap::<BusIndex, Entry>::new();
        for record in columns.records() {
            let entry = entries
                .entry(bus_in(&record, "bus", network)?)
                .or_insert_with(|| Entry { line: record.line(), ..Entry::default() });
            entry.read(&record)?;
        }
        Ok(Self { file: path.as_ref().display().to_string(), entries, ignored })
    }

    /// The headings that mean nothing to a study, which the user may want to hear of.
    pub fn ignored_columns(&self) -> &[String] {
        &self.ignored
    }

    /// Refuses a row that contradicts `--require` or `--forbid`.
    fn agree_with(&self, network: &Network, spec: &Specification) -> Result<(), ReadError> {
        let (required, forbidden) = (items(&spec.sites.require), items(&spec.sites.forbid));
        for (buses, opposite) in [(required, PmuCell::Forbidden), (forbidden, PmuCell::Required)] {
            if let Some((&bus, entry)) = buses
                .filter_map(|bus| self.entries.get_key_value(bus))
                .find(|(_, entry)| entry.pmu == Some(opposite))
            {
                let cause = format!(
                    "bus {} is both required and forbidden; clear this row's 'pmu', or drop the bus from the option",
                    network.id(bus)
                );
                return Err(ReadError::new(&self.file, Some(entry.line), cause));
            }
        }
        Ok(())
    }
}

/// Reads the table of `--buses`, and applies it.
pub(super) fn read_and_apply(
    path: &Path,
    spec: &mut Specification,
    network: &Network,
    inputs: &mut Inputs,
) -> Result<(), Fault> {
    let table = BusTable::read(inputs.add_table(path), network)?;
    table.agree_with(network, spec)?;
    for name in table.ignored_columns() {
        let path = path.display();
        inputs.warnings.push(format!("{path}: the column '{name}' is not known, and is ignored"));
    }
    if let Some(entry) = table.entries.values().find(|entry| entry.has_faulty_coordinates) {
        let (path, line) = (path.display(), entry.line);
        inputs.warnings.push(format!("{path}, line {line}: lat and lon must both be in degrees, with lat from -90 to 90; such rows are not placed on the map"));
    }
    spec.apply(&table);
    Ok(())
}

impl Specification {
    /// Adds all that a table says about the buses.
    pub fn apply(&mut self, table: &BusTable) {
        let Self { target, equations, sites, accuracy, .. } = self;
        for (&bus, entry) in &table.entries {
            sites.costs.extend(entry.cost.map(|cost| (bus, cost)));
            sites.site_costs.extend(entry.site_cost.map(|cost| (bus, cost)));
            sites.substations.extend(entry.substation.clone().map(|name| (bus, name)));
            equations.zib_overrides.extend(entry.zib.map(|is_zero| (bus, is_zero)));
            target.observe_overrides.extend(entry.observe.map(|is_required| (bus, is_required)));
            target.weights.extend(entry.weight.map(|weight| (bus, weight)));
            accuracy.voltages.extend(entry.voltage.clone().map(|voltage| (bus, voltage)));
            sites.coordinates.extend(entry.coordinates.map(|place| (bus, place)));
            if entry.critical == Some(true) {
                target.critical.push(bus);
            }
        }
        let marked = |pmu: PmuCell| {
            let entries = table.entries.iter().filter(|(_, entry)| entry.pmu == Some(pmu));
            List::of(entries.map(|(&bus, _)| bus))
        };
        sites.installed.push(marked(PmuCell::Installed));
        sites.require.push(marked(PmuCell::Required));
        sites.forbid.push(marked(PmuCell::Forbidden));
    }
}

impl Entry {
    fn read(&mut self, record: &Record) -> Result<(), ReadError> {
        let amount =
            |name: &str| match record.number(name)? {
                Some(amount) if amount < 0.0 => Err(record
                    .error(format!("the {name} is negative ({}); use 0 or more", brief(amount)))),
                Some(amount) if amount > 1e18 => Err(record.error(format!(
                    "the {name} is over 1e18; to rule a bus out, set its 'pmu' to forbidden"
                ))),
                amount => Ok(amount),
            };
        let kinds = [
            ("installed", PmuCell::Installed),
            ("required", PmuCell::Required),
            ("forbidden", PmuCell::Forbidden),
        ];
        let pmu = record.choice("pmu", &kinds)?;
        let (id, first) = (record.text("bus").unwrap_or_default(), self.line);
        if matches!(
            (self.pmu, pmu),
            (Some(PmuCell::Required), Some(PmuCell::Forbidden))
                | (Some(PmuCell::Forbidden), Some(PmuCell::Required))
        ) {
            return Err(record.error(format!("bus {id} is both required and forbidden, here and on line {first}; keep one of the two")));
        }
        if !merge(&mut self.voltage, voltage(record)) {
            let cause =
                format!("bus {id} has another voltage on line {first}; keep one of the two");
            self.voltage = Some(Err(record.error(cause)));
        }
        // They serve only the drawing, so a fault in them stops nothing.
        match ["lon", "lat"].map(|name| record.number(name)) {
            [Ok(None), Ok(None)] => {}
            [Ok(Some(lon)), Ok(Some(lat))] if lon.abs() <= 360.0 && lat.abs() <= 90.0 => {
                self.coordinates = Some([lon, lat])
            }
            _ => self.has_faulty_coordinates = true,
        }
        let agreed = [
            ("cost", merge(&mut self.cost, amount("cost")?)),
            ("pmu", merge(&mut self.pmu, pmu)),
            ("zib", merge(&mut self.zib, record.choice("zib", &YES_NO)?)),
            ("critical", merge(&mut self.critical, record.choice("critical", &YES_NO)?)),
            ("observe", merge(&mut self.observe, record.choice("observe", &YES_NO)?)),
            ("site_cost", merge(&mut self.site_cost, amount("site_cost")?)),
            ("weight", merge(&mut self.weight, amount("weight")?)),
            (
                "substation",
                merge(&mut self.substation, record.text("substation").map(str::to_owned)),
            ),
        ];
        match agreed.iter().find(|(_, agrees)| !agrees) {
            Some((name, _)) => Err(record.error(format!(
                "bus {id} has another {name} on line {first}; keep one of the two"
            ))),
            None => Ok(()),
        }
    }
}

/// The row's `vm` and `va`, unless both are empty. Tables made for other uses have these headings too, so a
/// faulty pair is an error only for the options that need it.
fn voltage(record: &Record) -> Option<Result<[f64; 2], ReadError>> {
    /// A larger one is in kV.
    const MOST_PER_UNIT: f64 = 2.0;
    Some(match ["vm", "va"].map(|name| record.number(name)) {
        [Ok(None), Ok(None)] => return None,
        [Err(error), _] | [_, Err(error)] => Err(error),
        [Ok(Some(size)), Ok(Some(angle))] if size > 0.0 && size <= MOST_PER_UNIT => {
            Ok([size, angle])
        }
        [Ok(Some(_)), Ok(Some(_))] => {
            Err(record.error(format!("vm must be per unit, above 0 and up to {MOST_PER_UNIT}")))
        }
        _ => Err(record.error("give both vm and va, or neither")),
    })
}

/// Fills an empty slot. False if it holds something else already.
fn merge<T: PartialEq>(slot: &mut Option<T>, value: Option<T>) -> bool {
    let agrees = slot.is_none() || value.is_none() || *slot == value;
    *slot = slot.take().or(value);
    agrees
}
