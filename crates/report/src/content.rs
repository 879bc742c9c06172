//! What a report says.

use pmuplace_network::{BusIndex, Network};
use pmuplace_observability::options::Highlight;
use pmuplace_observability::{Explanation, Failure, Role, Violation};
use pmuplace_output::Sheet;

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

/// One PMU.
#[derive(Clone, Debug)]
pub struct ShownDevice {
    /// Where it is.
    pub bus: BusIndex,
    /// Whether it was there already.
    pub installed: bool,
    /// If it does not measure every branch: the far end of each wire.
    pub wires: Option<Vec<ShownWire>>,
    /// Whether the requirements need it, if that was examined.
    pub role: Option<Role>,
}

/// One current input of a PMU.
#[derive(Clone, Debug)]
pub struct ShownWire {
    /// The far end, if the main network has it.
    pub far: Option<BusIndex>,
    /// What follows the far end, such as "ckt 2", or stands for it.
    pub text: String,
}

/// One state of the network: a placement, or one stage of a plan.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// Why each bus is observed.
    pub explanation: Explanation,
    /// The devices, in the order of the explanation's PMUs.
    pub devices: Vec<ShownDevice>,
    /// The bus of each PMU that this frame adds, in order.
    pub added: Vec<BusIndex>,
    /// Of a stage: its budget, and the share of all weight that it observes.
    pub stage: Option<[f64; 2]>,
    /// Of a stage: one sentence on what it costs and observes.
    pub summary: String,
}

impl Frame {
    /// A frame that is not a stage.
    pub fn new(explanation: Explanation, devices: Vec<ShownDevice>, added: Vec<BusIndex>) -> Self {
        Self { explanation, devices, added, stage: None, summary: String::new() }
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
    /// The buses that cannot take a new PMU, in file order.
    pub forbidden: Vec<BusIndex>,
    /// Places that override those of the network's file.
    pub coordinates: Vec<(BusIndex, [f64; 2])>,
    /// Whether the PMUs of a substation are bought and lost together.
    pub buys_substations: bool,
    /// The bill of materials.
    pub bill: Option<Sheet>,
    /// Why no placement meets the requirements: each reason, with its bus if it has one.
    pub conflicts: Vec<(Option<BusIndex>, String)>,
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
    /// Whether each point of the curve is proved to be the most.
    pub curve_is_proved: bool,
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
            forbidden: Vec::new(),
            coordinates: Vec::new(),
            buys_substations: false,
            bill: None,
            conflicts: Vec::new(),
            curve_is_proved: true,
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
