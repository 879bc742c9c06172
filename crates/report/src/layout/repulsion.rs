//! The repulsion of all nodes on one. Distant groups act as a single charge, after Barnes and Hut.

use super::Point;

/// A k-d tree in depth-first order.
pub(super) struct Field {
    cells: Vec<Cell>,
    nodes: Vec<(usize, Point)>,
}

struct Cell {
    centre: Point,
    charge: f64,
    /// Within this squared distance, the cell is opened and its children are visited.
    near: f64,
    /// The first cell that is not one of its descendants.
    after: usize,
}

impl Field {
    pub(super) fn new(points: &[Point]) -> Self {
        let mut cells = Vec::with_capacity(2 * points.len());
        let mut nodes: Vec<_> = points.iter().copied().enumerate().collect();
        split(&mut nodes, &mut cells);
        Self { cells, nodes }
    }

    /// The nodes, with those that are close in the plane close in the order.
    pub(super) fn nodes(&self) -> impl Iterator<Item = usize> {
        self.nodes.iter().map(|entry| entry.0)
    }

    /// The force, which falls with the square of the distance. A node does not push itself.
    pub(super) fn at(&self, point: Point) -> Point {
        let mut force = Point::default();
        let mut next = 0;
        while let Some(cell) = self.cells.get(next) {
            let away = point - cell.centre;
            let squared = away.dot(away);
            if squared < cell.near {
                next += 1;
            } else {
                force = force + away * (cell.charge / (squared * squared.sqrt() + 1e-9));
                next = cell.after;
            }
        }
        force
    }
}

fn split(nodes: &mut [(usize, Point)], cells: &mut Vec<Cell>) {
    let points = nodes.iter().map(|entry| entry.1);
    let [min, max] = Point::bounds(points.clone());
    let at = cells.len();
    let size = max - min;
    cells.push(Cell {
        centre: Point::mean(points),
        charge: nodes.len() as f64,
        near: size.dot(size),
        after: 0,
    });
    if nodes.len() > 1 {
        let half = nodes.len() / 2;
        let key = |point: Point| if size.x > size.y { point.x } else { point.y };
        nodes.select_nth_unstable_by(half, |a, b| key(a.1).total_cmp(&key(b.1)));
        split(&mut nodes[..half], cells);
        split(&mut nodes[half..], cells);
    }
    cells[at].after = cells.len();
}
