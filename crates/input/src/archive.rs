//! Zip archives, held to the limit on size before anything is unpacked into memory.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::error::Fault;
use crate::limits::{MAX_BYTES, too_large};

/// Whether these bytes begin as a zip does.
pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// Whether this zip is a spreadsheet, by the names in it.
pub fn is_workbook(bytes: &[u8]) -> bool {
    ZipArchive::new(Cursor::new(bytes)).is_ok_and(|archive| {
        ["[Content_Types].xml", "xl/workbook.xml", "mimetype"]
            .iter()
            .any(|name| archive.index_for_name(name).is_some())
    })
}

pub(crate) fn damaged(error: impl std::fmt::Display) -> Fault {
    Fault::new(format!("the zip archive is damaged or cut short: {error}"))
}

/// Refuses an archive unless its whole content is sound and within the limit.
pub(crate) fn vet(bytes: &[u8]) -> Result<(), Fault> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let over = || Fault::new(format!("unpacked, {}", too_large()));
    if archive.decompressed_size().is_some_and(|size| size > MAX_BYTES.into()) {
        return Err(over());
    }
    // The sizes that an archive states need not be true.
    let mut left = MAX_BYTES;
    for at in 0..archive.len() {
        let member = archive.by_index(at).map_err(damaged)?;
        let size =
            std::io::copy(&mut member.take(left + 1), &mut std::io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(over)?;
    }
    Ok(())
}
