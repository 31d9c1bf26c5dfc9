//! The choice of a neighbourhood and of its size, by what each has lately gained for its work.

use rand::Rng;
use rand::distr::weighted::WeightedIndex;
use rand_pcg::Pcg64Mcg;
use sacre_propagation::Value;

use super::picking::Kind;

const FIRST_SHARE: f64 = 0.15;
const LEAST_SHARE: f64 = 0.002;
const GREATEST_SHARE: f64 = 0.9;
const SHARE_STEP: f64 = 1.15;
/// The other strategies of a scope learn this much of each step, until they have had a few runs of their own.
const BORROWED_STEP: f64 = 1.1;
const BORROWING_RUNS: u32 = 3;
/// How fast a strategy's past is forgotten, and the merit that it has at first and without any success.
const MEMORY: f64 = 0.85;
const FIRST_MERIT: f64 = 0.3;
const LEAST_MERIT: f64 = 0.01;

#[derive(Clone)]
struct Strategy {
    scope: usize,
    kind: Kind,
    /// The share of its scope to set free.
    share: f64,
    /// Moving averages of its gains and of its work, where 1 is usual.
    merit: f64,
    expense: f64,
    runs: u32,
}

#[derive(Clone)]
struct Run {
    strategy: usize,
    /// The work done and the highest cost allowed when it began.
    work: u64,
    ceiling: Value,
    /// `None` until it has ended, and if another worker's solution cut it short.
    improved: Option<bool>,
}

#[derive(Clone, Default)]
pub struct Strategies {
    all: Vec<Strategy>,
    last: Option<Run>,
    usual_gain: Option<f64>,
    usual_work: Option<f64>,
}

fn blend(average: &mut f64, sample: f64) {
    *average = MEMORY * *average + (1.0 - MEMORY) * sample;
}

/// The sample as a multiple of the average, which then takes it in.
fn relative(average: &mut Option<f64>, sample: f64) -> f64 {
    let average = average.get_or_insert(sample);
    blend(average, sample);
    sample / *average
}

impl Strategies {
    /// `promise` scales the merit that they start with.
    pub fn add(&mut self, scope: usize, kinds: &[Kind], promise: f64) {
        let merit = promise * FIRST_MERIT;
        self.all.extend(kinds.iter().map(|&kind| Strategy {
            scope,
            kind,
            share: FIRST_SHARE,
            merit,
            expense: 1.0,
            runs: 0,
        }));
    }

    pub fn review(&mut self, improved: bool, plan_broken: bool) {
        let Some(run) = &mut self.last else { return };
        run.improved = Some(improved);
        if improved {
            return;
        }
        let scope = self.all[run.strategy].scope;
        self.all[run.strategy].runs += 1;
        for (place, strategy) in self.all.iter_mut().enumerate().filter(|(_, strategy)| strategy.scope == scope) {
            let step = match strategy.runs {
                _ if place == run.strategy => SHARE_STEP,
                ..BORROWING_RUNS => BORROWED_STEP,
                _ => continue,
            };
            strategy.share =
                (strategy.share * if plan_broken { step } else { 1.0 / step }).clamp(LEAST_SHARE, GREATEST_SHARE);
        }
    }

    /// The scope, kind and share of the next run. `work` and `ceiling` tell what the last one spent and gained.
    pub fn choose(&mut self, work: u64, ceiling: Value, rng: &mut Pcg64Mcg) -> (usize, Kind, f64) {
        if let Some(run @ Run { improved: Some(improved), .. }) = self.last.take() {
            let gain = (run.ceiling - ceiling).max(1) as f64;
            let strategy = &mut self.all[run.strategy];
            blend(&mut strategy.merit, if improved { relative(&mut self.usual_gain, gain).sqrt() } else { 0.0 });
            blend(&mut strategy.expense, relative(&mut self.usual_work, (work - run.work).max(1) as f64));
        }
        let chances = self.all.iter().map(|strategy| (strategy.merit + LEAST_MERIT) / strategy.expense.max(0.1));
        let strategy = rng.sample(WeightedIndex::new(chances).expect("every strategy has a chance"));
        self.last = Some(Run { strategy, work, ceiling, improved: None });
        let Strategy { scope, kind, share, .. } = self.all[strategy];
        (scope, kind, share)
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn the_strategy_that_gains_most_for_its_work_is_chosen_most() {
        let (mut strategies, mut rng) = (Strategies::default(), Pcg64Mcg::seed_from_u64(0));
        (0..4).for_each(|scope| strategies.add(scope, &[Kind::Scattered], 1.0));
        let (mut work, mut ceiling, mut counts) = (0, 0, [0; 4]);
        for _ in 0..2000 {
            let (scope, ..) = strategies.choose(work, ceiling, &mut rng);
            let (spent, gained) = [(10, 100), (100, 100), (10, 1), (10, 0)][scope];
            (work, ceiling, counts[scope]) = (work + spent, ceiling - gained, counts[scope] + 1);
            strategies.review(gained > 0, true);
        }
        assert!(counts[1..].iter().all(|&count| count > 0 && 3 * count < counts[0]), "{counts:?}");
    }
}
