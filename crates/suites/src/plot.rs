//! SVG plots.

use plotters::coord::Shift;
use plotters::prelude::*;
use pmuplace::rqp::Iteration;

use crate::Result;

const FONT: (&str, u32) = ("sans-serif", 15);
const INK: [RGBColor; 2] = [RGBColor(0, 114, 178), RGBColor(213, 94, 0)];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

fn svg(size: (u32, u32), draw: impl FnOnce(&Area) -> Result<()>) -> Result<String> {
    let mut text = String::new();
    {
        let area = SVGBackend::with_string(&mut text, size).into_drawing_area();
        area.fill(&WHITE)?;
        draw(&area)?;
        area.present()?;
    }
    Ok(text)
}

/// The paper's Figure 4: each measure of one start against its iterations.
pub(crate) fn convergence(title: &str, iterations: &[Iteration]) -> Result<String> {
    type Panel = (&'static str, fn(&Iteration) -> f64);
    let panels: [Panel; 6] = [
        ("Objective", |at| at.objective),
        ("Evaluations", |at| at.evaluations as f64),
        ("Feasibility (largest constraint value)", |at| at.feasibility),
        ("First-order optimality", |at| at.optimality),
        ("Step length", |at| at.step_length),
        ("Norm of step", |at| at.step_norm),
    ];
    svg((960, 760), |area| {
        let areas = area.titled(title, ("sans-serif", 20))?.split_evenly((3, 2));
        for (area, (name, measure)) in areas.iter().zip(panels) {
            // The starting point has no step.
            let shown = iterations.iter().skip(usize::from(name.to_lowercase().contains("step")));
            let points = shown.map(|at| (at.number, measure(at)));
            let top = points.clone().map(|(_, value)| value).fold(1e-9, f64::max) * 1.08;
            let mut chart = ChartBuilder::on(area)
                .caption(name, FONT)
                .margin(12)
                .x_label_area_size(34)
                .y_label_area_size(46)
                .build_cartesian_2d(0..iterations.len(), 0.0..top)?;
            chart
                .configure_mesh()
                .light_line_style(TRANSPARENT)
                .bold_line_style(BLACK.mix(0.1))
                .y_labels(6)
                .x_desc("Iteration")
                .draw()?;
            chart.draw_series(LineSeries::new(points, INK[0].stroke_width(2)))?;
        }
        Ok(())
    })
}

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
        let [ours, theirs] = INK.map(|ink| ink.filled());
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
