//! The least cost when every row is known: one solve, whose answer is the result.

use pmuplace_cover::{Control, ControlExt, Effort};

use super::master::{Master, Selection};
use crate::Error;
use crate::rounds::Standing;

pub(super) fn solve(master: &mut Master, control: &Control) -> Result<Standing<Selection>, Error> {
    let proof = control.clone().with_effort(Effort::Proof);
    let (solution, bound) = master.solve(&Standing::new(), &proof)?;
    let standing = Standing { best: Some(master.final_answer(solution)), bound };
    control.report(standing.progress(), bound);
    Ok(standing)
}
