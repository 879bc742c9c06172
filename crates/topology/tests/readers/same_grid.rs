//! RAW, pandapower, PyPSA, CDF and MATPOWER give the same admittances, whatever their units.

use serde_json::{Value, json};

use crate::admittance::{assert_same_admittances, per_unit};
use crate::bundles::zip;
use crate::pandapower::one;
use crate::psse::raw;
use crate::read;

/// At 230, 230 and 115 kV: a line, a transformer with a tap and a shift, and a capacitor.
fn expected() -> pmuplace_topology::Network {
    per_unit(3, &["1 2 0.01 0.1 0.04 0 0", "2 3 0.06 0.08 0 1.05 30"], &[[0.0; 2], [0.01, 0.05]])
}

#[test]
fn matpower_and_cdf_on_another_base() {
    let case = "mpc.baseMVA = 50;\nmpc.bus = [1 1 0 0 0 0; 2 1 0 0 1 5; 3 1 0 0 0 0];\n\
        mpc.branch = [1 2 0.005 0.05 0.08 0 0 0 0 0 1; 2 3 0.03 0.04 0 0 0 0 1.05 30 1];";
    assert_same_admittances(&read(case), &expected());
    let bus = |id, shunt| format!("{id} B 1 1 0 1.0 0.0 0 0 0 0 230 0 0 0 {shunt}\n");
    let buses = [bus(1, "0 0"), bus(2, "0.02 0.1"), bus(3, "0 0")].concat();
    let cdf = format!(
        " 01/01/25 SOMEWHERE             50.0  2025 S A case\nBUS DATA FOLLOWS\n{buses}-999\nBRANCH DATA FOLLOWS\n\
         1 2 1 1 1 0 0.005 0.05 0.08 0 0 0 0 0 0 0\n2 3 1 1 1 1 0.03 0.04 0 0 0 0 0 0 1.05 30\n-999\n"
    );
    assert_same_admittances(&read(cdf), &expected());
}

#[test]
fn raw_on_another_base_in_every_unit_code() {
    let windings = [(1, "1.05,0,30\n1.0"), (2, "241.5,0,30\n115"), (3, "1.0,241.5,30\n1.0,115")];
    let impedances = [(1, "0.03,0.04"), (2, "0.12,0.16,200"), (3, "24e6,0.2,200")];
    for (cw, windings) in windings {
        for (cz, impedance) in impedances {
            let transformer =
                format!("20,5,0,'1',{cw},{cz},1,0.02,-0.1\n{impedance}\n{windings}\n");
            let sections = [
                ("shunt", "20,'1',1,0,10\n"),
                ("branch", "10,20,'1',0.005,0.05,0.08\n"),
                ("transformer", &transformer),
            ];
            let text = raw(33, &sections).replace("0, 100.0, 33", "0, 50.0, 33");
            assert_same_admittances(&read(text), &expected());
        }
    }
}

#[test]
fn raw_s_no_load_test_far_tap_and_correction_table() {
    // 3 MW and 2.5% of 200 MVA are 0.03 - j0.04. At 1.05 the table gives 1.5.
    let transformer = "20,5,0,'1',1,1,2,3e6,0.025\n0,0.1,200\n1.05,,,,,,,,,,,,,1\n0.5\n";
    let sections =
        [("branch", ""), ("transformer", transformer), ("correction", "1,1.0,1.0,1.1,2.0\n")];
    let same = per_unit(3, &["2 3 0 0.0375 0 2.1 0"], &[[0.0; 2], [0.03, -0.04]]);
    assert_same_admittances(&read(raw(33, &sections)), &same);
}

#[test]
fn two_live_windings_keep_both_ratios() {
    let transformer =
        "10,20,5,'1',1,1,1,0,0,2,'T',3\n0,0.3,100,0,0.5,100,0,0.4,100\n1.1\n2.0\n1.0\n";
    let network = read(raw(33, &[("branch", ""), ("transformer", transformer)]));
    assert_same_admittances(&network, &per_unit(3, &["1 2 0 1.2 0 0.55 0"], &[]));
}

fn pandapower(tap: Value) -> pmuplace_topology::Network {
    let mut trafo = json!({"hv_bus": 2, "lv_bus": 3, "sn_mva": 200, "vn_hv_kv": 230, "vn_lv_kv": 115,
        "vk_percent": 20, "vkr_percent": 12, "shift_degree": 30, "tap_neutral": 1, "tap_pos": 3});
    trafo.as_object_mut().unwrap().extend(tap.as_object().unwrap().clone());
    let nanofarads = 0.04 / 529.0 / (std::f64::consts::TAU * 60.0) * 1e9 / 10.0;
    let net = json!({"f_hz": 60, "sn_mva": 7, "bus": {"vn_kv": {"1": 230, "2": 230, "3": 115}},
        "line": one(json!({"from_bus": 1, "to_bus": 2, "length_km": 10, "r_ohm_per_km": 0.529,
            "x_ohm_per_km": 5.29, "c_nf_per_km": nanofarads})),
        "shunt": one(json!({"bus": 2, "vn_kv": 460, "p_mw": 2, "q_mvar": -10, "step": 2})),
        "trafo": one(trafo)});
    read(net.to_string())
}

#[test]
fn pandapower_with_each_kind_of_tap_changer() {
    assert_same_admittances(
        &pandapower(json!({"tap_side": "hv", "tap_step_percent": 2.5})),
        &expected(),
    );
    for (side, percent, degrees, kind, branch) in [
        ("lv", 50.0, 0.0, json!("Ratio"), "0.24 0.32 0 0.5 30"),
        ("lv", 0.0, 5.0, json!("Ideal"), "0.06 0.08 0 1 20"),
        ("hv", 50.0, 120.0, json!("Ratio"), "0.06 0.08 0 1 90"),
        ("hv", 50.0, 0.0, Value::Null, "0.06 0.08 0 1 30"),
    ] {
        let tap = json!({"tap_side": side, "tap_step_percent": percent, "tap_step_degree": degrees,
            "tap_changer_type": kind});
        let same = per_unit(
            3,
            &["1 2 0.01 0.1 0.04 0 0", &format!("2 3 {branch}")],
            &[[0.0; 2], [0.01, 0.05]],
        );
        assert_same_admittances(&pandapower(tap), &same);
    }
}

#[test]
fn pypsa_with_the_tap_on_either_side() {
    let lines = format!("name,bus0,bus1,r,x,b\nl,1,2,5.29,52.9,{}\n", 0.04 / 529.0);
    let shunts = format!("name,bus,g,b\ns,2,{},{}\n", 0.01 / 529.0, 0.05 / 529.0);
    for transformer in ["t,2,3,200,0.12,0.16,1.05,0,30", "t,3,2,200,0.12,0.16,1.05,1,-30"] {
        let transformers =
            format!("name,bus0,bus1,s_nom,r,x,tap_ratio,tap_side,phase_shift\n{transformer}\n");
        let folder = zip(&[
            ("buses.csv", "name,v_nom\n1,230\n2,230\n3,115\n"),
            ("lines.csv", &lines),
            ("shunt_impedances.csv", &shunts),
            ("transformers.csv", &transformers),
        ]);
        assert_same_admittances(&read(folder), &expected());
    }
}
