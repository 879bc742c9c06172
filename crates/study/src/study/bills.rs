//! The bill of materials: what to buy, by stage and substation.

use pmuplace_observability::{Model, Pmu, PmuCost};
use pmuplace_output::{Sheet, blank, row};

use super::Study;
use crate::render::text::yes_no;
use crate::{Error, Placement, Plan};

const COLUMNS: [&str; 10] = [
    "stage",
    "substation",
    "bus",
    "name",
    "kv",
    "item",
    "installed",
    "currents",
    "circuits",
    "cost",
];

impl Study<'_> {
    /// What to buy for a placement that this study gave, as CSV: a row for each device and site cost.
    pub fn bill(&self, placement: &Placement) -> Result<String, Error> {
        let model = self.model(false)?;
        Ok(bill(&model, &[self.pmus_of(&model, &placement.pmus, &placement.devices)?]).to_csv())
    }

    /// The same for a plan, stage by stage.
    pub fn bill_of_plan(&self, plan: &Plan) -> Result<String, Error> {
        let model = self.model(false)?;
        Ok(bill(&model, &self.stages_of(&model, plan)?).to_csv())
    }

    /// All the PMUs that are there after each stage.
    pub(crate) fn stages_of(&self, model: &Model, plan: &Plan) -> Result<Vec<Vec<Pmu>>, Error> {
        plan.stages.iter().map(|stage| self.pmus_of(model, &stage.pmus, &stage.devices)).collect()
    }
}

/// `stages` has all the PMUs that are there after each stage. An installed device has no stage.
pub(crate) fn bill(model: &Model, stages: &[Vec<Pmu>]) -> Sheet {
    let mut added = Vec::new();
    let mut before: &[Pmu] = &[];
    for (pmus, number) in stages.iter().zip(1..) {
        for at_bus in pmus.chunk_by(|a, b| a.bus == b.bus) {
            let mut earlier = Pmu::at(before, at_bus[0].bus).to_vec();
            for pmu in at_bus {
                match earlier.iter().position(|old| old == pmu) {
                    Some(at) => _ = earlier.swap_remove(at),
                    None => added.push(((!pmu.installed).then_some(number), pmu.clone())),
                }
            }
        }
        before = pmus;
    }
    added.sort_by_key(|(stage, pmu)| (*stage, model.substation_position(pmu.bus)));
    let (numbers, pmus): (Vec<Option<usize>>, Vec<Pmu>) = added.into_iter().unzip();

    let amount = |cost| model.sites().scale().amount(cost);
    let mut rows = Vec::new();
    for ((stage, pmu), PmuCost { device, site }) in
        numbers.into_iter().zip(&pmus).zip(model.sites().itemise(&pmus))
    {
        let bus = model.network().bus(pmu.bus);
        let place = row![
            blank(stage),
            model.substation_of(pmu.bus),
            bus.id,
            blank(bus.name.as_ref()),
            blank(bus.kv)
        ];
        if site > 0 {
            rows.push([place.clone(), row!["site", "no", "", "", amount(site)]].concat());
        }
        let circuits = circuits(model, pmu);
        let item =
            row!["pmu", yes_no(pmu.installed), circuits.len(), circuits.join("; "), amount(device)];
        rows.push([place, item].concat());
    }
    Sheet::new(COLUMNS, rows)
}

/// Each circuit that a PMU measures, such as "to 5 ckt 1 (line 17)".
fn circuits(model: &Model, pmu: &Pmu) -> Vec<String> {
    let wires = pmu.wires.as_deref().map_or_else(|| model.wires(pmu.bus), <[_]>::to_vec);
    let mut names = Vec::new();
    for wire in wires {
        for circuit in model.circuits_of(pmu.bus, wire) {
            names.push(format!(
                "to {} ckt {} ({})",
                model.id(wire.far),
                circuit.circuit,
                circuit.element
            ));
        }
    }
    names
}
