//! The test for the tools, and what a user is told without them.
#![cfg(target_os = "linux")]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

/// A machine that has only these programs, each a shell script, and no libraries yet.
fn machine(programs: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, script) in programs {
        fs::write(folder.path().join(name), format!("#!/bin/sh\n{script}\n")).unwrap();
        fs::set_permissions(folder.path().join(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    folder
}

/// The exit code, and all that was printed.
fn run(machine: &Path, program: &str, words: &[&str]) -> (i32, String) {
    let mut command = Command::new(program);
    command.args(words).env_clear().env("PATH", machine).env("LIBCLANG_PATH", machine);
    let output = command.output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), printed)
}

fn missing(machine: &Path) -> String {
    run(machine, env!("CARGO_BIN_EXE_bench"), &["--missing-tools"]).1.trim().into()
}

fn setup(programs: &[(&str, &str)]) -> (i32, String) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let dirname = format!("echo '{}/scripts'", root.display());
    let common = [("cc", ""), ("cargo", "echo cmake libclang"), ("dirname", &dirname)];
    let script = root.join("scripts/setup.sh");
    run(machine(&[&common, programs].concat()).path(), "/bin/bash", &[script.to_str().unwrap()])
}

// One test, since a script cannot be run while another thread's child still has it open to write.
#[test]
fn missing_tools_are_found_and_explained() {
    assert_eq!(missing(machine(&[]).path()), "c++ make cmake libclang");
    assert_eq!(
        missing(machine(&[("c++", ""), ("make", ""), ("cmake", "exit 1")]).path()),
        "cmake libclang"
    );
    let here = Command::new(env!("CARGO_BIN_EXE_bench")).arg("--missing-tools").output().unwrap();
    assert_eq!(here.stdout, b"\n", "the tools that built HiGHS were not found");

    // Neither libclang-cpp nor another library under libclang's name will do.
    let partial = machine(&[("c++", ""), ("make", ""), ("cmake", "")]);
    let maps = fs::read_to_string("/proc/self/maps").unwrap();
    let library = maps.split_whitespace().find(|word| word.contains("libgcc_s")).unwrap();
    for name in ["libclang-cpp.so.14", "libclang.so"] {
        fs::copy(library, partial.path().join(name)).unwrap();
        assert_eq!(missing(partial.path()), "libclang");
    }
    let (code, printed) = run(partial.path(), env!("CARGO_BIN_EXE_bench"), &[]);
    assert!(code == 2 && printed.contains("libclang.\nRun scripts/bench.sh"), "{printed}");

    let refusing = [("apt-get", ""), ("sudo", "exit 1"), ("env", "exit 1")];
    for (programs, advice) in [
        (&[("dnf", "")][..], "dnf install cmake clang-devel"),
        (&[("pacman", "")], "pacman -S cmake clang"),
        (&refusing, "apt-get install cmake libclang-dev"),
        (&[], "conda install -c conda-forge cmake libclang"),
        (&[("apt-get", ""), ("sudo", ""), ("env", "")], "still cannot use: cmake libclang"),
    ] {
        let (code, printed) = setup(programs);
        assert!(code == 1 && printed.contains(advice), "{printed}");
    }
}
