//! The usual integer program for the joint rule: each zero-injection equation is assigned to one
//! of its buses, and each bus needs a PMU nearby or an equation.

use std::time::Duration;

use pmuplace::Network;
use pmuplace::cover::Control;
use pmuplace_bilp::Program;

use crate::Result;

/// The count and the bound that HiGHS reaches in 60 s.
pub(super) fn solve(network: &Network) -> Result<(u32, u64)> {
    let mut program = Program::new();
    let pmus: Vec<_> = network.buses().map(|_| program.integer(1, 1)).collect();
    let around = |bus| network.neighbours(bus).iter().copied().chain([bus]);
    let mut sources: Vec<Vec<_>> =
        network.buses().map(|bus| around(bus).map(|near| pmus[near.get()]).collect()).collect();
    for bus in network.zero_injection().unwrap_or_default() {
        if network.neighbours(bus).is_empty() {
            continue;
        }
        let uses: Vec<_> = around(bus).map(|member| (member, program.integer(0, 1))).collect();
        for &(member, used) in &uses {
            sources[member.get()].push(used);
        }
        program.at_least(uses.iter().map(|&(_, used)| (used, -1.0)), -1.0);
    }
    for sources in sources {
        program.at_least(sources.into_iter().map(|source| (source, 1.0)), 1.0);
    }
    let solved = program.solve(&Control::new().with_time_limit(Duration::from_secs(60)))?;
    Ok((pmus.iter().map(|&pmu| solved.value(pmu)).sum(), solved.lower_bound()))
}
