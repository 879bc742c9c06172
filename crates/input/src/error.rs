//! Why a file could not be read.

use std::fmt;

/// A fault in an input file: which file, which line, and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    file: String,
    line: Option<usize>,
    cause: String,
    excerpt: Option<String>,
}

impl ReadError {
    /// A fault in `file`, at `line` (counted from 1) if it has a place.
    pub fn new(file: impl Into<String>, line: Option<usize>, cause: impl Into<String>) -> Self {
        Self { file: file.into(), line, cause: cause.into().replace('\n', "\\n"), excerpt: None }
    }

    /// The file, as the user named it.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, or the row of a sheet, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// Shows this text as the faulty line.
    pub(crate) fn showing(mut self, line: &str) -> Self {
        const WIDTH: usize = 120;
        let line = line.trim();
        let mut shown: String = line.chars().take(WIDTH).collect();
        if shown.len() < line.len() {
            shown.push('…');
        }
        self.excerpt = Some(shown.replace(['\t', '\n'], " ")).filter(|shown| !shown.is_empty());
        self
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(line) = self.line else {
            return write!(f, "{}: {}", self.file, self.cause);
        };
        write!(f, "{}, line {line}: {}", self.file, self.cause)?;
        match &self.excerpt {
            Some(excerpt) => write!(f, "\n  {line} | {excerpt}"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for ReadError {}

/// A fault as a reader knows it, before the file's name is attached.
#[derive(Debug)]
pub struct Fault {
    /// The line, counted from 1.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
}

impl Fault {
    /// A fault of the whole file.
    pub fn new(cause: impl fmt::Display) -> Self {
        Self { line: None, cause: cause.to_string() }
    }

    /// A fault at one line.
    pub fn at(line: usize, cause: impl fmt::Display) -> Self {
        Self { line: Some(line), cause: cause.to_string() }
    }

    /// Names the file, and quotes the line from its text.
    pub fn in_file(self, file: &str, text: &str) -> ReadError {
        let error = ReadError::new(file, self.line, self.cause);
        match self.line.and_then(|line| text.lines().nth(line.saturating_sub(1))) {
            Some(line) => error.showing(line),
            None => error,
        }
    }
}

impl From<serde_json::Error> for Fault {
    fn from(error: serde_json::Error) -> Self {
        let what = if error.is_eof() { "the JSON is cut short" } else { "the JSON is faulty" };
        Self::at(error.line().max(1), format!("{what}: {error}"))
    }
}
