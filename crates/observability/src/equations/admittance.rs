//! The coefficients of the equations, from the π model of each branch.

use pmuplace_cover::Lists;
use pmuplace_topology::{Impedance, Network};

use super::Equation;
use super::field::Element;

/// The reactance that stands for a branch with no impedance at all, per unit.
const SHORT: f64 = 1e-9;

/// One coefficient for each entry of `members`.
pub(super) fn coefficients(
    network: &Network,
    equations: &[Equation],
    members: &Lists,
    of_node: &Lists,
) -> Vec<Element> {
    let mut all = vec![Element::ZERO; members.items().len()];
    for (at, equation) in equations.iter().enumerate() {
        if equation.far_end().is_none() {
            let [conductance, susceptance] = network.bus(equation.node()).shunt;
            all[members.range(at).start] = Element::complex(conductance, susceptance);
        }
    }
    for branch in network.branches() {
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
                    model.get_or_insert_with(|| currents(impedance))[side];
                let first = members.range(at).start;
                all[first] = all[first] + near_factor;
                all[first + 1 + place] = all[first + 1 + place] + far_factor;
            }
        }
    }
    all
}

/// For the current into each end: the factors of that end's voltage and of the other's.
pub(super) fn currents(model: Impedance) -> [[Element; 2]; 2] {
    let x = if model.r == 0.0 && model.x == 0.0 { SHORT } else { model.x };
    let series = Element::complex(model.r, x).inverse();
    let own = series + Element::complex(0.0, model.b / 2.0);
    let ratio = Element::real(model.ratio).inverse();
    // The turn and its exact inverse, so that a phase shifter neither makes nor loses current.
    let (sin, cos) = model.shift.to_radians().sin_cos();
    let turn = Element::complex(cos, sin);
    let across = Element::ZERO - series * ratio;
    [[own * ratio * ratio, across * turn], [own, across * turn.inverse()]]
}
