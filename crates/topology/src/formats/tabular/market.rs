//! Matrix Market files in coordinate form.

use pmuplace_input::Fault;

use super::sparse::{Entry, Sparse};

const BANNER: &str = "%%MatrixMarket";
/// The second line, in a matrix that the Python package hands over.
const FROM_ZERO: &str = "% first bus: 0";

pub(super) fn recognise(text: &str) -> bool {
    text.starts_with(BANNER)
}

pub(super) fn read(text: &str) -> Result<Sparse, Fault> {
    if !text.lines().next().is_some_and(|banner| banner.contains("coordinate")) {
        return Err(Fault::at(
            1,
            "only the coordinate form of Matrix Market is read; write a sparse matrix",
        ));
    }
    let lines =
        text.lines().zip(1..).filter(|(line, _)| !line.starts_with('%') && !line.trim().is_empty());
    let mut lines =
        lines.map(|(line, number)| (line.split_whitespace().collect::<Vec<_>>(), number));
    let whole = |words: &[&str], at: usize| words.get(at)?.parse::<usize>().ok();
    let (size, size_line) = lines.next().unwrap_or((Vec::new(), 1));
    let [Some(rows), Some(columns), Some(stated)] = [0, 1, 2].map(|at| whole(&size, at)) else {
        return Err(Fault::at(size_line, "the numbers of rows, columns and entries belong here"));
    };
    let (mut entries, mut found) = (Vec::new(), 0);
    for (words, line) in lines {
        let place = |at: usize, count: usize| {
            whole(&words, at)?.checked_sub(1).filter(|&place| place < count)
        };
        let parts: Option<Vec<f64>> = words.iter().skip(2).map(|word| word.parse().ok()).collect();
        let (Some(row), Some(column), Some(parts)) = (place(0, rows), place(1, columns), parts)
        else {
            return Err(Fault::at(
                line,
                format!("this is no entry of a matrix of {rows} by {columns}"),
            ));
        };
        found += 1;
        // A pattern has no numbers.
        let number = [parts.first().map_or(1.0, |&real| real), parts.get(1).map_or(0.0, |&it| it)];
        entries.extend(Entry::of([row, column], number));
    }
    if found != stated {
        let cause =
            format!("{stated} entries are stated, but {found} follow: the file may be cut short");
        return Err(Fault::at(size_line, cause));
    }
    Ok(Sparse { rows, columns, entries, from_zero: text.lines().nth(1) == Some(FROM_ZERO) })
}
