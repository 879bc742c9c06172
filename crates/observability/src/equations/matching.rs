//! Which unknowns a system of equations determines, by its structure alone.

use pmuplace_cover::Lists;

const NONE: u32 = u32::MAX;

/// For each unknown, the equation that determines it, given the equations that each appears in.
///
/// A maximum matching pairs unknowns with equations. An unknown is determined unless some maximum
/// matching leaves it out, which is the Dulmage-Mendelsohn decomposition.
pub(crate) fn determining_equations(appears_in: &Lists, equations: usize) -> Vec<Option<u32>> {
    let mut equation_of = vec![NONE; appears_in.len()];
    let mut unknown_of = vec![NONE; equations];
    // The unknown from which a search for an augmenting path reached each equation. A failed search
    // reaches only equations that can never lead to an unmatched one, so its marks are kept. At the
    // end they mark the underdetermined part of the system.
    let mut reached_from = vec![NONE; equations];
    let mut queue = Vec::new();
    let mut marked = Vec::new();
    for start in 0..appears_in.len() as u32 {
        queue.clear();
        marked.clear();
        queue.push(start);
        let mut next = 0;
        let mut unmatched = None;
        while unmatched.is_none()
            && let Some(&unknown) = queue.get(next)
        {
            next += 1;
            for &equation in &appears_in[unknown as usize] {
                if reached_from[equation as usize] == NONE {
                    reached_from[equation as usize] = unknown;
                    marked.push(equation);
                    match unknown_of[equation as usize] {
                        NONE => unmatched = unmatched.or(Some(equation)),
                        other => queue.push(other),
                    }
                }
            }
        }
        let Some(mut equation) = unmatched else { continue };
        // Augment the matching along the path back to `start`.
        while equation != NONE {
            let unknown = reached_from[equation as usize];
            unknown_of[equation as usize] = unknown;
            equation = std::mem::replace(&mut equation_of[unknown as usize], equation);
        }
        for &equation in &marked {
            reached_from[equation as usize] = NONE;
        }
    }
    let if_determined = |equation: u32| {
        let is_determined = equation != NONE && reached_from[equation as usize] == NONE;
        is_determined.then_some(equation)
    };
    equation_of.into_iter().map(if_determined).collect()
}
