//! pandapower's tap changers, and the tables that give their steps one by one.

use num_complex::Complex64;
use pmuplace_network::model::Turns;
use rustc_hash::FxHashMap;

use super::frame::{Frame, Row};

/// A table of characteristics, by the characteristic and the step.
pub(super) struct Steps<'a> {
    rows: FxHashMap<(String, i64), Row<'a>>,
}

impl<'a> Steps<'a> {
    pub(super) fn new(table: &'a Frame) -> Self {
        let key = |row: &Row| Some((row.text("id_characteristic")?, row.number("step")? as i64));
        Self { rows: table.rows().filter_map(|row| Some((key(&row)?, row))).collect() }
    }

    /// The row for an element at a step, if its column `flag` says to use one.
    pub(super) fn find(&self, element: &Row, flag: &str, step: f64) -> Option<&Row<'a>> {
        let characteristic = element.is_set(flag).then(|| element.text("id_characteristic_table"));
        self.rows.get(&(characteristic??, step as i64))
    }

    pub(super) fn of_transformer(&self, transformer: &Row) -> Option<&Row<'a>> {
        self.find(transformer, "tap_dependency_table", transformer.number("tap_pos")?)
    }
}

/// What the tap changers on one side of a transformer do to that side's rated voltage.
pub(super) fn turns(row: &Row, side: &str, steps: &Steps) -> Turns {
    // A transformer may have a second changer, and version 1 spelled the first another way.
    let changers = [("tap", "tap_side"), ("tap2", "tap2_side"), ("tp", "tp_side")].into_iter();
    let here = changers.filter(|(_, column)| row.get(column).as_str() == Some(side));
    let each =
        here.filter_map(|(tap, _)| match steps.of_transformer(row).filter(|_| tap == "tap") {
            Some(step) => Some(Turns {
                ratio: step.number("voltage_ratio")?,
                shift: step.or_zero("angle_deg"),
            }),
            None => changer(row, tap),
        });
    each.fold(Turns::NOMINAL, Turns::times)
}

fn changer(row: &Row, tap: &str) -> Option<Turns> {
    let column = |name: &str| format!("{tap}_{name}");
    let number = |new: &str, old: &str| row.number(&column(new)).or(row.number(&column(old)));
    let position = number("pos", "pos")? - number("neutral", "mid")?;
    let step = position * number("step_percent", "st_percent").unwrap_or(0.0) / 100.0;
    let degrees = number("step_degree", "st_degree").unwrap_or(0.0);
    // From version 3, a changer without a type does nothing.
    let only_shifts = match row.get(&column("changer_type")).as_str() {
        Some("Ideal") => true,
        Some("Ratio" | "Symmetrical") => false,
        _ if row.has(&column("changer_type")) => return None,
        _ => row.is_set(&column("phase_shifter")),
    };
    Some(if !only_shifts {
        let voltage = 1.0 + Complex64::from_polar(step, degrees.to_radians());
        Turns { ratio: voltage.norm(), shift: voltage.arg().to_degrees() }
    } else if degrees != 0.0 {
        Turns { ratio: 1.0, shift: position * degrees }
    } else {
        Turns { ratio: 1.0, shift: 2.0 * (step / 2.0).asin().to_degrees() }
    })
}
