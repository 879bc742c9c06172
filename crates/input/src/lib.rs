//! Reads the containers that input data comes in: text in any encoding, zip archives and folders,
//! XML, tables, and the literals in MATLAB or Python source.
//!
//! The readers of network formats and of users' tables are built on this crate, so they all accept
//! the same encodings and spellings. Nothing here knows of power grids. Every input is checked
//! against the size [`limits`], and every failure is a [`ReadError`] with a file, a line and a
//! cause.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

pub mod archive;
pub mod bundle;
mod error;
mod file;
pub mod limits;
pub mod literal;
mod spelling;
mod table;
mod text;
pub mod xml;

pub use error::{Fault, ReadError};
pub use file::{drain, hold, load};
pub use spelling::{closest, complex, composed, is_date, is_rounded, normalise, whole_number};
pub use table::{Columns, Record, Row, Table};
pub use text::decode;
