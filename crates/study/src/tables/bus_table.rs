//! The table of what is special about each bus.

use std::collections::BTreeMap;
use std::path::Path;

use pmuplace_input::{Record, Table};
use pmuplace_observability::Specification;
use pmuplace_topology::{BusIndex, Network, ReadError, bus_in};

/// The columns that mean something.
const COLUMNS: [&str; 9] =
    ["bus", "cost", "pmu", "zib", "critical", "weight", "substation", "observe", "site_cost"];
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
enum Pmu {
    Installed,
    Required,
    Forbidden,
}

#[derive(Clone, Debug, Default)]
struct Entry {
    line: usize,
    cost: Option<f64>,
    pmu: Option<Pmu>,
    zib: Option<bool>,
    critical: Option<bool>,
    weight: Option<f64>,
    substation: Option<String>,
    observe: Option<bool>,
    site_cost: Option<f64>,
}

/// Costs, fixed PMUs, zero injection, critical buses, weights and substations, from a CSV or xlsx
/// table. [`Study::bus_table`](crate::Study::bus_table) applies it.
#[derive(Clone, Debug)]
pub struct BusTable {
    file: String,
    entries: BTreeMap<BusIndex, Entry>,
    ignored: Vec<String>,
}

impl BusTable {
    /// Reads a table with a `bus` column and any of `cost`, `pmu`, `zib`, `critical`, `weight`,
    /// `substation`, `observe` and `site_cost`. An empty cell or a missing row takes the default.
    pub fn read(path: impl AsRef<Path>, network: &Network) -> Result<Self, ReadError> {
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

    pub(crate) fn apply(&self, asked: &mut Specification) {
        for (&bus, entry) in &self.entries {
            asked.costs.extend(entry.cost.map(|cost| (bus, cost)));
            asked.site_costs.extend(entry.site_cost.map(|cost| (bus, cost)));
            asked.weights.extend(entry.weight.map(|weight| (bus, weight)));
            asked.substations.extend(entry.substation.clone().map(|name| (bus, name)));
            asked.critical.extend((entry.critical == Some(true)).then_some(bus));
            asked.zero_injection_overrides.extend(entry.zib.map(|zero| (bus, zero)));
            asked.observe_overrides.extend(entry.observe.map(|required| (bus, required)));
            match entry.pmu {
                Some(Pmu::Installed) => asked.installed.push(bus),
                Some(Pmu::Required) => asked.required.push(bus),
                Some(Pmu::Forbidden) => asked.forbidden.push(bus),
                None => {}
            }
        }
    }

    /// Refuses a row that contradicts these lists of required and forbidden buses.
    pub(crate) fn agree_with(
        &self,
        network: &Network,
        required: &[BusIndex],
        forbidden: &[BusIndex],
    ) -> Result<(), ReadError> {
        for (buses, opposite) in [(required, Pmu::Forbidden), (forbidden, Pmu::Required)] {
            if let Some((&bus, entry)) = buses
                .iter()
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

impl Entry {
    fn read(&mut self, record: &Record) -> Result<(), ReadError> {
        let amount = |name: &str| match record.number(name)? {
            Some(amount) if amount < 0.0 => {
                Err(record.error(format!("the {name} is negative ({amount}); use 0 or more")))
            }
            Some(amount) if amount > 1e18 => Err(record.error(format!(
                "the {name} is over 1e18; to rule a bus out, set its 'pmu' to forbidden"
            ))),
            amount => Ok(amount),
        };
        let kinds = [
            ("installed", Pmu::Installed),
            ("required", Pmu::Required),
            ("forbidden", Pmu::Forbidden),
        ];
        let pmu = record.choice("pmu", &kinds)?;
        let (id, first) = (record.text("bus").unwrap_or_default(), self.line);
        if matches!(
            (self.pmu, pmu),
            (Some(Pmu::Required), Some(Pmu::Forbidden))
                | (Some(Pmu::Forbidden), Some(Pmu::Required))
        ) {
            return Err(record.error(format!("bus {id} is both required and forbidden, here and on line {first}; keep one of the two")));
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

/// Fills an empty slot. False if it holds something else already.
fn merge<T: PartialEq>(slot: &mut Option<T>, value: Option<T>) -> bool {
    let agrees = slot.is_none() || value.is_none() || *slot == value;
    *slot = slot.take().or(value);
    agrees
}
