//! Feeds one reader, named by `FORMAT`, or whichever the content suggests.

#![no_main]

use std::sync::LazyLock;

use pmuplace_topology::{Format, Reader};

static READER: LazyLock<Reader> = LazyLock::new(|| {
    let name = std::env::var("FORMAT").unwrap_or_default();
    let format = Format::ALL.iter().copied().find(|format| format.name() == name);
    format.into_iter().fold(Reader::new(), Reader::format)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match READER.read_from("fuzz", bytes) {
        Ok(network) => assert!(!network.islands().is_empty()),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
