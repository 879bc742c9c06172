//! The text files in a folder or a zip, with the zips inside them opened.

use std::io::{Cursor, Read};
use std::path::Path;

use zip::ZipArchive;

use crate::error::Fault;
use crate::limits::{MAX_BYTES, MAX_DEPTH, too_large};
use crate::{ReadError, archive, load, text};

const MAX_FILES: usize = 4096;
const MAX_NESTED_ZIPS: usize = 4;

/// A decoded file, named by its whole path.
pub struct Member {
    /// Its path, through any zips.
    pub name: String,
    /// Its content.
    pub text: String,
}

impl Member {
    /// The last part of its path.
    pub fn file_name(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or("")
    }

    /// Places a fault in this file.
    pub fn error(&self, fault: Fault) -> ReadError {
        fault.in_file(&self.name, &self.text)
    }
}

/// The files of a zip.
pub fn zip(name: &str, bytes: &[u8]) -> Result<Vec<Member>, ReadError> {
    let mut bundle = Bundle::default();
    bundle.unzip(name, bytes, 1)?;
    Ok(bundle.members)
}

/// The files of a folder and of those below it.
pub fn folder(path: &Path) -> Result<Vec<Member>, ReadError> {
    let mut bundle = Bundle::default();
    bundle.walk(path, 1)?;
    Ok(bundle.members)
}

#[derive(Default)]
struct Bundle {
    members: Vec<Member>,
    bytes: u64,
    files: usize,
}

impl Bundle {
    fn walk(&mut self, folder: &Path, depth: usize) -> Result<(), ReadError> {
        let error = |cause| ReadError::new(folder.display().to_string(), None, cause);
        if depth > MAX_DEPTH {
            return Err(error(format!("folders nest deeper than the limit of {MAX_DEPTH}")));
        }
        let mut paths = std::fs::read_dir(folder)
            .and_then(|entries| {
                entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>()
            })
            .map_err(|cause| error(format!("cannot read it: {cause}")))?;
        paths.sort();
        for path in paths {
            let name = path.display().to_string();
            if path.file_name().is_some_and(|name| is_hidden(&name.to_string_lossy())) {
                continue;
            }
            self.count(&name)?;
            if path.is_dir() {
                self.walk(&path, depth + 1)?;
            } else if path.is_file() || !path.exists() {
                self.add(name, load(&path)?, 0)?;
            }
        }
        Ok(())
    }

    fn unzip(&mut self, name: &str, bytes: &[u8], depth: usize) -> Result<(), ReadError> {
        let error = |cause: String| ReadError::new(name, None, cause);
        let damaged = |cause: &dyn std::fmt::Display| archive::damaged(cause).in_file(name, "");
        if depth > MAX_NESTED_ZIPS {
            return Err(error(format!("zips nest deeper than the limit of {MAX_NESTED_ZIPS}")));
        }
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(|e| damaged(&e))?;
        if zip.decompressed_size().is_some_and(|size| size > (MAX_BYTES - self.bytes).into()) {
            return Err(error(format!("unpacked, {}", too_large())));
        }
        for at in 0..zip.len() {
            self.count(name)?;
            let entry = zip.by_index(at).map_err(|e| damaged(&e))?;
            let path = String::from_utf8_lossy(entry.name_raw()).into_owned();
            if entry.is_dir() || path.split('/').any(is_hidden) {
                continue;
            }
            // The sizes that an archive states need not be true.
            let mut content = Vec::new();
            let most = MAX_BYTES - self.bytes + 1;
            entry.take(most).read_to_end(&mut content).map_err(|e| damaged(&e))?;
            self.add(format!("{name}/{path}"), content, depth)?;
        }
        Ok(())
    }

    fn count(&mut self, name: &str) -> Result<(), ReadError> {
        self.files += 1;
        if self.files > MAX_FILES {
            let cause = format!("there are more files than the limit of {MAX_FILES}");
            return Err(ReadError::new(name, None, cause));
        }
        Ok(())
    }

    fn add(&mut self, name: String, bytes: Vec<u8>, depth: usize) -> Result<(), ReadError> {
        self.bytes += bytes.len() as u64;
        if self.bytes > MAX_BYTES {
            let cause = format!("with the files before it, {}", too_large());
            return Err(ReadError::new(name, None, cause));
        }
        if archive::is_zip(&bytes) {
            return self.unzip(&name, &bytes, depth + 1);
        }
        self.members.push(Member { name, text: text::decode(bytes) });
        Ok(())
    }
}

/// What version control and macOS leave beside the data.
fn is_hidden(name: &str) -> bool {
    name == "__MACOSX" || (name.starts_with('.') && !matches!(name, "." | ".."))
}
