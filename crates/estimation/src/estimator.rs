//! Every measurement that a network allows, as the rows of one weighted matrix.
//!
//! Its unknowns are the node voltages. If impedances have errors, each branch's stray current follows
//! them, in units of its own root-mean-square size. The algorithms treat those as observed nodes too.

use std::ops::Range;

use pmuplace_cover::{Lists, ListsExt};
use pmuplace_network::{BusIndex, Network};

use crate::factor::MAX_WIDTH;
use crate::measurement::{Circuits, require_impedances};
use crate::sparse::{Complex, Term};
use crate::{Channel, EstimationError, FieldErrors, Known, Measurement, Noise};

/// How much more an exact equation weighs than the best measurement. That adds about a part in
/// 10¹⁴ to a variance. Rotations stay accurate under such weights, and unlike elimination they
/// need no pivoting and no decision on which equations are dependent.
const EXACT_WEIGHT: f64 = 1e7;

/// A network with what is known of it, ready to give the errors of any placement.
#[derive(Clone, Debug)]
pub struct Estimator {
    /// The phasors, in order of channel, and then what is known without PMUs.
    pub(crate) measurements: Vec<Measurement>,
    /// Where the phasors of each site start. The last entry is where they all end.
    site_starts: Vec<usize>,
    /// Each measurement's coefficients of the node voltages, divided by its standard deviation. The
    /// prior of each stray current follows, as one more row.
    pub(crate) rows: Lists<Term>,
    pub(crate) rows_of_node: Lists<usize>,
    /// A fill-reducing elimination order, which suits any subset of the rows.
    pub(crate) order: Vec<usize>,
    /// Each node's position in `order`.
    pub(crate) rank: Vec<usize>,
    /// For each node, how strongly all phasors together respond to a change in its voltage alone.
    pub(crate) sensitivity: Vec<f64>,
    /// The largest standard deviation of any measurement.
    pub(crate) coarsest: f64,
    /// The number of unknowns that are voltages.
    pub(crate) node_count: usize,
}

impl Estimator {
    /// Fails if impedances are missing or absurd, or if a deviation is not a positive number.
    pub fn new(
        network: &Network,
        known: &[Known],
        noise: Noise,
        field: Option<&FieldErrors>,
    ) -> Result<Self, EstimationError> {
        noise.validate()?;
        require_impedances(network)?;
        let circuits = Circuits::new(network);
        let every_channel = network.buses().flat_map(|site| Channel::all_at(network, site));
        let measurements = circuits.measurements(every_channel, known, noise, field);
        let phasors = &measurements[..measurements.len() - known.len()];
        let start = |site| phasors.partition_point(|phasor| phasor.at.get() < site);
        let site_starts: Vec<_> = (0..=network.bus_count()).map(start).collect();

        let deviations = measurements.iter().map(|it| it.deviation).filter(|&it| it > 0.0);
        let finest = deviations.clone().fold(noise.pmu, f64::min);
        let coarsest = deviations.fold(noise.pmu, f64::max);
        let strays = field.filter(|field| field.impedance > 0.0);
        let node_count = network.node_count();
        let unknowns = node_count + strays.map_or(0, |_| network.branches().len());
        let mut rows = weighted_rows(&circuits, &measurements, finest, strays);
        for column in node_count..unknowns {
            rows.push([Term { column: column as u32, coefficient: Complex::ONE }]);
        }
        if !rows.items().iter().all(|term| term.coefficient.norm_sqr().is_finite()) {
            return Err(EstimationError::Overflow);
        }
        let entries = (0..rows.len())
            .flat_map(|row| rows[row].iter().map(move |term| (term.column as usize, row)));
        let rows_of_node = Lists::grouped(unknowns, entries);
        let [order, rank] = elimination_order(&rows, &rows_of_node)?;
        let mut sensitivity = vec![noise.pmu.powi(-2); node_count];
        sensitivity.resize(unknowns, 1.0);
        for term in rows.iter().take(phasors.len()).flatten() {
            sensitivity[term.column as usize] += term.coefficient.norm_sqr();
        }
        for sum_of_squares in &mut sensitivity {
            *sum_of_squares = sum_of_squares.sqrt();
        }
        Ok(Self {
            measurements,
            site_starts,
            rows,
            rows_of_node,
            order,
            rank,
            sensitivity,
            coarsest,
            node_count,
        })
    }

    pub(crate) fn rows_of(&self, channel: Channel) -> impl Iterator<Item = usize> {
        let first = self.site_starts[channel.site.get()];
        let at_site = &self.measurements[first..self.site_starts[channel.site.get() + 1]];
        let node = |phasor: &Measurement| phasor.channel.map(|channel| channel.node);
        let before = at_site.partition_point(|phasor| node(phasor) < Some(channel.node));
        let through = at_site.partition_point(|phasor| node(phasor) <= Some(channel.node));
        let is_of_channel =
            move |&row: &usize| self.channel_of(row).is_some_and(|it| it.overlaps(channel));
        (first + before..first + through).filter(is_of_channel)
    }

    pub(crate) fn known_rows(&self) -> Range<usize> {
        self.site_starts[self.site_starts.len() - 1]..self.rows.len()
    }

    /// The channel that gives a row, if a PMU does.
    pub(crate) fn channel_of(&self, row: usize) -> Option<Channel> {
        self.measurements.get(row)?.channel
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = BusIndex> + Clone + use<> {
        (0..self.node_count).map(BusIndex::new)
    }
}

fn weighted_rows(
    circuits: &Circuits,
    measurements: &[Measurement],
    finest: f64,
    strays: Option<&FieldErrors>,
) -> Lists<Term> {
    let network = circuits.network;
    let mut rows = Lists::empty();
    let mut terms = Vec::new();
    for measurement in measurements {
        circuits.terms(measurement.at, measurement.quantity, &mut terms);
        let weight = if measurement.deviation > 0.0 {
            1.0 / measurement.deviation
        } else {
            // An exact equation must outweigh a measured current, and also a measured voltage
            // behind its weakest branch.
            let far_ends = terms.iter().filter(|term| term.column as usize != measurement.at.get());
            let weakest =
                far_ends.map(|term| term.coefficient.norm_sqr()).fold(1.0, f64::min).sqrt();
            EXACT_WEIGHT / (finest * weakest)
        };
        if let Some(field) = strays {
            for branch in circuits.branches_in(measurement.at, measurement.quantity) {
                let coefficient = field.stray_current(&network.branches()[branch], measurement.at);
                if coefficient != Complex::ZERO {
                    terms
                        .push(Term { column: (network.node_count() + branch) as u32, coefficient });
                }
            }
        }
        rows.push(
            terms.iter().map(|term| Term { coefficient: term.coefficient * weight, ..*term }),
        );
    }
    rows
}

/// Approximate minimum degree, on the graph that joins the nodes of each row.
fn elimination_order(
    rows: &Lists<Term>,
    rows_of_node: &Lists<usize>,
) -> Result<[Vec<usize>; 2], EstimationError> {
    if rows.iter().any(|row| row.len() > MAX_WIDTH) {
        return Err(EstimationError::TooDense(MAX_WIDTH));
    }
    let nodes = rows_of_node.len();
    let mut starts = vec![0];
    let mut neighbours = Vec::new();
    let mut joined = Vec::new();
    for node in 0..nodes {
        let terms = rows_of_node[node].iter().flat_map(|&row| &rows[row]);
        joined.extend(terms.map(|term| term.column as usize).chain([node]));
        joined.sort_unstable();
        joined.dedup();
        neighbours.append(&mut joined);
        starts.push(neighbours.len());
    }
    let (order, rank, info) = amd::order(nodes, &starts, &neighbours, &amd::Control::default())
        .expect("the graph is square and its lists are sorted");
    if info.d_max > MAX_WIDTH {
        return Err(EstimationError::TooDense(MAX_WIDTH));
    }
    Ok([order, rank])
}
