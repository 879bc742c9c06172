//! Feeds one parser, named by `FORMAT`, or whichever the content suggests.
//!
//! Besides the formats there are `list`, for lists and filters, and `workbook`, which packs the text
//! into sheets first, since a fuzzer cannot mend the checksums of a zip. There `@` begins a sheet,
//! whose first line is its name.

#![no_main]

#[path = "../tests/readers/workbook.rs"]
mod workbook;

use std::sync::LazyLock;

use pmuplace_topology::{Format, Network, Reader, select_buses};

static NAME: LazyLock<String> = LazyLock::new(|| std::env::var("FORMAT").unwrap_or_default());
static READER: LazyLock<Reader> = LazyLock::new(|| {
    let format = Format::ALL.iter().copied().find(|format| format.name() == *NAME);
    format.into_iter().fold(Reader::new(), Reader::format)
});
static NETWORK: LazyLock<Network> = LazyLock::new(|| Network::built_in("ieee30").unwrap());

fn read(bytes: &[u8]) {
    match READER.read_from("fuzz", bytes) {
        Ok(network) => assert!(!network.islands().is_empty()),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

fn list(text: &str) {
    let selected = select_buses(&NETWORK, text);
    if let Ok(buses) = NETWORK.parse_list(text) {
        assert_eq!(selected, Ok(buses));
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = || String::from_utf8_lossy(bytes);
    match NAME.as_str() {
        "list" => list(&text()),
        "workbook" => {
            let text = text();
            let sheets: Vec<_> =
                text.split('@').filter_map(|sheet| sheet.split_once('\n')).collect();
            read(&workbook::workbook(&sheets));
        }
        _ => read(bytes),
    }
});
