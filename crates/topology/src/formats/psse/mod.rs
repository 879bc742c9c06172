//! PSS/E RAW, versions 23 to 36. `record` splits lines into fields, `version`, `order` and `sections`
//! group them, and the rest give them their meaning.

mod branch;
mod correction;
mod equipment;
mod order;
pub(super) mod rawx;
mod record;
mod sections;
mod substation;
mod transformer;
mod version;

use pmuplace_input::Fault;
use pmuplace_network::{Bus, NetworkBuilder};

use super::{Evidence, Parser};
use correction::Corrections;
use order::Section;
use record::Record;
use sections::Raw;

/// PSS/E's default threshold: a reactance up to this, per unit, is no impedance at all.
pub(super) const ZERO_IMPEDANCE: f64 = 1e-4;

pub(super) const PARSERS: &[Parser] =
    &[Parser::Text { evidence: Evidence::Layout, recognise, read }];

fn recognise(text: &str) -> bool {
    let mut lines =
        text.lines().skip_while(|line| line.starts_with("@!") || line.trim().is_empty());
    let Some(header) = lines
        .next()
        .filter(|line| line.len() < 1000 && !line.contains("{'"))
        .map(|line| Record::parse(line, 1))
    else {
        return false;
    };
    let base = header.text(2).is_empty() || header.optional(2).is_some_and(|base| base > 0.0);
    // An edge list or a matrix can begin in the same way, but has no section ends or quoted names.
    let telltale = |line: &str| {
        let line = line.trim();
        line.starts_with("@!")
            || line.contains('\'')
            || matches!(line.split('/').next().map(str::trim_end), Some("0" | "Q"))
    };
    matches!(header.text(1), "" | "0" | "1")
        && base
        && (text.starts_with("@!") || lines.any(telltale))
}

fn read(text: &str) -> Result<NetworkBuilder, Fault> {
    let mut builder = NetworkBuilder::new();
    let raw = Raw::parse(text, &mut builder.notes)?;
    describe(&raw, builder)
}

fn describe(raw: &Raw, mut builder: NetworkBuilder) -> Result<NetworkBuilder, Fault> {
    buses(raw, &mut builder)?;
    let cut = substation::read(raw, &mut builder)?;
    equipment::loads_and_machines(raw, &cut, &mut builder)?;
    equipment::converters(raw, &mut builder)?;
    equipment::shunts(raw, &cut, &mut builder)?;
    let corrections = Corrections::read(raw);
    branch::lines(raw, &corrections, &cut, &mut builder)?;
    branch::multi_section_lines(raw, &mut builder);
    branch::switches(raw, &cut, &mut builder)?;
    for lines in raw.section(Section::Transformer) {
        transformer::read(lines, raw, &corrections, &cut, &mut builder)?;
    }
    Ok(builder)
}

fn buses(raw: &Raw, builder: &mut NetworkBuilder) -> Result<(), Fault> {
    const DISCONNECTED: u32 = 4;
    let [name, kv, kind, area, voltage] = match raw.version {
        version::LOADS_IN_BUSES => [10, 11, 2, 7, 8],
        ..=30 => [2, 3, 4, 7, 9],
        _ => [2, 3, 4, 5, 8],
    };
    for record in raw.records(Section::Bus) {
        let mut bus = Bus::new(record.bus_number(1)?.to_string());
        bus.name = Some(record.text(name).to_owned()).filter(|name| !name.is_empty());
        bus.kv = record.optional(kv).filter(|&kv| kv > 0.0);
        bus.area = record.optional(area).map(|area| area.to_string());
        bus.store_voltage(record.optional(voltage), record.optional(voltage + 1));
        let key = builder.bus(bus).map_err(|error| record.fault(error))?;
        // A solved case marks a generator at its limit with a minus sign.
        let at_limit = record.text(kind) == "-2";
        if !at_limit && record.code(kind, "the bus type", 1, 0..=DISCONNECTED)? == DISCONNECTED {
            builder.take_out_of_service(key);
        }
    }
    Ok(())
}
