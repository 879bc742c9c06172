//! An answer that keeps its networks, so that its table and drawing are made only when asked for.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pmuplace_command::Output;
use pmuplace_study::Answer as Borrowing;
use pmuplace_study::options::{Networks, Question};
use pyo3::prelude::*;

use crate::Refusal;
use crate::asking::panicked;

pub(crate) struct Asked {
    pub(crate) question: Box<Question>,
    pub(crate) networks: Networks,
    pub(crate) output: Output,
}

self_cell::self_cell!(
    pub(crate) struct Answered {
        owner: Asked,
        #[not_covariant]
        dependent: Borrowing,
    }
);

#[pyclass(frozen)]
pub(crate) struct Answer {
    answered: Answered,
}

impl From<Answered> for Answer {
    fn from(answered: Answered) -> Self {
        Self { answered }
    }
}

impl Answer {
    /// Looks at the answer, while other Python threads run.
    fn view<T: Send>(
        &self,
        py: Python<'_>,
        look: impl for<'a> FnOnce(&'a Asked, &Borrowing<'a>) -> T + Send,
    ) -> PyResult<T> {
        let look = || self.answered.with_dependent(|asked, answer| look(asked, answer));
        py.detach(|| catch_unwind(AssertUnwindSafe(look))).map_err(|panic| panicked(&*panic))
    }
}

#[pymethods]
impl Answer {
    fn json(&self, py: Python<'_>) -> PyResult<String> {
        self.view(py, |_, answer| answer.json())
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        self.view(py, |_, answer| answer.text())
    }

    /// What the command would print.
    fn printed(&self, py: Python<'_>) -> PyResult<String> {
        self.view(py, |asked, answer| asked.output.printed(answer))
    }

    /// The header and the rows of its CSV.
    fn table(&self, py: Python<'_>) -> PyResult<Vec<Vec<String>>> {
        self.view(py, |_, answer| answer.sheet().into_rows())
    }

    fn conflict(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.view(py, |_, answer| answer.conflict().map(str::to_owned))
    }

    fn svg(&self, py: Python<'_>) -> PyResult<Option<String>> {
        let drawn = self.view(py, |_, answer| answer.report().map(|it| Some(it?.svg())))?;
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
