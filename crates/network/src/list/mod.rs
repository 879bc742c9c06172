//! Lists of buses: typed, pasted from Python or MATLAB, chosen by a filter, or in a file.

mod file;
mod filter;

use std::collections::BTreeMap;

use pmuplace_input::literal::{Dialect, Literal, Value, tokens};
use rustc_hash::FxHashSet;

use crate::network::{BusIndex, Network, UnknownBus};

const SEPARATORS: [char; 3] = [',', ';', '\n'];

/// What stands between two commas.
enum Term<'a> {
    Buses(Vec<BusIndex>),
    /// A pasted list that has an id which is no bus.
    Faulty(UnknownBus),
    /// Text that names no buses by their ids.
    Other(&'a str),
}

/// The buses that `text` names, by ids, pasted lists and filters with commas between them, as in
/// `kv>=230&area=3,generation,17`. Ids come first, in their order and with their repeats. A filter
/// adds the buses that are not there yet, in file order.
pub fn select_buses(network: &Network, text: &str) -> Result<Vec<BusIndex>, String> {
    let (mut buses, mut filters) = (Vec::new(), FxHashSet::default());
    let mut matched = vec![false; network.bus_count()];
    for term in network.terms(text) {
        match term {
            Term::Buses(named) => buses.extend(named),
            Term::Faulty(error) => return Err(error.to_string()),
            Term::Other(term) if !filter::is_filter(term) => {
                return Err(filter::advise(&network.unknown(term)));
            }
            Term::Other(term) if filters.insert(term) => {
                for bus in filter::matches(network, term)?.iter() {
                    matched[bus.get()] = true;
                }
            }
            Term::Other(_) => {}
        }
    }
    for bus in buses.iter() {
        matched[bus.get()] = false;
    }
    buses.extend(network.buses().filter(|bus| matched[bus.get()]));
    Ok(buses)
}

/// Each field that the filters in `text` ask about and some buses lack, with those buses.
pub fn gaps_in_filters(network: &Network, text: &str) -> BTreeMap<&'static str, Vec<BusIndex>> {
    let mut gaps = BTreeMap::new();
    let mut filters = FxHashSet::default();
    for term in network.terms(text) {
        if let Term::Other(term) = term
            && filters.insert(term)
        {
            gaps.extend(filter::gaps(network, term));
        }
    }
    gaps
}

impl Network {
    /// The buses of a list such as `2,6,7`, `[2, 6, 7]` or `[2 6 7]`. Spaces separate ids too,
    /// unless an id holds them.
    pub fn parse_list(&self, list: &str) -> Result<Vec<BusIndex>, UnknownBus> {
        let mut buses = Vec::new();
        for term in self.terms(list) {
            match term {
                Term::Buses(named) => buses.extend(named),
                Term::Faulty(error) => return Err(error),
                Term::Other(term) => return Err(self.unknown(term)),
            }
        }
        Ok(buses)
    }

    fn terms<'a>(&'a self, mut rest: &'a str) -> impl Iterator<Item = Term<'a>> {
        // An id may hold a separator.
        let whole = self.find(rest).or_else(|| self.find(rest.trim()));
        let mut whole = whole.inspect(|_| rest = "").map(|bus| Term::Buses(vec![bus]));
        std::iter::from_fn(move || {
            rest = rest.trim_start_matches(|c: char| SEPARATORS.contains(&c) || c.is_whitespace());
            if rest.is_empty() {
                return whole.take();
            }
            let (item, after) = rest.split_at(rest.find(SEPARATORS).unwrap_or(rest.len()));
            let words = || item.split_whitespace().map(|word| self.resolve(word)).collect();
            let (term, after) = match self.resolve(item).map(|bus| vec![bus]).or_else(words) {
                Some(buses) => (Term::Buses(buses), after),
                None => match pasted(rest) {
                    Some((ids, after)) if !filter::is_field(item) => {
                        let buses = self.select(ids.iter().map(|(id, _)| id));
                        (buses.map_or_else(Term::Faulty, Term::Buses), after)
                    }
                    _ => (Term::Other(item.trim()), after),
                },
            };
            rest = after;
            Some(term)
        })
    }

    /// The error for text that is no id. If no word of it is one either, the whole was meant.
    fn unknown(&self, text: &str) -> UnknownBus {
        let (known, unknown): (Vec<_>, Vec<_>) =
            text.split_whitespace().partition(|word| self.resolve(word).is_some());
        let id = if known.is_empty() { &text } else { unknown.first().unwrap_or(&text) };
        self.lookup(id).err().unwrap_or(UnknownBus { id: text.into(), suggestion: None })
    }
}

/// The ids, with their lines, of the Python or MATLAB list that opens the text, and what follows
/// it. The list may be assigned to a name, or stand in `array(...)`.
fn pasted(text: &str) -> Option<(Vec<(String, usize)>, &str)> {
    let start =
        text.find(|c: char| !(c.is_alphanumeric() || c.is_whitespace() || "_.=".contains(c)))?;
    let (mut depth, mut quote) = (0_usize, None);
    let closes = |next: char| {
        match (quote, next) {
            (Some(open), _) if next == open => quote = None,
            (Some(_), _) => {}
            (None, '\'' | '"') => quote = Some(next),
            (None, '[' | '(' | '{') => depth += 1,
            (None, ']' | ')' | '}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0
    };
    let end = start + text[start..].find(closes).filter(|&length| length > 0)? + 1;
    let (code, rest) = text.split_at_checked(end)?;
    let tokens = tokens(code, Dialect::Either).ok()?;
    let value = tokens.rsplit(|token| token.is("=\n")).next()?;
    let list = Literal::of(value, Dialect::Either);
    let named = tokens.iter().filter(|token| !token.is("\n")).count() - value.len();
    if !matches!(list.value, Value::List(_)) || ![0, 2].contains(&named) {
        return None;
    }
    let ids = list.leaves()?.into_iter().filter_map(|leaf| match &leaf.value {
        Value::Cell(id) | Value::Code(id) => Some((id.clone(), leaf.line)),
        _ => None,
    });
    Some((ids.collect(), rest.strip_prefix('\'').unwrap_or(rest)))
}
