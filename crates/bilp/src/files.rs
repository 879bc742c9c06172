//! A program as a file for other solvers, in the LP format of CPLEX or in free MPS.

use std::collections::HashSet;

use pmuplace_cover::Cost;

use crate::Program;
use crate::program::Constraint;

/// Readers have different limits on the lengths of lines and names, but all accept these.
const MAX_LINE: usize = 200;
const MAX_NAME: usize = 80;

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// The LP format.
    Lp,
    /// Free MPS.
    Mps,
}

/// A program of binary variables, with the names and costs that the user knows.
pub struct Listing<'a> {
    /// The program.
    pub program: &'a Program,
    /// What each variable stands for. It must begin with a word, and may hold any text after that.
    pub labels: &'a [String],
    /// Converts an integer cost to the user's units.
    pub amount: &'a dyn Fn(Cost) -> f64,
    /// The constant term of the objective. Not every reader accepts one, so it is written as the
    /// cost of one more variable, which is fixed at 1.
    pub constant: f64,
    /// Lines of comment for the top.
    pub remarks: &'a [String],
}

impl Listing<'_> {
    /// The text of the file.
    pub fn write(&self, dialect: Dialect) -> String {
        let names = self.names();
        let mark = if dialect == Dialect::Lp { '\\' } else { '*' };
        let renamed =
            names.iter().zip(self.labels).filter(|(name, label)| **name != label.replace(' ', "_"));
        let remarks = self
            .remarks
            .iter()
            .cloned()
            .chain(renamed.map(|(name, label)| format!("{name} is {label}")));
        let comment = |text: String| {
            let text: String = text.chars().take(MAX_LINE).flat_map(char::escape_default).collect();
            format!("{mark} {}\n", text.replace("\\'", "'"))
        };
        let body = if dialect == Dialect::Lp { self.lp(&names) } else { self.mps(&names) };
        remarks.map(comment).collect::<String>() + &body
    }

    /// Distinct variable names, made only of characters that no reader treats specially.
    fn names(&self) -> Vec<String> {
        let mut taken = HashSet::new();
        let mut names = Vec::new();
        for (label, number) in self.labels.iter().zip(1_usize..) {
            let safe = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
            let name: String = label.chars().take(MAX_NAME).map(safe).collect();
            let is_new = taken.insert(name.clone());
            names.push(if is_new { name } else { format!("{name}.{number}") });
        }
        names
    }

    fn costs(&self) -> impl Iterator<Item = f64> {
        self.program.variables.iter().map(|variable| (self.amount)(variable.cost))
    }

    fn lp(&self, names: &[String]) -> String {
        let term = |factor: f64, name: &str| format!("{factor:+} {name}");
        let costs = self.costs().zip(names).map(|(cost, name)| term(cost, name));
        let objective = ["cost:".into(), term(self.constant, "fixed")].into_iter().chain(costs);
        let mut text = format!("Minimize\n{}Subject To\n settled: fixed = 1\n", wrapped(objective));
        for (Constraint { terms, least }, number) in self.program.constraints.iter().zip(1..) {
            let terms = terms.iter().map(|&(variable, factor)| term(factor, &names[variable.at]));
            text += &wrapped(
                [format!("row{number}:")].into_iter().chain(terms).chain([format!(">= {least}")]),
            );
        }
        text + "Binary\n"
            + &wrapped(["fixed".into()].into_iter().chain(names.iter().cloned()))
            + "End\n"
    }

    fn mps(&self, names: &[String]) -> String {
        let mut rows = String::new();
        let mut sides = String::new();
        let mut columns: Vec<String> = self
            .costs()
            .zip(names)
            .map(|(cost, name)| format!("    {name} cost {cost}\n"))
            .collect();
        for (Constraint { terms, least }, number) in self.program.constraints.iter().zip(1..) {
            rows += &format!(" G  row{number}\n");
            sides += &format!("    demand row{number} {least}\n");
            for &(variable, factor) in terms {
                columns[variable.at] +=
                    &format!("    {} row{number} {factor}\n", names[variable.at]);
            }
        }
        let bounds: String = names.iter().map(|name| format!(" UP bound {name} 1\n")).collect();
        let columns = columns.concat();
        let constant = self.constant;
        [
            format!("NAME pmuplace\nROWS\n N  cost\n E  settled\n{rows}"),
            format!("COLUMNS\n    first 'MARKER' 'INTORG'\n    fixed cost {constant}\n    fixed settled 1\n"),
            format!("{columns}    last 'MARKER' 'INTEND'\nRHS\n    demand settled 1\n{sides}"),
            format!("BOUNDS\n UP bound fixed 1\n{bounds}ENDATA\n"),
        ]
        .concat()
    }
}

/// Words on indented lines.
fn wrapped(words: impl Iterator<Item = String>) -> String {
    let mut text = String::new();
    let mut line_start = 0;
    for word in words {
        if text.len() - line_start + word.len() > MAX_LINE {
            text.push('\n');
            line_start = text.len();
        }
        text.extend([" ", &word]);
    }
    text + "\n"
}
