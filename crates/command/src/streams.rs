//! Where results and messages go.

use std::io::{self, Write};
use std::path::Path;

use pmuplace_output::{Destination, printable, write_whole_with};
use pmuplace_study::options::{Inputs, Question};
use pmuplace_study::{Fault, JobResult, Style};
use same_file::Handle;

use crate::args::Output;

/// Writes a message to standard error. A failure is ignored, since there is nowhere to report it.
pub(crate) fn tell(kind: &str, message: &str) {
    let lines: Vec<_> = message.split('\n').map(printable).collect();
    let _ = writeln!(io::stderr(), "{kind}: {}", lines.join("\n"));
}

pub(crate) fn warn(output: &Output, warnings: Vec<String>) {
    if output.quiet {
        return;
    }
    for warning in warnings {
        tell("warning", &warning);
    }
}

/// Refuses, before any work is done, outputs that would replace an input or each other, or that
/// have no folder to go in.
pub fn vet_outputs(question: &Question, output: &Output, inputs: &Inputs) -> Result<(), Fault> {
    let result = output.output.as_deref().map(|path| ("--output", path));
    let mut places = Vec::new();
    let mut files = Vec::from_iter(if result.is_none() { Handle::stdout().ok() } else { None });
    for (option, path) in result.into_iter().chain(question.outputs()) {
        let refuse = |reason: &str| Err(format!("{option} {}: {reason}", path.display()).into());
        let place = match Destination::of(path) {
            Ok(Destination::File(place)) => place,
            Ok(Destination::Stream) => path.canonicalize().unwrap_or_else(|_| path.to_owned()),
            Err(error) => return refuse(&error.to_string()),
        };
        // Only a regular file can be opened at once, to compare it with others.
        let file = if place.is_file() { Handle::from_path(&place).ok() } else { None };
        if path == Path::new("-") {
            return refuse(
                "give a file's name; without --output, the result goes to standard output",
            );
        } else if inputs.include(path) {
            return refuse("this would overwrite an input");
        } else if places.contains(&place) || file.as_ref().is_some_and(|file| files.contains(file))
        {
            return refuse("another output goes to the same file");
        }
        places.push(place);
        files.extend(file);
    }
    Ok(())
}

impl Output {
    /// An answer in the form of `--format`.
    pub fn printed(&self, answer: &JobResult) -> String {
        match self.format {
            Style::Table => answer.text(),
            Style::Json => answer.json(),
            Style::Csv => answer.csv(),
        }
    }
}

/// Something that writes a result.
type Content<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

/// Sends a result to `--output`, or else to standard output.
pub(crate) fn emit(content: Content, output: &Output) -> Result<(), Fault> {
    match &output.output {
        Some(path) => save_content(path, content),
        None => print(content),
    }
}

/// Writes a file atomically.
pub fn save(path: &Path, text: &str) -> Result<(), Fault> {
    save_content(path, &|out| out.write_all(text.as_bytes()))
}

fn save_content(path: &Path, content: Content) -> Result<(), Fault> {
    let write = || write_whole_with(path, content);
    // Writing to a pipe may block for ever, so Ctrl-C must be able to end it.
    let is_pipe_or_device = path.exists() && !path.is_file();
    let written = if is_pipe_or_device { write() } else { crate::interrupt::uninterrupted(write) };
    written.map_err(|error| format!("cannot write {}: {error}", path.display()).into())
}

fn print(content: Content) -> Result<(), Fault> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match content(&mut out).and_then(|()| out.flush()) {
        // A broken pipe is no error: a reader such as `head` has read all that it wants.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {error}").into())
        }
        _ => Ok(()),
    }
}
