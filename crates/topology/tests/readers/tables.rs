use pmuplace_topology::{Network, Reader};

use crate::matpower::WHOLE;
pub(crate) use crate::workbook::workbook;
use crate::{assert_refused, read, shape, zero_injection};

#[test]
fn edge_lists_as_people_write_them() {
    for text in [
        "from,to\n10,20\n20,5\n",
        "Line,From Bus,To Bus,km\n1,10,20,3\n2,20,5,4\n",
        "FBUS\tTBUS\n10\t20\n20\t5",
        "bus_1;bus_2;x\n10;20;0,1\n20;5;0,2\n",
        "Bus,Bus\n10,20\n20,5\n",
        "from,to,km\n-,-,km\n10,20,3\nfrom,to,km\n20,5,4\n",
        "From Name,From Number,To Name,To Number\nA,10,B,20\nB,20,C,5\n",
        "10 20\n20   5\n",
        "Line No  From Bus  To Bus  R (pu)\n1 10 20 0.1\n2 20 5 0.2\n",
        "From Bus To Bus length of line\n10 20 3\n20 5 4\n",
        "Lines from north to south\n10 20\n20 5\n",
        "bus,kv\n10,110\n20,110\n5,110\n\nfrom,to\n10,20\n20,5\n",
        "from,to,note\n10,20,\"a = [1]\"\n20,5\n",
        "10 20 0,1\n20 5 0,2\n",
        "10;20;0,1\n20;5;0,2\n",
        "Our grid, 2026\n\nfrom,to\n10,20\n,\n20,5\n\nSource: the planning office\n",
        "Our small grid\n10 20\n20 5\n",
        "sep=;\nfrom;to\n10.0;20.0\n20.0;5.0\n",
        "\"from\", \"to\", \"note\"\n\"10\", \"20\", \"two\nlines\"\n20, 5\n",
        "# a comment\nleft,right\n10,20\n20,5\n",
        "from,to,status\n10,20,1\n20,5,TRUE\n10,5,0\n",
        "mpc.branch = [\n\t10\t20\t0 0.1 0 0 0 0 0 0 1 0 0;\n\t20\t5\t0 0.2 0 0 0 0 0 0 1 0 0;\n\t10\t5\t0 0.2 0 0 0 0 0 0 0 0 0;\n];\n",
    ] {
        let network = read(text);
        assert_eq!(
            (shape(&network), zero_injection(&network)),
            (WHOLE.into(), "unknown".into()),
            "{text}"
        );
    }
}

#[test]
fn ids_may_be_names() {
    for text in ["from,to\nNew Town,Zürich\nZürich,Oslo\n", "New Town\tZürich\nZürich\tOslo\n"]
    {
        assert_eq!(shape(&read(text)), "New Town Zürich Oslo | New Town-Zürich Zürich-Oslo");
    }
    assert_eq!(read("Bus 1,Bus 2\nBus 2,Bus 3\n").connection_count(), 2);
}

#[test]
fn nearly_equal_names_get_a_warning() {
    let network = read("from,to\nBern,Basel\nBERN,Chur\n");
    assert!(matches!(network.notes(), [note] if note.warning && note.items == ["Bern and BERN"]));
}

#[test]
fn matrices_as_people_write_them() {
    for text in [
        "0,1,0\n1,0,1\n0,1,0\n",
        "1 1 0\n1 1 1\n0 1 1\n",
        "A = [\n1 1 0;\n1 1 1;\n0 1 1;\n];",
        "0;0,5;0\n0,5;0;2\n0;2;0\n",
        "0,1,0\n0,0,1\n0,0,0\n",
    ] {
        assert_eq!(shape(&read(text)), "1 2 3 | 1-2 2-3", "{text}");
    }
    for text in [
        ",10,20,5\n10,0,1,0\n20,1,0,1\n5,0,1,0\n",
        "Title\nbus,10,20,5\n10,,1\n20,1,,1\n5,,1\n",
        "10 20 5\n10 1 1 0\n20 1 1 1\n5 0 1 1\n",
        "10,20,5\n0,1,0\n1,0,1\n0,1,0\n",
    ] {
        assert_eq!(shape(&read(text)), WHOLE, "{text}");
    }
}

#[test]
fn a_square_edge_list_is_not_a_matrix() {
    assert_eq!(shape(&read("1,2,0.5\n2,3,0.5\n1,3,0.5\n")), "1 2 3 | 1-2 1-3 2-3");
}

#[test]
fn doubtful_columns_are_refused_until_they_are_named() {
    for (text, columns) in
        [("k,p,q\n1,10,20\n2,20,5\n", ["p", "Q"]), ("1,10,20\n2,20,5\n3,20,10\n", ["2", "3"])]
    {
        assert_refused(text, Some(1), "--columns");
        assert_eq!(
            shape(
                &Reader::new()
                    .columns(columns[0], columns[1])
                    .read_from("case", text.as_bytes())
                    .unwrap()
            ),
            WHOLE
        );
    }
}

#[test]
fn a_workbook_is_searched_for_its_branches() {
    let branches = "Title\n\nfrom,to\n10,20\n20,5";
    assert_eq!(
        shape(&read(workbook(&[
            ("About", "Our grid"),
            ("Buses", "bus,kv\n10,230\n20,230"),
            ("Lines", branches)
        ]))),
        WHOLE
    );
    let two = workbook(&[("Old", "from,to\n1,2"), ("New", branches)]);
    assert_refused(&two, None, "--sheet");
    assert_eq!(shape(&Reader::new().sheet("new").read_from("case", &two[..]).unwrap()), WHOLE);
    assert_refused(&two[..200], None, "cut short");
}

#[test]
fn faults_name_their_line_and_cause() {
    assert_refused("from,to\n10,20\n20", Some(3), "cut short");
    assert_refused("from,to\n10,\n20,5\n", Some(2), "has no bus");
    assert_refused("from,to\n10,\"20\n20,5\n", Some(2), "never closed");
    assert_refused("0,1,0,0\n1,0,1,0\n0,1,0,1\n", Some(3), "not square");
    assert_refused("0,1,0\n1,0,1\n1,1,0\n", Some(3), "not symmetric");
    assert_refused(",a,b,c,d\na,0,1,0,0\nb,1,0,1,0\nc,0,1,0,1\n", Some(4), "cut short");
    assert_refused("Dear all,\nthe grid is attached.\nBest wishes\n", Some(1), "unknown format");
    assert_refused("<html>\n<p>Not found</p>\n</html>\n", Some(1), "unknown format");
}

#[test]
fn a_table_in_a_workbook_is_what_its_user_sees() {
    let costs = |sheets: &[(&str, &str)]| {
        let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
        std::fs::write(&path, workbook(sheets)).unwrap();
        let table = pmuplace_input::Table::read(&path, &["bus", "cost", "pmu"])?;
        let columns = table.columns(&["bus", "cost"])?;
        columns.records().map(|record| record.number("cost")).collect::<Result<Vec<_>, _>>()
    };
    assert_eq!(costs(&[(".Old", "bus,cost\n1,9"), ("New", "bus,cost\n1,5")]), Ok(vec![Some(5.0)]));
    assert_eq!(costs(&[("A", "bus,cost\n1,5\n2\n3&C2:C3")]), Ok(vec![Some(5.0), Some(5.0), None]));
    assert_eq!(costs(&[("Meters", "kind,bus"), ("A", "bus,cost\n1,5")]), Ok(vec![Some(5.0)]));
    assert_eq!(costs(&[("A", "bus,cost,total\n1,='',=")]), Ok(vec![None]));
    assert_eq!(costs(&[("A", "bus,cost\n1,5\n2,=")]).unwrap_err().line(), Some(3));
    assert!(
        costs(&[("A", "bus,cost\n1,5"), ("B", "bus,pmu")])
            .unwrap_err()
            .cause()
            .contains("one sheet")
    );
}

#[test]
fn lists_of_buses_come_in_many_shapes() {
    let network = Network::built_in("ieee14").unwrap();
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    let json = br#"{"format_version": 1, "pmus": ["2", "6"], "installed": ["9"]}"#;
    for content in [
        &b"2,6,9"[..],
        b"2 6\n9\n",
        b"2;6;9",
        b"bus\n-\n2\n6\n9\n",
        b"[2, 6, 9]  # the best\n",
        b"PMU\n2\n6\n9.0\n",
        b"name,bus\na,2\nb,6\nc,9\n",
        json,
        &workbook(&[("List", "2\n6\n9")]),
    ] {
        std::fs::write(&path, content).unwrap();
        assert_eq!(network.ids(&network.read_list(&path).unwrap()), ["2", "6", "9"]);
    }
    std::fs::write(&path, "bus\n#REF!\n6\n").unwrap();
    assert_eq!(network.read_list(&path).unwrap_err().line(), Some(2));
    std::fs::write(&path, r#"{"format_version": 2, "pmus": []}"#).unwrap();
    assert!(network.read_list(&path).unwrap_err().cause().contains("format_version is 2"));
}

#[test]
fn an_id_may_begin_as_a_formula_does() {
    assert_eq!(shape(&read("from,to\n=E1,=E2\n=E2,=E3\n")), "=E1 =E2 =E3 | =E1-=E2 =E2-=E3");
}

#[test]
fn a_name_is_one_bus_in_either_form_of_unicode() {
    let network = read("from,to\nBern,Z\u{fc}rich\nZu\u{308}rich,Chur\n");
    assert_eq!(shape(&network), "Bern Zürich Chur | Bern-Zürich Zürich-Chur");
    assert_eq!(network.find("Zu\u{308}rich"), network.find("Z\u{fc}rich"));
}

#[test]
fn ends_without_headings_can_be_named_by_number() {
    let text = ",,circuit,km\nA,B,c1,12\nB,C,c1,30\n";
    let network = Reader::new().columns("1", "2").read_from("case", text.as_bytes()).unwrap();
    assert_eq!(shape(&network), "A B C | A-B B-C");
}

#[test]
fn an_id_that_became_a_date_is_refused() {
    for date in ["2-Jan", "Jan-45", "01/02/2026", "2026-01-02 00:00:00", "02. Jan"] {
        assert_refused(format!("from,to\nA,B\nB,{date}\n"), Some(3), "may have made the date");
    }
    assert_eq!(read("from,to\n1-2,MAR-1\nMAR-1,1.2.3\n").bus_count(), 3);
}

#[test]
fn rounding_errors_in_a_matrix_are_no_branches() {
    for text in ["4,-4,1e-17\n-4,9,-5\n0,-5,5\n", "-4i,1e-17+4i,1e-16i\n4i,-9i,5i\n1e-16i,5i,-5i\n"]
    {
        let network = read(text);
        assert_eq!(shape(&network), "1 2 3 | 1-2 2-3", "{text}");
        crate::assert_warns(&network, "rounding errors");
    }
}
