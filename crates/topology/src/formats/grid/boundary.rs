//! Boundary points, where two operators' halves of a line meet.

use pmuplace_network::Injection;

use super::{End, Grid, Section};

/// A branch from a boundary point to a bus inside.
#[derive(Clone, Copy)]
struct Half {
    link: usize,
    bus: usize,
    /// From the bus to the point.
    section: Section,
}

/// Whether the powers that the sides of a boundary point put in add up to at most this fraction of
/// their sizes.
pub(crate) fn cancel(powers: &[f64], fraction: f64) -> bool {
    let gross: f64 = powers.iter().map(|power| power.abs()).sum();
    powers.iter().sum::<f64>().abs() <= fraction * gross
}

impl Grid {
    /// Removes the boundary points, and tells which nodes are gone. One at the end of a single branch
    /// leaves an injection. One between two branches leaves a tie line, unless something injects there.
    /// Any other stays a bus.
    pub(super) fn dissolve_boundary(&mut self) -> Vec<bool> {
        let mut attached = vec![Vec::new(); self.nodes.len()];
        for (at, link) in self.links.iter().enumerate() {
            let live = || link.ends.iter().filter(|end| end.live);
            if live().filter(|end| !self.nodes[end.node].dead).count() > 1 {
                let points = live().filter(|end| self.nodes[end.node].boundary);
                points.for_each(|end| attached[end.node].push(at));
            }
        }
        let mut switched = vec![0; self.nodes.len()];
        self.closed_switches.iter().flatten().for_each(|&node| switched[node] += 1);
        let mut gone = vec![false; self.nodes.len()];
        for point in 0..self.nodes.len() {
            if !self.nodes[point].boundary || self.nodes[point].dead {
                continue;
            }
            // With one side alone, current flows to the side that the file leaves out.
            if attached[point].len() + switched[point] == 1 {
                self.nodes[point].bus.inject(Injection::Other);
            }
            let halves: Option<Vec<_>> =
                attached[point].iter().map(|&link| self.half(link, point)).collect();
            let message = match halves.filter(|_| switched[point] == 0).as_deref() {
                Some([]) => "boundary points dropped as unused",
                Some(&[half]) => {
                    self.nodes[half.bus].bus.inject(Injection::Other);
                    self.links[half.link].ends.clear();
                    "boundary points dropped, with the branch to each read as an injection"
                }
                Some(&[first, second]) if !self.nodes[point].bus.injects => {
                    self.tie(first, second);
                    "boundary points dropped, with the two halves read as one tie line"
                }
                _ => continue,
            };
            gone[point] = true;
            self.builder.notes.item(message, self.nodes[point].bus.id.clone());
        }
        gone
    }

    fn half(&self, link: usize, point: usize) -> Option<Half> {
        let [from, to] = self.links[link].ends[..] else { return None };
        let half = match to.node == point {
            true => Half { link, bus: from.node, section: from.section },
            false => Half { link, bus: to.node, section: from.section.reversed() },
        };
        (!self.nodes[half.bus].boundary).then_some(half)
    }

    fn tie(&mut self, first: Half, second: Half) {
        let section = first.section.meet(second.section);
        self.links[second.link].ends.clear();
        self.links[first.link].transformer |= self.links[second.link].transformer;
        self.links[first.link].ends =
            [first.bus, second.bus].map(|node| End { node, live: true, section }).into();
    }
}
