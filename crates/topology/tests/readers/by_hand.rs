//! Scripts, graph files and workbooks that people make themselves.

use pmuplace_topology::{Format, Network, Reader};

use crate::matpower::WHOLE;
use crate::tables::workbook;
use crate::{assert_refused, read, shape, zero_injection};

fn with(reader: Reader, text: &str) -> Network {
    reader.read_from("case", text.as_bytes()).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn a_feeder_with_numbered_lines_below_its_buses_is_read() {
    let network = read(
        "% a feeder\nbus = [1 0 0; 2 100 60; 3 90 40; 4 120 80; 5 60 30; 6 60 20];\n\
         branch = [1 1 2 0.09 0.04\n2 2 3 0.49 0.25\n3 3 4 0.36 0.18\n4 2 5 0.38 0.19\n5 5 6 0.8 0.7];\n\
         for k = 1:5, z(k) = branch(k, 4)'; end\nplot([1 2 3], 'it''s');",
    );
    assert_eq!(shape(&network), "1 2 3 4 5 6 | 1-2 2-3 2-5 3-4 5-6");
    assert_eq!((network.format(), network.has_impedances()), (Some(Format::EdgeList), false));
}

#[test]
fn a_script_with_two_networks_needs_a_choice() {
    let text = "switch n\ncase 1\n lines = [1 2; 2 3];\ncase 2\n lines = [10 20; 20 5];\nend";
    assert_refused(text, None, "lines:3, lines:5");
    assert_eq!(shape(&with(Reader::new().sheet("lines:5"), text)), WHOLE);
}

#[test]
fn code_that_changes_a_table_is_refused_until_it_is_waived() {
    let text = "edges = [(10, 20), (20, 5)]\nedges.pop()";
    assert_refused(text, Some(2), "--sheet 'edges'");
    let network = with(Reader::new().sheet("edges"), text);
    assert!(shape(&network) == WHOLE && network.notes()[0].warning);
    assert_refused("lines = [1 2; 2 3; 3 n+1];", Some(1), "computed");
    assert_refused("function A = grid\nA = zeros(3);\nA(1, 2) = 1;", None, "never run");
    assert_refused("zib = [7];\n1 2\n2 3", Some(2), "in no table");
    assert_refused("lines = [1 2; 2 3", Some(1), "never closed");
}

#[test]
fn a_table_of_buses_alone_is_no_network() {
    for row in ["A 90 40", "A 1 1.0 0", "A 132 0.5", "A 9A"] {
        let rows = (1..9).map(|bus| row.replace('A', &bus.to_string()) + "\n");
        assert_refused(rows.collect::<String>(), Some(1), "--columns");
    }
}

#[test]
fn an_unknown_column_of_flags_is_refused_until_it_is_passed_over() {
    let text = "from,to,old\n10,20,1\n20,5,0\n";
    assert_refused(text, Some(1), "column 'old' may say what is in service");
    assert_eq!(shape(&with(Reader::new().columns("1", "2"), text)), WHOLE);
    for heading in ["tap", "is_transformer", "Length (km)"] {
        assert_eq!(shape(&read(text.replace("old", heading))), WHOLE);
    }
    assert_eq!(shape(&read("from,to,U,State\n10,20,110,TX\n20,5,110,NM\n")), WHOLE);
}

#[test]
fn counts_add_lone_buses_and_show_a_cut() {
    assert_eq!(shape(&read("4 2\n1 2 0.1\n2 3 0.1\n")), "1 2 3 4 | 1-2 2-3");
    assert_eq!(shape(&read("p ds 4 2\n1 2\n2 3\n")), "1 2 3 4 | 1-2 2-3");
    assert_refused("p ds 4 3\n1 2\n2 3\n", Some(1), "cut short");
    assert_refused("5 8\n1 2\n1 3\n2 3\n2 4\n3 4\n4 5\n", Some(1), "cut short");
    assert_refused("p ds 4000000 1\n1 2\n", Some(1), "limit");
    let doubtful = "4 3\n2 3\n1 2\n3 4\n";
    assert_refused(doubtful, Some(1), "--input-format");
    let branches = |format| with(Reader::new().format(format), doubtful).branches().len();
    assert_eq!([Format::EdgeList, Format::Dimacs].map(branches), [4, 3]);
}

#[test]
fn neighbour_lists_must_agree() {
    assert_refused("1: 2 3\n2: 1\n3:\n", Some(1), "3 does not list 1");
    assert_eq!(shape(&read("10 20\n20 5 7\n5\n7\n")), "10 20 5 7 | 10-20 20-5 20-7");
    assert_eq!(shape(&read("4 3\n2\n1 3 4\n2\n2\n")), "1 2 3 4 | 1-2 2-3 2-4");
}

#[test]
fn a_full_matrix_is_no_grid() {
    let row = |a: usize| (0..7).map(|b| format!("0.{}+0.5i ", a + b)).collect::<String>() + "\n";
    assert_refused((0..7).map(row).collect::<String>(), Some(1), "every two buses");
}

#[test]
fn graph_files_keep_labels_status_and_zero_injection() {
    let gml = r#"Creator "x" graph [ directed 1
        node [ id 0 label "10" graphics [ x 1 ] ] node [ id 1 label "20" ] node [ id 2 label "5" ]
        edge [ source 0 target 1 ] edge [ source 1 target 0 ] edge [ source 1 target 2 ]
        edge [ source 0 target 2 status 0 ] ]"#;
    assert_eq!((shape(&read(gml)), read(gml).branches().len()), (WHOLE.into(), 2));
    assert_refused(gml.replace("target 2 ]", "target 9 ]"), Some(3), "unknown bus 9");
    assert_refused(&gml[..gml.len() - 1], Some(4), "cut short");
    let graphml =
        "<graphml><key id='z' for='node' attr.name='zero_injection'><default>false</default></key>
        <graph><node id='10'/><node id='20'><data key='z'>true</data></node><node id='5'/>
        <edge source='10' target='20'/><edge source='20' target='5'/></graph></graphml>";
    assert_eq!(
        (shape(&read(graphml)), zero_injection(&read(graphml))),
        (WHOLE.into(), "20".into())
    );
    assert_refused(
        graphml.replace("<node id='5'/>", "<node id='5'><graph/></node>"),
        Some(2),
        "nested",
    );
}

#[test]
fn the_sheets_of_a_workbook_add_up() {
    let network = read(workbook(&[
        (
            "Buses",
            "Bus No.,kV,in service\n1,230,1\n2,230,1\n3,110,1\n4,20,1\n5,20,0\n6,20,1\nTotal,6",
        ),
        ("Loads", "bus,MW\n2,3\n3,4"),
        ("Lines", "from,to\n1,2\n4,5"),
        ("Transformers", "hv_bus,mv_bus,lv_bus\n2,3,4"),
    ]));
    assert_eq!(shape(&network), "1 2 4 3 6 | 1-2 2-* 4-* 3-*");
    assert_eq!(network.bus(network.find("3").unwrap()).kv, Some(110.0));
}

#[test]
fn andes_gives_injections_and_impedances_on_the_system_base() {
    let sheets = [
        ("Bus", "idx,u,Vn\n10,1,110\n20,1,110\n5,1,110\n6,1,110\n7,0,110"),
        ("Slack", "idx,u,bus\n1,1,10"),
        ("PQ", "idx,u,bus,p0\n1,1,6,0.2\n2,0,20,0.3"),
        ("BusFreq", "idx,bus\n1,20"),
        ("Jumper", "idx,u,bus1,bus2\n1,1,5,6"),
        (
            "Line",
            "idx,u,bus1,bus2,Sn,r,x\n1,1,10,20,50,0,0.1\n2,1,20,5,100,0,0.1\n3,0,10,5,100,0,1\n4,1,5,7,100,0,1",
        ),
    ];
    let network = read(workbook(&sheets));
    assert_eq!((shape(&network), zero_injection(&network)), (WHOLE.into(), "20".into()));
    assert_eq!(network.branches()[0].impedance.unwrap().x, 0.2);
    let more = workbook(&[&sheets[..], &[("Tie", "idx,bus1,bus2\n1,10,5")]].concat());
    let error = crate::try_read(more).unwrap_err();
    assert!(error.file().contains("'Tie'") && error.cause().contains("--sheet Line"), "{error}");
}

#[test]
fn impedances_are_taken_only_in_per_unit() {
    let model =
        |text: &str| read(text).branches()[0].impedance.map(|z| [z.r, z.x, z.b, z.ratio, z.shift]);
    assert_eq!(
        model("from,to,r,x,B/2,tap,shift\n1,2,0.1,0.2,0.3,0.9,5"),
        Some([0.1, 0.2, 0.6, 0.9, 5.0])
    );
    assert_eq!(model("from,to,R (%),X (%)\n1,2,25,50"), Some([0.25, 0.5, 0.0, 1.0, 0.0]));
    assert_eq!(model("from,to,r_pu,x_pu\n1,2,3,4"), Some([3.0, 4.0, 0.0, 1.0, 0.0]));
    for text in [
        "r,x\n1,2,3,14",
        "R (ohm),X (ohm)\n1,2,0.1,0.2",
        "r,x\n-,-,ohm,ohm\n1,2,0.1,0.2",
        "r,x,tap\n1,2,0.1,0.2,-3",
    ] {
        assert_eq!(model(&format!("from,to,{text}")), None, "{text}");
    }
}

#[test]
fn ids_that_a_spreadsheet_rewrote_are_restored_or_refused() {
    assert_eq!(shape(&read("from,to\n1.0E+01,20\n2.00E+01,5")), WHOLE);
    assert_eq!(read("from;to\n1;1.000\n1.000;1.001").bus_count(), 3);
    assert_refused("from,to\n1,1.23E+05", Some(2), "rounded");
}

#[test]
fn foreign_formats_are_refused_by_name() {
    for (content, name) in [
        (&b"Bus.con = [\n1 132;\n2 132];"[..], "PSAT"),
        (b"New Line.L1 bus1=1 bus2=2", "OpenDSS"),
        (b"NEW  LINE.L1\tbus1=1", "OpenDSS"),
        (b"clear; Line.con=[1 2 9; 2 3 9];", "PSAT"),
        (b"ppc[\"bus\"] = array([[1, 3]])", "PYPOWER"),
        (b"$$General;ID(a:40)\n1;Version", "DGS"),
        (b"{\"type\": \"Grid Exchange Json File\"}", "GridCal"),
        (b"CDF\x01\0\0", "NetCDF"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (b"\x80\x04}\x94.", "pickle"),
    ] {
        let error = crate::try_read(content).unwrap_err();
        assert!(error.cause().contains(name), "{error}");
    }
}

#[test]
fn nesting_and_the_number_of_tables_are_limited() {
    assert_refused(format!("x = {}", "[".repeat(100_000)), Some(1), "limit of 64");
    assert_refused(format!("graph [ {}", "a [ ".repeat(100_000)), Some(1), "limit of 64");
    assert_refused("x = [1 2; 2 3];\n".repeat(1001), Some(1001), "limit of 1000");
}

#[test]
fn a_dead_edge_does_not_hide_its_live_reverse() {
    let gml = "graph [ directed 1 node [ id 1 ] node [ id 2 ]
        edge [ source 1 target 2 status 0 ] edge [ source 2 target 1 status 1 ] ]";
    assert_eq!(shape(&read(gml)), "1 2 | 1-2");
}

#[test]
fn andes_rates_a_device_at_110_kv_unless_it_says_otherwise() {
    let network = read(workbook(&[
        ("Bus", "idx,Vn\n1,220\n2,220"),
        ("Slack", "idx,bus\n1,1"),
        ("FreqDiv", "idx,bus\n1,2"),
        ("Shunt", "idx,bus,b\n1,2,0.5"),
        ("Line", "idx,bus1,bus2,x\n1,1,2,0.4"),
    ]));
    assert_eq!(network.branches()[0].impedance.unwrap().x, 0.1);
    assert_eq!(network.bus(network.find("2").unwrap()).shunt, [0.0, 2.0]);
    assert_eq!(zero_injection(&network), "2");
}

#[test]
fn andes_gives_each_line_s_id_and_capacities_in_per_unit() {
    let network = read(workbook(&[
        ("Bus", "idx,Vn\n1,220\n2,220"),
        ("Slack", "idx,bus,pmax\n1,1,2.5"),
        ("Line", "idx,bus1,bus2,x\nLine_7,1,2,0.4"),
    ]));
    assert_eq!(crate::elements_and_capacities(&network), "Line_7 | 1=250");
}

#[test]
fn a_misspelt_or_misplaced_edge_of_a_graph_file_is_refused() {
    let gml = |inside: &str, after: &str| {
        format!(
            "graph [ about [ source \"survey\" ] more [ target 3 ] node [ id 1 ] node [ id 2 ]
            edge [ source 1 target 2 ]\n{inside} ]\n{after}"
        )
    };
    assert_eq!(shape(&read(gml("", ""))), "1 2 | 1-2");
    assert_refused(gml("egde [ target 1 source 2 ]", ""), Some(3), "'egde' has a source");
    assert_refused(gml("node [ id 3 edge [ source 1 target 3 ] ]", ""), Some(3), "not directly");
    assert_refused(gml("", "edge [ source 1 target 2 ]"), Some(4), "not directly inside");

    let graphml = |inside: &str, after: &str| {
        format!(
            "<graphml><graph><node id='1'/><node id='2'/><edge source='1' target='2'>
            <data key='g'><Arrows source='none' target='none'/></data></edge>
            {inside}</graph>\n{after}</graphml>"
        )
    };
    assert_eq!(shape(&read(graphml("", ""))), "1 2 | 1-2");
    assert_refused(graphml("<Edge source='1' target='2'/>", ""), Some(3), "<Edge> has a source");
    assert_refused(graphml("<Node id='3'/>", ""), Some(3), "write <node>");
    assert_refused(graphml("", "<edge source='1' target='2'/>"), Some(4), "not directly inside");
    assert_refused(graphml("<node id=3/>", ""), Some(3), "the XML is faulty");
}

#[test]
fn a_graph_file_is_advised_to_use_columns_only_if_that_helps() {
    let gml = "graph [ node [ id 1 zib 2 ] node [ id 2 zib 0 ] edge [ source 1 target 2 ] ]";
    let error = crate::try_read(gml).unwrap_err().to_string();
    assert!(error.contains("1 or 0, not '2'") && !error.contains("--columns"), "{error}");
}
