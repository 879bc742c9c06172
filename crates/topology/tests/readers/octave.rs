//! Octave's text format.

use crate::{assert_refused, read, shape, zero_injection};

fn variable(name: &str, kind: &str, rest: &str) -> String {
    format!("# name: {name}\n# type: {kind}\n{}\n\n\n", rest.replace('|', "\n"))
}

fn file(variables: &str) -> String {
    format!("# Created by Octave 9.2.0, Mon Jan 05 10:00:00 2026 GMT <planner@grid>\n{variables}")
}

#[test]
fn each_kind_of_matrix_is_read() {
    for (kind, rest) in [
        ("bool matrix", "# rows: 3|# columns: 3| 0 1 0| 1 0 1| 0 1 0"),
        (
            "complex matrix",
            "# rows: 3|# columns: 3| (1,-4) (-1,4) (0,0)| (-1,4) (1,-9) (0,5)| (0,0) (0,5) (0,-5)",
        ),
        ("sparse matrix", "# nnz: 2|# rows: 3|# columns: 3|1 2 1|2 3 1"),
        ("sparse complex matrix", "# nnz: 2|# rows: 3|# columns: 3|1 2 (1e-17,4)|2 3 (-1,4)"),
        ("int32 matrix", "# ndims: 2| 2 2| 1| 2| 2| 3"),
        ("matrix", "# rows: 2|# columns: 3| 1 2 0.5| 2 3 0.25"),
    ] {
        let text = file(&(variable("n", "scalar", "3") + &variable("lines", kind, rest)));
        assert_eq!(shape(&read(text.replace('\n', "\r\n"))), "1 2 3 | 1-2 2-3", "{kind}");
        assert_refused(text.trim_end().rsplit_once('\n').unwrap().0, Some(7), "cut short");
    }
}

#[test]
fn a_struct_may_be_a_matpower_case() {
    let name =
        |text| variable("<cell-element>", "string", &format!("# elements: 1|# length: 1|{text}"));
    let fields = [
        variable("bus_name", "cell", "# rows: 2|# columns: 1") + &name("A") + &name("B"),
        variable("bus", "matrix", "# rows: 2|# columns: 4| 1 3 0 0| 2 1 0 0"),
        variable("gen", "matrix", "# rows: 1|# columns: 2| 1 50"),
        variable("branch", "matrix", "# rows: 1|# columns: 4| 1 2 0 0.1"),
    ];
    let network = read(file(
        &(variable("mpc", "scalar struct", "# ndims: 2| 1 1|# length: 4") + &fields.concat()),
    ));
    assert_eq!((shape(&network), zero_injection(&network)), ("1 2 | 1-2".into(), "2".into()));
    assert_eq!(network.bus(network.find("2").unwrap()).name.as_deref(), Some("B"));
    let endless = variable("s", "scalar struct", "# ndims: 2| 1 1|# length: 1").repeat(1000);
    assert!(crate::try_read(file(&endless)).unwrap_err().cause().contains("limit of 64"));
}
