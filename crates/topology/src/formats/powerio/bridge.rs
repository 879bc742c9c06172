//! The calls into `powerio`, with its failures turned into ours.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use pmuplace_input::Fault;
use powerio_core::{ArtifactPath, Error, FormatId, Source};
use powerio_tx::BalancedNetwork;

/// Warnings with these words tell of equipment that is not in the network that comes back.
const LOSSES: [&str; 3] = ["; skipped", "were skipped", "later record replaces"];

/// Parses one text in the format that `powerio` calls `format`.
pub(super) fn text(format: &str, text: &str) -> Result<BalancedNetwork, Fault> {
    parse(format, |_| false, || Source::from_memory("case", text.as_bytes().to_vec()))
}

/// Parses the profiles of a CGMES model. `restored` tells the losses that the caller makes good.
pub(super) fn profiles(
    texts: Vec<String>,
    restored: fn(&str) -> bool,
) -> Result<BalancedNetwork, Fault> {
    parse("cgmes", restored, || {
        let files = texts.into_iter().enumerate().map(|(at, text)| {
            Ok((ArtifactPath::new(format!("{at:04}.xml"))?, Arc::from(text.as_bytes())))
        });
        Source::from_memory_tree("case", files.collect::<Result<Vec<_>, Error>>()?, None)
    })
}

fn parse(
    format: &str,
    restored: fn(&str) -> bool,
    source: impl FnOnce() -> Result<Source, Error>,
) -> Result<BalancedNetwork, Fault> {
    let parse = || powerio_tx::parse(source()?.with_format(FormatId::new(format)?));
    let module = catch_unwind(AssertUnwindSafe(parse))
        .map_err(|_| Fault::new(format!("the {format} parser failed on this content")))?
        .map_err(|error| fault(&error.to_string()))?;
    let mut messages = module.diagnostics().iter().map(|diagnostic| diagnostic.message());
    match messages.find(|text| LOSSES.iter().any(|loss| text.contains(loss)) && !restored(text)) {
        Some(message) => Err(fault(message)),
        None => Ok(module.into_value()),
    }
}

/// Drops the message's code, and takes a leading `line 7: ` as the place.
fn fault(message: &str) -> Fault {
    let message = message.split_once("read error: ").map_or(message, |(_, rest)| rest);
    let placed = message.strip_prefix("line ").and_then(|rest| {
        let (line, cause) = rest.split_once(": ")?;
        Some(Fault::at(line.parse().ok()?, cause))
    });
    placed.unwrap_or_else(|| Fault::new(message))
}

/// The ids that a message of `powerio` quotes.
pub(super) fn quoted(message: &str) -> impl Iterator<Item = &str> {
    message.split('`').skip(1).step_by(2)
}
