//! Two- and three-winding transformers.

use pmuplace_input::Fault;

use super::record::Record;
use super::substation::Cut;
use crate::{BusKey, Impedance, NetworkBuilder};

/// `lines` are the header, the impedances, and one line for each winding.
pub(super) fn read(
    lines: &[Record],
    base_mva: f64,
    cut: &Cut,
    builder: &mut NetworkBuilder,
) -> Result<(), Fault> {
    let (header, windings) = (&lines[0], &lines[2..]);
    let buses = (1..=windings.len())
        .map(|field| header.bus(field, builder))
        .collect::<Result<Vec<BusKey>, _>>()?;
    let status = header.code(12, "the status", 1, 0..=4)?;
    // Status 2 takes out winding 2, 3 takes out winding 3, and 4 takes out winding 1.
    let live = cut
        .ends(header, buses.len(), 4)
        .into_iter()
        .zip([4, 2, 3])
        .map(|(cut, out)| !cut && status != 0 && status != out);
    let live: Vec<bool> = live.collect();

    let series = |pair: usize| series(&lines[1], 3 * pair + 1, header.optional(6), base_mva);
    let ratio = |at: usize| ratio(&windings[at], header.optional(5), builder.get(buses[at]).kv);
    let shift = |at: usize| windings[at].optional(3).unwrap_or(0.0);
    if let [from, to] = buses[..] {
        let far = ratio(1) * ratio(1);
        let impedance = series(0)
            .map(|[r, x]| Impedance::new(r * far, x * far).tap(ratio(0) / ratio(1), shift(0)));
        builder.branch([from, to], true, impedance, live == [true, true]);
        return Ok(());
    }
    let pairs = series(0).zip(series(1)).zip(series(2)).map(|((a, b), c)| [a, b, c]);
    let winding = |at: usize| {
        (buses[at], pairs.map(|pairs| Impedance::star_leg(pairs, at).tap(ratio(at), shift(at))))
    };
    let windings: Vec<_> = (0..3).filter(|&at| live[at]).map(winding).collect();
    builder.three_winding(&windings);
    if windings.is_empty() {
        builder
            .notes
            .item("transformers dropped as out of service", format!("line {}", header.line));
    }
    Ok(())
}

/// R and X between two windings, on the system base. `units` is the CZ code.
fn series(line: &Record, first: usize, units: Option<f64>, base_mva: f64) -> Option<[f64; 2]> {
    let (r, x) = (line.optional(first).unwrap_or(0.0), line.optional(first + 1)?);
    let own_base = line.optional(first + 2).filter(|&base| base > 0.0).unwrap_or(base_mva);
    let rebased = |[r, x]: [f64; 2]| [r * base_mva / own_base, x * base_mva / own_base];
    Some(match units.unwrap_or(1.0) {
        2.0 => rebased([r, x]),
        // The load loss in watts, and the magnitude of the impedance.
        3.0 => {
            let r = r / 1e6 / own_base;
            rebased([r, (x * x - r * r).max(0.0).sqrt()])
        }
        _ => [r, x],
    })
}

/// A winding's turns ratio, per unit of its bus's voltage. `units` is the CW code.
fn ratio(line: &Record, units: Option<f64>, bus_kv: Option<f64>) -> f64 {
    let (given, nominal) =
        (line.optional(1).filter(|&ratio| ratio != 0.0), line.optional(2).filter(|&kv| kv > 0.0));
    match (units.unwrap_or(1.0), bus_kv) {
        (2.0, _) => given.zip(bus_kv.or(nominal)).map_or(1.0, |(kv, base)| kv / base),
        (3.0, Some(base)) => given.unwrap_or(1.0) * nominal.unwrap_or(base) / base,
        _ => given.unwrap_or(1.0),
    }
}
