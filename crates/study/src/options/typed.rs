//! Options as the user typed them, in a form that serde can read and write.
//!
//! It is made from an option's one definition, and is turned back into options by that definition's
//! own parser. So a new option needs no code here, and stored options are checked as typed ones are.

use std::collections::BTreeMap;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use serde::{Deserialize, Serialize};

use crate::Fault;

/// The options that were given, by their long names.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TypedOptions(pub(super) BTreeMap<String, TypedValue>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum TypedValue {
    Switch(bool),
    Text(String),
    /// People leave the quotes off numbers.
    Number(serde_json::Number),
    /// One value for each use of a repeatable option.
    Repeated(Vec<TypedValue>),
}

fn parser_of<A: Args>() -> Command {
    A::augment_args(Command::new("").no_binary_name(true).disable_help_flag(true))
}

/// clap's message, without its advice on the command line.
fn cause(error: &clap::Error) -> Fault {
    let text = error.to_string();
    text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ").into()
}

impl TypedOptions {
    /// Those options of `A` that a command line gives.
    pub fn from_matches<A: Args>(matches: &ArgMatches) -> Self {
        Self::given(parser_of::<A>().get_arguments(), matches)
    }

    /// Those of these options that a command line gives.
    pub fn given<'a>(known: impl Iterator<Item = &'a Arg>, matches: &ArgMatches) -> Self {
        let mut options = BTreeMap::new();
        for option in known {
            let id = option.get_id().as_str();
            let Some(name) = option.get_long() else { continue };
            if matches.value_source(id) != Some(ValueSource::CommandLine) {
                continue;
            }
            let mut uses = matches.get_raw_occurrences(id).into_iter().flatten().map(|values| {
                let values: Vec<_> = values.map(|value| value.to_string_lossy()).collect();
                TypedValue::Text(values.join(","))
            });
            let value = match option.get_action() {
                ArgAction::Append => TypedValue::Repeated(uses.collect()),
                ArgAction::Set => uses.next().unwrap_or(TypedValue::Text(String::new())),
                _ => TypedValue::Switch(true),
            };
            options.insert(name.to_owned(), value);
        }
        Self(options)
    }

    /// The same, from the words of a command line.
    pub fn from_words<A: Args>(words: &[String]) -> Result<Self, Fault> {
        let matches =
            parser_of::<A>().try_get_matches_from(words).map_err(|error| cause(&error))?;
        Ok(Self::from_matches::<A>(&matches))
    }

    /// Whether no option is given.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds other options. A repeatable one adds to an earlier one of its name, and any other
    /// replaces it.
    pub fn extend(&mut self, others: Self) {
        for (name, value) in others.0 {
            match (self.0.get_mut(&name), value) {
                (Some(TypedValue::Repeated(earlier)), TypedValue::Repeated(later)) => {
                    earlier.extend(later);
                }
                (_, value) => {
                    self.0.insert(name, value);
                }
            }
        }
    }

    /// The words of a command line that gives them.
    pub fn words(&self) -> Vec<String> {
        let mut words = Vec::new();
        for (name, value) in &self.0 {
            value.write(&format!("--{name}"), &mut words);
        }
        words
    }

    /// The options themselves.
    pub fn parse<A: Args + FromArgMatches>(&self) -> Result<A, Fault> {
        let matches = parser_of::<A>().try_get_matches_from(self.words());
        matches.and_then(|matches| A::from_arg_matches(&matches)).map_err(|error| cause(&error))
    }
}

impl TypedValue {
    fn write(&self, flag: &str, words: &mut Vec<String>) {
        match self {
            Self::Switch(false) => {}
            Self::Switch(true) => words.push(flag.into()),
            // As a word of its own, this would be taken for an option.
            Self::Text(text) if text.starts_with('-') => words.push(format!("{flag}={text}")),
            Self::Text(text) => words.extend([flag.into(), text.clone()]),
            Self::Number(number) => Self::Text(number.to_string()).write(flag, words),
            Self::Repeated(values) => {
                for value in values {
                    value.write(flag, words);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::{SolverArgs, Specification};

    fn through_json<A: Args>(line: &str) -> (String, TypedOptions) {
        let words: Vec<String> = line.split(' ').map(String::from).collect();
        let json = serde_json::to_string(&TypedOptions::from_words::<A>(&words).unwrap()).unwrap();
        let read = serde_json::from_str(&json).unwrap();
        (json, read)
    }

    #[test]
    fn options_come_back_as_they_were_written() {
        let line = "--both-ends --forbid=-1 --max-error 0.5% --observe kv>=230 --observe 7 --survive pmu-loss,line-outage";
        let (json, read) = through_json::<Specification>(line);
        assert!(json.starts_with(
            r#"{"both-ends":true,"forbid":["-1"],"max-error":"0.5%","observe":["kv>=230","7"]"#
        ));
        assert_eq!(read.words().join(" "), line);
        let spec: Specification = read.parse().unwrap();
        assert_eq!((spec.accuracy.max_error, spec.contingencies.survive.len()), (Some(0.5), 2));

        let line = "--set bpso.particles=5 --solver bpso";
        assert_eq!(through_json::<SolverArgs>(line).1.words().join(" "), line);
    }

    #[test]
    fn stored_options_are_checked_as_typed_ones_are() {
        let parse =
            |json| serde_json::from_str::<TypedOptions>(json).unwrap().parse::<Specification>();
        assert_eq!(parse(r#"{"depth": 2, "both-ends": false}"#).unwrap().target.depth, 2);
        assert!(parse(r#"{"max-error": -1}"#).unwrap_err().to_string().contains("above 0"));
        assert!(parse(r#"{"max-eror": 1}"#).unwrap_err().to_string().contains("'--max-eror'"));
    }
}
