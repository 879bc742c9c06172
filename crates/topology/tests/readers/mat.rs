use std::io::Write;

use crate::matpower::WHOLE;
use crate::{assert_refused, read, shape, zero_injection};

fn element(kind: u32, data: &[u8]) -> Vec<u8> {
    let mut bytes = [&kind.to_le_bytes(), &(data.len() as u32).to_le_bytes(), data].concat();
    bytes.resize(if kind == 15 { bytes.len() } else { bytes.len().next_multiple_of(8) }, 0);
    bytes
}

fn array(class: u8, name: &str, size: [usize; 2], content: &[u8]) -> Vec<u8> {
    let size = size.map(|length| (length as u32).to_le_bytes()).concat();
    element(
        14,
        &[
            &element(6, &[class, 0, 0, 0, 0, 0, 0, 0]),
            &element(5, &size),
            &element(1, name.as_bytes()),
            content,
        ]
        .concat(),
    )
}

/// Small whole numbers, which MATLAB stores as bytes, column by column.
pub(crate) fn matrix(name: &str, rows: &[&[u8]]) -> Vec<u8> {
    let data: Vec<u8> =
        (0..rows[0].len()).flat_map(|column| rows.iter().map(move |row| row[column])).collect();
    array(6, name, [rows.len(), rows[0].len()], &element(2, &data))
}

/// A symmetric matrix of 0 and 1, stored sparsely.
pub(crate) fn sparse(name: &str, rows: &[Vec<u8>]) -> Vec<u8> {
    let (mut places, mut starts) = (Vec::new(), vec![0_u32]);
    for row in rows {
        places.extend((0..row.len() as u32).filter(|&at| row[at as usize] == 1));
        starts.push(places.len() as u32);
    }
    let words = |words: &[u32]| {
        element(5, &words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>())
    };
    let content = [words(&places), words(&starts), element(2, &vec![1; places.len()])];
    array(5, name, [rows.len(); 2], &content.concat())
}

fn tables([bus, generator, branch]: [&str; 3]) -> Vec<u8> {
    let buses = matrix(bus, &[&[10, 3, 0, 0], &[20, 1, 0, 0], &[5, 1, 9, 2]]);
    let branches = matrix(
        branch,
        &[
            &[10, 20, 0, 1, 0, 0, 0, 0, 0, 0, 1],
            &[20, 5, 0, 2, 0, 0, 0, 0, 0, 0, 1],
            &[10, 5, 0, 2, 0, 0, 0, 0, 0, 0, 0],
        ],
    );
    [buses, matrix(generator, &[&[10]]), branches].concat()
}

pub(crate) fn file(content: &[u8]) -> Vec<u8> {
    [format!("{:124}\0\x01IM", "MATLAB 5.0 MAT-file").as_bytes(), content].concat()
}

#[test]
fn a_stack_of_matrices_is_not_read_as_its_first() {
    let size = [2_u32; 3].map(u32::to_le_bytes).concat();
    let parts = [
        element(6, &[6, 0, 0, 0, 0, 0, 0, 0]),
        element(5, &size),
        element(1, b"A"),
        element(2, &[0, 1, 1, 0, 0, 0, 0, 0]),
    ];
    assert!(crate::try_read(file(&element(14, &parts.concat()))).is_err());
}

fn structure() -> Vec<u8> {
    let names =
        [element(5, &8_u32.to_le_bytes()), element(1, b"bus\0\0\0\0\0gen\0\0\0\0\0branch\0\0")];
    array(2, "grid", [1, 1], &[names.concat(), tables([""; 3])].concat())
}

pub(crate) fn case() -> Vec<u8> {
    file(&structure())
}

#[test]
fn a_struct_loose_tables_and_compression_all_read() {
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(&structure()).unwrap();
    for bytes in [
        case(),
        file(&tables(["bus", "gen", "branch"])),
        file(&element(15, &packer.finish().unwrap())),
    ] {
        let network = read(bytes);
        assert_eq!((shape(&network), zero_injection(&network)), (WHOLE.into(), "20".into()));
    }
}

#[test]
fn version_7_3_says_how_to_resave() {
    assert_refused(format!("{:512}", "MATLAB 7.3 MAT-file"), None, "'-v7'");
}

#[test]
fn false_sizes_are_refused_without_being_believed() {
    assert_refused(&case()[..300], None, "cut short");
    assert_refused(
        file(&array(6, "bus", [4_000_000_000, 13], &element(2, &[1]))),
        None,
        "lacks some of its numbers",
    );
}
