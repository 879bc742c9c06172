//! The rows of a solve as an integer program in the user's money, for any other solver to confirm.

use pmuplace_bilp::{Dialect, Listing, Program};
use pmuplace_cover::{Column, Cover};

use crate::Catalogue;

/// The file for these rows. Its optimum is the cost of the placement, if that was proved.
pub fn export(catalogue: &Catalogue, rows: &Cover, proved: bool, dialect: Dialect) -> String {
    let model = catalogue.model();
    let money = model.sites().scale();
    let mut program = Program::new();
    let mut labels = Vec::new();
    let mut add = |program: &mut Program, cost, label| {
        labels.push(label);
        program.integer(cost, 1)
    };
    let mut opened = vec![None; catalogue.charges().len()];
    let mut variables = Vec::new();
    for column in catalogue.columns() {
        let cost = catalogue.costs()[column as usize];
        let bought = catalogue.label(column).map(|label| add(&mut program, cost, label));
        if let Some((bought, charge)) = bought.zip(catalogue.charge_of(column)) {
            let cost = catalogue.charges()[charge];
            let name = model.sites().substation_name(charge);
            let site = *opened[charge]
                .get_or_insert_with(|| add(&mut program, cost, format!("site {name}")));
            program.at_least([(site, 1.0), (bought, -1.0)], 0.0);
        }
        variables.push(bought);
    }
    let variable =
        |column: Column| variables[column as usize].expect("a column that is in use has a label");
    for pool in catalogue.pools() {
        pool.constrain(&mut program, variable);
    }
    for (row, &demand) in rows.rows().iter().zip(rows.demands()) {
        program.at_least(row.iter().map(|&column| (variable(column), 1.0)), demand.into());
    }

    let meaning = if proved {
        "The optimum is the cost that pmuplace proved. Another optimum of the rows need not be valid."
    } else {
        "The search ended without a proof, so the optimum is only a lower bound on the cost."
    };
    let name = model.network().name();
    let remarks = [
        format!("PMU placement for {name}. Every valid placement meets these rows."),
        meaning.into(),
    ];
    let constant = money.amount(catalogue.base().unsigned_abs()) * catalogue.base().signum() as f64;
    let amount = &|units| money.amount(units);
    Listing { program: &program, labels: &labels, amount, constant, remarks: &remarks }
        .write(dialect)
}
