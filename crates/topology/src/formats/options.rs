//! What the user has settled about a file.

use super::Format;

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) format: Option<Format>,
    pub(crate) sheet: Option<String>,
    pub(crate) columns: Option<[String; 2]>,
}
