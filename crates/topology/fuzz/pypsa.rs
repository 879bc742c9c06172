//! Feeds the PyPSA reader a folder. Form feeds divide the input among its files.

#![no_main]

use pmuplace_topology::Network;

const TABLES: [&str; 12] = [
    "buses",
    "lines",
    "transformers",
    "loads",
    "loads-p_set",
    "links",
    "shunt_impedances",
    "line_types",
    "investment_periods",
    "other",
    "buses-v_ang",
    "generators",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = std::env::temp_dir().join(format!("pmuplace-fuzz-pypsa-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    for (table, content) in TABLES.iter().zip(bytes.split(|&byte| byte == b'\x0c')) {
        std::fs::write(folder.join(format!("{table}.csv")), content).unwrap();
    }
    match Network::read(&folder) {
        Ok(network) => assert!(!network.islands().is_empty()),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
    std::fs::remove_dir_all(&folder).unwrap();
});
