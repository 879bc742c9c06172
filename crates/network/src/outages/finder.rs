//! From the buses and circuit id that an outage gives to the branches that it takes out.

use std::collections::BTreeSet;
use std::ops::Range;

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

/// The circuits of a network by the buses that they join. A fault that it gives has no line yet.
pub(super) struct Finder<'a> {
    pub(super) network: &'a Network,
    /// In file order, dead ones included. A three-winding transformer is under each of its pairs.
    between: FxHashMap<[BusIndex; 2], Vec<Circuit<'a>>>,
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
        Self { network, between }
    }

    pub(super) fn end<'b>(&self, id: &'b str) -> Result<End<'b>, String> {
        let bus = self.network.lookup(id).map_err(|error| error.to_string())?;
        Ok(End { id, bus, key: self.network.ids.get(id) })
    }

    fn between(&self, a: End, b: End) -> &[Circuit<'a>] {
        self.between.get(&pair(a.bus, b.bus)).map_or(&[], Vec::as_slice)
    }

    /// The branch of one circuit. Without an `id`, that is the first that is not yet `out`.
    pub(super) fn branch(
        &self,
        [a, b]: [End; 2],
        id: Option<&str>,
        out: &BTreeSet<usize>,
    ) -> Result<Range<usize>, String> {
        let place = format!("between {} and {}", a.id, b.id);
        if a.id == b.id {
            return Err(format!("both ends are bus {}", a.id));
        } else if a.bus == b.bus {
            return Err(format!(
                "closed switches make one bus of {} and {}, and an outage cannot split it; give \
                 that switching state to --also",
                a.id, b.id
            ));
        }
        let all = self.between(a, b);
        let circuits: Vec<_> = all.iter().filter(|circuit| circuit.branches.len() < 2).collect();
        if circuits.is_empty() && !all.is_empty() {
            return Err(format!(
                "only a three-winding transformer lies {place}; name its three buses in a .con \
                 file: OPEN BRANCH FROM BUS i TO BUS j TO BUS k"
            ));
        }
        let mut live = circuits.iter().filter(|circuit| !circuit.branches.is_empty()).peekable();
        if live.peek().is_none() {
            return Err(format!("there is no branch in service {place}"));
        }
        let circuit = match id {
            Some(id) => named(&circuits, &[a, b], id, &place)?,
            None => live
                .find(|circuit| !out.contains(&circuit.branches.start))
                .ok_or_else(|| format!("every circuit {place} is already out under this name"))?,
        };
        Ok(circuit.branches.clone())
    }

    /// The branches of a three-winding transformer, or those that go with its first winding.
    pub(super) fn windings(
        &self,
        ends: [End; 3],
        id: &str,
        first_only: bool,
    ) -> Result<Vec<usize>, String> {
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
            return Err(format!("there is no three-winding transformer in service {place}"));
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
) -> Result<&'a Circuit<'b>, String> {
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
    let live = || live.collect::<Vec<_>>().join(", ");
    match found[..] {
        [(circuit, _)] => Ok(circuit),
        [] if known => {
            Err(format!("circuit '{id}' {place} is out of service; in service: {}", live()))
        }
        [] => Err(format!("there is no circuit '{id}' {place}; in service: {}", live())),
        _ => Err(format!(
            "the network has several circuits '{id}' {place}; in a table, leave the circuit out to \
             take them in file order"
        )),
    }
}
