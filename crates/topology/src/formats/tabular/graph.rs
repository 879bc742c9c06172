//! What one table says about connections, before it is compared with the other tables of its file.

use pmuplace_input::{composed, whole_number};
use pmuplace_network::{BuildError, Bus, Impedance, InjectionData, NetworkBuilder, Notes, Sets};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most buses without a branch that a stated count may add, so that a few bytes cannot fill the
/// memory.
const MAX_LONE_BUSES: usize = 100_000;

/// A branch, by the places of its buses.
#[derive(Clone, Debug, Default)]
pub(super) struct Link {
    pub(super) ends: [usize; 2],
    /// The third winding of a transformer.
    pub(super) third: Option<usize>,
    pub(super) dead: bool,
    pub(super) transformer: bool,
    pub(super) impedance: Option<Impedance>,
    pub(super) circuit: Option<Box<str>>,
}

/// Buses in the order of their first mention, and branches.
#[derive(Debug, Default)]
pub(crate) struct Graph {
    pub(super) ids: Vec<String>,
    places: FxHashMap<String, usize>,
    pub(super) links: Vec<Link>,
    pub(super) notes: Notes,
}

impl Graph {
    /// `count` buses, numbered from `first`, for a file that has `branches` branches.
    pub(crate) fn numbered(first: usize, count: usize, branches: usize) -> Result<Self, String> {
        if count > 2 * branches + MAX_LONE_BUSES {
            return Err(format!("more buses have no branch than the limit of {MAX_LONE_BUSES}"));
        }
        let mut graph = Self::default();
        (first..first + count).for_each(|id| _ = graph.bus(&id.to_string()));
        Ok(graph)
    }

    /// The place of a bus, which is added if it is new.
    pub(super) fn bus(&mut self, id: &str) -> usize {
        self.find(id).unwrap_or_else(|| {
            self.places.insert(composed(id).into(), self.ids.len());
            self.ids.push(id.into());
            self.ids.len() - 1
        })
    }

    pub(super) fn find(&self, id: &str) -> Option<usize> {
        self.places.get(&*composed(id)).copied()
    }

    pub(crate) fn join(&mut self, ends: [usize; 2]) {
        self.links.push(Link { ends, ..Link::default() });
    }

    /// Adds the buses, branches and notes of another table.
    pub(super) fn absorb(&mut self, other: Self) {
        let places: Vec<usize> = other.ids.iter().map(|id| self.bus(id)).collect();
        self.links.extend(other.links.into_iter().map(|link| Link {
            ends: link.ends.map(|end| places[end]),
            third: link.third.map(|end| places[end]),
            ..link
        }));
        self.notes.append(other.notes);
    }

    /// Makes one branch of each two in service that run opposite ways between the same buses.
    pub(super) fn drop_reverses(&mut self) {
        let mut unpaired = FxHashMap::<[usize; 2], usize>::default();
        self.links.retain(|link| {
            let [from, to] = link.ends;
            match unpaired.get_mut(&[to, from]) {
                _ if link.dead => true,
                Some(waiting) if *waiting > 0 => {
                    *waiting -= 1;
                    false
                }
                _ => {
                    *unpaired.entry(link.ends).or_default() += 1;
                    true
                }
            }
        });
    }

    /// The pairs of ids that a branch in service joins.
    pub(super) fn connections(&self) -> FxHashSet<[&str; 2]> {
        let live = self.links.iter().filter(|link| !link.dead);
        let pairs = live.map(|link| link.ends.map(|end| self.ids[end].as_str()));
        pairs.filter(|[a, b]| a != b).map(|[a, b]| [a.min(b), a.max(b)]).collect()
    }

    /// The number of branches that end where they begin.
    pub(super) fn loops(&self) -> usize {
        self.links.iter().filter(|link| link.ends[0] == link.ends[1]).count()
    }

    /// The number of connected parts, were every branch in service.
    pub(super) fn islands(&self) -> usize {
        let mut sets = Sets::new(self.ids.len());
        for link in self.links.iter() {
            sets.join(link.ends[0], link.ends[1]);
        }
        (0..self.ids.len()).filter(|&at| sets.root(at) == at).count()
    }

    /// The lowest and the highest id, if all are whole numbers.
    pub(super) fn span(&self) -> Option<[i64; 2]> {
        let mut numbers = self.ids.iter().map(|id| whole_number(id));
        let first = numbers.next()??;
        numbers.try_fold([first; 2], |[low, high], id| Some([low.min(id?), high.max(id?)]))
    }

    /// Adds the buses that the builder lacks, and all branches.
    pub(super) fn describe(self, builder: &mut NetworkBuilder) -> Result<(), BuildError> {
        let key = |id: String| builder.find(&id).or_else(|_| builder.bus(Bus::new(id)));
        let keys = self.ids.into_iter().map(key).collect::<Result<Vec<_>, _>>()?;
        builder.notes.append(self.notes);
        for link in self.links {
            let [from, to] = link.ends.map(|end| keys[end]);
            match link.third.filter(|_| !link.dead) {
                Some(third) => {
                    builder.three_winding(&[(from, None), (to, None), (keys[third], None)])
                }
                None => builder.branch([from, to], link.transformer, link.impedance, !link.dead),
            }
            if let Some(circuit) = link.circuit {
                builder.name_circuit(&circuit);
            }
        }
        Ok(())
    }

    /// The network of a file that says nothing more.
    pub(crate) fn into_builder(self) -> Result<NetworkBuilder, BuildError> {
        let mut builder = NetworkBuilder::new();
        builder.injection_data = InjectionData::Missing;
        self.describe(&mut builder).map(|()| builder)
    }
}
