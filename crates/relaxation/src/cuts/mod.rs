//! Cutting planes: rounds of new rows at the root, which every integer point satisfies and the program's does not.

mod cliques;
mod point;
mod rounding;
mod subtours;

use std::sync::Arc;

use sacre_propagation::Domains;

use crate::Relaxation;
use crate::program::Program;
use crate::row::RangedRow;
use crate::simplex::Status;
use cliques::Conflicts;
use point::Point;
pub use subtours::{Tour, TourArc};

const MOST_WORK: u64 = 1 << 26;
const CUTS_PER_ROUND: usize = 60;
/// Rounds end after this many that each added less than this share to the gain.
const MOST_STALLS: usize = 4;
const STALLING_GAIN: f64 = 0.02;

pub struct Cutter {
    relaxation: Relaxation,
    conflicts: Conflicts,
    first_cut: usize,
    /// The cost before the first round, and after the last.
    objectives: [f64; 2],
    stalls: usize,
    spent: u64,
}

impl Cutter {
    /// The relaxation has been solved at the root.
    pub fn new(relaxation: Relaxation) -> Self {
        let conflicts = Conflicts::new(&relaxation.program, &relaxation.root_bounds);
        let (first_cut, objectives) = (relaxation.program.rows.len(), [relaxation.objective(); 2]);
        Self { relaxation, conflicts, first_cut, objectives, stalls: 0, spent: 0 }
    }

    /// Works for about `ticks`. Returns whether it has more to do.
    pub fn advance(&mut self, ticks: usize, domains: &mut Domains) -> bool {
        let (before, pivots) = (domains.work(), self.relaxation.simplex.pivots);
        if self.relaxation.status == Status::Optimal {
            let ([first, last], objective) = (self.objectives, self.relaxation.objective());
            self.stalls += usize::from(objective - last <= STALLING_GAIN * (objective - first));
            self.objectives[1] = objective;
            self.add_cuts(domains);
        }
        self.relaxation.solve(ticks, domains);
        self.spent += domains.work() - before;
        self.relaxation.simplex.pivots > pivots && self.stalls <= MOST_STALLS && self.spent < MOST_WORK
    }

    /// The program with the cuts that bind, if they raise the cost above `bar`.
    pub fn finish(self, bar: f64) -> Option<Program> {
        (self.relaxation.objective() > bar).then_some(())?;
        let Relaxation { program, simplex, .. } = self.relaxation;
        let binding = simplex.multipliers().into_iter().filter(|&(row, factor)| row >= self.first_cut && factor != 0.0);
        let cuts: Vec<RangedRow> = binding.map(|(row, _)| program.rows[row].clone()).collect();
        let mut program = Arc::unwrap_or_clone(program);
        program.rows.splice(self.first_cut.., cuts);
        (program.rows.len() > self.first_cut).then_some(program)
    }

    fn add_cuts(&mut self, domains: &mut Domains) {
        let Relaxation { program, simplex, root_bounds, scales, .. } = &mut self.relaxation;
        let values = (0..program.columns.len()).map(|column| simplex.value(column)).collect();
        let point = Point { program, values, bounds: root_bounds };
        let mut work = 0;
        let mut cuts: Vec<_> = program.tours.iter().flat_map(|tour| subtours::cuts(tour, &point, &mut work)).collect();
        if cuts.is_empty() {
            cuts.extend(self.conflicts.cuts(&point, &mut work));
            cuts.extend(rounding::of_rows(&point, simplex, &mut work));
            cuts.extend(rounding::of_tableau(&point, simplex, scales, &mut work));
        } else {
            // There are few of them, and they stay of use below the root even where they gain nothing here.
            self.stalls = 0;
        }
        domains.add_work(work);
        cuts.sort_by(|left, right| right.0.total_cmp(&left.0).then_with(|| left.1.terms.cmp(&right.1.terms)));
        cuts.dedup_by(|left, right| left.1.terms == right.1.terms);
        cuts.into_iter().take(CUTS_PER_ROUND).for_each(|(_, cut)| self.relaxation.add_row(cut));
    }
}
