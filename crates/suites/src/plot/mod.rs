//! SVG plots.

mod convergence;
mod speed;
mod steps;

use plotters::coord::Shift;
use plotters::prelude::*;

pub(crate) use convergence::convergence;
pub(crate) use speed::{Timing, speed};
pub(crate) use steps::{Panel, Steps, steps};

use crate::Result;

const FONT: (&str, u32) = ("sans-serif", 15);
/// The palette of Okabe and Ito, which readers with colour blindness can tell apart.
const INK: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(0, 0, 0),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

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

/// The label of a power of ten on an axis.
fn power_of_ten(exponent: f64) -> String {
    match exponent.round() as i32 {
        exponent @ -3..=4 => 10_f64.powi(exponent).to_string(),
        exponent => format!("1e{exponent}"),
    }
}
