//! The dual simplex method, on unknowns that all have two bounds.
//!
//! Any basis is then dual feasible once each nonbasic unknown sits at the bound that its reduced cost favours, so
//! solving goes on from the last basis after any change of bounds. Devex weights pick the unknown to leave.

mod basis;
mod ratios;
mod scatter;

use sacre_propagation::bits;

use basis::Basis;
pub use basis::Entries;
use ratios::Candidate;
pub use scatter::Scatter;

/// A value may be this far outside its bounds.
const TOLERANCE: f64 = 1e-6;
const SMALLEST_PIVOT: f64 = 1e-7;
/// The relative error at which the inverse is given up, and how many pivots pass between two looks for it.
const DRIFT: f64 = 1e-5;
const CHECK_PERIOD: u64 = 500;
const HEAVIEST_WEIGHT: f64 = 1e6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    Infeasible,
    /// It ran out of work or of room, or the caller had seen enough. The multipliers give a bound all the same.
    Unfinished,
}

#[derive(Clone, Copy)]
struct Unknown {
    bounds: [f64; 2],
    value: f64,
    reduced_cost: f64,
    weight: f64,
    /// The bound at which it sits while it is nonbasic.
    side: usize,
}

impl Unknown {
    fn new(bounds: [f64; 2], value: f64) -> Self {
        Self { bounds, value, reduced_cost: 0.0, weight: 1.0, side: 0 }
    }

    #[inline(always)]
    fn violation(&self) -> f64 {
        (self.bounds[0] - self.value).max(self.value - self.bounds[1])
    }
}

#[derive(Clone)]
pub struct Simplex {
    basis: Basis,
    costs: Vec<f64>,
    /// The columns, then the rows.
    unknowns: Vec<Unknown>,
    /// The unknowns that may be outside their bounds, and the nonbasic ones that may be off their bound.
    suspects: Scatter<u8>,
    strays: Scatter<u8>,
    rates: Scatter<f64>,
    changes: Scatter<f64>,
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
        let mut simplex = Self {
            basis: Basis::new(count),
            costs,
            unknowns: bounds.into_iter().map(|bounds| Unknown::new(bounds, 0.0)).collect(),
            suspects: Scatter::new(count),
            strays: Scatter::new(count),
            rates: Scatter::new(count),
            changes: Scatter::new(count),
            moves: Vec::new(),
            candidates: Vec::new(),
            ray: None,
            pivots: 0,
        };
        simplex.reset();
        simplex
    }

    pub fn add_row(&mut self, terms: Entries, bounds: [f64; 2]) {
        let sum = terms.iter().map(|&(column, weight)| weight * self.value(column as usize)).sum();
        self.unknowns.push(Unknown::new(bounds, sum));
        self.basis.add_row(terms);
        [&mut self.suspects, &mut self.strays].into_iter().for_each(Scatter::grow);
        [&mut self.rates, &mut self.changes].into_iter().for_each(Scatter::grow);
        self.suspects.add(self.unknowns.len() - 1, 0);
    }

    /// Returns to the basis with no tight row, which has no error.
    fn reset(&mut self) {
        self.basis.clear();
        for (index, unknown) in self.unknowns.iter_mut().enumerate() {
            (unknown.value, unknown.weight) = (0.0, 1.0);
            unknown.reduced_cost = self.costs.get(index).copied().unwrap_or(0.0);
            self.suspects.add(index, 0);
            self.strays.add(index, 0);
        }
        self.settle();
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

    /// How a basic column moves with each tight row.
    pub fn tableau_row(&mut self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        self.basis.express(column, &mut self.rates);
        self.rates_of_rows()
    }

    fn rates_of_rows(&self) -> impl Iterator<Item = (usize, f64)> {
        self.rates.entries().filter_map(|(unknown, rate)| Some((unknown.checked_sub(self.costs.len())?, rate)))
    }

    pub fn is_full(&self) -> bool {
        self.basis.is_full()
    }

    /// The ticks spent since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.basis.work)
    }

    #[inline]
    pub fn set_bounds(&mut self, column: usize, bounds: [f64; 2]) {
        if std::mem::replace(&mut self.unknowns[column].bounds, bounds) != bounds {
            if self.basis.is_basic(column) { &mut self.suspects } else { &mut self.strays }.add(column, 0);
        }
    }

    /// Pivots for about `ticks` at most, and for as long as `goes_on` says.
    pub fn solve(&mut self, ticks: usize, goes_on: impl Fn(&Self) -> bool) -> Status {
        let until = self.basis.work + ticks;
        self.ray = None;
        self.settle();
        bits::vectorised(
            #[inline(always)]
            || {
                while let Some(leaving) = self.most_violated() {
                    let has_room = !self.basis.is_full() || leaving < self.costs.len();
                    if self.basis.work > until || !has_room || !goes_on(self) {
                        return Status::Unfinished;
                    }
                    self.pivot(leaving);
                    if self.ray.is_some() {
                        return Status::Infeasible;
                    }
                }
                Status::Optimal
            },
        )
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
            unknown.side = usize::from(unknown.reduced_cost < 0.0);
            self.moves.extend(Some((index, unknown.bounds[unknown.side] - unknown.value)).filter(|step| step.1 != 0.0));
        }
        self.strays.clear();
        self.basis.follow(&self.moves, &mut self.changes);
        self.advance(1.0);
    }

    #[inline(always)]
    fn advance(&mut self, step: f64) {
        for (index, change) in self.changes.entries() {
            let unknown = &mut self.unknowns[index];
            unknown.value += step * change;
            if unknown.violation() > TOLERANCE {
                self.suspects.add(index, 0);
            }
        }
        self.basis.work += 2 * self.changes.count();
    }

    #[inline(always)]
    fn most_violated(&mut self) -> Option<usize> {
        let (mut worst, mut worst_score) = (None, 0.0);
        self.basis.work += 2 * self.suspects.count();
        self.suspects.retain(|index| {
            let (violation, weight) = (self.unknowns[index].violation(), self.unknowns[index].weight);
            let is_violated = violation > TOLERANCE && self.basis.is_basic(index);
            if is_violated && violation * violation > worst_score * weight {
                (worst, worst_score) = (Some(index), violation * violation / weight);
            }
            is_violated
        });
        worst
    }

    #[inline(always)]
    fn pivot(&mut self, leaving: usize) {
        let before = self.unknowns[leaving];
        let (side, sign) = if before.value < before.bounds[0] { (0, 1.0) } else { (1, -1.0) };
        self.basis.express(leaving, &mut self.rates);
        self.list_candidates(sign);
        let Some(place) = ratios::choose(&mut self.candidates, before.violation() - TOLERANCE / 2.0) else {
            self.ray = Some(sign);
            return;
        };
        self.flip_candidates(place);
        let Candidate { unknown: entering, ratio, .. } = self.candidates[place];
        self.basis.follow(&[(entering, 1.0)], &mut self.changes);
        let rate = self.rates.get(entering);
        if !agree(self.changes.get(leaving) / rate, 1.0) {
            return self.reset();
        }
        self.advance((before.bounds[side] - self.unknowns[leaving].value) / rate);
        for (index, rate) in self.rates.entries() {
            self.unknowns[index].reduced_cost -= sign * ratio * rate;
        }
        for (index, change) in self.changes.entries() {
            let weight = &mut self.unknowns[index].weight;
            *weight = weight.max((change / rate).powi(2) * before.weight);
        }
        self.unknowns[entering].weight = (before.weight / (rate * rate)).max(1.0);
        self.unknowns[entering].reduced_cost = 0.0;
        self.unknowns[leaving].side = side;
        self.basis.exchange(leaving, entering, &self.changes);
        self.basis.work += 100 + 5 * self.rates.count() + self.changes.count();
        self.pivots += 1;
        if self.pivots.is_multiple_of(CHECK_PERIOD) || before.weight > HEAVIEST_WEIGHT {
            self.check();
        }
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
        self.basis.follow(&self.moves, &mut self.changes);
        self.advance(1.0);
    }

    /// Works out the rows' sums afresh, and starts over if values or reduced costs have drifted.
    #[cold]
    fn check(&mut self) {
        let mut is_sound = true;
        for index in 0..self.unknowns.len() {
            let (entries, is_basic) = (&self.basis.entries[index], self.basis.is_basic(index));
            self.basis.work += 2 + entries.len();
            let total = |part: fn(&Unknown) -> f64| {
                entries.iter().map(|&(other, weight)| weight * part(&self.unknowns[other as usize])).sum::<f64>()
            };
            if let Some(cost) = self.costs.get(index) {
                let reduced_cost = cost - total(|row| row.reduced_cost);
                is_sound &= agree(reduced_cost, self.unknowns[index].reduced_cost);
            } else {
                let sum = total(|column| column.value);
                let row = &mut self.unknowns[index];
                row.value = sum;
                is_sound &= is_basic || agree(sum, row.bounds[row.side]);
                if is_basic { &mut self.suspects } else { &mut self.strays }.add(index, 0);
            }
            self.unknowns[index].weight = 1.0;
        }
        if is_sound { self.settle() } else { self.reset() }
    }
}

/// False if either is not a number.
fn agree(left: f64, right: f64) -> bool {
    (left - right).abs() <= DRIFT * (1.0 + right.abs())
}
