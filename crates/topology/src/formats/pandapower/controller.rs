//! The elements that controllers drive. What such an element does now is only one of its states.

use pmuplace_input::Fault;
use pmuplace_network::Notes;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::frame::{Frame, Row};
use super::json;

/// The tables in which a change of state is a change of topology.
const TOPOLOGY: [&str; 6] = ["bus", "line", "trafo", "trafo3w", "impedance", "switch"];

/// Some rows of some tables.
#[derive(Default)]
pub(super) struct Selection {
    rows: FxHashMap<String, FxHashSet<String>>,
    whole_tables: FxHashSet<String>,
}

impl Selection {
    /// Rows that cannot be made out count as all rows.
    fn add(&mut self, table: &str, rows: Option<&[String]>) {
        match rows {
            Some(rows) => self.rows.entry(table.into()).or_default().extend(rows.iter().cloned()),
            None => drop(self.whole_tables.insert(table.into())),
        }
    }

    pub(super) fn contains(&self, table: &str, row: &Row) -> bool {
        self.whole_tables.contains(table)
            || self.rows.get(table).is_some_and(|rows| rows.contains(row.index))
    }
}

#[derive(Default)]
pub(super) struct Controlled {
    /// Whatever a controller writes to.
    pub(super) driven: Selection,
    /// What a controller puts in and out of service.
    pub(super) switched: Selection,
}

impl Controlled {
    pub(super) fn read(controllers: &Frame, notes: &mut Notes) -> Result<Self, Fault> {
        let mut controlled = Self::default();
        for row in controllers.rows() {
            if row.flag("in_service")? {
                controlled.add(&row.get("object"), notes);
            }
        }
        Ok(controlled)
    }

    fn add(&mut self, object: &Value, notes: &mut Notes) {
        // A workbook holds the wrapper as text.
        let wrapper = object.as_str().and_then(|text| json::parse(text).ok());
        let wrapper = wrapper.as_ref().unwrap_or(object);
        let fields = json::unwrap(wrapper.clone()).unwrap_or_default();
        let output = ["output_", ""]
            .into_iter()
            .find_map(|prefix| Some((prefix, fields[format!("{prefix}element")].as_str()?)));
        let Some((prefix, table)) = output else {
            // Those of pandapower's own that name no element set taps, shunts or other controllers.
            if !wrapper["_module"].as_str().is_some_and(|module| module.starts_with("pandapower."))
            {
                notes.warn(
                    "a controller does not say what it drives, so every load counts as drawing",
                );
                self.driven.add("load", None);
            }
            return;
        };
        let rows = indices(&fields[format!("{prefix}element_index")]);
        self.driven.add(table, rows.as_deref());
        if matches!(fields[format!("{prefix}variable")].as_str(), Some("in_service" | "closed")) {
            self.switched.add(table, rows.as_deref());
            if TOPOLOGY.contains(&table) {
                notes.warn(&format!(
                    "a controller switches rows of '{table}', and only their present state is read; \
                     give each other state to --also"
                ));
            }
        }
    }
}

/// One index or a list of them, as Python, NumPy or pandas has them.
fn indices(value: &Value) -> Option<Vec<String>> {
    let one = |value: Value| json::id(&json::unwrap(value).ok().filter(Value::is_number)?);
    match json::unwrap(value.clone()).ok()? {
        Value::Array(list) => list.into_iter().map(one).collect(),
        single => Some(vec![one(single)?]),
    }
}
