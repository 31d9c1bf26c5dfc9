//! Choosing a relaxation: each level of detail is solved at the root, and a larger one must earn its size.

use sacre_propagation::{Detail, Network, SignedVar};

use crate::Relaxation;
use crate::program::Program;
use crate::simplex::Status;

/// A program that takes longer than this at the root is given up, and no larger one is tried.
const ROOT_WORK: usize = 1 << 28;
/// Ticks for building a program, for each of its terms and each variable of the network.
const BUILDING_WORK: usize = 150;
/// A larger program must close this share of the gap that the smaller one leaves.
const WORTHWHILE_GAIN: f64 = 0.1;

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
    /// The numbers of rows and columns of the last program.
    shape: [usize; 2],
}

impl Selection {
    /// Without a cost, a program can only refute, and the smallest is kept unless a larger one does so at the root.
    pub fn new(cost: Option<SignedVar>) -> Self {
        let untried = if cost.is_some() {
            vec![Detail::Tuples, Detail::Values, Detail::Bounds]
        } else {
            vec![Detail::Values, Detail::Bounds]
        };
        Self { cost, untried, current: None, spent: 0, best: None, shape: [0, 0] }
    }

    /// Works for about `ticks`. The network is at its root fixpoint.
    pub fn advance(&mut self, network: &mut Network, ticks: usize) -> Choice {
        let Some(mut current) = self.current.take() else {
            let Some(detail) = self.untried.pop() else { return Choice::Made(self.best.take()) };
            self.build(detail, network);
            return Choice::Pending;
        };
        current.solve(ticks, network.domains_mut());
        self.spent += ticks;
        let ceiling = self.cost.map_or(f64::INFINITY, |cost| network.domains().upper(cost) as f64);
        if current.program.is_infeasible || current.status == Status::Infeasible || current.objective() > ceiling + 0.5
        {
            return Choice::Made(Some(current));
        }
        if current.status == Status::Optimal {
            log::debug!("a relaxation of {:?} rows and columns has cost {:.2}", self.shape, current.objective());
            let bar = |best: &Relaxation| best.objective() + WORTHWHILE_GAIN * (ceiling + 1.0 - best.objective());
            if self.best.as_ref().is_none_or(|best| current.objective() > bar(best)) {
                self.best = Some(current);
            }
        } else if self.spent < ROOT_WORK && !current.simplex.is_full() {
            self.current = Some(current);
        } else {
            log::debug!("a relaxation of {:?} rows and columns is too slow", self.shape);
            self.untried.clear();
        }
        Choice::Pending
    }

    fn build(&mut self, detail: Detail, network: &mut Network) {
        let Some(program) = Program::new(network, self.cost.map(SignedVar::var), detail) else {
            return self.untried.clear();
        };
        let size = program.rows.iter().map(|row| row.terms.len()).sum::<usize>() + network.domains().var_count();
        network.domains_mut().add_work(BUILDING_WORK * size);
        let shape = [program.rows.len(), program.columns.len()];
        if std::mem::replace(&mut self.shape, shape) != shape && shape[0] > 0 || program.is_infeasible {
            (self.current, self.spent) = (Some(Relaxation::new(program, self.cost, network.domains_mut()).into()), 0);
        }
    }
}
