//! From a path or a stream to bytes.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::ReadError;
use crate::limits::{MAX_BYTES, too_large};

thread_local! {
    static HELD: RefCell<HashMap<String, Vec<u8>>> = RefCell::default();
}

/// Makes [`load`] take these files from memory, by name, for the rest of this thread's life. So
/// whatever reads a file reads the tables of a program that embeds us too.
pub fn hold(files: HashMap<String, Vec<u8>>) {
    HELD.set(files);
}

/// The content of a file.
pub fn load(path: &Path) -> Result<Vec<u8>, ReadError> {
    let name = path.display().to_string();
    let read = |bytes: &Vec<u8>| drain(&name, &bytes[..], bytes.len() as u64);
    if let Some(held) = HELD.with_borrow(|held| held.get(&name).map(read)) {
        return held;
    }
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
