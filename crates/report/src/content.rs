//! What a report says.

use pmuplace_network::{BusIndex, Network};
use pmuplace_observability::options::Highlight;
use pmuplace_observability::{Explanation, Failure, Violation};

/// How the reader should take a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tone {
    /// It is proved, or it holds.
    Good,
    /// It is valid, but not proved.
    Open,
    /// It fails.
    Bad,
}

/// One state of the network: a placement, or one stage of a plan.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// Why each bus is observed.
    pub explanation: Explanation,
    /// The buses that get a PMU in this frame.
    pub added: Vec<BusIndex>,
    /// Of a stage: its budget, and the share of all weight that it observes.
    pub stage: Option<[f64; 2]>,
    /// Of a stage: one sentence on what it costs and observes.
    pub summary: String,
}

impl Frame {
    /// A frame that is not a stage.
    pub fn new(explanation: Explanation, added: Vec<BusIndex>) -> Self {
        Self { explanation, added, stage: None, summary: String::new() }
    }
}

/// The words and findings of a report. All text is plain: the report escapes it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Content<'a> {
    /// The network.
    pub network: &'a Network,
    /// The answer, in one sentence.
    pub headline: String,
    /// Whether it is proved, or holds.
    pub verdict: (Tone, String),
    /// The key figures, each after its label.
    pub figures: Vec<(String, String)>,
    /// The input, requirements and method, each after its label.
    pub facts: Vec<(String, String)>,
    /// The buses that had a PMU already, in file order.
    pub installed: Vec<BusIndex>,
    /// The buses that are not required to be observed, in file order.
    pub optional: Vec<BusIndex>,
    /// The branches that the requirements pick out.
    pub highlights: Vec<Highlight>,
    /// The frames before the last one.
    pub earlier: Vec<Frame>,
    /// The final state.
    pub last: Frame,
    /// Each way in which the placement fails a requirement.
    pub violations: Vec<Violation>,
    /// Budgets, each with the share of all weight that it can observe when spent at once.
    pub curve: Vec<[f64; 2]>,
    /// The bus that is selected when the page opens.
    pub focus: Option<BusIndex>,
    /// The error, in per cent, above which a bus stands out.
    pub error_limit: f64,
}

impl<'a> Content<'a> {
    /// The least that a report has.
    pub fn new(
        network: &'a Network,
        headline: String,
        verdict: (Tone, String),
        last: Frame,
    ) -> Self {
        Self {
            network,
            headline,
            verdict,
            last,
            figures: Vec::new(),
            facts: Vec::new(),
            installed: Vec::new(),
            optional: Vec::new(),
            highlights: Vec::new(),
            earlier: Vec::new(),
            violations: Vec::new(),
            curve: Vec::new(),
            focus: None,
            error_limit: f64::INFINITY,
        }
    }

    /// The contingencies that the placement fails.
    pub(crate) fn failures(&self) -> impl Iterator<Item = Failure> {
        self.violations.iter().filter_map(Violation::as_failure)
    }

    pub(crate) fn frames(&self) -> impl Iterator<Item = &Frame> {
        self.earlier.iter().chain([&self.last])
    }
}
