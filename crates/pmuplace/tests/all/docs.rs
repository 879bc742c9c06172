//! The manual is true: its commands run and print what it shows, and its Rust is from the examples.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let paths = files("docs", "md").into_iter().chain([root().join("README.md")]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn commands_run_and_print_what_is_shown() {
    let program = Path::new(env!("CARGO_BIN_EXE_pmuplace")).parent().unwrap();
    let search = format!("{}:{}", program.display(), std::env::var("PATH").unwrap());
    let mut ran = 0;
    for (path, page) in pages() {
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(root().join("data"), folder.path().join("data")).unwrap();
        // What builds the project is not run from within its tests.
        let builds = |line: &&str| {
            ["cargo ", "scripts/", "pip ", "cd "].iter().any(|start| line.starts_with(start))
        };
        let lines: Vec<_> = blocks(&page, "sh")
            .into_iter()
            .flat_map(str::lines)
            .filter(|line| !builds(line))
            .collect();
        // Exit 1 is an answer.
        let script = format!("trap '[ $? = 1 ] || exit 2' ERR\n{}\ntrue", lines.join("\n"));
        let output = Command::new("bash")
            .args(["-c", &script])
            .env("PATH", &search)
            .current_dir(&folder)
            .output()
            .unwrap();
        assert!(output.status.success(), "{path:?}: {}", String::from_utf8_lossy(&output.stderr));
        let printed = squeezed(&String::from_utf8_lossy(&output.stdout));
        for line in blocks(&page, "console").into_iter().flat_map(str::lines) {
            assert!(
                printed.contains(&squeezed(line)),
                "{path:?} shows '{line}', but got: {printed}"
            );
        }
        ran += lines.len();
    }
    assert!(ran > 20);
}

#[test]
fn rust_is_taken_from_examples_that_run() {
    let examples = files("crates/pmuplace/examples", "rs")
        .into_iter()
        .chain(
            ["bpso/src/lib.rs", "study/src/solvers.rs"]
                .map(|file| root().join("crates").join(file)),
        )
        .map(|path| fs::read_to_string(path).unwrap());
    let examples = squeezed(&examples.collect::<String>());
    for (path, page) in pages() {
        for block in blocks(&page, "rust") {
            assert!(examples.contains(&squeezed(block)), "{path:?}: {block}");
        }
    }
}

#[test]
fn links_lead_somewhere() {
    for (path, page) in pages() {
        for link in page.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(
                link.starts_with("https:") || path.with_file_name(link).exists(),
                "{path:?}: {link}"
            );
        }
    }
}
