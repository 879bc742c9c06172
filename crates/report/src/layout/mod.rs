//! Where each node is drawn. A typical branch is 1 long, and y grows downwards.

mod geography;
mod point;
mod polish;
mod repulsion;
mod springs;

use std::f64::consts::TAU;

use pmuplace_network::{BusIndex, Network};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus as Random;

pub(crate) use point::Point;

/// Each node's neighbours.
type Graph = Vec<Vec<usize>>;

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    /// By node. The least x and y are 0.
    pub(crate) points: Vec<Point>,
    pub(crate) size: Point,
    /// Whether it follows the file's coordinates.
    pub(crate) geographic: bool,
}

/// Some nodes, placed relative to each other.
type Block = Vec<(usize, Point)>;

impl Layout {
    /// `coordinates` override those of the network's file.
    pub(crate) fn new(network: &Network, coordinates: &[(BusIndex, [f64; 2])]) -> Self {
        let neighbours = |node| network.neighbours(node).iter().map(|far| far.get()).collect();
        let graph: Graph = network.nodes().map(neighbours).collect();
        let mut blocks = Vec::from_iter(geography::place(network, coordinates, &graph));
        let geographic = !blocks.is_empty();
        let mut positions = vec![None; graph.len()];
        // A node with a position has been laid out. Only those in the current island are read.
        for &(node, _) in blocks.iter().flatten() {
            positions[node] = Some(0);
        }
        for first in 0..graph.len() {
            if positions[first].is_none() {
                let (nodes, island) = island(&graph, first, &mut positions);
                blocks.push(nodes.into_iter().zip(arrange(&island, graph.len())).collect());
            }
        }
        let points = pack(blocks, graph.len());
        Self { size: Point::bounds(points.iter().copied())[1], points, geographic }
    }

    /// The direction from a bus in which its label is clearest of branches.
    pub(crate) fn free_side(&self, network: &Network, bus: BusIndex) -> Point {
        let toward = |far: &BusIndex| (self.points[far.get()] - self.points[bus.get()]).angle();
        let mut angles: Vec<f64> = network.neighbours(bus).iter().map(toward).collect();
        angles.sort_by(f64::total_cmp);
        angles.extend(angles.first().map(|first| first + TAU));
        let widest = angles.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
        Point::polar(1.0, widest.map_or(TAU / 4.0, |gap| gap[0].midpoint(gap[1])))
    }
}

/// The nodes connected to `first`, and their graph, renumbered by their `positions` in that list.
fn island(graph: &Graph, first: usize, positions: &mut [Option<usize>]) -> (Vec<usize>, Graph) {
    let mut nodes = vec![first];
    let mut island = Graph::new();
    positions[first] = Some(0);
    while let Some(&node) = nodes.get(island.len()) {
        let position = |&far: &usize| {
            *positions[far].get_or_insert_with(|| {
                nodes.push(far);
                nodes.len() - 1
            })
        };
        island.push(graph[node].iter().map(position).collect());
    }
    (nodes, island)
}

/// Lays out one island. A small network gets several tries, and annealing on the best of them.
fn arrange(graph: &Graph, network_size: usize) -> Vec<Point> {
    let random = &mut Random::seed_from_u64(1);
    let mut points = if network_size <= polish::MAX_NODES {
        let tries = (0..(4000 / network_size).min(32)).map(|_| springs::place(graph, random));
        let mut best =
            tries.min_by_key(|points| polish::crossings(graph, points)).unwrap_or_default();
        polish::anneal(graph, &mut best, random);
        best
    } else {
        springs::place(graph, random)
    };
    // Rotate the principal axis to the horizontal. Squaring each offset as a complex number doubles
    // its angle, so the mean of the squares points at twice the angle of that axis.
    let centre = Point::mean(points.iter().copied());
    let doubled = points.iter().map(|&point| (point - centre).rotated(point - centre));
    let back = Point::polar(1.0, -Point::mean(doubled).angle() / 2.0);
    for point in &mut points {
        *point = point.rotated(back);
    }
    points
}

/// Packs the blocks into rows, the tallest first.
fn pack(blocks: Vec<Block>, count: usize) -> Vec<Point> {
    const GAP: Point = Point { x: 1.2, y: 1.2 };
    let measured = blocks.into_iter().map(|block| {
        let [min, max] = Point::bounds(block.iter().map(|entry| entry.1));
        (block, min, max - min + GAP)
    });
    let mut blocks: Vec<_> = measured.collect();
    blocks.sort_by(|(_, _, a), (_, _, b)| b.y.total_cmp(&a.y));
    let area: f64 = blocks.iter().map(|(_, _, size)| size.x * size.y).sum();
    let width = blocks.iter().map(|(_, _, size)| size.x).fold((1.8 * area).sqrt(), f64::max);
    let mut points = vec![Point::default(); count];
    let mut corner = Point::default();
    let mut bottom = 0.0;
    for (block, min, size) in blocks {
        if corner.x + size.x > width {
            corner = Point { x: 0.0, y: bottom };
        }
        for (node, point) in block {
            points[node] = point - min + corner;
        }
        bottom = f64::max(bottom, corner.y + size.y);
        corner.x += size.x;
    }
    points
}

/// Each edge once.
fn edges(graph: &Graph) -> impl Iterator<Item = [usize; 2]> {
    graph
        .iter()
        .enumerate()
        .flat_map(|(a, near)| near.iter().filter(move |&&b| a < b).map(move |&b| [a, b]))
}

/// The median length of the edges, ignoring those of length 0.
fn typical_length(graph: &Graph, points: &[Point]) -> Option<f64> {
    let lengths = edges(graph).map(|[a, b]| (points[a] - points[b]).length());
    let mut lengths: Vec<f64> = lengths.filter(|&length| length > 0.0).collect();
    lengths.sort_by(f64::total_cmp);
    lengths.get(lengths.len() / 2).copied()
}

#[cfg(test)]
mod tests {
    use pmuplace_network::{Bus, NetworkBuilder};

    use super::*;

    fn closest_pair(points: &[Point]) -> f64 {
        let pairs =
            (0..points.len()).flat_map(|a| (0..a).map(move |b| (points[a] - points[b]).length()));
        pairs.fold(f64::INFINITY, f64::min)
    }

    fn network(places: &[Option<[f64; 2]>], lines: &[[usize; 2]]) -> Network {
        let mut builder = NetworkBuilder::new();
        let mut keys = Vec::new();
        for (at, &place) in places.iter().enumerate() {
            let mut bus = Bus::new(at.to_string());
            bus.coordinates = place;
            keys.push(builder.bus(bus).unwrap());
        }
        for &[a, b] in lines {
            builder.line(keys[a], keys[b], None);
        }
        builder.build().unwrap()
    }

    #[test]
    fn ieee_118_has_room_for_every_bus_and_few_crossings() {
        let network = pmuplace_topology::Network::built_in("ieee118").unwrap();
        let points = Layout::new(&network, &[]).points;
        let graph = network
            .nodes()
            .map(|node| network.neighbours(node).iter().map(|far| far.get()).collect())
            .collect();
        assert!(closest_pair(&points) > 0.55, "{}", closest_pair(&points));
        assert!(polish::crossings(&graph, &points) < 30);
        assert_eq!(points, Layout::new(&network, &[]).points);
    }

    #[test]
    fn north_is_up_and_buses_in_one_place_are_set_apart() {
        let places = [
            Some([10.0, 50.0]),
            Some([10.0, 51.0]),
            Some([10.0, 51.0]),
            Some([12.0, 50.0]),
            None,
            None,
        ];
        let layout = Layout::new(&network(&places, &[[0, 1], [1, 2], [0, 3], [3, 4]]), &[]);
        let points = &layout.points;
        assert!(layout.geographic && points[1].y < points[0].y && points[3].x > points[0].x);
        assert!(closest_pair(points) > 0.2);
    }

    #[test]
    fn absurd_coordinates_still_give_a_drawing() {
        for places in
            [[[1e308, -1e308], [-1e308, 1e308], [0.0, 0.0]], [[1.0, 1.0]; 3], [[f64::NAN, 0.0]; 3]]
        {
            let layout = Layout::new(&network(&places.map(Some), &[[0, 1], [1, 2]]), &[]);
            assert!(layout.size.length() < 100.0 && closest_pair(&layout.points) > 0.2);
        }
    }
}
