//! What the releases promised: the first (commit 29a6322) here, and the second in `second`. These
//! tests may grow, but a change that needs one of them edited breaks somebody's program.

/// Fails to compile unless each type has these traits. All must be `Send`, `Sync` and `Unpin`.
macro_rules! implements {
    ($($type:ty),+ => $($bounds:tt)+) => {{
        fn check<T: Send + Sync + Unpin + $($bounds)+>() {}
        $(check::<$type>();)+
    }};
}

/// Fails to compile unless each function, constant or variant has this type.
macro_rules! items {
    ($($item:expr => $type:ty;)+) => {
        $(let _: $type = $item;)+
    };
}

/// Fails to compile unless the struct has these public fields.
macro_rules! fields {
    ($owner:ty { $($field:ident: $type:ty),+ $(,)? }) => {
        $(let _: fn(&mut $owner) -> *mut $type = |owner| &raw mut owner.$field;)+
    };
}

mod cover;
mod csv;
mod flags;
mod json;
mod library;
mod rqp;
mod second;
mod topology;

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// What every type that is only data has.
trait Data: Clone + Debug + UnwindSafe + RefUnwindSafe {}
impl<T: Clone + Debug + UnwindSafe + RefUnwindSafe> Data for T {}

/// Runs a command that must give an answer, beside some small inputs.
#[track_caller]
fn answer(line: &str) -> crate::Ran {
    let folder = crate::folder_with(&[
        ("meters.csv", "kind,bus,to\nflow,7,8\ninjection,11,\n"),
        ("buses.csv", "bus,cost,pmu,zib,critical,weight,substation\n2,0.5,required,no,no,2,A\n"),
        ("edges.csv", "line,a,b\nL1,x,y\nL2,y,z\n"),
        ("loop.csv", "from,to\nx,y\ny,y\n"),
        ("list.txt", "2 6 7 9\n"),
    ]);
    let ran = crate::run_in(folder.path(), line);
    assert!(ran.code < 2, "{line}: {}", ran.errors);
    ran
}

/// Whether this build can run the command.
fn is_built(line: &str) -> bool {
    cfg!(feature = "highs")
        || !["plan", "--channels", "bilp"].iter().any(|word| line.contains(word))
}
