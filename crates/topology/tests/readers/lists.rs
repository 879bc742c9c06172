use pmuplace_topology::{Bus, Network, NetworkBuilder, select_buses};

use crate::matpower::CASE;
use crate::{cdf, read};

fn selected(network: &Network, text: &str) -> String {
    select_buses(network, text).map_or_else(|error| error, |buses| network.ids(&buses).join(" "))
}

fn named(ids: &[&str]) -> Network {
    let mut builder = NetworkBuilder::new();
    for id in ids {
        builder.bus(Bus::new(*id)).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn filters_choose_their_buses() {
    let network = read(CASE);
    for (text, buses) in [
        ("kv>=230", "10 20"),
        ("kv>115", "10 20"),
        ("kv<230", "5"),
        ("KV <= 115", "5"),
        ("kv=115.0", "5"),
        ("area=2", "5"),
        ("degree=1", "10 5"),
        ("generation", "10"),
        ("load", "5"),
        ("all", "10 20 5"),
        ("kv>=230 & degree=1,load", "10 5"),
        ("kv>=230,generation,20", "20 10"),
        ("5,5,[20 5],all", "5 5 20 5 10"),
    ] {
        assert_eq!(selected(&network, text), buses, "{text}");
    }
}

#[test]
fn generation_and_load_are_told_apart() {
    let network = Network::built_in("ieee14").unwrap();
    assert_eq!(selected(&network, "generation"), "1 2 3 6 8");
    assert_eq!(selected(&network, "generation&load"), "2 3 6");
    assert_eq!(selected(&read(cdf::CASE), "generation"), "10");
    assert_eq!(selected(&read(format!("{CASE}mpc.dcline = [20 5 1];")), "generation,load"), "10 5");
}

#[test]
fn an_id_wins_over_a_filter() {
    assert_eq!(selected(&named(&["all", "kv=1", "[a]", "a"]), "all,kv=1,[a]"), "all kv=1 [a]");
}

#[test]
fn a_faulty_filter_shows_what_is_there() {
    let network = read(CASE);
    for (text, cause) in [
        ("kv>=900", "the values of kv are 115, 230"),
        ("10,area=7", "the values of area are 1, 2"),
        ("area=2&degree>1", "the values of degree are 1"),
        ("generation&load", "none is known to have a load"),
        ("generaton", "did you mean 'generation'"),
        ("zone=1", "the filters are"),
        ("heavy", "the filters are"),
        ("kv!=1", "kv needs"),
        ("kv>=high", "not a number"),
        ("area>1", "area needs"),
        ("area=[10,20]", "no bus matches"),
        ("load&", "no filter"),
        ("[10, 20", "no bus '[10'"),
        ("[10 ... 5]", "no bus"),
        ("[10, 7]", "no bus '7'"),
    ] {
        assert!(selected(&network, text).contains(cause), "{text}: {}", selected(&network, text));
    }
    for text in ["kv>1", "area=1", "load"] {
        assert!(selected(&read("from,to\n1,2"), text).contains("does not give"));
    }
}

#[test]
fn lists_may_be_pasted() {
    let network = Network::built_in("ieee14").unwrap();
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    for text in [
        "[3, 4, 11]",
        "[3 4 11]",
        "[3; 4; 11]",
        "(3, 4, 11)",
        "{3, 4, 11}",
        "['3', \"4\", '11']",
        "[ 3.  4.\n 11.]",
        "pmus = [3 4 ...\n 11];",
        "array([ 3,  4, 11], dtype=int32)",
        "[np.int64(3), np.int64(4), np.int64(11)]",
        "3,4,1.1E+01",
    ] {
        std::fs::write(&path, text).unwrap();
        for buses in [network.parse_list(text).unwrap(), network.read_list(&path).unwrap()] {
            assert_eq!(network.ids(&buses), ["3", "4", "11"], "{text}");
        }
    }
    assert_eq!(network.parse_list("[]"), Ok(Vec::new()));
}

#[test]
fn an_id_that_lost_digits_is_refused() {
    let error = named(&["12300", "12345"]).lookup("1.23E+04").unwrap_err();
    assert!(error.to_string().contains("rounded"), "{error}");
}

#[test]
fn ids_keep_the_space_at_their_end() {
    let network = named(&["A 1", "A 1 ", "B "]);
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    std::fs::write(&path, r#"{"pmus": ["A 1 ", "B "]}"#).unwrap();
    assert_eq!(network.ids(&network.read_list(&path).unwrap()), ["A 1 ", "B "]);
    assert_eq!(network.ids(&network.parse_list("B,A 1").unwrap()), ["B ", "A 1"]);
}

#[test]
fn a_row_of_units_is_no_record() {
    let costs = |text: &str| {
        let table = pmuplace_input::Table::from_text("table", text, true).unwrap();
        let columns = table.columns(&["bus", "cost", "pmu"]).unwrap();
        columns.records().map(|record| record.line()).collect::<Vec<_>>()
    };
    for units in ["-,kEUR", ",Mio. CHF", "[-],[$]", "No.,$"] {
        assert_eq!(costs(&format!("bus,cost\n{units}\n1,5\n")), [3], "{units}");
    }
    for row in [",5", "1,dear", ",,required"] {
        assert_eq!(costs(&format!("bus,cost,pmu\n{row}\n1,5,required\n")), [2, 3], "{row}");
    }
}
