//! A whole solver, and a study that uses it.

use pmuplace::cover::{Control, Cover, Solution, SolveError};
use pmuplace::{Network, Solver, Study};

/// Meets each row in turn with its cheapest columns.
struct FirstFit;

impl Solver for FirstFit {
    fn name(&self) -> &'static str {
        "first-fit"
    }

    fn solve(&self, cover: &Cover, _: &Control) -> Result<Solution, SolveError> {
        let mut chosen = vec![false; cover.column_count()];
        let mut columns = Vec::new();
        for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
            let mut row = row.to_vec();
            row.sort_by_key(|&column| (!chosen[column as usize], cover.costs()[column as usize]));
            for &column in &row[..demand.into()] {
                chosen[column as usize] = true;
                columns.push(column);
            }
        }
        Ok(Solution::new(cover, columns))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let network = Network::built_in("ieee14").ok_or("no such system")?;
    let placement = Study::new(&network).solver(Box::new(FirstFit)).solve()?;
    println!("{}: PMUs at {:?}", placement.status, network.ids(&placement.pmus));
    Ok(())
}
