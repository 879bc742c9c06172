//! MATPOWER cases in MAT-files of level 5, which MATLAB writes with `-v6` and `-v7`.

use std::io::Read;

use pmuplace_input::Fault;
use pmuplace_input::limits::{MAX_BYTES, too_large};

use super::case::Case;
use super::table::{Kind, Table};

const HEADER: usize = 128;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const CELL: u8 = 1;
pub(super) const STRUCT: u8 = 2;
pub(super) const SPARSE: u8 = 5;

pub(crate) fn recognise(bytes: &[u8]) -> bool {
    bytes.starts_with(b"MATLAB 5.0 MAT")
        || bytes.starts_with(b"MATLAB 7.3 MAT")
        || matches!(bytes.get(124..HEADER), Some(b"\x00\x01IM" | b"\x01\x00MI"))
}

pub(super) fn damaged(what: &str) -> Fault {
    Fault::new(format!("the MAT-file is damaged or cut short: {what}"))
}

pub(super) fn read(bytes: &[u8]) -> Result<Case, Fault> {
    let (mut loose, mut cases) = (Case::default(), Vec::new());
    visit_variables(bytes, |mut array| {
        if array.class == STRUCT && array.size == [1, 1] {
            let case = array.fields()?;
            cases.extend(case.tables.contains_key(&Kind::Bus).then_some((array.name, case)));
        } else {
            array.clone().store(&array.name, &mut loose)?;
        }
        Ok(())
    })?;
    if cases.len() > 1 {
        cases.retain(|case| case.0 == "mpc");
        return cases
            .pop()
            .map(|case| case.1)
            .ok_or_else(|| Fault::new("the file holds several cases; save one of them alone"));
    }
    Ok(cases.pop().map_or(loose, |case| case.1))
}

pub(super) fn visit_variables(
    bytes: &[u8],
    mut visit: impl FnMut(Array) -> Result<(), Fault>,
) -> Result<(), Fault> {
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
    while !stream.rest.is_empty() {
        let (kind, mut element) = stream.element()?;
        let unpacked;
        if kind == COMPRESSED {
            unpacked = inflate(element.rest, &mut budget)?;
            element = Stream { rest: &unpacked, big_endian }.element()?.1;
        } else if kind != MATRIX {
            return Err(damaged("it holds something that is no variable"));
        }
        Array::open(element)?.map_or(Ok(()), &mut visit)?;
    }
    Ok(())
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
pub(super) struct Stream<'a> {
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

    pub(super) fn word(&self, at: usize) -> Result<u32, Fault> {
        self.item(at).map(u32::from_le_bytes).ok_or_else(|| damaged("it ends inside a tag"))
    }

    /// The next element's type and content. One of four bytes or fewer shares its tag's space.
    pub(super) fn element(&mut self) -> Result<(u32, Self), Fault> {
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
    pub(super) fn number(&self, kind: u32, at: usize) -> Option<f64> {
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

/// A variable or a field, opened as far as its content.
#[derive(Clone)]
pub(super) struct Array<'a> {
    pub(super) class: u8,
    pub(super) logical: bool,
    pub(super) size: [usize; 2],
    pub(super) name: String,
    pub(super) content: Stream<'a>,
}

impl<'a> Array<'a> {
    /// `None` for an empty field, or for one of MATLAB's own objects.
    fn open(mut content: Stream<'a>) -> Result<Option<Self>, Fault> {
        const LAST_NUMERIC: u8 = 15;
        const LOGICAL: u32 = 0x200;
        let flags =
            if content.rest.is_empty() { u32::MAX } else { content.element()?.1.word(0)? };
        let (class, logical) = (flags as u8, flags & LOGICAL != 0);
        if class > LAST_NUMERIC {
            return Ok(None);
        }
        let size = content.element()?.1;
        // As in MATLAB, the pages of an array count as further columns.
        let pages = (2..).map_while(|at| size.word(at).ok());
        let size = [size.word(0)?, pages.fold(size.word(1)?, u32::saturating_mul)]
            .map(|length| length as usize);
        let name = String::from_utf8_lossy(content.element()?.1.rest).into_owned();
        Ok(Some(Self { class, logical, size, name, content }))
    }

    fn fields(&mut self) -> Result<Case, Fault> {
        let mut case = Case::default();
        self.visit_fields(|name, field| field.store(name, &mut case))?;
        Ok(case)
    }

    pub(super) fn visit_fields(
        &mut self,
        mut visit: impl FnMut(&str, Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let width = self.content.element()?.1.word(0)?.max(1) as usize;
        for name in self.content.element()?.1.rest.chunks(width) {
            let name =
                String::from_utf8_lossy(name.split(|&byte| byte == 0).next().unwrap_or_default());
            if let Some(field) = Self::open(self.content.element()?.1)? {
                visit(&name, field)?;
            }
        }
        Ok(())
    }

    /// Puts this into the case, if `name` is something that placement reads.
    fn store(mut self, name: &str, case: &mut Case) -> Result<(), Fault> {
        let [rows, columns] = self.size;
        if name == "bus_name" && self.class == CELL {
            while !self.content.rest.is_empty() && case.names.len() < pmuplace_network::MAX_BUSES {
                let text = Self::open(self.content.element()?.1)?
                    .and_then(|mut cell| cell.content.element().ok());
                case.names.push(
                    text.map(|(kind, data)| data.text(kind).trim().into()).unwrap_or_default(),
                );
            }
        } else if name == "baseMVA" && self.class > SPARSE {
            case.base_mva =
                self.content.element().ok().and_then(|(kind, data)| data.number(kind, 0));
        } else if let Some(kind) = Kind::named(name) {
            let mut table = Table::new(kind);
            if rows > 0 && columns > 0 {
                let (stored, data) = self.content.element()?;
                if self.class <= SPARSE || data.number(stored, rows * columns - 1).is_none() {
                    return Err(damaged(&format!("{name} is not a full matrix of numbers")));
                }
                kind.admit(rows).map_err(Fault::new)?;
                for row in 0..rows {
                    table.push(None, columns, |column| {
                        data.number(stored, (column - 1) * rows + row)
                    });
                }
            }
            case.tables.insert(kind, table);
        }
        Ok(())
    }
}
