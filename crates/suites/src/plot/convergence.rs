//! The paper's Figure 4: each measure of one start against its iterations.

use plotters::prelude::*;
use pmuplace::rqp::Iteration;
use pmuplace_output::printable;

use super::{Area, FONT, INK, power_of_ten, svg};
use crate::Result;

/// A logarithmic axis draws anything smaller, such as 0, at this value.
const FLOOR: f64 = 1e-12;

struct Measure {
    name: &'static str,
    /// The starting point has no step.
    first_iteration: usize,
    is_logarithmic: bool,
    of: fn(&Iteration) -> f64,
}

const MEASURES: [Measure; 6] = [
    Measure { name: "Objective", first_iteration: 0, is_logarithmic: false, of: |at| at.objective },
    Measure {
        name: "Evaluations",
        first_iteration: 0,
        is_logarithmic: false,
        of: |at| at.evaluations as f64,
    },
    Measure {
        name: "Feasibility (largest constraint value)",
        first_iteration: 0,
        is_logarithmic: true,
        of: |at| at.feasibility,
    },
    Measure {
        name: "First-order optimality",
        first_iteration: 0,
        is_logarithmic: true,
        of: |at| at.optimality,
    },
    Measure {
        name: "Step length",
        first_iteration: 1,
        is_logarithmic: false,
        of: |at| at.step_length,
    },
    Measure {
        name: "Norm of step",
        first_iteration: 1,
        is_logarithmic: true,
        of: |at| at.step_norm,
    },
];

pub(crate) fn convergence(title: &str, iterations: &[Iteration]) -> Result<String> {
    svg((960, 760), |area| {
        let areas = area.titled(&printable(title), ("sans-serif", 20))?.split_evenly((3, 2));
        areas.iter().zip(&MEASURES).try_for_each(|(area, measure)| draw(area, measure, iterations))
    })
}

fn draw(area: &Area, measure: &Measure, iterations: &[Iteration]) -> Result<()> {
    let height = |value: f64| if measure.is_logarithmic { value.max(FLOOR).log10() } else { value };
    let shown = iterations.iter().skip(measure.first_iteration);
    let points: Vec<_> = shown.map(|at| (at.number, height((measure.of)(at)))).collect();
    let bottom = points.iter().map(|point| point.1).fold(0.0, f64::min);
    let top = points.iter().map(|point| point.1).fold(0.0, f64::max);
    let range = if measure.is_logarithmic {
        bottom.floor() - 0.3..top.ceil() + 0.3
    } else {
        0.0..top.max(1e-9) * 1.08
    };
    let label = |value: &f64| match *value {
        value if !measure.is_logarithmic => ((value * 1e6).round() / 1e6).to_string(),
        value if (value - value.round()).abs() > 1e-6 => String::new(),
        value if value.round() <= FLOOR.log10() => format!("≤{}", power_of_ten(value)),
        value => power_of_ten(value),
    };
    let mut chart = ChartBuilder::on(area)
        .caption(measure.name, FONT)
        .margin(12)
        .x_label_area_size(34)
        .y_label_area_size(52)
        .build_cartesian_2d(0..iterations.len(), range)?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.1))
        .y_labels(8)
        .y_label_formatter(&label)
        .x_desc("Iteration")
        .draw()?;
    chart.draw_series(LineSeries::new(points, INK[0].stroke_width(2)))?;
    Ok(())
}
