//! The IEEE test systems, compiled in.

use crate::{Network, Reader};

/// The names that [`Network::built_in`] knows.
pub const BUILT_IN: &[&str] = &["ieee14", "ieee30", "ieee57", "ieee118", "ieee300"];

const FILES: [&str; 5] = [
    include_str!("../data/ieee14.m"),
    include_str!("../data/ieee30.m"),
    include_str!("../data/ieee57.m"),
    include_str!("../data/ieee118.m"),
    include_str!("../data/ieee300.m"),
];

impl Network {
    /// One of the IEEE test systems in [`BUILT_IN`].
    pub fn built_in(name: &str) -> Option<Self> {
        let at = BUILT_IN.iter().position(|known| known.eq_ignore_ascii_case(name))?;
        Reader::new().read_from(BUILT_IN[at], FILES[at].as_bytes()).ok()
    }
}
