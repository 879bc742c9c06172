//! `experiment.json`: what was run, on what, and with which program.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use pmuplace::topology::BUILT_IN;
use pmuplace_output::write_whole;
use pmuplace_study::options::TypedOptions;
use pmuplace_study::program_named;
use serde::Serialize;
use serde_json::Value;
use sha2::{Digest, Sha256};

use super::peers::LeftOut;
use super::{Entrants, Sources, folder};
use crate::hardware::hardware;
use crate::progress::progress;
use crate::{Args, Result, root};

pub(super) const MANIFEST: &str = "experiment.json";
/// The fields that must be the same for an experiment to resume, each with what a difference means.
const IDENTITY: [(&str, &str); 5] = [
    ("version", "another version"),
    ("options", "other options"),
    ("inputs", "input files that have changed"),
    ("peers", "other external programs"),
    ("program_sha256", "another build of the benchmark"),
];

#[derive(Serialize)]
pub(super) struct Manifest<'a> {
    version: &'static str,
    /// It ends in `-dirty` if the code has changes that are not committed.
    commit: Option<String>,
    program_sha256: String,
    machine: String,
    command: String,
    options: Options<'a>,
    /// The value of each declared parameter, for each competitor.
    parameters: BTreeMap<String, &'a BTreeMap<&'static str, String>>,
    peers: BTreeMap<&'static str, Peer>,
    left_out: &'a [LeftOut],
    inputs: Vec<Input>,
}

/// What the command line comes to, however it was spelt.
#[derive(Serialize)]
struct Options<'a> {
    networks: Vec<&'a str>,
    scenarios: BTreeMap<&'a str, &'a TypedOptions>,
    competitors: Vec<String>,
    starts: Option<u32>,
    seed: u64,
    time_limit: Option<f64>,
}

#[derive(Serialize)]
struct Peer {
    command: String,
    version: Option<String>,
}

#[derive(Serialize)]
struct Input {
    path: String,
    sha256: String,
}

impl<'a> Manifest<'a> {
    pub(super) fn new(args: &Args, sources: &'a Sources, entrants: &'a Entrants) -> Result<Self> {
        let built_in = sources.systems.iter().filter(|system| BUILT_IN.contains(&&*system.source));
        let mut files: Vec<PathBuf> =
            built_in.map(|system| root().join(format!("data/{}.m", system.source))).collect();
        files.extend_from_slice(sources.inputs.paths());
        let mut peers = BTreeMap::new();
        for competitor in entrants.main() {
            let Some(program) = program_named(&entrants.options, competitor.solver) else {
                continue;
            };
            // An interpreter's script is among its arguments.
            files.extend(program.words().iter().flat_map(std::path::absolute));
            let command = shell_words::join(program.words().iter().map(|word| shortened(word)));
            peers.insert(competitor.solver, Peer { command, version: program.version() });
        }
        files.retain(|path| path.is_file());
        files.sort();
        files.dedup();
        let input = |path: &PathBuf| {
            Ok(Input { path: shortened(&path.to_string_lossy()), sha256: sha256(path)? })
        };

        let typed = env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
        let command = format!("cargo run -p bench -- {}", shell_words::join(typed));
        let competitors = entrants.competitors.iter();
        Ok(Self {
            version: env!("CARGO_PKG_VERSION"),
            commit: commit(),
            program_sha256: sha256(&env::current_exe()?)?,
            machine: hardware(),
            command: command.trim_end_matches(" -- ").into(),
            options: Options {
                networks: sources.systems.iter().map(|system| &*system.name).collect(),
                scenarios: sources.scenarios.iter().map(|it| (&*it.name, &it.options)).collect(),
                competitors: competitors.clone().map(|competitor| competitor.label()).collect(),
                starts: args.starts,
                seed: args.seed,
                time_limit: args.experiment.time_limit.map(|limit| limit.as_secs_f64()),
            },
            parameters: competitors
                .map(|competitor| (competitor.label(), &competitor.values))
                .collect(),
            peers,
            left_out: &entrants.left_out,
            inputs: files.iter().map(input).collect::<Result<_>>()?,
        })
    }

    pub(super) fn save(&self, folder: &Path) -> Result<()> {
        let text = serde_json::to_string_pretty(self)? + "\n";
        write_whole(&folder.join(MANIFEST), text.as_bytes())
            .map_err(|error| folder::unwritable(folder, &error))
    }

    /// True if the folder has this same experiment, and false if it has none. Another is an error.
    pub(super) fn matches_the_one_in(&self, folder: &Path) -> Result<bool> {
        let path = folder.join(MANIFEST);
        if !path.exists() {
            progress(&format!("{} has no runs to resume, so all are made", folder.display()));
            return Ok(false);
        }
        let fault = |error: &dyn std::fmt::Display| format!("{}: {error}", path.display());
        let text = fs::read(&path).map_err(|error| fault(&error))?;
        let earlier: Value = serde_json::from_slice(&text).map_err(|error| fault(&error))?;
        let now = serde_json::to_value(self)?;
        match IDENTITY.iter().find(|(field, _)| earlier[field] != now[field]) {
            None => Ok(true),
            Some((field, difference)) => Err(format!(
                "--resume: the runs in {} were made with {difference}{}, by `{}`.\n\
                 Leave out --resume to replace them, or choose another --output.",
                folder.display(),
                changed_part(&earlier[field], &now[field])
                    .map(|part| format!(" ({part})"))
                    .unwrap_or_default(),
                earlier["command"].as_str().unwrap_or_default(),
            )
            .into()),
        }
    }
}

/// The first option, program or input file that is not as it was.
fn changed_part<'a>(earlier: &Value, now: &'a Value) -> Option<&'a str> {
    match now {
        Value::Object(parts) => {
            parts.iter().find(|(name, part)| earlier[name] != **part).map(|(name, _)| &**name)
        }
        Value::Array(files) => {
            let before = earlier.as_array()?;
            files.iter().find(|file| !before.contains(file))?["path"].as_str()
        }
        _ => None,
    }
}

/// Whether the folder has a manifest of ours, and not just a file of the same name.
pub(super) fn is_in(folder: &Path) -> bool {
    let text = fs::read(folder.join(MANIFEST)).unwrap_or_default();
    serde_json::from_slice::<Value>(&text).is_ok_and(|json| json["program_sha256"].is_string())
}

fn sha256(path: &Path) -> Result<String> {
    let bytes =
        fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    Ok(Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect())
}

/// A path without the checkout or the working folder before it, so that it means the same elsewhere.
fn shortened(word: &str) -> String {
    let path = Path::new(word);
    let here = env::current_dir().unwrap_or_default();
    let short = path.strip_prefix(root()).or_else(|_| path.strip_prefix(here));
    short.map_or_else(|_| word.into(), |short| short.display().to_string())
}

fn commit() -> Option<String> {
    let git = |words: &[&str]| {
        let output = Command::new("git").current_dir(root()).args(words).output().ok()?;
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    };
    let commit = git(&["rev-parse", "HEAD"])?;
    let changes =
        git(&["status", "--porcelain", "--", "crates", "adapters", "Cargo.toml", "Cargo.lock"])?;
    Some(if changes.is_empty() { commit } else { commit + "-dirty" })
}
