//! Writes small workbooks, for the tests and the fuzzer.

use std::io::{Cursor, Write};

/// A workbook with these sheets, each given as lines of comma-separated cells.
/// Tables begin at B1. A name that begins with `.` is hidden, `=` is a formula with no value, and
/// `&C2:C3` at the end merges cells.
pub(crate) fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, content: String| {
        zip.start_file(
            name,
            zip::write::SimpleFileOptions::default()
                .compression_method(zip::CompressionMethod::Stored),
        )
        .unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    };
    let (mut listed, mut related) = (String::new(), String::new());
    let schema = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    for ((name, lines), number) in sheets.iter().zip(1..) {
        let state = if name.starts_with('.') { "hidden" } else { "visible" };
        listed += &format!(
            r#"<sheet name="{name}" state="{state}" sheetId="{number}" r:id="r{number}"/>"#
        );
        let (lines, merged) = lines.split_once('&').unwrap_or((lines, "Z8:Z9"));
        related += &format!(
            r#"<Relationship Id="r{number}" Type="{schema}/worksheet" Target="worksheets/sheet{number}.xml"/>"#
        );
        let rows = lines.lines().zip(1..).map(|(line, row)| {
            let cells =
                line.split(',').zip('B'..).map(|(cell, column)| match cell.parse::<f64>() {
                    Ok(_) => format!(r#"<c r="{column}{row}"><v>{cell}</v></c>"#),
                    _ if cell == "=" => format!(r#"<c r="{column}{row}"><f>1+1</f><v/></c>"#),
                    _ if cell == "=''" => {
                        format!(r#"<c r="{column}{row}" t="str"><f>""</f><v></v></c>"#)
                    }
                    Err(_) => {
                        format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{cell}</t></is></c>"#)
                    }
                });
            format!(r#"<row r="{row}">{}</row>"#, cells.collect::<String>())
        });
        add(
            &format!("xl/worksheets/sheet{number}.xml"),
            format!(
                r#"<worksheet><sheetData>{}</sheetData><mergeCells><mergeCell ref="{merged}"/></mergeCells></worksheet>"#,
                rows.collect::<String>()
            ),
        );
    }
    add(
        "xl/workbook.xml",
        format!(r#"<workbook xmlns:r="{schema}"><sheets>{listed}</sheets></workbook>"#),
    );
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{related}</Relationships>"));
    add(
        "_rels/.rels",
        format!(
            r#"<Relationships><Relationship Id="r" Type="{schema}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#
        ),
    );
    zip.finish().unwrap().into_inner()
}
