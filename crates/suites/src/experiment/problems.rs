//! What the competitors solve: each network under each scenario.

use std::path::Path;
use std::time::Duration;

use pmuplace::topology::{BUILT_IN, Reader};
use pmuplace::{Network, Status, Study};
use pmuplace_study::options::{
    Inputs, Specification, TypedOptions, read_network, read_other_networks, study_of,
};

use crate::cases::Case;
use crate::progress::progress;
use crate::{Args, Result};

/// The name of the one scenario that there is unless the user gives any.
pub(crate) const DEFAULT_SCENARIO: &str = "plain";
/// The least time that `exact` gets for the proof of each optimum.
const PROOF_LIMIT: Duration = Duration::from_secs(60);

/// The networks and scenarios of an experiment, read from their files.
pub(crate) struct Sources {
    pub(crate) systems: Vec<System>,
    pub(crate) scenarios: Vec<Scenario>,
    pub(crate) inputs: Inputs,
}

/// A network, under a name that no other in the experiment has.
pub(crate) struct System {
    pub(crate) name: String,
    /// The built-in name or the path.
    pub(crate) source: String,
    network: Network,
    /// Which of the paper's systems it is, if any.
    in_paper: Option<&'static str>,
}

/// Requirements under a name.
pub(crate) struct Scenario {
    pub(crate) name: String,
    /// Its options, with those that all scenarios share.
    pub(crate) options: TypedOptions,
    requirements: Specification,
    other_networks: Vec<Network>,
}

/// One network under one scenario.
pub(crate) struct Problem<'a> {
    pub(crate) network: &'a str,
    pub(crate) scenario: &'a str,
    pub(crate) study: Study<'a>,
    /// Whether it has no requirement but the paper's, that every bus is observed.
    pub(crate) is_plain: bool,
    /// The paper's name for it, if the paper solves this very problem.
    pub(crate) in_paper: Option<&'static str>,
    /// The least cost, if `exact` has proved it.
    pub(crate) optimum: Option<f64>,
    /// The cost of some valid placement. No true bound is above it.
    pub(crate) valid_cost: Option<f64>,
}

impl Sources {
    pub(crate) fn read(args: &Args) -> Result<Self> {
        let mut inputs = Inputs::default();
        let systems = systems(args.cases(BUILT_IN)?, &mut inputs)?;
        let mut scenarios: Vec<Scenario> = Vec::new();
        for given in &args.experiment.scenario {
            let name = &given.name;
            if scenarios.iter().any(|earlier| earlier.name == *name) {
                return Err(format!("--scenario: two are named {name}").into());
            }
            let scenario = Scenario::new(name, &args.typed, &given.text, &mut inputs);
            scenarios.push(scenario.map_err(|error| format!("--scenario {name}: {error}"))?);
        }
        if scenarios.is_empty() {
            scenarios.push(Scenario::new(DEFAULT_SCENARIO, &args.typed, "", &mut inputs)?);
        }
        // Making the studies reads their tables, so every input is known from here on.
        problems(&systems, &scenarios, &mut inputs)?;
        for warning in inputs.warnings.drain(..) {
            progress(&format!("warning: {warning}"));
        }
        Ok(Self { systems, scenarios, inputs })
    }

    /// Each network under each scenario. Their optima are not yet known.
    pub(crate) fn problems(&self) -> Result<Vec<Problem<'_>>> {
        problems(&self.systems, &self.scenarios, &mut Inputs::default())
    }
}

impl Scenario {
    /// Its `own` options come on top of the `shared` ones.
    fn new(name: &str, shared: &TypedOptions, own: &str, inputs: &mut Inputs) -> Result<Self> {
        let own = TypedOptions::from_words::<Specification>(&shell_words::split(own)?).map_err(
            |cause| format!("{cause}\nA scenario takes the requirements of `pmuplace solve`."),
        )?;
        let mut options = shared.clone();
        options.extend(own);
        let requirements = options.parse()?;
        let other_networks = read_other_networks(&requirements, inputs)?;
        Ok(Self { name: name.into(), options, requirements, other_networks })
    }
}

fn problems<'a>(
    systems: &'a [System],
    scenarios: &'a [Scenario],
    inputs: &mut Inputs,
) -> Result<Vec<Problem<'a>>> {
    let mut problems = Vec::new();
    for scenario in scenarios {
        for system in systems {
            let study =
                study_of(&scenario.requirements, &system.network, &scenario.other_networks, inputs);
            let label = label(&system.name, &scenario.name);
            let is_plain = scenario.options.is_empty();
            problems.push(Problem {
                network: &system.name,
                scenario: &scenario.name,
                study: study.map_err(|error| format!("{label}: {error}"))?,
                is_plain,
                in_paper: if is_plain { system.in_paper } else { None },
                optimum: None,
                valid_cost: None,
            });
        }
    }
    Ok(problems)
}

/// Reads the networks. A file goes by its stem, unless that could be taken for another network.
fn systems(mut cases: Vec<Case>, inputs: &mut Inputs) -> Result<Vec<System>> {
    let mut seen = std::collections::HashSet::new();
    cases.retain(|case| seen.insert(case.source.clone()));
    let mut systems = Vec::new();
    for case in &cases {
        let network = read_network(Path::new(&case.source), &Reader::new(), inputs)?;
        let namesake = BUILT_IN.iter().copied().find(|name| name.eq_ignore_ascii_case(&case.name));
        let in_paper = namesake.filter(|name| {
            Network::built_in(name)
                .is_some_and(|built_in| has_same_connections(&built_in, &network))
        });
        let is_shared = cases.iter().filter(|other| other.name == case.name).count() > 1;
        let name = if is_shared || namesake != in_paper { &case.source } else { &case.name };
        systems.push(System { name: name.clone(), source: case.source.clone(), network, in_paper });
    }
    Ok(systems)
}

fn has_same_connections(a: &Network, b: &Network) -> bool {
    a.bus_count() == b.bus_count() && a.buses().all(|bus| a.neighbours(bus) == b.neighbours(bus))
}

fn label(network: &str, scenario: &str) -> String {
    if scenario == DEFAULT_SCENARIO { network.into() } else { format!("{network}, {scenario}") }
}

impl Problem<'_> {
    /// Its name in messages and plots.
    pub(crate) fn label(&self) -> String {
        label(self.network, self.scenario)
    }

    pub(crate) fn buses(&self) -> usize {
        self.study.network().bus_count()
    }

    /// Asks `exact`, whether or not that competes. This solve is not one of the runs.
    pub(super) fn prove_optimum(&mut self, args: &Args) -> Result<()> {
        let label = self.label();
        progress(&format!("Proving the optimum of {label}"));
        let limit = PROOF_LIMIT.max(args.experiment.time_limit.unwrap_or_default());
        let best = self.study.clone().time_limit(limit).solve();
        let best = best.map_err(|error| format!("{label}: {error}"))?;
        self.valid_cost = Some(best.cost);
        if best.status == Status::Optimal {
            self.optimum = Some(best.cost);
        } else {
            progress(&format!(
                "warning: the optimum of {label} is not proved, so it has no hit rates"
            ));
        }
        Ok(())
    }

    /// Takes the optimum from the runs that an earlier start of this experiment recorded.
    pub(super) fn take_optimum(&mut self, optimum: Option<f64>, args: &Args) -> Result<()> {
        self.valid_cost = optimum;
        if optimum.is_none() {
            // The record lacks the cost that `exact` reached, which bounds are tested against.
            self.prove_optimum(args)?;
        }
        self.optimum = optimum;
        Ok(())
    }
}
