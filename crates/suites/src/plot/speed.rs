//! The plot of the speed suite.

use plotters::prelude::*;

use super::{FONT, INK, svg};
use crate::Result;

/// The seconds of the exact solver and of HiGHS, against the number of buses.
pub(crate) fn speed(points: &[Timing]) -> Result<String> {
    let span = |values: Vec<f64>| {
        let (least, most) = values
            .iter()
            .fold((f64::MAX, f64::MIN), |(least, most), &v| (least.min(v), most.max(v)));
        (least / 2.0..most * 2.0).log_scale()
    };
    svg((800, 500), |area| {
        let mut chart = ChartBuilder::on(area)
            .caption("Time to a proved placement", ("sans-serif", 20))
            .margin(16)
            .x_label_area_size(44)
            .y_label_area_size(70)
            .build_cartesian_2d(
                span(points.iter().map(|timing| timing.buses).collect()),
                span(points.iter().flat_map(|timing| [timing.ours, timing.highs]).collect()),
            )?;
        let label = |value: &f64| {
            format!("{value:.6}").trim_end_matches('0').trim_end_matches('.').to_owned()
        };
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .bold_line_style(BLACK.mix(0.1))
            .label_style(FONT)
            .x_label_formatter(&label)
            .y_label_formatter(&label)
            .x_desc("Buses")
            .y_desc("Seconds")
            .draw()?;
        let (ours, theirs) = (INK[0].filled(), INK[1].filled());
        let highs = chart.draw_series(
            points.iter().map(|p| TriangleMarker::new((p.buses, p.highs), 6, theirs)),
        )?;
        highs.label("HiGHS").legend(move |at| TriangleMarker::new(at, 6, theirs));
        let exact =
            chart.draw_series(points.iter().map(|p| Circle::new((p.buses, p.ours), 5, ours)))?;
        exact.label("exact").legend(move |at| Circle::new(at, 5, ours));
        Ok(chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperLeft)
            .label_font(FONT)
            .draw()?)
    })
}

/// The seconds that each solver took on one network.
pub(crate) struct Timing {
    pub(crate) buses: f64,
    pub(crate) ours: f64,
    pub(crate) highs: f64,
}
