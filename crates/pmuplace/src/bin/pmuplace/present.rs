//! Where results and messages go.

use std::io::{self, Write};
use std::path::Path;

use pmuplace_output::{printable, write_whole};

use crate::Failure;
use crate::args::{Common, Style};
use crate::input::Inputs;
use crate::view::View;

/// Writes a message to standard error. If that is closed, there is nobody to tell.
pub(crate) fn tell(kind: &str, message: &str) {
    let lines: Vec<_> = message.split('\n').map(printable).collect();
    let _ = writeln!(io::stderr(), "{kind}: {}", lines.join("\n"));
}

pub(crate) fn warn(common: &Common, message: &str) {
    if !common.quiet {
        tell("warning", message);
    }
}

/// Refuses, before any work is done, outputs that would replace an input or each other, or that
/// have no folder to go in.
pub(crate) fn vet_outputs(
    outputs: &[(&str, Option<&Path>)],
    inputs: &Inputs,
) -> Result<(), Failure> {
    let mut taken = Vec::new();
    for (option, path) in outputs.iter().filter_map(|&(option, path)| Some((option, path?))) {
        let refuse = |reason: &str| Err(format!("{option} {}: {reason}", path.display()).into());
        let absolute = std::path::absolute(path)?;
        let folder = absolute.parent().and_then(|folder| folder.canonicalize().ok());
        let Some((folder, name)) = folder.zip(path.file_name()) else {
            return refuse("its folder does not exist");
        };
        let place = path.canonicalize().unwrap_or_else(|_| folder.join(name));
        if path == Path::new("-") {
            return refuse(
                "give a file's name; without --output, the result goes to standard output",
            );
        } else if inputs.include(path) {
            return refuse("this would overwrite an input");
        } else if path.is_dir() {
            return refuse("this is a folder");
        } else if taken.contains(&place) {
            return refuse("another output goes to the same file");
        }
        taken.push(place);
    }
    Ok(())
}

pub(crate) fn show(view: &impl View, common: &Common) -> Result<(), Failure> {
    let text = match common.format {
        Style::Table => view.text(),
        Style::Json => escape_controls(serde_json::to_string_pretty(&view.json())?) + "\n",
        Style::Csv => view.sheet().to_csv(),
    };
    emit(&text, common)
}

/// Sends a result to `--output`, or else to standard output.
pub(crate) fn emit(text: &str, common: &Common) -> Result<(), Failure> {
    match &common.output {
        Some(path) => save(path, text),
        None => print(text.as_bytes()),
    }
}

/// JSON lets some control codes stand bare in a string, and a terminal would obey them.
fn escape_controls(json: String) -> String {
    let bare = |c: char| c.is_control() && c > '~';
    if !json.contains(bare) {
        return json;
    }
    json.chars().map(|c| if bare(c) { format!("\\u{:04x}", c as u32) } else { c.into() }).collect()
}

pub(crate) fn save(path: &Path, text: &str) -> Result<(), Failure> {
    let write = || write_whole(path, text.as_bytes());
    // A pipe may never be ready, and has no half-written state to protect.
    if path.exists() && !path.is_file() { write() } else { crate::interrupt::shielded(write) }
        .map_err(|error| format!("cannot write {}: {error}", path.display()).into())
}

fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        // A reader such as `head` has all that it wants.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {error}").into())
        }
        _ => Ok(()),
    }
}
