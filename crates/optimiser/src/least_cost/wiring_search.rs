//! A local search for studies with hubs, which wires each device as it adds it.
//!
//! The selection is kept just cheaper than the best so far, so some needs are always *short* of
//! devices. Each step adds the best device for one of them, drops the devices whose loss is least, and
//! raises the weight of the needs that are still short. This is row-weighting local search, on devices
//! in place of columns: a bus has hundreds of columns, and a hub's are not all listed. It is
//! deterministic for a seed.

use pmuplace_cover::{Control, Cost, Lists, ListsExt};
use pmuplace_exact::PriorityQueue;
use pmuplace_observability::{Channel, Model, Pmu, Wire};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::rows::ChannelRow;

#[derive(Clone, Default)]
struct WeightedNeed {
    weight: u64,
    demand: usize,
    /// The devices that meet it.
    holders: Vec<u32>,
}

#[derive(Clone, Default)]
struct Device {
    /// Its voltage first. Empty if this place in the list is free.
    channels: Vec<u32>,
    needs: Vec<u32>,
    /// The weight of the needs that would be short without it.
    loss: u64,
    /// The step at which it was added.
    step: u32,
    /// Whether its place is listed as changed.
    changed: bool,
}

pub(super) struct WiringSearch<'a> {
    costs: &'a [Cost],
    /// The site costs, and by bus, the position of the one that a device there incurs.
    charges: &'a [Cost],
    charge_of: Vec<Option<usize>>,
    /// By site cost: the devices that share it.
    sharers: Vec<Vec<u32>>,
    most_wires: usize,
    /// Each bus's channels: its voltage, and then its wires in order.
    channels_at: Lists<Channel>,
    /// By channel: its bus.
    sites: Vec<u32>,
    /// By need.
    channels_of: Lists,
    /// By channel.
    needs_of: Lists,
    needs: Vec<WeightedNeed>,
    short: Vec<u32>,
    devices: Vec<Device>,
    /// The places in `devices` that are empty.
    free: Vec<u32>,
    /// The channels at each place of the list in the best selection, and the places changed since.
    best: Vec<Vec<u32>>,
    changed: Vec<u32>,
    droppable: PriorityQueue,
    cost: Cost,
    /// By channel, during a step: one bit for each of the first short needs that it meets.
    meets: Vec<u64>,
    /// By bus: the step at which it last lost a device.
    dropped: Vec<u32>,
    step: u32,
    random: Xoshiro256PlusPlus,
}

impl<'a> WiringSearch<'a> {
    pub(super) fn new(model: &'a Model, most_wires: usize, rows: &[ChannelRow], seed: u64) -> Self {
        let mut channels_at = Lists::empty();
        let mut sites = Vec::new();
        for bus in model.network().buses() {
            let currents = model.wires(bus).into_iter().map(|wire| wire.at(bus));
            channels_at.push([Channel::new(bus, bus)].into_iter().chain(currents));
            sites.resize(channels_at.items().len(), bus.get() as u32);
        }
        let mut channels_of = Lists::default();
        for row in rows {
            channels_of
                .push(row.channels.iter().flat_map(|&channel| positions(&channels_at, channel)));
        }
        let need = |row: &ChannelRow| WeightedNeed {
            weight: 1,
            demand: row.demand.into(),
            holders: Vec::new(),
        };
        Self {
            costs: model.sites().costs(),
            charges: model.sites().charges(),
            charge_of: model.network().buses().map(|bus| model.sites().charge_of(bus)).collect(),
            sharers: vec![Vec::new(); model.sites().charges().len()],
            most_wires,
            needs_of: channels_of.transpose(sites.len()),
            needs: rows.iter().map(need).collect(),
            short: Vec::new(),
            meets: vec![0; sites.len()],
            dropped: vec![0; channels_at.len()],
            channels_at,
            sites,
            channels_of,
            devices: Vec::new(),
            free: Vec::new(),
            best: Vec::new(),
            changed: Vec::new(),
            droppable: PriorityQueue::new(0),
            cost: 0,
            step: 0,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
        }
    }

    /// The cheapest devices that it finds to meet every need, from a start that does.
    pub(super) fn run(mut self, start: &[Pmu], steps: usize, control: &Control) -> Vec<Pmu> {
        let room = start.len() + 2 * self.needs.len() + 1;
        self.droppable = PriorityQueue::new(room);
        let mut channels = Vec::new();
        for pmu in start {
            let currents = pmu.wires.iter().flatten().map(|wire| wire.at(pmu.bus));
            let all = [Channel::new(pmu.bus, pmu.bus)].into_iter().chain(currents);
            channels.extend(all.flat_map(|channel| positions(&self.channels_at, channel)));
            let added = self.add(&mut channels);
            self.requeue(added);
        }
        let is_short =
            |&at: &u32| self.needs[at as usize].holders.len() < self.needs[at as usize].demand;
        self.short = (0..self.needs.len() as u32).filter(is_short).collect();
        let mut least = self.save_best();
        for _ in 0..steps {
            if least == 0 || control.should_stop() {
                break;
            }
            self.step += 1;
            let is_open = !self.short.is_empty() && self.devices.len() - self.free.len() < room;
            let mut added = None;
            if is_open {
                self.choose(&mut channels);
                added = Some(self.add(&mut channels));
            }
            loop {
                if self.short.is_empty() && self.cost < least {
                    least = self.save_best();
                }
                match self.droppable.least() {
                    Some(device) if self.cost >= least => self.remove(device as u32),
                    _ => break,
                }
            }
            for at in 0..self.short.len() {
                self.needs[self.short[at] as usize].weight += 1;
                self.update_losses(self.short[at], |loss, _| loss + 1);
            }
            if let Some(added) = added {
                self.requeue(added);
            }
        }
        self.pmus()
    }

    /// Makes the selection the best, and gives its cost.
    fn save_best(&mut self) -> Cost {
        self.best.resize(self.devices.len(), Vec::new());
        for at in self.changed.drain(..).map(|at| at as usize) {
            self.best[at].clone_from(&self.devices[at].channels);
            self.devices[at].changed = false;
        }
        self.cost
    }

    /// Takes a device out of its place, to change it.
    fn take(&mut self, at: u32) -> Device {
        let device = std::mem::take(&mut self.devices[at as usize]);
        if !device.changed {
            self.changed.push(at);
        }
        Device { changed: true, ..device }
    }

    fn pmus(&self) -> Vec<Pmu> {
        let channel = |&at: &u32| self.channels_at.items()[at as usize];
        let pmu = |channels: &Vec<u32>| {
            let (voltage, currents) = channels.split_first()?;
            let wire = |Channel { node, circuit, .. }| Wire { far: node, circuit };
            let mut wires: Box<[_]> = currents.iter().map(channel).map(wire).collect();
            wires.sort_unstable();
            Some(Pmu { bus: channel(voltage).site, installed: false, wires: Some(wires) })
        };
        self.best.iter().filter_map(pmu).collect()
    }

    /// Gives the channels of the best device for a random short need.
    fn choose(&mut self, chosen: &mut Vec<u32>) {
        let picked = self.random.random_range(..self.short.len());
        self.short.swap(0, picked);
        let near = self.short.len().min(u64::BITS as usize);
        for (bit, &need) in self.short[..near].iter().enumerate() {
            for &channel in &self.channels_of[need as usize] {
                self.meets[channel as usize] |= 1 << bit;
            }
        }
        let mut best = None;
        let mut trial = Vec::new();
        for &first in &self.channels_of[self.short[0] as usize] {
            let site = self.sites[first as usize] as usize;
            let gain = self.wire(site, first, &mut trial) as f32 / self.cost_at(site, 0) as f32;
            // Positive floats order as their bits do. On a tie, the site that lost a device
            // longest ago wins.
            let merit = Some((gain.to_bits(), !self.dropped[site]));
            if merit > best {
                best = merit;
                std::mem::swap(chosen, &mut trial);
            }
        }
        for &need in &self.short[..near] {
            for &channel in &self.channels_of[need as usize] {
                self.meets[channel as usize] = 0;
            }
        }

        // Channels that are left over go at random to needs that would free another device.
        let wires = self.channels_at.range(self.sites[chosen[0] as usize] as usize);
        while chosen.len() < wires.len().min(1 + self.most_wires) {
            let is_tight = |&need: &u32| {
                self.needs[need as usize].holders.len() <= self.needs[need as usize].demand
            };
            let unused =
                (wires.start as u32..wires.end as u32).filter(|wire| !chosen.contains(wire));
            let merit = |&wire: &u32| {
                (self.needs_of[wire as usize].iter().any(is_tight), self.random.random::<u32>())
            };
            chosen.extend(unused.max_by_key(merit));
        }
    }

    /// Wires a device greedily, with one channel given, and gives the weight that it gains.
    fn wire(&self, site: usize, first: u32, channels: &mut Vec<u32>) -> u64 {
        let weight = |mut bits: u64| {
            let mut sum = 0;
            while bits != 0 {
                sum += self.needs[self.short[bits.trailing_zeros() as usize] as usize].weight;
                bits &= bits - 1;
            }
            sum
        };
        let all = self.channels_at.range(site);
        channels.clear();
        channels.push(all.start as u32);
        if first != channels[0] {
            channels.push(first);
        }
        let mut met = self.meets[all.start] | self.meets[first as usize];
        while channels.len() <= self.most_wires {
            let useful = all.clone().filter(|&wire| self.meets[wire] & !met != 0);
            let Some(wire) = useful.max_by_key(|&wire| weight(self.meets[wire] & !met)) else {
                break;
            };
            met |= self.meets[wire];
            channels.push(wire as u32);
        }
        weight(met)
    }

    /// Adds a device with these channels, which it takes. It cannot be dropped until it is queued.
    fn add(&mut self, channels: &mut Vec<u32>) -> u32 {
        let at = self.free.pop().unwrap_or_else(|| {
            self.devices.push(Device::default());
            self.devices.len() as u32 - 1
        });
        let mut device = self.take(at);
        device.needs.extend(channels.iter().flat_map(|&channel| &self.needs_of[channel as usize]));
        device.needs.sort_unstable();
        device.needs.dedup();
        device.loss = 0;
        device.step = self.step;
        let site = self.sites[channels[0] as usize] as usize;
        self.cost += self.cost_at(site, 0);
        device.channels.append(channels);
        for &number in &device.needs {
            let need = &self.needs[number as usize];
            let held = need.holders.len();
            let demand = need.demand;
            if held < demand {
                device.loss += need.weight;
            } else if held == demand {
                self.update_losses(number, |loss, weight| loss - weight);
            }
            if held + 1 == demand
                && let Some(place) = self.short.iter().rposition(|&short| short == number)
            {
                self.short.swap_remove(place);
            }
            self.needs[number as usize].holders.push(at);
        }
        self.devices[at as usize] = device;
        self.change_sharers(site, |sharers| sharers.push(at));
        at
    }

    fn remove(&mut self, at: u32) {
        let mut device = self.take(at);
        let site = self.sites[device.channels[0] as usize] as usize;
        self.cost -= self.cost_at(site, 1);
        self.dropped[site] = self.step;
        self.droppable.set(at as usize, PriorityQueue::ABSENT);
        for number in device.needs.drain(..) {
            let need = &mut self.needs[number as usize];
            need.holders.retain(|&holder| holder != at);
            if need.holders.len() + 1 == need.demand {
                self.short.push(number);
            } else if need.holders.len() == need.demand {
                self.update_losses(number, |loss, weight| loss + weight);
            }
        }
        device.channels.clear();
        self.devices[at as usize] = device;
        self.free.push(at);
        self.change_sharers(site, |sharers| sharers.retain(|&sharer| sharer != at));
    }

    /// The cost of a device at a bus, with the site cost if that has only `alone` sharers: 0 for a
    /// device to be added, and 1 for one to be dropped.
    fn cost_at(&self, site: usize, alone: usize) -> Cost {
        let charge = self.charge_of[site].filter(|&charge| self.sharers[charge].len() == alone);
        self.costs[site] + charge.map_or(0, |charge| self.charges[charge])
    }

    /// Changes who shares a bus's site cost. The first of them may now be alone, or no longer so.
    fn change_sharers(&mut self, site: usize, change: impl FnOnce(&mut Vec<u32>)) {
        let Some(charge) = self.charge_of[site] else { return };
        change(&mut self.sharers[charge]);
        if let Some(&first) = self.sharers[charge].first() {
            self.requeue_unless_new(first);
        }
    }

    /// Changes the loss of each device that meets a need, given the need's weight.
    fn update_losses(&mut self, number: u32, change: impl Fn(u64, u64) -> u64) {
        for at in 0..self.needs[number as usize].holders.len() {
            let need = &self.needs[number as usize];
            let holder = need.holders[at];
            let device = &mut self.devices[holder as usize];
            device.loss = change(device.loss, need.weight);
            self.requeue_unless_new(holder);
        }
    }

    fn requeue_unless_new(&mut self, at: u32) {
        if self.devices[at as usize].step != self.step || self.step == 0 {
            self.requeue(at);
        }
    }

    /// Orders a device by its loss for its cost, and then by age.
    fn requeue(&mut self, at: u32) {
        let device = &self.devices[at as usize];
        let cost = self.cost_at(self.sites[device.channels[0] as usize] as usize, 1);
        let loss = device.loss as f32 / (cost as f32).max(f32::EPSILON);
        self.droppable.set(at as usize, u64::from(loss.to_bits()) << 32 | u64::from(device.step));
    }
}

/// The numbers of the channels that measure some of this one. A number is a position among the items of `channels_at`.
fn positions(channels_at: &Lists<Channel>, channel: Channel) -> impl Iterator<Item = u32> {
    let at_site = channels_at.range(channel.site.get());
    at_site.filter(move |&at| channels_at.items()[at].overlaps(channel)).map(|at| at as u32)
}
