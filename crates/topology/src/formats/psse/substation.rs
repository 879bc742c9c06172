//! The substations of version 34 on: names, coordinates, and node-breaker detail.

use pmuplace_input::Fault;
use pmuplace_network::NetworkBuilder;
use rustc_hash::FxHashSet;

use super::order::Section;
use super::record::Record;
use super::sections::Raw;
use crate::formats::switchyard::{Switchyards, Terminal};

/// The terminals that open switches cut off from their buses.
pub(super) struct Cut(FxHashSet<Terminal>);

/// The bus numbers in some fields, then zeros.
fn buses(record: &Record, fields: impl IntoIterator<Item = usize>) -> Result<[i64; 3], Fault> {
    let mut buses = [0; 3];
    for (bus, field) in buses.iter_mut().zip(fields) {
        *bus = record.bus_number(field)?.into();
    }
    Ok(buses)
}

impl Cut {
    /// Whether a load, machine or shunt, whose record begins with its bus and id, is cut off.
    pub(super) fn device(&self, record: &Record, kind: &str) -> bool {
        !self.0.is_empty()
            && buses(record, [1])
                .is_ok_and(|buses| self.0.contains(&Terminal::new(kind, record.text(2), buses)))
    }

    /// Which ends of a branch or transformer are cut off. Its record begins with its buses.
    pub(super) fn ends(&self, record: &Record, count: usize, id_field: usize) -> Vec<bool> {
        let buses = buses(record, 1..=count).ok().filter(|_| !self.0.is_empty());
        let is_cut = |end| {
            buses.is_some_and(|buses| {
                self.0.contains(&Terminal::end(record.text(id_field), buses, end))
            })
        };
        (0..count).map(is_cut).collect()
    }
}

pub(super) fn read(raw: &Raw, builder: &mut NetworkBuilder) -> Result<Cut, Fault> {
    let (mut yards, mut names) = (Switchyards::default(), FxHashSet::default());
    for (lines, station) in raw.section(Section::Substation).zip(0..) {
        let header = &lines[0];
        let mut name = header.text(2).to_owned();
        if name.is_empty() || !names.insert(header.text(2)) {
            name = format!("{name} {}", header.text(1)).trim().to_owned();
        }
        let place = header
            .optional(4)
            .zip(header.optional(3))
            .map(<[f64; 2]>::from)
            .filter(|&place| place != [0.0, 0.0]);
        let node = |record: &Record, field| {
            record.number(field, "the node", 0.0).map(|node| [station, node as i64])
        };
        let mut parts = lines[1..].split(Record::ends_section);
        for record in parts.next().unwrap_or_default() {
            let bus = builder.get_mut(record.bus(3, builder)?);
            (bus.substation, bus.coordinates) = (Some(name.clone()), place);
            yards.node(node(record, 1)?, record.bus_number(3)?.into(), record.in_service(4)?);
        }
        for record in parts.next().unwrap_or_default() {
            let closed = record.code(6, "the status", 1, 0..=2)? != 0;
            yards
                .switch(node(record, 1)?, node(record, 2)?, closed)
                .map_err(|cause| record.fault(cause))?;
        }
        for record in parts.next().unwrap_or_default() {
            let others = match record.text(3) {
                "B" | "b" | "2" => 1,
                "3" => 2,
                _ => 0,
            };
            let ends = buses(record, [1].into_iter().chain(4..4 + others))?;
            let terminal = Terminal::new(record.text(3), record.text(4 + others), ends);
            yards
                .attach(node(record, 2)?, terminal, Some(record.line))
                .map_err(|cause| record.fault(cause))?;
        }
    }
    let switched = yards.finish()?;
    for [a, b] in switched.joined {
        builder.closed_switch(builder.find_number(a)?, builder.find_number(b)?);
    }
    Ok(Cut(switched.cut))
}
