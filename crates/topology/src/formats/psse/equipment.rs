//! Injections, shunts, lines and switching devices.

use pmuplace_input::Fault;

use super::ZERO_IMPEDANCE;
use super::record::Record;
use super::sections::{Raw, Section};
use super::substation::Cut;
use crate::{Impedance, NetworkBuilder};

pub(super) fn injections(raw: &Raw, cut: &Cut, builder: &mut NetworkBuilder) -> Result<(), Fault> {
    let mut inject = |record: &Record, field: usize, live: bool| {
        record.bus(field, builder).map(|bus| builder.get_mut(bus).injects |= live)
    };
    for load in raw.records(Section::Load) {
        let mut draws = raw.version >= 34
            && [15, 16].iter().any(|&field| load.optional(field).is_some_and(|power| power != 0.0));
        for field in 6..=11 {
            draws |= load.number(field, "the load", 0.0)? != 0.0;
        }
        inject(load, 1, draws && load.in_service(3)? && !cut.device(load, "L"))?;
    }
    for generator in raw.records(Section::Generator) {
        let status = if raw.version >= 35 { 16 } else { 15 };
        inject(generator, 1, generator.in_service(status)? && !cut.device(generator, "M"))?;
    }
    for machine in raw.records(Section::InductionMachine) {
        inject(machine, 1, machine.in_service(3)? && !cut.device(machine, "I"))?;
    }
    // A control mode of 0 blocks a link, and is the default for all but the VSC kind.
    for (section, mode, default) in [
        (Section::TwoTerminalDc, 2, 0.0),
        (Section::VscDc, 2, 1.0),
        (Section::MultiTerminalDc, 5, 0.0),
    ] {
        for lines in raw.section(section) {
            let live = lines[0].number(mode, "the control mode", default)? != 0.0;
            let converters = if section == Section::MultiTerminalDc {
                lines[0].optional(2).unwrap_or(0.0) as usize
            } else {
                2
            };
            for converter in lines[1..].iter().take(converters) {
                inject(
                    converter,
                    1,
                    live && (section != Section::VscDc || converter.optional(2) != Some(0.0)),
                )?;
            }
        }
    }
    for device in raw.records(Section::Facts) {
        let live = device.number(4, "the control mode", 1.0)? != 0.0;
        [2, 3]
            .into_iter()
            .filter(|&field| device.names_bus(field))
            .try_for_each(|field| inject(device, field, live))?;
    }
    for lines in raw.section(Section::Generic) {
        let (terminals, live) =
            (lines[0].optional(3).unwrap_or(1.0) as usize, lines[1].in_service(1)?);
        (4..4 + terminals).try_for_each(|field| inject(&lines[0], field, live))?;
    }
    Ok(())
}

pub(super) fn shunts(raw: &Raw, builder: &mut NetworkBuilder) -> Result<(), Fault> {
    // The fields of the status, the conductance and the susceptance.
    let switched = match raw.version {
        29 => (None, None, 7),
        30 | 31 => (None, None, 8),
        35 => (Some(5), None, 12),
        _ => (Some(4), None, 10),
    };
    for (section, (status, conductance, susceptance)) in
        [(Section::FixedShunt, (Some(3), Some(4), 5)), (Section::SwitchedShunt, switched)]
    {
        for shunt in raw.records(section) {
            let bus = shunt.bus(1, builder)?;
            if status.and_then(|field| shunt.optional(field)) != Some(0.0) {
                let admittance = [conductance, Some(susceptance)]
                    .map(|field| field.and_then(|field| shunt.optional(field)));
                builder.add_shunt(bus, admittance.map(|power| power.unwrap_or(0.0) / raw.base_mva));
            }
        }
    }
    Ok(())
}

pub(super) fn branches(raw: &Raw, cut: &Cut, builder: &mut NetworkBuilder) -> Result<(), Fault> {
    let status = if raw.version >= 34 { 24 } else { 14 };
    for line in raw.records(Section::Branch) {
        let ends = [line.bus(1, builder)?, line.bus(2, builder)?];
        let value = |field| line.optional(field).unwrap_or(0.0);
        let impedance = line.optional(5).map(|x| Impedance::new(value(4), x).charging(value(6)));
        let live = line.in_service(status)? && !cut.ends(line, 2, 3).contains(&true);
        builder.branch(ends, false, impedance, live);
        for (end, field) in ends.into_iter().zip([status - 4, status - 2]).filter(|_| live) {
            builder.add_shunt(end, [value(field), value(field + 1)]);
        }
    }
    for switch in raw.records(Section::Switch) {
        let ends = [switch.bus(1, builder)?, switch.bus(2, builder)?];
        // Status 2 is stuck closed.
        let closed = switch.code(17, "the status", 1, 0..=2)? != 0
            && !cut.ends(switch, 2, 3).contains(&true);
        match switch.number(4, "the reactance", ZERO_IMPEDANCE)? {
            x if closed && x.abs() <= ZERO_IMPEDANCE => builder.closed_switch(ends[0], ends[1]),
            x => builder.branch(ends, false, Some(Impedance::new(0.0, x)), closed),
        }
    }
    Ok(())
}
