//! The same grid has the same admittance matrix in every format.

use num_complex::Complex64;
use pmuplace_topology::Network;

use crate::read;

/// A network of `count` buses. Each branch is `from to r x b ratio shift`, and all is per unit.
pub(crate) fn per_unit(count: usize, branches: &[&str], shunts: &[[f64; 2]]) -> Network {
    let buses = (0..count).map(|at| {
        let [g, b] = shunts.get(at).unwrap_or(&[0.0; 2]).map(|part| 100.0 * part);
        format!("{} 1 0 0 {g} {b};\n", at + 1)
    });
    let branches = branches.iter().map(|branch| {
        let words: Vec<_> = branch.split(' ').collect();
        format!("{} 0 0 0 {} 1;\n", words[..5].join(" "), words[5..].join(" "))
    });
    let (buses, branches) = (buses.collect::<String>(), branches.collect::<String>());
    read(format!("mpc.baseMVA = 100;\nmpc.bus = [{buses}];\nmpc.branch = [{branches}];\n"))
}

/// `order` gives the row of each node.
fn matrix(network: &Network, order: &[usize]) -> Vec<Vec<Complex64>> {
    let mut y = vec![vec![Complex64::ZERO; order.len()]; order.len()];
    for (node, &at) in network.nodes().zip(order) {
        y[at][at] = Complex64::new(network.bus(node).shunt[0], network.bus(node).shunt[1]);
    }
    for branch in network.branches() {
        let (from, to, z) =
            (order[branch.from.get()], order[branch.to.get()], branch.impedance.unwrap());
        let series = Complex64::new(z.r, z.x).inv();
        let tap = Complex64::from_polar(z.ratio, z.shift.to_radians());
        y[from][from] += (series + Complex64::I * z.b / 2.0) / tap.norm_sqr();
        y[to][to] += series + Complex64::I * z.b / 2.0;
        y[from][to] -= series / tap.conj();
        y[to][from] -= series / tap;
    }
    y
}

#[track_caller]
fn assert_close(found: &Network, order: &[usize], expected: &Network, tolerance: f64) {
    assert_eq!(found.node_count(), expected.node_count());
    let [found, expected] =
        [matrix(found, order), matrix(expected, &Vec::from_iter(0..order.len()))];
    for (row, (found, expected)) in found.iter().zip(&expected).enumerate() {
        let close = found.iter().zip(expected).all(|(a, b)| (a - b).norm() < tolerance);
        assert!(close, "row {row}: {found:?} is not {expected:?}");
    }
}

#[track_caller]
pub(crate) fn assert_same_admittances(found: &Network, expected: &Network) {
    assert_close(found, &Vec::from_iter(0..found.node_count()), expected, 1e-9);
}

/// The files are pypowsybl 1.16's exports of its `create_ieee14()`. Its nominal voltages differ at
/// the ends of two lines, which its CGMES cannot carry, so there all below 135 kV were set to 12.
#[test]
fn another_program_s_exports_of_ieee_14_agree_with_matpower() {
    let expected = read(include_str!("../../../../data/ieee14.m"));
    let exports: [&[u8]; 3] = [
        include_bytes!("exports/ieee14-xiidm.zip"),
        include_bytes!("exports/ieee14-cgmes.zip"),
        include_bytes!("exports/ieee14-rawx.zip"),
    ];
    for export in exports {
        let network = read(export);
        let number = |bus| {
            let label = network.bus(bus).name.as_deref().unwrap_or(network.id(bus));
            let digits = label.split(|c: char| !c.is_ascii_digit()).find(|run| !run.is_empty());
            digits.unwrap().parse::<usize>().unwrap() - 1
        };
        assert_close(&network, &network.buses().map(number).collect::<Vec<_>>(), &expected, 1e-4);
        let flags = |network: &Network, bus| (network.bus(bus).generation, network.bus(bus).load);
        for bus in network.buses() {
            assert_eq!(
                flags(&network, bus),
                flags(&expected, expected.buses().nth(number(bus)).unwrap())
            );
        }
        // A ratio on a line would move its charging to the buses, and out of what a PMU measures.
        let mut lines = network.branches().iter().filter(|branch| !branch.transformer);
        assert!(lines.all(|line| line.impedance.unwrap().ratio == 1.0));
    }
}
