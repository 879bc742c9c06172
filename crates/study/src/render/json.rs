//! What the JSON of several results has in common.

use std::io::{self, Write};

use pmuplace_observability::WorstError;
use pmuplace_topology::Network;
use serde::{Serialize, Serializer};

use crate::{Device, Event, Failure};

/// The ids of some buses.
pub(super) type Ids<'a> = Vec<&'a str>;

/// JSON as it is printed. It lets some control codes stand bare in a string, and a terminal would
/// obey them, so those are escaped too.
pub(super) fn printed(result: &impl Serialize) -> String {
    let mut bytes = Vec::new();
    write(result, &mut bytes).expect("a result has only text as keys");
    String::from_utf8(bytes).expect("JSON is text")
}

/// The same, written as it is made.
pub(super) fn write(result: &impl Serialize, out: &mut dyn io::Write) -> io::Result<()> {
    let mut escaping = io::BufWriter::new(Escaping(out));
    serde_json::to_writer_pretty(&mut escaping, result)?;
    escaping.write_all(b"\n")?;
    escaping.flush()
}

/// Escapes the control codes that JSON allows bare. serde_json never splits a character between writes,
/// and nor does a buffer.
struct Escaping<'a>(&'a mut dyn io::Write);

impl io::Write for Escaping<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let is_bare = |c: char| c.is_control() && c > '~';
        let mut rest = str::from_utf8(bytes).map_err(io::Error::other)?;
        while let Some((at, code)) = rest.char_indices().find(|&(_, c)| is_bare(c)) {
            write!(self.0, "{}\\u{:04x}", &rest[..at], code as u32)?;
            rest = &rest[at + code.len_utf8()..];
        }
        self.0.write_all(rest.as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// A cost or a weight. A whole one is written without a decimal point.
#[derive(Clone, Copy)]
pub(super) struct Amount(pub(super) f64);

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.fract() == 0.0 && self.0.abs() < 9e15 {
            serializer.serialize_i64(self.0 as i64)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

#[derive(Serialize)]
pub(super) struct WorstJson<'a> {
    worst_error: Option<f64>,
    worst_bus: Option<&'a str>,
}

impl<'a> WorstJson<'a> {
    pub(super) fn new(network: &'a Network, worst: Option<WorstError>) -> Self {
        Self {
            worst_error: worst.map(|worst| worst.error),
            worst_bus: worst.map(|worst| network.id(worst.bus)),
        }
    }
}

#[derive(Serialize)]
pub(super) struct DeviceJson<'a> {
    bus: &'a str,
    to: Ids<'a>,
    installed: bool,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    circuits: &'a [String],
}

impl<'a> DeviceJson<'a> {
    pub(super) fn all(network: &'a Network, devices: &'a [Device]) -> Vec<Self> {
        let one = |device: &'a Device| Self {
            bus: network.id(device.bus),
            to: device.far_ids(network),
            installed: device.installed,
            circuits: &device.circuits,
        };
        devices.iter().map(one).collect()
    }
}

#[derive(Serialize)]
pub(super) struct FailureJson<'a> {
    kind: &'static str,
    at: Ids<'a>,
    lost: Ids<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    /// Only another network has this field. It is null if that network fails when intact.
    #[serde(skip_serializing_if = "Option::is_none")]
    without: Option<Option<&'a str>>,
}

impl<'a> FailureJson<'a> {
    pub(super) fn all(network: &'a Network, failures: &'a [Failure]) -> Vec<Self> {
        let one = |Failure { event, lost, .. }: &'a Failure| {
            let without = match event {
                Event::Network { without, .. } => Some(without.as_deref()),
                _ => None,
            };
            Self {
                kind: event.kind().name(),
                at: network.ids(event.buses()),
                lost: network.ids(lost),
                name: event.name(),
                without,
            }
        };
        failures.iter().map(one).collect()
    }
}
