//! Every optimal placement of a study.

use pmuplace_cover::{Column, Control, Cover};
use pmuplace_exact::BigUint;
use pmuplace_observability::{Model, Rows};
use pmuplace_topology::BusIndex;

use crate::neighbours::Walk;
use crate::objective::{Objective, Ties};
use crate::{Error, InvalidRequirement, Status, Study};

/// The optimal placements of a study. They are worked out as they are asked for.
pub struct Optima<'a> {
    study: Study<'a>,
    model: Model<'a>,
    objective: Objective,
    cover: Cover,
    control: Control,
    first: Vec<Column>,
    status: Status,
    counted: Option<Counted>,
}

struct Counted {
    optima: pmuplace_exact::Optima,
    settled: Vec<Option<bool>>,
}

impl Counted {
    fn of(cover: &Cover, control: &Control) -> Option<Self> {
        pmuplace_exact::Optima::count(cover, control)
            .map(|optima| Self { settled: optima.settled(), optima })
    }
}

impl<'a> Study<'a> {
    /// Finds all the cheapest placements, and counts them if the network is narrow enough. With
    /// [`maximize_redundancy`](Self::maximize_redundancy), only those with the highest SORI.
    pub fn optima(&self) -> Result<Optima<'a>, Error> {
        self.refuse_channels("optima")?;
        let control = self.start_clock();
        let model = self.model(true)?;
        let (objective, cover) = Objective::new(
            &model,
            if self.maximize_redundancy { Ties::Redundant } else { Ties::Any },
        )?;
        // Some time is kept for listing.
        let most = control.remaining().map_or(std::time::Duration::MAX, |left| left.mul_f64(0.9));
        let solving = self
            .observed(control.clone().with_time_limit(most), move |value| objective.cost(value));
        let mut rows = Rows::new(&model, cover, &solving)?;
        let solution = self.rounds(&solving).run(&mut rows)?.solution;

        let count = |rows: &Rows| Counted::of(&objective.countable(&model, rows.cover()), &solving);
        let mut counted = count(&rows);
        if rows.are_on_demand() {
            // The rows so far prove the cost, but some of their optima may not be valid.
            let reaches = |counted: &Counted| counted.optima.cost() == solution.cost;
            let whole = counted
                .filter(reaches)
                .is_some_and(|counted| rows.complete(&counted.settled, &solving));
            counted = whole.then(|| count(&rows)).flatten();
        }
        let first = counted
            .as_ref()
            .map_or(solution.columns.clone(), |counted| counted.optima.get(&BigUint::ZERO));
        let status = if counted.is_some() || solution.is_optimal() {
            Status::Optimal
        } else {
            Status::Feasible
        };
        let cover = rows.cover().clone();
        Ok(Optima { study: self.clone(), model, objective, cover, control, first, status, counted })
    }
}

/// A placement that the checker has accepted: the buses that get a new PMU, in file order.
type Checked = Result<Vec<BusIndex>, Error>;

impl Optima<'_> {
    /// Counting gives up before it needs more memory than this.
    pub const MEMORY_LIMIT_MIB: usize = pmuplace_exact::MEMORY_LIMIT_MIB;
    /// Whether the cost is proved to be the least.
    pub fn status(&self) -> Status {
        self.status
    }

    fn pmus(&self) -> Vec<BusIndex> {
        self.model.sites().pmus(&self.objective.finish(&self.cover, &self.first))
    }

    /// The number of things to buy in the first placement. Where costs differ, others may differ.
    pub fn count(&self) -> usize {
        self.model.sites().columns(&self.pmus()).len()
    }

    /// What each placement costs.
    pub fn cost(&self) -> f64 {
        self.model.sites().scale().amount(self.model.sites().cost_of(&self.pmus()))
    }

    /// How many there are, unless that is out of reach.
    pub fn total(&self) -> Option<&BigUint> {
        self.counted.as_ref().map(|counted| counted.optima.total())
    }

    /// The PMUs of the columns whose place in the optima passes a test.
    fn pmus_where(&self, test: impl Fn(Option<bool>) -> bool) -> Option<Vec<BusIndex>> {
        let settled = &self.counted.as_ref()?.settled;
        let columns: Vec<Column> =
            (0..settled.len() as Column).filter(|&column| test(settled[column as usize])).collect();
        Some(self.model.sites().pmus(&self.objective.finish(&self.cover, &columns)))
    }

    /// The buses that get a new PMU in all of them, if they were counted.
    pub fn always(&self) -> Option<Vec<BusIndex>> {
        self.pmus_where(|settled| settled == Some(true))
    }

    /// The buses that have a PMU in none of them, if they were counted.
    pub fn never(&self) -> Option<Vec<BusIndex>> {
        let (used, installed) =
            (self.pmus_where(|settled| settled != Some(false))?, self.model.sites().installed());
        let unused = |bus: &BusIndex| {
            used.binary_search(bus).is_err() && installed.binary_search(bus).is_err()
        };
        Some(self.model.network().buses().filter(unused).collect())
    }

    fn checked(&self, columns: &[Column]) -> Checked {
        Ok(self.study.verified(&self.model, &self.objective.finish(&self.cover, columns))?.0)
    }

    /// Distinct placements, one at a time. If they were counted, these are all of them. Otherwise
    /// they are those that turn up within the time limit.
    pub fn iter(&self) -> impl Iterator<Item = Result<Vec<BusIndex>, Error>> {
        let columns: Box<dyn Iterator<Item = Vec<Column>>> = match &self.counted {
            Some(Counted { optima, .. }) => {
                let ranks = std::iter::successors(Some(BigUint::ZERO), |rank| Some(rank + 1_u8));
                Box::new(
                    ranks.take_while(|rank| rank < optima.total()).map(|rank| optima.get(&rank)),
                )
            }
            None => Box::new(Walk::new(
                &self.study,
                &self.model,
                &self.cover,
                &self.first,
                &self.control,
            )),
        };
        columns.map(|columns| self.checked(&columns))
    }

    /// Distinct placements, drawn uniformly from all of them. That needs them to be counted.
    pub fn sample(
        &self,
        seed: u64,
    ) -> Result<impl Iterator<Item = Result<Vec<BusIndex>, Error>>, Error> {
        let uncounted =
            "the optima of this study cannot be counted, so they cannot be sampled uniformly";
        let optima =
            &self.counted.as_ref().ok_or_else(|| InvalidRequirement::new(uncounted))?.optima;
        let mut drawn = std::collections::HashSet::new();
        let ranks = optima.random_ranks(seed).filter(move |rank| drawn.insert(rank.clone()));
        Ok(ranks
            .take(optima.total().try_into().unwrap_or(usize::MAX))
            .map(|rank| self.checked(&optima.get(&rank))))
    }
}
