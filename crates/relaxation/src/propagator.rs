//! The propagator: it keeps the program's bounds in step with the domains, solves it, and enforces what that proves.

use std::sync::Arc;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use sacre_propagation::{
    Atom, Cell, Conflict, Consistency, Domains, Past, Priority, Propagator, Reason, SignedVar, Subscriptions, Value,
    Var,
};

use crate::program::Program;
use crate::pseudo_costs::PseudoCosts;
use crate::row::RangedRow;
use crate::row_sum::RowSum;
use crate::simplex::{Scatter, Simplex, Status};

/// The most ticks for one call. The next call goes on from where it stopped.
const CALL_WORK: usize = 1 << 22;
/// Each column gets a random cost of about this much over its whole range, against ties that make the simplex stall.
const PERTURBATION: f64 = 2e-5;

#[derive(Clone)]
pub struct Relaxation {
    pub(crate) program: Arc<Program>,
    pub(crate) simplex: Simplex,
    pub(crate) pseudo_costs: PseudoCosts,
    pub(crate) status: Status,
    /// By variable.
    pub(crate) columns_of: Arc<[Vec<usize>]>,
    pub(crate) cost: Option<SignedVar>,
    /// What the simplex multiplies each row by.
    pub(crate) scales: Vec<f64>,
    row_sum: RowSum,
    /// By column: now, and at the root.
    bounds: Vec<[Value; 2]>,
    pub(crate) root_bounds: Vec<[Value; 2]>,
    /// The variables whose changes the bounds reflect, and how many of those changes belong to the current branch.
    followed: Vec<usize>,
    still_followed: Cell,
    changed: Scatter<u8>,
    /// The number of pivots at the last sum of rows, and at the last that the current branch has enforced.
    summed_at: Option<u64>,
    enforced_at: Cell,
    /// How many conflicts it has found.
    pub(crate) refutations: u64,
}

/// The cost's own bounds are set wide and left alone, so that the program keeps an objective whatever they do.
fn simplex_for(bounds: &[[Value; 2]], cost: Option<SignedVar>) -> Simplex {
    let mut rng = Pcg64Mcg::seed_from_u64(0);
    let nudge = |&[low, high]: &[Value; 2]| PERTURBATION * rng.random_range(0.5..1.5) / (high - low).max(1) as f64;
    let mut costs: Vec<f64> = bounds.iter().map(nudge).collect();
    let mut bounds: Vec<[f64; 2]> = bounds.iter().map(|bounds| bounds.map(|bound| bound as f64)).collect();
    if let Some(cost) = cost {
        let [low, high] = bounds[0];
        (costs[0], bounds[0]) = ([1.0, -1.0][cost.side()], [2.0 * low - high - 1.0, 2.0 * high - low + 1.0]);
    }
    Simplex::new(costs, bounds)
}

impl Relaxation {
    /// `domains` are at the root, and within those that the program was made from.
    pub(crate) fn new(mut program: Program, cost: Option<SignedVar>, domains: &mut Domains) -> Self {
        let bounds: Vec<_> = program.columns.iter().map(|column| column.bounds(domains)).collect();

        let (mut columns_of, mut changed) = (vec![Vec::new(); domains.var_count()], Scatter::new(domains.var_count()));
        for (number, var) in
            program.columns.iter().enumerate().filter_map(|(number, column)| Some((number, column.var()?)))
        {
            columns_of[var.index()].push(number);
            changed.add(var.index(), 0);
        }
        let rows = std::mem::take(&mut program.rows);
        let mut relaxation = Self {
            simplex: simplex_for(&bounds, cost),
            pseudo_costs: PseudoCosts::new(program.columns.len()),
            status: Status::Unfinished,
            row_sum: RowSum::new(&program, domains),
            program: program.into(),
            columns_of: columns_of.into(),
            cost,
            scales: Vec::new(),
            root_bounds: bounds.clone(),
            bounds,
            followed: Vec::new(),
            still_followed: domains.new_cell(0),
            changed,
            summed_at: None,
            enforced_at: domains.new_cell(-1),
            refutations: 0,
        };
        rows.into_iter().for_each(|row| relaxation.add_row(row));
        relaxation
    }

    pub(crate) fn add_row(&mut self, row: RangedRow) {
        let scale = row.scale();
        let terms = row.terms.iter().map(|&(column, weight)| (column, weight as f64 * scale));
        self.simplex.add_row(terms, row.bounds.map(|bound| bound as f64 * scale));
        self.scales.push(scale);
        Arc::make_mut(&mut self.program).rows.push(row);
    }

    /// The least cost that the last solve allows.
    pub fn objective(&self) -> f64 {
        self.cost.map_or(0.0, |cost| objective_in(&self.simplex, cost))
    }

    /// Reads the bounds that have changed, or been restored. Returns whether some of them count in the last sum.
    fn follow(&mut self, domains: &mut Domains) -> bool {
        let fresh = self.changed.count();
        self.followed.drain(domains.get(self.still_followed) as usize..).for_each(|var| self.changed.add(var, 0));
        let mut matters = false;
        for &column in self.changed.entries().flat_map(|(var, _)| &self.columns_of[var]) {
            let bounds = self.program.columns[column].bounds(domains);
            let old = std::mem::replace(&mut self.bounds[column], bounds);
            matters |= self.row_sum.depends_on(column, old, bounds);
            if domains.level() == 0 {
                self.root_bounds[column] = bounds;
            }
            if column > 0 || self.cost.is_none() {
                self.simplex.set_bounds(column, bounds.map(|bound| bound as f64));
            }
            domains.add_work(6);
        }
        if domains.level() > 0 {
            self.followed.extend(self.changed.entries().take(fresh).map(|(var, _)| var));
            domains.set(self.still_followed, self.followed.len() as i64);
        }
        self.changed.clear();
        matters
    }

    /// Solves for about `ticks` at most, and stops early once the cost is too high.
    pub(crate) fn solve(&mut self, ticks: usize, domains: &mut Domains) {
        let ceiling = self.cost.map(|cost| (cost, domains.upper(cost) as f64 + 0.5));
        let is_affordable =
            |simplex: &Simplex| ceiling.is_none_or(|(cost, ceiling)| objective_in(simplex, cost) < ceiling);
        self.status = self.simplex.solve(ticks, is_affordable);
        domains.add_work(self.simplex.take_work());
        let highest = ceiling.map_or(0.0, |ceiling| ceiling.1);
        self.pseudo_costs.observe(if self.status == Status::Infeasible {
            highest
        } else {
            self.objective().min(highest)
        });
    }
}

fn objective_in(simplex: &Simplex, cost: SignedVar) -> f64 {
    [1.0, -1.0][cost.side()] * simplex.value(0)
}

impl Propagator for Relaxation {
    fn subscribe(&self, events: &mut Subscriptions) {
        for var in (0..self.columns_of.len()).filter(|&var| !self.columns_of[var].is_empty()) {
            events.on_change(Var::from_index(var)).tagged(var);
        }
    }

    fn notice(&mut self, var: usize) {
        self.changed.add(var, 0);
    }

    fn propagate(&mut self, domains: &mut Domains) -> Result<(), Conflict> {
        if self.program.is_infeasible {
            return domains.fail();
        }
        let matters = self.follow(domains);
        self.solve(CALL_WORK, domains);
        let version = Some(self.simplex.pivots).filter(|_| self.status != Status::Infeasible);
        let is_new = version.is_none() || version != self.summed_at;
        if version.is_some()
            && (self.cost.is_none()
                || !is_new && !matters && domains.get(self.enforced_at) == self.simplex.pivots as i64)
        {
            return Ok(());
        }
        if is_new {
            let mut multipliers = self.simplex.multipliers();
            multipliers.iter_mut().for_each(|(row, factor)| *factor *= self.scales[*row]);
            domains.add_work(self.row_sum.add_up(&self.program, &multipliers));
            self.summed_at = version;
        }
        domains.set(self.enforced_at, self.simplex.pivots as i64);
        let outcome = self.row_sum.enforce(&self.program, &self.bounds, &self.root_bounds, domains);
        self.refutations += u64::from(outcome.is_err());
        outcome
    }

    fn consistency(&self) -> Consistency {
        Consistency::Partial
    }

    fn explain(&mut self, atom: Atom, past: &Past, reason: &mut Reason) -> bool {
        self.row_sum.explain(&self.program, past.hint(), atom, reason);
        true
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }
}
