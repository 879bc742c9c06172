//! Files as people save them: text in any encoding, zips and folders, XML, tables, and the
//! literals in MATLAB or Python text.
//!
//! Nothing here knows of grids. Every input is held to the [`limits`], and every failure is a
//! [`ReadError`] with a file, a line and a cause.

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
pub use spelling::{closest, complex, is_rounded, normalise, whole_number};
pub use table::{Columns, Record, Row, Table};
pub use text::decode;
