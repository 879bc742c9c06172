//! Zip archives, held to the limit on size before anything is unpacked into memory.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::error::Fault;
use crate::read::{MAX_BYTES, too_large};

pub(crate) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// Whether this zip is a spreadsheet, by the names in it.
pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    ZipArchive::new(Cursor::new(bytes)).is_ok_and(|archive| {
        ["[Content_Types].xml", "xl/workbook.xml", "mimetype"]
            .iter()
            .any(|name| archive.index_for_name(name).is_some())
    })
}

pub(crate) fn damaged(error: impl std::fmt::Display) -> Fault {
    Fault::new(format!("the zip archive is damaged or cut short: {error}"))
}

/// The names in an archive, once its whole content is known to be sound and within the limit.
pub(crate) fn names(bytes: &[u8]) -> Result<Vec<String>, Fault> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let over = || Fault::new(format!("unpacked, {}", too_large()));
    if archive.decompressed_size().is_some_and(|size| size > MAX_BYTES.into()) {
        return Err(over());
    }
    // The sizes that an archive states need not be true.
    let (mut left, mut names) = (MAX_BYTES, Vec::new());
    for at in 0..archive.len() {
        let member = archive.by_index(at).map_err(damaged)?;
        names.push(String::from_utf8_lossy(member.name_raw()).into_owned());
        let size =
            std::io::copy(&mut member.take(left + 1), &mut std::io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(over)?;
    }
    Ok(names)
}
