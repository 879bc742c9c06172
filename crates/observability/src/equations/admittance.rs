//! The coefficients of the equations, from the π model of each branch.

use pmuplace_cover::Lists;
use pmuplace_topology::{Impedance, Network};

use super::Equation;
use super::factor::Factor;

/// The reactance that stands for a branch with no impedance at all, per unit.
const SHORT: f64 = 1e-9;

/// One coefficient for each entry of `members`.
pub(super) fn coefficients(
    network: &Network,
    equations: &[Equation],
    members: &Lists,
    of_node: &Lists,
) -> Vec<Factor> {
    let mut all = vec![Factor::ZERO; members.items().len()];
    for (at, equation) in equations.iter().enumerate() {
        if equation.far_end().is_none() {
            let [conductance, susceptance] = network.bus(equation.node()).shunt;
            all[members.range(at).start] = Factor::datum(conductance, susceptance, !(at as u64));
        }
    }
    for (position, branch) in network.branches().iter().enumerate() {
        let Some(impedance) = branch.impedance else { continue };
        let mut model = None;
        for (side, [near, far]) in
            [[branch.from, branch.to], [branch.to, branch.from]].into_iter().enumerate()
        {
            let own = of_node[near.get()]
                .iter()
                .map(|&at| at as usize)
                .filter(|&at| equations[at].node() == near);
            for at in own {
                let Ok(place) = members[at][1..].binary_search(&(far.get() as u32)) else {
                    continue;
                };
                let [near_factor, far_factor] =
                    model.get_or_insert_with(|| currents(impedance, position))[side];
                let first = members.range(at).start;
                all[first] = all[first] + near_factor;
                all[first + 1 + place] = all[first + 1 + place] + far_factor;
            }
        }
    }
    all
}

/// For the current into each end: the factors of that end's voltage and of the other's. `branch` is
/// the position of the branch.
pub(super) fn currents(model: Impedance, branch: usize) -> [[Factor; 2]; 2] {
    let [series, charging, ratio, shift] = [0, 1, 2, 3].map(|datum| 4 * branch as u64 + datum);
    let x = if model.r == 0.0 && model.x == 0.0 { SHORT } else { model.x };
    let series = Factor::datum(model.r, x, series).inverse();
    let own = series + Factor::datum(0.0, model.b / 2.0, charging);
    // A line's ratio of 1 and shift of 0 are no measurements, and were never rounded.
    let ratio = match model.ratio {
        1.0 => Factor::ONE,
        off_nominal => Factor::datum(off_nominal, 0.0, ratio).inverse(),
    };
    let turn = match model.shift.to_radians().sin_cos() {
        (0.0, _) => Factor::ONE,
        (sin, cos) => Factor::datum(cos, sin, shift),
    };
    // The turn and its exact inverse, so that a phase shifter neither makes nor loses current.
    let across = -(series * ratio);
    [[own * ratio * ratio, across * turn], [own, across * turn.inverse()]]
}
