//! `--observe` and `--depth`: the required buses are observed in each network as it stands.

use clap::Args;
use pmuplace_cover::Control;
use pmuplace_network::{BusIndex, Network};
use pmuplace_output::{abridged, grouped};

use super::{Case, Context, FortFinder, Scenarios};
use crate::checking::Scenario;
use crate::equations::OutOfService;
use crate::options::{
    Fault, Inputs, List, OptionGroup, START_HERE, WHAT_IS_SEEN, as_typed, items, resolve_buses,
};
use crate::{Event, Infeasible, InvalidRequirement, Model, NeedSink, Pmu, Requirement, invalid};

/// The most nodes to search for a fort around one seed, before the first solve.
const INITIAL_SEARCH_SIZE: usize = 32;
pub(super) const INTACT: Case = Case { key: 0, scenario: Scenario::Intact };

/// Which buses must be observed.
#[derive(Args, Clone, Debug, Default)]
pub struct TargetOptions {
    /// Require only these buses to be observed, such as 'kv>=230' [default: all]
    #[arg(long, value_name = "LIST", help_heading = START_HERE, display_order = 1)]
    pub observe: Vec<List<BusIndex>>,
    /// Let a connected group of unobserved buses hold up to D required ones
    #[arg(long, value_name = "D", help_heading = WHAT_IS_SEEN, default_value_t = 0, allow_negative_numbers = true)]
    pub depth: usize,

    /// From the bus table: buses that are, or are not, required whatever `observe` says.
    #[arg(skip)]
    pub(crate) observe_overrides: Vec<(BusIndex, bool)>,
    /// From the bus table: the buses that must stay observed without any one PMU.
    #[arg(skip)]
    pub critical: Vec<BusIndex>,
    /// From the bus table: what buses are worth to a plan, where that is not 1.
    #[arg(skip)]
    pub weights: Vec<(BusIndex, f64)>,
}

impl TargetOptions {
    /// Whether nothing narrows the required buses.
    pub fn requires_every_bus(&self) -> bool {
        self.observe.is_empty() && self.observe_overrides.is_empty()
    }

    /// For each bus, whether it is required.
    pub(crate) fn required_buses(&self, network: &Network) -> Vec<bool> {
        let mut required = vec![self.observe.is_empty(); network.bus_count()];
        for bus in items(&self.observe) {
            required[bus.get()] = true;
        }
        for &(bus, is_required) in &self.observe_overrides {
            required[bus.get()] = is_required;
        }
        required
    }

    /// For each bus, whether it is critical.
    pub(crate) fn critical_buses(&self, network: &Network) -> Vec<bool> {
        let mut critical = vec![false; network.bus_count()];
        for bus in &self.critical {
            critical[bus.get()] = true;
        }
        critical
    }

    pub(crate) fn warning(&self) -> Option<String> {
        let names_no_bus = !self.observe.is_empty() && items(&self.observe).next().is_none();
        names_no_bus.then(|| "--observe names no bus, so none is required".into())
    }
}

impl OptionGroup for TargetOptions {
    fn describe(&self, model: &Model) -> Vec<String> {
        let network = model.network();
        let mut phrases = Vec::new();
        if model.required_count() < network.bus_count() {
            let (required, all) = (grouped(model.required_count()), grouped(network.bus_count()));
            phrases.push(format!(
                "{required} of {all} buses must be observed{}",
                as_typed(&self.observe)
            ));
        }
        if self.depth > 0 {
            phrases.push(format!(
                "a group of dark buses may hold {} of the required ones",
                self.depth
            ));
        }
        if !self.critical.is_empty() {
            let buses = abridged(&network.ids(&self.critical));
            phrases
                .push(format!("the critical buses ({buses}) stay observed if any one PMU is lost"));
        }
        if self.weights.iter().any(|&(_, weight)| weight != 1.0) {
            phrases.push("weights are given by bus".into());
        }
        phrases
    }

    fn resolve(&mut self, network: &Network, inputs: &mut Inputs) -> Result<(), Fault> {
        resolve_buses("--observe", &mut self.observe, network, inputs)
    }

    fn buses(&self) -> Vec<BusIndex> {
        let mut buses: Vec<_> = items(&self.observe).chain(&self.critical).copied().collect();
        buses.extend(self.observe_overrides.iter().map(|&(bus, _)| bus));
        buses.extend(self.weights.iter().map(|&(bus, _)| bus));
        buses
    }

    fn validate_plan(&self, _: bool) -> Result<(), InvalidRequirement> {
        if self.depth > 0 {
            return Err(invalid("a plan cannot be combined with --depth"));
        }
        Ok(())
    }

    fn requirements<'a>(&'a self, model: &'a Model) -> Vec<Box<dyn Requirement + 'a>> {
        model.grids.iter().map(|grid| Context::new(model, grid).requirement(Intact)).collect()
    }
}

struct Intact;

impl Scenarios for Intact {
    fn each(&self, _: &[Pmu], visit: &mut dyn FnMut(Case)) {
        visit(INTACT);
    }

    fn event(&self, _: Case, _: &[Pmu]) -> Option<Event> {
        None
    }

    fn has_events(&self) -> bool {
        false
    }

    /// A small fort around each bus. Without equations these are the classical covering
    /// constraints, in bus order: a PMU at the bus or at a neighbour.
    fn initial_needs(
        &self,
        context: Context,
        control: &Control,
        sink: NeedSink,
    ) -> Result<(), Infeasible> {
        let Context { grid, target, .. } = context;
        let mut need = context.need(&[], None, INTACT);
        // The nodes that do not give a need on their own.
        let mut remaining = Vec::new();
        for node in grid.network.nodes().filter(|node| grid.metered.binary_search(node).is_err()) {
            if target.is_strict(node)
                && grid.equations.of(node, OutOfService::NONE).next().is_none()
            {
                context.fill_need(&mut need, &[node], None, OutOfService::NONE);
                sink(&need)?;
            } else {
                remaining.push(node);
            }
        }
        if remaining.is_empty() {
            return Ok(());
        }
        // A fort that holds one of the buses above is not minimal, so those stay out of the pool.
        let mut finder = FortFinder::new(context, control);
        finder.add_to_pool(&remaining);
        remaining.retain(|&node| target.is_required(node));
        let violates = |set: &[BusIndex]| context.is_violated_by(OutOfService::NONE, set);
        for &seed in &remaining {
            if control.should_stop() {
                break;
            }
            let violates_with_seed = |set: &[BusIndex]| set.first() == Some(&seed) && violates(set);
            if let Some(fort) =
                finder.find_near(seed, INITIAL_SEARCH_SIZE, OutOfService::NONE, &violates_with_seed)
            {
                // The seed is kept at first, so that different seeds tend to give different forts.
                let fort = finder.tighten(fort, OutOfService::NONE, &violates_with_seed);
                let fort = finder.tighten(fort, OutOfService::NONE, &violates);
                context.fill_need(&mut need, &fort, None, OutOfService::NONE);
                sink(&need)?;
            }
        }
        Ok(())
    }
}
