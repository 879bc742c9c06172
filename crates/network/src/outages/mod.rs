//! Named outages, from a table or a PSS/E contingency file.

mod con;
mod finder;
mod statement;
mod table;

use std::path::Path;

use pmuplace_input::{ReadError, Table, archive, decode, load};

use crate::{AsNetwork, BusIndex, Note, Notes};

/// Branches that go out of service together.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outage {
    /// What its list calls it.
    pub name: String,
    /// Positions in [`Network::branches`](crate::Network::branches).
    pub branches: Vec<usize>,
    /// The buses that are switched off with all their branches, and so need not be observed, in order.
    #[doc(hidden)] // It is not part of the stable API.
    pub dead_buses: Vec<BusIndex>,
}

impl Outage {
    /// The outage of the branches at these positions in [`Network::branches`](crate::Network::branches).
    pub fn new(name: impl Into<String>, branches: impl IntoIterator<Item = usize>) -> Self {
        Self { name: name.into(), branches: branches.into_iter().collect(), dead_buses: Vec::new() }
    }
}

/// Reads a table with the columns `name`, `from`, `to` and perhaps `circuit`, or a PSS/E `.con`
/// file. The content tells which.
///
/// The outages come in file order, each with its branches in order and none twice. A contingency
/// that takes out no branch is left out, and so is what a `.con` file names that is out already.
pub fn read_outages(
    path: impl AsRef<Path>,
    network: &impl AsNetwork,
) -> Result<Vec<Outage>, ReadError> {
    read_outages_with_warnings(path.as_ref(), network).map(|(outages, _)| outages)
}

/// [`read_outages`], with a note of what was passed over.
pub fn read_outages_with_warnings(
    path: &Path,
    network: &impl AsNetwork,
) -> Result<(Vec<Outage>, Vec<Note>), ReadError> {
    let name = path.display().to_string();
    let bytes = load(path)?;
    let finder = finder::Finder::new(network.as_network());
    if archive::is_zip(&bytes) {
        return Ok((table::read(&Table::read(path, &table::COLUMNS)?, &finder)?, Vec::new()));
    }
    let text = decode(bytes);
    let mut notes = Notes::default();
    let outages = if con::recognise(&text) {
        con::read(&text, &finder, &mut notes).map_err(|fault| fault.in_file(&name, &text))?
    } else {
        table::read(&Table::from_text(&name, &text, true)?, &finder)?
    };
    Ok((outages, notes.0))
}
