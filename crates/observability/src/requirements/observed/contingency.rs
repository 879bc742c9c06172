//! The kinds of event that the required buses can be asked to stay observed through.

use clap::Args;
use pmuplace_network::{AsNetwork, BusIndex, Network};

use super::{line_outage, measurement_loss, pmu_loss, site_loss};
use crate::options::{OptionGroup, Relaxation, START_HERE, values};
use crate::{InvalidRequirement, Model, Requirement, Specification, invalid};

/// What `--survive` needs to know of a kind of event. Its own file defines it.
pub(super) struct Survivable {
    /// What surviving it means, for a report.
    pub(super) phrase: &'static str,
    /// Its requirements. There are none unless the model asks for them.
    pub(super) requirements: for<'a> fn(&'a Model) -> Vec<Box<dyn Requirement + 'a>>,
}

macro_rules! contingencies {
    ($($(#[$doc:meta])* $variant:ident($name:literal $(, $survivable:path)?),)*) => {
        /// A kind of event that the required buses must stay observed through, one event at a time.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Contingency {
            $($(#[$doc])* $variant,)*
        }

        /// Each kind that `--survive` takes.
        const SURVIVABLE: &[(Contingency, Survivable)] = &[$($((Contingency::$variant, $survivable),)?)*];

        impl Contingency {
            /// Its name on the command line and in tables.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

// One line for each kind. The order is public, so a new one goes last.
contingencies! {
    /// The loss of any one PMU, new or installed.
    PmuLoss("pmu-loss", pmu_loss::SURVIVABLE),
    /// The loss of any one branch. A parallel circuit keeps the connection.
    LineOutage("line-outage", line_outage::SURVIVABLE),
    /// A named outage. It is asked for by listing the outages.
    Outage("outage"),
    /// Another topology. It is asked for by giving the network.
    Network("network"),
    /// The loss of any one voltage, current or meter, so that no measurement is critical.
    MeasurementLoss("measurement-loss", measurement_loss::SURVIVABLE),
    /// The loss of all the PMUs in any one substation.
    SiteLoss("site-loss", site_loss::SURVIVABLE),
}

impl Contingency {
    /// The kinds that can be asked for by name.
    pub const ALL: &[Self] = &{
        let mut all = [Self::PmuLoss; SURVIVABLE.len()];
        let mut at = 0;
        while at < all.len() {
            all[at] = SURVIVABLE[at].0;
            at += 1;
        }
        all
    };
}

/// The events to survive.
#[derive(Args, Clone, Debug, Default)]
pub struct ContingencyOptions {
    /// Stay observable through any one of these events
    #[arg(long, value_name = "EVENTS", help_heading = START_HERE, value_delimiter = ',', value_parser = values::named(Contingency::ALL, Contingency::name))]
    pub survive: Vec<Contingency>,
}

impl OptionGroup for ContingencyOptions {
    fn describe(&self, _: &Model) -> Vec<String> {
        let chosen = SURVIVABLE.iter().filter(|(kind, _)| self.survive.contains(kind));
        chosen.map(|(_, survivable)| survivable.phrase.into()).collect()
    }

    fn validate(&self, _: &Specification, _: &Network) -> Result<(), InvalidRequirement> {
        match self.survive.iter().find(|kind| !Contingency::ALL.contains(kind)) {
            Some(kind) => Err(invalid(format!("'{}' cannot be survived by name", kind.name()))),
            None => Ok(()),
        }
    }

    fn relaxations(&self, spec: &Specification) -> Vec<Relaxation> {
        let remove = |spec: &mut Specification| {
            spec.contingencies.survive.clear();
            spec.line_outage.skip_radial = false;
        };
        Vec::from_iter((!self.survive.is_empty()).then(|| Relaxation::new("survive", spec, remove)))
    }

    fn requirements<'a>(&'a self, model: &'a Model) -> Vec<Box<dyn Requirement + 'a>> {
        SURVIVABLE.iter().flat_map(|(_, survivable)| (survivable.requirements)(model)).collect()
    }
}

/// An event, and the buses that go dark in it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// What happens.
    pub event: Event,
    /// The buses that met the requirements and no longer do, in file order.
    pub lost: Vec<BusIndex>,
}

/// One contingency.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// The PMUs at these buses are lost: one, or those of a substation.
    PmuLoss(Vec<BusIndex>),
    /// The branch between these nodes is out.
    LineOutage([BusIndex; 2]),
    /// A named set of branches is out.
    #[non_exhaustive]
    Outage {
        /// Its name.
        name: String,
        /// The ends of its branches, two by two.
        ends: Vec<BusIndex>,
    },
    /// The grid has another topology.
    #[non_exhaustive]
    Network {
        /// That network's name.
        name: String,
        /// What is lost in it, such as "branch 7-8", unless it fails when intact.
        without: Option<String>,
        /// The buses of that loss that the main network has.
        at: Vec<BusIndex>,
    },
    /// One measurement is lost.
    #[non_exhaustive]
    MeasurementLoss {
        /// `pmu-voltage` or `pmu-current`; or for a meter, `voltage`, `flow` or `injection`.
        kind: &'static str,
        /// Where it is taken, and then the far end of a current or a flow.
        at: Vec<BusIndex>,
    },
    /// All the PMUs in a substation are lost.
    #[non_exhaustive]
    SiteLoss {
        /// The substation's name.
        name: String,
        /// The buses of its PMUs.
        at: Vec<BusIndex>,
    },
}

impl Event {
    /// Its kind.
    pub fn kind(&self) -> Contingency {
        match self {
            Self::PmuLoss(_) => Contingency::PmuLoss,
            Self::LineOutage(_) => Contingency::LineOutage,
            Self::Outage { .. } => Contingency::Outage,
            Self::Network { .. } => Contingency::Network,
            Self::MeasurementLoss { .. } => Contingency::MeasurementLoss,
            Self::SiteLoss { .. } => Contingency::SiteLoss,
        }
    }

    /// The buses of the lost PMUs, or the ends of the branches.
    pub fn buses(&self) -> &[BusIndex] {
        match self {
            Self::PmuLoss(at)
            | Self::Outage { ends: at, .. }
            | Self::Network { at, .. }
            | Self::MeasurementLoss { at, .. }
            | Self::SiteLoss { at, .. } => at,
            Self::LineOutage(ends) => ends,
        }
    }

    /// The name of the outage, the network or the substation, or the kind of the measurement.
    #[doc(hidden)] // It is not part of the stable API.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Outage { name, .. }
            | Self::Network { name, .. }
            | Self::SiteLoss { name, .. } => Some(name),
            Self::MeasurementLoss { kind, .. } => Some(kind),
            Self::PmuLoss(_) | Self::LineOutage(_) => None,
        }
    }

    /// What is lost, such as "the PMU at 2" or "branch 7-8".
    pub fn describe(&self, network: &impl AsNetwork) -> String {
        let network = network.as_network();
        let ids = network.ids(self.buses());
        match self {
            Self::PmuLoss(_) => {
                format!("the PMU{} at {}", if ids.len() == 1 { "" } else { "s" }, ids.join(", "))
            }
            Self::LineOutage(_) => format!("branch {}", ids.join("-")),
            Self::Outage { name, .. } => {
                let branches: Vec<_> = ids.chunks(2).map(|ends| ends.join("-")).collect();
                format!("'{name}' ({})", branches.join(", "))
            }
            Self::Network { name, without: Some(lost), .. } => format!("{lost} in {name}"),
            Self::Network { name, .. } => format!("the branches that {name} lacks"),
            Self::MeasurementLoss { kind, at } => {
                let place = if at.len() == 1 { "at" } else { "from" };
                match kind.strip_prefix("pmu-") {
                    Some(quantity) => format!("the {quantity} {place} {}", ids.join(" to ")),
                    None => format!("the {kind} meter {place} {}", ids.join(" to ")),
                }
            }
            Self::SiteLoss { name, .. } => {
                format!("the PMUs of substation {name} (at {})", ids.join(", "))
            }
        }
    }
}
