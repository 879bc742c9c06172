//! The multilevel spring-electrical layout of Hu (Mathematica Journal 10, 2005): merge neighbours,
//! lay out the smaller graph, and let edges pull and nodes push from there.

use std::f64::consts::TAU;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::repulsion::Field;
use super::{Graph, Point, Random, edges, typical_length};

/// Places the nodes of a connected graph.
pub(super) fn place(graph: &Graph, random: &mut Random) -> Vec<Point> {
    let points = refine(graph, random);
    let scale = 1.0 / typical_length(graph, &points).unwrap_or(1.0);
    points.into_iter().map(|point| point * scale).collect()
}

fn refine(graph: &Graph, random: &mut Random) -> Vec<Point> {
    if graph.len() <= 2 {
        return (0..graph.len()).map(|at| Point { x: at as f64, y: 0.0 }).collect();
    }
    let (coarse, parents) = coarsen(graph, random);
    let centres = refine(&coarse, random);
    let growth = (graph.len() as f64 / coarse.len() as f64).sqrt();
    let spread = 0.1 * growth;
    let mut jitter = || {
        Point::polar(
            spread * random.random_range(0.1..1.0_f64).sqrt(),
            random.random_range(0.0..TAU),
        )
    };
    let mut points: Vec<_> =
        parents.iter().map(|&parent| centres[parent] * growth + jitter()).collect();
    relax(graph, &mut points);
    points
}

/// Pairs each node with a free neighbour, or else adds it to a neighbour's group. So the graph at
/// least halves, even around a hub.
fn coarsen(graph: &Graph, random: &mut Random) -> (Graph, Vec<usize>) {
    const FREE: usize = usize::MAX;
    let mut order: Vec<usize> = (0..graph.len()).collect();
    order.shuffle(random);
    let mut parents = vec![FREE; graph.len()];
    let mut sizes = Vec::new();
    for node in order {
        if parents[node] != FREE {
            continue;
        }
        let near = graph[node].iter().copied();
        if let Some(mate) =
            near.clone().filter(|&far| parents[far] == FREE).min_by_key(|&far| graph[far].len())
        {
            parents[node] = sizes.len();
            parents[mate] = sizes.len();
            sizes.push(2);
        } else if let Some(group) = near.map(|far| parents[far]).min_by_key(|&group| sizes[group]) {
            parents[node] = group;
            sizes[group] += 1;
        }
    }
    let mut coarse = vec![Vec::new(); sizes.len()];
    for [a, b] in edges(graph).map(|ends| ends.map(|end| parents[end])).filter(|[a, b]| a != b) {
        coarse[a].push(b);
        coarse[b].push(a);
    }
    for near in &mut coarse {
        near.sort_unstable();
        near.dedup();
    }
    (coarse, parents)
}

/// Moves each node along the force on it, by a step that shrinks with each sweep.
fn relax(graph: &Graph, points: &mut [Point]) {
    let sweeps = (1_000_000 / graph.len()).clamp(20, 150);
    for sweep in 0..sweeps {
        let step = 0.04_f64.powf(sweep as f64 / sweeps as f64);
        let field = Field::new(points);
        for node in field.nodes() {
            let here = points[node];
            let pulls = graph[node].iter().map(|&far| points[far] - here);
            let force = pulls.fold(field.at(here), |sum, pull| sum + pull * pull.length());
            points[node] = here + force * (step / force.length().max(1e-9));
        }
    }
}
