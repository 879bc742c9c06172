//! The result of `optima`.

use pmuplace_output::{Sheet, grouped, row};
use pmuplace_topology::{BusIndex, Network};
use serde_json::{Value, json};

use super::{Forms, Summary, counted, number};
use crate::{Optima, Status};

pub(crate) struct Listed<'a> {
    pub(crate) network: &'a Network,
    pub(crate) optima: Optima<'a>,
    pub(crate) placements: Vec<Vec<BusIndex>>,
}

impl Forms for Listed<'_> {
    fn text(&self) -> String {
        let Self { network, optima, placements } = self;
        let size = format!(
            "{} at cost {}",
            counted(optima.count(), "PMU", "PMUs"),
            grouped(optima.cost())
        );
        let headline = match optima.total() {
            Some(total) => format!(
                "{} optimal placement{} of {size}",
                grouped(total),
                if *total == 1_u8.into() { "" } else { "s" }
            ),
            None if optima.status() == Status::Optimal => {
                format!("optimal placements of {size}; their number is out of reach")
            }
            None => format!("placements of {size}, not proved optimal"),
        };
        let mut summary = Summary::new(network, &headline);
        summary.buses("In all", network, &optima.always().unwrap_or_default());
        summary.buses("In none", network, &optima.never().unwrap_or_default());
        for (pmus, number) in placements.iter().zip(1..) {
            summary.buses(&format!("Placement {number}"), network, pmus);
        }
        summary.text
    }

    fn json(&self) -> Value {
        let Self { network, optima, placements } = self;
        json!({
            "status": optima.status().to_string(),
            "count": optima.count(),
            "cost": number(optima.cost()),
            "total": optima.total().map(ToString::to_string),
            "placements": placements.iter().map(|pmus| network.ids(pmus)).collect::<Value>(),
            "always": optima.always().map(|buses| network.ids(&buses)),
            "never": optima.never().map(|buses| network.ids(&buses)),
        })
    }

    fn sheet(&self) -> Sheet {
        let numbered = self.placements.iter().zip(1..);
        let rows = numbered.flat_map(|(pmus, number)| {
            pmus.iter().map(move |&bus| row![number, self.network.id(bus)])
        });
        Sheet::new(["placement", "bus"], rows)
    }

    fn warnings(&self) -> Vec<String> {
        let limit = Optima::MEMORY_LIMIT_MIB;
        let message = format!(
            "this study is too wide to count its optima within {limit} MiB and the time limit, so they are only listed"
        );
        super::those([(self.optima.total().is_none(), &message)])
    }
}
