//! PSS/E RAW, versions 29 to 35. `record` splits lines into fields, `sections` groups them, and
//! the rest give them their meaning.

mod equipment;
mod record;
mod sections;
mod substation;
mod transformer;

use pmuplace_input::Fault;

use super::{Evidence, Parser};
use crate::{Bus, NetworkBuilder};
use record::Record;
use sections::{Raw, Section};

/// PSS/E's default threshold: a reactance up to this, per unit, is no impedance at all.
pub(super) const ZERO_IMPEDANCE: f64 = 1e-4;

pub(super) const PARSERS: &[Parser] =
    &[Parser::Text { evidence: Evidence::Layout, recognise, read }];

fn recognise(text: &str) -> bool {
    let mut lines =
        text.lines().skip_while(|line| line.starts_with("@!") || line.trim().is_empty());
    let Some(header) =
        lines.next().filter(|line| line.len() < 1000).map(|line| Record::parse(line, 1))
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
    buses(&raw, &mut builder)?;
    let cut = substation::read(&raw, &mut builder)?;
    equipment::injections(&raw, &cut, &mut builder)?;
    equipment::shunts(&raw, &mut builder)?;
    equipment::branches(&raw, &cut, &mut builder)?;
    for lines in raw.section(Section::Transformer) {
        transformer::read(lines, raw.base_mva, &cut, &mut builder)?;
    }
    Ok(builder)
}

fn buses(raw: &Raw, builder: &mut NetworkBuilder) -> Result<(), Fault> {
    for record in raw.records(Section::Bus) {
        let mut bus = Bus::new(record.bus_number(1)?.to_string());
        bus.name = Some(record.text(2).to_owned()).filter(|name| !name.is_empty());
        bus.kv = record.optional(3).filter(|&kv| kv > 0.0);
        bus.area =
            record.optional(if raw.version <= 30 { 7 } else { 5 }).map(|area| area.to_string());
        if raw.version <= 30 {
            bus.shunt = [5, 6].map(|field| record.optional(field).unwrap_or(0.0) / raw.base_mva);
        }
        let key = builder.bus(bus).map_err(|error| record.fault(error))?;
        if record.code(4, "the bus type", 1, 0..=4)? == 4 {
            builder.take_out_of_service(key);
        }
    }
    Ok(())
}
