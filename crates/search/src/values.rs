//! Choosing the value to try for a variable.

use rand::Rng;
use rand_pcg::Pcg64Mcg;
use sacre_propagation::{Atom, Cost, Domains, Value, Var, bits};

use crate::strategy::ValueOrder;

/// After a failure on an interval wider than this, it is halved: trying one value at a time would creep.
const SPLIT_SIZE: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preference {
    /// The end of the domain that the objective favours; otherwise the least value.
    Cheapest,
    Least,
    Greatest,
    Random,
}

#[derive(Clone)]
pub struct Values {
    /// If it is named, it overrules the preference and the saved values.
    pub order: ValueOrder,
    pub preference: Preference,
    /// Whether `saved` is tried before the preference.
    pub follows_saved: bool,
    /// For each variable, its value in the best solution or when it was last fixed.
    saved: Vec<Value>,
    /// Whether `target` is tried before `saved`.
    pub follows_target: bool,
    /// For each variable, its value in the longest partial assignment. It is empty until one is noted.
    target: Vec<Value>,
    /// The variables that the objective wants high.
    wanted_high: Vec<bool>,
}

/// No value is saved. It lies below every domain, and halves the memory that an `Option` would take.
const UNSET: Value = Value::MIN;

impl Values {
    pub fn new(domains: &Domains, cost: Option<&Cost>) -> Self {
        let mut wanted_high = vec![false; domains.var_count()];
        for &(_, signed) in cost.iter().flat_map(|cost| &cost.terms) {
            wanted_high[signed.var().index()] = signed.side() == 1;
        }
        Self {
            order: ValueOrder::Auto,
            preference: Preference::Cheapest,
            follows_saved: false,
            saved: vec![UNSET; domains.var_count()],
            follows_target: false,
            target: Vec::new(),
            wanted_high,
        }
    }

    pub fn grow(&mut self, var_count: usize) {
        self.saved.resize(var_count, UNSET);
        self.wanted_high.resize(var_count, false);
    }

    /// Saves values for the first variables.
    pub fn save_all(&mut self, values: &[Value]) {
        self.saved[..values.len()].copy_from_slice(values);
    }

    /// Moves the saved value of a variable into its current domain.
    #[inline]
    pub fn save_within_domain(&mut self, var: Var, domains: &Domains) {
        let value = self.saved[var.index()].clamp(domains.min(var), domains.max(var));
        self.saved[var.index()] = domains.next_value(var, value).unwrap_or(value);
    }

    pub fn forget(&mut self) {
        self.saved.fill(UNSET);
        self.target.clear();
    }

    pub fn aim_at(&mut self, var: Var, value: Value) {
        self.target.resize(self.saved.len(), UNSET);
        self.target[var.index()] = value;
    }

    /// Makes the target's values the saved ones.
    pub fn save_target(&mut self) {
        let pairs = self.saved.iter_mut().zip(self.target.drain(..));
        pairs.filter(|(_, aim)| *aim != UNSET).for_each(|(saved, aim)| *saved = aim);
    }

    /// The value that the variable leans to, which may be outside its domain.
    pub fn leaning(&self, var: Var, domains: &Domains, rng: &mut Pcg64Mcg) -> Value {
        self.saved_value(var).unwrap_or_else(|| self.preferred(var, domains, rng))
    }

    pub fn saved_value(&self, var: Var) -> Option<Value> {
        let follows = self.follows_saved && self.order == ValueOrder::Auto;
        let aim = self.target.get(var.index()).filter(|&&aim| self.follows_target && aim != UNSET);
        Some(*aim.unwrap_or(&self.saved[var.index()])).filter(|&saved| follows && saved != UNSET)
    }

    fn preferred(&self, var: Var, domains: &Domains, rng: &mut Pcg64Mcg) -> Value {
        let preference = match self.order {
            ValueOrder::Auto => self.preference,
            ValueOrder::Min => Preference::Least,
            ValueOrder::Max => Preference::Greatest,
            ValueOrder::Random => Preference::Random,
        };
        match preference {
            Preference::Least => domains.min(var),
            Preference::Cheapest if !self.wanted_high[var.index()] => domains.min(var),
            Preference::Cheapest | Preference::Greatest => domains.max(var),
            Preference::Random => random_value(var, domains, rng),
        }
    }

    /// A decision on an open variable. With `cautious`, a wide interval is halved.
    pub fn decision(&self, var: Var, cautious: bool, domains: &Domains, rng: &mut Pcg64Mcg) -> Atom {
        let mut value = self.leaning(var, domains, rng);
        if !domains.contains(var, value) {
            value = self.preferred(var, domains, rng);
        }
        towards(var, value, cautious, domains)
    }

    /// As [`Values::decision`], for the end of the domain that the objective favours.
    pub fn cheapest_decision(&self, var: Var, cautious: bool, domains: &Domains) -> Atom {
        towards(var, if self.wanted_high[var.index()] { domains.max(var) } else { domains.min(var) }, cautious, domains)
    }
}

/// A decision on an open variable that keeps `value`, which is in its domain.
pub fn towards(var: Var, value: Value, cautious: bool, domains: &Domains) -> Atom {
    let (min, max) = (domains.min(var), domains.max(var));
    if domains.has_bits(var) {
        var.equal(value)
    } else if cautious && domains.size(var) > SPLIT_SIZE {
        let middle = min + (max - min) / 2;
        if value <= middle { var.at_most(middle) } else { var.at_least(middle + 1) }
    } else if value < max {
        var.at_most(value)
    } else {
        var.at_least(value)
    }
}

pub fn random_value(var: Var, domains: &Domains, rng: &mut Pcg64Mcg) -> Value {
    value_at(rng.random_range(0..domains.size(var)), var, domains)
}

/// The value that has this many below it.
pub fn value_at(rank: u64, var: Var, domains: &Domains) -> Value {
    let index = bits::ones(domains.words(var)).nth(rank as usize);
    index.map_or(domains.min(var) + rank as Value, |index| domains.layout(var).value(index))
}
