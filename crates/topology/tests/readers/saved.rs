//! Every format, as other programs resave it and as accidents damage it.

use pmuplace_topology::{Format, Network, Reader};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::{cdf, mat, matpower, pandapower, psse, read, shape, tables};

fn texts() -> Vec<String> {
    let net = pandapower::wrapped(&pandapower::plain(serde_json::json!({})));
    let edited = format!("{}mpc.bus(:, [PD QD]) = mpc.bus(:, 3:4) / 1e3;\n", matpower::CASE);
    let matrix = ",10,20,5\n10,0,1,0\n20,1,0,1\n5,0,1,0\n";
    vec![
        edited,
        cdf::CASE.into(),
        psse::raw(30, &[]),
        psse::node_breaker("1,2", 1),
        format!("{net:#}"),
        "from,to\n10,20\n20,5\n".into(),
        matrix.into(),
    ]
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    for text in texts() {
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
        };
        let marked = format!("\u{feff}{text}");
        let line_ends =
            [text.replace('\n', "\r\n") + "\x1a", text.replace('\n', "\r"), marked.clone()]
                .map(String::into_bytes);
        for bytes in line_ends
            .into_iter()
            .chain([utf16(&marked, u16::to_be_bytes), utf16(&text, u16::to_le_bytes)])
        {
            assert_eq!(shape(&read(bytes)), matpower::WHOLE, "{text}");
        }
    }
}

#[test]
fn a_windows_code_page_keeps_its_letters() {
    assert_eq!(shape(&read(b"from,to\nZ\xfcrich,Gen\xe8ve\n")), "Zürich Genève | Zürich-Genève");
}

#[test]
fn a_stray_byte_does_not_spoil_utf8() {
    assert_eq!(
        shape(&read(["from,to\nZürich,Genève\n# ".as_bytes(), b"\xff"].concat())),
        "Zürich Genève | Zürich-Genève"
    );
}

#[test]
fn a_file_over_the_limit_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(513 << 20).unwrap();
    assert!(Network::read(file.path()).unwrap_err().cause().contains("limit of 512 MiB"));
}

#[test]
fn damaged_files_give_a_sound_network_or_an_error() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(5);
    let binary = [mat::case(), tables::workbook(&[("Lines", "from,to\n10,20")])];
    for original in texts().into_iter().map(String::into_bytes).chain(binary) {
        for _ in 0..1500 {
            let mut bytes = original.clone();
            for _ in 0..random.random_range(1..4) {
                let (at, from) =
                    (random.random_range(..bytes.len()), random.random_range(..original.len()));
                match random.random_range(0..4) {
                    0 => bytes[at] = random.random(),
                    1 => bytes.truncate(at + 1),
                    2 => drop(bytes.splice(at..=at, "é'\n".bytes())),
                    _ => drop(bytes.splice(at..at, original[from..].iter().copied().take(12))),
                }
            }
            let forced = Format::ALL.get(random.random_range(..3 * Format::ALL.len()));
            match forced
                .into_iter()
                .copied()
                .fold(Reader::new(), Reader::format)
                .read_from("case", &bytes[..])
            {
                Ok(network) => assert_eq!(network.islands().concat().len(), network.bus_count()),
                Err(error) => {
                    assert!(error.file().starts_with("case") && !error.cause().is_empty())
                }
            }
        }
    }
}
