//! The dual simplex method, on unknowns that all have two bounds.
//!
//! Any basis is then dual feasible once each nonbasic unknown sits at the bound that its reduced cost favours, so
//! solving goes on from the last basis after any change of bounds.

mod basis;
mod elimination;
mod factors;
mod lines;
mod pricing;
mod ratios;
mod scatter;
mod sweep;

use basis::Basis;
use lines::Entry;
use pricing::Pricing;
use ratios::Candidate;
pub use scatter::Scatter;

/// A value may be this far outside its bounds.
const TOLERANCE: f64 = 1e-6;
const SMALLEST_PIVOT: f64 = 1e-7;
/// A smaller reduced cost favours neither bound.
const INDIFFERENCE: f64 = 1e-8;
/// The relative error at which the factors are given up.
const DRIFT: f64 = 1e-6;
const LIGHTEST_WEIGHT: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    Infeasible,
    /// It ran out of work, or the caller had seen enough. The multipliers give a bound all the same.
    Unfinished,
}

#[derive(Clone, Copy)]
struct Unknown {
    bounds: [f64; 2],
    value: f64,
    reduced_cost: f64,
    /// While it is basic, the square of the length of its row of the inverse.
    weight: f64,
    /// The bound at which it sits while it is nonbasic.
    side: usize,
}

impl Unknown {
    fn new(bounds: [f64; 2]) -> Self {
        Self { bounds, value: 0.0, reduced_cost: 0.0, weight: 1.0, side: 0 }
    }

    #[inline(always)]
    fn violation(&self) -> f64 {
        (self.bounds[0] - self.value).max(self.value - self.bounds[1])
    }

    #[inline(always)]
    fn steepness(&self) -> f64 {
        let violation = self.violation();
        if violation > TOLERANCE { violation * violation / self.weight } else { 0.0 }
    }

    /// Picks the bound that its reduced cost favours, and returns it.
    fn favoured_bound(&mut self) -> f64 {
        if self.reduced_cost.abs() > INDIFFERENCE {
            self.side = usize::from(self.reduced_cost < 0.0);
        }
        self.bounds[self.side]
    }
}

#[derive(Clone)]
pub struct Simplex {
    basis: Basis,
    costs: Vec<f64>,
    /// The columns, then the rows.
    unknowns: Vec<Unknown>,
    pricing: Pricing,
    /// The nonbasic unknowns that may be off their bound.
    strays: Scatter<u8>,
    /// Whether the factors lack some rows, and what it took to make them last.
    is_stale: bool,
    refresh_work: usize,
    rates: Scatter<f64>,
    overlaps: Scatter<f64>,
    changes: Vec<(usize, f64)>,
    moves: Vec<(usize, f64)>,
    candidates: Vec<Candidate>,
    /// After an infeasible solve: 1 if the unknown that `rates` expresses was too low, and -1 if too high.
    ray: Option<f64>,
    pub pivots: u64,
}

impl Simplex {
    /// Minimises `costs` times the columns, which lie within `bounds`.
    pub fn new(costs: Vec<f64>, bounds: Vec<[f64; 2]>) -> Self {
        let count = bounds.len();
        Self {
            basis: Basis::new(count),
            costs,
            unknowns: bounds.into_iter().map(Unknown::new).collect(),
            pricing: Pricing::new(count),
            strays: Scatter::new(count),
            is_stale: true,
            refresh_work: 0,
            rates: Scatter::new(count),
            overlaps: Scatter::new(count),
            changes: Vec::new(),
            moves: Vec::new(),
            candidates: Vec::new(),
            ray: None,
            pivots: 0,
        }
    }

    pub fn add_row(&mut self, terms: impl IntoIterator<Item = Entry>, bounds: [f64; 2]) {
        self.unknowns.push(Unknown::new(bounds));
        self.basis.add_row(terms);
        self.pricing.grow();
        self.strays.grow();
        [&mut self.rates, &mut self.overlaps].into_iter().for_each(Scatter::grow);
        self.is_stale = true;
    }

    /// Factorises the basis, and works out the reduced costs and the values afresh.
    #[cold]
    fn refresh(&mut self) {
        let before = self.basis.factors.work;
        self.basis.factorise();
        let basic_costs: Vec<_> = self.basis.columns.iter().map(|&column| (column, self.costs[column])).collect();
        self.basis.express(basic_costs, &mut self.rates);
        self.moves.clear();
        for (index, unknown) in self.unknowns.iter_mut().enumerate() {
            (unknown.value, unknown.reduced_cost) = (0.0, 0.0);
            if !self.basis.is_basic(index) {
                unknown.reduced_cost = self.costs.get(index).unwrap_or(&0.0) + self.rates.get(index);
                self.moves.extend(Some((index, unknown.favoured_bound())).filter(|step| step.1 != 0.0));
            }
        }
        self.strays.clear();
        self.make_moves();
        self.unknowns.iter().enumerate().for_each(|(index, unknown)| self.pricing.note(index, unknown.steepness()));
        self.basis.factors.work += 5 * self.unknowns.len();
        (self.is_stale, self.refresh_work) = (false, self.basis.factors.work - before);
    }

    /// Fresh factors that err belong to a basis that is nearly singular, which is left for the one with no tight row.
    #[cold]
    fn recover(&mut self) {
        if self.basis.factors.is_fresh() {
            self.basis.clear();
            self.unknowns.iter_mut().for_each(|unknown| unknown.weight = 1.0);
        }
        self.refresh();
    }

    #[inline]
    pub fn value(&self, column: usize) -> f64 {
        self.unknowns[column].value
    }

    pub fn basic_columns(&self) -> &[usize] {
        &self.basis.columns
    }

    pub fn tight_rows(&self) -> impl Iterator<Item = usize> {
        self.basis.rows.iter().map(|row| row - self.costs.len())
    }

    /// How a basic column moves with each tight row, after a solve.
    pub fn tableau_row(&mut self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        self.basis.express([(column, 1.0)], &mut self.rates);
        self.rates_of_rows()
    }

    fn rates_of_rows(&self) -> impl Iterator<Item = (usize, f64)> {
        self.rates.entries().filter_map(|(unknown, rate)| Some((unknown.checked_sub(self.costs.len())?, rate)))
    }

    /// The ticks spent since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.basis.factors.work)
    }

    #[inline]
    pub fn set_bounds(&mut self, column: usize, bounds: [f64; 2]) {
        if std::mem::replace(&mut self.unknowns[column].bounds, bounds) != bounds {
            if self.basis.is_basic(column) {
                self.pricing.note(column, self.unknowns[column].steepness());
            } else {
                self.strays.add(column, 0);
            }
        }
    }

    /// Pivots for about `ticks` at most, and for as long as `goes_on` says.
    pub fn solve(&mut self, ticks: usize, goes_on: impl Fn(&Self) -> bool) -> Status {
        let until = self.basis.factors.work + ticks;
        self.ray = None;
        if self.is_stale {
            self.refresh();
        }
        self.settle();
        while let Some(leaving) = self.steepest() {
            if self.basis.factors.work > until || !goes_on(self) {
                return Status::Unfinished;
            }
            self.pivot(leaving);
            if self.ray.is_some() {
                return Status::Infeasible;
            }
        }
        Status::Optimal
    }

    /// Rows with their factors. A positive one goes with the upper bound, and their sum refutes or bounds the program.
    pub fn multipliers(&self) -> Vec<(usize, f64)> {
        let first = self.costs.len();
        match self.ray {
            Some(sign) => self.rates_of_rows().map(|(row, rate)| (row, sign * rate)).collect(),
            None => self.basis.rows.iter().map(|&row| (row - first, -self.unknowns[row].reduced_cost)).collect(),
        }
    }

    /// Puts each stray at the bound that its reduced cost favours.
    fn settle(&mut self) {
        self.moves.clear();
        for (index, _) in self.strays.entries().filter(|stray| !self.basis.is_basic(stray.0)) {
            let unknown = &mut self.unknowns[index];
            self.moves.extend(Some((index, unknown.favoured_bound() - unknown.value)).filter(|step| step.1 != 0.0));
        }
        self.strays.clear();
        self.make_moves();
    }

    fn make_moves(&mut self) {
        self.basis.follow(&self.moves, false, &mut self.changes);
        self.advance(1.0);
    }

    fn advance(&mut self, step: f64) {
        for &(index, change) in &self.changes {
            let unknown = &mut self.unknowns[index];
            unknown.value += step * change;
            self.pricing.note(index, unknown.steepness());
        }
        self.basis.factors.work += 2 * self.changes.len();
    }

    fn steepest(&mut self) -> Option<usize> {
        let mut work = 0;
        let steepness_of = |index| if self.basis.is_basic(index) { self.unknowns[index].steepness() } else { 0.0 };
        let steepest = self.pricing.steepest(steepness_of, &mut work);
        self.basis.factors.work += work;
        steepest
    }

    fn pivot(&mut self, leaving: usize) {
        let before = self.unknowns[leaving];
        let (side, sign) = if before.value < before.bounds[0] { (0, 1.0) } else { (1, -1.0) };
        self.basis.express([(leaving, 1.0)], &mut self.rates);
        self.list_candidates(sign);
        self.basis.factors.work += 100 + 5 * self.rates.count();
        let Some(place) = ratios::choose(&mut self.candidates, before.violation() - TOLERANCE / 2.0) else {
            self.ray = Some(sign);
            return;
        };
        self.flip_candidates(place);
        let Candidate { unknown: entering, ratio, .. } = self.candidates[place];
        self.basis.follow(&[(entering, 1.0)], true, &mut self.changes);
        let rate = self.rates.get(entering);
        if !self.changes.iter().any(|&(index, change)| index == leaving && (change / rate - 1.0).abs() <= DRIFT) {
            return self.recover();
        }
        self.update_weights(entering, rate);
        self.advance((before.bounds[side] - self.unknowns[leaving].value) / rate);
        for (index, rate) in self.rates.entries() {
            self.unknowns[index].reduced_cost -= sign * ratio * rate;
        }
        self.unknowns[entering].reduced_cost = 0.0;
        self.unknowns[leaving].side = side;
        self.basis.exchange(leaving, entering, rate);
        self.pivots += 1;
        if self.basis.factors.is_full() || self.basis.factors.waste > self.refresh_work {
            self.refresh();
        }
    }

    fn update_weights(&mut self, entering: usize, rate: f64) {
        let weight = self.basis.overlaps(&mut self.overlaps);
        for &(index, change) in &self.changes {
            let (share, own) = (change / rate, &mut self.unknowns[index].weight);
            *own = (*own + share * (share * weight - 2.0 * self.overlaps.get(index))).max(LIGHTEST_WEIGHT);
        }
        self.unknowns[entering].weight = (weight / (rate * rate)).max(LIGHTEST_WEIGHT);
        self.basis.factors.work += 2 * self.changes.len() + self.overlaps.count();
    }

    #[inline(always)]
    fn list_candidates(&mut self, sign: f64) {
        self.candidates.clear();
        for (index, rate) in self.rates.entries() {
            let Unknown { bounds, reduced_cost, side, .. } = self.unknowns[index];
            let inwards = [1.0, -1.0][side];
            let rate = sign * inwards * rate;
            if rate > SMALLEST_PIVOT && bounds[0] < bounds[1] && !self.basis.is_basic(index) {
                let (ratio, reach) = ((inwards * reduced_cost).max(0.0) / rate, rate * (bounds[1] - bounds[0]));
                self.candidates.push(Candidate { unknown: index, ratio, rate, reach });
            }
        }
    }

    /// Sends the first `count` candidates to their other bound.
    #[inline(always)]
    fn flip_candidates(&mut self, count: usize) {
        self.moves.clear();
        for candidate in &self.candidates[..count] {
            let unknown = &mut self.unknowns[candidate.unknown];
            unknown.side ^= 1;
            self.moves.push((candidate.unknown, unknown.bounds[unknown.side] - unknown.value));
        }
        self.make_moves();
    }
}
