//! Prints the admittance matrix of a network, per unit on 100 MVA, one term on each line: the ids of
//! its row and its column, then its real and imaginary part. `scripts/compare_admittances.py` reads it.

use std::error::Error;

use num_complex::Complex64;
use pmuplace_topology::{BusIndex, Network};

fn main() -> Result<(), Box<dyn Error>> {
    let network = Network::read(std::env::args().nth(1).ok_or("usage: admittances FILE")?)?;
    let print = |row: BusIndex, column: BusIndex, term: Complex64| {
        println!("{}\t{}\t{:e}\t{:e}", network.id(row), network.id(column), term.re, term.im);
    };
    for node in network.nodes() {
        let [conductance, susceptance] = network.bus(node).shunt;
        print(node, node, Complex64::new(conductance, susceptance));
    }
    for branch in network.branches() {
        let model = branch.impedance.ok_or("a branch has no impedance")?;
        let series = Complex64::new(model.r, model.x).inv();
        let own = series + Complex64::new(0.0, model.b / 2.0);
        let tap = Complex64::from_polar(model.ratio, model.shift.to_radians());
        print(branch.from, branch.from, own / tap.norm_sqr());
        print(branch.from, branch.to, -series / tap.conj());
        print(branch.to, branch.from, -series / tap);
        print(branch.to, branch.to, own);
    }
    Ok(())
}
