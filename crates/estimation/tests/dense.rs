//! The sparse errors and remedies against a dense calculation that shares no code with them.

use num_complex::Complex64 as C;
use pmuplace_estimation::{
    Channel, EstimationError, Estimator, Known, Noise, Offer, Quantity, exceeds,
};
use pmuplace_network::{Bus, BusIndex, Impedance, Network, NetworkBuilder};
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

const NOISE: Noise = Noise { pmu: 0.1, meter: 1.0 };

struct Grid {
    network: Network,
    known: Vec<Known>,
}

fn random_grid(random: &mut Random, size: usize) -> Grid {
    let mut builder = NetworkBuilder::new();
    let mut keys = Vec::new();
    for id in 0..size {
        let mut bus = Bus::new(id.to_string());
        if random.random_bool(0.2) {
            bus.shunt = [random.random_range(0.0..0.1), random.random_range(-0.5..0.5)];
        }
        keys.push(builder.bus(bus).unwrap());
    }
    let impedance = |random: &mut Random| {
        let x = 10f64.powf(random.random_range(-1.7..0.0));
        let plain = Impedance::new(x * random.random_range(0.0..0.5), x);
        Some(match random.random_range(0..3) {
            0 => plain,
            1 => plain.charging(random.random_range(0.05..0.3)),
            _ => plain.tap(random.random_range(0.9..1.1), random.random_range(-20.0..20.0)),
        })
    };
    for to in (1..size).chain((1..size).step_by(3)) {
        let from = random.random_range(to.saturating_sub(5)..to);
        let [from, to] = if random.random() { [from, to] } else { [to, from] };
        builder.line(keys[from], keys[to], impedance(random));
    }
    if random.random() {
        builder.three_winding(&[0, 2, 3].map(|at| (keys[at], impedance(random))));
    }
    let network = builder.build().unwrap();
    let mut known = Vec::new();
    for node in network.nodes() {
        if network.is_star_point(node) || random.random_bool(0.4) {
            known.push(Known::ZeroInjection(node));
        }
        let far = network.neighbours(node)[0];
        for quantity in [Quantity::Injection, Quantity::Flow(far), Quantity::Voltage] {
            if !network.is_star_point(node) && random.random_bool(0.07) {
                known.push(Known::Meter(node, quantity));
            }
        }
    }
    Grid { network, known }
}

fn dot(a: &[C], b: &[C]) -> C {
    a.iter().zip(b).map(|(a, b)| a * b.conj()).sum()
}

/// Removes a vector's parts along an orthonormal basis, and gives them.
fn project(vector: &mut [C], basis: &[Vec<C>]) -> Vec<C> {
    let mut parts = vec![C::ZERO; basis.len()];
    for _ in 0..2 {
        for (part, unit) in parts.iter_mut().zip(basis) {
            let along = dot(vector, unit);
            vector.iter_mut().zip(unit).for_each(|(entry, unit)| *entry -= along * unit);
            *part += along;
        }
    }
    parts
}

/// Extends an orthonormal basis to span these vectors too.
fn extend(basis: &mut Vec<Vec<C>>, vectors: &[Vec<C>]) {
    for mut vector in vectors.iter().cloned() {
        let before = dot(&vector, &vector).re.sqrt();
        project(&mut vector, basis);
        let after = dot(&vector, &vector).re.sqrt();
        if after > 1e-10 * before {
            basis.push(vector.iter().map(|entry| entry / after).collect());
        }
    }
}

impl Grid {
    fn unit(&self, node: BusIndex) -> Vec<C> {
        self.network.nodes().map(|other| C::from(f64::from(other == node))).collect()
    }

    /// The current from a node into each branch, with the far end.
    fn currents(&self, at: BusIndex) -> Vec<(BusIndex, Vec<C>)> {
        let mut rows = Vec::new();
        for branch in self.network.branches().iter().filter(|b| b.from == at || b.to == at) {
            let z = branch.impedance.unwrap();
            let tap = C::from_polar(z.ratio, z.shift.to_radians());
            let voltages = self.unit(branch.from).into_iter().zip(self.unit(branch.to));
            let row = voltages.map(|(from, to)| {
                let (inner, charging) = (from / tap, C::new(0.0, z.b / 2.0));
                let through = (inner - to) / C::new(z.r, z.x);
                if branch.from == at {
                    (through + inner * charging) / tap.conj()
                } else {
                    to * charging - through
                }
            });
            rows.push((if branch.from == at { branch.to } else { branch.from }, row.collect()));
        }
        rows
    }

    fn row(&self, at: BusIndex, quantity: Quantity) -> Vec<C> {
        let [g, b] = self.network.bus(at).shunt;
        let own = match quantity {
            Quantity::Voltage => return self.unit(at),
            Quantity::Injection => C::new(g, b),
            _ => C::ZERO,
        };
        let mut sum: Vec<C> = self.unit(at).iter().map(|entry| entry * own).collect();
        for (far, row) in self.currents(at) {
            if quantity == Quantity::Injection || quantity == Quantity::Flow(far) {
                sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum += entry);
            }
        }
        sum
    }

    /// A voltage is a combination of the rows, or it is undetermined. Its error is the length of
    /// the shortest such combination, in which exact rows are free.
    fn errors(&self, channels: &[Channel]) -> Vec<Option<f64>> {
        let (mut exact, mut noisy) = (Vec::new(), Vec::<Vec<C>>::new());
        let mut measure = |row: Vec<C>, by: f64| noisy.push(row.iter().map(|x| x / by).collect());
        for &known in &self.known {
            match known {
                Known::ZeroInjection(at) => exact.push(self.row(at, Quantity::Injection)),
                Known::Meter(at, quantity) => measure(self.row(at, quantity), NOISE.meter),
            }
        }
        for &Channel { site, node, .. } in channels {
            let rows = self.currents(site).into_iter().chain([(site, self.unit(site))]);
            rows.filter(|(far, _)| *far == node).for_each(|(_, row)| measure(row, NOISE.pmu));
        }
        let mut basis = Vec::new();
        extend(&mut basis, &exact);
        let free = basis.len();
        extend(&mut basis, &noisy);
        let columns: Vec<Vec<C>> = basis[free..]
            .iter()
            .map(|unit| noisy.iter().map(|row| dot(row, unit)).collect())
            .collect();
        let mut orthonormal = Vec::new();
        extend(&mut orthonormal, &columns);
        assert_eq!(orthonormal.len(), columns.len());
        let error = |node| {
            let mut rest = self.unit(node);
            let parts = project(&mut rest, &basis);
            let mut shortest: Vec<C> = Vec::new();
            for (at, column) in columns.iter().enumerate() {
                let so_far: C =
                    shortest.iter().zip(&orthonormal).map(|(x, q)| x * dot(column, q)).sum();
                shortest.push((parts[free + at] - so_far) / dot(column, &orthonormal[at]));
            }
            (dot(&rest, &rest).re < 1e-24).then(|| dot(&shortest, &shortest).re.sqrt())
        };
        self.network.nodes().map(error).collect()
    }

    fn pmus(&self, sites: impl Iterator<Item = BusIndex>) -> Vec<Channel> {
        sites.flat_map(|site| Channel::all_at(&self.network, site)).collect()
    }
}

#[test]
fn errors_match_a_dense_calculation_even_beside_unobserved_parts() {
    let (mut compared, mut dark) = (0, 0);
    for seed in 0..420 {
        let random = &mut Random::seed_from_u64(seed);
        let grid = random_grid(random, 4 + seed as usize % 20);
        let sites: Vec<_> = grid.network.buses().filter(|_| random.random_bool(0.2)).collect();
        let mut channels = grid.pmus(sites.iter().chain(sites.first()).copied());
        channels.retain(|channel| channel.site == channel.node || random.random_bool(0.8));
        let expected = grid.errors(&channels);
        let estimator = Estimator::new(&grid.network, &grid.known, NOISE, None).unwrap();
        let estimate = estimator.estimate(channels, |node| expected[node.get()].is_some());
        let errors = estimate.errors().unwrap();
        for (found, expected) in errors.iter().zip(&expected) {
            assert_eq!(found.is_some(), expected.is_some());
            match found.zip(*expected) {
                // Exact equations alone can fix a voltage, at zero.
                Some((found, expected)) if expected < 1e-9 => assert!(found < 1e-4),
                Some((found, expected)) => {
                    assert!((found / expected - 1.0).abs() < 1e-9, "{seed}: {found} {expected}");
                    compared += 1;
                }
                None => dark += 1,
            }
        }
        for limit in [0.08, 0.1, 0.2, 1.0] {
            let over = estimate.over(limit, |_| true).unwrap().into_iter().map(|over| over.bus);
            let is_over = |node: &BusIndex| errors[node.get()].is_some_and(|e| exceeds(e, limit));
            assert!(over.eq(grid.network.nodes().filter(is_over)), "{seed}");
        }
    }
    assert!(compared > 2000 && dark > 500, "{compared} {dark}");
}

#[test]
fn a_bus_stays_over_the_limit_until_one_of_its_remedies_is_bought() {
    let mut rows = 0;
    for seed in 0..60 {
        let random = &mut Random::seed_from_u64(seed);
        // The large grids do not fit in the first ball.
        let grid = random_grid(random, if seed % 10 == 0 { 70 } else { 12 });
        let has: Vec<bool> = grid.network.buses().map(|_| random.random_bool(0.25)).collect();
        let channels = grid.pmus(grid.network.buses().filter(|bus| has[bus.get()]));
        let errors = grid.errors(&channels);
        let estimator = Estimator::new(&grid.network, &grid.known, NOISE, None).unwrap();
        let estimate = estimator.estimate(channels, |node| errors[node.get()].is_some());
        let purchase_of = |channel: Channel| Some(channel.site.get()).filter(|&site| !has[site]);
        let offer = Offer { purchase_of: &purchase_of, repeatable: false };
        let limit = [0.06, 0.09, 0.15][seed as usize % 3];
        for excess in estimate.over(limit, |_| true).unwrap().into_iter().take(3) {
            let remedies = estimate.remedies(excess, limit, offer).unwrap();
            let error_with = |extra: Option<BusIndex>| {
                let bought = |&bus: &BusIndex| {
                    Some(bus) == extra || remedies.iter().all(|channel| channel.site != bus)
                };
                let channels = grid.pmus(grid.network.buses().filter(bought));
                grid.errors(&channels)[excess.bus.get()].unwrap()
            };
            assert!(remedies.iter().all(|channel| !has[channel.site.get()]));
            assert!(error_with(None) > limit, "{seed}");
            if has.len() == 12 {
                assert!(remedies.iter().all(|it| !exceeds(error_with(Some(it.site)), limit)));
            }
            if has.len() == 12 {
                let error_after = |site| {
                    let bought = |bus: &BusIndex| has[bus.get()] || *bus == site;
                    grid.errors(&grid.pmus(grid.network.buses().filter(bought)))[excess.bus.get()]
                };
                let likely = estimate.likely_remedies(excess, limit, offer, 0.5).unwrap();
                let mut cures =
                    grid.network.buses().filter(|&site| error_after(site) < Some(limit));
                assert!(cures.all(|site| likely.iter().any(|it| it.site == site)), "{seed}");
            }
            rows += 1;
        }
    }
    assert!(rows > 80, "{rows}");
}

#[test]
fn a_channel_is_no_remedy_only_if_many_devices_on_it_would_not_do() {
    let mut rows = 0;
    for seed in 0..40 {
        let random = &mut Random::seed_from_u64(seed);
        let grid = random_grid(random, 7);
        let all = grid.pmus(grid.network.buses());
        let channels = grid.pmus(grid.network.buses().filter(|_| random.random_bool(0.3)));
        let errors = grid.errors(&channels);
        let estimator = Estimator::new(&grid.network, &grid.known, NOISE, None).unwrap();
        let estimate = estimator.estimate(channels.clone(), |node| errors[node.get()].is_some());
        let purchase_of = |channel| all.iter().position(|other| other.overlaps(channel));
        for excess in estimate.over(0.09, |_| true).unwrap().into_iter().take(2) {
            let offer = Offer { purchase_of: &purchase_of, repeatable: true };
            let remedies = estimate.remedies(excess, 0.09, offer).unwrap();
            let others =
                all.iter().filter(|&&it| !remedies.iter().any(|remedy| remedy.overlaps(it)));
            let many: Vec<_> = others.flat_map(|&it| [it; 30]).chain(channels.clone()).collect();
            assert!(grid.errors(&many)[excess.bus.get()].unwrap() > 0.09, "{seed}");
            assert!(many.len() > channels.len());
            rows += 1;
        }
    }
    assert!(rows > 20, "{rows}");
}

/// Buses 0, 1, 2… with these branches, and a PMU at bus 0.
fn errors_from_first(
    branches: &[(usize, usize, Option<Impedance>)],
    zero_injection: &[usize],
    observed: usize,
) -> Result<Vec<f64>, EstimationError> {
    let mut builder = NetworkBuilder::new();
    let last = branches.iter().map(|&(_, to, _)| to).max().unwrap();
    let keys: Vec<_> =
        (0..=last).map(|id| builder.bus(Bus::new(id.to_string())).unwrap()).collect();
    branches.iter().for_each(|&(from, to, z)| builder.line(keys[from], keys[to], z));
    let network = builder.build().unwrap();
    let known: Vec<_> =
        zero_injection.iter().map(|&at| Known::ZeroInjection(BusIndex::new(at))).collect();
    let estimator = Estimator::new(&network, &known, NOISE, None)?;
    let channels = Channel::all_at(&network, BusIndex::new(0));
    let errors = estimator.estimate(channels, |node| node.get() < observed).errors()?;
    Ok(errors.into_iter().flatten().collect())
}

fn reactance(x: f64) -> Option<Impedance> {
    Some(Impedance::new(0.0, x))
}

#[test]
fn a_branch_without_impedance_passes_on_the_voltage_and_the_current() {
    let chain = [(0, 1, reactance(0.0)), (1, 2, reactance(0.0)), (2, 3, reactance(2.0))];
    let errors = errors_from_first(&chain, &[1, 2], 4).unwrap();
    for (found, expected) in errors.iter().zip([0.1, 0.1, 0.1, 0.1 * 5f64.sqrt()]) {
        assert!((found / expected - 1.0).abs() < 1e-6, "{errors:?}");
    }
}

#[test]
fn dependent_equations_on_unobserved_buses_still_tell_about_the_rest() {
    // Buses 1 and 2 are joined alike to 3 and 4, so their equations say only that V1 = V2.
    let [near, a, b] = [1.0, 0.3, 0.7].map(reactance);
    let branches = [(0, 1, near), (0, 2, near), (1, 3, a), (2, 3, a), (1, 4, b), (2, 4, b)];
    let errors = errors_from_first(&branches, &[1, 2], 3).unwrap();
    assert!((errors[1] / (0.1 * 1.5f64.sqrt()) - 1.0).abs() < 1e-8, "{errors:?}");
}

#[test]
fn missing_and_absurd_impedances_are_refused() {
    let refusal = |second| errors_from_first(&[(0, 1, reactance(1.0)), (1, 2, second)], &[1], 3);
    assert_eq!(refusal(None).unwrap_err().to_string(), "the impedance of branch 1-2 is missing");
    let absurd = Impedance::new(0.0, 1.0).tap(1e-200, 0.0);
    assert_eq!(refusal(Some(absurd)), Err(EstimationError::Overflow));
}
