use pmuplace_topology::{Network, ReadError, read_outages};

use crate::psse::raw;
use crate::read;

/// Branches 0 and 1 are 10-20 'A' and '1', 2 is 20-5, and 3 to 5 are the windings at 10, 20 and 5.
/// Bus 20 has no injection.
fn network() -> Network {
    let lines = "10,20,'A',0,0.1\n10,20,'2',0,0.1,,,,,,,,,0\n20,10,'1',0,0.1\n20,5,,0,0.1\n";
    let transformer = "10,20,5,'T1'\n0,0.3,100,0,0.5,100,0,0.4,100\n1.0\n1.0\n1.0\n";
    read(raw(33, &[("branch", lines), ("transformer", transformer)]))
}

/// Such as `a: 0 1; b: 2`.
pub(crate) fn outages(network: &Network, text: &str) -> Result<String, ReadError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let shown = read_outages(&file, network)?.into_iter().map(|outage| {
        let branches: String = outage.branches.iter().map(|at| format!(" {at}")).collect();
        format!("{}:{branches}", outage.name)
    });
    Ok(shown.collect::<Vec<_>>().join("; "))
}

#[track_caller]
fn assert_refused(network: &Network, text: &str, line: usize, cause: &str) {
    let error = outages(network, text).unwrap_err();
    assert!(error.cause().contains(cause) && error.line() == Some(line), "{error}");
}

fn one(statements: &str) -> String {
    format!("CONTINGENCY 'x'\n{statements}\nEND\nEND\n")
}

#[test]
fn rows_of_one_name_go_out_together_and_each_takes_the_next_circuit() {
    let table = "name,from,to\na,10,20\nb,5,20\nb,20,10\na,20,10\n";
    assert_eq!(outages(&network(), table).unwrap(), "a: 0 1; b: 0 2");
    assert_refused(&network(), &format!("{table}a,10,20\n"), 6, "already out");
}

#[test]
fn a_circuit_is_found_by_its_id_as_a_spreadsheet_saves_it() {
    let table = "Contingency list\n\nName;From Bus;To Bus;CKT\r\na 1;10,0;20;1,0\r\nb;20;10;a\r\na\u{a0}1;5;20\r\n";
    assert_eq!(outages(&network(), table).unwrap(), "a 1: 1 2; b: 0");
}

#[test]
fn circuits_without_an_id_count_in_file_order_with_the_dead_ones() {
    let network = read("from,to,status\n1,2,0\n2,3,1\n2,1,1\n1,2,1\n");
    let table = "name,from,to,circuit\na,1,2,3\nb,1,2,2\nc,1,2,\n";
    assert_eq!(outages(&network, table).unwrap(), "a: 2; b: 1; c: 1");
    assert_refused(&network, "name,from,to,circuit\na,1,2,1\n", 2, "out of service");
}

#[test]
fn the_files_own_buses_tell_apart_circuits_that_a_switch_made_parallel() {
    let network = read(raw(34, &[("switch", "10,5,'@1',0.0001\n")]));
    let table = "name,from,to,circuit\na,5,20,1\nb,10,20,1\n";
    assert_eq!(outages(&network, table).unwrap(), "a: 1; b: 0");
    assert_refused(&network, &one("OPEN BRANCH FROM BUS 10 TO BUS 5 CKT @1"), 2, "cannot split");
}

#[test]
fn a_faulty_table_is_refused_at_its_line() {
    for (rows, line, cause) in [
        ("a,10,21,\n", 2, "no bus '21'"),
        ("a,10,20,\nb,10,20,7\n", 3, "no circuit '7' between 10 and 20; in service: A, 1"),
        ("a,10,5,\n", 2, "three-winding"),
        ("a,10,20,\n,20,5,\n", 3, "'name' cell is empty"),
        ("", 1, "no outage"),
    ] {
        assert_refused(&network(), &format!("name,from,to,circuit\n{rows}"), line, cause);
    }
    assert_refused(&network(), "name,from\na,10\n", 1, "no 'to' column");
}

#[test]
fn a_contingency_file_is_read_in_each_spelling() {
    let text = "/PSS(R)E 35\nCOM O'Neil's list\nBUSNUMBERS\n\
        CONTINGENCY 'O'Neil 1' / a tower\n  open line from bus 20 to bus 10 ckt 'A '\n\
        \tTRIP BRANCH FROM 5 TO 20 / circuit 1\nEND\n\
        Contingency second\n DISCONNECT BRANCH FROM BUS 10 TO BUS 20\nEnd\nEND\n";
    assert_eq!(outages(&network(), text).unwrap(), "O'Neil 1: 0 2; second: 1");
}

#[test]
fn a_three_winding_transformer_goes_whole_or_by_one_winding() {
    let taken = |statement| outages(&network(), &one(statement)).unwrap();
    assert_eq!(taken("OPEN BRANCH FROM BUS 5 TO BUS 10 TO BUS 20 CIRCUIT T1"), "x: 3 4 5");
    assert_eq!(taken("DISCONNECT THREEWINDING AT BUS 20 TO BUS 10 TO BUS 5 CKT T1"), "x: 4");
    let two_live = read(crate::psse::three_winding(2));
    let whole = one("OPEN BRANCH FROM BUS 10 TO BUS 20 TO BUS 5");
    assert_eq!(outages(&two_live, &whole).unwrap(), "x: 0");
}

#[test]
fn changes_of_load_or_generation_take_out_nothing() {
    let amounts = "REMOVE MACHINE 1 FROM BUS 10 DISPATCH\nBUS 5 1.0\nEND\nREMOVE LOAD FROM BUS 5\n\
        SET BUS 20 LOAD TO 0 MW\nINCREASE BUS 5 LOAD BY 10 PERCENT\nREMOVE SWSHUNT FROM BUS 20\n\
        MOVE 50 PERCENT LOAD FROM BUS 5 TO BUS 10\nBLOCK TWOTERMDC 'L'";
    let text = one(amounts) + &one(&format!("{amounts}\nOPEN LINE FROM BUS 5 TO BUS 20"));
    assert_eq!(outages(&network(), &text).unwrap(), "x: 2");
}

#[test]
fn what_is_not_applied_is_refused_at_its_line() {
    for (statement, cause) in [
        ("CLOSE BRANCH FROM BUS 10 TO BUS 20 CKT 2", "closing a branch"),
        ("MOVE 5 MW LOAD FROM BUS 5 TO BUS 20", "injection at bus 20"),
        ("ADD UNIT 1 TO BUS 20", "injection at bus 20"),
        ("OPEN LINE FROM BUS 10 TO BUS 20 CKT 9", "no circuit '9'"),
        ("OPEN LINE FROM BUS 10 TO BUS 20 9", "'9' is not understood"),
        ("REMOVE MACHINE 1 FROM BUS 11", "no bus '11'"),
        ("SPLIT BUS 10", "'SPLIT' is not understood"),
    ] {
        assert_refused(&network(), &one(statement), 2, cause);
    }
    assert_refused(&network(), "SINGLE BRANCH IN SUBSYSTEM 'ALL'\nEND\n", 1, "line-outage");
    assert_refused(&network(), "CONTINGENCY a\nOPEN LINE FROM BUS 5 TO BUS 20\n", 1, "cut short");
}

#[test]
fn what_is_out_already_is_passed_over() {
    let dead = "OPEN LINE FROM BUS 10 TO BUS 20 CKT 2";
    let text = one(dead) + &one(&format!("{dead}\nOPEN LINE FROM BUS 5 TO BUS 20 CKT 1/ the spur"));
    assert_eq!(outages(&network(), &text).unwrap(), "x: 2");
}

#[test]
fn a_bus_goes_out_with_its_branches() {
    assert_eq!(outages(&network(), &one("DISCONNECT BUS 5/")).unwrap(), "x: 2 5");
    let merged = read(raw(34, &[("switch", "10,5,'@1',0.0001\n")]));
    assert_refused(&merged, &one("DISCONNECT BUS 5"), 2, "cannot split");
}

#[test]
fn a_line_of_several_sections_goes_out_whole() {
    let statement = one("OPEN LINE FROM BUS 5 TO BUS 10 CKT &1");
    for (version, record) in [(30, "10,-5,'&1',20\n"), (33, "10,5,'&1',1,20\n")] {
        let network = read(raw(version, &[("sections", record)]));
        assert_eq!(outages(&network, &statement).unwrap(), "x: 0 1");
    }
}
