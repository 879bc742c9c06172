//! The coefficients of the equations, from the π model of each branch.

use pmuplace_cover::Lists;
use pmuplace_topology::{Impedance, Network};

use crate::Equation;
use crate::field::Element;

/// The reactance that stands for a branch with no impedance at all, per unit.
const SHORT: f64 = 1e-9;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Coefficient {
    pub(crate) value: Element,
    /// For a far end: what its branches add to the coefficient of the equation's own node.
    pub(crate) own_share: Element,
}

/// One coefficient for each entry of `members`.
pub(crate) fn coefficients(
    network: &Network,
    equations: &[Equation],
    members: &Lists,
    of_node: &Lists,
) -> Vec<Coefficient> {
    let mut all = vec![Coefficient::default(); members.items().len()];
    for (at, equation) in equations.iter().enumerate() {
        if let (node, None) = equation.ends() {
            let [conductance, susceptance] = network.bus(node).shunt;
            all[members.range(at).start].value = Element::complex(conductance, susceptance);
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
                .filter(|&at| equations[at].ends().0 == near);
            for at in own {
                let Ok(place) = members[at][1..].binary_search(&(far.get() as u32)) else {
                    continue;
                };
                let [near_factor, far_factor] =
                    model.get_or_insert_with(|| currents(impedance))[side];
                let first = members.range(at).start;
                all[first].value = all[first].value + near_factor;
                let entry = &mut all[first + 1 + place];
                *entry = Coefficient {
                    value: entry.value + far_factor,
                    own_share: entry.own_share + near_factor,
                };
            }
        }
    }
    all
}

/// For the current into each end: the factors of that end's voltage and of the other's.
fn currents(model: Impedance) -> [[Element; 2]; 2] {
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
