//! The rows of the cover, found as they are needed.

use pmuplace_cover::{Column, Control, Cost, Cover, CoverExt};
use pmuplace_topology::BusIndex;
use rustc_hash::FxHashSet;

use crate::equations::Outage;
use crate::forts::Forts;
use crate::sight::{Scenario, Sight};
use crate::sites::Site;
use crate::{Infeasible, Model};

/// A bus with more branches than this gets its outage rows only on demand.
const OUTAGE_DEGREE: usize = 32;
/// The most nodes to look through for a fort before the first solve, and at first after one.
const FIRST_BALL: usize = 32;
const BALL: usize = 64;
/// The nodes of forts that are tried as further seeds, for each column that a repair adds.
const SEEDS: usize = 64;

/// A cover whose rows every valid placement meets. It grows until its optimum is valid too.
pub struct Rows<'a> {
    pub(crate) model: &'a Model<'a>,
    pub(crate) forts: Forts<'a>,
    cover: Cover,
    known: FxHashSet<(Vec<Column>, u8)>,
    /// The row that was last drawn up, and the columns with a fixed PMU next to its fort.
    pub(crate) row: Vec<Column>,
    fixed: Vec<Column>,
}

impl<'a> Rows<'a> {
    /// Adds the first rows to `cover`, which has one column for each of the model's sites. Without
    /// equations, they are the paper's: one for each bus, in order.
    pub fn new(model: &'a Model<'a>, cover: Cover, control: &Control) -> Result<Self, Infeasible> {
        let (known, row, fixed) = Default::default();
        let mut rows = Self { model, forts: Forts::new(model), cover, known, row, fixed };
        let network = model.network;
        let mut tied = Vec::new();
        for bus in network.buses() {
            if model.equations.of(bus, Outage::NONE).next().is_some() {
                tied.push(bus);
                continue;
            }
            rows.add_plain(bus, Outage::NONE)?;
            let neighbours = network.neighbours(bus);
            // Two PMUs on separate sites survive any outage already.
            if model.line_outage && !model.is_redundant(bus) && neighbours.len() <= OUTAGE_DEGREE {
                for &other in neighbours.iter().filter(|&&other| network.circuits(bus, other) == 1)
                {
                    rows.add_plain(bus, Outage(Some([bus, other])))?;
                }
            }
        }
        // Forts that hold a bus with no equation are not minimal, so those stay out of the pool.
        let pool: Vec<_> =
            tied.iter().copied().chain(network.nodes().skip(network.bus_count())).collect();
        rows.forts.set_pool(&pool, true);
        for (at, &seed) in tied.iter().enumerate() {
            if at % 256 == 0 && control.should_stop() {
                break;
            }
            if let Some(fort) =
                rows.forts.near(seed, FIRST_BALL, Outage::NONE, &|node| node == seed)
            {
                let fort = rows.forts.tighten(fort, Outage::NONE, &|node| node == seed);
                let fort = rows.forts.tighten(fort, Outage::NONE, &|node| model.is_bus(node));
                rows.add(&fort, Outage::NONE)?;
            }
        }
        rows.forts.set_pool(&pool, false);
        Ok(rows)
    }

    /// The rows so far.
    pub fn cover(&self) -> &Cover {
        &self.cover
    }

    /// Whether the first rows may leave something out.
    pub fn are_on_demand(&self) -> bool {
        self.model.has_equations() || self.model.line_outage
    }

    /// Adds a row that forbids these columns and any part of them. False if that forbids all.
    pub fn exclude(&mut self, columns: &[Column]) -> bool {
        let chosen = self.cover.mask(columns);
        let open = |&column: &Column| {
            !chosen[column as usize] && self.model.sites.open_buses(column).next().is_some()
        };
        let others: Vec<Column> = (0..chosen.len() as Column).filter(open).collect();
        self.cover.add_row(&others, 1).is_ok()
    }

    /// Adds rows that these columns fail to meet, and gives them back with enough further columns
    /// to be valid. If they come back unchanged, they were valid.
    pub fn repair(
        &mut self,
        columns: &[Column],
        control: &Control,
    ) -> Result<Vec<Column>, Infeasible> {
        let mut sight = Sight::new(self.model, &self.model.sites.pmus(columns));
        let mut columns = columns.to_vec();
        self.mend(&mut sight, Scenario::Intact, &mut columns, control)?;
        // A PMU that is added here can be lost in its turn, but the placement stood without it.
        for event in sight.events() {
            self.mend(&mut sight, event, &mut columns, control)?;
        }
        columns.sort_unstable();
        Ok(columns)
    }

    fn mend(
        &mut self,
        sight: &mut Sight,
        scenario: Scenario,
        columns: &mut Vec<Column>,
        control: &Control,
    ) -> Result<(), Infeasible> {
        let (model, outage) = (self.model, scenario.outage());
        let wanted = |node| model.must_observe(node, scenario);
        let mut most = BALL;
        loop {
            let dark = sight.dark(scenario);
            if !dark.iter().any(|&node| wanted(node)) {
                return Ok(());
            }
            self.forts.set_pool(&dark, true);
            let before = columns.len();
            let mut in_fort = FxHashSet::default();
            for &seed in dark.iter().filter(|&&node| wanted(node)) {
                // Seeds within a fort that was just found often lead to others, if there is time.
                if in_fort.contains(&seed)
                    && (in_fort.len() > SEEDS * (columns.len() - before) || control.should_stop())
                {
                    continue;
                }
                let Some(fort) = self.forts.near(seed, most, outage, &wanted) else { continue };
                in_fort.extend(fort.iter().copied());
                let fort = self.forts.tighten(fort, outage, &wanted);
                self.add(&fort, outage)?;
                let is_chosen =
                    |column: &Column| model.sites.open_buses(*column).any(|bus| sight.has_pmu(bus));
                let helping =
                    self.row.iter().filter(|&&column| scenario != Scenario::Without(column));
                if !helping.clone().any(is_chosen)
                    && let Some(&column) = helping.max_by_key(|&&column| self.worth(column, sight))
                {
                    model.sites.open_buses(column).for_each(|bus| sight.set(bus, true));
                    columns.push(column);
                }
                if most > BALL && columns.len() > before && in_fort.len() * 2 > dark.len() {
                    break;
                }
            }
            self.forts.set_pool(&dark, false);
            most = most.saturating_mul(4);
        }
    }

    /// Orders columns by the unseen nodes that they would see, for their cost.
    fn worth(&self, column: Column, sight: &Sight) -> u64 {
        let seen =
            self.model.sites.open_buses(column).flat_map(|bus| self.model.network.neighbours(bus));
        let fresh = seen.filter(|&&node| !sight.sees(node, Outage::NONE)).count() + 1;
        let cost: Cost = self.cover.costs()[column as usize];
        (fresh as f64 / cost as f64).to_bits()
    }

    /// Adds the row of a bus that no equation speaks of. It cannot repeat, so it is not recorded.
    fn add_plain(&mut self, bus: BusIndex, outage: Outage) -> Result<(), Infeasible> {
        match self.draw_up(&[bus], outage) {
            0 => Ok(()),
            demand => {
                self.cover.add_row(&self.row, demand).map_err(|_| self.infeasible(&[bus], outage))
            }
        }
    }

    pub(crate) fn add(&mut self, fort: &[BusIndex], outage: Outage) -> Result<(), Infeasible> {
        let demand = self.draw_up(fort, outage);
        if demand > 0 && self.known.insert((self.row.clone(), demand)) {
            self.cover.add_row(&self.row, demand).map_err(|_| self.infeasible(fort, outage))?;
        }
        Ok(())
    }

    /// Sets `row` to the open columns that see a fort, and gives what fixed PMUs leave of its demand.
    #[inline]
    fn draw_up(&mut self, fort: &[BusIndex], outage: Outage) -> u8 {
        let sites = &self.model.sites;
        self.row.clear();
        self.fixed.clear();
        let mut note = |site: BusIndex| match sites.states[site.get()] {
            Site::Open => self.row.push(sites.column(site)),
            Site::Installed | Site::Required => self.fixed.push(sites.column(site)),
            Site::Forbidden => {}
        };
        for &node in fort {
            note(node);
            outage.neighbours(self.model.network, node).for_each(&mut note);
        }
        self.row.sort_unstable();
        self.row.dedup();
        if !self.fixed.is_empty() {
            self.fixed.sort_unstable();
            self.fixed.dedup();
            self.row.retain(|column| self.fixed.binary_search(column).is_err());
        }
        let twice =
            outage == Outage::NONE && fort.iter().any(|&node| self.model.is_redundant(node));
        (1 + usize::from(twice)).saturating_sub(self.fixed.len()) as u8
    }

    /// Says why the row that was last drawn up cannot be met.
    fn infeasible(&self, fort: &[BusIndex], outage: Outage) -> Infeasible {
        let (model, network) = (self.model, self.model.network);
        let only = self.row.first().or(self.fixed.first());
        let blamed = |&node: &BusIndex| {
            if only.is_some() { model.is_redundant(node) } else { model.is_bus(node) }
        };
        let bus = fort.iter().copied().filter(blamed).min().unwrap_or(fort[0]);
        let around = fort.iter().flat_map(|&node| outage.neighbours(network, node).chain([node]));
        let mut forbidden: Vec<_> = around
            .filter(|&site| model.is_bus(site) && model.sites.states[site.get()] == Site::Forbidden)
            .collect();
        forbidden.sort_unstable();
        forbidden.dedup();

        let id = network.id(bus);
        let mut reason = match (only, outage.0) {
            (Some(&column), _) => {
                let site = match model.sites.substation(column) {
                    Some(name) => format!("substation {name}"),
                    None => format!("bus {}", network.id(BusIndex::new(column as usize))),
                };
                format!(
                    "bus {id} cannot survive the loss of a PMU: only one at {site} can observe it"
                )
            }
            (None, Some([a, b])) => format!(
                "bus {id} cannot be observed with branch {}-{} out",
                network.id(a),
                network.id(b)
            ),
            (None, None) => format!("bus {id} cannot be observed"),
        };
        if !forbidden.is_empty() {
            let list = network.ids(&forbidden).join(", ");
            reason += &format!(
                "; a PMU is forbidden at every {}bus that would help ({list})",
                if only.is_some() { "other " } else { "" }
            );
        }
        Infeasible { bus, forbidden, reason }
    }
}
