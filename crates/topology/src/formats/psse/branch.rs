//! Lines and switching devices, and the transformers that old versions write as lines.

use num_complex::Complex64;
use pmuplace_input::Fault;
use pmuplace_network::model::{BASE_MVA, Model, Turns};
use pmuplace_network::{BusKey, Impedance, NetworkBuilder};
use rustc_hash::FxHashMap;

use super::ZERO_IMPEDANCE;
use super::correction::Corrections;
use super::order::Section;
use super::record::Record;
use super::sections::Raw;
use super::substation::Cut;
use super::version::TAPS_IN_BRANCHES;

pub(super) fn lines(
    raw: &Raw,
    corrections: &Corrections,
    cut: &Cut,
    builder: &mut NetworkBuilder,
) -> Result<(), Fault> {
    let status = match raw.version {
        ..=TAPS_IN_BRANCHES => 16,
        34.. => 24,
        _ => 14,
    };
    let rebase = BASE_MVA / raw.base_mva;
    let adjustments = raw.records(Section::Adjustment);
    let tables: FxHashMap<_, _> = adjustments.map(|line| (name(line), line.or_zero(10))).collect();
    for line in raw.records(Section::Branch) {
        let ends = [line.bus(1, builder)?, line.bus(2, builder)?];
        let live = line.in_service(status)? && !cut.ends(line, 2, 3).contains(&true);
        let tapped =
            raw.version <= TAPS_IN_BRANCHES && [10, 11].map(|at| line.or_zero(at)) != [0.0; 2];
        let mut series = line.optional(5).map(|x| Complex64::new(line.or_zero(4), x));
        let mut turns = Turns::NOMINAL;
        if tapped {
            let ratio = line.optional(10).filter(|&ratio| ratio != 0.0).unwrap_or(1.0);
            turns = Turns { ratio, shift: line.or_zero(11) };
            let table = tables.get(&name(line)).copied().unwrap_or(0.0);
            series = series.map(|z| z * corrections.factor(table, turns));
        } else if raw.version >= 36 && is_bypassed(line) {
            series = Some(Complex64::new(0.0, ZERO_IMPEDANCE));
        }
        let shunt = |field| Complex64::new(line.or_zero(field), line.or_zero(field + 1)) / rebase;
        let model = series.map(|z| {
            let section = Impedance::new(z.re * rebase, z.im * rebase);
            let section = section.charging(line.or_zero(6) / rebase).tap(turns.ratio, turns.shift);
            Model::from(section).with_shunts([shunt(status - 4), shunt(status - 2)])
        });
        begin_element(builder, "branch", &ends, line.circuit(3));
        builder.modelled_branch(ends, tapped, model, live);
        builder.name_circuit(line.circuit(3));
    }
    Ok(())
}

/// A grouping changes no connection, so a faulty one is passed over. An outage then cannot name it.
pub(super) fn multi_section_lines(raw: &Raw, builder: &mut NetworkBuilder) {
    const MOST_DUMMY_BUSES: usize = 9;
    // Version 31 put the metered end before the dummy buses.
    let first_dummy = if raw.version <= 30 { 4 } else { 5 };
    for group in raw.records(Section::MultiSectionLine) {
        let dummies = (first_dummy..).take(MOST_DUMMY_BUSES).filter(|&at| group.names_bus(at));
        let fields = [1].into_iter().chain(dummies).chain([2]);
        if let Ok(buses) = fields.map(|field| group.bus(field, builder)).collect() {
            let id = Some(group.text(3)).filter(|id| !id.is_empty()).unwrap_or("&1");
            builder.name_line_group(id, buses);
        }
    }
}

/// What a branch and its adjustment have in common.
fn name<'a>(record: &Record<'a>) -> ([u32; 2], &'a str) {
    let [from, to] = [1, 2].map(|field| record.bus_number(field).unwrap_or(0));
    ([from.min(to), from.max(to)], record.circuit(3))
}

/// The flag follows the status. Some writers leave it out, and have the metered end there; the
/// first owner's share, a decimal, then stands in field 28.
fn is_bypassed(line: &Record) -> bool {
    line.text(25) == "1" && matches!(line.text(26), "1" | "2") && !line.text(28).contains('.')
}

pub(super) fn switches(raw: &Raw, cut: &Cut, builder: &mut NetworkBuilder) -> Result<(), Fault> {
    for switch in raw.records(Section::Switch) {
        let ends = [switch.bus(1, builder)?, switch.bus(2, builder)?];
        // The name of a set of ratings may stand for the twelve.
        let named = switch.is_quoted(5) || raw.version >= 36 && switch.len() < 17;
        // Status 2 is stuck closed.
        let closed = switch.code(if named { 6 } else { 17 }, "the status", 1, 0..=2)? != 0
            && !cut.ends(switch, 2, 3).contains(&true);
        let x = switch.number(4, "the reactance", ZERO_IMPEDANCE)?;
        if closed && x.abs() <= ZERO_IMPEDANCE {
            builder.closed_switch(ends[0], ends[1]);
        } else {
            let impedance = Impedance::new(0.0, x * BASE_MVA / raw.base_mva);
            begin_element(builder, "switch", &ends, switch.circuit(3));
            builder.branch(ends, false, Some(impedance), closed);
            builder.name_circuit(switch.circuit(3));
        }
    }
    Ok(())
}

/// PSS/E knows an element by its buses and its circuit id, as in `branch 1-2 A`.
pub(super) fn begin_element(
    builder: &mut NetworkBuilder,
    kind: &str,
    ends: &[BusKey],
    circuit: &str,
) {
    let ids: Vec<_> = ends.iter().map(|&end| builder.get(end).id.as_str()).collect();
    builder.begin_element(format!("{kind} {} {}", ids.join("-"), circuit.trim()));
}
