//! `pmuplace::topology`

use pmuplace::topology::{Bus, Format};

const _: fn() = || {
    fields!(Bus { generation: bool, load: bool });
};

#[test]
fn formats_keep_their_names() {
    let formats = [
        (Format::Incidence, "incidence"),
        (Format::Neighbours, "neighbours"),
        (Format::Dimacs, "dimacs"),
        (Format::Gml, "gml"),
        (Format::Graphml, "graphml"),
        (Format::Andes, "andes"),
    ];
    for (format, name) in formats {
        assert_eq!(format.name(), name);
        assert!(Format::ALL.contains(&format), "{name}");
        crate::release::answer(&format!("info ieee14 --input-format {name}"));
    }
}
