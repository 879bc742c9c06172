//! The result of `optima`.

use pmuplace_output::{Sheet, counted, grouped, row};
use pmuplace_topology::{BusIndex, Network};
use serde::Serialize;

use super::Render;
use super::json::{Amount, Ids, printed};
use super::text::Summary;
use crate::{Optima, Status, Study};

pub(crate) struct OptimaResult<'a> {
    pub(crate) network: &'a Network,
    pub(crate) optima: Optima<'a>,
    pub(crate) placements: Vec<Vec<BusIndex>>,
}

#[derive(Serialize)]
struct OptimaJson<'a> {
    status: String,
    count: usize,
    cost: Amount,
    /// It is text, since it may have thousands of digits.
    total: Option<String>,
    placements: Vec<Ids<'a>>,
    always: Option<Ids<'a>>,
    never: Option<Ids<'a>>,
}

impl Render for OptimaResult<'_> {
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
        summary.buses("In all", &optima.always().unwrap_or_default());
        summary.buses("In none", &optima.never().unwrap_or_default());
        for (pmus, number) in placements.iter().zip(1..) {
            summary.buses(&format!("Placement {number}"), pmus);
        }
        summary.text
    }

    fn json(&self) -> String {
        let Self { network, optima, placements } = self;
        printed(&OptimaJson {
            status: optima.status().to_string(),
            count: optima.count(),
            cost: Amount(optima.cost()),
            total: optima.total().map(ToString::to_string),
            placements: placements.iter().map(|pmus| network.ids(pmus)).collect(),
            always: optima.always().map(|buses| network.ids(&buses)),
            never: optima.never().map(|buses| network.ids(&buses)),
        })
    }

    fn sheet(&self) -> Sheet {
        let numbered = self.placements.iter().zip(1..);
        let rows = numbered.flat_map(|(pmus, number)| {
            pmus.iter().map(move |&bus| row![number, self.network.id(bus)])
        });
        Sheet::new(["placement", "bus"], rows)
    }

    fn warnings(&self, _: &Study) -> Vec<String> {
        if self.optima.total().is_some() {
            return Vec::new();
        }
        vec![format!(
            "this study is too wide to count its optima within {} MiB and the time limit, so they are only listed",
            Optima::MEMORY_LIMIT_MIB
        )]
    }
}
