//! Zips and folders.

use std::io::{Cursor, Write};

use crate::{assert_refused, try_read};

pub(crate) fn zip(files: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(content.as_ref()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[track_caller]
pub(crate) fn assert_member_refused(archive: Vec<u8>, file: &str, line: usize, cause: &str) {
    let error = try_read(archive).map(|network| crate::shape(&network)).unwrap_err();
    assert!(error.cause().contains(cause), "{error}");
    assert_eq!((error.file(), error.line()), (&*format!("case/{file}"), Some(line)), "{error}");
}

/// No prefix of `text` may be read as a network.
#[track_caller]
pub(crate) fn assert_every_cut_is_refused(text: &str) {
    for end in 0..text.trim_end().len() {
        assert!(try_read(&text.as_bytes()[..end]).is_err(), "cut at byte {end}");
    }
}

#[test]
fn a_zip_must_be_whole_and_hold_one_network() {
    let one = zip(&[("a/buses.csv", "name\nx\n")]);
    assert_refused(&one[..one.len() - 30], None, "cut short");
    assert_refused(zip(&[("notes.txt", "hello")]), None, "holds no CGMES");
    let two = zip(&[("a/buses.csv", "name\nx\n"), ("b/buses.csv", "name\ny\n")]);
    assert_refused(two, None, "more than one network");
}

#[test]
fn a_lone_file_is_read_from_its_zip_and_other_files_are_no_second_network() {
    let case = "mpc.bus = [1 1 0 0; 2 1 0 0];\nmpc.branch = [1 2 0 1 0 0 0 0 0 0 1];\n";
    assert_eq!(crate::shape(&crate::read(zip(&[("case.m", case)]))), "1 2 | 1-2");
    let pypsa = zip(&[("buses.csv", "name\nx\n"), ("crs.json", "{\"_crs\": \"\"}")]);
    assert_eq!(crate::shape(&crate::read(pypsa)), "x |");
}

#[test]
pub(crate) fn zips_may_not_nest_without_end() {
    let nested = (0..6).fold(b"x".to_vec(), |inner, _| zip(&[("inner.zip", inner)]));
    assert!(try_read(nested).unwrap_err().cause().contains("nest deeper"));
}
