//! How time and memory grow with size, on shapes that trap a careless method.

use pmuplace::topology::{Bus, NetworkBuilder};
use pmuplace::{Network, Study};
use pmuplace_output::{Sheet, row};

use super::time;
use crate::results::rounded;
use crate::{Result, load};

const SMALL: usize = 50_000;

fn network(size: usize, edges: impl Iterator<Item = (usize, usize)>) -> Result<Network> {
    let mut builder = NetworkBuilder::new();
    let keys = (0..size)
        .map(|bus| Ok(builder.bus(Bus::new(bus.to_string()))?))
        .collect::<Result<Vec<_>>>()?;
    edges.for_each(|(a, b)| builder.line(keys[a], keys[b], None));
    Ok(builder.build()?)
}

/// Copies of a real grid, each tied to the one before.
fn tiled(tile: &Network, size: usize) -> Result<Network> {
    let edges = (0..size).step_by(tile.bus_count()).flat_map(|first| {
        let own = tile
            .branches()
            .iter()
            .map(move |branch| (first + branch.from.get(), first + branch.to.get()));
        own.chain(first.checked_sub(1).map(|last| (last, first)))
    });
    network(size, edges)
}

pub(super) fn measure() -> Result<Sheet> {
    let tile = load("case_ACTIVSg10k")?.1;
    type Maker<'a> = &'a dyn Fn(usize) -> Result<Network>;
    let shapes: [(&str, Maker); 4] = [
        ("grid", &|size| tiled(&tile, size)),
        ("chain", &|size| network(size, (1..size).map(|bus| (bus - 1, bus)))),
        ("ring", &|size| network(size, (0..size).map(|bus| (bus, (bus + 1) % size)))),
        ("hub", &|size| network(size + 1, (1..=size).map(|bus| (0, bus)))),
    ];
    let mut rows = Vec::new();
    for (shape, make) in shapes {
        let measure = |size| -> Result<(f64, f64)> {
            let network = make(size)?;
            let study = Study::new(&network);
            let memory = crate::memory::peak_megabytes(|| study.solve());
            Ok((time(&study)?.0, memory))
        };
        let (small, large) = (measure(SMALL)?, measure(10 * SMALL)?);
        let figures = [small.0, large.0, large.0 / small.0, small.1, large.1, large.1 / small.1];
        rows.push([row![shape], figures.map(rounded).into()].concat());
    }
    Ok(Sheet::new(
        ["shape", "50k_s", "500k_s", "time_ratio", "50k_mb", "500k_mb", "memory_ratio"],
        rows,
    ))
}
