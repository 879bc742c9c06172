//! What a result records of how it was made, so that the study can be run again.

use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::options::{Inputs, TypedOptions};

/// The version, the options and the input files of a result.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Provenance {
    version: String,
    pub(crate) study: TypedOptions,
    pub(crate) files: Vec<InputFile>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct InputFile {
    pub(crate) path: String,
    pub(crate) sha256: Option<String>,
}

impl Provenance {
    /// It reads the files again, so it should be made as soon as they have been read.
    pub fn new(study: TypedOptions, inputs: &Inputs) -> Self {
        let mut files: Vec<InputFile> = Vec::new();
        for path in &inputs.files {
            let name = path.display().to_string();
            if files.iter().all(|file| file.path != name) {
                files.push(InputFile { path: name, sha256: sha256(path) });
            }
        }
        Self { version: env!("CARGO_PKG_VERSION").into(), study, files }
    }
}

/// Whether a file gives the same content when it is read again, as a pipe does not. A path that does not
/// exist may name a file in memory.
pub(crate) fn is_rereadable(path: &Path) -> bool {
    path.is_file() || !path.exists()
}

/// Whether this names what Python held in memory: a network or a frame in angle brackets, or a list by its option.
pub(crate) fn was_in_memory(name: &str) -> bool {
    name.starts_with("--") || (name.starts_with('<') && name.ends_with('>'))
}

/// A file's hash, unless it cannot be read again.
pub(crate) fn sha256(path: &Path) -> Option<String> {
    let bytes = is_rereadable(path).then(|| pmuplace_input::load(path).ok())??;
    Some(Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect())
}
