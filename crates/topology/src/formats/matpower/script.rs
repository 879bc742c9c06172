//! Runs a case file as far as placement needs. Code that could change the network is applied or
//! refused, never skipped.

use pmuplace_input::Fault;
use pmuplace_network::MAX_BUSES;
use rustc_hash::FxHashSet;

use super::case::Case;
use super::edit::Edit;
use super::scanner::{Scanner, unquote};
use super::stranger::Stranger;
use super::table::{Kind, Role};
use super::workspace::{Workspace, split_field};

/// The words that are harmless as a statement of their own. Any other may be a script that edits the case.
const COMMANDS: &str = "define_constants clc clear close format hold grid figure tic toc more warning \
    pause drawnow else otherwise catch break continue return endfunction endswitch end_try_catch";

/// A script that has been run up to some statement.
#[derive(Default)]
struct Script {
    workspace: Workspace,
    /// Every name that was assigned to.
    variables: FxHashSet<String>,
    /// The name of what the function returns.
    returned: Option<String>,
    /// The number of `if`, `for` and such blocks around this statement.
    depth: usize,
}

pub(super) fn run(text: &str) -> Result<Case, Fault> {
    let mut script = Script::default();
    let mut scanner = Scanner::new(text, 1);
    while scanner.next_statement() {
        let line = scanner.line;
        let (target, assigns) = scanner.code(true)?;
        let word = target.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or("");
        match word {
            "function" if script.returned.is_some() => break,
            "function" => {
                script.returned = Some(target[word.len()..].trim_matches([' ', '[', ']']).into())
            }
            "return" if script.depth == 0 => break,
            "if" | "for" | "parfor" | "while" | "switch" | "try" => {
                script.depth += 1;
                script.workspace.scalars.remove(target[word.len()..].trim());
                if assigns && word != "for" && word != "parfor" {
                    script.guarded(&target, line)?;
                }
            }
            "else" | "elseif" | "case" | "otherwise" | "catch" if assigns => {
                script.guarded(&target, line)?
            }
            "end" | "endif" | "endfor" | "endwhile" => {
                script.depth = script.depth.saturating_sub(1)
            }
            "eval" | "evalin" | "run" | "load" if script.workspace.has_buses() => {
                return Err(refusal(line));
            }
            _ if assigns => {
                script.assign(&target, &mut scanner, line)?;
                continue;
            }
            _ if target.trim() == word && script.may_be_script(word) => return Err(refusal(line)),
            _ => {}
        }
        scanner.code(false)?;
    }
    // The struct that the function returns, else any struct with buses, else loose variables.
    let best = script.workspace.cases.into_iter().rev().max_by_key(|(name, case)| {
        (
            case.tables.contains_key(&Kind::Bus),
            Some(name) == script.returned.as_ref(),
            !name.is_empty(),
        )
    });
    Ok(best.map(|(_, case)| case).unwrap_or_default())
}

fn refusal(line: usize) -> Fault {
    Fault::at(
        line,
        "this code may change the topology, and only MATLAB can run it; load the case there and \
         write it out again with savecase",
    )
}

impl Script {
    /// Whether a word that stands alone may run another file on the case.
    fn may_be_script(&self, word: &str) -> bool {
        let is_shown = self.workspace.case(word).is_some() || self.workspace.table(word).is_some();
        self.workspace.has_buses()
            && word.starts_with(char::is_alphabetic)
            && !is_shown
            && !self.variables.contains(word)
            && !COMMANDS.split_whitespace().any(|command| command == word)
    }

    /// An assignment on the same line as its condition.
    fn guarded(&self, code: &str, line: usize) -> Result<(), Fault> {
        let mut words = code.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '.');
        if words.any(|word| self.workspace.table(word).is_some()) {
            Err(refusal(line))
        } else {
            Ok(())
        }
    }

    fn assign(&mut self, target: &str, scanner: &mut Scanner, line: usize) -> Result<(), Fault> {
        let (name, index) = target.split_at(target.find(['(', '{']).unwrap_or(target.len()));
        let (owner, field) = split_field(name);
        scanner.skip_blanks();
        let literal = index.is_empty() && matches!(scanner.peek(), Some(b'[' | b'{'));
        match Kind::named(field) {
            Some(kind) if index.is_empty() => {
                let table = if literal {
                    Some(self.workspace.read_table(kind, scanner)?)
                        .filter(|_| scanner.at_statement_end())
                } else {
                    self.workspace
                        .table(&scanner.code(false)?.0)
                        .filter(|table| table.kind == kind)
                        .cloned()
                };
                match table.filter(|_| self.depth == 0) {
                    Some(table) => {
                        drop(self.workspace.case_mut(owner, line)?.tables.insert(kind, table))
                    }
                    // A helper variable that merely shares a table's name.
                    None if owner.is_empty() && self.workspace.table(name).is_none() => {}
                    None => return Err(refusal(line)),
                }
            }
            Some(kind) => {
                let value = scanner.code(false)?.0;
                let Some(table) = self.workspace.table(name) else { return Ok(()) };
                let edit =
                    Edit::plan(&self.workspace, table, index, &value, self.depth == 0, line)?;
                let case = self.workspace.case_mut(owner, line)?;
                match (edit, case.tables.get_mut(&kind)) {
                    (Edit::Spoil(roles), _) if roles.contains(&Role::Topology) => {
                        return Err(refusal(line));
                    }
                    (Edit::Spoil(roles), _) => {
                        case.spoiled.extend(roles.into_iter().map(|role| (role, line)))
                    }
                    (edit, Some(table)) => edit.apply(table, line),
                    (_, None) => {}
                }
            }
            None if literal && field == "bus_name" => {
                let mut names = Vec::new();
                scanner.matrix(|_, cells| {
                    names.extend(
                        cells.iter().map(|cell| unquote(cell)).take(MAX_BUSES - names.len()),
                    );
                    Ok(())
                })?;
                self.workspace.case_mut(owner, line)?.names = names;
            }
            None => return self.assign_other(target, scanner, literal, line),
        }
        scanner.code(false).map(drop)
    }

    /// An assignment to anything but a table.
    fn assign_other(
        &mut self,
        target: &str,
        scanner: &mut Scanner,
        literal: bool,
        line: usize,
    ) -> Result<(), Fault> {
        // What stands before a subscript is replaced too, as in `mpc(1).branch` and `mpc.(field)`.
        let names = target.split(['(', '{']).next().unwrap_or(target).trim_end_matches('.');
        let mut replaced = names.split(['[', ']', ',', ' ']).filter(|word| !word.is_empty());
        if replaced.any(|word| {
            self.workspace.table(word).or(self.workspace.table(&format!("{word}.bus"))).is_some()
        }) {
            return Err(refusal(line));
        }
        let assigned = names.split(['[', ']', ',', ' ', '.']);
        self.variables.extend(assigned.map(str::to_owned));
        if literal {
            let (owner, field) = split_field(target);
            if !owner.is_empty() && self.workspace.case(owner).is_some() {
                self.workspace
                    .case_mut(owner, line)?
                    .strangers
                    .extend(Stranger::find(field, scanner.clone()));
            }
            // Large unused tables are common, and this is the quick way over them.
            let mut ahead = scanner.clone();
            if ahead.rows(|_, _| Ok(())).is_ok() {
                *scanner = ahead;
                self.workspace.scalars.remove(target);
                return scanner.code(false).map(drop);
            }
        }
        let code = scanner.code(false)?.0;
        if let Some(case) = self.workspace.case(&code).filter(|_| !code.is_empty()).cloned() {
            *self.workspace.case_mut(target, line)? = case;
        } else if self.workspace.has_buses() && self.returned.as_deref() == Some(target) {
            return Err(refusal(line));
        }
        let value = self.workspace.value(&code).filter(|_| self.depth == 0);
        match value {
            Some(value) => self.workspace.scalars.insert(target.to_owned(), value),
            None => self.workspace.scalars.remove(target),
        };
        if let (owner, "baseMVA") = split_field(target) {
            let case = self.workspace.case_mut(owner, line)?;
            case.base_mva = value;
            case.spoiled.extend(value.is_none().then_some((Role::Impedance, line)));
        }
        Ok(())
    }
}
