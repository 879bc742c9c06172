//! Places from the file's coordinates.

use std::collections::{HashMap, VecDeque};

use pmuplace_topology::Network;

use super::{Block, Graph, Point, typical_length};

/// The nodes with coordinates, and all that are joined to them. `None` unless half of the buses
/// have coordinates, and those differ.
pub(super) fn place(network: &Network, graph: &Graph) -> Option<Block> {
    let given = |node| {
        network.bus(node).coordinates.filter(|place| place.iter().all(|part| part.abs() < 1e100))
    };
    let mut places: Vec<_> =
        network.nodes().map(|node| given(node).map(|[x, y]| Point { x, y })).collect();
    let [least, most] = Point::bounds(places.iter().flatten().copied());
    if 2 * places.iter().flatten().count() < network.bus_count() || (most - least).length() < 1e-9 {
        return None;
    }
    // Degrees of longitude shrink towards the poles.
    let degrees = least.x >= -180.0 && most.x <= 180.0 && least.y > -85.0 && most.y < 85.0;
    let narrowing = if degrees { least.y.midpoint(most.y).to_radians().cos() } else { 1.0 };
    for place in places.iter_mut().flatten() {
        *place = Point { x: (place.x - least.x) * narrowing, y: most.y - place.y };
    }

    let mut queue: VecDeque<usize> =
        (0..graph.len()).filter(|&node| places[node].is_some()).collect();
    while let Some(node) = queue.pop_front() {
        for &far in &graph[node] {
            if places[far].is_none() {
                places[far] = Some(Point::mean(graph[far].iter().filter_map(|&near| places[near])));
                queue.push_back(far);
            }
        }
    }

    let points: Vec<Point> = places.iter().map(|place| place.unwrap_or_default()).collect();
    let even = (most - least).length() / (graph.len() as f64).sqrt();
    let unit = typical_length(graph, &points).unwrap_or(even).clamp(even / 4.0, even / 1.5);
    // The buses of one substation share a place, and go around it like the seeds of a sunflower.
    let mut taken = HashMap::<[i64; 2], f64>::new();
    let mut apart = |point: Point| {
        let before = taken
            .entry([point.x, point.y].map(|part| (part * 20.0).round() as i64))
            .or_insert(-1.0);
        *before += 1.0;
        point + Point::polar(0.35 * before.sqrt(), 2.4 * *before)
    };
    let placed = places
        .into_iter()
        .enumerate()
        .filter_map(|(node, place)| Some((node, apart(place? * (1.0 / unit)))));
    Some(placed.collect())
}
