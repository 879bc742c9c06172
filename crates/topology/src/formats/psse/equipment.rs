//! Loads, machines, converters and shunts.

use pmuplace_input::Fault;
use pmuplace_network::Injection;
use pmuplace_network::NetworkBuilder;
use pmuplace_network::model::BASE_MVA;

use super::order::Section;
use super::record::Record;
use super::sections::Raw;
use super::substation::Cut;
use super::version::LOADS_IN_BUSES;

/// Whether any of these fields holds power.
fn has_power(record: &Record, fields: impl IntoIterator<Item = usize>) -> Result<bool, Fault> {
    let mut fields = fields.into_iter();
    fields.try_fold(false, |any, field| Ok(any | (record.number(field, "the load", 0.0)? != 0.0)))
}

pub(super) fn loads_and_machines(
    raw: &Raw,
    cut: &Cut,
    builder: &mut NetworkBuilder,
) -> Result<(), Fault> {
    for bus in raw.records(Section::Bus).filter(|_| raw.version == LOADS_IN_BUSES) {
        builder.inject(bus.bus(1, builder)?, Injection::Load, has_power(bus, 3..=4)?);
    }
    for load in raw.records(Section::Load) {
        let (bus, live) = (load.bus(1, builder)?, load.in_service(3)? && !cut.device(load, "L"));
        builder.inject(bus, Injection::Load, has_power(load, 6..=11)? && live);
        // Distributed generation has a flag of its own, which is off by default.
        let is_on = load.or_zero(17) != 0.0;
        if raw.version >= 34 && is_on && has_power(load, 15..=16)? {
            builder.inject(bus, Injection::Generation, live);
        } else if raw.version >= 34 && has_power(load, 15..=16).unwrap_or(false) {
            builder.inject(bus, Injection::Generation, false);
        }
    }
    for generator in raw.records(Section::Generator) {
        let status = if raw.version >= 35 { 16 } else { 15 };
        let live = generator.in_service(status)? && !cut.device(generator, "M");
        let bus = generator.bus(1, builder)?;
        builder.inject(bus, Injection::Generation, live);
        builder.get_mut(bus).add_capacity(generator.optional(status + 2));
    }
    for machine in raw.records(Section::InductionMachine) {
        let live = machine.in_service(3)? && !cut.device(machine, "I");
        // Its power is what it draws, so a generator's is negative.
        if machine.or_zero(14) < 0.0 {
            builder.inject(machine.bus(1, builder)?, Injection::Generation, live);
        } else {
            builder.inject(machine.bus(1, builder)?, Injection::Load, live);
        }
    }
    Ok(())
}

/// The terminals of DC links, and of FACTS and generic devices.
pub(super) fn converters(raw: &Raw, builder: &mut NetworkBuilder) -> Result<(), Fault> {
    let mut inject = |record: &Record, field: usize, live: bool| {
        record.bus(field, builder).map(|bus| builder.inject(bus, Injection::Other, live))
    };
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

pub(super) fn shunts(raw: &Raw, cut: &Cut, builder: &mut NetworkBuilder) -> Result<(), Fault> {
    let mut add = |record: &Record, live: bool, power: [f64; 2]| {
        let scale = if live { BASE_MVA } else { f64::INFINITY };
        record.bus(1, builder).map(|bus| builder.add_shunt(bus, power.map(|power| power / scale)))
    };
    for bus in raw.records(Section::Bus).filter(|_| raw.version <= 30) {
        add(bus, true, [bus.or_zero(5), bus.or_zero(6)])?;
    }
    for shunt in raw.records(Section::FixedShunt) {
        let live = shunt.optional(3) != Some(0.0) && !cut.device(shunt, "F");
        add(shunt, live, [shunt.or_zero(4), shunt.or_zero(5)])?;
    }
    let (status, usual) = match raw.version {
        ..=28 => (None, 6),
        29 => (None, 7),
        30 | 31 => (None, 8),
        32..=34 => (Some(4), 10),
        _ => (Some(5), 12),
    };
    for shunt in raw.records(Section::SwitchedShunt) {
        // The present susceptance follows the name of what it regulates, wherever a writer puts that.
        let susceptance =
            (6..=usual + 1).find(|&at| shunt.is_quoted(at)).map_or(usual, |at| at + 1);
        let live = status.and_then(|field| shunt.optional(field)) != Some(0.0)
            && !(raw.version >= 35 && cut.device(shunt, "S"));
        add(shunt, live, [0.0, shunt.or_zero(susceptance)])?;
    }
    Ok(())
}
