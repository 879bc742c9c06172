//! A layout from the coordinates in the network's file.

use std::collections::{HashMap, VecDeque};

use pmuplace_network::{BusIndex, Network};

use super::{Block, Graph, Point, typical_length};

/// The nodes with coordinates, and all that are joined to them. `None` unless half of the buses
/// have coordinates, and those differ.
pub(super) fn place(
    network: &Network,
    overrides: &[(BusIndex, [f64; 2])],
    graph: &Graph,
) -> Option<Block> {
    let mut given: Vec<_> = network.nodes().map(|node| network.bus(node).coordinates).collect();
    for &(bus, place) in overrides {
        given[bus.get()] = Some(place);
    }
    let point = |place: Option<[f64; 2]>| {
        place
            .filter(|place| place.iter().all(|part| part.abs() < 1e100))
            .map(|[x, y]| Point { x, y })
    };
    let mut places: Vec<_> = given.into_iter().map(point).collect();
    let [min, max] = Point::bounds(places.iter().flatten().copied());
    if 2 * places.iter().flatten().count() < network.bus_count() || (max - min).length() < 1e-9 {
        return None;
    }
    // Degrees of longitude shrink towards the poles.
    let degrees = min.x >= -180.0 && max.x <= 180.0 && min.y > -85.0 && max.y < 85.0;
    let narrowing = if degrees { min.y.midpoint(max.y).to_radians().cos() } else { 1.0 };
    for place in places.iter_mut().flatten() {
        *place = Point { x: (place.x - min.x) * narrowing, y: max.y - place.y };
    }

    // A node without coordinates goes to the mean of its neighbours that already have a position.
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
    let even = (max - min).length() / (graph.len() as f64).sqrt();
    let unit = typical_length(graph, &points).unwrap_or(even).clamp(even / 4.0, even / 1.5);
    // The buses of one substation have the same coordinates, so they are spread out on a spiral.
    let mut counts = HashMap::<[i64; 2], f64>::new();
    let mut block = Block::new();
    for (node, place) in places.into_iter().enumerate() {
        let Some(place) = place else { continue };
        let point = place * (1.0 / unit);
        let cell = [point.x, point.y].map(|part| (part * 20.0).round() as i64);
        let earlier = counts.entry(cell).or_default();
        block.push((node, point + Point::polar(0.35 * earlier.sqrt(), 2.4 * *earlier)));
        *earlier += 1.0;
    }
    Some(block)
}
