//! pandapower's transformers, from their nameplates. Each is a T, as in its power flow.

use num_complex::Complex64;
use pmuplace_network::model::{BASE_MVA, Model, Turns, no_load, short_circuit, star_leg};

use super::frame::Row;
use super::impedance::rating;
use super::tap::{self, Steps};

pub(super) const SIDES: [&str; 3] = ["hv", "mv", "lv"];

/// The impedance from the short-circuit voltages whose columns hold `side`, such as `_hv`.
fn leakage(row: &Row, side: &str, mva: f64, steps: &Steps) -> Option<Complex64> {
    let percent = |names: [&str; 2]| {
        let [new, old] = names.map(|name| format!("{name}{side}_percent"));
        let listed = steps.of_transformer(row).and_then(|step| step.number(&new));
        listed.or(row.number(&new)).or(row.number(&old))
    };
    let impedance = short_circuit(percent(["vk", "vsc"])?, percent(["vkr", "vscr"]).unwrap_or(0.0));
    Some(impedance / 100.0 * (BASE_MVA / mva))
}

fn magnetising(row: &Row, mva: f64) -> Complex64 {
    no_load(row.or_zero("i0_percent") / 100.0 * mva, row.or_zero("pfe_kw") * 1e-3) / BASE_MVA
}

/// The rated voltage of one side over its bus's.
fn rated(row: &Row, side: &str, kv: Option<f64>) -> Turns {
    Turns::ratio(row.number(&format!("vn_{side}_kv")).zip(kv).map_or(1.0, |(own, bus)| own / bus))
}

pub(super) fn two_winding(
    row: &Row,
    [high, low]: [Option<f64>; 2],
    steps: &Steps,
) -> Option<Model> {
    let mva = rating(row, "sn")?;
    let series = leakage(row, "", mva, steps)?;
    let share = |part: &str| row.number(&format!("leakage_{part}_ratio_hv")).unwrap_or(0.5);
    let near = Complex64::new(series.re * share("resistance"), series.im * share("reactance"));
    let turns = |side, kv| rated(row, side, kv).times(tap::turns(row, side, steps));
    let group = Turns { ratio: 1.0, shift: row.or_zero("shift_degree") };
    let model = Model::tee(near, magnetising(row, mva), series - near);
    Some(model.behind([turns("hv", high).times(group), turns("lv", low)]))
}

/// One winding, from its bus to the star point. Each side's figures are between it and the next.
pub(super) fn winding(row: &Row, at: usize, kv: Option<f64>, steps: &Steps) -> Option<Model> {
    let side = SIDES[at];
    let size = |at: usize| rating(row, &format!("sn_{}", SIDES[at % 3]));
    let pair =
        |at: usize| leakage(row, &format!("_{}", SIDES[at]), size(at)?.min(size(at + 1)?), steps);
    let series = star_leg([pair(0)?, pair(1)?, pair(2)?], at);
    let model = match row.get("loss_side").as_str().unwrap_or("hv") {
        "star" if at == 0 => {
            Model::series(series).with_shunts([0.0.into(), magnetising(row, size(0)?)])
        }
        losses if losses == side => {
            Model::tee(series / 2.0, magnetising(row, size(at)?), series / 2.0)
        }
        _ => Model::series(series),
    };
    let group = Turns { ratio: 1.0, shift: -row.or_zero(&format!("shift_{side}_degree")) };
    let (own, tap) = (rated(row, side, kv).times(group), tap::turns(row, side, steps));
    Some(model.behind(if row.is_set("tap_at_star_point") {
        [own, tap.inverse()]
    } else {
        [own.times(tap), Turns::NOMINAL]
    }))
}
