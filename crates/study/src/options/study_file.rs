//! `--study`: options from a TOML file, or from a stored result.
//!
//! They become words of the command line, so they are checked as typed ones are.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};
use pmuplace_input::{ReadError, closest, decode, load};
use pmuplace_topology::BUILT_IN;
use serde::Deserialize;
use toml::Spanned;

use super::sources::STANDARD_INPUT;
use super::typed::TypedValue;
use crate::Provenance;
use crate::provenance::{InputFile, sha256, was_in_memory};

/// The key that names the network, which is no option on the command line.
const NETWORK: &str = "network";

/// The options in a file.
pub struct StudyFile {
    name: String,
    /// The folder that its paths are relative to.
    folder: PathBuf,
    /// Each by its long name, with its line if that is known.
    options: BTreeMap<String, (TypedValue, Option<usize>)>,
    /// The inputs of a stored result that were never files.
    in_memory: Vec<String>,
    /// What the user should hear of it.
    pub warnings: Vec<String>,
}

#[derive(Deserialize)]
struct StoredResult {
    network: Option<String>,
    #[serde(flatten)]
    provenance: Provenance,
}

impl StudyFile {
    /// Reads a TOML file, or the JSON of a result.
    pub fn read(path: &Path) -> Result<Self, ReadError> {
        let text = decode(load(path)?);
        let mut file = Self {
            name: path.display().to_string(),
            folder: path.parent().unwrap_or(Path::new("")).into(),
            options: BTreeMap::new(),
            in_memory: Vec::new(),
            warnings: Vec::new(),
        };
        if text.trim_start().starts_with('{') {
            file.read_result(&text)
        } else {
            file.read_toml(&text)
        }?;
        Ok(file)
    }

    fn error(&self, line: Option<usize>, cause: impl Into<String>) -> ReadError {
        ReadError::new(&self.name, line, cause.into())
    }

    fn read_toml(&mut self, text: &str) -> Result<(), ReadError> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let line_at =
            |offset: usize| 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        let entries: BTreeMap<Spanned<String>, toml::Value> =
            toml::from_str(&text).map_err(|error| {
                let line = error.span().map(|span| line_at(span.start));
                let faulty = line.and_then(|line| text.lines().nth(line - 1)).unwrap_or_default();
                let cause = if faulty.contains('\u{a0}') {
                    "it has a non-breaking space; type an ordinary one".into()
                } else if faulty.contains('\\') {
                    format!("{}; put a path with \\ in 'single quotes'", error.message())
                } else {
                    error.message().to_owned()
                };
                self.error(line, format!("this is not TOML: {cause}"))
            })?;
        for (key, value) in entries {
            let line = Some(line_at(key.span().start));
            let key = key.into_inner();
            let value = TypedValue::deserialize(value).map_err(|_| {
                self.error(line, format!("'{key}' must be text, a number, true, false or a list; a study has no sections"))
            })?;
            if key == NETWORK && !matches!(value, TypedValue::Text(_)) {
                return Err(self.error(line, "'network' takes one path or name, in quotes"));
            }
            self.options.insert(key, (value, line));
        }
        Ok(())
    }

    fn read_result(&mut self, text: &str) -> Result<(), ReadError> {
        let stored: StoredResult =
            serde_json::from_str(text).map_err(|error| match error.is_data() {
                true => self.error(
                    None,
                    "this JSON does not record its study; solve again to get one that does",
                ),
                false => self.error(Some(error.line()), format!("this is not JSON: {error}")),
            })?;
        let files = &stored.provenance.files;
        self.folder = folder_of_run(&self.folder, files);
        self.in_memory =
            files.iter().map(|file| file.path.clone()).filter(|path| was_in_memory(path)).collect();
        for file in files.iter().filter(|file| file.sha256.is_some() && !was_in_memory(&file.path))
        {
            let path = self.folder.join(&file.path);
            match sha256(&path) {
                None => self.warnings.push(format!(
                    "{} is gone, since {} was written",
                    path.display(),
                    self.name
                )),
                now if now != file.sha256 => self.warnings.push(format!(
                    "{} has changed since {} was written",
                    path.display(),
                    self.name
                )),
                _ => {}
            }
        }
        let network = stored
            .network
            .filter(|network| network != STANDARD_INPUT)
            .map(|network| (NETWORK.into(), TypedValue::Text(network)));
        let options = stored.provenance.study.0.into_iter().chain(network);
        self.options.extend(options.map(|(name, value)| (name, (value, None))));
        Ok(())
    }

    /// Drops the options that have these long names.
    pub fn remove(&mut self, names: &[String]) {
        self.options.retain(|name, _| !names.contains(name));
    }

    /// The network that it names, as a word of the command line.
    pub fn network(&self) -> Result<Option<String>, ReadError> {
        let Some((TypedValue::Text(network), _)) = self.options.get(NETWORK) else {
            return Ok(None);
        };
        self.require_stored(NETWORK, network).map_err(|cause| self.error(None, cause))?;
        Ok(Some(self.network_path(network)))
    }

    /// Refuses an option's value that names an input which was never a file.
    fn require_stored(&self, name: &str, value: &str) -> Result<(), String> {
        if self.in_memory.iter().any(|held| held == value.trim_start_matches('@')) {
            return Err(format!(
                "'{name}' was a Python object, which a result does not store; give it again"
            ));
        }
        Ok(())
    }

    /// The words that give its options to a question. It leaves out those that only other questions take,
    /// and those that the command line replaces.
    pub fn words(
        &self,
        program: &Command,
        question: &Command,
        given: &ArgMatches,
    ) -> Result<Vec<String>, ReadError> {
        let is_given = |option: &Arg| {
            given.value_source(option.get_id().as_str()) == Some(ValueSource::CommandLine)
        };
        let mut words = Vec::new();
        for (name, (value, line)) in self.options.iter().filter(|(name, _)| *name != NETWORK) {
            let Some(option) =
                question.get_arguments().find(|option| option.get_long() == Some(name))
            else {
                self.require_known(name, *line, program)?;
                continue;
            };
            let conflicts = |a: &Arg, b: &Arg| question.get_arg_conflicts_with(a).contains(&b);
            let replaces = |other: &Arg| {
                // The file's `positions` says how to read the file's own `pmus`.
                let is_about_other = name == "positions"
                    && other.get_long() == Some("pmus")
                    && self.options.contains_key("pmus");
                other == option
                    || is_about_other
                    || conflicts(option, other)
                    || conflicts(other, option)
            };
            if question.get_arguments().any(|other| is_given(other) && replaces(other)) {
                continue;
            } else if matches!(name.as_str(), "external" | "study" | "help") {
                // A file from someone else must not start a program.
                return Err(self.error(
                    *line,
                    format!("give --{name} on the command line; a study cannot hold it"),
                ));
            }
            words.extend(
                self.words_of(option, name, value).map_err(|cause| self.error(*line, cause))?,
            );
        }
        Ok(words)
    }

    /// Puts a usage error at the line of the option that it names, if that is in this file.
    pub fn place(&self, flag: &str, cause: &str) -> Option<ReadError> {
        let (_, line) = self.options.get(flag.strip_prefix("--")?.split([' ', '=']).next()?)?;
        Some(self.error(*line, cause))
    }

    fn require_known(
        &self,
        name: &str,
        line: Option<usize>,
        program: &Command,
    ) -> Result<(), ReadError> {
        let known =
            || program.get_subcommands().flat_map(Command::get_arguments).filter_map(Arg::get_long);
        if known().any(|known| known == name) {
            return Ok(());
        }
        let advice = match closest(name.trim_start_matches('-'), known().chain([NETWORK])) {
            Some(near) => format!("did you mean '{near}'?"),
            None => "the keys are the options' long names, without the dashes in front".into(),
        };
        Err(self.error(line, format!("'{name}' is no option; {advice}")))
    }

    fn words_of(
        &self,
        option: &Arg,
        name: &str,
        value: &TypedValue,
    ) -> Result<Vec<String>, String> {
        let text = |value: &TypedValue| match value {
            TypedValue::Text(text) => {
                self.require_stored(name, text).map(|()| self.with_paths_from_here(option, text))
            }
            TypedValue::Number(number) => Ok(number.to_string()),
            _ => Err(format!("'{name}' takes text or numbers")),
        };
        let values = match (option.get_action(), value) {
            (ArgAction::SetTrue, TypedValue::Switch(is_on)) => {
                return Ok(Vec::from_iter(is_on.then(|| format!("--{name}"))));
            }
            (ArgAction::SetTrue, _) => return Err(format!("'{name}' is true or false")),
            (_, TypedValue::Repeated(items)) if items.is_empty() && name == "observe" => {
                return Err("'observe' is an empty list; leave it out to require every bus".into());
            }
            (action, TypedValue::Repeated(items)) => {
                let items = items.iter().map(text).collect::<Result<Vec<_>, _>>()?;
                if matches!(action, ArgAction::Append) || items.is_empty() {
                    items
                } else {
                    vec![items.join(",")]
                }
            }
            (_, value) => vec![text(value)?],
        };
        Ok(values.into_iter().map(|value| format!("--{name}={value}")).collect())
    }

    fn with_paths_from_here(&self, option: &Arg, text: &str) -> String {
        let value_name =
            option.get_value_names().and_then(<[_]>::first).map_or("", |name| name.as_str());
        match text.strip_prefix('@') {
            _ if value_name.starts_with("FILE") => self.path(text),
            _ if value_name == "NETWORK" => self.network_path(text),
            Some(path) => format!("@{}", self.path(path)),
            None => text.into(),
        }
    }

    fn network_path(&self, network: &str) -> String {
        if BUILT_IN.iter().any(|name| name.eq_ignore_ascii_case(network)) {
            network.into()
        } else {
            self.path(network)
        }
    }

    fn path(&self, path: &str) -> String {
        self.folder.join(path).display().to_string()
    }
}

/// The folder in which a stored result's command was run, since its paths are as they were typed. That is
/// likely the result's own folder, this one, or one above the result's: whichever has most of its files.
fn folder_of_run(of_result: &Path, files: &[InputFile]) -> PathBuf {
    let unchanged_and_present = |folder: &PathBuf| {
        let present = || files.iter().filter(|file| folder.join(&file.path).exists());
        let unchanged = present().filter(|file| sha256(&folder.join(&file.path)) == file.sha256);
        (unchanged.count(), present().count())
    };
    let likely = [of_result.into(), PathBuf::new(), of_result.join(".."), of_result.join("../..")];
    // Of equals, `max_by_key` gives the last.
    likely.into_iter().rev().max_by_key(unchanged_and_present).unwrap_or_default()
}
