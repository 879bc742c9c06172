//! MATPOWER cases. `script` runs the little MATLAB that cases hold, and `case` gives the tables
//! their meaning.

mod case;
mod edit;
mod expression;
mod scanner;
mod script;
mod table;

use crate::NetworkBuilder;
use crate::error::Fault;

pub(crate) fn read(text: &str) -> Result<NetworkBuilder, Fault> {
    script::run(text)?.describe()
}
