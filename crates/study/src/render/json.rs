//! What the JSON of several results has in common.

use pmuplace_observability::WorstError;
use pmuplace_topology::Network;
use serde::{Serialize, Serializer};

use crate::{Device, Event, Failure};

/// The ids of some buses.
pub(super) type Ids<'a> = Vec<&'a str>;

/// JSON as it is printed. It lets some control codes stand bare in a string, and a terminal would
/// obey them, so those are escaped too.
pub(super) fn printed(result: &impl Serialize) -> String {
    let json = serde_json::to_string_pretty(result).expect("a result has only text as keys") + "\n";
    let is_bare = |c: char| c.is_control() && c > '~';
    if !json.contains(is_bare) {
        return json;
    }
    json.chars()
        .map(|c| if is_bare(c) { format!("\\u{:04x}", c as u32) } else { c.into() })
        .collect()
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
}

impl<'a> DeviceJson<'a> {
    pub(super) fn all(network: &'a Network, devices: &'a [Device]) -> Vec<Self> {
        let one = |device: &'a Device| Self {
            bus: network.id(device.bus),
            to: device.far_ids(network),
            installed: device.installed,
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
            let (name, without) = match event {
                Event::Outage { name, .. } => (Some(name.as_str()), None),
                Event::Network { name, without, .. } => {
                    (Some(name.as_str()), Some(without.as_deref()))
                }
                _ => (None, None),
            };
            Self {
                kind: event.kind().name(),
                at: network.ids(event.buses()),
                lost: network.ids(lost),
                name,
                without,
            }
        };
        failures.iter().map(one).collect()
    }
}
