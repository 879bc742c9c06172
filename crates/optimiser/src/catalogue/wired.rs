//! Devices that measure only a few currents each. A column is a device with one choice of wiring.
//!
//! A hub has too many choices to list. It gets a few that together reach every neighbour, and a
//! [`Bank`], in which devices and wires are columns of their own.

use std::ops::Range;

use pmuplace_bilp::{Program, Variable};
use pmuplace_cover::{Column, Cost, Lists};
use pmuplace_observability::{Model, Need, Pmu, Site};
use pmuplace_topology::BusIndex;
use rustc_hash::FxHashMap;

use super::{Basket, Offers};

/// Every choice of wiring is listed if no bus has more than this many.
const MOST_CHOICES: usize = 1000;
/// Otherwise HiGHS is needed anyway, and prefers fewer columns. A bus with more than this is a hub.
const HUB_CHOICES: usize = 300;

/// Devices at one bus that share their wires. Where devices can be lost, each is a bank of its own.
pub(crate) struct Bank {
    pub(crate) devices: Range<Column>,
    pub(crate) wires: Range<Column>,
    pub(crate) channels: usize,
}

impl Bank {
    /// Whether the chosen devices have room for the chosen wires.
    pub(crate) fn holds(&self, is_chosen: impl Fn(Column) -> bool) -> bool {
        let count = |columns: &Range<Column>| columns.clone().filter(|&c| is_chosen(c)).count();
        count(&self.wires) <= self.channels * count(&self.devices)
    }

    /// Says the same to an integer program.
    pub(crate) fn constrain(&self, program: &mut Program, variable: impl Fn(Column) -> Variable) {
        let devices = |factor: f64| self.devices.clone().map(move |column| (column, factor));
        let mut add = |terms: &mut dyn Iterator<Item = (Column, f64)>| {
            program.at_least(terms.map(|(column, factor)| (variable(column), factor)), 0.0);
        };
        add(&mut devices(self.channels as f64).chain(self.wires.clone().map(|wire| (wire, -1.0))));
        // These add nothing to whole numbers, but keep a fraction of a device from doing its work.
        self.wires.clone().for_each(|wire| add(&mut devices(1.0).chain([(wire, -1.0)])));
    }
}

pub(super) struct Wired {
    channels: usize,
    twins: usize,
    /// By column: its bus, and its far ends.
    buses: Vec<BusIndex>,
    far_ends: Lists,
    /// By bus.
    columns: Lists,
    /// The listed devices come first, with twins side by side. The rest are in banks.
    listed: Column,
    banks: Vec<Bank>,
    compulsory: Vec<Vec<Column>>,
}

impl Wired {
    pub(super) fn new(model: &Model, channels: usize, twins: usize) -> Self {
        let (buses, far_ends, columns, banks, compulsory) = Default::default();
        let mut wired =
            Self { channels, twins, buses, far_ends, columns, listed: 0, banks, compulsory };
        let (sites, mut hubs) = (model.sites(), Vec::new());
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
            wirings.iter().for_each(|wiring| (0..twins).for_each(|_| wired.push(bus, wiring)));
        }
        wired.listed = wired.next();
        hubs.into_iter().for_each(|bus| wired.add_banks(bus, &model.far_ends(bus)));

        let mut sites_of = Lists::default();
        wired.buses.iter().for_each(|bus| sites_of.push([bus.get() as u32]));
        wired.columns = sites_of.transpose(model.network().bus_count());
        let devices = |bus: &BusIndex| {
            wired.columns[bus.get()].iter().copied().filter(|&c| wired.is_device(c)).collect()
        };
        wired.compulsory = sites.installed().iter().chain(sites.required()).map(devices).collect();
        wired
    }

    fn next(&self) -> Column {
        self.buses.len() as Column
    }

    fn push(&mut self, bus: BusIndex, far_ends: &[BusIndex]) {
        self.buses.push(bus);
        self.far_ends.push(far_ends.iter().map(|far| far.get() as u32));
    }

    fn add_banks(&mut self, bus: BusIndex, far: &[BusIndex]) {
        let devices = far.len().div_ceil(self.channels) * self.twins;
        let (banks, each) = if self.twins > 1 { (devices, 1) } else { (1, devices) };
        for _ in 0..banks {
            let first = self.next();
            (0..each).for_each(|_| self.push(bus, &[]));
            let devices = first..self.next();
            far.chunks(1).for_each(|wire| self.push(bus, wire));
            let wires = devices.end..self.next();
            self.banks.push(Bank { devices, wires, channels: self.channels });
        }
    }

    fn is_device(&self, column: Column) -> bool {
        column < self.listed || self.far_ends[column as usize].is_empty()
    }

    fn far_ends(&self, column: Column) -> impl Iterator<Item = BusIndex> {
        self.far_ends[column as usize].iter().map(|&far| BusIndex::new(far as usize))
    }

    fn bank_of(&self, column: Column) -> Option<usize> {
        self.banks.partition_point(|bank| bank.devices.start <= column).checked_sub(1)
    }
}

/// Whether there are at most `most` ways to wire a device to some of these far ends.
fn can_list(far_ends: usize, channels: usize, most: usize) -> bool {
    let count = channels.min(far_ends);
    let more =
        |ways: usize, at| Some(ways * (far_ends - at) / (at + 1)).filter(|&ways| ways <= most);
    // With one channel, a bank would have more columns than the list.
    count == 1 || (0..count.min(far_ends - count)).try_fold(1, more).is_some()
}

/// Every way to pick `count` of these, in order.
fn choices(all: &[BusIndex], count: usize) -> Vec<Vec<BusIndex>> {
    let (mut picks, mut choices) = (Vec::from_iter(0..count), Vec::new());
    loop {
        choices.push(picks.iter().map(|&at| all[at]).collect());
        let Some(moved) = (0..count).rfind(|&at| picks[at] < all.len() - count + at) else {
            return choices;
        };
        let first = picks[moved] + 1;
        picks[moved..].iter_mut().zip(first..).for_each(|(pick, at)| *pick = at);
    }
}

impl Offers for Wired {
    fn costs(&self, model: &Model) -> Vec<Cost> {
        let cost =
            |column| self.site(model, column).map_or(0, |bus| model.sites().costs()[bus.get()]);
        (0..self.next()).map(cost).collect()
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

    fn seen(&self, model: &Model, column: Column, nodes: &mut Vec<BusIndex>) {
        let joined =
            |far: &BusIndex| model.network().circuits(self.buses[column as usize], *far) > 0;
        nodes.extend(
            self.site(model, column).into_iter().chain(self.far_ends(column).filter(joined)),
        );
    }

    fn suppliers(&self, model: &Model, need: &Need, row: &mut Vec<Column>) -> usize {
        for channel in
            need.channels.iter().filter(|c| model.sites().state(c.site) != Site::Forbidden)
        {
            row.extend(self.columns[channel.site.get()].iter().filter(
                |&&column| match channel.site == channel.node {
                    true => self.is_device(column),
                    false => self.far_ends(column).any(|far| far == channel.node),
                },
            ));
        }
        0
    }

    fn pmus(&self, model: &Model, columns: &[Column], bought: usize) -> Vec<Pmu> {
        // A bank's first device takes the wires that are bought first, so none is ever moved.
        let mut waiting = FxHashMap::<_, Vec<BusIndex>>::default();
        for &wire in columns.iter().rev().filter(|&&column| !self.is_device(column)) {
            waiting.entry(self.bank_of(wire)).or_default().extend(self.far_ends(wire));
        }
        let device = |&column: &Column| {
            let (bus, mut wires) =
                (self.buses[column as usize], Vec::from_iter(self.far_ends(column)));
            if let Some(shared) = waiting.get_mut(&self.bank_of(column)) {
                wires = shared.split_off(shared.len().saturating_sub(self.channels));
            }
            if wires.len() < self.channels {
                // Channels that are left over are paid for.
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
            // A device that finds no column is a third twin, and of no use.
            let fits = |column: Column| match self.bank_of(column) {
                Some(_) => self.is_device(column),
                None => self.far_ends(column).eq(wires.iter().copied()),
            };
            let mut open = self.columns[bus.get()].iter().copied().filter(|&c| !chosen[c as usize]);
            let Some(device) = open.find(|&column| fits(column)) else { continue };
            chosen[device as usize] = true;
            for wire in self.bank_of(device).into_iter().flat_map(|at| self.banks[at].wires.clone())
            {
                chosen[wire as usize] |= self.far_ends(wire).all(|far| wires.contains(&far));
            }
        }
        (0..self.next()).filter(|&column| chosen[column as usize]).collect()
    }

    fn first_twin(&self, column: Column) -> Column {
        if column < self.listed { column - column % self.twins as Column } else { column }
    }

    fn compulsory(&self) -> &[Vec<Column>] {
        &self.compulsory
    }

    fn banks(&self) -> &[Bank] {
        &self.banks
    }

    fn runs_out(&self, row: &[Column], basket: &Basket) -> bool {
        let listed = &row[..row.partition_point(|&column| column < self.listed)];
        listed.chunks(self.twins).any(|twins| twins.iter().all(|&column| basket.has(column)))
    }
}
