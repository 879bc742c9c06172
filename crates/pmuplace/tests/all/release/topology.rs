//! `pmuplace::topology`

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;

use pmuplace::topology::{
    BUILT_IN, Branch, BuildError, Bus, BusIndex, BusKey, Format, Impedance, Network,
    NetworkBuilder, Note, PLACEMENT_FORMAT, ReadError, Reader, UnknownBus,
};

use super::Data;

type Text = &'static str;

#[allow(clippy::type_complexity)]
const _: fn() = || {
    implements!(Network => Data);
    implements!(Reader => Data + Default);
    implements!(NetworkBuilder => Debug + Default + UnwindSafe + RefUnwindSafe);
    implements!(Bus => Data + Default + PartialEq);
    implements!(BusIndex => Data + Copy + Ord + Hash);
    implements!(BusKey => Data + Copy + Eq + Hash);
    implements!(Branch, Impedance => Data + Copy + PartialEq);
    implements!(Format => Data + Copy + Eq + Display);
    implements!(Note => Data + Eq + Display);
    implements!(BuildError, ReadError, UnknownBus => Data + Eq + Error);

    fields!(Bus {
        id: String, name: Option<String>, kv: Option<f64>, area: Option<String>,
        substation: Option<String>, coordinates: Option<[f64; 2]>, shunt: [f64; 2], injects: bool,
    });
    fields!(Branch { from: BusIndex, to: BusIndex, transformer: bool, impedance: Option<Impedance> });
    fields!(Impedance { r: f64, x: f64, b: f64, ratio: f64, shift: f64 });
    fields!(Note { message: String, items: Vec<String>, warning: bool });
    fields!(UnknownBus { id: String, suggestion: Option<String> });

    items! {
        BUILT_IN => &'static [Text];
        PLACEMENT_FORMAT => u32;
        Format::ALL => &'static [Format];
        Format::name => fn(Format) -> Text;
        [BuildError::RepeatedBus, BuildError::UnknownBus] => [fn(String) -> BuildError; 2];
        [BuildError::NoBuses, BuildError::TooManyBuses] => [BuildError; 2];

        Bus::new => fn(Text) -> Bus;
        Bus::new => fn(String) -> Bus;
        BusIndex::new => fn(usize) -> BusIndex;
        BusIndex::get => fn(BusIndex) -> usize;
        Impedance::new => fn(f64, f64) -> Impedance;
        Impedance::charging => fn(Impedance, f64) -> Impedance;
        Impedance::tap => fn(Impedance, f64, f64) -> Impedance;

        ReadError::new => fn(Text, Option<usize>, String) -> ReadError;
        ReadError::new => fn(String, Option<usize>, Text) -> ReadError;
        ReadError::file => fn(&ReadError) -> &str;
        ReadError::line => fn(&ReadError) -> Option<usize>;
        ReadError::cause => fn(&ReadError) -> &str;

        Reader::new => fn() -> Reader;
        Reader::format => fn(Reader, Format) -> Reader;
        Reader::sheet => fn(Reader, Text) -> Reader;
        Reader::columns => fn(Reader, Text, String) -> Reader;
        Reader::read => fn(&Reader, PathBuf) -> Result<Network, ReadError>;
        Reader::read_from => fn(&Reader, &str, std::io::Stdin) -> Result<Network, ReadError>;

        NetworkBuilder::new => fn() -> NetworkBuilder;
        NetworkBuilder::bus => fn(&mut NetworkBuilder, Bus) -> Result<BusKey, BuildError>;
        NetworkBuilder::find => fn(&NetworkBuilder, &str) -> Result<BusKey, BuildError>;
        NetworkBuilder::line => fn(&mut NetworkBuilder, BusKey, BusKey, Option<Impedance>);
        NetworkBuilder::transformer => fn(&mut NetworkBuilder, BusKey, BusKey, Option<Impedance>);
        NetworkBuilder::three_winding => fn(&mut NetworkBuilder, &[(BusKey, Option<Impedance>)]);
        NetworkBuilder::closed_switch => fn(&mut NetworkBuilder, BusKey, BusKey);
        NetworkBuilder::build => fn(NetworkBuilder) -> Result<Network, BuildError>;

        Network::read => fn(Text) -> Result<Network, ReadError>;
        Network::read => fn(PathBuf) -> Result<Network, ReadError>;
        Network::built_in => fn(&str) -> Option<Network>;
        Network::name => fn(&Network) -> &str;
        Network::format => fn(&Network) -> Option<Format>;
        Network::bus_count => fn(&Network) -> usize;
        Network::node_count => fn(&Network) -> usize;
        |network| owned(network.buses()) => fn(&Network) -> usize;
        |network| owned(network.nodes()) => fn(&Network) -> usize;
        Network::is_star_point => fn(&Network, BusIndex) -> bool;
        Network::bus => fn(&Network, BusIndex) -> &Bus;
        Network::id => fn(&Network, BusIndex) -> &str;
        Network::ids => for<'a> fn(&'a Network, &[BusIndex]) -> Vec<&'a str>;
        Network::find => fn(&Network, &str) -> Option<BusIndex>;
        Network::lookup => fn(&Network, &str) -> Result<BusIndex, UnknownBus>;
        Network::select::<u32> => fn(&Network, [u32; 2]) -> Result<Vec<BusIndex>, UnknownBus>;
        Network::parse_list => fn(&Network, &str) -> Result<Vec<BusIndex>, UnknownBus>;
        Network::read_list => fn(&Network, PathBuf) -> Result<Vec<BusIndex>, ReadError>;
        Network::branches => fn(&Network) -> &[Branch];
        Network::neighbours => fn(&Network, BusIndex) -> &[BusIndex];
        Network::circuits => fn(&Network, BusIndex, BusIndex) -> usize;
        Network::connection_count => fn(&Network) -> usize;
        Network::islands => fn(&Network) -> Vec<Vec<BusIndex>>;
        Network::zero_injection => fn(&Network) -> Option<Vec<BusIndex>>;
        Network::has_impedances => fn(&Network) -> bool;
        Network::notes => fn(&Network) -> &[Note];
        Network::substations => fn(&Network, &[(BusIndex, String)]) -> Vec<String>;
    }
};

fn owned(buses: impl ExactSizeIterator<Item = BusIndex> + Clone + Send + Sync + 'static) -> usize {
    buses.len()
}

#[test]
fn formats_and_systems_keep_their_names() {
    let formats = [
        (Format::Matpower, "matpower"),
        (Format::Mat, "mat"),
        (Format::Cdf, "cdf"),
        (Format::Psse, "psse"),
        (Format::Pandapower, "pandapower"),
        (Format::EdgeList, "edges"),
        (Format::Matrix, "matrix"),
        (Format::Cgmes, "cgmes"),
        (Format::Xiidm, "xiidm"),
        (Format::Ucte, "ucte"),
        (Format::Rawx, "rawx"),
        (Format::Pypsa, "pypsa"),
    ];
    for (format, name) in formats {
        assert_eq!(format.name(), name);
        super::answer(&format!("info ieee14 --input-format {name}"));
    }
    assert!(BUILT_IN.starts_with(&["ieee14", "ieee30", "ieee57", "ieee118", "ieee300"]));
    assert_eq!(PLACEMENT_FORMAT, 1);
}
