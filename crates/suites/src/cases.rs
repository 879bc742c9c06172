//! The networks that a suite runs on.

use std::path::Path;

use pmuplace::topology::BUILT_IN;
use pmuplace::{BusIndex, Network};

use crate::{Result, root};

/// A built-in system, a public case in `cases/`, or a file.
pub(crate) struct Case {
    /// Its name in tables.
    pub(crate) name: String,
    /// Its name for the command.
    pub(crate) source: String,
}

impl Case {
    pub(crate) fn find(name: &str) -> Result<Self> {
        if let Some(&name) = BUILT_IN.iter().find(|known| known.eq_ignore_ascii_case(name)) {
            return Ok(Self { name: name.into(), source: name.into() });
        }
        let public = root().join("cases").join(format!("{name}.m"));
        let path =
            [Path::new(name), &public].into_iter().find(|path| path.exists()).ok_or_else(|| {
                format!(
                    "{name}: no such file; the built-in systems are {}, and scripts/get_cases.py \
                     fetches public cases such as case24_ieee_rts, case39 and case1354pegase",
                    BUILT_IN.join(", ")
                )
            })?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
        Ok(Self { name, source: path.display().to_string() })
    }

    pub(crate) fn read(&self) -> Result<Network> {
        Ok(Network::built_in(&self.source).map_or_else(|| Network::read(&self.source), Ok)?)
    }
}

/// Buses by their positions in the bus table, from 1, as papers print them.
pub(crate) fn positions(buses: &[BusIndex]) -> String {
    buses.iter().map(|bus| (bus.get() + 1).to_string()).collect::<Vec<_>>().join(" ")
}
