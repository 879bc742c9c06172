//! How time and memory grow with size, on shapes that would expose quadratic behaviour.

use pmuplace::Network;
use pmuplace_output::{Sheet, blank, row};

use crate::cases::Case;
use crate::process::{Run, Scratch};
use crate::results::rounded;
use crate::{Args, Result};

const SIZES: [usize; 2] = [50_000, 500_000];
/// One branch in this many is a named outage.
const BRANCHES_PER_OUTAGE: usize = 50;
const WITH_OUTAGES: &str = "grid with outages";

type Branches = Vec<[usize; 2]>;

/// Copies of a real grid, each tied to the one before.
fn tiled(tile: &Network, size: usize) -> Branches {
    let copy = |first: usize| {
        let own =
            tile.branches().iter().map(move |at| [first + at.from.get(), first + at.to.get()]);
        own.chain(first.checked_sub(1).map(|last| [last, first]))
    };
    (0..size).step_by(tile.bus_count()).flat_map(copy).collect()
}

fn solve(branches: &Branches, with_outages: bool) -> Result<Run> {
    let scratch = Scratch::new()?;
    let buses = 0..=branches.iter().flatten().copied().max().unwrap_or(0);
    let buses = String::from_iter(buses.map(|bus| format!("{} 1 1 0\n", bus + 1)));
    let ends = branches.iter().map(|[from, to]| format!("{},{}", from + 1, to + 1));
    let lines = String::from_iter(ends.clone().map(|ends| ends + ",0,1,0,0,0,0,0,0,1\n"));
    let case = format!("mpc.bus = [{buses}];\nmpc.gen = [];\nmpc.branch = [{lines}];\n");
    let network = scratch.file("network.m", &case)?;
    if !with_outages {
        return Run::median(&["solve", &network]);
    }
    let named =
        ends.enumerate().step_by(BRANCHES_PER_OUTAGE).map(|(at, ends)| format!("out{at},{ends}\n"));
    let outages =
        scratch.file("outages.csv", &format!("name,from,to\n{}", String::from_iter(named)))?;
    Run::median(&["solve", &network, "--outages", &outages])
}

pub(super) fn measure(_: &Args) -> Result<Sheet> {
    let tile = Case::find("case_ACTIVSg10k")?.read()?;
    type Maker<'a> = &'a dyn Fn(usize) -> Branches;
    let shapes: [(&str, Maker); 5] = [
        ("grid", &|size| tiled(&tile, size)),
        ("chain", &|size| (1..size).map(|bus| [bus - 1, bus]).collect()),
        ("ring", &|size| (0..size).map(|bus| [bus, (bus + 1) % size]).collect()),
        ("hub", &|size| (1..=size).map(|bus| [0, bus]).collect()),
        (WITH_OUTAGES, &|size| tiled(&tile, size)),
    ];
    let mut rows = Vec::new();
    for (shape, make) in shapes {
        let [small, large] = SIZES.map(|size| solve(&make(size), shape == WITH_OUTAGES));
        let (small, large) = (small?, large?);
        let growth = |small: Option<f64>, large: Option<f64>| {
            let ratio = small.zip(large).map(|(small, large)| large / small);
            [small, large, ratio].map(|figure| blank(figure.map(rounded))).into()
        };
        let time = growth(Some(small.solve_s), Some(large.solve_s));
        rows.push([row![shape], time, growth(small.peak_mb, large.peak_mb)].concat());
    }
    Ok(Sheet::new(
        ["shape", "50k_s", "500k_s", "time_ratio", "50k_mb", "500k_mb", "memory_ratio"],
        rows,
    ))
}
