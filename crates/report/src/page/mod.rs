//! The page. The answer is plain markup, so it can be read where scripts do not run.

mod critical;
mod worst;

use pmuplace_network::BusIndex;
use pmuplace_output::{fill, grouped};

use crate::layout::Layout;
use crate::markup::{escape, label};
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

/// A longer list is left to the table.
const MAX_LISTED: usize = 120;
/// The most buses for which the page includes an SVG drawing, for readers without scripts.
const MAX_STATIC: usize = 3000;

pub(crate) fn write(content: &Content, layout: &Layout) -> String {
    let terms = |pairs: &[(String, String)]| -> String {
        pairs
            .iter()
            .map(|(label, text)| {
                format!("<div><dt>{}</dt><dd>{}</dd></div>\n", escape(label), escape(text))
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
            ("network", &escape(content.network.name())),
            ("headline", &escape(&content.headline)),
            ("tone", tone),
            ("verdict", &escape(&content.verdict.1)),
            ("figures", &terms(&content.figures)),
            ("places", &places(content)),
            ("facts", &terms(&content.facts)),
            ("stages", &stages(content)),
            ("worst", &worst::write(content)),
            ("critical", &critical::write(content)),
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

fn list(content: &Content, buses: &[BusIndex]) -> String {
    let button = |bus: &BusIndex| {
        format!(
            "<button data-bus=\"{}\">{}</button> ",
            bus.get(),
            escape(&label(content.network, *bus))
        )
    };
    let listed: String = buses.iter().take(MAX_LISTED).map(button).collect();
    match buses.len().saturating_sub(MAX_LISTED) {
        0 => listed,
        rest => format!("{listed}<a href=\"#buses\">and {} more in the table</a>", grouped(rest)),
    }
}

fn places(content: &Content) -> String {
    let new = if content.last.stage.is_some() { &[][..] } else { &content.last.added };
    let lists = [("PMUs at", new), ("Installed at", &content.installed)]
        .into_iter()
        .filter(|entry| !entry.1.is_empty());
    lists
        .map(|(title, buses)| {
            format!("<div><dt>{title}</dt><dd>{}</dd></div>\n", list(content, buses))
        })
        .collect()
}

fn stages(content: &Content) -> String {
    if content.last.stage.is_none() {
        return String::new();
    }
    let stages = content.frames().enumerate().map(|(at, frame)| {
        let (summary, added) = (escape(&frame.summary), list(content, &frame.added));
        format!("<li data-stage=\"{at}\"><button class=\"stage\">Stage {}</button><div><p>{summary}</p>{added}</div></li>\n", at + 1)
    });
    fill(
        include_str!("stages.html"),
        &[("stages", &stages.collect::<String>()), ("curve", &curve::write(content))],
    )
}
