//! Describes the command's options to Python, which builds its signatures and docstrings from them.

use clap::{Arg, ArgAction, Command, CommandFactory, Subcommand};
use pmuplace_command::Cli;
use pmuplace_study::options::Question;
use pyo3::pyfunction;
use serde::Serialize;
use serde_json::Value;

/// Each question with its options, in JSON.
#[pyfunction]
pub(crate) fn questions() -> String {
    let mut cli = Cli::command();
    // Building copies the global options to each subcommand.
    cli.build();
    let questions =
        cli.get_subcommands().filter(|command| Question::has_subcommand(command.get_name()));
    Value::from_iter(questions.map(|question| (question.get_name(), options(question)))).to_string()
}

fn options(question: &Command) -> Value {
    let options = question.get_arguments().filter_map(describe);
    options.map(|option| serde_json::to_value(option).expect("text is valid JSON")).collect()
}

/// The fields of `Option` in `_options.py`.
#[derive(Default, Serialize)]
struct OptionDescription {
    flag: String,
    value: Option<String>,
    repeats: bool,
    choices: Vec<String>,
    default: Option<String>,
    help: String,
}

/// `None` for a positional argument, and for `--help`.
fn describe(arg: &Arg) -> Option<OptionDescription> {
    let name = arg.get_long().filter(|&name| name != "help")?;
    let mut option = OptionDescription {
        flag: format!("--{name}"),
        repeats: matches!(arg.get_action(), ArgAction::Append),
        help: arg.get_help().map(ToString::to_string).unwrap_or_default(),
        ..OptionDescription::default()
    };
    if arg.get_action().takes_values() {
        option.value = arg.get_value_names().and_then(<[_]>::first).map(ToString::to_string);
        option.default = arg.get_default_values().first().map(|text| text.to_string_lossy().into());
        let choices = arg.get_possible_values();
        let visible = choices.iter().filter(|choice| !choice.is_hide_set());
        option.choices = visible.map(|choice| choice.get_name().into()).collect();
    }
    Some(option)
}
