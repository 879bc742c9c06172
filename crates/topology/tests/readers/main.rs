//! The readers, each on small files with one quirk apiece.

mod admittance;
mod bundles;
mod by_hand;
mod cdf;
mod cgmes;
mod habits;
mod layouts;
mod lists;
mod mat;
mod matpower;
mod octave;
mod outages;
mod pandapower;
mod psse;
mod psse_versions;
mod pypsa;
mod rawx;
mod same_grid;
mod saved;
mod scripts;
mod tables;
mod ucte;
mod workbook;
mod xiidm;

use pmuplace_topology::{Network, ReadError, Reader};

fn try_read(content: impl AsRef<[u8]>) -> Result<Network, ReadError> {
    Reader::new().read_from("case", content.as_ref())
}

fn read(content: impl AsRef<[u8]>) -> Network {
    try_read(content).unwrap_or_else(|error| panic!("{error}"))
}

/// The buses, then the connections, such as `1 2 3 | 1-2`. A star point is `*`.
fn shape(network: &Network) -> String {
    let id = |node| if network.is_star_point(node) { "*" } else { network.id(node) };
    let mut words: Vec<String> = network.buses().map(|bus| id(bus).into()).collect();
    words.push("|".into());
    for a in network.nodes() {
        let later = network.neighbours(a).iter().filter(|&&b| b > a);
        words.extend(later.map(|&b| format!("{}-{}", id(a), id(b))));
    }
    words.join(" ")
}

fn zero_injection(network: &Network) -> String {
    network.zero_injection().map_or("unknown".into(), |buses| network.ids(&buses).join(" "))
}

/// What injects at each bus.
fn injections(network: &Network) -> String {
    let kinds = network.buses().map(|bus| match network.bus(bus) {
        bus if bus.generation && bus.load => "both",
        bus if bus.generation => "generation",
        bus if bus.load => "load",
        bus if bus.injects => "other",
        _ => "none",
    });
    kinds.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_refused(content: impl AsRef<[u8]>, line: Option<usize>, cause: &str) {
    let error = try_read(content).map(|network| shape(&network)).unwrap_err();
    assert!(error.cause().contains(cause), "{error}");
    assert_eq!((error.file(), error.line()), ("case", line), "{error}");
}

#[track_caller]
fn assert_warns(network: &Network, words: &str) {
    let mut warnings = network.notes().iter().filter(|note| note.warning);
    assert!(warnings.any(|note| note.message.contains(words)), "{:?}", network.notes());
}

/// The file's name for each branch, and then the generating capacity of each bus that has one.
fn elements_and_capacities(network: &Network) -> String {
    let elements = (0..network.branches().len()).map(|at| network.parallel(at).element.clone());
    let buses = network.buses().map(|bus| network.bus(bus));
    let capacities = buses.filter_map(|bus| Some(format!("{}={}", bus.id, bus.max_mw?)));
    format!("{} | {}", Vec::from_iter(elements).join(", "), Vec::from_iter(capacities).join(" "))
}

/// The buses that have a unit out of service, and then each stored voltage.
fn idle_and_voltages(network: &Network) -> String {
    let buses = || network.buses().map(|bus| network.bus(bus));
    let idle = buses().filter(|bus| bus.has_idle_unit).map(|bus| bus.id.clone());
    let voltages = buses().filter_map(|bus| {
        bus.voltage.map(|[size, angle]| format!("{}={size:.2}/{angle:.1}", bus.id))
    });
    idle.chain(["|".into()]).chain(voltages).collect::<Vec<_>>().join(" ")
}
