//! What each class of conducting equipment means to the topology.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Line,
    Transformer,
    Switch,
    /// A switch in the course of a line.
    Cut,
    /// A connection to the middle of a line.
    Clamp,
    Busbar,
    Junction,
    /// It carries no current while the phases are in balance.
    Earthing,
    Shunt,
    Generator,
    Load,
    /// It stands for a grid that is left out.
    Equivalent,
    Converter,
    /// With one terminal it is taken to inject, and with more it is refused.
    Unknown,
}

impl Role {
    pub(super) fn of(class: &str) -> Self {
        match class {
            "ACLineSegment" | "SeriesCompensator" | "EquivalentBranch" => Self::Line,
            "PowerTransformer" => Self::Transformer,
            "Switch" | "ProtectedSwitch" | "Breaker" | "DisconnectingCircuitBreaker" => {
                Self::Switch
            }
            "Disconnector" | "GroundDisconnector" | "LoadBreakSwitch" => Self::Switch,
            "Fuse" | "Jumper" | "Recloser" | "Sectionaliser" => Self::Switch,
            "Cut" => Self::Cut,
            "Clamp" => Self::Clamp,
            "BusbarSection" => Self::Busbar,
            "Junction" => Self::Junction,
            "Ground" | "GroundingImpedance" | "PetersenCoil" => Self::Earthing,
            "LinearShuntCompensator" | "NonlinearShuntCompensator" | "EquivalentShunt" => {
                Self::Shunt
            }
            "SynchronousMachine" | "PowerElectronicsConnection" => Self::Generator,
            "ExternalNetworkInjection" | "EnergySource" => Self::Generator,
            "EnergyConsumer" | "ConformLoad" | "NonConformLoad" | "StationSupply" => Self::Load,
            "AsynchronousMachine" => Self::Load,
            "EquivalentInjection" => Self::Equivalent,
            "VsConverter" | "CsConverter" | "ACDCConverter" => Self::Converter,
            _ => Self::Unknown,
        }
    }

    pub(super) fn injects(self) -> bool {
        matches!(
            self,
            Self::Generator | Self::Load | Self::Equivalent | Self::Converter | Self::Unknown
        )
    }
}

pub(super) fn is_node(class: &str) -> bool {
    matches!(class, "TopologicalNode" | "ConnectivityNode")
}
