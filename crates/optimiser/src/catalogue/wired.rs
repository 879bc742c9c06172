//! Devices that measure only a few currents each. A column is a device with one choice of wiring.
//!
//! A *hub* is a bus with too many wirings to list. It gets a few that together reach every neighbour,
//! and a [`DevicePool`], in which devices and wires are columns of their own.
//!
//! An installed device is bought like any other, so that it gets its wiring, and is then refunded. If some
//! of its wires are known, it has columns of its own, which all have those wires.

use std::ops::Range;

use pmuplace_bilp::{Program, Variable};
use pmuplace_cover::{Column, Cost, Lists, ListsExt};
use pmuplace_network::BusIndex;
use pmuplace_observability::{InvalidRequirement, Model, Need, Pmu, Site, Wire, invalid};
use rustc_hash::FxHashMap;

use super::{Basket, Offers};

/// Every choice of wiring is listed if no bus has more than this many.
const MOST_CHOICES: usize = 1000;
/// Otherwise HiGHS is needed anyway, and prefers fewer columns. A bus with more than this is a hub.
const HUB_CHOICES: usize = 300;

/// An installed device cannot be put in a pool, so more of its wirings are listed.
const MOST_INSTALLED_CHOICES: usize = 50_000;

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
    /// By column: its bus, and its wires.
    buses: Vec<BusIndex>,
    wires: Lists<Wire>,
    /// By bus.
    columns: Lists,
    /// The listed devices come first, with copies side by side. The rest are in pools.
    listed: Column,
    pools: Vec<DevicePool>,
    /// The columns of each installed device whose wiring is known. They come first.
    wired_already: Vec<Range<Column>>,
    compulsory: Vec<Vec<Column>>,
}

impl Wired {
    pub(super) fn new(
        model: &Model,
        channels: usize,
        copies: usize,
    ) -> Result<Self, InvalidRequirement> {
        let mut wired = Self {
            channels,
            copies,
            buses: Vec::new(),
            wires: Lists::empty(),
            wired_already: Vec::new(),
            columns: Lists::default(),
            listed: 0,
            pools: Vec::new(),
            compulsory: Vec::new(),
        };
        let sites = model.sites();
        for device in model.wired_already() {
            wired.add_installed(model, device)?;
        }
        let mut hubs = Vec::new();
        let allowed = || model.network().buses().filter(|&bus| sites.state(bus) != Site::Forbidden);
        let widest = allowed().map(|bus| model.wires(bus).len()).max().unwrap_or(0);
        let most =
            if can_list(widest, channels, MOST_CHOICES) { MOST_CHOICES } else { HUB_CHOICES };
        for bus in allowed() {
            let far = model.wires(bus);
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
            wired.add_pools(bus, &model.wires(bus));
        }

        let mut sites_of = Lists::default();
        for bus in &wired.buses {
            sites_of.push([bus.get() as u32]);
        }
        wired.columns = sites_of.transpose(model.network().bus_count());
        let devices = |bus: &BusIndex| {
            wired.columns[bus.get()].iter().copied().filter(|&c| wired.is_device(c)).collect()
        };
        let is_unwired = |bus: &&BusIndex| Pmu::at(model.wired_already(), **bus).is_empty();
        let buses = sites.installed().iter().filter(is_unwired).chain(sites.required());
        let known = wired.wired_already.iter().map(|columns| columns.clone().collect());
        wired.compulsory = buses.map(devices).chain(known).collect();
        Ok(wired)
    }

    /// Adds each way to wire the inputs that an installed device has left.
    fn add_installed(&mut self, model: &Model, device: &Pmu) -> Result<(), InvalidRequirement> {
        let kept = device.wires.as_deref().unwrap_or_default();
        let mut others = model.wires(device.bus);
        others.retain(|wire| !kept.contains(wire));
        let unused = self.channels.saturating_sub(kept.len()).min(others.len());
        if !can_list(others.len(), unused, MOST_INSTALLED_CHOICES) {
            return Err(invalid(format!(
                "the device installed at {} has too many ways to wire its {unused} unused inputs; wire \
                 more of them in its table, or give only its bus",
                model.id(device.bus)
            )));
        }
        let first = self.column_count();
        for added in choices(&others, unused) {
            let mut wiring = [kept, &added].concat();
            wiring.sort_unstable();
            for _ in 0..self.copies {
                self.push(device.bus, &wiring);
            }
        }
        self.wired_already.push(first..self.column_count());
        Ok(())
    }

    /// The position of the installed device that a column belongs to, if its wiring is known.
    fn installed_device(&self, column: Column) -> Option<usize> {
        let at = self.wired_already.partition_point(|columns| columns.end <= column);
        (at < self.wired_already.len()).then_some(at)
    }

    fn column_count(&self) -> Column {
        self.buses.len() as Column
    }

    fn push(&mut self, bus: BusIndex, wires: &[Wire]) {
        self.buses.push(bus);
        self.wires.push(wires.iter().copied());
    }

    fn add_pools(&mut self, bus: BusIndex, far: &[Wire]) {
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
        column < self.listed || self.wires[column as usize].is_empty()
    }

    fn wires(&self, column: Column) -> impl Iterator<Item = Wire> {
        self.wires[column as usize].iter().copied()
    }

    fn pool_of(&self, column: Column) -> Option<usize> {
        self.pools.partition_point(|pool| pool.devices.start <= column).checked_sub(1)
    }
}

/// Whether there are at most `most` ways to pick some of these wires for a device.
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
fn choices(all: &[Wire], count: usize) -> Vec<Vec<Wire>> {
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

    fn base(&self, model: &Model) -> i128 {
        let costs = model.sites().costs();
        -model.installed().iter().map(|bus| i128::from(costs[bus.get()])).sum::<i128>()
    }

    fn site(&self, _: &Model, column: Column) -> Option<BusIndex> {
        self.is_device(column).then_some(self.buses[column as usize])
    }

    fn label(&self, model: &Model, column: Column) -> Option<String> {
        let kind = if self.is_device(column) { "pmu" } else { "wire" };
        let name = |Wire { far, circuit }| match circuit {
            Some(number) if number > 1 => format!(" to {} circuit {number}", model.id(far)),
            _ => format!(" to {}", model.id(far)),
        };
        let far_ends: String = self.wires(column).map(name).collect();
        Some(format!("{kind} {}{far_ends}", model.id(self.buses[column as usize])))
    }

    fn measured_nodes(&self, model: &Model, column: Column, nodes: &mut Vec<BusIndex>) {
        let first = nodes.len();
        nodes.extend(self.site(model, column));
        for wire in self.wires(column) {
            if model.is_in_main(self.buses[column as usize], wire)
                && !nodes[first..].contains(&wire.far)
            {
                nodes.push(wire.far);
            }
        }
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
                    self.wires(column).any(|wire| wire.at(channel.site).overlaps(*channel))
                }
            };
            row.extend(self.columns[channel.site.get()].iter().filter(has_channel));
        }
        0
    }

    fn pmus(&self, model: &Model, columns: &[Column], bought: usize) -> Vec<Pmu> {
        // A pool's first device takes the wires that are bought first, so none is ever moved.
        let mut waiting = FxHashMap::<_, Vec<Wire>>::default();
        for &wire in columns.iter().rev().filter(|&&column| !self.is_device(column)) {
            waiting.entry(self.pool_of(wire)).or_default().extend(self.wires(wire));
        }
        let mut is_placed = vec![false; self.wired_already.len()];
        let device = |&column: &Column| {
            let bus = self.buses[column as usize];
            let mut wires = Vec::from_iter(self.wires(column));
            if let Some(shared) = waiting.get_mut(&self.pool_of(column)) {
                wires = shared.split_off(shared.len().saturating_sub(self.channels));
            }
            if wires.len() < self.channels {
                // Spare channels cost nothing more, so they are wired too.
                let others = model.wires(bus).into_iter().filter(|far| !wires.contains(far));
                wires.extend(others.take(self.channels - wires.len()).collect::<Vec<_>>());
            }
            wires.sort_unstable();
            let installed = self
                .installed_device(column)
                .is_some_and(|at| !std::mem::replace(&mut is_placed[at], true));
            Pmu { bus, installed, wires: Some(wires.into()) }
        };
        let devices = columns[..bought].iter().filter(|&&column| self.is_device(column));
        let mut pmus: Vec<Pmu> = devices.map(device).collect();
        model.sites().sort_and_mark_installed(&mut pmus);
        pmus
    }

    fn columns_of(&self, devices: &[Pmu]) -> Vec<Column> {
        let mut chosen = vec![false; self.buses.len()];
        let mut is_placed = vec![false; self.wired_already.len()];
        for Pmu { bus, wires, installed } in devices {
            let wires = wires.as_deref().unwrap_or_default();
            // A device that finds no column is one copy more than the requirements can use.
            let fits = |column: Column| match self.pool_of(column) {
                Some(_) => self.is_device(column),
                None => {
                    let is_own =
                        self.installed_device(column).is_none_or(|at| *installed && !is_placed[at]);
                    is_own && self.wires(column).eq(wires.iter().copied())
                }
            };
            let mut open = self.columns[bus.get()].iter().copied().filter(|&c| !chosen[c as usize]);
            let Some(device) = open.find(|&column| fits(column)) else { continue };
            chosen[device as usize] = true;
            if let Some(at) = self.installed_device(device) {
                is_placed[at] = true;
            }
            let Some(at) = self.pool_of(device) else { continue };
            for wire in self.pools[at].wires.clone() {
                chosen[wire as usize] |= self.wires(wire).all(|far| wires.contains(&far));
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
