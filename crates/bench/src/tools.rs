//! The tools that compiling HiGHS needs. Each is found as the build finds it, and then tried.

use std::env;
use std::process::Command;

/// The tools that cannot be used, by the names that scripts/packages.sh knows.
pub(crate) fn missing() -> Vec<&'static str> {
    // Elsewhere, cmake finds Visual Studio by itself.
    let unix = cfg!(unix);
    let needs_make = unix && env::var_os("CMAKE_GENERATOR").is_none();
    let tools = [
        ("c++", !unix || has_compiler()),
        ("make", !needs_make || starts(Command::new("make")) || starts(Command::new("gmake"))),
        ("cmake", works(Command::new(env::var_os("CMAKE").unwrap_or("cmake".into())))),
        ("libclang", has_libclang()),
    ];
    tools.into_iter().filter(|&(_, present)| !present).map(|(name, _)| name).collect()
}

/// BSD's make has no `--version`, so it need only start.
fn starts(mut program: Command) -> bool {
    program.arg("--version").output().is_ok()
}

fn works(mut program: Command) -> bool {
    program.arg("--version").output().is_ok_and(|output| output.status.success())
}

/// `CXX` may hold a wrapper and options too, as in `ccache g++ -m64`.
fn has_compiler() -> bool {
    let line = env::var("CXX").unwrap_or_default();
    let mut words = line.split_whitespace();
    let mut compiler = Command::new(words.next().unwrap_or("c++"));
    compiler.args(words);
    works(compiler) || works(Command::new(&line))
}

/// bindgen loads libclang through this same call. `libclang-cpp`, which comes with other tools,
/// does not have the C interface.
fn has_libclang() -> bool {
    clang_sys::load().is_ok() && clang_sys::clang_createIndex::is_loaded()
}
