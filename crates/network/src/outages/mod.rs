//! Named outages, from a table or a PSS/E contingency file.

mod con;
mod finder;
mod statement;
mod table;

use std::path::Path;

use pmuplace_input::{ReadError, Table, archive, decode, load};

use crate::AsNetwork;

/// Branches that go out of service together.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outage {
    /// What its list calls it.
    pub name: String,
    /// Positions in [`Network::branches`](crate::Network::branches).
    pub branches: Vec<usize>,
}

impl Outage {
    /// The outage of the branches at these positions in [`Network::branches`](crate::Network::branches).
    pub fn new(name: impl Into<String>, branches: impl IntoIterator<Item = usize>) -> Self {
        Self { name: name.into(), branches: branches.into_iter().collect() }
    }
}

/// Reads a table with the columns `name`, `from`, `to` and perhaps `circuit`, or a PSS/E `.con`
/// file. The content tells which.
///
/// The outages come in file order, each with its branches in order and none twice. A contingency
/// that takes out no branch is left out.
pub fn read_outages(
    path: impl AsRef<Path>,
    network: &impl AsNetwork,
) -> Result<Vec<Outage>, ReadError> {
    let network = network.as_network();
    let name = path.as_ref().display().to_string();
    let (bytes, finder) = (load(path.as_ref())?, finder::Finder::new(network));
    if archive::is_zip(&bytes) {
        return table::read(&Table::read(path, &table::COLUMNS)?, &finder);
    }
    let text = decode(bytes);
    if con::recognise(&text) {
        con::read(&text, &finder).map_err(|fault| fault.in_file(&name, &text))
    } else {
        table::read(&Table::from_text(&name, &text, true)?, &finder)
    }
}
