//! The page. The answer is plain markup, so it can be read where scripts do not run.

mod bill;
mod findings;
mod worst;

use pmuplace_network::BusIndex;
use pmuplace_output::{fill, grouped};

use crate::layout::Layout;
use crate::markup::{escape, file_name, label};
use crate::{Content, Tone, curve, data, drawing};

const SCRIPT: &str = concat!(
    include_str!("grid.js"),
    include_str!("errors.js"),
    include_str!("painter.js"),
    include_str!("viewer.js"),
    include_str!("details.js"),
    include_str!("table.js"),
    include_str!("main.js"),
);

/// The rest of a longer list of buses, or of a longer text, is folded.
const MAX_LISTED: usize = 120;
const MAX_TEXT: usize = 500;
/// The most buses for which the page includes an SVG drawing, for readers without scripts.
const MAX_STATIC: usize = 3000;

pub(crate) fn write(content: &Content, layout: &Layout) -> String {
    let terms = |pairs: &[(String, String)]| -> String {
        pairs
            .iter()
            .map(|(label, text)| {
                format!("<div><dt>{}</dt><dd>{}</dd></div>\n", escape(label), folded(text))
            })
            .collect()
    };
    let tone = match content.verdict.0 {
        Tone::Good => "good",
        Tone::Open => "open",
        Tone::Bad => "bad",
    };
    let still =
        (content.network.bus_count() <= MAX_STATIC).then(|| drawing::write(content, layout));
    fill(
        include_str!("page.html"),
        &[
            ("network", &escape(file_name(content.network.name()))),
            ("headline", &escape(&content.headline)),
            ("tone", tone),
            ("verdict", &escape(&content.verdict.1)),
            ("figures", &terms(&content.figures)),
            ("places", &places(content)),
            ("facts", &terms(&content.facts)),
            ("stages", &stages(content)),
            ("worst", &worst::write(content)),
            ("conflicts", &findings::conflicts(content)),
            ("failures", &findings::failures(content)),
            ("critical", &findings::critical_measurements(content)),
            ("bill", &bill::write(content)),
            ("still", &still.unwrap_or_default()),
            (
                "layout",
                if layout.geographic {
                    "Buses are drawn on the file's coordinates."
                } else {
                    "The drawing is schematic, and not a map."
                },
            ),
            ("version", env!("CARGO_PKG_VERSION")),
            ("style", include_str!("page.css")),
            ("data", &data::write(content, layout)),
            ("script", SCRIPT),
        ],
    )
}

/// A fold that says how much it holds.
fn more(label: &str, rest: &str) -> String {
    format!("<details class=\"more\"><summary>{label}</summary>{rest}</details>")
}

fn folded(text: &str) -> String {
    match text.match_indices(' ').find(|&(at, _)| at > MAX_TEXT) {
        Some((at, _)) => escape(&text[..at]) + " " + &more("… show the rest", &escape(&text[at..])),
        None => escape(text),
    }
}

/// A button for each bus, with the number of its repeats. The Tab key passes them by, since there may be
/// thousands, and the search box reaches each.
fn list(content: &Content, buses: &[BusIndex]) -> String {
    let button = |repeats: &[BusIndex]| {
        let count = if repeats.len() > 1 { format!(" ×{}", repeats.len()) } else { String::new() };
        let (bus, label) = (repeats[0].get(), escape(&label(content.network, repeats[0])));
        format!("<button data-bus=\"{bus}\" tabindex=\"-1\">{label}{count}</button> ")
    };
    let buttons: Vec<_> = buses.chunk_by(|a, b| a == b).map(button).collect();
    match buttons.split_at_checked(MAX_LISTED) {
        Some((first, rest @ [_, ..])) => {
            first.concat() + &more(&format!("and {} more", grouped(rest.len())), &rest.concat())
        }
        _ => buttons.concat(),
    }
}

fn places(content: &Content) -> String {
    let new = if content.last.stage.is_some() { &[][..] } else { &content.last.added };
    let lists = [
        ("PMUs at", new),
        ("Installed at", &content.installed),
        ("No new PMU at", &content.forbidden),
    ];
    let term = |(title, buses): (&str, &[BusIndex])| {
        format!("<div class=\"places\"><dt>{title}</dt><dd>{}</dd></div>\n", list(content, buses))
    };
    lists.into_iter().filter(|(_, buses)| !buses.is_empty()).map(term).collect()
}

fn stages(content: &Content) -> String {
    if content.last.stage.is_none() {
        return String::new();
    }
    let stages = content.frames().enumerate().map(|(at, frame)| {
        let (summary, added) = (escape(&frame.summary), list(content, &frame.added));
        format!("<li data-stage=\"{at}\"><button class=\"stage\">Stage {}</button><div><p>{summary}</p><div class=\"places\">{added}</div></div></li>\n", at + 1)
    });
    let caption = match content.curve_is_proved {
        true => "The line is the most that each budget can observe when it is spent at once.",
        false => {
            "The dashed line is the best found for each budget spent at once. It is not proved."
        }
    };
    fill(
        include_str!("stages.html"),
        &[
            ("stages", &stages.collect::<String>()),
            ("curve_caption", caption),
            ("curve", &curve::write(content)),
        ],
    )
}
