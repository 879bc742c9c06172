//! Feeds the reader of outages, which takes the input for a table or a contingency file.

#![no_main]

use std::sync::LazyLock;

use pmuplace_topology::{Network, Reader, read_outages};

/// Parallel circuits, a dead one, buses that a switch merges, and a three-winding transformer.
const CASE: &str = "0,100,34\n\n\n0\n1\n2\n3\n4\n5,,,4\n0\n3,'1',1,1,1,9\n0\n0\n1\n0\n\
    1,2,'1'\n1,2,'A'\n2,3\n2,4\n2,5\n0\n3,4\n0\n1,2,3,'T'\n0,1,100,0,1,100,0,1\n1\n1\n1\n0\nQ\n";
static NETWORK: LazyLock<Network> =
    LazyLock::new(|| Reader::new().read_from("case", CASE.as_bytes()).unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = std::env::temp_dir().join(format!("pmuplace-fuzz-outages-{}", std::process::id()));
    std::fs::write(&path, bytes).unwrap();
    match read_outages(&path, &NETWORK) {
        Ok(outages) => {
            let mut branches = outages.iter().flat_map(|outage| &outage.branches);
            assert!(branches.all(|&at| at < NETWORK.branches().len()));
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
