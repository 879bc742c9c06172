//! Devices that measure only a few currents each. A column is a device with one choice of wiring.
//!
//! A *hub* is a bus with too many wirings to list. It gets a few that together reach every neighbour,
//! and a [`DevicePool`], in which devices and wires are columns of their own.

use std::ops::Range;

use pmuplace_bilp::{Program, Variable};
use pmuplace_cover::{Column, Cost, Lists};
use pmuplace_network::BusIndex;
use pmuplace_observability::{Model, Need, Pmu, Site};
use rustc_hash::FxHashMap;

use super::{Basket, Offers};

/// Every choice of wiring is listed if no bus has more than this many.
const MOST_CHOICES: usize = 1000;
/// Otherwise HiGHS is needed anyway, and prefers fewer columns. A bus with more than this is a hub.
const HUB_CHOICES: usize = 300;

/// Devices at one bus that share their wires. Where devices can be lost, each is a pool of its own.
pub(crate) struct DevicePool {
    pub(crate) devices: Range<Column>,
    pub(crate) wires: Range<Column>,
    pub(crate) channels: usize,
}

impl DevicePool {
    /// Whether the chosen devices have room for the chosen wires.
    pub(crate) fn holds(&self, is_chosen: impl Fn(Column) -> bool) -> bool {
        let count = |columns: &Range<Column>| columns.clone().filter(|&c| is_chosen(c)).count();
        count(&self.wires) <= self.channels * count(&self.devices)
    }

    /// Adds that limit to an integer program.
    pub(crate) fn constrain(&self, program: &mut Program, variable: impl Fn(Column) -> Variable) {
        let devices = |factor: f64| self.devices.clone().map(move |column| (column, factor));
        let mut add = |terms: &mut dyn Iterator<Item = (Column, f64)>| {
            program.at_least(terms.map(|(column, factor)| (variable(column), factor)), 0.0);
        };
        add(&mut devices(self.channels as f64).chain(self.wires.clone().map(|wire| (wire, -1.0))));
        // These are implied for whole numbers, but they tighten the linear relaxation.
        for wire in self.wires.clone() {
            add(&mut devices(1.0).chain([(wire, -1.0)]));
        }
    }
}

pub(super) struct Wired {
    channels: usize,
    copies: usize,
    /// By column: its bus, and its far ends.
    buses: Vec<BusIndex>,
    far_ends: Lists,
    /// By bus.
    columns: Lists,
    /// The listed devices come first, with copies side by side. The rest are in pools.
    listed: Column,
    pools: Vec<DevicePool>,
    compulsory: Vec<Vec<Column>>,
}

impl Wired {
    pub(super) fn new(model: &Model, channels: usize, copies: usize) -> Self {
        let mut wired = Self {
            channels,
            copies,
            buses: Vec::new(),
            far_ends: Lists::default(),
            columns: Lists::default(),
            listed: 0,
            pools: Vec::new(),
            compulsory: Vec::new(),
        };
        let sites = model.sites();
        let mut hubs = Vec::new();
        let allowed = || model.network().buses().filter(|&bus| sites.state(bus) != Site::Forbidden);
        let widest = allowed().map(|bus| model.far_ends(bus).len()).max().unwrap_or(0);
        let most =
            if can_list(widest, channels, MOST_CHOICES) { MOST_CHOICES } else { HUB_CHOICES };
        for bus in allowed() {
            let far = model.far_ends(bus);
            let wirings = if can_list(far.len(), channels, most) {
                choices(&far, channels.min(far.len()))
            } else {
                hubs.push(bus);
                far.chunks(channels).map(<[_]>::to_vec).collect()
            };
            for wiring in &wirings {
                for _ in 0..copies {
                    wired.push(bus, wiring);
                }
            }
        }
        wired.listed = wired.column_count();
        for bus in hubs {
            wired.add_pools(bus, &model.far_ends(bus));
        }

        let mut sites_of = Lists::default();
        for bus in &wired.buses {
            sites_of.push([bus.get() as u32]);
        }
        wired.columns = sites_of.transpose(model.network().bus_count());
        let devices = |bus: &BusIndex| {
            wired.columns[bus.get()].iter().copied().filter(|&c| wired.is_device(c)).collect()
        };
        wired.compulsory = sites.installed().iter().chain(sites.required()).map(devices).collect();
        wired
    }

    fn column_count(&self) -> Column {
        self.buses.len() as Column
    }

    fn push(&mut self, bus: BusIndex, far_ends: &[BusIndex]) {
        self.buses.push(bus);
        self.far_ends.push(far_ends.iter().map(|far| far.get() as u32));
    }

    fn add_pools(&mut self, bus: BusIndex, far: &[BusIndex]) {
        let devices = far.len().div_ceil(self.channels) * self.copies;
        let (pools, devices_each) = if self.copies > 1 { (devices, 1) } else { (1, devices) };
        for _ in 0..pools {
            let first = self.column_count();
            for _ in 0..devices_each {
                self.push(bus, &[]);
            }
            let devices = first..self.column_count();
            for &far_end in far {
                self.push(bus, &[far_end]);
            }
            let wires = devices.end..self.column_count();
            self.pools.push(DevicePool { devices, wires, channels: self.channels });
        }
    }

    fn is_device(&self, column: Column) -> bool {
        column < self.listed || self.far_ends[column as usize].is_empty()
    }

    fn far_ends(&self, column: Column) -> impl Iterator<Item = BusIndex> {
        self.far_ends[column as usize].iter().map(|&far| BusIndex::new(far as usize))
    }

    fn pool_of(&self, column: Column) -> Option<usize> {
        self.pools.partition_point(|pool| pool.devices.start <= column).checked_sub(1)
    }
}

/// Whether there are at most `most` ways to wire a device to some of these far ends.
fn can_list(far_ends: usize, channels: usize, most: usize) -> bool {
    let count = channels.min(far_ends);
    // With one channel, a pool would have more columns than the list.
    if count == 1 {
        return true;
    }
    // The binomial coefficient, which stops before it can overflow.
    let mut ways = 1;
    for at in 0..count.min(far_ends - count) {
        ways = ways * (far_ends - at) / (at + 1);
        if ways > most {
            return false;
        }
    }
    true
}

/// Every way to pick `count` of these, in order.
fn choices(all: &[BusIndex], count: usize) -> Vec<Vec<BusIndex>> {
    let mut picks = Vec::from_iter(0..count);
    let mut choices = Vec::new();
    loop {
        choices.push(picks.iter().map(|&at| all[at]).collect());
        let Some(moved) = (0..count).rfind(|&at| picks[at] < all.len() - count + at) else {
            return choices;
        };
        let first = picks[moved] + 1;
        for (pick, at) in picks[moved..].iter_mut().zip(first..) {
            *pick = at;
        }
    }
}

impl Offers for Wired {
    fn costs(&self, model: &Model) -> Vec<Cost> {
        let cost =
            |column| self.site(model, column).map_or(0, |bus| model.sites().costs()[bus.get()]);
        (0..self.column_count()).map(cost).collect()
    }

    /// An installed device is bought like any other, so that it is wired, and then refunded.
    fn base(&self, model: &Model) -> i128 {
        let sites = model.sites();
        -sites.installed().iter().map(|bus| i128::from(sites.costs()[bus.get()])).sum::<i128>()
    }

    fn site(&self, _: &Model, column: Column) -> Option<BusIndex> {
        self.is_device(column).then_some(self.buses[column as usize])
    }

    fn label(&self, model: &Model, column: Column) -> Option<String> {
        let kind = if self.is_device(column) { "pmu" } else { "wire" };
        let far_ends: String =
            self.far_ends(column).map(|far| format!(" to {}", model.id(far))).collect();
        Some(format!("{kind} {}{far_ends}", model.id(self.buses[column as usize])))
    }

    fn measured_nodes(&self, model: &Model, column: Column, nodes: &mut Vec<BusIndex>) {
        let joined =
            |far: &BusIndex| model.network().circuits(self.buses[column as usize], *far) > 0;
        nodes.extend(
            self.site(model, column).into_iter().chain(self.far_ends(column).filter(joined)),
        );
    }

    fn suppliers(&self, model: &Model, need: &Need, row: &mut Vec<Column>) -> usize {
        for channel in &need.channels {
            if model.sites().state(channel.site) == Site::Forbidden {
                continue;
            }
            let is_voltage = channel.site == channel.node;
            let has_channel = |&&column: &&Column| {
                if is_voltage {
                    self.is_device(column)
                } else {
                    self.far_ends(column).any(|far| far == channel.node)
                }
            };
            row.extend(self.columns[channel.site.get()].iter().filter(has_channel));
        }
        0
    }

    fn pmus(&self, model: &Model, columns: &[Column], bought: usize) -> Vec<Pmu> {
        // A pool's first device takes the wires that are bought first, so none is ever moved.
        let mut waiting = FxHashMap::<_, Vec<BusIndex>>::default();
        for &wire in columns.iter().rev().filter(|&&column| !self.is_device(column)) {
            waiting.entry(self.pool_of(wire)).or_default().extend(self.far_ends(wire));
        }
        let device = |&column: &Column| {
            let bus = self.buses[column as usize];
            let mut wires = Vec::from_iter(self.far_ends(column));
            if let Some(shared) = waiting.get_mut(&self.pool_of(column)) {
                wires = shared.split_off(shared.len().saturating_sub(self.channels));
            }
            if wires.len() < self.channels {
                // Spare channels cost nothing more, so they are wired too.
                let others = model.far_ends(bus).into_iter().filter(|far| !wires.contains(far));
                wires.extend(others.take(self.channels - wires.len()).collect::<Vec<_>>());
            }
            wires.sort_unstable();
            Pmu { bus, installed: false, wires: Some(wires.into()) }
        };
        let devices = columns[..bought].iter().filter(|&&column| self.is_device(column));
        let mut pmus: Vec<Pmu> = devices.map(device).collect();
        pmus.sort_by_key(|pmu| pmu.bus);
        for same_bus in pmus.chunk_by_mut(|a, b| a.bus == b.bus) {
            same_bus[0].installed = model.sites().state(same_bus[0].bus) == Site::Installed;
        }
        pmus
    }

    fn columns_of(&self, devices: &[Pmu]) -> Vec<Column> {
        let mut chosen = vec![false; self.buses.len()];
        for Pmu { bus, wires, .. } in devices {
            let wires = wires.as_deref().unwrap_or_default();
            // A device that finds no column is one copy more than the requirements can use.
            let fits = |column: Column| match self.pool_of(column) {
                Some(_) => self.is_device(column),
                None => self.far_ends(column).eq(wires.iter().copied()),
            };
            let mut open = self.columns[bus.get()].iter().copied().filter(|&c| !chosen[c as usize]);
            let Some(device) = open.find(|&column| fits(column)) else { continue };
            chosen[device as usize] = true;
            let Some(at) = self.pool_of(device) else { continue };
            for wire in self.pools[at].wires.clone() {
                chosen[wire as usize] |= self.far_ends(wire).all(|far| wires.contains(&far));
            }
        }
        (0..self.column_count()).filter(|&column| chosen[column as usize]).collect()
    }

    fn first_copy(&self, column: Column) -> Column {
        if column < self.listed { column - column % self.copies as Column } else { column }
    }

    fn compulsory(&self) -> &[Vec<Column>] {
        &self.compulsory
    }

    fn pools(&self) -> &[DevicePool] {
        &self.pools
    }

    fn runs_out(&self, row: &[Column], basket: &Basket) -> bool {
        let listed = &row[..row.partition_point(|&column| column < self.listed)];
        listed.chunks(self.copies).any(|copies| copies.iter().all(|&column| basket.has(column)))
    }
}
