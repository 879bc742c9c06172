//! Lists of buses in a file.

use std::path::Path;

use pmuplace_input::{Fault, ReadError, Table, decode, load, normalise};

use crate::network::{BusIndex, Network};

impl Network {
    /// The buses that a file lists: as bare or pasted ids, as a table with a `bus` column, or as the JSON of
    /// a placement, whose new and installed PMUs both count.
    pub fn read_list(&self, path: impl AsRef<Path>) -> Result<Vec<BusIndex>, ReadError> {
        let name = path.as_ref().display().to_string();
        let bytes = load(path.as_ref())?;
        let text = decode(bytes.clone());
        if let Some((ids, rest)) = super::pasted(&text)
            && rest
                .lines()
                .map(|line| line.trim_start_matches([';', ' ', '\t']))
                .all(|line| line.is_empty() || line.starts_with(['#', '%']))
            && self.resolve(&text).is_none()
        {
            let find = |(id, line): &(String, usize)| {
                self.lookup(id).map_err(|error| Fault::at(*line, error).in_file(&name, &text))
            };
            return ids.iter().map(find).collect();
        } else if text.trim_start().starts_with('{') {
            return self.placement(&name, &text);
        }
        let tables = Table::parse(&name, bytes, false)?;
        let table = tables.iter().find(|table| !table.rows.is_empty()).unwrap_or(&tables[0]);
        let header = self.list_header(table)?;
        let mut buses = Vec::new();
        let below = |(at, column): (usize, usize)| {
            let is_bus =
                table.rows.get(at + 1).is_some_and(|row| self.find(row.cell(column)).is_some());
            at + 1 + usize::from(!is_bus && table.has_units(at, &[column]))
        };
        for row in &table.rows[header.map_or(0, below)..] {
            let cells = header.map_or(&row.cells[..], |(_, column)| {
                row.cells.get(column..=column).unwrap_or_default()
            });
            for cell in cells {
                buses.extend(self.parse_list(cell).map_err(|error| table.error(Some(row), error))?);
            }
        }
        Ok(buses)
    }

    /// The row of a list's heading and its column, if it has one. A table that has rows for other
    /// things than the buses that it means is refused.
    fn list_header(&self, table: &Table) -> Result<Option<(usize, usize)>, ReadError> {
        for (at, row) in table.rows.iter().take(50).enumerate() {
            let column = |names: &[&str]| {
                row.cells.iter().position(|cell| {
                    self.find(cell).is_none() && names.contains(&&*normalise(cell))
                })
            };
            let (bus, pmu) = (column(&["bus", "buses", "busid"]), column(&["pmu", "pmus"]));
            let Some(ids) = bus.or(pmu).or(column(&["id"])) else { continue };
            // Beside a column of buses, one of PMUs may hold their labels, which all differ.
            let is_choice = |pmu: usize| {
                let mut labels = rustc_hash::FxHashSet::from_iter(
                    ["", "0", "no", "false", "installed", "required", "forbidden"]
                        .map(String::from),
                );
                !table.rows[at + 1..].iter().all(|row| labels.insert(row.cell(pmu).to_lowercase()))
            };
            let advice = if bus.and(pmu).is_some_and(is_choice) {
                "its 'pmu' column tells its buses apart; give it to --buses"
            } else if column(&["observed", "placement"]).is_some() {
                "it is a result with other rows than PMUs; use the JSON of solve or plan"
            } else {
                return Ok(Some((at, ids)));
            };
            return Err(
                table.error(Some(row), format!("this is not a plain list of buses: {advice}"))
            );
        }
        Ok(None)
    }

    fn placement(&self, name: &str, text: &str) -> Result<Vec<BusIndex>, ReadError> {
        let error = |cause: String| ReadError::new(name, None, cause);
        let json: serde_json::Value =
            serde_json::from_str(text).map_err(|e| Fault::from(e).in_file(name, text))?;
        if let Some(version) =
            json.get("format_version").filter(|version| **version != crate::PLACEMENT_FORMAT)
        {
            return Err(error(format!(
                "format_version is {version}, but this release reads only {}",
                crate::PLACEMENT_FORMAT
            )));
        }
        if json["status"] == "infeasible" {
            return Err(error("it holds no placement: its status is infeasible".into()));
        }
        let pmus = json["pmus"]
            .as_array()
            .ok_or_else(|| error("there is no 'pmus' list in this JSON".into()))?;
        let ids = pmus.iter().chain(json["installed"].as_array().into_iter().flatten());
        self.select(ids.map(|id| id.as_str().map_or_else(|| id.to_string(), str::to_owned)))
            .map_err(|e| error(e.to_string()))
    }
}
