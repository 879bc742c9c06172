//! The impedances of lines and transformers, and the position of each regulation.

use std::ops::Range;

use num_complex::Complex64;
use pmuplace_input::Fault;

use super::record::Record;
use crate::formats::grid::Section;

/// In ohms. A smaller reactance stands for a short link, and is raised to this, as in PowSyBl.
const LEAST_REACTANCE: f64 = 0.05;
/// Admittances are in microsiemens.
const MICRO: f64 = 1e-6;

fn series(record: &Record, r: Range<usize>, x: Range<usize>) -> Result<Section, Fault> {
    let x = record.or_zero(x)?;
    let x = if x < 0.0 { x.min(-LEAST_REACTANCE) } else { x.max(LEAST_REACTANCE) };
    Ok(Section::series(record.or_zero(r)?, x))
}

pub(super) fn line(record: &Record) -> Result<Section, Fault> {
    Ok(series(record, 22..28, 29..35)?.charged(0.0, record.or_zero(36..44)? * MICRO))
}

/// From the second node, which has the regulated winding, to the first, whose ohms are stated.
/// `kv` is the nominal voltage of the first node and the second.
pub(super) fn transformer(
    record: &Record,
    regulation: Option<&Record>,
    kv: [f64; 2],
) -> Result<Section, Fault> {
    let rated = |columns, kv| record.number(columns).map(|u| u.filter(|&u| u > 0.0).unwrap_or(kv));
    let tap = regulation.map_or(Ok(Complex64::ONE), tap)?;
    let ratio = rated(28..33, kv[1])? / rated(22..27, kv[0])? * tap.norm();
    let [g, b] = [record.or_zero(63..69)?, record.or_zero(54..62)?].map(|value| value * MICRO);
    Ok(series(record, 40..46, 47..53)?.shunt(0, g, b).tapped(ratio, tap.arg().to_degrees()))
}

/// The regulated winding's voltage over its rated one. A regulation without taps is none.
fn tap(record: &Record) -> Result<Complex64, Fault> {
    let added = |percent, taps, position| {
        let step = if record.or_zero(taps)? == 0.0 { 0.0 } else { record.or_zero(percent)? };
        Ok::<_, Fault>(step * record.or_zero(position)? / 100.0)
    };
    let ratio = 1.0 + added(20..25, 26..28, 29..32)?;
    let Some(degrees) = record.number(45..50)? else { return Ok(ratio.into()) };
    let boost = Complex64::from_polar(added(39..44, 51..53, 54..57)?, degrees.to_radians());
    match record.field(64..68) {
        "ASYM" | "" => Ok(ratio + boost),
        // Half of the boost is on each side, which turns the voltage and keeps its size.
        "SYMM" => Ok(Complex64::from_polar(ratio, 2.0 * (boost.im / 2.0).atan2(1.0 + boost.re))),
        other => Err(record.fault(format!("the regulation is '{other}', not ASYM or SYMM"))),
    }
}
