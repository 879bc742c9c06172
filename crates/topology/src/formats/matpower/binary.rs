//! MAT-files of level 5, which MATLAB writes with `-v6` and `-v7`.

use std::io::Read;

use pmuplace_input::Fault;
use pmuplace_input::limits::{MAX_BYTES, MAX_CELLS, too_large, too_many_cells};

use super::saved::{Content, Variable};
use crate::formats::tabular::Entry;

const HEADER: usize = 128;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const CELL: u8 = 1;
const STRUCT: u8 = 2;
const TEXT: u8 = 4;
const SPARSE: u8 = 5;
/// How deeply structs and cell arrays are opened.
const MAX_NESTING: usize = 4;

pub(super) fn recognise(bytes: &[u8]) -> bool {
    bytes.starts_with(b"MATLAB 5.0 MAT")
        || bytes.starts_with(b"MATLAB 7.3 MAT")
        || matches!(bytes.get(124..HEADER), Some(b"\x00\x01IM" | b"\x01\x00MI"))
}

fn damaged(what: &str) -> Fault {
    Fault::new(format!("the MAT-file is damaged or cut short: {what}"))
}

pub(super) fn read(bytes: &[u8]) -> Result<Vec<Variable>, Fault> {
    if bytes.starts_with(b"MATLAB 7.3") {
        return Err(Fault::new(
            "this MAT-file is version 7.3 (HDF5); resave it in MATLAB with save('case.mat', 'mpc', '-v7')",
        ));
    }
    let big_endian = match bytes.get(126..HEADER) {
        Some(b"IM") => false,
        Some(b"MI") => true,
        _ => {
            return Err(Fault::new(
                "this is not a MAT-file of version 5 to 7; resave it with save(..., '-v7')",
            ));
        }
    };
    let mut stream = Stream { rest: &bytes[HEADER..], big_endian };
    let mut budget = MAX_BYTES;
    let mut cells_left = MAX_CELLS;
    let mut variables = Vec::new();
    while !stream.rest.is_empty() {
        let (kind, mut element) = stream.element()?;
        let unpacked;
        if kind == COMPRESSED {
            unpacked = inflate(element.rest, &mut budget)?;
            element = Stream { rest: &unpacked, big_endian }.element()?.1;
        } else if kind != MATRIX {
            return Err(damaged("it holds something that is no variable"));
        }
        variables.push(variable(element, 0, &mut cells_left)?);
    }
    Ok(variables)
}

/// Measures first, so that a small file cannot fill the memory.
fn inflate(packed: &[u8], budget: &mut u64) -> Result<Vec<u8>, Fault> {
    let decoder = |most: u64| flate2::read::ZlibDecoder::new(packed).take(most);
    let broken = |_| damaged("its compressed data does not unpack");
    let size = std::io::copy(&mut decoder(*budget + 1), &mut std::io::sink()).map_err(broken)?;
    *budget =
        budget.checked_sub(size).ok_or_else(|| Fault::new(format!("unpacked, {}", too_large())))?;
    let mut bytes = Vec::with_capacity(size as usize);
    decoder(size).read_to_end(&mut bytes).map_err(broken)?;
    Ok(bytes)
}

/// A run of tagged elements.
#[derive(Clone, Copy)]
struct Stream<'a> {
    rest: &'a [u8],
    big_endian: bool,
}

impl<'a> Stream<'a> {
    /// The `N` bytes of the item at `at`, least significant first.
    fn item<const N: usize>(&self, at: usize) -> Option<[u8; N]> {
        let mut bytes = *self.rest.get(at.checked_mul(N)?..)?.first_chunk::<N>()?;
        if self.big_endian {
            bytes.reverse();
        }
        Some(bytes)
    }

    fn word(&self, at: usize) -> Result<u32, Fault> {
        self.item(at).map(u32::from_le_bytes).ok_or_else(|| damaged("it ends inside a tag"))
    }

    /// The next element's type and content. One of four bytes or fewer shares its tag's space.
    fn element(&mut self) -> Result<(u32, Self), Fault> {
        let first = self.word(0)?;
        let (kind, start, length) = if first >> 16 == 0 {
            (first, 8, self.word(1)?)
        } else {
            (first & 0xffff, 4, first >> 16)
        };
        let end = start + length as usize;
        let content =
            self.rest.get(start..end).ok_or_else(|| damaged("it ends inside a variable"))?;
        self.rest = self
            .rest
            .get(if kind == COMPRESSED { end } else { end.next_multiple_of(8) }..)
            .unwrap_or_default();
        Ok((kind, Self { rest: content, ..*self }))
    }

    /// The number at `at`, in an element of this type.
    fn number(&self, kind: u32, at: usize) -> Option<f64> {
        Some(match kind {
            1 => i8::from_le_bytes(self.item(at)?).into(),
            2 => u8::from_le_bytes(self.item(at)?).into(),
            3 => i16::from_le_bytes(self.item(at)?).into(),
            4 | 17 => u16::from_le_bytes(self.item(at)?).into(),
            5 => i32::from_le_bytes(self.item(at)?).into(),
            6 | 18 => u32::from_le_bytes(self.item(at)?).into(),
            7 => f32::from_le_bytes(self.item(at)?).into(),
            9 => f64::from_le_bytes(self.item(at)?),
            12 => i64::from_le_bytes(self.item(at)?) as f64,
            13 => u64::from_le_bytes(self.item(at)?) as f64,
            _ => return None,
        })
    }

    fn text(&self, kind: u32) -> String {
        const UTF8: u32 = 16;
        if kind == UTF8 {
            return String::from_utf8_lossy(self.rest).into_owned();
        }
        (0..)
            .map_while(|at| self.number(kind, at))
            .filter_map(|code| char::from_u32(code as u32))
            .collect()
    }
}

/// Reads a variable, a field or a cell. All that it holds is taken from `cells_left`.
fn variable(mut data: Stream, depth: usize, cells_left: &mut usize) -> Result<Variable, Fault> {
    const LAST_NUMERIC: u8 = 15;
    const LOGICAL: u32 = 0x200;
    spend(1, cells_left)?;
    // An empty field has no header at all.
    if data.rest.is_empty() {
        return Ok(Variable { name: String::new(), content: Content::Full([0, 0], Vec::new()) });
    }
    let flags = data.element()?.1.word(0)?;
    let class = flags as u8;
    if class > LAST_NUMERIC {
        return Ok(Variable { name: String::new(), content: Content::Other });
    }
    let lengths = data.element()?.1;
    // As in MATLAB, the pages of an array count as further columns.
    let pages = (2..).map_while(|at| lengths.word(at).ok());
    let size @ [rows, columns] =
        [lengths.word(0)?, pages.fold(lengths.word(1)?, u32::saturating_mul)].map(|it| it as usize);
    let name = String::from_utf8_lossy(data.element()?.1.rest).into_owned();
    let content = match class {
        _ if size.contains(&0) => Content::Full(size, Vec::new()),
        STRUCT if size == [1, 1] && depth < MAX_NESTING => {
            let width = data.element()?.1.word(0)?.max(1) as usize;
            let mut fields = Vec::new();
            for name in data.element()?.1.rest.chunks(width) {
                let name = name.split(|&byte| byte == 0).next().unwrap_or_default();
                let content = variable(data.element()?.1, depth + 1, cells_left)?.content;
                fields.push(Variable { name: String::from_utf8_lossy(name).into(), content });
            }
            Content::Fields(fields)
        }
        CELL if depth < MAX_NESTING => {
            let mut cells = Vec::new();
            while !data.rest.is_empty() {
                // Only texts are of use in a cell array, so nothing in it is opened further.
                cells.push(variable(data.element()?.1, MAX_NESTING, cells_left)?);
            }
            Content::Cells(cells)
        }
        TEXT => Content::Text(
            data.element().map(|(kind, text)| text.text(kind).trim().into()).unwrap_or_default(),
        ),
        SPARSE => Content::Sparse(size, entries(data, size, flags & LOGICAL != 0, cells_left)?),
        _ if class < SPARSE => Content::Other,
        _ => {
            let numbers = Numbers::open(&mut data)?;
            numbers.get(rows * columns - 1)?;
            spend(rows * columns, cells_left)?;
            Content::Full(
                size,
                (0..rows * columns).map(|at| numbers.get(at)).collect::<Result<_, _>>()?,
            )
        }
    };
    Ok(Variable { name, content })
}

fn spend(count: usize, cells_left: &mut usize) -> Result<(), Fault> {
    *cells_left = cells_left.checked_sub(count).ok_or_else(|| Fault::new(too_many_cells()))?;
    Ok(())
}

/// The entries of a sparse matrix.
fn entries(
    mut data: Stream,
    [rows, columns]: [usize; 2],
    is_logical: bool,
    cells_left: &mut usize,
) -> Result<Vec<Entry>, Fault> {
    let (places, starts) = (data.element()?.1, data.element()?.1);
    let numbers = Numbers::open(&mut data)?;
    let mut entries = Vec::new();
    for column in 0..columns {
        let [start, end] = [starts.word(column)? as usize, starts.word(column + 1)? as usize];
        let disordered = || damaged("the columns of a sparse matrix are out of order");
        spend(end.checked_sub(start).ok_or_else(disordered)?, cells_left)?;
        for at in start..end {
            let row = Some(places.word(at)? as usize).filter(|&row| row < rows);
            let row = row.ok_or_else(|| damaged("an entry lies outside its matrix"))?;
            // MATLAB stores the truth values of a logical matrix as bytes, whatever their tag says.
            let number = if is_logical { [1.0, 0.0] } else { numbers.get(at)? };
            entries.extend(Entry::of([row, column], number));
        }
    }
    Ok(entries)
}

/// The real and imaginary parts of a variable.
struct Numbers<'a> {
    real: (u32, Stream<'a>),
    imaginary: Option<(u32, Stream<'a>)>,
}

impl<'a> Numbers<'a> {
    fn open(content: &mut Stream<'a>) -> Result<Self, Fault> {
        Ok(Self { real: content.element()?, imaginary: content.element().ok() })
    }

    fn get(&self, at: usize) -> Result<[f64; 2], Fault> {
        let part = |(kind, data): &(u32, Stream)| {
            data.number(*kind, at).ok_or_else(|| damaged("a matrix lacks some of its numbers"))
        };
        Ok([part(&self.real)?, self.imaginary.as_ref().map_or(Ok(0.0), part)?])
    }
}
