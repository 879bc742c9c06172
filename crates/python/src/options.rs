//! The command's options, as data.

use clap::{Arg, ArgAction, Command, CommandFactory, Subcommand};
use pmuplace_command::Cli;
use pmuplace_study::options::Question;
use pyo3::pyfunction;
use serde_json::{Value, json};

/// Each question with its options, in JSON.
#[pyfunction]
pub(crate) fn questions() -> String {
    let mut cli = Cli::command();
    // This hands the global options to each question.
    cli.build();
    let asked = cli.get_subcommands().filter(|it| Question::has_subcommand(it.get_name()));
    Value::from_iter(asked.map(|it| (it.get_name(), options(it)))).to_string()
}

fn options(question: &Command) -> Value {
    question.get_arguments().filter_map(option).collect()
}

fn option(arg: &Arg) -> Option<Value> {
    let choices = arg.get_possible_values();
    let choices = choices.iter().filter(|it| !it.is_hide_set()).map(|it| it.get_name());
    let takes_value = arg.get_action().takes_values();
    Some(json!({
        "flag": format!("--{}", arg.get_long().filter(|&long| long != "help")?),
        "value": arg.get_value_names().and_then(<[_]>::first).filter(|_| takes_value).map(|it| it.as_str()),
        "repeats": matches!(arg.get_action(), ArgAction::Append),
        "choices": choices.filter(|_| takes_value).collect::<Value>(),
        "default": arg.get_default_values().first().filter(|_| takes_value).map(|it| it.to_string_lossy()),
        "help": arg.get_help().map(ToString::to_string).unwrap_or_default(),
    }))
}
