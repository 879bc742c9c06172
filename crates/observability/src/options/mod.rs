//! The options that say what a placement must do, each defined once.
//!
//! An option is one field of an `OptionGroup`. That field is its flag and its help on the command
//! line, its keyword in Python, and the value that the library's setter changes and the model reads.
//! A requirement keeps its group in its own file, and the list below has one line for it.

mod bus_table;
mod inputs;
mod list;
mod meter_table;
pub mod values;

use clap::Args;
use pmuplace_network::{BusIndex, Network};

pub use bus_table::BusTable;
pub use inputs::Inputs;
pub use list::{List, items};
pub(crate) use list::{as_typed, resolve_buses};
pub use meter_table::read_meters;

use crate::requirements::{accuracy, monitor, observed};
use crate::{InvalidRequirement, Model, Requirement, equations, sites};

/// Bad input or usage, in words for the user.
pub type Fault = Box<dyn std::error::Error + Send + Sync>;

/// The help's heading for the few options that most studies need.
pub const START_HERE: &str = "Start here";
pub(crate) const WHAT_IS_SEEN: &str = "What must be seen";
pub(crate) const THROUGH_WHAT: &str = "Through what";

macro_rules! specification {
    ($($field:ident: $group:ty,)*) => {
        /// Everything that a study asks of a placement. The default is the paper's model.
        #[derive(Args, Clone, Debug, Default)]
        pub struct Specification {
            $(#[command(flatten)] #[allow(missing_docs)] pub $field: $group,)*
        }

        impl Specification {
            pub(crate) fn groups(&self) -> impl Iterator<Item = &dyn OptionGroup> {
                [$(&self.$field as &dyn OptionGroup),*].into_iter()
            }

            fn groups_mut(&mut self) -> impl Iterator<Item = &mut dyn OptionGroup> {
                [$(&mut self.$field as &mut dyn OptionGroup),*].into_iter()
            }
        }
    };
}

// The help lists the options in this order, and a repair meets the requirements in it.
specification! {
    target: observed::intact::TargetOptions,
    contingencies: observed::contingency::ContingencyOptions,
    line_outage: observed::line_outage::LineOutageOptions,
    named_outages: observed::named_outage::NamedOutageOptions,
    topologies: observed::topologies::TopologyOptions,
    monitor: monitor::MonitorOptions,
    equations: equations::EquationOptions,
    sites: sites::SiteOptions,
    accuracy: accuracy::AccuracyOptions,
}

/// Some options that belong together, and all that follows from them.
pub(crate) trait OptionGroup {
    /// What they ask for, as phrases for a report.
    fn describe(&self, model: &Model) -> Vec<String>;

    /// Turns what the user typed into buses and branches, and reads the files that it names.
    fn resolve(&mut self, _network: &Network, _inputs: &mut Inputs) -> Result<(), Fault> {
        Ok(())
    }

    /// What the user should know of them, once they are resolved.
    fn warnings(&self, _network: &Network) -> Vec<String> {
        Vec::new()
    }

    /// Every bus that they name, so that an index from another network is refused before it is used.
    fn buses(&self) -> Vec<BusIndex> {
        Vec::new()
    }

    /// Refuses values that make no sense, and combinations that are not supported. No model is built
    /// until every group has passed.
    fn validate(
        &self,
        _spec: &Specification,
        _network: &Network,
    ) -> Result<(), InvalidRequirement> {
        Ok(())
    }

    /// Refuses what only the finished model can show to be impossible.
    fn validate_model(&self, _model: &Model) -> Result<(), InvalidRequirement> {
        Ok(())
    }

    /// Refuses a plan that cannot honour them. A `complete` one ends by meeting every requirement.
    fn validate_plan(&self, _complete: bool) -> Result<(), InvalidRequirement> {
        Ok(())
    }

    /// The requirements that they add.
    fn requirements<'a>(&'a self, _model: &'a Model) -> Vec<Box<dyn Requirement + 'a>> {
        Vec::new()
    }

    /// The study without each of these options that is given and adds a requirement.
    fn relaxations(&self, _spec: &Specification) -> Vec<Relaxation> {
        Vec::new()
    }

    /// Branches that a drawing should pick out.
    fn highlight(&self, _model: &Model) -> Option<Highlight> {
        None
    }
}

/// A study without one of its options.
pub struct Relaxation {
    /// That option's long name.
    pub without: &'static str,
    /// The options that are left.
    pub spec: Specification,
}

impl Relaxation {
    pub(crate) fn new(
        without: &'static str,
        spec: &Specification,
        remove: fn(&mut Specification),
    ) -> Self {
        let mut spec = spec.clone();
        remove(&mut spec);
        Self { without, spec }
    }
}

/// Branches that a drawing picks out.
#[derive(Clone, Debug)]
pub struct Highlight {
    /// What the legend calls them.
    pub label: &'static str,
    /// The ends of each.
    pub branches: Vec<[BusIndex; 2]>,
}

impl Specification {
    /// Turns what the user typed into buses and branches of this network, and reads the files that it
    /// names. What the library's setters gave needs no such step.
    pub fn resolve(&mut self, network: &Network, inputs: &mut Inputs) -> Result<(), Fault> {
        for group in self.groups_mut() {
            group.resolve(network, inputs)?;
        }
        // The bus table overrides the options of several groups, so it comes last.
        match self.sites.buses.take() {
            Some(path) => bus_table::read_and_apply(&path, self, network, inputs)?,
            None => inputs.warnings.extend(self.target.warning()),
        }
        inputs.warnings.extend(self.warnings(network));
        Ok(())
    }

    /// What the user should know of these options in this network.
    pub fn warnings(&self, network: &Network) -> Vec<String> {
        self.groups().flat_map(|group| group.warnings(network)).collect()
    }

    /// The study without each option that adds a requirement.
    pub fn relaxations(&self) -> Vec<Relaxation> {
        self.groups().flat_map(|group| group.relaxations(self)).collect()
    }

    /// Refuses a plan that cannot honour these options.
    pub fn validate_plan(&self, complete: bool) -> Result<(), InvalidRequirement> {
        self.groups().try_for_each(|group| group.validate_plan(complete))
    }
}

impl Model<'_> {
    /// Everything that must hold. A repair meets them in this order.
    pub fn requirements(&self) -> Vec<Box<dyn Requirement + '_>> {
        self.spec.groups().flat_map(|group| group.requirements(self)).collect()
    }

    /// What is asked, as phrases for a report.
    pub fn describe(&self) -> Vec<String> {
        self.spec.groups().flat_map(|group| group.describe(self)).collect()
    }

    /// The branches that a drawing should pick out.
    pub fn highlights(&self) -> Vec<Highlight> {
        self.spec.groups().filter_map(|group| group.highlight(self)).collect()
    }
}
