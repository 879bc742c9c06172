//! pandapower's nameplate figures, per unit.

use super::frame::Row;
use crate::Impedance;

/// Any base will do, so long as all branches share it.
pub(super) const BASE_MVA: f64 = 100.0;

pub(super) fn ohms(kv: Option<f64>) -> Option<f64> {
    kv.map(|kv| kv * kv / BASE_MVA)
}

/// A rating such as `sn_hv`. Versions before 2 gave it in kVA.
fn rating(row: &Row, name: &str) -> Option<f64> {
    row.first_of(&[(&format!("{name}_mva"), 1.0), (&format!("{name}_kva"), 1e-3)])
}

pub(super) fn line(row: &Row, kv: Option<f64>, hertz: f64) -> Option<Impedance> {
    let (length, base) = (row.number("length_km")?, ohms(kv)?);
    let charging = std::f64::consts::TAU
        * hertz
        * row.number("c_nf_per_km").unwrap_or(0.0)
        * 1e-9
        * length
        * base;
    Some(
        Impedance::new(
            row.number("r_ohm_per_km")? * length / base,
            row.number("x_ohm_per_km")? * length / base,
        )
        .charging(charging),
    )
}

pub(super) fn series(row: &Row) -> Option<Impedance> {
    let rebase = BASE_MVA / rating(row, "sn")?;
    Some(Impedance::new(row.number("rft_pu")? * rebase, row.number("xft_pu")? * rebase))
}

/// R and X from the short-circuit voltages whose columns hold `side`, such as `_hv`.
fn short_circuit(row: &Row, side: &str, mva: f64) -> Option<[f64; 2]> {
    let percent = |new: &str, old: &str| {
        row.first_of(&[
            (&format!("{new}{side}_percent"), 0.01),
            (&format!("{old}{side}_percent"), 0.01),
        ])
    };
    let (z, r) = (percent("vk", "vsc")?, percent("vkr", "vscr").unwrap_or(0.0));
    Some([r, (z * z - r * r).max(0.0).sqrt().copysign(z)].map(|part| part * BASE_MVA / mva))
}

/// The turns ratio of the winding on one side, with its tap, per unit of its bus's voltage.
fn ratio(row: &Row, side: &str, kv: Option<f64>) -> f64 {
    let either = |new, old| row.first_of(&[(new, 1.0), (old, 1.0)]).unwrap_or(0.0);
    let tapped = row.text("tap_side").or(row.text("tp_side")).is_some_and(|tapped| tapped == side);
    let steps =
        if tapped { either("tap_pos", "tp_pos") - either("tap_neutral", "tp_mid") } else { 0.0 };
    let rated = row.number(&format!("vn_{side}_kv")).zip(kv).map_or(1.0, |(rated, kv)| rated / kv);
    rated * (1.0 + steps * either("tap_step_percent", "tp_st_percent") / 100.0)
}

pub(super) fn transformer(row: &Row, [high, low]: [Option<f64>; 2]) -> Option<Impedance> {
    let ([r, x], far) = (short_circuit(row, "", rating(row, "sn")?)?, ratio(row, "lv", low));
    Some(
        Impedance::new(r * far * far, x * far * far)
            .tap(ratio(row, "hv", high) / far, row.number("shift_degree").unwrap_or(0.0)),
    )
}

pub(super) const SIDES: [&str; 3] = ["hv", "mv", "lv"];

/// One winding's leg of the star. Each side's figures are between it and the next side.
pub(super) fn winding(row: &Row, at: usize, kv: Option<f64>) -> Option<Impedance> {
    let size = |at: usize| rating(row, &format!("sn_{}", SIDES[at % 3]));
    let pair =
        |at: usize| short_circuit(row, &format!("_{}", SIDES[at]), size(at)?.min(size(at + 1)?));
    let shift = row.number(&format!("shift_{}_degree", SIDES[at])).unwrap_or(0.0);
    Some(
        Impedance::star_leg([pair(0)?, pair(1)?, pair(2)?], at)
            .tap(ratio(row, SIDES[at], kv), -shift),
    )
}
