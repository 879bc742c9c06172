//! pandapower's lines, series elements and shunts, per unit.

use num_complex::Complex64;
use pmuplace_network::model::{BASE_MVA, Model, base_ohms};

use super::frame::Row;
use super::tap::Steps;

/// The R over X that pandapower's power flow gives a switch by default.
const SWITCH_RX: f64 = 2.0;

/// A rating such as `sn_hv`. Versions before 2 gave it in kVA.
pub(super) fn rating(row: &Row, name: &str) -> Option<f64> {
    row.first_of(&[(&format!("{name}_mva"), 1.0), (&format!("{name}_kva"), 1e-3)])
}

/// The active and reactive power of a load or a shunt, where they are given.
pub(super) fn power(row: &Row) -> [Option<f64>; 2] {
    [[("p_mw", 1.0), ("p_kw", 1e-3)], [("q_mvar", 1.0), ("q_kvar", 1e-3)]]
        .map(|names| row.first_of(&names))
}

/// One circuit of a line.
pub(super) fn line(row: &Row, kv: Option<f64>, hertz: f64) -> Option<Model> {
    let (length, base) = (row.number("length_km")?, base_ohms(kv?));
    let series = Complex64::new(row.number("r_ohm_per_km")?, row.number("x_ohm_per_km")?);
    let susceptance = std::f64::consts::TAU * hertz * row.or_zero("c_nf_per_km") * 1e-9;
    let shunt = Complex64::new(row.or_zero("g_us_per_km") * 1e-6, susceptance);
    Some(Model::pi(series * length / base, [shunt * length * base / 2.0; 2]))
}

/// A row of the table `impedance`, as seen from its first bus.
pub(super) fn series(row: &Row) -> Option<Model> {
    let rebase = BASE_MVA / rating(row, "sn")?;
    let series = Complex64::new(row.number("rft_pu")?, row.number("xft_pu")?);
    let shunts = [["gf_pu", "bf_pu"], ["gt_pu", "bt_pu"]]
        .map(|[g, b]| Complex64::new(row.or_zero(g), row.or_zero(b)) / rebase);
    Some(Model::pi(series * rebase, shunts))
}

/// Whether a row of the table `impedance` differs as seen from its second bus.
pub(super) fn is_asymmetric(row: &Row) -> bool {
    let differs = |&[forth, back]: &[&str; 2]| {
        row.number(back).is_some_and(|back| Some(back) != row.number(forth))
    };
    [["rft_pu", "rtf_pu"], ["xft_pu", "xtf_pu"]].iter().any(differs)
}

pub(super) fn switch(ohms: f64, kv: Option<f64>) -> Option<Model> {
    let direction = Complex64::new(SWITCH_RX, 1.0);
    Some(Model::series(direction / direction.norm() * ohms / base_ohms(kv?)))
}

/// The conductance and susceptance of a shunt. Its power is drawn at its own rated voltage.
pub(super) fn shunt(row: &Row, kv: Option<f64>, steps: &Steps) -> [f64; 2] {
    let step = row.number("step").unwrap_or(1.0);
    let listed = steps.find(row, "step_dependency_table", step);
    let (source, count) = listed.map_or((row, step), |listed| (listed, 1.0));
    let rated = row.number("vn_kv").filter(|&rated| rated > 0.0);
    let scale = count * kv.zip(rated).map_or(1.0, |(kv, rated)| (kv / rated).powi(2)) / BASE_MVA;
    let [p, q] = power(source).map(Option::unwrap_or_default);
    [p * scale, -q * scale]
}
