//! The independent parts of a cover.

use pmuplace_cover::{Column, Cover, CoverExt, Lists, ListsExt};

/// A part of a cover that shares no column with the rest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Component {
    /// The part, with its columns numbered from 0.
    pub cover: Cover,
    /// For each of those columns, its number in the whole cover. They are in increasing order.
    pub columns: Vec<Column>,
}

impl Component {
    /// Several parts of a cover, as one.
    pub fn union(whole: &Cover, parts: &[&Self]) -> Self {
        let mut columns = Vec::from_iter(parts.iter().flat_map(|part| &part.columns).copied());
        columns.sort_unstable();
        let mut places = vec![0; whole.column_count()];
        for (&column, place) in columns.iter().zip(0..) {
            places[column as usize] = place;
        }
        let places = &places;
        let rows = parts.iter().flat_map(|part| {
            let rows = part.cover.rows().iter();
            let rows = rows.map(|row| part.restore(row).map(|column| places[column as usize]));
            rows.zip(part.cover.demands().iter().copied())
        });
        Self { cover: whole.part(&columns, rows), columns }
    }

    /// These columns of the part, as columns of the whole.
    pub fn restore(&self, columns: &[Column]) -> impl Iterator<Item = Column> {
        columns.iter().map(|&column| self.columns[column as usize])
    }

    /// The given columns of the whole that lie in this part, as columns of the part.
    pub fn project(&self, columns: &[Column]) -> Vec<Column> {
        columns
            .iter()
            .filter_map(|column| Some(self.columns.binary_search(column).ok()? as Column))
            .collect()
    }
}

/// Splits a cover into its connected components. Columns that are in no row are in no component.
pub fn components(cover: &Cover) -> Vec<Component> {
    let width = cover.column_count();
    let roots = component_roots(cover);
    let column_roots = roots.iter().map(|&root| root as usize);
    let columns_by_root: Lists = Lists::grouped(width, column_roots.zip(0..));
    let row_roots = cover.rows().iter().map(|row| roots[row[0] as usize] as usize);
    let rows_by_root: Lists = Lists::grouped(width, row_roots.zip(0..));

    let mut components = Vec::new();
    let mut renumbered = vec![0; width];
    for (columns, rows) in columns_by_root.iter().zip(rows_by_root.iter()) {
        if rows.is_empty() {
            continue;
        }
        for (position, &column) in columns.iter().enumerate() {
            renumbered[column as usize] = position as Column;
        }
        let rows = rows.iter().map(|&row| {
            let members = cover.rows()[row as usize].iter();
            (members.map(|&column| renumbered[column as usize]), cover.demands()[row as usize])
        });
        components.push(Component { cover: cover.part(columns, rows), columns: columns.to_vec() });
    }
    components
}

/// For each column, the lowest column of its component, by union-find.
fn component_roots(cover: &Cover) -> Vec<Column> {
    fn root(parents: &mut [Column], mut at: Column) -> Column {
        while parents[at as usize] != at {
            parents[at as usize] = parents[parents[at as usize] as usize];
            at = parents[at as usize];
        }
        at
    }
    let width = cover.column_count() as Column;
    let mut parents: Vec<Column> = (0..width).collect();
    for pair in cover.rows().iter().flat_map(|row| row.windows(2)) {
        let (a, b) = (root(&mut parents, pair[0]), root(&mut parents, pair[1]));
        parents[a.max(b) as usize] = a.min(b);
    }
    for column in 0..width {
        parents[column as usize] = root(&mut parents, column);
    }
    parents
}
