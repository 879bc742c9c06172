//! Rank tests and intervals. statrs gives the ranks and the distributions.
//!
//! Each statistic is written in terms of the spread of the ranks, which corrects it for ties. Costs
//! nearly always tie. Where all are equal, nothing tells the samples apart, and p is 1.

use statrs::distribution::{Beta, ChiSquared, ContinuousCDF, Normal};
use statrs::statistics::{Data, OrderStatistics, RankTieBreaker};

/// The significance level of every verdict. Intervals are at 1 less this.
pub(crate) const ALPHA: f64 = 0.05;

/// The outcome of a two-sided test.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    pub(crate) statistic: f64,
    pub(crate) p: f64,
}

/// Ranks from 1. Equal values share the mean of their ranks.
pub(crate) fn ranks(values: &[f64]) -> Vec<f64> {
    Data::new(values.to_vec()).ranks(RankTieBreaker::Average)
}

/// The sum of the squared distances of some ranks from their mean.
fn spread(ranks: &[f64]) -> f64 {
    let mean = (ranks.len() as f64 + 1.0) / 2.0;
    ranks.iter().map(|rank| (rank - mean).powi(2)).sum()
}

/// The outcome of a statistic `between / spread` that has a χ² distribution.
fn chi_squared(between: f64, spread: f64, groups: usize) -> Outcome {
    match ChiSquared::new(groups as f64 - 1.0) {
        Ok(distribution) if spread > 0.0 => {
            Outcome { statistic: between / spread, p: distribution.sf(between / spread) }
        }
        _ => Outcome { statistic: 0.0, p: 1.0 },
    }
}

/// Each sample's mean rank, when all are ranked together.
pub(crate) fn mean_ranks(samples: &[Vec<f64>]) -> Vec<f64> {
    let mut ranks = ranks(&samples.concat()).into_iter();
    let mean =
        |sample: &Vec<f64>| ranks.by_ref().take(sample.len()).sum::<f64>() / sample.len() as f64;
    samples.iter().map(mean).collect()
}

/// The Kruskal–Wallis H test of whether independent samples come from one distribution.
pub(crate) fn kruskal_wallis(samples: &[Vec<f64>]) -> Outcome {
    let ranks = ranks(&samples.concat());
    let total = ranks.len() as f64;
    let mut between = 0.0;
    for (sample, mean) in samples.iter().zip(mean_ranks(samples)) {
        between += sample.len() as f64 * (mean - (total + 1.0) / 2.0).powi(2);
    }
    chi_squared((total - 1.0) * between, spread(&ranks), samples.len())
}

/// The Mann–Whitney test, by the normal approximation with a continuity correction. The statistic
/// is the first sample's U: the number of pairs in which it is the larger, with ties as halves.
pub(crate) fn mann_whitney(first: &[f64], second: &[f64]) -> Outcome {
    let ranks = ranks(&[first, second].concat());
    let (m, n) = (first.len() as f64, second.len() as f64);
    let statistic = ranks[..first.len()].iter().sum::<f64>() - m * (m + 1.0) / 2.0;
    let deviation = (m * n * spread(&ranks) / ((m + n) * (m + n - 1.0))).sqrt();
    let distance = (statistic - m * n / 2.0).abs() - 0.5;
    let p = if distance > 0.0 { 2.0 * Normal::standard().sf(distance / deviation) } else { 1.0 };
    Outcome { statistic, p }
}

/// The Friedman test. Each block has one value for each treatment, in the same order.
pub(crate) fn friedman(blocks: &[Vec<f64>]) -> Outcome {
    let treatments = blocks.first().map_or(0, Vec::len);
    let mean = (treatments as f64 + 1.0) / 2.0;
    let mut excesses = vec![0.0; treatments];
    let mut total_spread = 0.0;
    for block in blocks {
        let ranks = ranks(block);
        total_spread += spread(&ranks);
        for (excess, rank) in excesses.iter_mut().zip(ranks) {
            *excess += rank - mean;
        }
    }
    let between: f64 = excesses.iter().map(|excess| excess * excess).sum();
    chi_squared((treatments as f64 - 1.0) * between, total_spread, treatments)
}

/// The Wilcoxon signed-rank test of paired differences, which leaves out those of 0. The statistic
/// is the smaller of the two sums of ranks.
pub(crate) fn wilcoxon(differences: &[f64]) -> Outcome {
    /// For more pairs than this, the normal approximation is as good as the exact distribution.
    const MOST_EXACT: usize = 200;
    let differences: Vec<f64> = differences.iter().copied().filter(|&it| it != 0.0).collect();
    if differences.is_empty() {
        return Outcome { statistic: 0.0, p: 1.0 };
    }
    let ranks = ranks(&differences.iter().map(|it| it.abs()).collect::<Vec<_>>());
    let total: f64 = ranks.iter().sum();
    let positive: f64 =
        ranks.iter().zip(&differences).filter(|(_, it)| **it > 0.0).map(|(rank, _)| rank).sum();
    let statistic = positive.min(total - positive).abs();
    let tail = if ranks.len() <= MOST_EXACT {
        chance_of_sum_up_to(statistic, &ranks)
    } else {
        let deviation = ranks.iter().map(|rank| rank * rank).sum::<f64>().sqrt() / 2.0;
        Normal::standard().cdf((statistic - total / 2.0) / deviation)
    };
    Outcome { statistic, p: (2.0 * tail).min(1.0) }
}

/// The chance that the ranks which a fair coin picks add up to `limit` or less.
fn chance_of_sum_up_to(limit: f64, ranks: &[f64]) -> f64 {
    // Ranks are halves, so sums are counted in halves.
    let mut chances = vec![0.0; (2.0 * limit) as usize + 1];
    chances[0] = 1.0;
    for rank in ranks {
        for sum in (0..chances.len()).rev() {
            let picked = sum.checked_sub((2.0 * rank) as usize).map_or(0.0, |rest| chances[rest]);
            chances[sum] = (chances[sum] + picked) / 2.0;
        }
    }
    chances.iter().sum()
}

/// Holm's correction of a family of p-values, in their own order.
pub(crate) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let mut adjusted = vec![0.0; p_values.len()];
    let mut floor: f64 = 0.0;
    for (place, &at) in order.iter().enumerate() {
        floor = floor.max(p_values[at] * (p_values.len() - place) as f64);
        adjusted[at] = floor.min(1.0);
    }
    adjusted
}

/// The Clopper–Pearson interval for the chance of a hit.
pub(crate) fn hit_interval(hits: usize, runs: usize) -> (f64, f64) {
    let (hits, misses) = (hits as f64, (runs - hits) as f64);
    // With no hits, or no misses, that end of the interval is 0 or 1.
    let low = Beta::new(hits, misses + 1.0).map_or(0.0, |beta| beta.inverse_cdf(ALPHA / 2.0));
    let high =
        Beta::new(hits + 1.0, misses).map_or(1.0, |beta| beta.inverse_cdf(1.0 - ALPHA / 2.0));
    (low, high)
}

#[cfg(test)]
mod tests {
    use super::*;

    // The expected values are those of SciPy's `stats` module.

    #[track_caller]
    fn assert_near(found: [f64; 2], expected: [f64; 2]) {
        let is_near = |at: usize| (found[at] - expected[at]).abs() <= 1e-7 * expected[at];
        assert!(is_near(0) && is_near(1), "{found:?} is not {expected:?}");
    }

    fn figures(outcome: Outcome) -> [f64; 2] {
        [outcome.statistic, outcome.p]
    }

    fn samples() -> [Vec<f64>; 3] {
        [
            vec![17.0, 17.0, 18.0, 17.0, 19.0, 17.0],
            vec![18.0, 19.0, 19.0, 20.0, f64::MAX, 18.0, f64::MAX],
            vec![17.0, 18.0, 18.0, 18.0, 17.0],
        ]
    }

    #[test]
    fn tests_of_independent_samples_agree_with_scipy() {
        let [a, b, c] = samples();
        assert_near(figures(kruskal_wallis(&samples())), [8.89647651, 0.0116991598]);
        assert_near(figures(mann_whitney(&a, &b)), [4.0, 0.0154702218]);
        assert_near(figures(mann_whitney(&c, &a)), [17.5, 0.682236562]);
        assert_near(figures(mann_whitney(&[1.0; 200], &[2.0; 100])), [0.0, 5.52271961e-67]);
    }

    #[test]
    fn tests_of_paired_samples_agree_with_scipy() {
        let blocks = [[0.0, 0.0, 1.5], [0.0, 0.5, 2.0], [0.0, 1.0, 0.5], [0.0, 0.2, 6.0]];
        assert_near(figures(friedman(&blocks.map(Vec::from))), [5.73333333, 0.0568882383]);
        assert_near(figures(wilcoxon(&[1.0, -2.0, 2.0, 0.0, 3.0, 4.0, 4.0, 7.0])), [2.5, 0.0625]);
        let many: Vec<f64> = (0..300).map(|at| f64::from(at * 7 % 23 - 9)).collect();
        assert_near(figures(wilcoxon(&many)), [13976.0, 1.96666457e-06]);
    }

    #[test]
    fn intervals_agree_with_scipy() {
        assert_near(hit_interval(152, 200).into(), [0.694693714, 0.817428096]);
        assert_near(hit_interval(0, 5).into(), [0.0, 0.52182375]);
        assert_near(hit_interval(20, 20).into(), [0.831566529, 1.0]);
    }

    #[test]
    fn equal_samples_are_never_told_apart() {
        let same = [vec![4.0; 5], vec![4.0; 5], vec![4.0; 5]];
        let outcomes = [
            kruskal_wallis(&same),
            mann_whitney(&same[0], &same[1]),
            friedman(&same),
            wilcoxon(&[0.0; 4]),
        ];
        assert_eq!(outcomes.map(|outcome| outcome.p), [1.0; 4]);
    }

    #[test]
    fn holm_never_lowers_a_later_p_value() {
        assert_eq!(holm(&[0.25, 0.0625, 0.078125, 0.75]), [0.5, 0.25, 0.25, 0.75]);
    }
}
