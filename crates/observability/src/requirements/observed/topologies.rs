//! `--also`: the same PMUs serve other topologies of the grid.
//!
//! Each becomes one more of the model's grids, and every kind of event applies to each grid. So this
//! option has no requirement of its own.

use std::collections::HashSet;
use std::path::PathBuf;

use clap::Args;
use pmuplace_network::Network;
use pmuplace_output::abridged;

use crate::Model;
use crate::options::{OptionGroup, THROUGH_WHAT};

/// The files of the other topologies. Whoever reads them gives the networks to [`Model::new`].
#[derive(Args, Clone, Debug, Default)]
pub struct TopologyOptions {
    /// Another topology that the same PMUs must serve; repeatable
    #[arg(long, value_name = "NETWORK", help_heading = THROUGH_WHAT)]
    pub also: Vec<PathBuf>,
}

impl OptionGroup for TopologyOptions {
    fn describe(&self, model: &Model) -> Vec<String> {
        let names: Vec<_> = model.grids[1..].iter().map(|grid| grid.network.name()).collect();
        if names.is_empty() {
            Vec::new()
        } else {
            vec![format!("the same PMUs serve {}", names.join(", "))]
        }
    }
}

impl TopologyOptions {
    /// Warnings of where another network's buses do not match the main one's.
    pub fn warnings(&self, main: &Network, other: &Network) -> Vec<String> {
        extra_buses(main, other).into_iter().chain(split_buses(main, other)).collect()
    }
}

/// A warning if another network has buses that the main one lacks.
fn extra_buses(main: &Network, other: &Network) -> Option<String> {
    let shared: HashSet<_> = main.buses().filter_map(|bus| other.find(main.id(bus))).collect();
    let unmatched = other.buses().filter(|bus| !shared.contains(bus)).map(|bus| other.id(bus));
    let extra: Vec<_> = unmatched.filter(|id| main.find(id).is_none()).collect();
    if extra.is_empty() || shared.is_empty() {
        return None;
    }
    Some(format!(
        "{} has buses that {} lacks, which take no PMU and are not required: {}",
        other.name(),
        main.name(),
        abridged(&extra)
    ))
}

/// A warning if another network separates buses that the main one merges, which are one site.
fn split_buses(main: &Network, other: &Network) -> Option<String> {
    let mut split = Vec::new();
    for bus in other.buses() {
        let Some(site) = main.find(other.id(bus)).map(|site| main.id(site)) else { continue };
        if other.find(site) != Some(bus) {
            split.push(format!("{} counts as one at {site}", other.id(bus)));
        }
    }
    if split.is_empty() {
        return None;
    }
    Some(format!(
        "{0} parts buses that {1} merges, so a PMU at {2}; to tell them apart, make {0} the main network",
        other.name(),
        main.name(),
        abridged(&split)
    ))
}
