//! From the id of a bus to the bus as it was described.

use pmuplace_input::composed;
use rustc_hash::FxHashMap;

use super::BusKey;

/// Numbers below this are looked up in an array. It holds every bus number of PSS/E.
const SMALL: usize = 1 << 20;

/// Most ids are small numbers, which branches name nearly in order. For those, an array is far
/// quicker than hashing, and needs no copy of the id.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ids {
    numbered: Vec<Option<BusKey>>,
    named: FxHashMap<Box<str>, BusKey>,
}

impl Ids {
    /// False if the id is taken.
    pub(crate) fn insert(&mut self, id: &str, key: BusKey) -> bool {
        let Some(number) = small_number(id) else {
            return *self.named.entry(composed(id).into()).or_insert(key) == key;
        };
        if number >= self.numbered.len() {
            self.numbered.resize(number + 1, None);
        }
        *self.numbered[number].get_or_insert(key) == key
    }

    pub(crate) fn get(&self, id: &str) -> Option<BusKey> {
        match small_number(id) {
            Some(number) => *self.numbered.get(number)?,
            None => self.named.get(&*composed(id)).copied(),
        }
    }

    #[inline]
    pub(crate) fn get_number(&self, id: i64) -> Option<BusKey> {
        match usize::try_from(id) {
            Ok(number) if number < SMALL => *self.numbered.get(number)?,
            _ => self.get(&id.to_string()),
        }
    }
}

/// `007` and `+7` are other ids than `7`.
fn small_number(id: &str) -> Option<usize> {
    let plain = matches!(id.as_bytes(), [b'0'] | [b'1'..=b'9', ..]);
    id.parse().ok().filter(|&number| plain && number < SMALL)
}
