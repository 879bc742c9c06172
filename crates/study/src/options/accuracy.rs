//! The options on the error of the estimate.

use clap::Args;
use pmuplace_observability::Specification;

#[derive(Args)]
#[command(next_help_heading = "How accurately")]
pub(super) struct AccuracyArgs {
    /// No required bus's estimated voltage may have an error above P per cent
    #[arg(long, value_name = "P", allow_negative_numbers = true, value_parser = per_cent)]
    max_error: Option<f64>,
    /// The error of each phasor that a PMU measures, in per cent [default: 0.1]
    #[arg(long, value_name = "P", allow_negative_numbers = true, value_parser = per_cent)]
    pmu_error: Option<f64>,
    /// The error of each existing meter, in per cent [default: 1]
    #[arg(long, value_name = "P", allow_negative_numbers = true, value_parser = per_cent)]
    meter_error: Option<f64>,
}

impl AccuracyArgs {
    pub(super) fn apply(&self, asked: &mut Specification) {
        asked.max_error = self.max_error;
        asked.pmu_error = self.pmu_error;
        asked.meter_error = self.meter_error;
    }
}

fn per_cent(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().trim_end_matches('%').parse::<f64>().ok();
    number
        .filter(|number| number.is_finite() && *number > 0.0)
        .ok_or("expected a number above 0, in per cent")
}
