//! Runs HiGHS: its options, its callback and its proved bound, none of which good_lp passes on.

use std::ffi::{c_char, c_int, c_void};

use good_lp::solvers::highs::HighsProblem;
use highs::{HighsModelStatus, HighsSolutionStatus, Model};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};
use pmuplace_cover::{Control, Cost, SolveError};

pub(crate) struct Settings {
    /// What a cost of 1 is in the model.
    pub(crate) unit: f64,
    pub(crate) start: Option<Vec<f64>>,
}

pub(crate) struct Outcome {
    pub(crate) values: Vec<f64>,
    pub(crate) lower_bound: Cost,
}

fn failed(cause: impl std::fmt::Debug) -> SolveError {
    SolveError::Failed(format!("HiGHS failed: {cause:?}"))
}

pub(crate) fn run(
    problem: HighsProblem,
    settings: Settings,
    control: &Control,
) -> Result<Outcome, SolveError> {
    let mut model = problem.try_into_inner().map_err(failed)?;
    // The default gap would call a wrong answer optimal above 10,000 columns.
    model.try_set_option("mip_rel_gap", 0.0).map_err(failed)?;
    model.try_set_option("mip_abs_gap", 0.0).map_err(failed)?;
    // HiGHS fails if this changes between solves, and its branch and bound uses one thread anyway.
    model.try_set_option("threads", 1).map_err(failed)?;
    if let Some(remaining) = control.remaining() {
        model.try_set_option("time_limit", remaining.as_secs_f64()).map_err(failed)?;
    }
    if let Some(start) = &settings.start {
        model.try_set_solution(Some(start), None, None, None).map_err(failed)?;
    }
    let watch = Watch { control, unit: settings.unit };
    watch.attach(&mut model);
    let solved = model.try_solve().map_err(failed)?;

    let stopped = match solved.status() {
        HighsModelStatus::Optimal => false,
        HighsModelStatus::ReachedTimeLimit | HighsModelStatus::ReachedInterrupt => true,
        status => return Err(failed(status)),
    };
    let values = match solved.primal_solution_status() {
        HighsSolutionStatus::Feasible => solved.get_solution().columns().to_vec(),
        _ if stopped => settings.start.ok_or(SolveError::Stopped)?,
        status => return Err(failed(status)),
    };
    let bound = solved.double_info_value(c"mip_dual_bound").map_err(failed)?;
    Ok(Outcome { values, lower_bound: whole_bound(bound, settings.unit) })
}

/// The least whole cost that a bound allows, less a margin for the tolerances of HiGHS.
fn whole_bound(bound: f64, unit: f64) -> Cost {
    let bound = bound / unit;
    let margin = (1e-4 + 1e-9 * bound).min(0.5).max(bound * f64::EPSILON * 4.0);
    if bound.is_finite() { (bound - margin).ceil() as Cost } else { 0 }
}

/// What the callback needs to report progress and to interrupt.
struct Watch<'a> {
    control: &'a Control,
    unit: f64,
}

#[allow(unsafe_code)]
impl Watch<'_> {
    /// The watch must outlive every solve of the model.
    fn attach(&self, model: &mut Model) {
        const MIP_INTERRUPT: c_int = 6;
        let data = std::ptr::from_ref(self).cast_mut().cast();
        // SAFETY: the model pointer is live, and `data` is only read, while `self` is alive.
        unsafe {
            highs_sys::Highs_setCallback(model.as_mut_ptr(), Some(Self::callback), data);
            highs_sys::Highs_startCallback(model.as_mut_ptr(), MIP_INTERRUPT);
        }
    }

    unsafe extern "C" fn callback(
        _kind: c_int,
        _message: *const c_char,
        state: *const HighsCallbackDataOut,
        reply: *mut HighsCallbackDataIn,
        data: *mut c_void,
    ) {
        // SAFETY: HiGHS passes back the pointer from `attach`, and structs that last for this call.
        let (watch, state, reply) = unsafe { (&*data.cast::<Self>(), &*state, &mut *reply) };
        let best = Some(state.mip_primal_bound).filter(|best| best.is_finite());
        watch.control.report(
            best.map(|best| (best / watch.unit).round() as Cost),
            Some(whole_bound(state.mip_dual_bound, watch.unit)),
        );
        reply.user_interrupt = watch.control.should_stop().into();
    }
}
