//! The rows that every valid placement meets, found as they are needed.

use pmuplace_cover::{Column, Control, Cover};
use pmuplace_observability::{
    Aim, Channel, Demand, Infeasible, Need, Probe, Requirement, Scope, Site, conflict,
};
use pmuplace_topology::BusIndex;
use rustc_hash::FxHashSet;

use crate::Error;
use crate::catalogue::{Basket, Catalogue};
use crate::row_audit::{HoldsFor, RowAudit};

#[derive(Clone, PartialEq, Eq, Hash)]
struct Row {
    columns: Vec<Column>,
    demand: u8,
}

/// A need, with only the channels that are for sale.
pub(crate) struct ChannelRow {
    pub(crate) channels: Vec<Channel>,
    pub(crate) demand: u8,
}

/// A cover that grows until its optimum is valid too.
pub(crate) struct Rows<'a> {
    pub(crate) catalogue: &'a Catalogue<'a>,
    pub(crate) cover: Cover,
    /// If channels are limited: the same, for a search that does its own wiring.
    pub(crate) by_channel: Vec<ChannelRow>,
    /// Whether the cover came with rows, which ask for particular columns.
    pub(crate) pins_columns: bool,
    requirements: Vec<Box<dyn Requirement + 'a>>,
    scope: Scope<'a>,
    known: FxHashSet<Row>,
    scratch: Vec<Column>,
    guessing: Option<Guessing>,
    /// A row of [`Demand::More`] with more columns than this is met, but not kept.
    pub(crate) longest: usize,
    audit: RowAudit<'a>,
}

/// While `cover` takes guessed rows too: how narrow they are, and the cover without them.
struct Guessing {
    share: f64,
    sound: Cover,
    guessed: FxHashSet<Row>,
}

impl<'a> Rows<'a> {
    /// Adds the first rows to `cover`, which has the catalogue's columns.
    pub(crate) fn new(
        catalogue: &'a Catalogue<'a>,
        mut cover: Cover,
        scope: Scope<'a>,
        control: &Control,
    ) -> Result<Self, Error> {
        let (mut by_channel, pins_columns) = (Vec::new(), cover.row_count() > 0);
        for row in catalogue.compulsory() {
            cover.add_row(row, 1)?;
            let voltage = catalogue.site(row[0]).map(|site| Channel { site, node: site });
            by_channel.push(ChannelRow { channels: Vec::from_iter(voltage), demand: 1 });
        }
        let (requirements, known, scratch) =
            (catalogue.model().requirements(), FxHashSet::default(), Vec::new());
        let mut rows = Self {
            catalogue,
            cover,
            by_channel,
            pins_columns,
            requirements: Vec::new(),
            scope,
            known,
            scratch,
            guessing: None,
            longest: usize::MAX,
            audit: RowAudit::new(catalogue),
        };
        for requirement in requirements.iter().filter(|_| matches!(scope, Scope::Whole)) {
            // Only a search for needs finds the same one twice.
            let may_repeat = requirement.is_on_demand();
            requirement.first_needs(control, &mut |need| {
                rows.add(&**requirement, need, may_repeat, None)
            })?;
        }
        Ok(Self { requirements, ..rows })
    }

    pub(crate) fn can_guess(&self) -> bool {
        self.requirements.iter().any(|requirement| requirement.guesses())
    }

    pub(crate) fn start_guessing(&mut self, share: f64) {
        let (sound, guessed) = (self.cover.clone(), FxHashSet::default());
        self.guessing = Some(Guessing { share, sound, guessed });
    }

    /// Drops the guessed rows, and keeps the others that were found meanwhile.
    pub(crate) fn stop_guessing(&mut self) {
        self.guessing.take().into_iter().for_each(|guessing| self.cover = guessing.sound);
    }

    /// Whether every valid placement meets every row.
    pub(crate) fn are_sound(&self) -> bool {
        self.guessing.as_ref().is_none_or(|guessing| guessing.guessed.is_empty())
    }

    /// Whether the first rows may leave something out.
    pub(crate) fn are_on_demand(&self) -> bool {
        !matches!(self.scope, Scope::Whole) || self.requirements.iter().any(|r| r.is_on_demand())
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
        let (model, before) = (self.catalogue.model(), self.cover.row_count());
        let (basket, mut unmet_rows) =
            repair.map(|repair| (&repair.basket, &mut repair.unmet)).unzip();
        let holds_for = match self.scope {
            Scope::Whole => HoldsFor::ValidPlacements,
            Scope::Buses(_) => HoldsFor::PlacementsCounting(need.bus),
        };
        let add = |columns: &[Column], demand| {
            // A row that lost a column only because the catalogue is too small ends the search.
            if cfg!(debug_assertions) && need.demand != Demand::Likely && !self.catalogue.ran_out()
            {
                self.audit.add_row(columns, demand, holds_for);
            }
            let row = || Row { columns: columns.into(), demand };
            unmet_rows.iter_mut().for_each(|rows| rows.push(row()));
            let is_new = match (need.demand, &mut self.guessing) {
                (Demand::Likely, None) => false,
                (Demand::More, _) if columns.len() > self.longest => false,
                (Demand::Likely, Some(guessing)) => guessing.guessed.insert(row()),
                (_, None) => !may_repeat || self.known.insert(row()),
                (_, Some(guessing)) => {
                    self.known.insert(row())
                        && guessing.sound.add_row(columns, demand).map(|()| true)?
                }
            };
            if is_new { self.cover.add_row(columns, demand) } else { Ok(()) }
        };
        let added = self.catalogue.rows_for(need, basket, &mut self.scratch, add);
        added.map_err(|_| unmet(self.catalogue, requirement, need))?;
        if model.spec().sites.channels.is_some()
            && matches!(need.demand, Demand::One | Demand::Two)
            && self.cover.row_count() > before
        {
            let mut channels = need.channels.clone();
            channels.retain(|channel| model.sites().state(channel.site) != Site::Forbidden);
            self.by_channel.push(ChannelRow { channels, demand: self.cover.demands()[before] });
        }
        Ok(())
    }

    /// Columns that are free choices, and meet the rows so far.
    pub(crate) fn greedy(&self) -> Vec<Column> {
        let mut repair = Repair::new(self.catalogue, &[]);
        self.cover
            .rows()
            .iter()
            .zip(self.cover.demands())
            .for_each(|(row, &demand)| repair.meet(row, demand));
        repair.columns
    }

    /// Adds rows that these columns violate, and gives them back, followed by enough further columns
    /// to be valid. If they come back unchanged, they were valid.
    pub(crate) fn repair(
        &mut self,
        columns: &[Column],
        control: &Control,
    ) -> Result<Vec<Column>, Error> {
        let (catalogue, mut requirements) =
            (self.catalogue, std::mem::take(&mut self.requirements));
        let mut repair = Repair::new(catalogue, columns);
        catalogue.compulsory().iter().for_each(|row| repair.meet(row, 1));
        let mut pmus = catalogue.pmus(&repair.columns);
        let aim = self.guessing.as_ref().map_or(Aim::Mend, |guessing| Aim::Guess(guessing.share));
        for requirement in &mut requirements {
            for pass in 0.. {
                for need in requirement.violated(Probe {
                    pmus: &pmus,
                    scope: self.scope,
                    aim,
                    pass,
                    control,
                }) {
                    let added = self.add(&**requirement, &need, true, Some(&mut repair));
                    if catalogue.ran_out() {
                        return Err(catalogue.shortage());
                    }
                    added?;
                }
                let before = repair.columns.len();
                std::mem::take(&mut repair.unmet)
                    .iter()
                    .for_each(|row| repair.meet(&row.columns, row.demand));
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
    /// says which columns are in all of its optima, and which in none. False if that is too long a job.
    pub(crate) fn exhaust(&mut self, settled: &[Option<bool>], control: &Control) -> bool {
        let catalogue = self.catalogue;
        let sure: Vec<_> =
            catalogue.columns().filter(|&c| settled[c as usize] == Some(true)).collect();
        let sure = catalogue.pmus(&sure);
        let doubtful = |bus| settled[catalogue.model().sites().unit(bus) as usize].is_none();
        catalogue.model().requirements().iter().all(|requirement| {
            requirement.every_need(&sure, &doubtful, control, &mut |need| {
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
    unmet: Vec<Row>,
}

impl<'a> Repair<'a> {
    fn new(catalogue: &'a Catalogue<'a>, columns: &[Column]) -> Self {
        let is_seen = vec![false; catalogue.model().network().node_count()];
        let basket = Basket::new(catalogue, &[]);
        let mut repair =
            Self { catalogue, columns: Vec::new(), basket, is_seen, unmet: Vec::new() };
        columns.iter().for_each(|&column| repair.buy(column));
        repair
    }

    fn buy(&mut self, column: Column) {
        self.columns.push(column);
        self.basket.add(column);
        self.catalogue.seen()[column as usize]
            .iter()
            .for_each(|&n| self.is_seen[n as usize] = true);
    }

    /// Buys the columns of a row that see the most new nodes for their cost, until it is met.
    fn meet(&mut self, row: &[Column], demand: u8) {
        while !self.basket.meets(row, demand) {
            // Positive floats order as their bits do.
            let worth = |&&column: &&Column| {
                let seen = self.catalogue.seen()[column as usize].iter();
                let fresh = seen.filter(|&&node| !self.is_seen[node as usize]).count();
                ((fresh + 1) as f64 / self.basket.price(column) as f64).to_bits()
            };
            let open =
                row.iter().filter(|&&c| !self.basket.has(c) && self.catalogue.is_free_choice(c));
            let Some(&column) = open.max_by_key(worth) else { return };
            self.buy(column);
        }
    }
}

/// Says why nothing that is for sale meets a need.
fn unmet(catalogue: &Catalogue, requirement: &dyn Requirement, need: &Need) -> Infeasible {
    let (model, sites) = (catalogue.model(), catalogue.model().sites());
    let mut helping: Vec<BusIndex> = need.channels.iter().map(|channel| channel.site).collect();
    helping.retain(|site| site.get() < model.network().bus_count());
    helping.sort_unstable();
    helping.dedup();
    let (forbidden, allowed): (Vec<_>, Vec<_>) =
        helping.into_iter().partition(|&site| sites.state(site) == Site::Forbidden);

    let mut reason = match allowed.first().filter(|_| need.demand == Demand::Two) {
        Some(&only) => {
            let site = sites.substation(only).map(|name| format!("substation {name}"));
            let (id, site) =
                (model.id(need.bus), site.unwrap_or(format!("bus {}", model.id(only))));
            format!("bus {id} cannot survive the loss of a PMU: only one at {site} can observe it")
        }
        None => requirement.obstacle(need),
    };
    if !forbidden.is_empty() {
        let other = if allowed.is_empty() { "" } else { "other " };
        let list = model.network().ids(&forbidden).join(", ");
        reason += &format!("; a PMU is forbidden at every {other}bus that would help ({list})");
    }
    conflict(need.bus, forbidden, reason)
}
