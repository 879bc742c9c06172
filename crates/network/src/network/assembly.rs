//! What a description means: the one place that drops, merges, adds star points, and decides
//! whether zero injection is known.

use std::iter::Peekable;

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::builder::{EndShunts, label};
use super::model::Model;
use super::{
    Adjacency, Branch, BuildError, Bus, BusIndex, BusKey, Circuit, InjectionData, Network,
    NetworkBuilder, Notes, Sets, plausibility,
};

impl NetworkBuilder {
    /// Makes the network.
    pub fn build(self) -> Result<Network, BuildError> {
        assemble(self)
    }

    /// Makes the network, under the name that messages will give it.
    pub fn build_named(self, name: &str) -> Result<Network, BuildError> {
        Ok(Network { name: name.into(), ..assemble(self)? })
    }
}

fn assemble(mut described: NetworkBuilder) -> Result<Network, BuildError> {
    let (places, bus_count) = places(&described);
    if bus_count == 0 {
        return Err(BuildError::NoBuses);
    }
    let mut assembly = Assembly {
        places: &places,
        bus_count,
        buses: &mut described.buses,
        stars: Vec::new(),
        star_labels: FxHashMap::default(),
        branches: &mut described.branches,
        kept: 0,
        loops: 0,
        end_shunts: described.end_shunts.into_iter().peekable(),
        notes: &mut described.notes,
    };
    described.circuits.renumber(|circuit| assembly.add(&circuit));
    let Assembly { mut stars, kept, loops, .. } = assembly;
    let NetworkBuilder { buses: mut nodes, mut branches, mut notes, .. } = described;
    branches.truncate(kept);
    if branches.is_empty() {
        notes.warn(if described.dead_branches {
            "all branches are out of service, so every bus needs its own PMU"
        } else {
            "there are no branches in service, so every bus needs its own PMU"
        });
    }
    merge(&mut nodes, &places, &mut notes);
    nodes.append(&mut stars);
    let injections_known = match described.injection_data {
        InjectionData::Equipment => nodes.iter().any(|bus| bus.load || bus.generation),
        InjectionData::ForEachBus => true,
        InjectionData::Missing => false,
    };
    let network = Network {
        name: "network".into(),
        adjacency: Adjacency::new(nodes.len(), &branches),
        nodes,
        bus_count,
        branches,
        ids: described.ids,
        places,
        circuits: described.circuits,
        line_groups: described.line_groups,
        parallels: Default::default(),
        injections_known,
        notes: Vec::new(),
    };
    plausibility::warn(&network, loops, &mut notes);
    Ok(Network { notes: notes.0, ..network })
}

/// Where each described bus ends up, if it is live, and how many buses there will be.
fn places(described: &NetworkBuilder) -> (Vec<Option<BusIndex>>, usize) {
    let live = &described.live;
    let mut sets = Sets::new(live.len());
    for [a, b] in described.switches.iter().filter(|ends| ends.iter().all(|end| live[end.get()])) {
        sets.join(a.get(), b.get());
    }
    let mut places = vec![None; live.len()];
    let mut count = 0;
    for at in (0..places.len()).filter(|&at| live[at]) {
        places[at] = places[sets.root(at)].or_else(|| {
            count += 1;
            Some(BusIndex::new(count - 1))
        });
    }
    (places, count)
}

/// Moves each bus to its place. The first to come there takes in the others.
fn merge(buses: &mut Vec<Bus>, places: &[Option<BusIndex>], notes: &mut Notes) {
    let mut kept = 0;
    for (at, place) in places.iter().enumerate() {
        match place.map(BusIndex::get) {
            Some(place) if place < kept => {
                let bus = std::mem::take(&mut buses[at]);
                let item = format!("{} into {}", bus.id, buses[place].id);
                notes.item("buses merged by a closed switch", item);
                buses[place].absorb(bus);
            }
            Some(place) => {
                kept += 1;
                if place < at {
                    buses.swap(place, at);
                }
            }
            None => {}
        }
    }
    buses.truncate(kept);
}

/// Turns circuits into branches, in order. None gains a branch, so those that are kept overwrite
/// those that were described.
struct Assembly<'a> {
    places: &'a [Option<BusIndex>],
    bus_count: usize,
    /// As described, before any merging.
    buses: &'a mut [Bus],
    stars: Vec<Bus>,
    star_labels: FxHashMap<String, usize>,
    branches: &'a mut [Branch],
    kept: usize,
    /// The branches that were dropped because both ends are one bus.
    loops: usize,
    end_shunts: Peekable<std::vec::IntoIter<EndShunts>>,
    notes: &'a mut Notes,
}

impl Assembly<'_> {
    /// Gives the number of branches so far.
    fn add(&mut self, circuit: &Circuit) -> usize {
        match *circuit.ends {
            _ if circuit.branches.is_empty() => {}
            [from, to] if !circuit.three_winding => {
                let at = circuit.branches.start;
                let model = self.model(at);
                self.join([from, to], self.branches[at].transformer, model);
            }
            _ => self.wind(circuit),
        }
        self.kept
    }

    /// The model of a described branch. They are asked for in order.
    fn model(&mut self, branch: usize) -> Option<Model> {
        let listed = self.end_shunts.next_if(|listed| listed.branch == branch);
        let shunts = listed.map_or([Complex64::ZERO; 2], |listed| listed.shunts);
        self.branches[branch].impedance.map(|impedance| Model { impedance, shunts })
    }

    fn keep(&mut self, [from, to]: [BusIndex; 2], transformer: bool, model: Option<Model>) {
        let impedance = model.map(|model| model.impedance);
        self.branches[self.kept] = Branch { from, to, transformer, impedance };
        self.kept += 1;
    }

    fn join(&mut self, ends: [BusKey; 2], transformer: bool, model: Option<Model>) {
        let reason = match ends.map(|end| self.places[end.get()]) {
            [Some(from), Some(to)] if from != to => {
                if let Some(Model { shunts, .. }) = model.filter(Model::has_shunts) {
                    self.buses[ends[0].get()].add_shunt(shunts[0]);
                    self.buses[ends[1].get()].add_shunt(shunts[1]);
                }
                return self.keep([from, to], transformer, model);
            }
            [Some(_), Some(_)] => {
                self.loops += 1;
                "branches dropped because both ends are one bus"
            }
            _ => "branches dropped with a bus that is out of service",
        };
        self.notes.item(reason, label(self.buses, &ends));
    }

    fn wind(&mut self, circuit: &Circuit) {
        let label = label(self.buses, circuit.ends);
        let mut windings = Vec::new();
        for (&key, branch) in circuit.ends.iter().zip(circuit.branches.clone()) {
            let model = self.model(branch);
            windings.extend(self.places[key.get()].map(|place| (key, place, model)));
        }
        match windings[..] {
            [] => {}
            [_] => self.notes.item("transformers dropped with one live winding", label),
            [(a, _, near), (b, _, far)] => {
                let model = near.zip(far).map(|legs| Model::through_star(legs.into()));
                self.join([a, b], true, model.filter(Model::is_sound));
                self.notes.item("transformers with two live windings, read as one branch", label);
            }
            _ => {
                let star = BusIndex::new(self.bus_count + self.stars.len());
                // Parallel transformers need ids of their own, since a device is wired to one of them.
                let count = self
                    .star_labels
                    .entry(label.clone())
                    .and_modify(|count| *count += 1)
                    .or_insert(1);
                let number = if *count > 1 { format!("#{count}") } else { String::new() };
                let mut point = Bus::new(format!("star({label}){number}"));
                for (key, place, model) in windings {
                    if let Some(Model { shunts: [outer, inner], .. }) = model {
                        self.buses[key.get()].add_shunt(outer);
                        point.add_shunt(inner);
                    }
                    self.keep([place, star], true, model);
                }
                self.notes.item("three-winding transformers given a hidden star point", label);
                self.stars.push(point);
            }
        }
    }
}
