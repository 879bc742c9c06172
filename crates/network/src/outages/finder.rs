//! From the buses and circuit id that an outage gives to the branches that it takes out.

use std::collections::BTreeSet;

use pmuplace_input::whole_number;
use rustc_hash::FxHashMap;

use crate::network::Circuit;
use crate::{BusIndex, BusKey, Network};

/// A bus as an outage names it.
#[derive(Clone, Copy)]
pub(super) struct End<'a> {
    id: &'a str,
    pub(super) bus: BusIndex,
    /// Which of the buses that switches merged it is, if its id is spelled as in the network.
    key: Option<BusKey>,
}

/// Why a statement or a row takes nothing out.
#[derive(Debug, thiserror::Error)]
pub(super) enum Miss {
    /// What it names is in the network's file, but out of service.
    #[error("{0}")]
    AlreadyOut(String),
    #[error("{0}")]
    Fault(String),
}

impl From<String> for Miss {
    fn from(cause: String) -> Self {
        Self::Fault(cause)
    }
}

/// The circuits of a network by the buses that they join. A fault that it gives has no line yet.
pub(super) struct Finder<'a> {
    pub(super) network: &'a Network,
    /// In file order, dead ones included. A three-winding transformer is under each of its pairs.
    between: FxHashMap<[BusIndex; 2], Vec<Circuit<'a>>>,
    /// The branches at each node.
    branches_at: Vec<Vec<usize>>,
    /// How many buses of the file closed switches have merged into each bus.
    sections: Vec<usize>,
}

fn pair(a: BusIndex, b: BusIndex) -> [BusIndex; 2] {
    [a.min(b), a.max(b)]
}

impl<'a> Finder<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        let mut between = FxHashMap::<_, Vec<_>>::default();
        for circuit in network.circuits.iter() {
            let buses = || circuit.ends.iter().filter_map(|&end| network.place(end));
            for (at, a) in buses().enumerate() {
                for b in buses().skip(at + 1) {
                    between.entry(pair(a, b)).or_default().push(circuit.clone());
                }
            }
        }
        let mut branches_at = vec![Vec::new(); network.node_count()];
        for (at, branch) in network.branches().iter().enumerate() {
            branches_at[branch.from.get()].push(at);
            branches_at[branch.to.get()].push(at);
        }
        let mut sections = vec![0; network.bus_count()];
        for bus in network.places.iter().flatten() {
            sections[bus.get()] += 1;
        }
        Self { network, between, branches_at, sections }
    }

    pub(super) fn end<'b>(&self, id: &'b str) -> Result<End<'b>, Miss> {
        let key = self.network.ids.get(id);
        match self.network.lookup(id) {
            Ok(bus) => Ok(End { id, bus, key }),
            Err(error) if key.is_some() => Err(Miss::AlreadyOut(error.to_string())),
            Err(error) => Err(error.to_string().into()),
        }
    }

    /// The branches that go out when a bus is switched off.
    pub(super) fn all_at(&self, end: End) -> Result<&[usize], Miss> {
        if self.sections[end.bus.get()] > 1 {
            return Err(Miss::Fault(format!(
                "closed switches make one bus of {} and others, and an outage cannot split it; give \
                 that switching state to --also",
                end.id
            )));
        }
        Ok(&self.branches_at[end.bus.get()])
    }

    /// The branches of all the sections of a line, if the file groups them under this id.
    fn line_group(&self, [a, b]: [End; 2], id: &str) -> Option<Vec<usize>> {
        let place = |key: &BusKey| self.network.place(*key);
        let group = self.network.line_groups.iter().find(|group| {
            let ends = [group.buses.first(), group.buses.last()].map(|end| end.and_then(place));
            same_id(&group.id, id) && ends.contains(&Some(a.bus)) && ends.contains(&Some(b.bus))
        })?;
        let sections = group
            .buses
            .windows(2)
            .filter_map(|ends| self.between.get(&pair(place(&ends[0])?, place(&ends[1])?)));
        Some(sections.flatten().flat_map(|circuit| circuit.branches.clone()).collect())
    }

    fn between(&self, a: End, b: End) -> &[Circuit<'a>] {
        self.between.get(&pair(a.bus, b.bus)).map_or(&[], Vec::as_slice)
    }

    /// The branches of one circuit. Without an `id`, that is the first that is not yet `out`.
    pub(super) fn branch(
        &self,
        [a, b]: [End; 2],
        id: Option<&str>,
        out: &BTreeSet<usize>,
    ) -> Result<Vec<usize>, Miss> {
        let place = format!("between {} and {}", a.id, b.id);
        if a.id == b.id {
            return Err(format!("both ends are bus {}", a.id).into());
        } else if a.bus == b.bus {
            return Err(Miss::Fault(format!(
                "closed switches make one bus of {} and {}, and an outage cannot split it; give \
                 that switching state to --also",
                a.id, b.id
            )));
        }
        if let Some(sections) = id.and_then(|id| self.line_group([a, b], id)) {
            let dead = || Miss::AlreadyOut(format!("every section {place} is out of service"));
            return if sections.is_empty() { Err(dead()) } else { Ok(sections) };
        }
        let all = self.between(a, b);
        let circuits: Vec<_> = all.iter().filter(|circuit| circuit.branches.len() < 2).collect();
        if circuits.is_empty() && !all.is_empty() {
            return Err(Miss::Fault(format!(
                "only a three-winding transformer lies {place}; name its three buses in a .con \
                 file: OPEN BRANCH FROM BUS i TO BUS j TO BUS k"
            )));
        }
        let mut live = circuits.iter().filter(|circuit| !circuit.branches.is_empty()).peekable();
        if circuits.is_empty() || live.peek().is_none() && id.is_none() {
            return Err(format!("there is no branch in service {place}").into());
        }
        let circuit = match id {
            Some(id) => named(&circuits, &[a, b], id, &place)?,
            None => live
                .find(|circuit| !out.contains(&circuit.branches.start))
                .ok_or_else(|| format!("every circuit {place} is already out under this name"))?,
        };
        Ok(circuit.branches.clone().collect())
    }

    /// The branches of a three-winding transformer, or those that go with its first winding.
    pub(super) fn windings(
        &self,
        ends: [End; 3],
        id: &str,
        first_only: bool,
    ) -> Result<Vec<usize>, Miss> {
        let [a, b, c] = ends;
        let place = format!("between {}, {} and {}", a.id, b.id, c.id);
        let fits = |circuit: &&Circuit| {
            let mut buses = circuit.ends.iter().filter_map(|&end| self.network.place(end));
            circuit.three_winding
                && !circuit.branches.is_empty()
                && buses.all(|bus| ends.iter().any(|end| end.bus == bus))
        };
        // One winding may be dead, so the transformer can be under any of the pairs.
        let pairs = [self.between(a, b), self.between(b, c), self.between(c, a)];
        let mut circuits: Vec<_> = pairs.into_iter().flatten().filter(fits).collect();
        circuits.sort_by_key(|circuit| circuit.branches.start);
        circuits.dedup_by_key(|circuit| circuit.branches.start);
        if circuits.is_empty() {
            // Only a transformer's live windings are kept, so a dead one is known by those that are left.
            let may_be_it = |circuit: Circuit| {
                let is_named = |&key: &BusKey| ends.iter().any(|end| end.key == Some(key));
                circuit.three_winding
                    && circuit.branches.is_empty()
                    && circuit.ends.iter().all(is_named)
            };
            let cause = format!("there is no three-winding transformer in service {place}");
            let is_out = self.network.circuits.iter().any(may_be_it);
            return Err(if is_out { Miss::AlreadyOut(cause) } else { Miss::Fault(cause) });
        }
        let goes = |&at: &usize| {
            let branch = self.network.branches()[at];
            !first_only || branch.from == a.bus || branch.to == a.bus
        };
        Ok(named(&circuits, &ends, id, &place)?.branches.clone().filter(goes).collect())
    }
}

/// Case does not count, nor what a spreadsheet does to a number.
fn same_id(a: &str, b: &str) -> bool {
    a.eq_ignore_ascii_case(b) || whole_number(a).is_some_and(|a| Some(a) == whole_number(b))
}

/// The one of these parallel circuits that has the id. Those that have none count from 1.
fn named<'a, 'b>(
    circuits: &[&'a Circuit<'b>],
    ends: &[End],
    id: &str,
    place: &str,
) -> Result<&'a Circuit<'b>, Miss> {
    let ids = circuits.iter().zip(1_usize..).map(|(&circuit, number)| {
        (circuit, circuit.id.map_or_else(|| number.to_string(), str::to_owned))
    });
    let mut found: Vec<_> = ids.clone().filter(|(_, own)| same_id(own, id)).collect();
    // An id is unique only among the buses of the file, before switches merge them.
    let as_named = |circuit: &Circuit| {
        circuit.ends.iter().all(|&key| ends.iter().any(|end| end.key == Some(key)))
    };
    if found.iter().any(|(circuit, _)| as_named(circuit)) {
        found.retain(|(circuit, _)| as_named(circuit));
    }
    let known = !found.is_empty();
    found.retain(|(circuit, _)| !circuit.branches.is_empty());
    let live = ids.filter(|(circuit, _)| !circuit.branches.is_empty()).map(|(_, id)| id);
    let live = Some(live.collect::<Vec<_>>().join(", ")).filter(|live| !live.is_empty());
    let live = live.unwrap_or_else(|| "none".into());
    match found[..] {
        [(circuit, _)] => Ok(circuit),
        [] if known => Err(Miss::AlreadyOut(format!(
            "circuit '{id}' {place} is out of service; in service: {live}"
        ))),
        [] => Err(format!("there is no circuit '{id}' {place}; in service: {live}").into()),
        _ => Err(Miss::Fault(format!(
            "the network has several circuits '{id}' {place}; in a table, leave the circuit out to \
             take them in file order"
        ))),
    }
}
