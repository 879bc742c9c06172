//! The page and the drawing as files. `crates/report/tests/browser` uses the page in a browser.

use std::fs;

use crate::{folder_with, run_in};

fn written(line: &str, code: i32, files: &[(&str, &str)]) -> [String; 2] {
    let folder = folder_with(files);
    let ran = run_in(folder.path(), &format!("{line} --report page.html --svg drawing.svg"));
    assert_eq!(ran.code, code, "{}", ran.errors);
    ["page.html", "drawing.svg"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap())
}

#[test]
fn the_answer_comes_first_and_is_the_same_every_time() {
    let [page, drawing] = written("solve ieee14 --zib auto", 0, &[]);
    assert!(page.contains("<h1>3 PMUs make all 14 buses observable</h1>"));
    assert!(page.contains("1 zero-injection bus; the sequential rule"));
    let uses = |mark: &str| drawing.matches(&format!("href=\"#{mark}\" x=")).count();
    assert_eq!(["pmu", "direct", "inferred", "dark"].map(uses), [3, 10, 1, 0]);
    assert_eq!([page, drawing], written("solve ieee14 --zib auto", 0, &[]));
}

#[test]
fn failures_get_a_page_too() {
    assert!(
        written("check ieee14 --pmus 2,6", 1, &[])[0].contains("The check fails: 5 buses are dark")
    );
    assert!(written("solve ieee14 --forbid 7,8", 1, &[])[0].contains("<h1>No placement meets"));
}

#[test]
fn names_stay_text() {
    let edges = "from,to\n</script><b>,{{data}}\n{{data}},a&b\u{7}\u{ffff}\n";
    for text in written("solve edges.csv", 0, &[("edges.csv", edges)]) {
        assert!(
            text.contains("&lt;/script&gt;&lt;b&gt;")
                && text.contains(">{{data}}<")
                && text.contains("a&amp;b")
        );
        assert!(!text.contains("<b>") && !text.contains('\u{7}'));
    }
}

#[test]
fn pictures_replace_no_input_and_not_each_other() {
    let folder = folder_with(&[("edges.csv", "from,to\n1,2\n"), ("pmus.txt", "1")]);
    let refused = |line: &str, parts: &[&str]| run_in(folder.path(), line).assert_refused(parts);
    refused("solve edges.csv --report edges.csv", &["--report", "overwrite an input"]);
    refused("check edges.csv --pmus @pmus.txt --svg pmus.txt", &["--svg", "overwrite an input"]);
    refused("solve edges.csv --report x --svg ./x", &["same file"]);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}
