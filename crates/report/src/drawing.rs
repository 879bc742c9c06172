//! The drawing as SVG.

use std::f64::consts::TAU;

use pmuplace_network::BusIndex;
use pmuplace_observability::Reason;

use crate::Content;
use crate::layout::{Layout, Point};
use crate::mark::{
    BAND_WIDTH, BRANCH_COLOUR, MARKS, MEASURED_COLOUR, MEASURED_LABEL, STROKE_WIDTH,
};
use crate::markup::{escape, event_text, label};

/// Beyond this many buses, labels are too small to read on one sheet.
const MAX_LABELS: usize = 600;
/// The length of a typical branch, the font size and the width of a letter, in the SVG's own units.
const BRANCH: f64 = 46.0;
const FONT: f64 = 13.0;
const LETTER: f64 = 0.6 * FONT;
/// The style of the ring around a bus that some contingency leaves unobserved.
const RING: &str = r##"fill="#fbe3d1" stroke="#d55e00" stroke-width="2""##;
/// That of the ring around a bus that cannot take a PMU.
const FORBIDDEN: &str = r##"fill="none" stroke="#1c2630" stroke-dasharray="3 2""##;

pub(crate) fn write(content: &Content, layout: &Layout) -> String {
    let network = content.network;
    let frame = &content.last;
    let labelled = network.bus_count() <= MAX_LABELS;
    let radius = if labelled { 7.0 } else { 11.0 };
    let at = |node: BusIndex| layout.points[node.get()] * BRANCH;
    let marks: Vec<usize> = network.buses().map(|bus| content.mark(frame, bus)).collect();

    let line = |[a, b]: [BusIndex; 2]| {
        format!("M{:.0} {:.0}L{:.0} {:.0}", at(a).x, at(a).y, at(b).x, at(b).y)
    };
    let mut unmeasured = String::new();
    let mut measured = String::new();
    for a in network.nodes() {
        for &b in network.neighbours(a).iter().filter(|&&b| a < b) {
            let sees =
                |pmu, bus: BusIndex| frame.explanation.reasons[bus.get()] == Reason::Neighbour(pmu);
            if sees(a, b) || sees(b, a) {
                measured += &line([a, b]);
            } else {
                unmeasured += &line([a, b]);
            }
        }
    }
    let mut body = String::new();
    let bands = content
        .bands()
        .map(|band| (band.branches.iter().copied().map(line).collect(), (band.colour, BAND_WIDTH)));
    let strokes = [(unmeasured, (BRANCH_COLOUR, 0.2)), (measured, (MEASURED_COLOUR, 0.3))];
    for (path, (colour, width)) in bands.chain(strokes) {
        body += &format!(
            "<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{:.1}\"/>\n",
            width * radius
        );
    }
    let mut ringed = vec![false; network.bus_count()];
    for failure in content.failures() {
        for &bus in &failure.lost {
            if ringed[bus.get()] {
                continue;
            }
            ringed[bus.get()] = true;
            let title = escape(&format!(
                "{}: dark without {}",
                network.id(bus),
                event_text(network, &failure.event)
            ));
            body += &format!(
                "<circle cx=\"{:.0}\" cy=\"{:.0}\" r=\"{:.0}\" {RING}><title>{title}</title></circle>\n",
                at(bus).x,
                at(bus).y,
                1.7 * radius
            );
        }
    }
    for &bus in &content.forbidden {
        body += &format!(
            "<circle cx=\"{:.0}\" cy=\"{:.0}\" r=\"{:.0}\" {FORBIDDEN}/>\n",
            at(bus).x,
            at(bus).y,
            1.5 * radius
        );
    }
    for (kind, mark) in MARKS.iter().enumerate() {
        for bus in network.buses().filter(|bus| marks[bus.get()] == kind) {
            let title = format!("{}: {}", escape(network.id(bus)), mark.label);
            body += &format!(
                "<use xlink:href=\"#{}\" x=\"{:.0}\" y=\"{:.0}\"><title>{title}</title></use>\n",
                mark.key,
                at(bus).x,
                at(bus).y
            );
        }
    }

    let (labels, corners) =
        if labelled { labels(content, layout, &marks, radius) } else { Default::default() };
    body += &format!(
        "<g text-anchor=\"middle\" stroke=\"#fff\" stroke-width=\"3\" stroke-linejoin=\"round\" paint-order=\"stroke\">\n{labels}</g>\n"
    );

    let [min, max] = Point::bounds(
        corners.into_iter().flatten().chain([Point::default(), layout.size * BRANCH]),
    );
    let (legend, length) = legend(content, &marks, radius);
    // The legend keeps its size on the sheet, however large the network is.
    let scale = ((max.x - min.x) / 1000.0).max(1.0);
    let margin = 22.0 * scale;
    let width = (max.x - min.x).max(length * scale) + 2.0 * margin;
    let height = max.y - min.y + 3.5 * margin;
    let left = min.x.midpoint(max.x) - width / 2.0;
    let symbol = |mark: &crate::mark::Mark| {
        format!(
            "<path id=\"{}\" d=\"{}\" transform=\"scale({radius})\" fill=\"{}\" stroke=\"{}\" stroke-width=\"{STROKE_WIDTH}\" stroke-linejoin=\"round\"/>\n",
            mark.key, mark.outline, mark.fill, mark.stroke
        )
    };
    pmuplace_output::fill(
        include_str!("page/drawing.svg"),
        &[
            ("size", &format!("width=\"{:.0}\" height=\"{:.0}\"", width / scale, height / scale)),
            ("view", &format!("{left:.0} {:.0} {width:.0} {height:.0}", min.y - margin)),
            ("corner", &format!("x=\"{left:.0}\" y=\"{:.0}\"", min.y - margin)),
            ("font", &FONT.to_string()),
            ("title", &escape(&content.headline)),
            ("symbols", &MARKS.iter().map(symbol).collect::<String>()),
            ("body", &body),
            (
                "legend place",
                &format!(
                    "translate({:.0} {:.0}) scale({scale:.2})",
                    left + margin,
                    max.y + 1.7 * margin
                ),
            ),
            ("legend", &legend),
        ],
    )
}

/// The labels' markup, and the boxes that they and the nodes occupy. Buses with PMUs are labelled
/// first, and a label that would overlap on every side of its bus is left out.
fn labels(
    content: &Content,
    layout: &Layout,
    marks: &[usize],
    radius: f64,
) -> (String, Vec<[Point; 2]>) {
    let around = |centre: Point, half: Point| [centre - half, centre + half];
    let reach = Point { x: radius, y: radius };
    let mut taken: Vec<_> =
        layout.points.iter().map(|&point| around(point * BRANCH, reach * 0.8)).collect();
    let mut buses: Vec<_> =
        content.network.buses().map(|bus| (bus, MARKS[marks[bus.get()]].has_pmu)).collect();
    buses.sort_by_key(|&(_, has_pmu)| !has_pmu);
    let mut labels = String::new();
    for (bus, has_pmu) in buses {
        let text = label(content.network, bus);
        let side = layout.free_side(content.network, bus);
        let half = Point { x: LETTER * text.chars().count() as f64 / 2.0, y: 0.42 * FONT };
        let out = half + reach * if has_pmu { 1.75 } else { 1.3 };
        let sides = [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0, 4.0]
            .map(|eighths| side.rotated(Point::polar(1.0, eighths * TAU / 8.0)));
        let centres = sides.map(|side| {
            layout.points[bus.get()] * BRANCH + Point { x: side.x * out.x, y: side.y * out.y }
        });
        let free = |&centre: &Point| {
            let [min, max] = around(centre, half);
            taken.iter().all(|[low, high]| {
                max.x < low.x || min.x > high.x || max.y < low.y || min.y > high.y
            })
        };
        let Some(centre) = centres.into_iter().find(free) else { continue };
        taken.push(around(centre, half));
        let weight = if has_pmu { " font-weight=\"bold\"" } else { "" };
        labels += &format!(
            "<text x=\"{:.0}\" y=\"{:.0}\"{weight}>{}</text>\n",
            centre.x,
            centre.y + 0.35 * FONT,
            escape(&text)
        );
    }
    (labels, taken)
}

/// The symbols in use, on one line, and its length.
fn legend(content: &Content, marks: &[usize], radius: f64) -> (String, f64) {
    let mut legend = String::new();
    let mut x = 0.0;
    let mut entry = |symbol: String, text: &str| {
        legend += &format!(
            "<g transform=\"translate({x:.0} 0)\">{symbol}<text x=\"16\" y=\"4.5\">{text}</text></g>\n"
        );
        x += 48.0 + 0.85 * LETTER * text.len() as f64;
    };
    for (_, mark) in MARKS.iter().enumerate().rev().filter(|(kind, _)| marks.contains(kind)) {
        entry(
            format!("<use xlink:href=\"#{}\" transform=\"scale({:.2})\"/>", mark.key, 7.0 / radius),
            mark.label,
        );
    }
    if content.failures().next().is_some() {
        entry(format!("<circle r=\"8\" {RING}/>"), "Dark after an event");
    }
    if !content.forbidden.is_empty() {
        entry(format!("<circle r=\"8\" {FORBIDDEN}/>"), "Forbidden");
    }
    let bands = content.bands().map(|band| (band.label, band.colour, 7));
    for (label, colour, width) in [(MEASURED_LABEL, MEASURED_COLOUR, 2)].into_iter().chain(bands) {
        entry(
            format!("<path d=\"M-9 0h18\" stroke=\"{colour}\" stroke-width=\"{width}\"/>"),
            label,
        );
    }
    (legend, x - 24.0)
}
