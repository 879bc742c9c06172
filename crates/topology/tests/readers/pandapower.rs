use serde_json::{Map, Value, json};

use crate::matpower::WHOLE;
use crate::{assert_refused, read, shape, zero_injection};

/// Buses 10, 20 and 5 in a row, with these tables replaced. Each is in the layout of version 1.
pub(crate) fn plain(replaced: Value) -> Value {
    let mut net = json!({
        "bus": {"vn_kv": {"10": 100.0, "20": 100.0, "5": 100.0}, "in_service": {"10": true, "20": true, "5": true}},
        "line": {"from_bus": {"0": 10, "3": 20.0}, "to_bus": {"0": 20, "3": 5}, "length_km": {"0": 2.0, "3": 1.0},
                 "r_ohm_per_km": {"0": 1.0, "3": 1.0}, "x_ohm_per_km": {"0": 5.0, "3": 5.0}},
        "ext_grid": {"bus": {"0": 10}},
        "load": {"bus": {"0": 5, "1": 20}, "p_mw": {"0": 9.0, "1": 0.0}, "q_mvar": {"0": 0.0, "1": 0.0}},
    });
    net.as_object_mut().unwrap().extend(replaced.as_object().unwrap().clone());
    net
}

/// A table of one row.
pub(crate) fn one(row: Value) -> Value {
    row.as_object()
        .unwrap()
        .iter()
        .map(|(column, cell)| (column.clone(), json!({"0": cell})))
        .collect::<Map<_, _>>()
        .into()
}

/// The same tables, each as a JSON string.
pub(crate) fn wrapped(net: &Value) -> Value {
    let tables = net.as_object().unwrap().iter().map(|(name, table)| {
        let table = table.as_object().unwrap();
        let index: Vec<_> = table.values().next().unwrap().as_object().unwrap().keys().collect();
        let data: Vec<Vec<_>> =
            index.iter().map(|at| table.values().map(|column| &column[at]).collect()).collect();
        let split =
            json!({"columns": table.keys().collect::<Vec<_>>(), "index": index, "data": data});
        (name.clone(), json!({"_class": "DataFrame", "_object": split.to_string()}))
    });
    tables.collect::<Map<_, _>>().into()
}

fn with(replaced: Value) -> String {
    shape(&read(plain(replaced).to_string()))
}

#[test]
fn the_three_layouts_agree() {
    let net = plain(json!({}));
    let texts = [
        net.to_string().replacen('{', "{\"x\": NaN,", 1),
        json!({"_object": wrapped(&net).to_string()}).to_string(),
        json!({"_object": wrapped(&net)}).to_string(),
    ];
    for network in texts.map(read) {
        assert_eq!((shape(&network), zero_injection(&network)), (WHOLE.into(), "20".into()));
        assert_eq!(network.branches()[0].impedance.unwrap().x, 0.1);
    }
}

#[test]
fn a_bus_switch_merges_unless_it_is_open_or_has_impedance() {
    let switch = |closed, ohms| {
        with(
            json!({"switch": one(json!({"bus": 10, "element": 5, "et": "b", "closed": closed, "z_ohm": ohms}))}),
        )
    };
    assert_eq!(
        [switch(true, 0.0), switch(false, 0.0), switch(true, 0.5)],
        ["10 20 | 10-20", WHOLE, "10 20 5 | 10-20 10-5 20-5"]
    );
}

#[test]
fn an_open_switch_cuts_its_line_transformer_or_winding() {
    let open =
        |kind, element| one(json!({"bus": 5, "element": element, "et": kind, "closed": false}));
    let (two, three) = (
        one(json!({"hv_bus": 10, "lv_bus": 5})),
        one(json!({"hv_bus": 10, "mv_bus": 20, "lv_bus": 5})),
    );
    assert_eq!(with(json!({"switch": open("l", 3)})), "10 20 5 | 10-20");
    assert_eq!(with(json!({"switch": open("t", 0), "trafo": two})), WHOLE);
    assert_eq!(with(json!({"line": {}, "trafo3w": three})), "10 20 5 | 10-* 20-* 5-*");
    assert_eq!(
        with(json!({"line": {}, "switch": open("t3", 0), "trafo3w": three})),
        "10 20 5 | 10-20"
    );
}

#[test]
fn impedances_are_branches_and_dc_lines_are_not() {
    let ends = one(json!({"from_bus": 10, "to_bus": 5}));
    assert_eq!(
        [with(json!({"impedance": ends})), with(json!({"dcline": ends}))],
        ["10 20 5 | 10-20 10-5 20-5", WHOLE]
    );
}

#[test]
fn each_kind_of_source_injects_while_in_service() {
    for table in ["ext_grid", "gen", "sgen", "ward", "xward", "storage", "motor"] {
        for (live, zero) in [(true, false), (false, true)] {
            let network = read(
                plain(json!({table: one(json!({"bus": 20, "in_service": live}))})).to_string(),
            );
            assert_eq!(zero_injection(&network).contains("20"), zero, "{table}");
        }
    }
}

#[test]
fn coordinates_come_from_either_place() {
    let geo = json!({"bus": one(json!({"geo": "{\"coordinates\": [3.0, 4.0]}"})), "line": {}});
    let geodata = json!({"bus": one(json!({"vn_kv": 1})), "line": {}, "bus_geodata": one(json!({"x": 3.0, "y": 4.0}))});
    for network in [geo, geodata].map(|net| read(net.to_string())) {
        assert_eq!(network.bus(network.find("0").unwrap()).coordinates, Some([3.0, 4.0]));
    }
}

#[test]
fn faults_name_their_table_and_cause() {
    let text = plain(json!({})).to_string();
    assert_refused(
        text.replace("\"3\":5}", "\"3\":6}"),
        Some(1),
        "table 'line', index 3: unknown bus 6",
    );
    assert_refused(&text[..100], Some(1), "cut short");
    assert_refused(format!("{{\"bus\": {}", "[".repeat(100_000)), Some(1), "recursion limit");
    assert_refused("{\"nodes\": []}", None, "unknown format");
}

#[test]
fn a_load_injects_if_it_draws_or_can_be_made_to() {
    let injects = |load: Value, controller: Option<Value>| {
        let mut row = json!({"bus": 20, "p_mw": 0.0, "q_mvar": 0.0});
        row.as_object_mut().unwrap().extend(load.as_object().unwrap().clone());
        let object =
            |fields: Value| json!({"object": {"_module": "mine", "_object": fields.to_string()}});
        let controller = controller.map_or(json!({}), |fields| one(object(fields)));
        let network = read(plain(json!({"load": one(row), "controller": controller})).to_string());
        network.bus(network.find("20").unwrap()).load
    };
    assert!(injects(json!({"p_mw": 1.0, "scaling": 0.5}), None));
    assert!(!injects(json!({"p_mw": 1.0, "scaling": 0.0}), None));
    assert!(injects(json!({"controllable": true}), None));
    assert!(!injects(json!({"controllable": null}), None));
    assert!(!injects(json!({"controllable": true, "in_service": false}), None));
    for (fields, expected) in [
        (json!({"element": "load", "element_index": [{"_class": "int64", "_object": 0}]}), true),
        (json!({"element": "load", "element_index": {"_class": "array", "_object": [1]}}), false),
        (json!({"element": "sgen", "element_index": 0}), false),
        (json!({"output_element": "load", "output_element_index": 0}), true),
        (json!({"gain": 2}), true),
    ] {
        assert_eq!(injects(json!({}), Some(fields.clone())), expected, "{fields}");
    }
    let switches = json!({"element": "load", "element_index": 0, "variable": "in_service"});
    assert!(injects(json!({"in_service": false}), Some(switches)));
}

#[test]
fn a_table_that_we_do_not_know_may_not_join_buses() {
    let cables = plain(json!({"cable": one(json!({"from_bus": 10, "to_bus": 5}))}));
    assert_refused(cables.to_string(), None, "table 'cable', index 0: this table may join buses");
    assert_eq!(with(json!({"line_dc": one(json!({"from_bus_dc": 0, "to_bus_dc": 1}))})), WHOLE);
}

#[test]
fn a_workbook_is_read_as_its_json_is() {
    let sheets = |far: &str| {
        crate::tables::workbook(&[
            ("bus", "#,Vn Kv,InService\n10,100,true\n20,100,TRUE\n5,100,1\n7,100,false"),
            ("load", "#,bus,p_mw,q_mvar\n0,5,9,0\n1,20,0,0\n2,10,1,0"),
            ("line", "#,from_bus,to_bus\n0,10,20\n1,10,5"),
            ("trafo", &format!("#,hv_bus,lv_bus\n0,20,{far}")),
            ("switch", "#,bus,element,et,closed\n0,5,1,l,false"),
            ("res_line", "#,from_bus,to_bus\n0,10,5"),
        ])
    };
    let network = read(sheets("5"));
    assert_eq!((shape(&network), zero_injection(&network)), (WHOLE.into(), "20".into()));
    let error = crate::try_read(sheets("6")).unwrap_err();
    assert_eq!((error.file(), error.line()), ("case, sheet 'trafo'", Some(2)), "{error}");
}

#[test]
fn a_table_that_we_do_not_know_injects_at_its_bus() {
    let zero = |extra| zero_injection(&read(plain(extra).to_string()));
    assert_eq!([zero(json!({})), zero(json!({"pump": one(json!({"bus": 20}))}))], ["20", ""]);
}
