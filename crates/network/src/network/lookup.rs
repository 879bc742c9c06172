//! From the ids that a user types to buses.

use std::fmt;

use pmuplace_input::{ReadError, Record, closest, is_rounded, whole_number};

use super::{BusIndex, Network};

/// An id that names no bus in service.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownBus {
    /// The id as given.
    pub id: String,
    /// The most similar id in the network, if one is close.
    pub suggestion: Option<String>,
}

impl fmt::Display for UnknownBus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the network has no bus '{}' in service", self.id.replace('\n', "\\n"))?;
        match &self.suggestion {
            Some(suggestion) => write!(f, "; did you mean '{suggestion}'?"),
            None if self.id.contains(['<', '>', '=']) => {
                write!(
                    f,
                    "; a filter is taken only as the text of an option, not in a file or a collection"
                )
            }
            None if is_rounded(&self.id) => {
                write!(f, "; a spreadsheet has rounded this id, so format its column as text")
            }
            None => write!(f, "; ids are those of the network file, not positions"),
        }
    }
}

impl std::error::Error for UnknownBus {}

impl Network {
    /// The bus with this id. It forgives what spreadsheets do to one: `7.0`, `07`, `7E+00` and `'7`
    /// are 7, and spaces at the end may be lost.
    pub fn lookup(&self, id: &str) -> Result<BusIndex, UnknownBus> {
        self.resolve(id).ok_or_else(|| {
            let id = id.trim();
            let by_name = self.buses().find(|&bus| {
                self.bus(bus).name.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(id))
            });
            let similar = || closest(id, self.buses().map(|bus| self.id(bus)));
            let suggestion = if is_rounded(id) {
                None
            } else {
                by_name.map(|bus| self.id(bus)).or_else(similar)
            };
            UnknownBus { id: id.into(), suggestion: suggestion.map(str::to_owned) }
        })
    }

    /// [`lookup`](Self::lookup), without the cost of a suggestion.
    pub(crate) fn resolve(&self, id: &str) -> Option<BusIndex> {
        /// The widest field in which a format pads its names.
        const MOST_PADDING: usize = 12;
        let bare = id.trim();
        let padded = || {
            let mut found =
                (1..=MOST_PADDING).filter_map(|n| self.find(&(bare.to_owned() + &" ".repeat(n))));
            match (found.next(), found.next()) {
                (Some(only), None) => Some(only),
                _ => None,
            }
        };
        self.find(id)
            .or_else(|| self.find(bare))
            .or_else(|| self.find(bare.strip_prefix('\'')?))
            .or_else(|| self.find(&whole_number(bare)?.to_string()))
            .or_else(padded)
    }

    /// The buses with these ids, as [`lookup`](Self::lookup) finds them.
    pub fn select<T: ToString>(
        &self,
        ids: impl IntoIterator<Item = T>,
    ) -> Result<Vec<BusIndex>, UnknownBus> {
        ids.into_iter().map(|id| self.lookup(&id.to_string())).collect()
    }

    /// The ids of these buses.
    pub fn ids(&self, buses: &[BusIndex]) -> Vec<&str> {
        buses.iter().map(|&bus| self.id(bus)).collect()
    }
}

/// The bus that a cell of a table must name.
pub fn bus_in(record: &Record, column: &str, network: &Network) -> Result<BusIndex, ReadError> {
    let empty = || record.error(format!("the '{column}' cell is empty"));
    network.lookup(record.text(column).ok_or_else(empty)?).map_err(|error| record.error(error))
}
