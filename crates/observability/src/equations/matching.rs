//! Which unknowns a system of equations fixes, by its structure alone.

use pmuplace_cover::Lists;

const NONE: u32 = u32::MAX;

/// For each unknown, the equation that fixes it, given the equations that each appears in.
///
/// A maximum matching pairs unknowns with equations. An unknown is fixed unless some maximum
/// matching leaves it out, which is the Dulmage-Mendelsohn decomposition.
pub(crate) fn fixing(appears_in: &Lists, equations: usize) -> Vec<Option<u32>> {
    let mut partner = vec![NONE; appears_in.len()];
    let mut holder = vec![NONE; equations];
    // The unknown through which a search reached each equation. What a failed search reaches can
    // never lead to a free equation, so those marks stay, and are the answer at the end.
    let mut reached = vec![NONE; equations];
    let (mut queue, mut marked) = (Vec::new(), Vec::new());
    for first in 0..appears_in.len() as u32 {
        queue.clear();
        marked.clear();
        queue.push(first);
        let (mut next, mut free) = (0, None);
        while let (Some(&unknown), None) = (queue.get(next), free) {
            next += 1;
            for &equation in &appears_in[unknown as usize] {
                if reached[equation as usize] == NONE {
                    reached[equation as usize] = unknown;
                    marked.push(equation);
                    match holder[equation as usize] {
                        NONE => free = free.or(Some(equation)),
                        other => queue.push(other),
                    }
                }
            }
        }
        let Some(mut equation) = free else { continue };
        while equation != NONE {
            let unknown = reached[equation as usize];
            holder[equation as usize] = unknown;
            equation = std::mem::replace(&mut partner[unknown as usize], equation);
        }
        marked.iter().for_each(|&equation| reached[equation as usize] = NONE);
    }
    partner
        .into_iter()
        .map(|equation| {
            (equation != NONE && reached[equation as usize] == NONE).then_some(equation)
        })
        .collect()
}
