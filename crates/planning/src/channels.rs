//! Devices that measure only a few currents each.
//!
//! A whole number says how many devices each bus gets, and a binary whether each branch there is
//! wired. Each fort needs a device on one of its nodes, or a wired branch into one.

use std::collections::BTreeSet;

use pmuplace_bilp::{Program, Variable};
use pmuplace_cover::{Control, Cost, SolveError};
use pmuplace_observability::Model;
use pmuplace_topology::BusIndex;

/// The devices at each bus, and what they measure.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Wiring {
    /// The number of new devices at each bus.
    pub devices: Vec<u32>,
    /// The far ends of the branches that each bus's devices measure, an installed one included.
    pub far_ends: Vec<Vec<BusIndex>>,
    /// No valid wiring costs less, in the units of the model's sites.
    pub lower_bound: Cost,
    /// The number of forts in the last program.
    pub constraints: usize,
}

impl Wiring {
    /// The bus of each new device, in file order.
    pub fn pmus(&self) -> Vec<BusIndex> {
        self.devices
            .iter()
            .enumerate()
            .flat_map(|(bus, &count)| std::iter::repeat_n(BusIndex::new(bus), count as usize))
            .collect()
    }
}

struct Problem<'a> {
    model: &'a Model<'a>,
    channels: usize,
    installed: Vec<bool>,
    required: Vec<bool>,
    /// Costs, scaled so that of two equally cheap wirings the one with fewer free devices wins.
    costs: Vec<Cost>,
}

/// The cheapest devices with this many channels that observe every bus. The model must buy single
/// buses, and unlimited PMUs must be able to meet it.
pub fn wire(model: &Model, channels: usize, control: &Control) -> Result<Wiring, SolveError> {
    let (network, sites) = (model.network(), model.sites());
    let flags = |buses: Vec<BusIndex>| {
        network.nodes().map(|node| buses.binary_search(&node).is_ok()).collect()
    };
    let free = network.buses().filter(|bus| sites.costs()[bus.get()] == 0);
    let factor = 1 + free.map(|bus| 1 + network.neighbours(bus).len() as Cost).sum::<Cost>();
    let costs = sites.costs().iter().map(|&cost| {
        cost.checked_mul(factor).filter(|&cost| cost < 1 << 50).map(|cost| cost.max(1))
    });
    let costs = costs
        .collect::<Option<_>>()
        .ok_or_else(|| SolveError::Failed("the costs have too many digits; round them".into()))?;
    let problem = Problem {
        model,
        channels,
        installed: flags(sites.installed()),
        required: flags(sites.required()),
        costs,
    };

    let count = network.bus_count();
    let devices = problem.required[..count].iter().map(|&required| required.into()).collect();
    let mut best =
        Wiring { devices, far_ends: vec![Vec::new(); count], lower_bound: 0, constraints: 0 };
    let mut forts = BTreeSet::new();
    problem.learn(&best, &mut forts, &crate::round(control, true));
    problem.repair(&mut best);
    let (mut bound, mut may_grow) = (0, model.has_equations());
    while bound < problem.cost(&best) && !control.should_stop() {
        let (outer, known) = (control.clone(), problem.cost(&best) / factor);
        let round = crate::round(control, may_grow).with_observer(move |at| {
            outer.report(Some(known), at.bound.map(|own| own.max(bound) / factor))
        });
        let mut found = problem.solve(&forts, &best, &round)?;
        bound = bound.max(found.lower_bound);
        problem.fill(&mut found);
        let grew = problem.learn(&found, &mut forts, control);
        problem.repair(&mut found);
        if problem.cost(&found) <= problem.cost(&best) {
            best = found;
        }
        if !grew && !may_grow {
            break;
        }
        may_grow = grew;
    }
    problem.fill(&mut best);
    Ok(Wiring { lower_bound: bound / factor, constraints: forts.len(), ..best })
}

impl Problem<'_> {
    fn cost(&self, wiring: &Wiring) -> Cost {
        wiring.devices.iter().zip(&self.costs).map(|(&count, cost)| Cost::from(count) * cost).sum()
    }

    fn is_site(&self, node: BusIndex) -> bool {
        self.model.sites().is_open(node) || self.installed[node.get()] || self.required[node.get()]
    }

    fn capacity(&self, wiring: &Wiring, bus: BusIndex) -> usize {
        (wiring.devices[bus.get()] as usize + usize::from(self.installed[bus.get()]))
            .saturating_mul(self.channels)
    }

    fn dark(&self, wiring: &Wiring) -> Vec<BusIndex> {
        self.model.with_wiring(wiring.far_ends.clone()).dark(&wiring.pmus())
    }

    /// Adds a fort for each bus that a wiring leaves dark. False if none is new.
    fn learn(
        &self,
        wiring: &Wiring,
        forts: &mut BTreeSet<Vec<BusIndex>>,
        control: &Control,
    ) -> bool {
        let (dark, known) = (self.dark(wiring), forts.len());
        let buses =
            &dark[..dark.partition_point(|&node| !self.model.network().is_star_point(node))];
        forts.extend(self.model.forts(&dark, buses, control).into_iter().map(|found| found.1));
        forts.len() > known
    }

    /// Wires the channels that are left over, since they are paid for.
    fn fill(&self, wiring: &mut Wiring) {
        for bus in self.model.network().buses() {
            let (capacity, wired) = (self.capacity(wiring, bus), &mut wiring.far_ends[bus.get()]);
            wired.sort_unstable();
            let others = self
                .model
                .network()
                .neighbours(bus)
                .iter()
                .filter(|far| wired.binary_search(far).is_err());
            wired.extend(
                others.take(capacity.saturating_sub(wired.len())).copied().collect::<Vec<_>>(),
            );
        }
    }

    /// Measures every dark node that can be measured, which makes any wiring valid.
    fn repair(&self, wiring: &mut Wiring) {
        let (network, nodes) = (self.model.network(), self.dark(wiring));
        if nodes.iter().all(|&node| network.is_star_point(node)) {
            return;
        }
        let mut dark = vec![false; network.node_count()];
        nodes.iter().for_each(|node| dark[node.get()] = true);
        for node in nodes {
            let room = |site: BusIndex, wiring: &Wiring| {
                wiring.far_ends[site.get()].len() < self.capacity(wiring, site)
            };
            let merit = |site: &BusIndex| {
                let around = network
                    .neighbours(*site)
                    .iter()
                    .filter(|far| dark[far.get()])
                    .take(self.channels);
                let gain = (around.count() + usize::from(dark[site.get()])) as f64;
                (room(*site, wiring), (gain / self.costs[site.get()] as f64).to_bits())
            };
            let sites = network
                .neighbours(node)
                .iter()
                .copied()
                .chain([node])
                .filter(|&site| dark[node.get()] && self.is_site(site));
            let Some(site) = sites.max_by_key(merit) else { continue };
            wiring.devices[site.get()] += u32::from(!room(site, wiring));
            dark[site.get()] = false;
            for &far in [&node].into_iter().chain(network.neighbours(site)) {
                if !room(site, wiring) {
                    break;
                } else if std::mem::take(&mut dark[far.get()]) {
                    wiring.far_ends[site.get()].push(far);
                }
            }
        }
    }

    fn solve(
        &self,
        forts: &BTreeSet<Vec<BusIndex>>,
        start: &Wiring,
        control: &Control,
    ) -> Result<Wiring, SolveError> {
        let network = self.model.network();
        let mut program = Program::new();
        let (mut devices, mut wires, mut values) = (Vec::new(), Vec::new(), Vec::new());
        // The variables that measure each node directly.
        let mut sources: Vec<Vec<Variable>> = vec![Vec::new(); network.node_count()];
        for bus in network.buses() {
            let (at, far_ends) =
                (bus.get(), if self.is_site(bus) { network.neighbours(bus) } else { &[] });
            let most = if self.is_site(bus) {
                far_ends.len().div_ceil(self.channels).max(1) as u32
            } else {
                0
            };
            let count = program.integer(self.costs[at], most);
            if self.required[at] {
                program.at_least([(count, 1.0)], 1.0);
            }
            let (limit, there) =
                (self.channels.min(far_ends.len()) as f64, f64::from(u8::from(self.installed[at])));
            let own: Vec<_> = far_ends.iter().map(|&far| (far, program.integer(0, 1))).collect();
            for &(far, wire) in &own {
                program.at_least([(count, 1.0), (wire, -1.0)], -there);
                sources[far.get()].push(wire);
                values.push((wire, start.far_ends[at].contains(&far).into()));
            }
            if far_ends.len() > self.channels {
                program.at_least(
                    own.iter().map(|wire| (wire.1, -1.0)).chain([(count, limit)]),
                    -limit * there,
                );
            }
            sources[at].push(count);
            values.push((count, start.devices[at]));
            devices.push(count);
            wires.push(own);
        }
        for fort in forts {
            program.at_least(
                fort.iter().flat_map(|node| &sources[node.get()]).map(|&source| (source, 1.0)),
                1.0,
            );
        }
        program.start_from(values);
        let answer = program.solve(control)?;
        let wired = |own: &Vec<(BusIndex, Variable)>| {
            own.iter().filter(|wire| answer.value(wire.1) == 1).map(|wire| wire.0).collect()
        };
        Ok(Wiring {
            devices: devices.iter().map(|&count| answer.value(count)).collect(),
            far_ends: wires.iter().map(wired).collect(),
            lower_bound: answer.lower_bound(),
            constraints: forts.len(),
        })
    }
}
