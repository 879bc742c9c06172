//! The value of an option that names buses, branches, meters or outages.

use std::ffi::{OsStr, OsString};

use pmuplace_network::{BusIndex, Network};

use super::{Fault, Inputs};

/// One use of such an option. The command line gives text, which has to be resolved against a
/// network, and the library gives the items themselves.
#[derive(Clone, Debug)]
pub struct List<T> {
    unresolved: Option<OsString>,
    /// What the user typed, if anything.
    typed: Option<String>,
    items: Vec<T>,
}

impl<T> List<T> {
    /// These items.
    pub fn of(items: impl IntoIterator<Item = T>) -> Self {
        Self { unresolved: None, typed: None, items: items.into_iter().collect() }
    }

    /// What the user typed, unless the items were given.
    pub fn typed(&self) -> Option<&str> {
        self.typed.as_deref()
    }

    /// Replaces its text, if it has any, by the items that `read` finds for it.
    pub(crate) fn resolve(
        &mut self,
        read: impl FnOnce(&OsStr) -> Result<Vec<T>, Fault>,
    ) -> Result<(), Fault> {
        if let Some(text) = self.unresolved.take() {
            self.items = read(&text)?;
        }
        Ok(())
    }
}

/// This is how clap makes one.
impl<T> From<OsString> for List<T> {
    fn from(text: OsString) -> Self {
        Self {
            typed: Some(text.to_string_lossy().into()),
            unresolved: Some(text),
            items: Vec::new(),
        }
    }
}

/// The items of every use of an option.
pub fn items<T>(lists: &[List<T>]) -> impl Iterator<Item = &T> + Clone {
    debug_assert!(lists.iter().all(|list| list.unresolved.is_none()), "an option is not resolved");
    lists.iter().flat_map(|list| &list.items)
}

/// Resolves an option that takes ids such as `2,6,7`, a filter or `@FILE`.
pub(crate) fn resolve_buses(
    flag: &str,
    lists: &mut [List<BusIndex>],
    network: &Network,
    inputs: &mut Inputs,
) -> Result<(), Fault> {
    for list in lists {
        list.resolve(|text| inputs.buses(network, flag, &text.to_string_lossy()))?;
    }
    Ok(())
}

/// What was typed for an option, in brackets after a space, as in " (kv>=230)". It is empty if that
/// was too long to quote, or was not typed.
pub(crate) fn as_typed<T>(lists: &[List<T>]) -> String {
    const LONGEST: usize = 80;
    let texts: Vec<_> = lists.iter().filter_map(List::typed).collect();
    let text = texts.join(",");
    if text.is_empty() || text.len() > LONGEST || text.contains('@') {
        String::new()
    } else {
        format!(" ({text})")
    }
}
