//! PMUs that measure every branch at their bus. A column is a bus, or a substation.

use pmuplace_cover::{Column, Cost};
use pmuplace_network::BusIndex;
use pmuplace_observability::{Demand, Model, Need, Pmu, Site};

use super::Offers;

pub(super) struct Whole;

impl Offers for Whole {
    fn costs(&self, model: &Model) -> Vec<Cost> {
        model.sites().costs().to_vec()
    }

    fn base(&self, model: &Model) -> i128 {
        let sites = model.sites();
        let bought = sites.purchases(&model.pmus_on_all_branches(sites.required()));
        bought.iter().map(|&bus| i128::from(sites.costs()[sites.unit(bus) as usize])).sum()
    }

    fn site(&self, model: &Model, column: Column) -> Option<BusIndex> {
        model.sites().open_buses(column).next()
    }

    fn label(&self, model: &Model, column: Column) -> Option<String> {
        let bus = self.site(model, column)?;
        let substation = model.sites().substation(bus).map(|name| format!("substation {name}"));
        Some(substation.unwrap_or_else(|| format!("pmu {}", model.id(bus))))
    }

    fn measured_nodes(&self, model: &Model, column: Column, nodes: &mut Vec<BusIndex>) {
        for bus in model.sites().open_buses(column) {
            nodes.extend([&bus].into_iter().chain(model.network().neighbours(bus)));
        }
    }

    fn suppliers(&self, model: &Model, need: &Need, row: &mut Vec<Column>) -> usize {
        let sites = model.sites();
        let mut fixed = Vec::new();
        for site in need.channels.iter().map(|channel| channel.site) {
            match sites.state(site) {
                Site::Open => row.push(sites.unit(site)),
                Site::Installed | Site::Required => fixed.push(sites.unit(site)),
                Site::Forbidden => {}
            }
        }
        if !fixed.is_empty() && need.demand != Demand::TwoMeasurements {
            fixed.sort_unstable();
            fixed.dedup();
            // A second PMU in a substation is lost with the first.
            if need.demand == Demand::Two {
                row.retain(|column| fixed.binary_search(column).is_err());
            }
        }
        fixed.len()
    }

    fn pmus(&self, model: &Model, columns: &[Column], bought: usize) -> Vec<Pmu> {
        let mut buses = model.sites().required().to_vec();
        for &column in &columns[..bought] {
            buses.extend(model.sites().open_buses(column));
        }
        model.pmus_on_all_branches(&buses)
    }
}
