//! The plot of coverage against budget, with the stages on it.

use pmuplace_output::grouped;

use crate::Content;

const LEFT: f64 = 46.0;
const WIDTH: f64 = 330.0;
const BOTTOM: f64 = 176.0;
const HEIGHT: f64 = 160.0;

/// Its classes are styled by the page, and its script finds the stages by `data-stage`.
pub(crate) fn write(content: &Content) -> String {
    let stages: Vec<[f64; 2]> = content.frames().filter_map(|frame| frame.stage).collect();
    let largest = stages.iter().chain(&content.curve).map(|point| point[0]).fold(0.0, f64::max);
    let max_budget = if largest > 0.0 { largest } else { 1.0 };
    let place = |[budget, coverage]: [f64; 2]| {
        [LEFT + WIDTH * (budget / max_budget), BOTTOM - HEIGHT * coverage]
    };

    let mut svg = String::from(
        "<svg id=\"curve\" viewBox=\"0 0 410 216\" role=\"img\" aria-label=\"Coverage against budget\">",
    );
    for percent in [0, 25, 50, 75, 100] {
        let y = place([0.0, f64::from(percent) / 100.0])[1];
        svg += &format!(
            "<path class=\"grid\" d=\"M{LEFT} {y}h{WIDTH}\"/><text x=\"{}\" y=\"{}\" text-anchor=\"end\">{percent}%</text>",
            LEFT - 6.0,
            y + 4.0
        );
    }
    for budget in ticks(max_budget) {
        let x = place([budget, 0.0])[0];
        svg += &format!(
            "<path class=\"grid\" d=\"M{x:.1} {BOTTOM}v4\"/><text x=\"{x:.1}\" y=\"{}\" text-anchor=\"middle\">{}</text>",
            BOTTOM + 17.0,
            grouped(budget)
        );
    }
    svg += &format!(
        "<text x=\"{}\" y=\"212\" text-anchor=\"middle\">Budget</text>",
        LEFT + WIDTH / 2.0
    );
    // Coverage never falls as the budget rises, so the curve is flat past its last point.
    let level = content.curve.last().map(|last| [max_budget, last[1]]);
    let points = content
        .curve
        .iter()
        .copied()
        .chain(level)
        .map(place)
        .map(|[x, y]| format!("{x:.1},{y:.1} "));
    let class = if content.curve_is_proved { "proved" } else { "unproved" };
    svg += &format!("<polyline class=\"{class}\" points=\"{}\"/>", points.collect::<String>());
    for (at, [x, y]) in stages.into_iter().map(place).enumerate() {
        svg += &format!(
            "<g data-stage=\"{at}\" transform=\"translate({x:.1} {y:.1})\"><circle r=\"9\"/><text y=\"4\" text-anchor=\"middle\">{}</text></g>",
            at + 1
        );
    }
    svg + "</svg>"
}

/// At most five round values from 0 to `most`.
fn ticks(most: f64) -> impl Iterator<Item = f64> {
    let exponent = (most / 4.0).log10().floor() as i32;
    // Parsing gives the double nearest to the round value, which a product does not.
    let value = move |digits: u32| format!("{digits}e{exponent}").parse().unwrap_or(f64::INFINITY);
    let step = [1, 2, 5].into_iter().find(|&step| 5.0 * value(step) > most).unwrap_or(10);
    (0..5).map(move |at| value(at * step)).take_while(move |&tick| tick <= most)
}
