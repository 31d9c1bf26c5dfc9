//! Cutting planes: rounds of new rows at the root, which every integer point satisfies and the program's does not.

mod cliques;
mod rounding;

use std::sync::Arc;

use sacre_propagation::{Domains, Value};

use crate::Relaxation;
use crate::program::Program;
use crate::range::Range;
use crate::simplex::Status;
use cliques::Conflicts;

const MOST_WORK: u64 = 1 << 26;
const CUTS_PER_ROUND: usize = 60;
/// Rounds end after this many that each added less than this share to the gain.
const STALLING: (usize, f64) = (4, 0.02);
/// The least distance by which a cut must miss the point.
const LEAST_DEPTH: f64 = 1e-3;
/// A cut slows every pivot if it has more terms than this, and a tenth of the columns.
const FEW_TERMS: usize = 100;

/// The program's solution, with the bounds of each column at the root.
struct Point<'a> {
    program: &'a Program,
    values: Vec<f64>,
    bounds: &'a [[Value; 2]],
}

impl Point<'_> {
    /// The row `terms <= limit` with its distance from the point, if it is worth adding.
    fn cut(&self, terms: Vec<(u32, i128)>, limit: i128) -> Option<(f64, Range)> {
        let cut = Range::reduced(terms, limit, false, |column| self.bounds[column as usize])?;
        let (sum, [low, high]) = (cut.sum_at(&self.values), cut.bounds);
        let length = cut.terms.iter().map(|term| (term.1 as f64).powi(2)).sum::<f64>().sqrt();
        let depth = (low as f64 - sum).max(sum - high as f64) / length;
        let is_sparse = cut.terms.len() <= FEW_TERMS + self.values.len() / 10;
        (depth > LEAST_DEPTH && is_sparse && low <= high).then_some((depth, cut))
    }
}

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
            self.stalls += usize::from(objective - last <= STALLING.1 * (objective - first));
            self.objectives[1] = objective;
            self.add_cuts(domains);
        }
        self.relaxation.solve(ticks, domains);
        self.spent += domains.work() - before;
        self.relaxation.simplex.pivots > pivots && self.stalls <= STALLING.0 && self.spent < MOST_WORK
    }

    /// The program with the cuts that bind, unless none does.
    pub fn finish(self) -> Option<Program> {
        let Relaxation { program, simplex, .. } = self.relaxation;
        let binding = simplex.multipliers().into_iter().filter(|&(row, factor)| row >= self.first_cut && factor != 0.0);
        let cuts: Vec<Range> = binding.map(|(row, _)| program.rows[row].clone()).collect();
        let mut program = Arc::unwrap_or_clone(program);
        program.rows.splice(self.first_cut.., cuts);
        (program.rows.len() > self.first_cut).then_some(program)
    }

    fn add_cuts(&mut self, domains: &mut Domains) {
        let Relaxation { program, simplex, root_bounds, scales, .. } = &mut self.relaxation;
        let values = (0..program.columns.len()).map(|column| simplex.value(column)).collect();
        let point = Point { program, values, bounds: root_bounds };
        let mut work = 0;
        let mut cuts = self.conflicts.cuts(&point, &mut work);
        cuts.extend(rounding::of_rows(&point, simplex, &mut work));
        cuts.extend(rounding::of_tableau(&point, simplex, scales, &mut work));
        domains.add_work(work);
        cuts.sort_by(|left, right| right.0.total_cmp(&left.0).then_with(|| left.1.terms.cmp(&right.1.terms)));
        cuts.dedup_by(|left, right| left.1.terms == right.1.terms);
        cuts.into_iter().take(CUTS_PER_ROUND).for_each(|(_, cut)| self.relaxation.add_row(cut));
    }
}
