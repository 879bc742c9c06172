//! One line of a PSS/E contingency file, and what it does to the network.

use std::collections::BTreeSet;

use super::finder::{End, Finder, Miss};
use crate::BusIndex;

/// No statement has nearly this many words, so one that is cut here is refused for its length.
const MAX_WORDS: usize = 64;
const OPENS: &[&str] = &["OPEN", "TRIP", "DISCONNECT"];
const BRANCH: &[&str] = &["BRANCH", "LINE"];
/// What injects or draws at one bus.
const DEVICES: &[&str] = &["MACHINE", "UNIT", "GENERATOR", "LOAD", "INDUCTION", "INDMACHINE"];
const SHUNTS: &[&str] = &["SHUNT", "SWSHUNT"];
const LOWERS: &[&str] = &["DECREASE", "REDUCE"];
const SETS: &[&str] = &["SET", "CHANGE", "ALTER", "MODIFY", "INCREASE", "RAISE"];

/// The words of a line that are not yet taken, last first.
#[derive(Clone)]
pub(super) struct Words<'a> {
    reversed: Vec<&'a str>,
}

impl<'a> Words<'a> {
    /// Quotes hold spaces. `/` starts a comment, and so do `!` and `#` at the start of a line.
    pub(super) fn new(line: &'a str) -> Self {
        let separates = |c: char| c.is_whitespace() || c == ',';
        let mut rest = Some(line.trim_start()).filter(|line| !line.starts_with(['!', '#']));
        let is_label =
            line.trim_start().get(..11).is_some_and(|it| it.eq_ignore_ascii_case("CONTINGENCY"));
        let words = std::iter::from_fn(|| {
            let text = rest?.trim_start_matches(separates);
            let (word, after) = match text.chars().next().filter(|&first| first != '/')? {
                quote @ ('\'' | '"') => {
                    // A name may hold an apostrophe, but not at the end of a word.
                    let inner = &text[1..];
                    let mut quotes = inner.match_indices(quote).map(|(at, _)| at);
                    let ends_word = |at: &usize| {
                        inner[at + 1..].chars().next().is_none_or(|c| separates(c) || c == '/')
                    };
                    quotes
                        .find(ends_word)
                        .map_or((inner, ""), |at| (&inner[..at], &inner[at + 1..]))
                }
                _ => {
                    let word = &text[..text.find(separates).unwrap_or(text.len())];
                    let comment = if is_label { None } else { comment_in(word) };
                    text.split_at(comment.unwrap_or(word.len()))
                }
            };
            rest = Some(after);
            Some(word.trim())
        });
        let mut reversed: Vec<_> = words.take(MAX_WORDS).collect();
        reversed.reverse();
        Self { reversed }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.reversed.is_empty()
    }

    /// Takes the next word if it is one of these.
    pub(super) fn take(&mut self, keywords: &[&str]) -> bool {
        let known = |word: &mut &str| keywords.iter().any(|key| key.eq_ignore_ascii_case(word));
        self.reversed.pop_if(known).is_some()
    }

    pub(super) fn take_last(&mut self, keyword: &str) -> bool {
        let found = self.reversed.first().is_some_and(|last| last.eq_ignore_ascii_case(keyword));
        self.reversed.drain(..usize::from(found));
        found
    }

    /// The name of a contingency, which people leave unquoted though it has spaces.
    pub(super) fn label(&self) -> Option<String> {
        let words = self.reversed.iter().rev().copied();
        let words: Vec<_> =
            words.take_while(|word| !word.eq_ignore_ascii_case("CATEGORY")).collect();
        Some(words.join(" ")).filter(|label| !label.is_empty())
    }

    /// Whether the words go on as an outage of a branch does.
    pub(super) fn names_branch(mut self) -> bool {
        self.take(OPENS);
        self.take(BRANCH) && self.take(&["FROM", "IN"])
    }

    fn word(&mut self, what: &str) -> Result<&'a str, String> {
        self.reversed.pop().ok_or_else(|| format!("the statement ends before its {what}"))
    }

    fn expect(&mut self, keyword: &str) -> Result<(), String> {
        match self.word(keyword)? {
            word if word.eq_ignore_ascii_case(keyword) => Ok(()),
            word => Err(format!("'{word}' stands where {keyword} belongs")),
        }
    }

    fn bus(&mut self, finder: &Finder) -> Result<End<'a>, Miss> {
        self.take(&["BUS"]);
        finder.end(self.word("bus")?)
    }

    /// The bus after a keyword such as `TO`.
    fn bus_after(&mut self, keyword: &str, finder: &Finder) -> Result<End<'a>, Miss> {
        self.expect(keyword)?;
        self.bus(finder)
    }

    /// The end of a statement about a branch. PSS/E takes no circuit to mean circuit 1.
    fn circuit(mut self) -> Result<&'a str, String> {
        let id = if self.take(&["CIRCUIT", "CKT"]) { self.word("circuit")? } else { "1" };
        self.finish().map(|()| id)
    }

    fn finish(mut self) -> Result<(), String> {
        self.reversed.pop().map_or(Ok(()), |word| Err(format!("'{word}' is not understood here")))
    }

    /// Takes an amount with its unit, and gives whether it can make something of nothing.
    fn amount(&mut self) -> Result<Amount, String> {
        let word = self.word("amount")?;
        let value = word.trim_end_matches('%').parse::<f64>();
        let value = value.map_err(|_| format!("the amount '{word}' is not a number"))?;
        let percent = self.take(&["PERCENT", "%"]) || word.ends_with('%');
        self.take(&["MW", "MVAR"]);
        Ok(Amount { zero: value == 0.0, percent })
    }

    /// Takes what an amount is of, and gives whether that is an injection.
    fn quantity(&mut self) -> Result<bool, String> {
        self.take(&["ACTIVE", "REACTIVE"]);
        if self.take(SHUNTS) {
            return Ok(false);
        }
        let known = self.take(&["LOAD", "GENERATION"]);
        known.then_some(true).ok_or_else(|| "LOAD, GENERATION or SHUNT is missing".into())
    }

    /// Passes over the id of a device, which may be left out.
    fn device_id(&mut self) {
        self.take(&["MACHINE"]);
        if !self.clone().take(&["FROM", "TO", "AT"]) {
            self.reversed.pop();
        }
    }
}

/// Where a comment begins that follows a word with no space, as in `CKT 1/ spare`. A longer name, such
/// as the bus `LEVEL/3`, may have a slash of its own.
fn comment_in(word: &str) -> Option<usize> {
    let (before, after) = word.split_once('/')?;
    let is_whole = before.len() <= "END".len() || before.bytes().all(|it| it.is_ascii_digit());
    (is_whole || after.is_empty()).then_some(before.len())
}

/// What a contingency takes out.
#[derive(Default)]
pub(super) struct Out {
    pub(super) branches: BTreeSet<usize>,
    pub(super) buses: BTreeSet<BusIndex>,
}

struct Amount {
    zero: bool,
    percent: bool,
}

/// Adds what a statement in a contingency takes `out`.
///
/// Less load or generation leaves every equation true, so such a statement is checked and passed
/// over. More of it does too, except at a bus that had none.
pub(super) fn apply(mut words: Words, finder: &Finder, out: &mut Out) -> Result<(), Miss> {
    if words.take(OPENS) || words.take(&["REMOVE"]) {
        open(words, finder, out)
    } else if words.take(&["ADD"]) {
        let injects = !words.take(SHUNTS);
        if injects && !words.take(DEVICES) {
            return Err(not_applied("adding this"));
        }
        words.device_id();
        let end = words.bus_after("TO", finder)?;
        words.finish()?;
        may_inject(end, injects, finder)
    } else if words.take(&["MOVE"]) {
        let (amount, injects) = (words.amount()?, words.quantity()?);
        words.bus_after("FROM", finder)?;
        let end = words.bus_after("TO", finder)?;
        words.finish()?;
        may_inject(end, injects && !amount.zero, finder)
    } else if words.take(LOWERS) || words.take(SETS) {
        if !words.clone().take(&["BUS"]) {
            return Err(not_applied("a change to anything but a bus's load, generation or shunt"));
        }
        let (end, injects) = (words.bus(finder)?, words.quantity()?);
        words.take(&["TO", "BY"]);
        let amount = words.amount()?;
        words.finish()?;
        may_inject(end, injects && !amount.zero && !amount.percent, finder)
    } else if words.take(&["BLOCK"]) {
        // DC links and FACTS devices are injections, which this takes away.
        Ok(())
    } else if words.take(&["CLOSE", "RECONNECT"]) {
        Err(not_applied("closing a branch"))
    } else {
        Err(format!("the statement '{}' is not understood", words.word("verb")?).into())
    }
}

fn open(mut words: Words, finder: &Finder, out: &mut Out) -> Result<(), Miss> {
    let one_winding = words.take(&["THREEWINDING"]);
    if one_winding || words.take(BRANCH) {
        let from = words.bus_after(if one_winding { "AT" } else { "FROM" }, finder)?;
        let to = words.bus_after("TO", finder)?;
        if one_winding || words.clone().take(&["TO"]) {
            let ends = [from, to, words.bus_after("TO", finder)?];
            out.branches.extend(finder.windings(ends, words.circuit()?, one_winding)?);
        } else {
            out.branches.extend(finder.branch(
                [from, to],
                Some(words.circuit()?),
                &out.branches,
            )?);
        }
        Ok(())
    } else if words.take(DEVICES) || words.take(SHUNTS) {
        words.device_id();
        words.take(&["FROM", "AT"]);
        words.bus(finder)?;
        Ok(words.finish()?)
    } else if words.take(&["BUS"]) {
        let end = words.bus(finder)?;
        words.finish()?;
        out.branches.extend(finder.all_at(end)?);
        out.buses.insert(end.bus);
        Ok(())
    } else {
        Err(not_applied(&format!("the loss of a '{}'", words.word("equipment")?)))
    }
}

/// One line of a `DISPATCH` block, which shares an imbalance among buses or a subsystem's machines.
pub(super) fn take_up(mut words: Words, finder: &Finder) -> Result<(), Miss> {
    if words.take(&["BUS"]) {
        may_inject(words.bus(finder)?, true, finder)
    } else if words.take(&["SUBSYSTEM", "SYSTEM", "PARTICIPATING"]) {
        Ok(())
    } else {
        Err(Miss::Fault(
            "this is not a line of a DISPATCH block; is that block's END missing?".into(),
        ))
    }
}

/// Refuses an injection at a bus that has none, whose zero-injection equation would then be false.
fn may_inject(end: End, injects: bool, finder: &Finder) -> Result<(), Miss> {
    let network = finder.network;
    if injects && network.injections_known && !network.bus(end.bus).injects {
        let id = network.id(end.bus);
        return Err(not_applied(&format!("an injection at bus {id}, which has none,")));
    }
    Ok(())
}

fn not_applied(what: &str) -> Miss {
    Miss::Fault(format!(
        "{what} is not applied, since an outage only takes out branches; save the network in that \
         state and give it to --also"
    ))
}
