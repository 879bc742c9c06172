//! Step functions over a logarithmic axis, one for each competitor, in a grid of panels.

use std::ops::Range;

use plotters::prelude::*;
use pmuplace_output::printable;

use super::{Area, FONT, INK, power_of_ten, svg};
use crate::Result;

const WIDTH: u32 = 960;
const PANEL_HEIGHT: u32 = 280;
const LONE_PANEL_HEIGHT: u32 = 460;
const LEGEND_LINE: i32 = 24;
/// Points closer together than this many pixels share a mark.
const MARK_SPACING: i32 = 12;

pub(crate) struct Panel {
    pub(crate) title: String,
    pub(crate) x_label: &'static str,
    /// Where the lines end, if nothing is known beyond some limit.
    pub(crate) x_limit: Option<f64>,
    pub(crate) y_label: &'static str,
    /// What lies above it is left out.
    pub(crate) y_range: Range<f64>,
    /// The most labels on that axis.
    pub(crate) y_ticks: usize,
    /// A value to mark with a grey line.
    pub(crate) level: Option<f64>,
    pub(crate) lines: Vec<Steps>,
}

/// A function that keeps each point's value until the next point.
pub(crate) struct Steps {
    /// Its competitor's place in the legend.
    pub(crate) style: usize,
    pub(crate) points: Vec<(f64, f64)>,
}

/// Draws the panels row by row, under one legend.
pub(crate) fn steps(panels: &[Panel], columns: usize, legend: &[String]) -> Result<String> {
    let rows = panels.len().div_ceil(columns);
    let longest = legend.iter().map(|label| label.chars().count()).max().unwrap_or(0) as i32;
    let entry_width = (70 + 8 * longest).min(WIDTH as i32 - 20);
    let per_line = ((WIDTH as i32 - 20) / entry_width) as usize;
    let legend_height = LEGEND_LINE as u32 * legend.len().div_ceil(per_line) as u32 + 12;
    let height = if panels.len() == 1 { LONE_PANEL_HEIGHT } else { PANEL_HEIGHT * rows as u32 };
    svg((WIDTH, legend_height + height), |area| {
        let (top, rest) = area.split_vertically(legend_height);
        for (style, label) in legend.iter().enumerate() {
            let x = 20 + (style % per_line) as i32 * entry_width;
            let y = 20 + (style / per_line) as i32 * LEGEND_LINE;
            top.draw(&PathElement::new([(x, y), (x + 30, y)], ink(style).stroke_width(2)))?;
            mark(&top, style, (x + 15, y))?;
            top.draw(&Text::new(printable(label), (x + 38, y - 6), FONT))?;
        }
        let areas = rest.split_evenly((rows, columns));
        areas.iter().zip(panels).try_for_each(|(own, panel)| draw(area, own, panel))
    })
}

fn draw(whole: &Area, area: &Area, panel: &Panel) -> Result<()> {
    let in_view = |line: &Steps| -> Vec<(f64, f64)> {
        let points = line.points.iter().filter(|(_, y)| panel.y_range.contains(y));
        points.map(|&(x, y)| (x.max(1e-9).log10(), y)).collect()
    };
    let exponents = || panel.lines.iter().flat_map(in_view).map(|(x, _)| x);
    let left = exponents().reduce(f64::min).unwrap_or(0.0).floor();
    let beyond_last = (exponents().fold(left, f64::max) + 0.1).ceil();
    let right = panel.x_limit.map_or(beyond_last, f64::log10);
    let x_label =
        |x: &f64| if (x - x.round()).abs() < 1e-6 { power_of_ten(*x) } else { String::new() };
    let mut chart = ChartBuilder::on(area)
        .caption(printable(&panel.title), ("sans-serif", 18))
        .margin(12)
        .margin_right(32)
        .x_label_area_size(40)
        .y_label_area_size(60)
        .build_cartesian_2d(left - 0.05..right, panel.y_range.clone())?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.08))
        .label_style(FONT)
        .x_labels((right - left) as usize + 1)
        .y_labels(panel.y_ticks)
        .x_label_formatter(&x_label)
        .y_label_formatter(&|y| ((y * 1e6).round() / 1e6).to_string())
        .x_desc(panel.x_label)
        .y_desc(panel.y_label)
        .draw()?;
    if let Some(level) = panel.level {
        let ends = [(left - 0.05, level), (right, level)];
        chart.draw_series(LineSeries::new(ends, BLACK.mix(0.15).stroke_width(6)))?;
    }

    for line in &panel.lines {
        let points = in_view(line);
        let mut corners = Vec::new();
        for (at, &(x, y)) in points.iter().enumerate() {
            corners.extend([(x, y), (points.get(at + 1).map_or(right, |next| next.0), y)]);
        }
        chart.draw_series(LineSeries::new(corners, ink(line.style).stroke_width(2)))?;
    }
    // Marks go on top, since lines that end at the same value hide each other.
    for line in &panel.lines {
        let mut last: Option<(i32, i32)> = None;
        for point in in_view(line).iter().rev() {
            let (x, y) = chart.backend_coord(point);
            if last.is_none_or(|last| (last.0 - x).abs() + (last.1 - y).abs() >= MARK_SPACING) {
                mark(whole, line.style, (x, y))?;
                last = Some((x, y));
            }
        }
    }
    Ok(())
}

fn ink(style: usize) -> RGBColor {
    INK[style % INK.len()]
}

/// Shapes tell the competitors apart in print, and where there are more of them than colours.
fn mark(area: &Area, style: usize, (x, y): (i32, i32)) -> Result<()> {
    let (filled, outline) = (ink(style).filled(), ink(style).stroke_width(2));
    match style % 5 {
        0 => area.draw(&Circle::new((x, y), 5, filled)),
        1 => area.draw(&TriangleMarker::new((x, y), 7, filled)),
        2 => area.draw(&Rectangle::new([(x - 4, y - 4), (x + 5, y + 5)], filled)),
        3 => area.draw(&Polygon::new([(x, y - 7), (x + 6, y), (x, y + 7), (x - 6, y)], filled)),
        _ => area.draw(&Cross::new((x, y), 5, outline)),
    }?;
    Ok(())
}
