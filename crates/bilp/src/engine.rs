//! Runs HiGHS: its options, its callback and its proved bound, none of which good_lp passes on.

use std::ffi::{c_char, c_int, c_void};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use good_lp::solvers::highs::HighsProblem;
use highs::{HighsModelStatus, HighsSolutionStatus, Model};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};
use pmuplace_cover::{Control, Cost, SolveError};

const POLL: Duration = Duration::from_millis(20);
/// How long HiGHS gets to stop by itself.
const GRACE: Duration = Duration::from_millis(60);
const IMPROVING_SOLUTION: c_int = 4;
const MIP_INTERRUPT: c_int = 6;

pub(crate) struct Settings {
    /// What a cost of 1 is in the model.
    pub(crate) unit: f64,
    pub(crate) start: Option<Vec<f64>>,
    /// Whether the start is so good that only the proof is left to do.
    pub(crate) proof_only: bool,
}

#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) values: Option<Vec<f64>>,
    pub(crate) lower_bound: Cost,
}

fn failed(cause: impl std::fmt::Debug) -> SolveError {
    SolveError::Failed(format!("HiGHS failed: {cause:?}"))
}

/// Builds and solves a problem on a thread of its own. On a large model HiGHS can go for seconds
/// without looking at the clock. It is then left to wind down alone, and its last report stands.
pub(crate) fn run(
    build: impl FnOnce() -> HighsProblem + Send + 'static,
    settings: Settings,
    control: &Control,
) -> Result<Outcome, SolveError> {
    let known = Mutex::new(Outcome { values: settings.start.clone(), lower_bound: 0 });
    let watch = Arc::new(Watch { control: control.clone(), settings, known });
    if !control.should_stop() {
        let (sender, receiver) = channel();
        let shared = Arc::clone(&watch);
        let thread = std::thread::Builder::new().stack_size(16 << 20);
        thread.spawn(move || drop(sender.send(shared.solve(build())))).map_err(failed)?;
        let mut told: Option<Instant> = None;
        while told.is_none_or(|told| told.elapsed() < GRACE) {
            match receiver.recv_timeout(POLL) {
                Ok(ended) => {
                    ended?;
                    break;
                }
                Err(RecvTimeoutError::Timeout) => {
                    told = told.or(control.should_stop().then(Instant::now))
                }
                Err(lost) => return Err(failed(lost)),
            }
        }
    }
    Ok(std::mem::take(&mut watch.known()))
}

/// The least whole cost that a bound allows, less a margin for the tolerances of HiGHS.
fn whole_bound(bound: f64, unit: f64) -> Cost {
    let bound = bound / unit;
    let margin = (1e-4 + 1e-9 * bound).min(0.5).max(bound * f64::EPSILON * 4.0);
    if bound.is_finite() { (bound - margin).ceil() as Cost } else { 0 }
}

/// One solve, as its thread, its callback and its caller share it.
struct Watch {
    control: Control,
    settings: Settings,
    known: Mutex<Outcome>,
}

impl Watch {
    fn known(&self) -> MutexGuard<'_, Outcome> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn solve(&self, problem: HighsProblem) -> Result<(), SolveError> {
        let mut model = problem.try_into_inner().map_err(failed)?;
        self.configure(&mut model)?;
        self.attach(&mut model);
        let solved = model.try_solve().map_err(failed)?;
        match solved.status() {
            HighsModelStatus::Optimal
            | HighsModelStatus::ReachedTimeLimit
            | HighsModelStatus::ReachedInterrupt => {}
            status => return Err(failed(status)),
        }
        let bound = solved.double_info_value(c"mip_dual_bound").map_err(failed)?;
        let mut known = self.known();
        known.lower_bound = known.lower_bound.max(whole_bound(bound, self.settings.unit));
        if solved.primal_solution_status() == HighsSolutionStatus::Feasible {
            known.values = Some(solved.get_solution().columns().to_vec());
        }
        Ok(())
    }

    fn configure(&self, model: &mut Model) -> Result<(), SolveError> {
        // The default gap would call a wrong answer optimal above 10,000 columns.
        model.try_set_option("mip_rel_gap", 0.0).map_err(failed)?;
        model.try_set_option("mip_abs_gap", 0.0).map_err(failed)?;
        // HiGHS fails if this changes between solves, and its branch and bound uses one thread anyway.
        model.try_set_option("threads", 1).map_err(failed)?;
        if let Some(remaining) = self.control.remaining() {
            model.try_set_option("time_limit", remaining.as_secs_f64()).map_err(failed)?;
        }
        if self.settings.proof_only {
            model.try_set_option("mip_heuristic_effort", 0.0).map_err(failed)?;
            for heuristic in ["feasibility_jump", "rins", "rens", "root_reduced_cost"] {
                model
                    .try_set_option(format!("mip_heuristic_run_{heuristic}"), false)
                    .map_err(failed)?;
            }
            // Our own presolve has run, and restarts and a large pool of cuts only slow these proofs.
            model.try_set_option("presolve", "off").map_err(failed)?;
            model.try_set_option("mip_pool_soft_limit", 10).map_err(failed)?;
        }
        if let Some(start) = &self.settings.start {
            model.try_set_solution(Some(start), None, None, None).map_err(failed)?;
        }
        Ok(())
    }

    /// Takes note of the search's state. True if it should stop.
    fn observe(&self, best: f64, bound: f64) -> bool {
        let best = best.is_finite().then(|| (best / self.settings.unit).round() as Cost);
        let bound = whole_bound(bound, self.settings.unit);
        self.known().lower_bound = bound;
        self.control.report(best, Some(bound));
        // Given a start, HiGHS keeps raising a bound that already rounds up to a proof.
        let proved = self.settings.start.is_some() && best.is_some_and(|best| bound >= best);
        proved || self.control.should_stop()
    }
}

#[allow(unsafe_code)]
impl Watch {
    /// The watch must outlive every solve of the model.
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
        let (watch, state, reply) = unsafe { (&*data.cast::<Self>(), &*state, &mut *reply) };
        if kind == MIP_INTERRUPT {
            reply.user_interrupt =
                watch.observe(state.mip_primal_bound, state.mip_dual_bound).into();
        } else if !state.mip_solution.is_null() {
            // SAFETY: HiGHS gives the array with its length, and it lasts for this call.
            let values = unsafe {
                std::slice::from_raw_parts(state.mip_solution, state.mip_solution_size as usize)
            };
            watch.known().values = Some(values.to_vec());
        }
    }
}
