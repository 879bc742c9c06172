//! What the page's script reads. Nodes are known by position, with star points after the buses.

use pmuplace_observability::{Equation, Failure, Meter, Reason};
use pmuplace_output::printable;
use pmuplace_topology::{Bus, BusIndex, Network};
use serde_json::{Map, Value, json};

use crate::layout::Layout;
use crate::mark::{
    BAND_WIDTH, BRANCH_COLOUR, MARKS, MEASURED_COLOUR, MEASURED_LABEL, STROKE_WIDTH,
};
use crate::markup::label;
use crate::{Content, Frame};

/// JSON that is safe inside a script element.
pub(crate) fn write(content: &Content, layout: &Layout) -> String {
    let network = content.network;
    let column = |cell: fn(&Bus) -> Option<Value>| {
        let cells: Vec<_> = network.buses().map(|bus| cell(network.bus(bus))).collect();
        cells.iter().any(Option::is_some).then_some(cells)
    };
    let rounded = |value: f64| (100.0 * value).round() / 100.0;
    let pairs = network.nodes().flat_map(|a| {
        network.neighbours(a).iter().filter(move |&&b| a < b).flat_map(move |&b| [a.get(), b.get()])
    });
    let short = network
        .buses()
        .map(|bus| (bus, label(network, bus)))
        .filter(|(bus, label)| label != network.id(*bus));
    let marks = MARKS.iter().map(|mark| {
        json!({ "key": mark.key, "label": mark.label, "outline": mark.outline, "fill": mark.fill, "stroke": mark.stroke, "hasPmu": mark.has_pmu })
    });
    let data = json!({
        "buses": network.bus_count(),
        "ids": network.nodes().map(|node| text(network.id(node))).collect::<Value>(),
        "labels": short.map(|(bus, label)| (bus.get().to_string(), text(&label))).collect::<Map<_, _>>(),
        "names": column(|bus| bus.name.as_deref().map(text)),
        "kv": column(|bus| bus.kv.map(Value::from)),
        "areas": column(|bus| bus.area.as_deref().map(text)),
        "substations": column(|bus| bus.substation.as_deref().map(text)),
        "x": layout.points.iter().map(|point| rounded(point.x)).collect::<Value>(),
        "y": layout.points.iter().map(|point| rounded(point.y)).collect::<Value>(),
        "size": [rounded(layout.size.x), rounded(layout.size.y)],
        "sides": network.buses().map(|bus| layout.free_side(network, bus).angle().to_degrees() as i32).collect::<Value>(),
        "ends": pairs.collect::<Value>(),
        "marks": marks.collect::<Value>(),
        "style": { "stroke": STROKE_WIDTH, "branch": BRANCH_COLOUR, "measured": MEASURED_COLOUR, "measuredLabel": MEASURED_LABEL },
        "bands": content.bands().map(|band| json!({ "label": band.label, "colour": band.colour, "width": BAND_WIDTH, "ends": positions(band.branches.as_flattened()) })).collect::<Value>(),
        "frames": content.frames().map(|each| frame(content, each)).collect::<Value>(),
        "failures": content.failures.iter().map(|each| failure(network, each)).collect::<Value>(),
        "errorLimit": content.error_limit,
        "focus": content.focus.map(BusIndex::get),
    });
    data.to_string().replace('<', "\\u003c")
}

fn text(text: &str) -> Value {
    printable(text).into()
}

fn positions(buses: &[BusIndex]) -> Value {
    buses.iter().map(|bus| bus.get()).collect()
}

fn failure(network: &Network, failure: &Failure) -> Value {
    json!({ "event": text(&failure.event.describe(network)), "at": positions(failure.event.buses()), "lost": positions(&failure.lost) })
}

fn frame(content: &Content, frame: &Frame) -> Value {
    let (network, explanation) = (content.network, &frame.explanation);
    let observer = |reason: &Reason| match reason {
        Reason::Neighbour(pmu) => pmu.get() as i64,
        _ => -1,
    };
    let step = |(node, &reason): (BusIndex, &Reason)| {
        let Reason::Inferred { equation, .. } = reason else { return None };
        let mut uses = match equation {
            Equation::Meter(Meter::Flow(at, to)) => vec![at, to],
            Equation::ZeroInjection(at) | Equation::Meter(Meter::Injection(at)) => {
                [&[at], network.neighbours(at)].concat()
            }
            _ => Vec::new(),
        };
        uses.retain(|&other| other != node);
        Some((
            node.get().to_string(),
            json!({ "text": text(&reason.describe(network)), "uses": positions(&uses) }),
        ))
    };
    let error = |error: &Option<f64>| match *error {
        Some(f64::INFINITY) => "Infinity".into(),
        // More digits would only make the page larger.
        error => Value::from(error.and_then(|error| format!("{error:.6e}").parse::<f64>().ok())),
    };
    json!({
        "marks": network.buses().map(|bus| char::from(b'0' + content.mark(frame, bus) as u8)).collect::<String>(),
        "observers": explanation.reasons.iter().map(observer).collect::<Value>(),
        "steps": network.nodes().zip(&explanation.reasons).filter_map(step).collect::<Map<_, _>>(),
        "errors": (!explanation.errors.is_empty()).then(|| explanation.errors.iter().map(error).collect::<Value>()),
        "losses": explanation.critical.iter().map(|loss| json!({ "at": positions(loss.event.buses()), "lost": positions(&loss.lost) })).collect::<Value>(),
    })
}
