//! The independent parts of a cover.

use pmuplace_cover::{Column, Cover, CoverExt, Lists};

/// A part of a cover that shares no column with the rest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Component {
    /// The part, with columns of its own.
    pub cover: Cover,
    /// The column of the whole that each of them is, in order.
    pub columns: Vec<Column>,
}

impl Component {
    /// These columns of the part, as columns of the whole.
    pub fn restore(&self, columns: &[Column]) -> impl Iterator<Item = Column> {
        columns.iter().map(|&column| self.columns[column as usize])
    }

    /// Those of these columns of the whole that are in the part, as its own.
    pub fn project(&self, columns: &[Column]) -> Vec<Column> {
        columns
            .iter()
            .filter_map(|column| Some(self.columns.binary_search(column).ok()? as Column))
            .collect()
    }
}

/// Splits a cover. Columns that are in no row are in no component.
pub fn components(cover: &Cover) -> Vec<Component> {
    fn root(parents: &mut [u32], mut at: u32) -> u32 {
        while parents[at as usize] != at {
            parents[at as usize] = parents[parents[at as usize] as usize];
            at = parents[at as usize];
        }
        at
    }
    let width = cover.column_count();
    let mut parents: Vec<u32> = (0..width as u32).collect();
    for pair in cover.rows().iter().flat_map(|row| row.windows(2)) {
        let (a, b) = (root(&mut parents, pair[0]), root(&mut parents, pair[1]));
        parents[a.max(b) as usize] = a.min(b);
    }
    let (mut column_roots, mut row_roots) = (Lists::default(), Lists::default());
    (0..width as u32).for_each(|column| column_roots.push([root(&mut parents, column)]));
    cover.rows().iter().for_each(|row| row_roots.push([root(&mut parents, row[0])]));
    let (columns, rows) = (column_roots.transpose(width), row_roots.transpose(width));

    let mut places = parents;
    let parts = columns.iter().zip(rows.iter()).filter(|(_, rows)| !rows.is_empty());
    parts
        .map(|(columns, rows)| {
            for (place, &column) in columns.iter().enumerate() {
                places[column as usize] = place as Column;
            }
            let rows = rows.iter().map(|&row| {
                let own = cover.rows()[row as usize].iter();
                (own.map(|&column| places[column as usize]), cover.demands()[row as usize])
            });
            Component { cover: cover.part(columns, rows), columns: columns.to_vec() }
        })
        .collect()
}
