//! A result that owns its networks, so that its table and drawing can be made later, on request.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pmuplace_command::Output;
use pmuplace_study::JobResult;
use pmuplace_study::options::{Networks, Question};
use pyo3::prelude::*;

use crate::{Refusal, panicked};

/// Everything that a result borrows from.
pub(crate) struct Request {
    pub(crate) question: Box<Question>,
    pub(crate) networks: Networks,
    pub(crate) output: Output,
}

self_cell::self_cell!(
    pub(crate) struct AnsweredRequest {
        owner: Request,
        #[not_covariant]
        dependent: JobResult,
    }
);

/// The compiled side of a Python result.
#[pyclass(frozen)]
pub(crate) struct Response {
    answered: AnsweredRequest,
}

impl From<AnsweredRequest> for Response {
    fn from(answered: AnsweredRequest) -> Self {
        Self { answered }
    }
}

impl Response {
    /// Calls `render` on the result with the GIL released, and turns a panic into an exception.
    fn view<T: Send>(
        &self,
        py: Python<'_>,
        render: impl for<'a> FnOnce(&'a Request, &JobResult<'a>) -> T + Send,
    ) -> PyResult<T> {
        let render = || self.answered.with_dependent(|request, answer| render(request, answer));
        py.detach(|| catch_unwind(AssertUnwindSafe(render))).map_err(|panic| panicked(&*panic))
    }
}

#[pymethods]
impl Response {
    fn json(&self, py: Python<'_>) -> PyResult<String> {
        self.view(py, |_, answer| answer.json())
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        self.view(py, |_, answer| answer.text())
    }

    /// What the command would print.
    fn printed(&self, py: Python<'_>) -> PyResult<String> {
        self.view(py, |request, answer| request.output.printed(answer))
    }

    /// The header and the rows of its CSV.
    fn table(&self, py: Python<'_>) -> PyResult<Vec<Vec<String>>> {
        self.view(py, |_, answer| answer.sheet().into_rows())
    }

    /// The same for the bill or the measurement set, if the result is about one placement.
    fn extra_table(&self, py: Python<'_>, name: &str) -> PyResult<Option<Vec<Vec<String>>>> {
        let sheet =
            self.view(
                py,
                |_, answer| if name == "bill" { answer.bill() } else { answer.measurements() },
            )?;
        Ok(sheet
            .map_err(|fault| Refusal::new_err(fault.to_string()))?
            .map(|sheet| sheet.into_rows()))
    }

    fn conflict(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.view(py, |_, answer| answer.conflict().map(str::to_owned))
    }

    fn svg(&self, py: Python<'_>) -> PyResult<Option<String>> {
        let drawn = self.view(py, |_, answer| answer.report().map(|report| Some(report?.svg())))?;
        drawn.map_err(|fault| Refusal::new_err(fault.to_string()))
    }

    /// The ids of the main network's buses.
    fn buses(&self) -> Vec<&str> {
        let network = &self.answered.borrow_owner().networks.main;
        network.buses().map(|bus| network.id(bus)).collect()
    }

    /// The id of the bus that this text names.
    fn lookup(&self, text: &str) -> Option<&str> {
        let network = &self.answered.borrow_owner().networks.main;
        network.lookup(text).ok().map(|bus| network.id(bus))
    }
}
