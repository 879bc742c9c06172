use pmuplace_topology::Network;

use crate::bundles::{assert_member_refused, zip};
use crate::{read, shape, zero_injection};

const BUSES: (&str, &str) = ("buses.csv", "name,v_nom\na,100\nb,100\n\"c, east\",100\n");
const LINES: (&str, &str) = ("lines.csv", "name,bus0,bus1,x\n1,a,b,10\n2,b,\"c, east\",10\n");

#[test]
fn a_folder_is_read_by_bus_name() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [BUSES, LINES] {
        std::fs::write(folder.path().join(name), text.replace('\n', "\r\n")).unwrap();
    }
    let network = Network::read(folder.path()).unwrap();
    assert_eq!(shape(&network), "a b c, east | a-b b-c, east");
    assert!((network.branches()[0].impedance.unwrap().x - 0.1).abs() < 1e-12);
}

#[test]
fn buses_that_are_not_ac_go_and_their_links_inject() {
    let buses = ("buses.csv", "name,carrier\na,AC\nb,\nc,AC\nd,DC\ne,DC\nh,heat\n");
    let lines = ("lines.csv", "name,bus0,bus1,active\n1,a,b,True\n2,b,c,False\n3,d,e,True\n");
    let links = ("links.csv", "name,bus0,bus1,bus2\n1,a,d,\n2,e,h,c\n");
    let network = read(zip(&[buses, lines, links]));
    assert_eq!(shape(&network), "a b c | a-b");
    assert_eq!(crate::injections(&network), "other none other");
}

#[test]
fn a_load_may_draw_by_its_time_series_alone() {
    let loads = ("loads.csv", "name,bus\nx,a\ny,b\n");
    let series = ("loads-p_set.csv", ",x,y\n0,0.0,0.0\n1,3.5,0.0\n");
    assert_eq!(zero_injection(&read(zip(&[BUSES, LINES, loads, series]))), "b c, east");
}

#[test]
fn faults_are_refused_with_their_file_and_line() {
    let lines = |text| zip(&[BUSES, ("lines.csv", text)]);
    assert_member_refused(lines("name,bus0,bus1\n1,a,b\n2,b,q\n"), "lines.csv", 3, "unknown bus q");
    assert_member_refused(lines("name,bus0,bus1,x\n1,a,b"), "lines.csv", 2, "cut short");
    assert_member_refused(lines("name,bus0,bus1\n1,a,\"b"), "lines.csv", 2, "never closed");
    assert_member_refused(zip(&[("buses.csv", "name\na\na\n")]), "buses.csv", 3, "defined twice");
}

#[test]
fn num_parallel_counts_the_circuits_of_a_line_that_has_a_type() {
    let circuits = |kind: &str, count: &str| {
        let lines =
            format!("Name,Bus0,Bus1,Type,x,length,Num Parallel\n1,a,b,{kind},10,100,{count}\n");
        let network = read(zip(&[BUSES, ("lines.csv", &lines)]));
        let each = network.branches().iter().map(|line| (line.impedance.unwrap().x * 1e3).round());
        each.collect::<Vec<_>>()
    };
    let standard = "Al/St 240/40 4-bundle 380.0";
    assert_eq!(circuits(standard, "2.0"), [246.0, 246.0]);
    assert_eq!(circuits(standard, "1.5"), [164.0]);
    assert_eq!(circuits(standard, "0.0"), [0.0; 0]);
    assert_eq!([circuits("", "0"), circuits("", "2")], [[100.0], [100.0]]);
}

#[test]
fn a_table_that_is_not_pypsa_s_may_not_join_buses() {
    let cables = ("cables.csv", "name,bus0,bus1\n1,a,b\n");
    assert_member_refused(zip(&[BUSES, cables]), "cables.csv", 2, "may join buses");
}

#[test]
fn a_load_draws_unless_it_is_stated_not_to() {
    let with = |loads| zero_injection(&read(zip(&[BUSES, LINES, ("loads.csv", loads)])));
    assert_eq!(with("name,bus,peak\nx,a,3\n"), "b c, east");
    assert_eq!(with("name,bus,p_set\nx,a,\ny,b,0.0\n"), "b c, east");
}

#[test]
fn without_a_load_or_a_generator_injections_are_unknown() {
    let links = ("links.csv", "name,bus0,bus1\n1,a,b\n");
    assert_eq!(zero_injection(&read(zip(&[BUSES, LINES]))), "unknown");
    assert_eq!(zero_injection(&read(zip(&[BUSES, LINES, links]))), "unknown");
}

#[test]
fn a_name_is_never_a_comment_or_a_bracket() {
    for name in ["#north", "% x", "//x", "[DE] works"] {
        let loads = format!("name,bus,p_set\n{name},b,0.0\n");
        let series = format!(",{name}\n0,5.0\n");
        let files = [BUSES, LINES, ("loads.csv", &loads), ("loads-p_set.csv", &series)];
        assert_eq!(zero_injection(&read(zip(&files))), "a c, east", "{name}");
    }
}

#[test]
fn pypsa_eur_has_columns_and_quotes_of_its_own() {
    let buses = ("buses.csv", "bus_id,voltage,dc\n1,380,f\n2,380,f\n3,380,f\n4,500,t\n");
    let lines = "line_id,bus0,bus1,geometry,under_construction\n\
        7,1,2,'LINESTRING(5 50,6 51)',f\n8,2,3,'LINESTRING(6 51,7 51)',t\n";
    let converters = ("converters.csv", "converter_id,bus0,bus1\n9,3,4\n");
    assert_eq!(shape(&read(zip(&[buses, ("lines.csv", lines), converters]))), "1 2 3 | 1-2");
}

#[test]
fn a_table_that_is_not_pypsa_s_injects_at_its_bus() {
    let files = [BUSES, LINES, ("loads.csv", "name,bus\nx,a\n"), ("pumps.csv", "name,bus\ny,b\n")];
    assert_eq!(zero_injection(&read(zip(&files))), "c, east");
}

#[test]
fn idle_units_and_voltages_are_kept() {
    let units = ("generators.csv", "name,bus,active\ng,a,True\nh,b,False\n");
    let angles = ("buses-v_ang.csv", ",b\n0,-0.1\n1,-0.2\n");
    let sizes = ("buses-v_mag_pu.csv", ",a\n0,1.02\n1,1.03\n");
    let network = read(zip(&[BUSES, LINES, units, angles, sizes]));
    assert_eq!(crate::idle_and_voltages(&network), "b | a=1.02/0.0 b=1.00/-5.7 c, east=1.00/0.0");
}

#[test]
fn lines_keep_their_names_and_capacities_add_up() {
    let units = ("generators.csv", "name,bus,p_nom\ng,b,250\nh,b,50\n");
    let network = read(zip(&[BUSES, LINES, units]));
    assert_eq!(crate::elements_and_capacities(&network), "Line 1, Line 2 | b=300");
}
