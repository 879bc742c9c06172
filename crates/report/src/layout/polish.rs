//! Annealing for small drawings, after Davidson and Harel (ACM Transactions on Graphics 15, 1996).
//! Springs give the shape; this removes crossings, and keeps buses off each other and off branches.

use std::f64::consts::TAU;

use rand::RngExt;

use super::{Graph, Point, Random, edges};

/// Larger networks are not annealed, since a sweep takes quadratic time.
pub(super) const MAX_NODES: usize = 600;
/// A node is penalised for being closer than this to another node, and to an edge.
const NODE_CLEARANCE: f64 = 1.05;
const EDGE_CLEARANCE: f64 = 0.5;
const CROSSING_PENALTY: f64 = 2.5;

pub(super) fn crossings(graph: &Graph, points: &[Point]) -> usize {
    let lines: Vec<_> = edges(graph).map(|ends| ends.map(|end| points[end])).collect();
    (0..lines.len())
        .map(|at| lines[..at].iter().filter(|&&other| cross(lines[at], other)).count())
        .sum()
}

pub(super) fn anneal(graph: &Graph, points: &mut [Point], random: &mut Random) {
    let edges: Vec<_> = edges(graph).collect();
    let sweeps = (30_000_000 / (graph.len() + edges.len()) / (1 + edges.len())).min(1000);
    for sweep in 0..sweeps {
        let temperature = 0.02_f64.powf(sweep as f64 / sweeps as f64);
        for node in 0..graph.len() {
            // A long jump now and then takes a node to the other side of an edge.
            let reach = if random.random_bool(0.25) { 2.5 } else { 0.1 + 0.6 * temperature };
            let there = points[node]
                + Point::polar(random.random_range(0.0..reach), random.random_range(0.0..TAU));
            let [before, after] =
                [points[node], there].map(|place| energy(graph, &edges, points, node, place));
            if after < before - 0.15 * temperature * random.random::<f64>().ln() {
                points[node] = there;
            }
        }
    }
}

/// The terms of the drawing's energy that depend on one node, if that is at `place`.
fn energy(graph: &Graph, edges: &[[usize; 2]], points: &[Point], node: usize, place: Point) -> f64 {
    let own = || graph[node].iter().map(|&far| (far, [place, points[far]]));
    let [min, max] = Point::bounds(own().map(|edge| edge.1[1]).chain([place]));
    let nearby = |[a, b]: [Point; 2]| {
        a.x.max(b.x) > min.x - NODE_CLEARANCE
            && a.x.min(b.x) < max.x + NODE_CLEARANCE
            && a.y.max(b.y) > min.y - NODE_CLEARANCE
            && a.y.min(b.y) < max.y + NODE_CLEARANCE
    };
    let mut sum: f64 = own().map(|(_, [a, b])| 0.5 * ((a - b).length() - 1.0).powi(2)).sum();
    for (other, &point) in
        points.iter().enumerate().filter(|&(other, &point)| other != node && nearby([point; 2]))
    {
        sum += 10.0 * (NODE_CLEARANCE - (point - place).length()).max(0.0).powi(2);
        sum += own()
            .filter(|edge| edge.0 != other)
            .map(|edge| edge_penalty(point, edge.1))
            .sum::<f64>();
    }
    for line in edges
        .iter()
        .filter(|ends| !ends.contains(&node))
        .map(|ends| ends.map(|end| points[end]))
        .filter(|&line| nearby(line))
    {
        sum += edge_penalty(place, line)
            + CROSSING_PENALTY * own().filter(|edge| cross(edge.1, line)).count() as f64;
    }
    sum
}

/// The penalty on a node that is close to an edge.
fn edge_penalty(point: Point, [a, b]: [Point; 2]) -> f64 {
    let along = ((point - a).dot(b - a) / (b - a).dot(b - a).max(1e-9)).clamp(0.0, 1.0);
    15.0 * (EDGE_CLEARANCE - (a + (b - a) * along - point).length()).max(0.0).powi(2)
}

/// Lines that only share an end do not cross.
fn cross([a, b]: [Point; 2], [c, d]: [Point; 2]) -> bool {
    let separates = |from: Point, to: Point, p: Point, q: Point| {
        (to - from).cross(p - from) * (to - from).cross(q - from) < 0.0
    };
    separates(a, b, c, d) && separates(c, d, a, b)
}
