//! The electrical columns of an edge list, which are taken only if they are per unit.

use pmuplace_input::{Row, normalise};
use pmuplace_network::{Impedance, Notes};

use super::cell::number;
use super::header;

/// Half the branches of a grid cannot have more than this per unit: each would lose all its voltage
/// at the base power.
const LARGEST_USUAL: f64 = 1.0;
/// A turns ratio lies here. Anything else is a tap's position or a voltage.
const RATIOS: std::ops::RangeInclusive<f64> = 0.5..=2.0;

/// A column, and what turns its numbers into per unit or degrees. Its unit may be unknown.
#[derive(Clone, Copy)]
struct Column {
    place: usize,
    scale: Option<f64>,
    /// Whether the table gives the unit.
    stated: bool,
}

pub(super) struct Electrical {
    series: [Column; 2],
    charging: Option<Column>,
    tap: Option<Column>,
    shift: Option<Column>,
}

impl Electrical {
    /// `None` if the table has no impedances, or none that can be used.
    pub(super) fn find(
        header: &Row,
        units: Option<&Row>,
        rows: &[&Row],
        notes: &mut Notes,
    ) -> Option<Self> {
        let column = |names: &[&str]| {
            let is_named = |heading: &String| {
                let key = header::key(heading);
                names.contains(&key.strip_suffix("pu").unwrap_or(&key))
            };
            let each = header.cells.iter().enumerate().filter(|(_, heading)| is_named(heading));
            let each = each.map(|(place, heading)| {
                let bracketed = heading.find(['(', '[']).map(|at| &heading[at..]);
                let unit = bracketed.or(units.map(|units| units.cell(place))).unwrap_or("");
                let word = normalise(unit);
                let scale = match word.as_str() {
                    _ if unit.contains('%') || heading.contains('%') => Some(0.01),
                    "" | "pu" | "perunit" | "deg" | "degrees" => Some(1.0),
                    "rad" => Some(1_f64.to_degrees()),
                    _ => None,
                };
                let stated =
                    !word.is_empty() || scale != Some(1.0) || normalise(heading).ends_with("pu");
                Column { place, scale, stated }
            });
            each.min_by_key(|column| (column.scale.is_none(), !column.stated))
        };
        let half = || {
            column(&["b2", "halfb", "12b"])
                .map(|b| Column { scale: b.scale.map(|scale| 2.0 * scale), ..b })
        };
        let series = match [column(&["r", "brr"]), column(&["x", "brx"])] {
            [Some(r), Some(x)] => [r, x],
            [None, None] => return None,
            [r, _] => {
                let missing = if r.is_none() { "r" } else { "x" };
                notes.item(Notes::NO_IMPEDANCES, format!("the table has no column '{missing}'"));
                return None;
            }
        };
        let found = Self {
            series,
            charging: column(&["b", "brb", "charging"]).or_else(half),
            tap: column(&["tap", "ratio", "tapratio"]),
            shift: column(&["shift", "angle", "phaseshift"]),
        };
        let is_large = |z: Impedance| z.r.hypot(z.x) > LARGEST_USUAL;
        let models = || rows.iter().filter_map(|row| found.of(row));
        let mut all =
            found.series.into_iter().chain(found.charging).chain(found.tap).chain(found.shift);
        let cause = if all.any(|column| column.scale.is_none()) {
            "they are not all per unit"
        } else if !found.series[1].stated
            && 2 * models().filter(|&z| is_large(z)).count() > rows.len()
        {
            "they look like ohms; if they are per unit, head them r_pu and x_pu"
        } else if models().any(|z| !RATIOS.contains(&z.ratio)) {
            "the taps are not turns ratios"
        } else {
            return Some(found);
        };
        notes.warn_of(Notes::NO_IMPEDANCES, cause.into());
        None
    }

    pub(super) fn of(&self, row: &Row) -> Option<Impedance> {
        let value = |column: Column| Some(number(row.cell(column.place))? * column.scale?);
        let optional = |column: Option<Column>| match column {
            Some(column) if row.cell(column.place).contains(char::is_alphanumeric) => value(column),
            _ => Some(0.0),
        };
        let series = Impedance::new(value(self.series[0])?, value(self.series[1])?);
        Some(
            series
                .charging(optional(self.charging)?)
                .tap(optional(self.tap)?, optional(self.shift)?),
        )
    }
}
