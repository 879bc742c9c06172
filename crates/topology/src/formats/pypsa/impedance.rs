//! PyPSA's lines and transformers, per unit, from their own figures or those of their type.

use num_complex::Complex64;
use pmuplace_network::model::{BASE_MVA, Model, Turns, base_ohms, no_load, short_circuit};
use rustc_hash::FxHashMap;

use super::component::{Components, Row};

/// The figures of PyPSA 1.2's standard types, which it leaves out of the folders that it writes.
pub(super) const LINE_TYPES: &str = include_str!("../../../data/pypsa_line_types.csv");
pub(super) const TRANSFORMER_TYPES: &str =
    include_str!("../../../data/pypsa_transformer_types.csv");

/// The types by name. A later table overrides an earlier one.
pub(super) fn types(tables: &[Components]) -> FxHashMap<&str, Row<'_>> {
    tables.iter().flat_map(Components::rows).map(|row| (row.name(), row)).collect()
}

fn complex(row: &Row, [real, imaginary]: [&str; 2]) -> Complex64 {
    Complex64::new(row.number(real, 0.0), row.number(imaginary, 0.0))
}

/// One circuit of a line. Its figures are in ohms and siemens, and a type's are for each km.
pub(super) fn line(row: &Row, kind: Option<&Row>, kv: f64) -> Model {
    let (mut series, mut shunt) = (complex(row, ["r", "x"]), complex(row, ["g", "b"]));
    if let Some(kind) = kind {
        let length = row.number("length", 0.0);
        series = complex(kind, ["r_per_length", "x_per_length"]) * length;
        let farads = kind.number("c_per_length", 0.0) * 1e-9 * length;
        // The conductance is not the type's, so it is that of all the circuits together.
        shunt.re /= row.number("num_parallel", 1.0);
        shunt.im = std::f64::consts::TAU * kind.number("f_nom", 50.0) * farads;
    }
    Model::pi(series / base_ohms(kv), [shunt * base_ohms(kv) / 2.0; 2])
}

/// One unit of a transformer. Its figures are per unit of its own rating.
pub(super) fn transformer(row: &Row, kind: Option<&Row>) -> Model {
    let source = kind.unwrap_or(row);
    let mva = source.number("s_nom", 0.0);
    let (series, shunt, ratio) = match kind {
        None => (complex(row, ["r", "x"]), complex(row, ["g", "b"]), row.number("tap_ratio", 1.0)),
        Some(kind) => {
            let share = |column| kind.number(column, 0.0) / 100.0;
            let steps = row.number("tap_position", 0.0) - kind.number("tap_neutral", 0.0);
            (
                short_circuit(share("vsc"), share("vscr")),
                no_load(share("i0"), kind.number("pfe", 0.0) * 1e-3 / mva),
                1.0 + steps * share("tap_step"),
            )
        }
    };
    let (series, shunt) = (series * (BASE_MVA / mva), shunt * (mva / BASE_MVA));
    let model = match row.get("model") {
        None | Some("t") => Model::tee(series / 2.0, shunt, series / 2.0),
        Some(_) => Model::pi(series, [shunt / 2.0; 2]),
    };
    let shift = Turns { ratio: 1.0, shift: source.number("phase_shift", 0.0) };
    let tap = Turns::ratio(if ratio == 0.0 { 1.0 } else { ratio });
    let far = source.number("tap_side", 0.0) == 1.0;
    model.behind(if far { [shift, tap] } else { [shift.times(tap), Turns::NOMINAL] })
}
