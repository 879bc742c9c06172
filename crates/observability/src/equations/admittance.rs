//! The coefficients of the equations, from the π model of each branch.

use pmuplace_cover::Lists;
use pmuplace_network::{Impedance, Network};

use super::Equation;
use super::coefficient::Coefficient;

/// The reactance that stands for a branch with no impedance at all, per unit.
const SHORT_REACTANCE: f64 = 1e-9;

/// One coefficient for each entry of `members`.
pub(super) fn coefficients(
    network: &Network,
    equations: &[Equation],
    members: &Lists,
    of_node: &Lists,
) -> Vec<Coefficient> {
    let mut all = vec![Coefficient::ZERO; members.items().len()];
    for (at, equation) in equations.iter().enumerate() {
        if equation.far_end().is_none() {
            let [conductance, susceptance] = network.bus(equation.node()).shunt;
            // The seeds of shunts count down from the top, so they differ from those of branches.
            let seed = u64::MAX - at as u64;
            all[members.range(at).start] = Coefficient::from_data(conductance, susceptance, seed);
        }
    }
    for (position, branch) in network.branches().iter().enumerate() {
        let Some(impedance) = branch.impedance else { continue };
        // Computed only if an equation uses this branch.
        let mut admittances = None;
        let directions = [[branch.from, branch.to], [branch.to, branch.from]];
        for (side, [near, far]) in directions.into_iter().enumerate() {
            for &equation in &of_node[near.get()] {
                let equation = equation as usize;
                if equations[equation].node() != near {
                    continue;
                }
                let Ok(place) = members[equation][1..].binary_search(&(far.get() as u32)) else {
                    continue;
                };
                let [of_near, of_far] =
                    admittances.get_or_insert_with(|| currents(impedance, position))[side];
                let first = members.range(equation).start;
                all[first] = all[first] + of_near;
                all[first + 1 + place] = all[first + 1 + place] + of_far;
            }
        }
    }
    all
}

/// For the current into each end: the coefficients of that end's voltage and of the other end's.
/// `branch` is the position of the branch in the network.
pub(super) fn currents(model: Impedance, branch: usize) -> [[Coefficient; 2]; 2] {
    let [series_seed, charging_seed, ratio_seed, shift_seed] =
        [0, 1, 2, 3].map(|offset| 4 * branch as u64 + offset);
    let x = if model.r == 0.0 && model.x == 0.0 { SHORT_REACTANCE } else { model.x };
    let series = Coefficient::from_data(model.r, x, series_seed).inverse();
    let own = series + Coefficient::from_data(0.0, model.b / 2.0, charging_seed);
    // A line's ratio of 1 and shift of 0 are exact, so they have no rounding error.
    let inverse_ratio = match model.ratio {
        1.0 => Coefficient::ONE,
        off_nominal => Coefficient::from_data(off_nominal, 0.0, ratio_seed).inverse(),
    };
    let rotation = match model.shift.to_radians().sin_cos() {
        (0.0, _) => Coefficient::ONE,
        (sin, cos) => Coefficient::from_data(cos, sin, shift_seed),
    };
    // The far end uses the exact inverse of the rotation, so that a phase shifter is lossless.
    let mutual = -(series * inverse_ratio);
    [[own * inverse_ratio * inverse_ratio, mutual * rotation], [own, mutual * rotation.inverse()]]
}
