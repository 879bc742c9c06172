//! The lines and transformers as their file names them, which is how outages name them too.

use std::ops::Range;

use super::BusKey;

/// A line or a whole transformer, in service or not.
#[derive(Clone, Debug)]
pub(crate) struct Circuit<'a> {
    /// Its buses before any merging. Of a three-winding transformer, those of the live windings.
    pub(crate) ends: &'a [BusKey],
    pub(crate) three_winding: bool,
    /// What tells it from parallel circuits, if the file says.
    pub(crate) id: Option<&'a str>,
    /// The file's own name for it, if it has one.
    pub(crate) element: Option<&'a str>,
    /// The positions of its branches. It has none if it was dropped.
    pub(crate) branches: Range<usize>,
}

/// A line of several sections, which trip together.
#[derive(Clone, Debug)]
pub(crate) struct LineGroup {
    pub(crate) id: String,
    /// From one end to the other.
    pub(crate) buses: Vec<BusKey>,
}

/// Every circuit, in file order. They lie end to end, so that adding one allocates nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Circuits {
    bounds: Vec<Bounds>,
    ends: Vec<BusKey>,
    ids: String,
    elements: String,
    /// The name of the circuits that are added next.
    pub(crate) next_element: String,
}

/// Where a circuit's buses, id and branches stop. They start where those of the one before stop.
#[derive(Clone, Copy, Debug, Default)]
struct Bounds {
    ends: u32,
    id: u32,
    element: u32,
    branches: u32,
    three_winding: bool,
}

impl Circuits {
    pub(crate) fn reserve(&mut self, circuits: usize) {
        self.bounds.reserve(circuits);
        self.ends.reserve(2 * circuits);
    }

    /// Adds a circuit whose branches stop at position `branches`.
    pub(crate) fn push(
        &mut self,
        ends: impl IntoIterator<Item = BusKey>,
        three_winding: bool,
        branches: usize,
    ) {
        self.ends.extend(ends);
        self.elements.push_str(&self.next_element);
        self.bounds.push(Bounds {
            element: self.elements.len() as u32,
            ends: self.ends.len() as u32,
            id: self.ids.len() as u32,
            branches: branches as u32,
            three_winding,
        });
    }

    pub(crate) fn name_last(&mut self, id: &str) {
        if let Some(last) = self.bounds.last_mut() {
            self.ids.push_str(id.trim());
            last.id = self.ids.len() as u32;
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Circuit<'_>> {
        self.bounds.iter().scan(Bounds::default(), |start, stop| {
            Some(std::mem::replace(start, *stop).circuit(
                stop,
                &self.ends,
                &self.ids,
                &self.elements,
            ))
        })
    }

    /// Visits the circuits in order. `keep` says where the branches of each now stop.
    pub(crate) fn renumber(&mut self, mut keep: impl FnMut(Circuit) -> usize) {
        let mut start = Bounds::default();
        for stop in &mut self.bounds {
            let circuit = std::mem::replace(&mut start, *stop).circuit(
                stop,
                &self.ends,
                &self.ids,
                &self.elements,
            );
            stop.branches = keep(circuit) as u32;
        }
    }
}

impl Bounds {
    #[inline]
    fn circuit<'a>(
        self,
        stop: &Self,
        ends: &'a [BusKey],
        ids: &'a str,
        elements: &'a str,
    ) -> Circuit<'a> {
        Circuit {
            ends: &ends[self.ends as usize..stop.ends as usize],
            three_winding: stop.three_winding,
            id: (self.id < stop.id).then(|| &ids[self.id as usize..stop.id as usize]),
            element: (self.element < stop.element)
                .then(|| &elements[self.element as usize..stop.element as usize]),
            branches: self.branches as usize..stop.branches as usize,
        }
    }
}
