//! What the page's script reads. Nodes are known by position, with star points after the buses.

use std::collections::BTreeMap;

use pmuplace_network::{Bus, BusIndex, Network};
use pmuplace_observability::{Equation, Failure, Meter, Reason, Role};
use pmuplace_output::printable;
use serde::Serialize;

use crate::layout::Layout;
use crate::mark::{
    BAND_WIDTH, BRANCH_COLOUR, MARKS, MEASURED_COLOUR, MEASURED_LABEL, Mark, STROKE_WIDTH,
};
use crate::markup::{event_text, label, reason_text, with_names};
use crate::{Content, Frame, ShownDevice, ShownWire};

/// A value for each bus, unless no bus has one.
type BusColumn<T> = Option<Vec<Option<T>>>;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PageData {
    buses: usize,
    ids: Vec<String>,
    /// Those that differ from the id.
    labels: BTreeMap<usize, String>,
    names: BusColumn<String>,
    kv: BusColumn<f64>,
    areas: BusColumn<String>,
    substations: BusColumn<String>,
    x: Vec<f64>,
    y: Vec<f64>,
    size: [f64; 2],
    /// For each bus, the direction in degrees in which there is room for its label.
    sides: Vec<i32>,
    /// The two ends of each connection, one after the other.
    ends: Vec<usize>,
    marks: &'static [Mark],
    style: StyleData,
    bands: Vec<BandData>,
    frames: Vec<FrameData>,
    failures: Vec<FailureData>,
    optional: Vec<usize>,
    forbidden: Vec<usize>,
    buys_substations: bool,
    error_limit: f64,
    focus: Option<usize>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct StyleData {
    stroke: f64,
    branch: &'static str,
    measured: &'static str,
    measured_label: &'static str,
}

#[derive(Serialize)]
struct BandData {
    label: &'static str,
    colour: &'static str,
    width: f64,
    ends: Vec<usize>,
}

#[derive(Serialize)]
struct FrameData {
    /// One digit for each bus: the position of its symbol in `PageData::marks`.
    marks: String,
    /// For each node, the neighbour whose PMU observes it, or -1.
    observers: Vec<i64>,
    steps: BTreeMap<usize, StepData>,
    errors: Option<Vec<Option<ErrorData>>>,
    devices: Vec<DeviceData>,
}

#[derive(Serialize)]
struct DeviceData {
    bus: usize,
    /// The buses that go dark without it.
    lost: Vec<usize>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    installed: bool,
    /// The far end of each wire, and the words that follow it or stand for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    wires: Option<Vec<(Option<usize>, String)>>,
    /// A sentence on whether the requirements need it.
    #[serde(skip_serializing_if = "Option::is_none")]
    role: Option<String>,
}

/// How an equation observes a node.
#[derive(Serialize)]
struct StepData {
    text: String,
    uses: Vec<usize>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum ErrorData {
    PerCent(f64),
    /// JSON has no number for it.
    Unbounded(&'static str),
}

#[derive(Serialize)]
struct LossData {
    at: Vec<usize>,
    lost: Vec<usize>,
}

#[derive(Serialize)]
struct FailureData {
    event: String,
    #[serde(flatten)]
    loss: LossData,
}

/// JSON that is safe inside a script element.
pub(crate) fn write(content: &Content, layout: &Layout) -> String {
    let network = content.network;
    let rounded = |value: f64| (100.0 * value).round() / 100.0;
    let mut ends = Vec::new();
    for a in network.nodes() {
        for b in network.neighbours(a).iter().filter(|&&b| a < b) {
            ends.extend([a.get(), b.get()]);
        }
    }
    let labels = network.buses().map(|bus| (bus, label(network, bus)));
    let labels = labels.filter(|(bus, label)| label != network.id(*bus));
    let bands = content.bands().map(|band| BandData {
        label: band.label,
        colour: band.colour,
        width: BAND_WIDTH,
        ends: positions(band.branches.as_flattened()),
    });
    let failures = content.failures().map(|failure| FailureData {
        event: text(&event_text(network, &failure.event)),
        loss: loss(&failure),
    });
    let data = PageData {
        buses: network.bus_count(),
        ids: network.nodes().map(|node| text(network.id(node))).collect(),
        labels: labels.map(|(bus, label)| (bus.get(), text(&label))).collect(),
        names: column(network, |bus| bus.name.as_deref().map(text)),
        kv: column(network, |bus| bus.kv),
        areas: column(network, |bus| bus.area.as_deref().map(text)),
        substations: column(network, |bus| bus.substation.as_deref().map(text)),
        x: layout.points.iter().map(|point| rounded(point.x)).collect(),
        y: layout.points.iter().map(|point| rounded(point.y)).collect(),
        size: [rounded(layout.size.x), rounded(layout.size.y)],
        sides: network
            .buses()
            .map(|bus| layout.free_side(network, bus).angle().to_degrees() as i32)
            .collect(),
        ends,
        marks: &MARKS,
        style: StyleData {
            stroke: STROKE_WIDTH,
            branch: BRANCH_COLOUR,
            measured: MEASURED_COLOUR,
            measured_label: MEASURED_LABEL,
        },
        bands: bands.collect(),
        frames: content.frames().map(|each| frame(content, each)).collect(),
        failures: failures.collect(),
        optional: positions(&content.optional),
        forbidden: positions(&content.forbidden),
        buys_substations: content.buys_substations,
        error_limit: content.error_limit,
        focus: content.focus.map(BusIndex::get),
    };
    serde_json::to_string(&data).expect("its keys are text or numbers").replace('<', "\\u003c")
}

fn text(text: &str) -> String {
    printable(text).into()
}

fn positions(buses: &[BusIndex]) -> Vec<usize> {
    buses.iter().map(|bus| bus.get()).collect()
}

fn column<T>(network: &Network, cell: fn(&Bus) -> Option<T>) -> BusColumn<T> {
    let cells: Vec<_> = network.buses().map(|bus| cell(network.bus(bus))).collect();
    cells.iter().any(Option::is_some).then_some(cells)
}

fn loss(failure: &Failure) -> LossData {
    LossData { at: positions(failure.event.buses()), lost: positions(&failure.lost) }
}

fn frame(content: &Content, frame: &Frame) -> FrameData {
    let network = content.network;
    let explanation = &frame.explanation;
    let observer = |reason: &Reason| match reason {
        Reason::Neighbour(pmu) => pmu.get() as i64,
        _ => -1,
    };
    let reasons = network.nodes().zip(&explanation.reasons);
    let errors = explanation.errors.iter().map(|error| error.map(error_data));
    FrameData {
        marks: network
            .buses()
            .map(|bus| char::from(b'0' + content.mark(frame, bus) as u8))
            .collect(),
        observers: explanation.reasons.iter().map(observer).collect(),
        steps: reasons
            .filter_map(|(node, &reason)| Some((node.get(), step(network, node, reason)?)))
            .collect(),
        errors: (!explanation.errors.is_empty()).then(|| errors.collect()),
        devices: frame
            .devices
            .iter()
            .zip(&explanation.lost_by_pmu)
            .map(|(it, lost)| device(network, it, lost))
            .collect(),
    }
}

fn device(network: &Network, device: &ShownDevice, lost: &[BusIndex]) -> DeviceData {
    let wire = |wire: &ShownWire| (wire.far.map(BusIndex::get), text(&wire.text));
    let role = match &device.role {
        Some(Role::Removable) => Some("Every requirement holds without it.".into()),
        Some(Role::Needed(reason)) => {
            let near = [&[device.bus], network.neighbours(device.bus), lost].concat();
            Some(text(&format!(
                "It is needed: without it, {}.",
                with_names(network, reason.clone(), &near)
            )))
        }
        _ => None,
    };
    DeviceData {
        bus: device.bus.get(),
        lost: positions(lost),
        installed: device.installed,
        wires: device.wires.as_ref().map(|wires| wires.iter().map(wire).collect()),
        role,
    }
}

fn step(network: &Network, node: BusIndex, reason: Reason) -> Option<StepData> {
    let Reason::Inferred { equation, .. } = reason else { return None };
    let mut uses = match equation {
        Equation::Meter(Meter::Flow(at, to)) => vec![at, to],
        Equation::ZeroInjection(at) | Equation::Meter(Meter::Injection(at)) => {
            [&[at], network.neighbours(at)].concat()
        }
        _ => Vec::new(),
    };
    uses.retain(|&other| other != node);
    Some(StepData { text: text(&reason_text(network, reason)), uses: positions(&uses) })
}

fn error_data(error: f64) -> ErrorData {
    if error == f64::INFINITY {
        return ErrorData::Unbounded("Infinity");
    }
    // More digits would only make the page larger.
    ErrorData::PerCent(format!("{error:.6e}").parse().unwrap_or(error))
}
