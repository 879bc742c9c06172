//! Runs HiGHS directly, because good_lp exposes neither its callback nor its dual bound.

use std::cell::Cell;
use std::ffi::{c_char, c_int, c_void};

use highs::{HighsModelStatus, HighsSolutionStatus, Model};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};
use pmuplace_cover::{Control, Cost};
use serde::{Deserialize, Serialize};

use crate::Program;

const IMPROVING_SOLUTION: c_int = 4;
const MIP_INTERRUPT: c_int = 6;

/// What a running solve reports to its caller.
#[derive(Serialize, Deserialize)]
pub(crate) enum Event {
    /// The incumbent's cost or the lower bound has changed.
    Progress { best: Option<Cost>, bound: Cost },
    /// The values of the variables in a new incumbent.
    Incumbent(Vec<f64>),
    /// The last event: the final lower bound, or why there is none.
    Ended(Result<Cost, String>),
}

fn failed(cause: impl std::fmt::Debug) -> String {
    format!("HiGHS failed: {cause:?}")
}

/// Solves a program on this thread.
pub(crate) fn solve(program: &Program, control: &Control, send: &dyn Fn(Event)) {
    let run = Run { program, unit: program.unit(), control, send, last_sent: Cell::new(None) };
    send(Event::Ended(run.solve()));
}

/// Rounds a bound up to an integer cost, after subtracting a margin for the tolerances of HiGHS.
fn integer_bound(bound: f64, unit: f64) -> Cost {
    let bound = bound / unit;
    let margin = (1e-4 + 1e-9 * bound).min(0.5).max(bound * f64::EPSILON * 4.0);
    if bound.is_finite() { (bound - margin).ceil() as Cost } else { 0 }
}

/// One solve, as its callback sees it.
struct Run<'a> {
    program: &'a Program,
    /// What a cost of 1 is in the model.
    unit: f64,
    control: &'a Control,
    send: &'a dyn Fn(Event),
    /// The incumbent's cost and the lower bound that were last sent.
    last_sent: Cell<Option<(Option<Cost>, Cost)>>,
}

impl Run<'_> {
    fn solve(&self) -> Result<Cost, String> {
        let mut model = self.program.model().try_into_inner().map_err(failed)?;
        self.configure(&mut model)?;
        self.attach(&mut model);
        let solved = model.try_solve().map_err(failed)?;
        match solved.status() {
            HighsModelStatus::Optimal
            | HighsModelStatus::ReachedTimeLimit
            | HighsModelStatus::ReachedSolutionLimit
            | HighsModelStatus::ReachedInterrupt => {}
            status => return Err(failed(status)),
        }
        let bound = solved.double_info_value(c"mip_dual_bound").map_err(failed)?;
        if solved.primal_solution_status() == HighsSolutionStatus::Feasible {
            (self.send)(Event::Incumbent(solved.get_solution().columns().to_vec()));
        }
        Ok(integer_bound(bound, self.unit))
    }

    fn configure(&self, model: &mut Model) -> Result<(), String> {
        // The default gap would call a wrong answer optimal above 10,000 columns.
        model.try_set_option("mip_rel_gap", 0.0).map_err(failed)?;
        model.try_set_option("mip_abs_gap", 0.0).map_err(failed)?;
        // HiGHS fails if this changes between solves, and its branch and bound uses one thread anyway.
        model.try_set_option("threads", 1).map_err(failed)?;
        if let Some(remaining) = self.control.remaining() {
            model.try_set_option("time_limit", remaining.as_secs_f64()).map_err(failed)?;
        }
        if let Some(most) = self.program.most_nodes {
            let most = i32::try_from(most).unwrap_or(i32::MAX);
            model.try_set_option("mip_max_nodes", most).map_err(failed)?;
        }
        if self.program.proof_only {
            model.try_set_option("mip_heuristic_effort", 0.0).map_err(failed)?;
            for heuristic in ["feasibility_jump", "rins", "rens", "root_reduced_cost"] {
                model
                    .try_set_option(format!("mip_heuristic_run_{heuristic}"), false)
                    .map_err(failed)?;
            }
            // Our own presolve has run. Restarts and a large cut pool only slow these proofs.
            model.try_set_option("presolve", "off").map_err(failed)?;
            // But where columns far outnumber rows, as with limited channels, the bound needs the
            // cuts.
            if model.num_cols() <= 2 * model.num_rows() {
                model.try_set_option("mip_pool_soft_limit", 10).map_err(failed)?;
            }
        }
        if let Some(start) = &self.program.start {
            model.try_set_solution(Some(start), None, None, None).map_err(failed)?;
        }
        Ok(())
    }

    /// Reports a new incumbent at once, since HiGHS may end without another interrupt callback.
    fn improved(&self, cost: f64) {
        let bound = self.last_sent.get().map_or(0, |(_, bound)| bound);
        (self.send)(Event::Progress { best: Some((cost / self.unit).round() as Cost), bound });
    }

    /// Reports any change in the incumbent's cost or the bound. Returns whether HiGHS should stop.
    fn observe(&self, best: f64, bound: f64) -> bool {
        let best = best.is_finite().then(|| (best / self.unit).round() as Cost);
        let bound = integer_bound(bound, self.unit);
        if self.last_sent.replace(Some((best, bound))) != Some((best, bound)) {
            (self.send)(Event::Progress { best, bound });
        }
        // Given a start, HiGHS keeps raising a bound that already rounds up to a proof.
        let proved = self.program.start.is_some() && best.is_some_and(|best| bound >= best);
        proved || self.control.should_stop()
    }
}

#[allow(unsafe_code)]
impl Run<'_> {
    /// Registers the callback. `self` must outlive every solve of the model.
    fn attach(&self, model: &mut Model) {
        let data = std::ptr::from_ref(self).cast_mut().cast();
        // SAFETY: the model pointer is live, and `data` is only read, while `self` is alive.
        unsafe {
            highs_sys::Highs_setCallback(model.as_mut_ptr(), Some(Self::callback), data);
            highs_sys::Highs_startCallback(model.as_mut_ptr(), IMPROVING_SOLUTION);
            highs_sys::Highs_startCallback(model.as_mut_ptr(), MIP_INTERRUPT);
        }
    }

    unsafe extern "C" fn callback(
        kind: c_int,
        _message: *const c_char,
        state: *const HighsCallbackDataOut,
        reply: *mut HighsCallbackDataIn,
        data: *mut c_void,
    ) {
        // SAFETY: HiGHS passes back the pointer from `attach`, and structs that last for this call.
        let (run, state, reply) = unsafe { (&*data.cast::<Self>(), &*state, &mut *reply) };
        if kind == MIP_INTERRUPT {
            reply.user_interrupt = run.observe(state.mip_primal_bound, state.mip_dual_bound).into();
        } else if !state.mip_solution.is_null() {
            // SAFETY: HiGHS gives the array with its length, and it lasts for this call.
            let values = unsafe {
                std::slice::from_raw_parts(state.mip_solution, state.mip_solution_size as usize)
            };
            (run.send)(Event::Incumbent(values.to_vec()));
            run.improved(state.objective_function_value);
        }
    }
}
