//! Every measurement that a network allows, as the rows of one weighted matrix.

use std::ops::{Range, RangeInclusive};

use pmuplace_topology::{BusIndex, Network};

use crate::measurement::Circuits;
use crate::sparse::{Lists, Term};
use crate::{Channel, EstimationError, Known, Measurement, Quantity};

/// How much more an exact equation weighs than the best measurement. That adds about a part in
/// 10¹⁴ to a variance. Rotations stay accurate under such weights, and unlike elimination they
/// need no pivoting and no decision on which equations are dependent.
const EXACT: f64 = 1e7;
/// The standard deviations that are accepted, in per cent. No weight can then overflow.
const DEVIATIONS: RangeInclusive<f64> = 1e-6..=1e6;

/// The root-mean-square size of the error in a measurement, in per cent of 1 per unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Noise {
    /// For each phasor of a PMU.
    pub pmu: f64,
    /// For each meter.
    pub meter: f64,
}

/// A network with what is known of it, ready to give the errors of any placement.
#[derive(Clone, Debug)]
pub struct Estimator {
    /// The phasors, in order of channel, and then what is known without PMUs.
    pub(crate) measurements: Vec<Measurement>,
    /// Where the phasors of each site start, and at last where they all end.
    site_starts: Vec<usize>,
    /// Each measurement's factors over the nodes, divided by its deviation.
    pub(crate) rows: Lists<Term>,
    pub(crate) rows_of_node: Lists<usize>,
    /// An order of elimination that keeps the factor of any rows sparse, and each node's place in it.
    pub(crate) order: Vec<usize>,
    pub(crate) rank: Vec<usize>,
    /// For each node, how much all phasors together would show of a change in its voltage alone.
    pub(crate) stiffness: Vec<f64>,
    /// The largest deviation of any measurement.
    pub(crate) coarsest: f64,
}

impl Estimator {
    /// Fails if impedances are missing or absurd, or if a deviation is not a positive number.
    pub fn new(network: &Network, known: &[Known], noise: Noise) -> Result<Self, EstimationError> {
        for (deviation, device) in [(noise.pmu, "PMU"), (noise.meter, "meter")] {
            if !DEVIATIONS.contains(&deviation) {
                return Err(EstimationError::BadNoise(device));
            }
        }
        let circuits = Circuits::new(network)?;
        let (mut measurements, mut site_starts) = (Vec::new(), vec![0]);
        for site in network.buses() {
            let currents = circuits.at(site).iter();
            let currents = currents.map(|&at| (circuits.far_end(at, site), Quantity::Current(at)));
            let phasors = [(site, Quantity::Voltage)].into_iter().chain(currents);
            measurements.extend(phasors.map(|(node, quantity)| Measurement {
                at: site,
                quantity,
                channel: Some(Channel { site, node }),
                deviation: noise.pmu,
            }));
            measurements[site_starts[site.get()]..].sort_by_key(|phasor| phasor.channel);
            site_starts.push(measurements.len());
        }
        measurements.extend(known.iter().map(|&known| {
            let (at, quantity, deviation) = match known {
                Known::ZeroInjection(at) => (at, Quantity::Injection, 0.0),
                Known::Meter(at, quantity) => (at, quantity, noise.meter),
            };
            Measurement { at, quantity, channel: None, deviation }
        }));

        let metered = known.iter().any(|known| matches!(known, Known::Meter(..)));
        let meter = if metered { noise.meter } else { noise.pmu };
        let rows = weighted_rows(&circuits, &measurements, noise.pmu.min(meter));
        if !rows.items.iter().all(|term| term.factor.norm_sqr().is_finite()) {
            return Err(EstimationError::Overflow);
        }
        let entries = (0..rows.len())
            .flat_map(|row| rows[row].iter().map(move |term| (term.column as usize, row)));
        let rows_of_node = Lists::grouped(network.node_count(), entries);
        let [order, rank] = elimination_order(&rows, &rows_of_node);
        let mut stiffness = vec![noise.pmu.powi(-2); network.node_count()];
        for term in &rows.items[..rows.starts()[site_starts[network.bus_count()]]] {
            stiffness[term.column as usize] += term.factor.norm_sqr();
        }
        stiffness.iter_mut().for_each(|square| *square = square.sqrt());
        let coarsest = noise.pmu.max(meter);
        Ok(Self { measurements, site_starts, rows, rows_of_node, order, rank, stiffness, coarsest })
    }

    /// The measurement set with these channels: their phasors, then the meters and equations.
    pub fn measurements(&self, channels: impl IntoIterator<Item = Channel>) -> Vec<Measurement> {
        let phasors = channels.into_iter().flat_map(|channel| self.rows_of(channel));
        phasors.chain(self.known_rows()).map(|row| self.measurements[row]).collect()
    }

    pub(crate) fn rows_of(&self, channel: Channel) -> Range<usize> {
        let first = self.site_starts[channel.site.get()];
        let at_site = &self.measurements[first..self.site_starts[channel.site.get() + 1]];
        let before = at_site.partition_point(|phasor| phasor.channel < Some(channel));
        let through = at_site.partition_point(|phasor| phasor.channel <= Some(channel));
        first + before..first + through
    }

    pub(crate) fn known_rows(&self) -> Range<usize> {
        self.site_starts[self.site_starts.len() - 1]..self.measurements.len()
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = BusIndex> + Clone + use<> {
        (0..self.rank.len()).map(BusIndex::new)
    }
}

fn weighted_rows(circuits: &Circuits, measurements: &[Measurement], finest: f64) -> Lists<Term> {
    let (mut rows, mut terms) = (Lists::new(), Vec::new());
    for measurement in measurements {
        circuits.terms(measurement.at, measurement.quantity, &mut terms);
        let weight = if measurement.deviation > 0.0 {
            1.0 / measurement.deviation
        } else {
            // It must outweigh a measured current, and also a measured voltage behind its weakest
            // branch.
            let far_ends = terms.iter().filter(|term| term.column as usize != measurement.at.get());
            let weakest = far_ends.map(|term| term.factor.norm_sqr()).fold(1.0, f64::min).sqrt();
            EXACT / (finest * weakest)
        };
        rows.push(terms.iter().map(|term| Term { factor: term.factor * weight, ..*term }));
    }
    rows
}

/// Approximate minimum degree, on the graph that joins the nodes of each row.
fn elimination_order(rows: &Lists<Term>, rows_of_node: &Lists<usize>) -> [Vec<usize>; 2] {
    let nodes = rows_of_node.len();
    let (mut graph, mut joined) = (Lists::new(), Vec::new());
    for node in 0..nodes {
        let terms = rows_of_node[node].iter().flat_map(|&row| &rows[row]);
        joined.extend(terms.map(|term| term.column as usize).chain([node]));
        joined.sort_unstable();
        joined.dedup();
        graph.push(joined.drain(..));
    }
    let (order, rank, _) =
        amd::order(nodes, graph.starts(), &graph.items, &amd::Control::default())
            .expect("the graph is square and its lists are sorted");
    [order, rank]
}
