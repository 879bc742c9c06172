//! What can be bought: one column for each bus, or for each substation.

use pmuplace_cover::{Column, Cost, Lists};
use pmuplace_topology::{BusIndex, Network};
use rustc_hash::FxHashMap;

use crate::{InvalidRequirement, Requirements, Scale};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Site {
    Open,
    Installed,
    /// Bought whatever else is.
    Required,
    /// Star points are forbidden too.
    Forbidden,
}

/// The columns of a study, with their buses and costs.
#[derive(Clone, Debug)]
pub struct Sites {
    pub(crate) states: Vec<Site>,
    substations: Option<Substations>,
    costs: Vec<Cost>,
    scale: Scale,
}

#[derive(Clone, Debug)]
struct Substations {
    of_bus: Vec<Column>,
    buses: Lists,
    names: Vec<String>,
}

impl Sites {
    pub(crate) fn new(network: &Network, asked: &Requirements) -> Result<Self, InvalidRequirement> {
        let mut states = vec![Site::Open; network.node_count()];
        states[network.bus_count()..].fill(Site::Forbidden);
        asked.required.iter().for_each(|bus| states[bus.get()] = Site::Required);
        if let Some(&bus) = asked.forbidden.iter().find(|bus| states[bus.get()] == Site::Required) {
            let id = network.id(bus);
            return Err(InvalidRequirement(format!(
                "bus {id} is both required and forbidden; remove one of the two"
            )));
        }
        asked.forbidden.iter().for_each(|bus| states[bus.get()] = Site::Forbidden);
        // Forbidding is about new PMUs, and a requirement is met by one that is there.
        asked.installed.iter().for_each(|bus| states[bus.get()] = Site::Installed);

        let (mut costs, scale) = amounts(network, &asked.costs, "cost")?;
        let substations = asked.per_substation.then(|| Substations::new(network, asked));
        if let Some(substations) = &substations {
            let for_sale =
                |bus: &&u32| matches!(states[**bus as usize], Site::Open | Site::Required);
            let dearest =
                |buses: &[u32]| buses.iter().filter(for_sale).map(|&bus| costs[bus as usize]).max();
            costs = substations.buses.iter().map(|buses| dearest(buses).unwrap_or(0)).collect();
            for buses in substations.buses.iter() {
                if buses.iter().any(|&bus| states[bus as usize] == Site::Required) {
                    let open = buses.iter().filter(|&&bus| states[bus as usize] == Site::Open);
                    open.copied()
                        .collect::<Vec<_>>()
                        .into_iter()
                        .for_each(|bus| states[bus as usize] = Site::Required);
                }
            }
        }
        Ok(Self { states, substations, costs, scale })
    }

    /// Each column's cost, in the units of [`scale`](Self::scale).
    pub fn costs(&self) -> &[Cost] {
        &self.costs
    }

    /// The unit of the costs.
    pub fn scale(&self) -> Scale {
        self.scale
    }

    /// The column that a bus belongs to.
    #[inline]
    pub fn column(&self, bus: BusIndex) -> Column {
        self.substations.as_ref().map_or(bus.get() as Column, |all| all.of_bus[bus.get()])
    }

    /// A column's name, if substations are bought.
    pub(crate) fn substation(&self, column: Column) -> Option<&str> {
        Some(&self.substations.as_ref()?.names[column as usize])
    }

    /// All the buses of a column.
    #[inline]
    pub(crate) fn buses(&self, column: Column) -> impl Iterator<Item = BusIndex> {
        let listed = self.substations.as_ref().map(|all| &all.buses[column as usize]);
        let own = listed.is_none().then_some(column);
        listed.unwrap_or_default().iter().copied().chain(own).map(|bus| BusIndex::new(bus as usize))
    }

    /// The buses at which choosing a column puts a PMU.
    #[inline]
    pub fn open_buses(&self, column: Column) -> impl Iterator<Item = BusIndex> {
        self.buses(column).filter(|&bus| self.is_open(bus))
    }

    /// Whether a solver is free to put a PMU here or not.
    #[inline]
    pub fn is_open(&self, node: BusIndex) -> bool {
        self.states[node.get()] == Site::Open
    }

    fn having(&self, state: Site) -> Vec<BusIndex> {
        (0..self.states.len()).filter(|&at| self.states[at] == state).map(BusIndex::new).collect()
    }

    /// The buses that have a PMU already, in file order.
    pub fn installed(&self) -> Vec<BusIndex> {
        self.having(Site::Installed)
    }

    /// The buses that get a new PMU whatever is chosen, in file order.
    pub fn required(&self) -> Vec<BusIndex> {
        self.having(Site::Required)
    }

    /// The new PMUs that these columns and the required ones make, in file order.
    pub fn pmus(&self, columns: &[Column]) -> Vec<BusIndex> {
        let mut pmus = self.required();
        columns.iter().for_each(|&column| pmus.extend(self.open_buses(column)));
        pmus.sort();
        pmus
    }

    /// The columns that these buses belong to, in order.
    pub fn columns(&self, buses: &[BusIndex]) -> Vec<Column> {
        let mut columns: Vec<Column> = buses.iter().map(|&bus| self.column(bus)).collect();
        columns.sort_unstable();
        columns.dedup();
        columns
    }

    /// The names of the substations that these buses are in, if substations are bought.
    pub fn substations(&self, buses: &[BusIndex]) -> Vec<String> {
        let Some(all) = &self.substations else { return Vec::new() };
        self.columns(buses).iter().map(|&column| all.names[column as usize].clone()).collect()
    }

    /// The cost, in units, of the columns that these buses belong to.
    pub fn cost_of(&self, buses: &[BusIndex]) -> Cost {
        self.columns(buses).iter().map(|&column| self.costs[column as usize]).sum()
    }
}

/// Each bus's amount in whole units: 1, unless it is given.
pub(crate) fn amounts(
    network: &Network,
    given: &[(BusIndex, f64)],
    what: &str,
) -> Result<(Vec<Cost>, Scale), InvalidRequirement> {
    if given.is_empty() {
        return Ok((vec![1; network.bus_count()], Scale::of([1.0].into_iter())));
    }
    let mut amounts = vec![1.0; network.bus_count()];
    for &(bus, amount) in given {
        if !(0.0..=1e18).contains(&amount) {
            let id = network.id(bus);
            return Err(InvalidRequirement(format!(
                "the {what} of bus {id} is {amount}, but must be from 0 to 1e18"
            )));
        }
        amounts[bus.get()] = amount;
    }
    let scale = Scale::of(amounts.iter().copied());
    let units: Vec<Cost> = amounts.iter().map(|&amount| scale.units(amount)).collect();
    let is_kept =
        |at: &usize| (scale.amount(units[*at]) - amounts[*at]).abs() <= 0.01 * amounts[*at];
    if let Some(lost) = (0..units.len()).find(|at| !is_kept(at)) {
        let (id, largest) =
            (network.id(BusIndex::new(lost)), amounts.iter().copied().fold(0.0, f64::max));
        return Err(InvalidRequirement(format!(
            "the {what} of bus {id} ({}) is too small to count beside the largest ({largest}); narrow the range, and forbid any site that is to be ruled out",
            amounts[lost]
        )));
    }
    if units.iter().map(|&units| u128::from(units)).sum::<u128>()
        > pmuplace_cover::Cover::MAX_TOTAL.into()
    {
        return Err(InvalidRequirement(format!(
            "the {what}s have too many digits to add up exactly; round them"
        )));
    }
    Ok((units, scale))
}

impl Substations {
    fn new(network: &Network, asked: &Requirements) -> Self {
        let mut names: Vec<String> = Vec::new();
        let mut columns = FxHashMap::default();
        let mut of_bus = Lists::default();
        for name in network.substations(&asked.substations) {
            of_bus.push([*columns.entry(name).or_insert_with_key(|name| {
                names.push(name.clone());
                names.len() as Column - 1
            })]);
        }
        Self { buses: of_bus.transpose(names.len()), of_bus: of_bus.items().to_vec(), names }
    }
}
