//! Assignments to part of a table, such as `mpc.branch(1, BR_STATUS) = 0`.

use pmuplace_input::Fault;

use super::expression::{evaluate, evaluate_factors};
use super::scanner::{Scanner, nest};
use super::table::{Kind, Role, Table};
use super::workspace::Workspace;

/// More columns than any version of the format has.
const MAX_COLUMNS: usize = 64;

/// What an assignment does to the columns that are read.
pub(super) enum Edit {
    /// New values, by row and column.
    Set(Vec<(usize, usize, f64)>),
    Remove(Vec<usize>),
    Append(Table),
    /// It cannot be followed, and leaves columns with these roles unknown.
    Spoil(Vec<Role>),
}

impl Edit {
    /// Works out `table(index) = value`. It is `certain` unless it stands in a block.
    pub(super) fn plan(
        workspace: &Workspace,
        table: &Table,
        index: &str,
        value: &str,
        certain: bool,
        line: usize,
    ) -> Result<Self, Fault> {
        let mut whole = Vec::from_iter(table.kind.role(2).or(table.kind.role(1)));
        whole.extend((table.kind == Kind::Generator).then_some(Role::Capacity));
        let Some((rows, columns, "")) = split_index(index) else {
            return Ok(Self::Spoil(whole));
        };
        let all_columns = columns == ":";
        let last_column = table.columns().min(MAX_COLUMNS);
        let Some(columns) = positions(workspace, columns, last_column, MAX_COLUMNS) else {
            return Ok(Self::Spoil(whole));
        };
        let removes = value.replace(' ', "") == "[]";
        let mut roles: Vec<Role> = columns.iter().filter_map(|&c| table.kind.role(c)).collect();
        if removes && columns.iter().any(|&column| column <= table.kind.width()) {
            roles.extend(&whole);
        }
        roles.retain(|&role| role != Role::Label);
        roles.dedup();
        let rows = positions(workspace, rows, table.len(), table.len() + 1).filter(|_| certain);
        let edit = match rows {
            Some(rows)
                if rows == [table.len() + 1]
                    && all_columns
                    && value.starts_with('[')
                    && !removes =>
            {
                let mut scanner = Scanner::new(value, line);
                let added = workspace.read_table(table.kind, &mut scanner)?;
                scanner.at_statement_end().then_some(Self::Append(added))
            }
            Some(rows) if rows.contains(&(table.len() + 1)) => {
                roles.extend(&whole);
                None
            }
            Some(rows) if removes => all_columns.then_some(Self::Remove(rows)),
            Some(rows) => values(workspace, &rows, &columns, value).map(Self::Set),
            None => None,
        };
        Ok(edit.unwrap_or(Self::Spoil(roles)))
    }

    pub(super) fn apply(self, table: &mut Table, line: usize) {
        match self {
            Self::Set(cells) => {
                for (row, column, value) in cells {
                    table.set(row, column, value, line);
                }
            }
            Self::Remove(rows) => table.remove(&rows),
            Self::Append(rows) => table.append(&rows),
            Self::Spoil(_) => {}
        }
    }
}

/// The new cells, when `value` is a scalar or a scaled block of a table.
fn values(
    workspace: &Workspace,
    rows: &[usize],
    columns: &[usize],
    value: &str,
) -> Option<Vec<(usize, usize, f64)>> {
    let targets = rows.iter().flat_map(|&row| columns.iter().map(move |&column| (row, column)));
    if let Some(scalar) = workspace.value(value) {
        return Some(targets.map(|(row, column)| (row, column, scalar)).collect());
    }
    let (head, index) = value.split_at(value.find('(')?);
    let (before, name) = head.rsplit_once('*').unwrap_or(("1", head));
    let source = workspace.table(name)?;
    let (from_rows, from_columns, after) = split_index(index)?;
    let from_rows = positions(workspace, from_rows, source.len(), source.len())?;
    let from_columns =
        positions(workspace, from_columns, source.columns().min(MAX_COLUMNS), MAX_COLUMNS)?;
    let lookup = |name: &str, arguments: &[f64]| workspace.lookup(name, arguments);
    let factor = evaluate_factors(&format!("*{}{after}", before.trim_end_matches('.')), &lookup)?;
    if from_rows.len() != rows.len() || from_columns.len() != columns.len() {
        return None;
    }
    let sources =
        from_rows.iter().flat_map(|&row| from_columns.iter().map(move |&column| (row, column)));
    let cells = targets.zip(sources).map(|((row, column), (from_row, from_column))| {
        (row, column, source.get(from_row, from_column).unwrap_or(f64::NAN) * factor)
    });
    Some(cells.collect())
}

/// Splits `(rows, columns) rest` into its three parts.
fn split_index(index: &str) -> Option<(&str, &str, &str)> {
    let (mut depth, mut comma) = (0, None);
    for (at, byte) in index.bytes().enumerate() {
        depth = nest(depth, byte);
        if depth == 1 && byte == b',' {
            comma = Some(at);
        } else if depth == 0 {
            let comma = comma?;
            return Some((
                index[1..comma].trim(),
                index[comma + 1..at].trim(),
                index[at + 1..].trim(),
            ));
        }
    }
    None
}

/// The positions, from 1 to `most`, that an index such as `:`, `3`, `2:end` or `[PD QD]` names.
fn positions(workspace: &Workspace, index: &str, end: usize, most: usize) -> Option<Vec<usize>> {
    if index == ":" {
        return Some((1..=end).collect());
    }
    let lookup = |name: &str, arguments: &[f64]| {
        if name == "end" { Some(end as f64) } else { workspace.lookup(name, arguments) }
    };
    let position = |code: &str| {
        let value = evaluate(code.trim(), &lookup)?;
        (value.fract() == 0.0 && (1.0..=most as f64).contains(&value)).then_some(value as usize)
    };
    let mut parts = Vec::new();
    if index.starts_with('[') {
        let mut scanner = Scanner::new(index, 1);
        let listed = scanner.matrix(|_, cells| {
            parts.extend(cells);
            Ok(())
        });
        listed.ok().filter(|()| scanner.at_statement_end())?;
    } else {
        parts.push(index);
    }
    let mut found = Vec::new();
    for part in parts {
        let (first, last) = part.split_once(':').unwrap_or((part, part));
        found.extend(position(first)?..=position(last)?);
        if found.len() > 2 * most {
            return None;
        }
    }
    Some(found)
}
