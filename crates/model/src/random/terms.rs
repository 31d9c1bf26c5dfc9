//! Random variables, expressions, lists and conditions.

use std::ops::RangeInclusive;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::*;

const MAX_ASSIGNMENTS: u64 = 4000;
const FAR_VALUES: [i64; 8] =
    [-2_147_483_648, -2_147_483_647, -1_000_000, -70, 130, 65_536, 2_147_483_646, 2_147_483_647];
pub(super) const ORDERS: [Comparison; 4] = [Comparison::Lt, Comparison::Le, Comparison::Ge, Comparison::Gt];

/// The variables of an instance, and a generator of terms over them.
pub(super) struct Source {
    rng: Pcg64Mcg,
    pub instance: Instance,
    integers: Vec<VarId>,
    booleans: Vec<VarId>,
    /// Some values are far apart, or near the ends of 32 bits.
    wide: bool,
}

impl Source {
    pub fn new(seed: u64) -> Self {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let wide = rng.random_bool(0.12);
        let mut source = Self { rng, instance: Instance::default(), integers: Vec::new(), booleans: Vec::new(), wide };
        let booleans = source.size(1..=3);
        source.booleans = source.instance.add_array("b", &[booleans], 0..=1);
        let count = source.size(3..=5);
        let mut assignments = 1 << booleans;
        let shared = source.chance(0.3).then(|| source.domain());
        for number in 0..count {
            let domain = shared.clone().unwrap_or_else(|| source.domain());
            assignments *= domain.len();
            if assignments <= MAX_ASSIGNMENTS {
                source.integers.push(source.instance.add_var(&format!("x{number}"), domain));
            }
        }
        source
    }

    fn domain(&mut self) -> IntSet {
        match self.size(0..=9) {
            0..=5 if self.wide => self.several(2..=4, Self::value).into_iter().collect(),
            0..=3 => (0..=self.int(1..=4)).into(),
            4..=5 => (self.int(-3..=1)..=self.int(1..=3)).into(),
            _ => self.several(2..=6, Self::value).into_iter().collect(),
        }
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.rng.random_bool(probability)
    }

    pub fn size(&mut self, range: RangeInclusive<usize>) -> usize {
        self.rng.random_range(range)
    }

    pub fn int(&mut self, range: RangeInclusive<i64>) -> i64 {
        self.rng.random_range(range)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.size(0..=choices.len() - 1)]
    }

    pub fn times<T>(&mut self, count: usize, mut draw: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..count).map(|_| draw(self)).collect()
    }

    pub fn several<T>(&mut self, counts: RangeInclusive<usize>, draw: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let count = self.size(counts);
        self.times(count, draw)
    }

    pub fn assignment(&mut self) -> Vec<i64> {
        let domains = self.instance.domains.clone();
        domains.iter().map(|domain| self.pick(&domain.iter().collect::<Vec<_>>())).collect()
    }

    pub fn value(&mut self) -> i64 {
        match self.size(0..=9) {
            0..=3 if self.wide => self.pick(&FAR_VALUES),
            0..=6 => self.int(0..=3),
            _ => self.int(-3..=6),
        }
    }

    /// Values without repeats, in any order.
    pub fn distinct_values(&mut self, counts: RangeInclusive<usize>) -> Vec<i64> {
        let mut values: Vec<_> = self.several(counts, Self::value).into_iter().collect::<IntSet>().iter().collect();
        values.shuffle(&mut self.rng);
        values
    }

    fn set(&mut self) -> IntSet {
        let low = self.int(-2..=3);
        if self.chance(0.5) {
            (low..=low + self.int(0..=3)).into()
        } else {
            self.several(0..=4, Self::value).into_iter().collect()
        }
    }

    pub fn boolean(&mut self) -> Expr {
        self.pick(&self.booleans.clone()).into()
    }

    pub fn var(&mut self) -> Expr {
        if self.chance(0.15) { self.boolean() } else { self.pick(&self.integers.clone()).into() }
    }

    fn leaf(&mut self) -> Expr {
        if self.chance(0.3) { self.value().into() } else { self.var() }
    }

    /// Mostly a variable, and else a constant or an expression.
    pub fn term(&mut self) -> Expr {
        if self.chance(0.2) { self.number(1) } else { self.leaf() }
    }

    /// Half of the lists hold only variables, which repeat only when they run out.
    pub fn list(&mut self, length: usize) -> List {
        if self.chance(0.5) {
            return self.times(length, Self::term);
        }
        self.integers.shuffle(&mut self.rng);
        self.integers.iter().chain(&self.booleans).cycle().take(length).map(|&var| var.into()).collect()
    }

    pub fn rows(&mut self, count: usize, length: usize) -> Vec<List> {
        self.list(count * length).chunks(length).map(<[Expr]>::to_vec).collect()
    }

    pub fn coefficients(&mut self, length: usize) -> List {
        let variable = self.chance(0.2);
        self.times(length, |source| if variable { source.leaf() } else { source.value().into() })
    }

    /// Lengths or heights: small, perhaps zero, and never negative.
    pub fn amounts(&mut self, length: usize) -> List {
        let is_natural = |var: &&VarId| self.instance.domains[var.index()].min() >= Some(0);
        let naturals: Vec<_> = self.integers.iter().chain(&self.booleans).filter(is_natural).copied().collect();
        let share = self.pick(&[0.0, 0.5]);
        self.times(
            length,
            |source| if source.chance(share) { source.pick(&naturals).into() } else { source.int(0..=3).into() },
        )
    }

    pub fn condition(&mut self) -> Condition {
        let operand = if self.chance(0.5) { self.value().into() } else { self.term() };
        match self.size(0..=9) {
            0 => Condition::In(self.set()),
            1 => Condition::NotIn(self.set()),
            2 => Condition::Compare(Comparison::Ne, operand),
            3..=5 => Condition::Compare(Comparison::Eq, operand),
            _ => Condition::Compare(self.pick(&ORDERS), operand),
        }
    }

    fn operation(&mut self, operators: &[Operator], operand: impl FnMut(&mut Self) -> Expr) -> Expr {
        let operator = self.pick(operators);
        let extra = if operator.arity().contains(&4) && self.chance(0.3) { self.size(1..=2) } else { 0 };
        Expr::op(operator, self.times(operator.arity().start() + extra, operand))
    }

    /// An integer expression, of about `depth` levels.
    pub fn number(&mut self, depth: usize) -> Expr {
        use Operator::*;
        if depth == 0 {
            return self.leaf();
        }
        let operand = |source: &mut Self| {
            let depth = source.size(0..=depth - 1);
            source.number(depth)
        };
        match self.size(0..=11) {
            0 => self.test(depth - 1),
            1 => Expr::op(If, [self.test(depth - 1), operand(self), operand(self)]),
            2 if self.wide => Expr::op(Pow, [self.leaf(), self.int(-1..=2).into()]),
            2 => Expr::op(Pow, [self.leaf(), self.leaf()]),
            _ => self.operation(&[Neg, Abs, Sqr, Add, Add, Add, Mul, Mul, Min, Max, Sub, Sub, Dist, Div, Mod], operand),
        }
    }

    /// An expression whose value is 0 or 1.
    pub fn test(&mut self, depth: usize) -> Expr {
        use Operator::*;
        let lower = |source: &mut Self| source.size(0..=depth.saturating_sub(1));
        match self.size(0..=9) {
            0..=2 if depth == 0 => self.boolean(),
            0..=3 if depth > 0 => self.operation(&[Not, And, Or, Or, Xor, Iff, Imp], |source| {
                let depth = lower(source);
                source.test(depth)
            }),
            4 => {
                let depth = lower(self);
                self.number(depth).member_of(self.set())
            }
            _ => self.operation(&[Lt, Le, Ge, Gt, Eq, Eq, Ne], |source| {
                let depth = lower(source);
                source.number(depth)
            }),
        }
    }
}
