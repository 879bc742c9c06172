//! Filters such as `kv>=230&area=3`: the buses that meet each of some conditions.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use pmuplace_input::{closest, whole_number};
use rustc_hash::FxHashSet;

use crate::network::{Bus, BusIndex, Network, UnknownBus};

const FIELDS: [&str; 4] = ["kv", "mw", "area", "degree"];
const WORDS: [&str; 3] = ["generation", "load", "all"];
const EXAMPLES: &str =
    "the filters are kv>=230, mw>=100, area=3, degree=1, generation, load and all, with ! for not";
/// Each comparison, and the orders that satisfy it. A sign comes before those that begin it.
const COMPARISONS: [(&str, &[Ordering]); 6] = [
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("==", &[Equal]),
    ("<", &[Less]),
    (">", &[Greater]),
    ("=", &[Equal]),
];
const SIGNS: [char; 4] = ['<', '>', '=', '!'];

enum Condition<'a> {
    Kv(&'static [Ordering], f64),
    Mw(&'static [Ordering], f64),
    Degree(&'static [Ordering], f64),
    Area(&'a str),
    Generation,
    Load,
    All,
    Not(Box<Self>),
}

/// Whether a term that is no id was meant as a filter.
pub(super) fn is_filter(term: &str) -> bool {
    term.contains(SIGNS)
        || term.contains('&')
        || WORDS.iter().any(|word| word.eq_ignore_ascii_case(term))
}

/// Whether a term begins with a field, so that `area=[1,2]` is never taken for two buses.
pub(super) fn is_field(term: &str) -> bool {
    let name = term.trim_start().trim_start_matches('!').split(SIGNS).next().unwrap_or(term).trim();
    FIELDS.iter().any(|field| field.eq_ignore_ascii_case(name))
}

/// The message for a term that is neither an id nor a filter, and may have been meant as either.
pub(super) fn advise(error: &UnknownBus) -> String {
    let is_word = error.id.chars().all(char::is_alphabetic);
    match closest(&error.id, WORDS.into_iter()) {
        _ if !is_word || error.suggestion.is_some() => error.to_string(),
        Some(word) => format!("'{}' is no bus and no filter; did you mean '{word}'?", error.id),
        None => format!("the network has no bus '{}' in service, and {EXAMPLES}", error.id),
    }
}

/// The buses that match, of which there must be one.
pub(super) fn matches(network: &Network, term: &str) -> Result<Vec<BusIndex>, String> {
    let mut buses: Vec<BusIndex> = network.buses().collect();
    let conditions = term.split('&').map(|text| Ok((text.trim(), Condition::parse(text.trim())?)));
    for (at, (text, condition)) in
        conditions.collect::<Result<Vec<_>, String>>()?.iter().enumerate()
    {
        if let Some(field) = condition.lacking(network) {
            return Err(format!("'{text}' needs {field}, which {} does not give", network.name()));
        }
        let kept: Vec<_> =
            buses.iter().copied().filter(|&bus| condition.holds(network, bus)).collect();
        if kept.is_empty() {
            let among =
                if at == 0 { String::new() } else { format!("of those left before '{text}', ") };
            return Err(format!(
                "no bus matches '{term}'; {among}{}",
                condition.values(network, &buses)
            ));
        }
        buses = kept;
    }
    Ok(buses)
}

/// Each field that a filter asks about and some buses lack, with those buses.
pub(super) fn gaps(network: &Network, term: &str) -> Vec<(&'static str, Vec<BusIndex>)> {
    let mut gaps = Vec::new();
    for text in term.split('&') {
        let (field, is_missing): (_, fn(&Bus) -> bool) =
            match Condition::parse(text.trim().trim_start_matches('!')) {
                Ok(Condition::Kv(..)) => ("nominal voltage", |bus| bus.kv.is_none()),
                Ok(Condition::Area(_)) => ("area", |bus| bus.area.is_none()),
                _ => continue,
            };
        let buses = Vec::from_iter(network.buses().filter(|&bus| is_missing(network.bus(bus))));
        if !buses.is_empty() {
            gaps.push((field, buses));
        }
    }
    gaps
}

impl<'a> Condition<'a> {
    fn parse(text: &'a str) -> Result<Self, String> {
        if let Some(negated) = text.strip_prefix('!').map(str::trim_start)
            && !negated.starts_with('!')
        {
            return Ok(Self::Not(Box::new(Self::parse(negated)?)));
        }
        let (name, rest) = text.split_at(text.find(SIGNS).unwrap_or(text.len()));
        let name = name.trim().to_lowercase();
        let comparison = COMPARISONS
            .iter()
            .find_map(|(sign, orders)| Some((*orders, rest.strip_prefix(sign)?.trim())));
        let number = |value: &str| {
            let number = value.parse().ok().filter(|number: &f64| number.is_finite());
            number.ok_or_else(|| format!("in '{text}', '{value}' is not a number"))
        };
        Ok(match (name.as_str(), comparison) {
            ("kv", Some((orders, value))) => Self::Kv(orders, number(value)?),
            ("mw", Some((orders, value))) => Self::Mw(orders, number(value)?),
            ("degree", Some((orders, value))) => Self::Degree(orders, number(value)?),
            ("area", Some(([Equal], value))) => Self::Area(value),
            ("generation", _) if rest.is_empty() => Self::Generation,
            ("load", _) if rest.is_empty() => Self::Load,
            ("all", _) if rest.is_empty() => Self::All,
            ("kv" | "mw" | "degree", _) => {
                return Err(format!("in '{text}', {name} needs =, <, <=, > or >=, and a number"));
            }
            ("area", _) => return Err(format!("in '{text}', area needs = and an area")),
            _ if WORDS.contains(&&*name) => {
                return Err(format!("in '{text}', {name} stands alone, with nothing to compare"));
            }
            ("ties" | "lines" | "transformers", _) => {
                return Err(format!("'{text}' names branches, so only --monitor takes it"));
            }
            _ if text.starts_with('(') => {
                return Err(format!("'{text}' is no filter; a filter has no brackets"));
            }
            _ => {
                let near = closest(&name, FIELDS.into_iter().chain(WORDS));
                let advice = near.map_or(EXAMPLES.into(), |word| format!("did you mean '{word}'?"));
                return Err(format!("'{text}' is no filter; {advice}"));
            }
        })
    }

    /// What the condition asks about, if the file is silent on it.
    fn lacking(&self, network: &Network) -> Option<&'static str> {
        let mut buses = network.buses().map(|bus| network.bus(bus));
        match self {
            Self::Kv(..) if buses.all(|bus| bus.kv.is_none()) => Some("nominal voltages"),
            Self::Mw(..) if buses.all(|bus| bus.max_mw.is_none()) => {
                Some("the sizes of generators")
            }
            Self::Not(condition) => condition.lacking(network),
            Self::Area(_) if buses.all(|bus| bus.area.is_none()) => Some("areas"),
            Self::Generation | Self::Load if !network.injections_known => Some("injections"),
            _ => None,
        }
    }

    fn holds(&self, network: &Network, index: BusIndex) -> bool {
        let bus = network.bus(index);
        // Single precision forgives the rounding of a voltage that was converted from volts.
        let meets = |value: f64, orders: &[Ordering], limit: f64| {
            (value as f32).partial_cmp(&(limit as f32)).is_some_and(|order| orders.contains(&order))
        };
        match *self {
            Self::Kv(orders, limit) => bus.kv.is_some_and(|kv| meets(kv, orders, limit)),
            Self::Degree(orders, limit) => {
                meets(network.neighbours(index).len() as f64, orders, limit)
            }
            Self::Area(wanted) => bus.area.as_deref().is_some_and(|area| {
                area.trim().eq_ignore_ascii_case(wanted)
                    || whole_number(area).is_some_and(|area| whole_number(wanted) == Some(area))
            }),
            Self::Generation => bus.generation,
            Self::Load => bus.load,
            Self::All => true,
            Self::Mw(orders, limit) => meets(bus.max_mw.unwrap_or(0.0), orders, limit),
            Self::Not(ref condition) => !condition.holds(network, index),
        }
    }

    /// The values that these buses have.
    fn values(&self, network: &Network, buses: &[BusIndex]) -> String {
        const SHOWN: usize = 20;
        let (field, value): (&str, &dyn Fn(BusIndex) -> Option<String>) = match self {
            Self::Kv(..) => ("kv", &|bus| network.bus(bus).kv.map(|kv| (kv as f32).to_string())),
            Self::Degree(..) => ("degree", &|bus| Some(network.neighbours(bus).len().to_string())),
            Self::Mw(..) => {
                ("mw", &|bus| Some((network.bus(bus).max_mw.unwrap_or(0.0) as f32).to_string()))
            }
            Self::Not(_) => return "what follows the '!' is true of each".into(),
            Self::Area(_) => ("area", &|bus| network.bus(bus).area.clone()),
            Self::Generation => return "none is known to have a generator in service".into(),
            Self::Load | Self::All => return "none is known to have a load in service".into(),
        };
        let distinct: FxHashSet<String> = buses.iter().filter_map(|&bus| value(bus)).collect();
        let mut values = Vec::from_iter(distinct);
        let size = |value: &str| value.parse().unwrap_or(f64::INFINITY);
        values.sort_by(|a, b| size(a).total_cmp(&size(b)).then_with(|| a.cmp(b)));
        if values.is_empty() {
            return format!("none has a {field}");
        } else if values.len() > SHOWN {
            values.splice(SHOWN / 2..values.len() - SHOWN / 2, ["…".into()]);
        }
        format!("the values of {field} are {}", values.join(", "))
    }
}
