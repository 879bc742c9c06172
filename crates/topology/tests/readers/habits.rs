//! One small grid as people write it, and the additions that must not pass unnoticed.

use pmuplace_topology::Reader;

use crate::workbook::workbook;
use crate::{assert_refused, assert_warns, read, shape, try_read, zero_injection};

const GRID: [[usize; 2]; 6] = [[1, 2], [2, 3], [3, 4], [4, 5], [2, 5], [5, 6]];
const SHAPE: &str = "1 2 3 4 5 6 | 1-2 2-3 2-5 3-4 4-5 5-6";

/// A line for each branch, with its ends for `A` and `B`, and its number for `K`.
fn rows(row: &str) -> String {
    let fill = |([a, b], k): (&[usize; 2], usize)| {
        let row = row.replace('A', &a.to_string()).replace('B', &b.to_string());
        row.replace('K', &k.to_string()) + "\n"
    };
    GRID.iter().zip(1..).map(fill).collect()
}

#[track_caller]
fn assert_grid(text: &str) {
    assert_eq!(try_read(text).map(|network| shape(&network)), Ok(SHAPE.into()), "{text}");
}

#[test]
fn the_ends_are_found_under_other_headings() {
    for (header, row) in [
        ("Send. bus,Recv. bus,x", "A,B,0.1"),
        ("id_from,id_to,x", "A,B,0.1"),
        ("nl,nr,x", "A,B,0.1"),
        ("bus0,bus1,start,end", "A,B,1990,2050"),
        ("bus1,bus2,HV,LV", "A,B,132,33"),
        ("i,j,tap,z", "A,B,1,0.K"),
        (",0,1", "K,A,B"),
        ("Line,From,To,R\nNo.,Bus,Bus,(pu)", "K,A,B,0.1"),
        ("From To R\nBus Bus pu\n--- --- ---", "A B 0.1"),
        ("6 bus system", "A B 0.1"),
        ("6 6 100", "A B 0.1 0.2"),
    ] {
        assert_grid(&format!("{header}\n{}", rows(row)));
    }
    assert_grid("from,1,2,3,4,2,5\nto,2,3,4,5,5,6\nkm,9,9,9,9,9,9\n");
    assert_grid(&(rows("A B") + "0 0\n"));
}

#[test]
fn what_is_no_bus_is_not_read_as_one() {
    for row in ["A to B", "A & B & 0.1", "e A B", "(A,B) 1", "Line K: A B", "K: A-B", "Bus A Bus B"]
    {
        assert!(try_read(rows(row)).is_err(), "{row}");
    }
    for end in ["5*", "5 (new)", "\"5, 3\""] {
        assert_refused(format!("from,to\n{}1,{end}", rows("A,B")), Some(8), "may be bus 5");
    }
    assert_refused(rows("A,B") + "1 6\n", Some(7), "no bus");
    assert_refused(format!("from,to\n#REF!,6\n{}", rows("A,B")), Some(2), "no bus");
    assert_warns(&read(rows("A,B") + "01,6\n"), "nearly the same");
}

#[test]
fn branches_beside_the_two_columns_are_not_lost() {
    assert_refused("from,to\n1,2\n2,3,4\n3,4\n", Some(3), "more cells than the header");
    assert_refused(format!("from,to\n{}", rows("K,A,B")), Some(2), "join a bus to itself");
    assert_refused(format!("from,to\n{}", rows("K,K0,B")), Some(2), "more cells than the header");
    assert_refused("from,to,from.1,to.1\n1,2,2,3\n", Some(1), "several columns");
    let folded = (1..13).map(|a| format!("{a} {} 0.1 {} {} 0.1\n", a + 1, a + 12, a + 13));
    assert_refused(folded.collect::<String>(), Some(1), "side by side");
    let numbers =
        |first: usize| (first..first + 12).map(|id| format!("{id} ")).collect::<String>() + "\n";
    assert_refused(numbers(1) + &numbers(1) + &numbers(2), Some(1), "transpose");
}

#[test]
fn a_status_is_read_by_its_legend_or_refused() {
    let table =
        |heading, on, off| format!("from,to,{heading}\n{}1,6,{off}\n", rows(&format!("A,B,{on}")));
    assert_grid(&table("Status (0 = closed)", "0", "1"));
    assert_grid(&table("Status (1 = in service)", "1", "0"));
    assert_grid(&table("active", "t", "f"));
    for (heading, on, off) in
        [("Circuit status", "1", "0"), ("Switch", "C", "O"), ("Enabled", "si", "non")]
    {
        assert_refused(table(heading, on, off), Some(1), "may say what is in service");
    }
    for off in ["tie", "HVDC", "Planned", "open", "out of service since May"] {
        let text = table("Type", "line", off);
        assert_refused(&text, Some(8), "--columns 1,2");
        assert!(Reader::new().columns("1", "2").read_from("case", text.as_bytes()).is_ok());
    }
    assert_eq!(read(table("Name", "line", "tie")).connection_count(), 7);
    assert_warns(&read(table("Status", "1", "")), "an empty status");
    assert_refused(rows("A B") + "# tie lines (normally open)\n1 6\n", Some(7), "this comment");
    assert_grid(&rows("# the next area\nA B"));
}

#[test]
fn matrices_and_lists_may_be_printed_loosely() {
    for text in [
        "2 3\n1 -1 0\n0 1 -1\n",
        "1,−1,0\n0,1,−1\n",
        ",1,2,3\n1,-,1,0\n2,1,-,1\n3,0,1,-\n",
        "1,2,NaN\n2,1,3\n3,2,NaN\n",
        "1 -> 2\n2 -> 1 -> 3\n3 -> 2\n",
        "c-----\np 3 2\ne 1 2\ne 2 3\n",
        "graph [ node [ id 1 ] node [ id 2 ] Node [ id 3 ] edge [ source 1 target 2 ] Edge [ source 2 target 3 ] ]",
    ] {
        assert_eq!(shape(&read(text)), "1 2 3 | 1-2 2-3", "{text}");
    }
    assert_eq!(shape(&read("1,-1,,\n,1,-1,\n,1,,-1\n")), "1 2 3 4 | 1-2 2-3 2-4");
}

#[test]
fn scripts_name_their_tables_in_many_ways() {
    let buses = "1 1 1.0 0\n2 2 1.0 0\n3 3 1.0 0\n4 3 1.0 0\n5 2 1.0 0\n6 3 1.0 0";
    assert_grid(&format!("m = [{buses}];\nl = [{}];", rows("A B 0.1 0.2")));
    assert_grid(&format!("s = struct('bus', [{buses}], 'line', [{}]);", rows("A B 0.1")));
    assert_grid(
        "import pandas\nt = pandas.DataFrame(dict(start_nodes=[1,2,3,4,2,5], end_nodes=[2,3,4,5,5,6]))",
    );
    assert_grid(&format!(
        "t = DataFrame([{}[0, 1, 6]], columns=['status', 'from', 'to'])",
        rows("[1, A, B],")
    ));
    assert_grid(&format!("lines = [{}];\nf = [1 2 1.5 1 1 1];\nbuses = 1:6;", rows("A B")));
}

#[test]
fn code_that_adds_buses_or_branches_is_refused() {
    for code in [
        "extra = [1 6]; all = [lines; extra];",
        "live = lines(1:5, :);",
        "tie = 5:6;",
        "buses = 1:7;",
        "nbus = 7;",
        "G = graph(s, t, [], 7);",
        "G.add_nodes_from(range(1, 8))",
        "G.add_node(7)",
        "G.add_edge(i, i + 1)",
        "G = nx.path_graph(9)",
        "B = lines; B(1, 2) = 6;",
        "series_capacitors = [1 6; 3 6];",
    ] {
        let text = format!("lines = [{}];\n{code}", rows("A B"));
        assert_refused(&text, Some(8), "--sheet");
        let alone = Reader::new().sheet("lines").read_from("case", text.as_bytes());
        assert_eq!(shape(&alone.unwrap()), SHAPE);
    }
    assert_refused(
        format!("lines = [{}];\ntx = [1 6 0 0.2];", rows("A B 0.1 0.2")),
        Some(8),
        "'tx'",
    );
}

#[test]
fn other_sheets_and_blocks_are_accounted_for() {
    let lines = format!("id,from,to\n{}", rows("LK,A,B"));
    let with = |name, sheet| try_read(workbook(&[("Lines", &lines), (name, sheet)]));
    for (name, sheet) in [
        ("Outages", "line,reason\nL2,repair"),
        ("Transformers", "from,to\nBern,Chur"),
        ("Buses", "bus\n1\n2\n3\n3\n4\n5\n6\n7"),
        ("Buses", "bus,type\n1,PQ\n2,PQ\n3,PQ\n4,PQ\n5,PV\n6,isolated"),
    ] {
        assert!(with(name, sheet).is_err_and(|error| error.cause().contains("--sheet")), "{sheet}");
    }
    assert_eq!(shape(&with("Switched shunts", "bus,Mvar\n2,30").unwrap()), SHAPE);
    assert_eq!(with("Transformers", "High side,Low side\n6,7").unwrap().bus_count(), 7);
    assert_warns(&with(".Transformers", "from,to\n6,7").unwrap(), "hidden");
    assert_eq!(
        zero_injection(&with("Buses", "bus,is_zib\n1,0\n2,1\n3,0\n4,0\n5,0\n6,0").unwrap()),
        "2"
    );
    assert_eq!(
        read(format!("[buses]\n1\n2\n3\n4\n5\n6\n7\n[lines]\n{}", rows("A B"))).bus_count(),
        7
    );
}

#[test]
fn a_column_that_means_absent_is_read_so_and_the_advice_for_any_other_is_safe() {
    let table = |heading: &str, on, off| {
        format!("from,to,{heading}\n{}1,6,{off}\n", rows(&format!("A,B,{on}")))
    };
    for heading in ["under_construction", "Decommissioned", "is_planned"] {
        assert_grid(&table(heading, "False", "True"));
    }
    let error = try_read(table("im_Bau", "0", "1")).unwrap_err();
    let advised: Vec<&str> = error.cause().split('\'').collect();
    assert_grid(&table(advised[3], "1", "0"));
    assert_grid(&table(advised[5], "0", "1"));
    assert_refused(table("kind", "line", "tie"), Some(8), "delete the rows");
}

#[test]
fn a_status_too_far_to_the_right_is_refused() {
    let table = |heading| {
        format!(
            "from,to{},{heading}\n{}",
            ",x".repeat(200),
            rows(&format!("A,B{},1", ",0.5".repeat(200)))
        )
    };
    assert_refused(table("status"), Some(1), "beyond the limit of 200");
    assert_grid(&table("hour 201"));
}

#[test]
fn a_shunt_to_the_ground_is_no_branch() {
    for row in ["3,0,0,5,0", "0,3,0,0,0.19", "3,GND,0,5,0"] {
        let text = format!("from,to,r,x,b\n{}{row}", rows("A,B,0.1,0.2,0"));
        assert_refused(text, Some(8), "shunt to the ground");
    }
    assert_eq!(
        read(format!("from,to,r,x,b\n0,1,0,0.1,0\n{}", rows("A,B,0.1,0.2,0"))).bus_count(),
        7
    );
    assert_eq!(read("child,parent\n1,0\n2,1\n3,1\n").bus_count(), 4);
}

#[test]
fn what_is_unlike_a_grid_gets_a_warning() {
    let pieces: String = (1..6).map(|k| format!("L{k} a,L{k} b\n")).collect();
    assert_warns(&read(format!("from,to\n{pieces}")), "10 of 10 buses are in islands");
    assert_warns(&read(format!("from,to\n{}1,1\n2,2\n3,3", rows("A,B"))), "3 of 9 branches");
    assert!(read(format!("from,to\n{}6,7\n7,8\n9,10\n", rows("A,B"))).notes().is_empty());
}

#[test]
fn a_bus_sheet_may_have_quantities_that_are_only_0_and_1() {
    let lines = format!("from,to\n{}", rows("A,B"));
    for heading in ["BL", "Qsh"] {
        let buses = format!("bus,{heading}\n1,0\n2,1\n3,0\n4,0\n5,0\n6,0");
        assert_eq!(shape(&read(workbook(&[("Lines", &lines), ("Buses", &buses)]))), SHAPE);
    }
}

#[test]
fn marks_of_absence_are_followed_or_refused() {
    assert_eq!(shape(&read("from,to,absent\n1,2,NC\n2,3,NO\n3,1,NC\n")), "1 2 3 | 1-2 1-3");
    assert_eq!(shape(&read("from,to,construction\n1,2,overhead\n2,3,cable\n")), "1 2 3 | 1-2 2-3");
    for table in [
        "from,to,decommissioned\n1,2,\n2,3,2020\n3,1,\n",
        "from,to,remarks\n1,2,\n2,3,dismantled\n3,1,\n",
        "bus,kv,OOS\n1,110,1\n2,110,1\n3,110,0\n\nfrom,to\n1,2\n2,3\n",
    ] {
        assert!(
            crate::try_read(table).is_err_and(|error| error.cause().contains("in service")),
            "{table}"
        );
    }
}
