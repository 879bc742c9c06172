//! Devices whose inputs each measure one circuit, against brute force.

use pmuplace::{BusIndex, Contingency, Device, Error, Status};
use pmuplace_testkit::seeded;
use proptest::prelude::*;

use crate::oracle::{Case, cases_of, subsets};

/// A bus, and the positions of the edges that it measures.
type Wired = (usize, Vec<usize>);

#[derive(Clone, Debug)]
struct Problem {
    case: Case,
    inputs: usize,
    measurement_loss: bool,
    monitors: bool,
}

impl Problem {
    fn far_end(&self, bus: usize, edge: usize) -> usize {
        let (a, b) = self.case.edges[edge];
        a + b - bus
    }

    fn edges_at(&self, bus: usize) -> Vec<usize> {
        let touches =
            |&edge: &usize| self.case.edges[edge].0 == bus || self.case.edges[edge].1 == bus;
        (0..self.case.edges.len()).filter(touches).collect()
    }

    /// Whether every bus is observed in a case, with one edge out if any.
    fn observes(&self, case: &Case, devices: &[Wired], out: Option<usize>) -> bool {
        let mut known = Vec::new();
        for (bus, edges) in devices {
            known.push(*bus);
            known.extend(
                edges
                    .iter()
                    .filter(|&&edge| Some(edge) != out)
                    .map(|&edge| self.far_end(*bus, edge)),
            );
        }
        let live = (0..case.edges.len()).filter(|&edge| Some(edge) != out);
        case.dark_given(known, &live.map(|edge| case.edges[edge]).collect::<Vec<_>>()).is_empty()
    }

    fn is_valid(&self, devices: &[Wired]) -> bool {
        let case = &self.case;
        let without = |lost: usize| [&devices[..lost], &devices[lost + 1..]].concat();
        let survives_lost_measurements = |at: usize| {
            let (bus, edges) = &devices[at];
            let mut with_flows = case.clone();
            with_flows.flows.extend(edges.iter().map(|&edge| (*bus, self.far_end(*bus, edge))));
            let without_current = |lost: &usize| {
                let rest = edges.iter().copied().filter(|edge| edge != lost).collect();
                self.observes(case, &[without(at), vec![(*bus, rest)]].concat(), None)
            };
            self.observes(&with_flows, &without(at), None) && edges.iter().all(without_current)
        };
        let mut edges = 0..case.edges.len();
        self.observes(case, devices, None)
            && (!self.monitors
                || edges.clone().all(|edge| devices.iter().any(|it| it.1.contains(&edge))))
            && (!case.survive.contains(&Contingency::LineOutage)
                || edges.all(|out| self.observes(case, devices, Some(out))))
            && (!case.survive.contains(&Contingency::PmuLoss)
                || (0..devices.len()).all(|lost| self.observes(case, &without(lost), None)))
            && (!self.measurement_loss || (0..devices.len()).all(survives_lost_measurements))
    }

    /// Each way to use all the inputs of a device at a bus.
    fn wirings(&self, bus: usize) -> Vec<Wired> {
        let edges = self.edges_at(bus);
        let full = subsets(edges.len()).filter(|picks| picks.len() == self.inputs.min(edges.len()));
        full.map(|picks| (bus, picks.iter().map(|&at| edges[at]).collect())).collect()
    }

    /// Whether `count` more of these devices, with repeats, make a valid placement.
    fn can_do_with(&self, chosen: &mut Vec<Wired>, offered: &[Wired], count: usize) -> bool {
        if count == 0 {
            return self.is_valid(chosen);
        }
        (0..offered.len()).any(|at| {
            chosen.push(offered[at].clone());
            let can = self.can_do_with(chosen, &offered[at..], count - 1);
            chosen.pop();
            can
        })
    }

    fn wired(&self, device: &Device) -> Wired {
        let bus = device.bus.get();
        let edge = |(far, circuit): (&BusIndex, &String)| {
            let mut parallel =
                self.edges_at(bus).into_iter().filter(|&edge| self.far_end(bus, edge) == far.get());
            parallel.nth(circuit.parse::<usize>().unwrap() - 1).unwrap()
        };
        let mut edges: Vec<_> = device.measures.iter().zip(&device.circuits).map(edge).collect();
        edges.sort_unstable();
        (bus, edges)
    }
}

fn problems() -> impl Strategy<Value = Problem> {
    let flags = [proptest::bool::weighted(0.3), proptest::bool::weighted(0.3)];
    (cases_of(3..=4), 1_usize..=2, flags).prop_map(
        |(mut case, inputs, [measurement_loss, monitors])| {
            case.edges.retain(|edge| edge.1 < case.buses);
            case.edges.truncate(4);
            case.edges.extend(case.edges.first().copied());
            (case.injections, case.flows, case.voltage) = (Vec::new(), Vec::new(), None);
            Problem { monitors: monitors && !case.edges.is_empty(), case, inputs, measurement_loss }
        },
    )
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn inputs_and_installed_wirings_match_brute_force(problem in problems(), has_installed: bool) {
        let network = problem.case.network();
        let mut study = problem.case.study(&network).inputs(problem.inputs.try_into().unwrap());
        if problem.measurement_loss {
            study = study.survive(Contingency::MeasurementLoss);
        }
        if problem.monitors {
            study = study.monitor(problem.case.edges.iter().map(|&(a, b)| [a, b].map(BusIndex::new)));
        }
        // The installed device has one wire, and perhaps an input to spare.
        let mut starts = vec![Vec::new()];
        if let Some(&(bus, far)) = problem.case.edges.first().filter(|_| has_installed) {
            study = study.installed_devices(&[Device::new(BusIndex::new(bus), vec![BusIndex::new(far)])]);
            starts = problem.wirings(bus).into_iter().filter(|it| it.1.contains(&0)).map(|it| vec![it]).collect();
        }
        let offered: Vec<_> = (0..problem.case.buses).flat_map(|bus| problem.wirings(bus)).collect();
        let found = match study.solve() {
            Err(Error::Infeasible(_)) => {
                prop_assert!(!problem.is_valid(&[offered.clone(), offered].concat()));
                return Ok(());
            }
            found => found.unwrap(),
        };
        let devices: Vec<_> = found.devices.iter().map(|device| problem.wired(device)).collect();
        prop_assert!(found.status == Status::Optimal && problem.is_valid(&devices));
        let installed = found.devices.iter().filter(|device| device.installed);
        prop_assert!(starts.contains(&installed.map(|device| problem.wired(device)).collect()));
        prop_assert!(study.check_devices(&found.devices).unwrap().is_observable());
        if let Some(fewer) = found.count.checked_sub(1).filter(|&fewer| fewer <= 4) {
            prop_assert!(!starts.iter_mut().any(|start| problem.can_do_with(start, &offered, fewer)));
        }
    }
}
