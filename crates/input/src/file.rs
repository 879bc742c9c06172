//! From a path or a stream to bytes.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::ReadError;
use crate::limits::{MAX_BYTES, too_large};

/// The content of a file.
pub fn load(path: &Path) -> Result<Vec<u8>, ReadError> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    drain(&name, file, size)
}

/// The content of a stream that is expected to hold `size` bytes.
pub fn drain(name: &str, source: impl Read, size: u64) -> Result<Vec<u8>, ReadError> {
    let too_large = || ReadError::new(name, None, too_large());
    if size > MAX_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    source.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
    if bytes.len() as u64 > MAX_BYTES { Err(too_large()) } else { Ok(bytes) }
}

fn unreadable(name: &str, error: &std::io::Error) -> ReadError {
    ReadError::new(name, None, format!("cannot read it: {error}"))
}
