//! Where PMUs may go, and what they cost there.
//!
//! A *unit* is what is bought and lost as a whole, unless channels are limited: a bus, or with
//! `per_substation` a substation.

mod amounts;
mod options;
mod substations;

use pmuplace_cover::{Cost, Cover};
use pmuplace_network::{BusIndex, Network};
use rustc_hash::FxHashSet;

pub use amounts::Scale;
pub(crate) use amounts::in_units;

pub(crate) use options::SiteOptions;

use crate::options::items;
use crate::{Consequence, InvalidRequirement, Places, Pmu, Violation, ViolationKind, invalid};
pub(crate) use substations::Substations;

const MISSING: ViolationKind = ViolationKind {
    name: "missing",
    label: "Missing at",
    one: "required PMU is missing",
    many: "required PMUs are missing",
    consequence: Consequence::NotAllowed,
};
const MISPLACED: ViolationKind = ViolationKind {
    name: "misplaced",
    label: "Forbidden at",
    one: "PMU is on a forbidden bus",
    many: "PMUs are on forbidden buses",
    consequence: Consequence::NotAllowed,
};

/// Whether a bus takes a PMU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Site {
    /// It may.
    Open,
    /// It has one.
    Installed,
    /// It gets one whatever else does.
    Required,
    /// It cannot. Nor can any node that is not a bus of the main network.
    Forbidden,
}

/// What a PMU costs.
#[derive(Clone, Copy, Debug, Default)]
pub struct PmuCost {
    /// The device itself.
    pub device: Cost,
    /// The site cost of its substation, if it is the first there.
    pub site: Cost,
}

/// The sites of a study.
#[derive(Clone, Debug)]
pub struct Sites {
    states: Vec<Site>,
    installed: Vec<BusIndex>,
    required: Vec<BusIndex>,
    /// With limited channels: the buses that have a device to wire, and are forbidden another.
    full: Vec<BusIndex>,
    /// What a device really costs at each of those. `costs` has a prohibitive cost there.
    costs_at_full: Vec<Cost>,
    /// Empty unless they are bought or charged for.
    substations: Substations,
    per_substation: bool,
    /// By unit.
    costs: Vec<Cost>,
    /// By substation: what is still to pay for its first PMU.
    charges: Vec<Cost>,
    scale: Scale,
}

impl Sites {
    /// The most devices wired alike that a bus is ever offered.
    pub const MAX_IDENTICAL_PMUS: usize = 32;

    /// `other_networks` is the number of further topologies, in which a bus may have other neighbours.
    pub(crate) fn new(
        network: &Network,
        options: &SiteOptions,
        other_networks: usize,
    ) -> Result<Self, InvalidRequirement> {
        let mut states = states(network, options)?;
        let mut substations = Substations::default();
        if options.per_substation || options.has_site_costs() {
            substations = Substations::new(network, options);
        }
        let Prices { mut costs, mut charges, scale } = prices(network, options, &substations)?;
        if options.has_site_costs() {
            for bus in items(&options.installed) {
                charges[substations.of_bus[bus.get()] as usize] = 0;
            }
        }
        if options.per_substation {
            costs =
                substations.buses.iter().map(|buses| unite(buses, &mut states, &costs)).collect();
        }
        let having = |state| network.buses().filter(|bus| states[bus.get()] == state).collect();
        let (installed, required) = (having(Site::Installed), having(Site::Required));
        let mut full: Vec<BusIndex> = Vec::new();
        if options.is_wired() {
            full.extend(items(&options.forbid).filter(|bus| states[bus.get()] == Site::Installed));
            full.sort_unstable();
        }
        let costs_at_full = full.iter().map(|bus| costs[bus.get()]).collect();
        if !full.is_empty() {
            // A cover cannot say "at most one". So a second device costs more than any placement without one.
            let devices = |bus: BusIndex| {
                let neighbours = network.neighbours(bus).iter();
                let circuits: usize = neighbours.map(|&far| network.circuits(bus, far)).sum();
                Self::MAX_IDENTICAL_PMUS * (circuits + other_networks + 1)
            };
            let each =
                network.buses().map(|bus| costs[bus.get()].saturating_mul(devices(bus) as Cost));
            let all = each
                .chain(charges.iter().copied())
                .fold(1, Cost::saturating_add)
                .min(Cover::MAX_TOTAL);
            for bus in full.iter() {
                costs[bus.get()] = all;
            }
        }
        let per_substation = options.per_substation;
        Ok(Self {
            states,
            installed,
            required,
            full,
            costs_at_full,
            substations,
            per_substation,
            costs,
            charges,
            scale,
        })
    }

    /// The required PMUs that these lack, and those of them that are on forbidden buses.
    pub(crate) fn violations(&self, pmus: &[Pmu]) -> impl Iterator<Item = Violation> {
        let missing = self.required.iter().copied().filter(|&bus| Pmu::at(pmus, bus).is_empty());
        let new = pmus.iter().filter(|pmu| !pmu.installed).map(|pmu| pmu.bus);
        let mut misplaced: Vec<_> = new.filter(|&bus| self.is_closed(bus)).collect();
        misplaced.dedup();
        MISSING
            .at(Places::Buses(missing.collect()))
            .into_iter()
            .chain(MISPLACED.at(Places::Buses(misplaced)))
    }

    /// Whether a node takes a PMU.
    #[inline]
    pub fn state(&self, node: BusIndex) -> Site {
        self.states.get(node.get()).copied().unwrap_or(Site::Forbidden)
    }

    /// Whether a new PMU is forbidden here, though the bus may have one.
    pub fn is_closed(&self, node: BusIndex) -> bool {
        self.state(node) == Site::Forbidden || self.full.binary_search(&node).is_ok()
    }

    /// The most that a placement can cost and still have no new PMU at a closed bus.
    pub fn max_valid_cost(&self) -> Cost {
        self.full.first().map_or(Cover::MAX_TOTAL, |bus| self.costs[bus.get()] - 1)
    }

    /// The buses that have a PMU already, in file order.
    pub fn installed(&self) -> &[BusIndex] {
        &self.installed
    }

    /// The buses that get a new PMU whatever is chosen, in file order.
    pub fn required(&self) -> &[BusIndex] {
        &self.required
    }

    /// The unit of costs and charges.
    pub fn scale(&self) -> Scale {
        self.scale
    }

    /// Each unit's cost.
    pub fn costs(&self) -> &[Cost] {
        &self.costs
    }

    /// What is still to pay for each substation's first PMU. Empty if there are no site costs.
    pub fn charges(&self) -> &[Cost] {
        &self.charges
    }

    /// The position in [`charges`](Self::charges) of a bus's substation, if it has one to pay.
    pub fn charge_of(&self, bus: BusIndex) -> Option<usize> {
        let at = self.substations.of(bus)?;
        (*self.charges.get(at)? > 0).then_some(at)
    }

    /// The name of the substation at a position in [`charges`](Self::charges).
    pub fn substation_name(&self, at: usize) -> &str {
        &self.substations.names[at]
    }

    /// The unit that a bus belongs to.
    #[inline]
    pub fn unit(&self, bus: BusIndex) -> u32 {
        if self.per_substation { self.substations.of_bus[bus.get()] } else { bus.get() as u32 }
    }

    /// The buses at which buying a unit puts a PMU.
    #[inline]
    pub fn open_buses(&self, unit: u32) -> impl Iterator<Item = BusIndex> + Clone {
        let listed = if self.per_substation { &self.substations.buses[unit as usize] } else { &[] };
        let all = listed.iter().copied().chain((!self.per_substation).then_some(unit));
        all.map(|bus| BusIndex::new(bus as usize)).filter(|&bus| self.state(bus) == Site::Open)
    }

    /// The name of a bus's substation, if substations are bought.
    pub fn substation(&self, bus: BusIndex) -> Option<&str> {
        self.per_substation.then(|| &*self.substations.names[self.unit(bus) as usize])
    }

    /// One bus for each thing that is bought to get these PMUs.
    pub fn purchases(&self, pmus: &[Pmu]) -> Vec<BusIndex> {
        let mut new: Vec<_> = pmus.iter().filter(|pmu| !pmu.installed).map(|pmu| pmu.bus).collect();
        if self.per_substation {
            new.sort_by_key(|&bus| self.unit(bus));
            new.dedup_by_key(|&mut bus| self.unit(bus));
        }
        new
    }

    /// What these PMUs cost, with the substations that they open.
    pub fn price(&self, pmus: &[Pmu]) -> Cost {
        self.itemise(pmus).iter().map(|price| price.device + price.site).sum()
    }

    /// Sorts devices by bus. Where a bus has an installed PMU and no device is marked as that one, the
    /// first is.
    pub fn sort_and_mark_installed(&self, pmus: &mut [Pmu]) {
        pmus.sort_by_key(|pmu| pmu.bus);
        for same_bus in pmus.chunk_by_mut(|a, b| a.bus == b.bus) {
            if same_bus.iter().all(|pmu| !pmu.installed) {
                same_bus[0].installed = self.state(same_bus[0].bus) == Site::Installed;
            }
        }
    }

    /// What each of these PMUs adds to the cost of those before it.
    pub fn itemise(&self, pmus: &[Pmu]) -> Vec<PmuCost> {
        let mut charges_due = self.charges.clone();
        let mut bought = FxHashSet::default();
        let price = |&Pmu { bus, installed, .. }: &Pmu| {
            if installed || self.per_substation && !bought.insert(self.unit(bus)) {
                return PmuCost::default();
            }
            let device = match self.full.binary_search(&bus) {
                Ok(at) => self.costs_at_full[at],
                Err(_) => self.costs[self.unit(bus) as usize],
            };
            let site = self.charge_of(bus).map_or(0, |at| std::mem::take(&mut charges_due[at]));
            PmuCost { device, site }
        };
        pmus.iter().map(price).collect()
    }
}

fn states(network: &Network, options: &SiteOptions) -> Result<Vec<Site>, InvalidRequirement> {
    let mut states = vec![Site::Open; network.bus_count()];
    for bus in items(&options.require) {
        states[bus.get()] = Site::Required;
    }
    for &bus in items(&options.forbid) {
        if states[bus.get()] == Site::Required {
            let id = network.id(bus);
            return Err(invalid(format!(
                "bus {id} is both required and forbidden; remove one of the two"
            )));
        }
        states[bus.get()] = Site::Forbidden;
    }
    // Forbidding is about new PMUs, and a PMU that is there already meets a demand for one.
    for bus in items(&options.installed) {
        states[bus.get()] = Site::Installed;
    }
    Ok(states)
}

/// Makes one unit of a substation, and gives its cost: that of its dearest bus that is for sale.
fn unite(buses: &[u32], states: &mut [Site], costs: &[Cost]) -> Cost {
    let buses = buses.iter().map(|&bus| bus as usize);
    let for_sale: Vec<_> =
        buses.filter(|&bus| matches!(states[bus], Site::Open | Site::Required)).collect();
    if for_sale.iter().any(|&bus| states[bus] == Site::Required) {
        for &bus in for_sale.iter() {
            states[bus] = Site::Required;
        }
    }
    for_sale.iter().map(|&bus| costs[bus]).max().unwrap_or(0)
}

/// The costs of buses and the charges of substations, in one unit.
struct Prices {
    costs: Vec<Cost>,
    charges: Vec<Cost>,
    scale: Scale,
}

fn prices(
    network: &Network,
    options: &SiteOptions,
    substations: &Substations,
) -> Result<Prices, InvalidRequirement> {
    let buses = network.bus_count();
    if options.costs.is_empty() && !options.has_site_costs() {
        let scale = Scale::of([1.0].into_iter());
        return Ok(Prices { costs: vec![1; buses], charges: Vec::new(), scale });
    }
    let mut amounts = vec![1.0; buses];
    for &(bus, cost) in &options.costs {
        amounts[bus.get()] = cost;
    }
    if options.has_site_costs() {
        amounts.extend(substations.charges(network, options)?);
    }
    let (mut costs, scale) = in_units(&amounts, |at| match at.checked_sub(buses) {
        Some(at) => format!("site cost of substation {}", substations.names[at]),
        None => format!("cost of bus {}", network.id(BusIndex::new(at))),
    })?;
    Ok(Prices { charges: costs.split_off(buses), costs, scale })
}
