//! Choosing a relaxation: each level of detail is solved at the root, and a larger one must earn its size.

use sacre_propagation::{Detail, Domains, Network, SignedVar};

use crate::cuts::Cutter;
use crate::program::Program;
use crate::simplex::Status;
use crate::{Relaxation, parity};

/// A program that takes longer than this at the root is given up, and no larger one is tried: without a cost, and with.
const ROOT_WORK: [usize; 2] = [1 << 24, 1 << 29];
/// One that has not raised the bound by then is given up after this much, and this many times the work of the best.
const TRIAL_WORK: usize = 1 << 26;
const TRIAL_FACTOR: usize = 3;
/// Ticks for building a program, for each of its terms and each variable of the network.
const BUILDING_WORK: usize = 150;
/// A larger program must raise the bound this much more than the smaller one did, but by no less and no more than
/// these shares of the gap that is left.
const GROWTH: f64 = 0.5;
const LEAST_GAIN: f64 = 0.01;
const GAIN_FROM_DETAIL: f64 = 0.1;
const GAIN_FROM_CUTS: f64 = 0.04;

pub enum Choice {
    Pending,
    /// The relaxation to post, if there is any.
    Made(Option<Box<Relaxation>>),
}

pub struct Selection {
    cost: Option<SignedVar>,
    /// The least detail comes last.
    untried: Vec<Detail>,
    current: Option<Box<Relaxation>>,
    spent: usize,
    best: Option<Box<Relaxation>>,
    best_spent: usize,
    /// The bound on the cost before any search.
    floor: f64,
    /// The numbers of rows and columns of the last program.
    shape: [usize; 2],
    cutter: Option<Box<Cutter>>,
    is_cut: bool,
}

impl Selection {
    /// Without a cost, a program can only refute, and the smallest is kept unless a larger one does so at the root.
    pub fn new(cost: Option<SignedVar>, root: &Domains) -> Self {
        let untried = if cost.is_some() {
            vec![Detail::Tuples, Detail::Values, Detail::Bounds]
        } else {
            vec![Detail::Values, Detail::Bounds]
        };
        let floor = cost.map_or(0.0, |cost| root.lower(cost) as f64);
        let (current, best, cutter) = (None, None, None);
        Self { cost, untried, current, spent: 0, best, best_spent: 0, floor, shape: [0, 0], cutter, is_cut: false }
    }

    /// The highest bound that a program has shown so far.
    pub fn bound(&self) -> f64 {
        self.best.iter().chain(&self.current).map(|program| program.objective()).fold(self.floor, f64::max)
    }

    fn allowance(&self, objective: f64, ceiling: f64) -> usize {
        let (most, is_ahead) =
            (ROOT_WORK[usize::from(self.cost.is_some())], objective > self.bar(ceiling).max(self.floor));
        if is_ahead { most } else { most.min(TRIAL_WORK + TRIAL_FACTOR * self.best_spent) }
    }

    /// The cost that a larger program must exceed.
    fn bar(&self, ceiling: f64) -> f64 {
        let Some(best) = self.best.as_deref().map(Relaxation::objective) else { return f64::NEG_INFINITY };
        let (gap, most) =
            ((ceiling + 1.0 - best).max(0.0), if self.is_cut { GAIN_FROM_CUTS } else { GAIN_FROM_DETAIL });
        best + (GROWTH * (best - self.floor)).clamp(LEAST_GAIN * gap, most * gap)
    }

    /// Works for about `ticks`. The network is at its root fixpoint, and may be given facts to propagate.
    pub fn advance(&mut self, network: &mut Network, ticks: usize) -> Choice {
        let Some(mut current) = self.current.take() else {
            let Some(detail) = self.untried.pop() else { return self.cut(network, ticks) };
            self.build(detail, network);
            return Choice::Pending;
        };
        let before = network.domains().work();
        current.solve(ticks, network.domains_mut());
        self.spent += (network.domains().work() - before) as usize;
        let ceiling = self.cost.map_or(f64::INFINITY, |cost| network.domains().upper(cost) as f64);
        if current.program.is_infeasible || current.status == Status::Infeasible || current.objective() > ceiling + 0.5
        {
            return Choice::Made(Some(current));
        }
        if current.status == Status::Optimal {
            let (shape, cost, pivots) = (self.shape, current.objective(), current.simplex.pivots);
            log::debug!(
                "a relaxation of {shape:?} rows and columns has cost {cost:.2} after {pivots} pivots, {} ticks",
                self.spent
            );
            if cost > self.bar(ceiling) {
                (self.best, self.best_spent) = (Some(current), self.spent);
            }
        } else if self.spent < self.allowance(current.objective(), ceiling) {
            self.current = Some(current);
        } else {
            log::debug!("a relaxation of {:?} rows and columns is too slow", self.shape);
            self.untried.clear();
        }
        Choice::Pending
    }

    /// Strengthens the best program, which then has to earn its size as the others did.
    fn cut(&mut self, network: &mut Network, ticks: usize) -> Choice {
        let domains = network.domains_mut();
        if !std::mem::replace(&mut self.is_cut, true) && self.cost.is_some() {
            let raises_bound =
                |best: &&Relaxation| best.objective() > self.floor + 0.01 || !best.program.tours.is_empty();
            self.cutter = self.best.as_deref().filter(raises_bound).map(|best| Cutter::new(best.clone()).into());
        }
        let ceiling = self.cost.map_or(f64::INFINITY, |cost| domains.upper(cost) as f64);
        let Some(mut cutter) = self.cutter.take() else { return Choice::Made(self.best.take()) };
        if cutter.advance(ticks, domains) {
            self.cutter = Some(cutter);
        } else if let Some(program) = cutter.finish(self.bar(ceiling)) {
            self.try_out(program, network);
        }
        Choice::Pending
    }

    fn try_out(&mut self, program: Program, network: &mut Network) {
        network.known_solution.iter().for_each(|known| program.check_against(known));
        self.shape = [program.rows.len(), program.columns.len()];
        (self.current, self.spent) = (Some(Relaxation::new(program, self.cost, network.domains_mut()).into()), 0);
    }

    fn build(&mut self, detail: Detail, network: &mut Network) {
        let Some(program) = Program::new(network, self.cost.map(SignedVar::var), detail) else {
            return self.untried.clear();
        };
        let size = program.rows.iter().map(|row| row.terms.len()).sum::<usize>() + network.domains().var_count();
        network.domains_mut().add_work(BUILDING_WORK * size);
        let facts = parity::consequences(&program, network.domains_mut());
        if !facts.is_empty() {
            facts.into_iter().for_each(|fact| network.add_clause(&[fact]));
            self.untried.push(detail);
        } else if !program.rows.is_empty() && self.shape != [program.rows.len(), program.columns.len()]
            || program.is_infeasible
        {
            self.try_out(program, network);
        }
    }
}
