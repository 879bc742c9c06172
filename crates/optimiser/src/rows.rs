//! The rows of the master problem, and the greedy repair that finds more of them.
//!
//! A row is *sound* if every valid placement meets it. Only sound rows give a lower bound.

use pmuplace_cover::{Column, Control, Cover};
use pmuplace_network::BusIndex;
use pmuplace_observability::{
    Channel, Demand, Infeasible, Need, NeedRequest, Pmu, Purpose, Requirement, Scope, Site,
    infeasible_at,
};
use rustc_hash::FxHashSet;

use crate::Error;
use crate::catalogue::{Basket, Catalogue};
use crate::row_audit::{HoldsFor, RowAudit};

/// A long row stands for a large dark region, which one more PMU barely shrinks. So once the time is up,
/// a repair buys an extra column for each this many in a row, and needs far fewer passes.
const COLUMNS_PER_EXTRA: usize = 100;

#[derive(Clone, PartialEq, Eq, Hash)]
struct CoverRow {
    columns: Vec<Column>,
    demand: u8,
}

/// A need, with only the channels that are for sale.
pub(crate) struct ChannelRow {
    pub(crate) channels: Vec<Channel>,
    pub(crate) demand: u8,
}

impl ChannelRow {
    /// What other devices must add to these, which are sorted by bus. It is `None` if these are enough.
    pub(crate) fn left_by(&self, pmus: &[Pmu]) -> Option<Self> {
        let mut sites = Vec::from_iter(self.channels.iter().map(|channel| channel.site));
        sites.sort_unstable();
        sites.dedup();
        let near = sites.into_iter().flat_map(|site| Pmu::at(pmus, site));
        let held = near.filter(|pmu| self.channels.iter().any(|&channel| pmu.has(channel))).count();
        (held < self.demand.into())
            .then(|| Self { channels: self.channels.clone(), demand: self.demand - held as u8 })
    }
}

/// A cover that grows until its optimum is valid too.
pub(crate) struct Rows<'a> {
    pub(crate) catalogue: &'a Catalogue<'a>,
    pub(crate) cover: Cover,
    /// If there are hubs: the same rows by channel, for the wiring search.
    pub(crate) by_channel: Vec<ChannelRow>,
    /// Whether the cover came with rows that force particular columns. Identical devices are then
    /// no longer interchangeable.
    pub(crate) pins_columns: bool,
    /// Whether the requirements that need heuristic cuts, such as an error limit, are left out.
    pub(crate) is_relaxed: bool,
    requirements: Vec<Box<dyn Requirement + 'a>>,
    pub(crate) scope: Scope<'a>,
    known: FxHashSet<CoverRow>,
    scratch: Vec<Column>,
    cut_phase: Option<CutPhase>,
    pub(crate) audit: RowAudit<'a>,
}

/// The state of a phase in which `cover` takes heuristic cuts too.
struct CutPhase {
    /// A cut keeps the columns whose gain is at least this fraction of the best.
    gain_fraction: f64,
    /// The cover without the cuts.
    sound: Cover,
    cuts: FxHashSet<CoverRow>,
}

impl<'a> Rows<'a> {
    /// Adds the first rows to `cover`, which has the catalogue's columns.
    pub(crate) fn new(
        catalogue: &'a Catalogue<'a>,
        mut cover: Cover,
        scope: Scope<'a>,
        control: &Control,
    ) -> Result<Self, Error> {
        let pins_columns = cover.row_count() > 0;
        let mut by_channel = Vec::new();
        for row in catalogue.compulsory() {
            cover.add_row(row, 1)?;
            let voltage = catalogue.site(row[0]).map(|site| Channel::new(site, site));
            by_channel.push(ChannelRow { channels: Vec::from_iter(voltage), demand: 1 });
        }

        let mut rows = Self {
            catalogue,
            cover,
            by_channel,
            pins_columns,
            is_relaxed: false,
            requirements: Vec::new(),
            scope,
            known: FxHashSet::default(),
            scratch: Vec::new(),
            cut_phase: None,
            audit: RowAudit::new(catalogue),
        };
        let requirements = catalogue.model().requirements();
        if matches!(scope, Scope::Whole) {
            for requirement in &requirements {
                // Only a requirement that generates rows lazily can give the same one twice.
                let may_repeat = requirement.is_lazy();
                requirement.initial_needs(control, &mut |need| {
                    rows.add(&**requirement, need, may_repeat, None)
                })?;
            }
        }
        Ok(Self { requirements, ..rows })
    }

    /// Leaves out the requirements that need heuristic cuts.
    pub(crate) fn relax(&mut self) {
        self.requirements.retain(|requirement| !requirement.has_heuristic_cuts());
        self.is_relaxed = true;
    }

    pub(crate) fn has_heuristic_cuts(&self) -> bool {
        self.requirements.iter().any(|requirement| requirement.has_heuristic_cuts())
    }

    pub(crate) fn start_heuristic_cuts(&mut self, gain_fraction: f64) {
        let sound = self.cover.clone();
        self.cut_phase = Some(CutPhase { gain_fraction, sound, cuts: FxHashSet::default() });
    }

    /// Drops the heuristic cuts, and keeps the sound rows that were found meanwhile.
    pub(crate) fn drop_heuristic_cuts(&mut self) {
        if let Some(phase) = self.cut_phase.take() {
            self.cover = phase.sound;
        }
    }

    /// Whether every valid placement meets every row.
    pub(crate) fn are_sound(&self) -> bool {
        self.cut_phase.as_ref().is_none_or(|phase| phase.cuts.is_empty())
    }

    /// Whether a solution of the first rows may still be invalid.
    pub(crate) fn are_lazy(&self) -> bool {
        !matches!(self.scope, Scope::Whole) || self.requirements.iter().any(|r| r.is_lazy())
    }

    /// Adds the rows of a need. A repair that found it gets them too, new or not.
    #[inline]
    fn add(
        &mut self,
        requirement: &dyn Requirement,
        need: &Need,
        may_repeat: bool,
        repair: Option<&mut Repair>,
    ) -> Result<(), Infeasible> {
        let model = self.catalogue.model();
        let before = self.cover.row_count();
        let (basket, mut unmet_rows) = match repair {
            Some(repair) => (Some(&repair.basket), Some(&mut repair.unmet)),
            None => (None, None),
        };
        let holds_for = HoldsFor::of(need, self.scope);
        let add = |columns: &[Column], demand| {
            // A row that lost a column only because the catalogue is too small ends the search.
            if cfg!(debug_assertions)
                && need.demand != Demand::Heuristic
                && !self.catalogue.reached_identical_pmu_limit()
            {
                self.audit.add_row(columns, demand, holds_for);
            }
            let row = || CoverRow { columns: columns.into(), demand };
            if let Some(unmet_rows) = &mut unmet_rows {
                unmet_rows.push(row());
            }
            let is_new = match (need.demand, &mut self.cut_phase) {
                (Demand::Heuristic, None) => false,
                (Demand::Heuristic, Some(phase)) => phase.cuts.insert(row()),
                (_, None) => !may_repeat || self.known.insert(row()),
                (_, Some(phase)) => {
                    let is_new = self.known.insert(row());
                    if is_new {
                        phase.sound.add_row(columns, demand)?;
                    }
                    is_new
                }
            };
            if is_new { self.cover.add_row(columns, demand) } else { Ok(()) }
        };
        let added = self.catalogue.rows_for(need, basket, &mut self.scratch, add);
        added.map_err(|_| why_infeasible(self.catalogue, requirement, need))?;
        if !self.catalogue.pools().is_empty()
            && matches!(need.demand, Demand::One | Demand::Two)
            && self.cover.row_count() > before
        {
            let mut channels = need.channels.clone();
            channels.retain(|channel| model.sites().state(channel.site) != Site::Forbidden);
            self.by_channel.push(ChannelRow { channels, demand: self.cover.demands()[before] });
        }
        Ok(())
    }

    /// Adds a sound row that was found elsewhere.
    pub(crate) fn add_sound(&mut self, columns: &[Column], demand: u8) -> Result<(), Error> {
        if matches!(self.scope, Scope::Whole) {
            self.audit.add_row(columns, demand, HoldsFor::ValidPlacements);
        }
        if self.known.insert(CoverRow { columns: columns.into(), demand }) {
            self.cover.add_row(columns, demand)?;
        }
        Ok(())
    }

    /// Standalone columns that meet the rows so far.
    pub(crate) fn greedy(&self) -> Vec<Column> {
        let mut repair = Repair::new(self.catalogue, &[]);
        for (row, &demand) in self.cover.rows().iter().zip(self.cover.demands()) {
            repair.meet(row, demand.into());
        }
        repair.columns
    }

    /// Adds rows that these columns violate. It returns the columns, followed by enough further ones
    /// to be valid. If they come back unchanged, they were valid.
    pub(crate) fn repair(
        &mut self,
        columns: &[Column],
        control: &Control,
    ) -> Result<Vec<Column>, Error> {
        let catalogue = self.catalogue;
        let mut requirements = std::mem::take(&mut self.requirements);
        let mut repair = Repair::new(catalogue, columns);
        for row in catalogue.compulsory() {
            repair.meet(row, 1);
        }
        let mut pmus = catalogue.pmus(&repair.columns);
        let purpose = match &self.cut_phase {
            Some(phase) => Purpose::HeuristicCuts(phase.gain_fraction),
            None => Purpose::Repair,
        };
        for requirement in &mut requirements {
            for pass in 0.. {
                let request =
                    NeedRequest { pmus: &pmus, scope: self.scope, purpose, pass, control };
                for need in requirement.violated_needs(request) {
                    let added = self.add(&**requirement, &need, true, Some(&mut repair));
                    if catalogue.reached_identical_pmu_limit() {
                        return Err(catalogue.shortage());
                    }
                    added?;
                }
                let before = repair.columns.len();
                let is_late = control.should_stop();
                for row in std::mem::take(&mut repair.unmet) {
                    let extra = if is_late { row.columns.len() / COLUMNS_PER_EXTRA } else { 0 };
                    repair.meet(&row.columns, usize::from(row.demand) + extra);
                }
                if repair.columns.len() == before {
                    break;
                }
                pmus = catalogue.pmus(&repair.columns);
            }
        }
        self.requirements = requirements;
        self.audit.add_placement(&repair.columns);
        Ok(repair.columns)
    }

    /// Adds rows until every optimum of the cover is valid, given that one is already. `settled`
    /// says which columns are in all of its optima, and which in none. It returns false if the
    /// requirements cannot list that many rows.
    pub(crate) fn add_rows_for_all_optima(
        &mut self,
        settled: &[Option<bool>],
        control: &Control,
    ) -> bool {
        let catalogue = self.catalogue;
        let fixed: Vec<_> =
            catalogue.columns().filter(|&c| settled[c as usize] == Some(true)).collect();
        let fixed = catalogue.pmus(&fixed);
        let undecided = |bus| settled[catalogue.model().sites().unit(bus) as usize].is_none();
        catalogue.model().requirements().iter().all(|requirement| {
            requirement.enumerate_needs(&fixed, &undecided, control, &mut |need| {
                self.add(&**requirement, need, true, None)
            })
        })
    }
}

/// A selection that grows greedily.
struct Repair<'a> {
    catalogue: &'a Catalogue<'a>,
    columns: Vec<Column>,
    basket: Basket<'a>,
    is_seen: Vec<bool>,
    unmet: Vec<CoverRow>,
}

impl<'a> Repair<'a> {
    fn new(catalogue: &'a Catalogue<'a>, columns: &[Column]) -> Self {
        let is_seen = vec![false; catalogue.model().network().node_count()];
        let basket = Basket::new(catalogue, &[]);
        let mut repair =
            Self { catalogue, columns: Vec::new(), basket, is_seen, unmet: Vec::new() };
        for &column in columns {
            repair.buy(column);
        }
        repair
    }

    fn buy(&mut self, column: Column) {
        self.columns.push(column);
        self.basket.add(column);
        for &node in &self.catalogue.measured_nodes()[column as usize] {
            self.is_seen[node as usize] = true;
        }
    }

    /// Buys the columns of a row that see the most new nodes for their cost, until it is met.
    fn meet(&mut self, row: &[Column], demand: usize) {
        let held = row.iter().filter(|&&column| self.basket.has(column)).count();
        for _ in held..demand {
            // Positive floats order as their bits do.
            let worth = |&&column: &&Column| {
                let seen = self.catalogue.measured_nodes()[column as usize].iter();
                let fresh = seen.filter(|&&node| !self.is_seen[node as usize]).count();
                ((fresh + 1) as f64 / self.basket.price(column) as f64).to_bits()
            };
            let open =
                row.iter().filter(|&&c| !self.basket.has(c) && self.catalogue.is_standalone(c));
            let Some(&column) = open.max_by_key(worth) else { return };
            self.buy(column);
        }
    }
}

/// Says why nothing that is for sale meets a need.
pub(crate) fn why_infeasible(
    catalogue: &Catalogue,
    requirement: &dyn Requirement,
    need: &Need,
) -> Infeasible {
    let model = catalogue.model();
    let sites = model.sites();
    let mut helping: Vec<BusIndex> = need.channels.iter().map(|channel| channel.site).collect();
    helping.retain(|site| site.get() < model.network().bus_count());
    helping.sort_unstable();
    helping.dedup();
    let (forbidden, allowed): (Vec<_>, Vec<_>) =
        helping.into_iter().partition(|&site| sites.state(site) == Site::Forbidden);

    let mut reason = match allowed.first() {
        Some(&only) if need.demand == Demand::Two => {
            let id = model.id(need.bus);
            let site = match sites.substation(only) {
                Some(name) => format!("substation {name}"),
                None => format!("bus {}", model.id(only)),
            };
            format!("bus {id} cannot survive the loss of a PMU: only one at {site} can observe it")
        }
        _ => requirement.describe_unmet(need),
    };
    if !forbidden.is_empty() {
        let other = if allowed.is_empty() { "" } else { "other " };
        let list = model.network().ids(&forbidden).join(", ");
        reason += &format!("; a PMU is forbidden at every {other}bus that would help ({list})");
    }
    infeasible_at(need.bus, forbidden, reason)
}
