//! The decisions that a script asks for.

use rand::Rng;
use rand_pcg::Pcg64Mcg;
use sacre_propagation::{Atom, Cell, Domains, Network, Value, Var};

use crate::cursor::first_open;
use crate::cutoffs::Cutoffs;
use crate::script::{Script, ValueChoice, VariableChoice};
use crate::values::{random_value, towards, value_at};
use crate::weighted_degrees::WeightedDegrees;

#[derive(Clone, Copy)]
struct Entry {
    var: Var,
    variable_choice: VariableChoice,
    value_choice: ValueChoice,
    /// The place of the first entry of the next stage.
    stage_end: usize,
}

#[derive(Clone)]
pub struct Follower {
    /// The variables of all stages, and how many of them are known to be fixed.
    entries: Vec<Entry>,
    settled: Cell,
    /// Two bounds for each value of the warm start, and how many of them are known to be true or false.
    hints: Vec<Atom>,
    hinted: Cell,
    runs: u64,
    kept: Vec<(Var, f64)>,
    pub cutoffs: Option<Cutoffs>,
    /// By variable: its constraints, and those plus their failures.
    degrees: Vec<u32>,
    weights: WeightedDegrees,
    /// An inner value of an interval takes two decisions. This is the value of the last, if that was the first.
    half_chosen: Option<(Var, Value)>,
}

/// Two bounds for each value that its variable still has.
fn fixing(values: impl Iterator<Item = (Var, Value)>, domains: &Domains) -> Vec<Atom> {
    let possible = values.filter(|&(var, value)| domains.contains(var, value));
    possible.flat_map(|(var, value)| [var.at_least(value), var.at_most(value)]).collect()
}

/// The greatest value below the first hole.
fn end_of_first_interval(var: Var, domains: &Domains) -> Option<Value> {
    let values = domains.has_bits(var).then(|| domains.values(var))?;
    values.clone().zip(values.skip(1)).find(|(value, next)| value + 1 < *next).map(|(value, _)| value)
}

/// An interval cannot lose an inner value, so the values above it come first. Dropping medians ends at the top too.
fn avoiding(var: Var, value: Value, domains: &Domains) -> Atom {
    match value {
        _ if domains.has_bits(var) => var.not_equal(value),
        _ if value == domains.max(var) => var.at_most(value - 1),
        _ => var.at_least(value + 1),
    }
}

impl Follower {
    /// `None` if the script has no decision to make.
    pub fn new(script: &Script, declared: &[Var], network: &mut Network) -> Option<Self> {
        script.variables().next()?;
        let mut entries = Vec::new();
        for stage in &script.stages {
            let (variable_choice, value_choice) = (stage.variable_choice, stage.value_choice);
            let stage_end = entries.len() + stage.variables.len();
            let entry = |&place: &usize| Entry { var: declared[place], variable_choice, value_choice, stage_end };
            entries.extend(stage.variables.iter().map(entry));
        }
        let (domains, degrees) = (network.domains(), network.degrees());
        let hints = script.warm_start.iter().map(|&(place, value)| (declared[place], value));
        Some(Self {
            entries,
            hints: fixing(hints, domains),
            settled: network.domains_mut().new_cell(0),
            hinted: network.domains_mut().new_cell(0),
            runs: 0,
            kept: script.kept.iter().map(|&(place, chance)| (declared[place], chance)).collect(),
            cutoffs: script.cutoffs,
            weights: WeightedDegrees::new(degrees.iter().map(|&degree| u64::from(degree) + 1).collect()),
            degrees,
            half_chosen: None,
        })
    }

    pub fn begin_run(&mut self) {
        self.runs += 1;
    }

    /// The first decisions of a run that is to improve on `best`.
    pub fn keeping(&self, best: &[Value], root: &Domains, rng: &mut Pcg64Mcg) -> Vec<Atom> {
        let drawn = self.kept.iter().filter(|&&(_, chance)| rng.random_bool(chance));
        fixing(drawn.map(|&(var, _)| (var, best[var.index()])), root)
    }

    /// `None` once the variables of every stage are fixed.
    pub fn decision(&mut self, domains: &mut Domains, rng: &mut Pcg64Mcg) -> Option<Atom> {
        if self.runs <= 1 {
            let is_decided = |domains: &Domains, &atom: &Atom| domains.is_true(atom) || domains.is_false(atom);
            if let Some(place) = first_open(&self.hints, self.hinted, domains, is_decided) {
                return Some(self.hints[place]);
            }
        }
        if let Some((var, value)) = self.half_chosen.take()
            && domains.min(var) < value
            && domains.max(var) == value
        {
            return Some(var.at_least(value));
        }
        let first = first_open(&self.entries, self.settled, domains, |domains, entry| domains.is_fixed(entry.var))?;
        let Entry { mut var, variable_choice, value_choice, stage_end } = self.entries[first];
        if variable_choice != VariableChoice::First {
            domains.add_work(stage_end - first);
            let open =
                self.entries[first..stage_end].iter().map(|entry| entry.var).filter(|&var| !domains.is_fixed(var));
            let ranked = open.map(|var| (self.rank(variable_choice, var, domains, rng), var));
            var = ranked.min_by(|left, right| left.0.total_cmp(&right.0))?.1;
        }
        Some(self.split(value_choice, var, domains, rng))
    }

    /// The least comes first.
    fn rank(&self, choice: VariableChoice, var: Var, domains: &Domains, rng: &mut Pcg64Mcg) -> f64 {
        let (size, min, degree) = (domains.size(var) as f64, domains.min(var), f64::from(self.degrees[var.index()]));
        match choice {
            VariableChoice::First => 0.0,
            VariableChoice::FewestValues => size,
            VariableChoice::MostValues => -size,
            VariableChoice::LeastMinimum => min as f64,
            VariableChoice::GreatestMaximum => -domains.max(var) as f64,
            VariableChoice::MostConstraints => -degree,
            VariableChoice::FewestValuesThenConstraints => size + 1.0 / (degree + 2.0),
            VariableChoice::GreatestRegret => (min - value_at(1, var, domains)) as f64,
            VariableChoice::FewestValuesByWeight => size / self.weights.of(var),
            VariableChoice::Random => rng.random(),
        }
    }

    fn split(&mut self, choice: ValueChoice, var: Var, domains: &Domains, rng: &mut Pcg64Mcg) -> Atom {
        let (min, max) = (domains.min(var), domains.max(var));
        let middle = (min + max).div_euclid(2);
        let median = || value_at((domains.size(var) - 1) / 2, var, domains);
        let value = match choice {
            ValueChoice::Least => return var.at_most(min),
            ValueChoice::Greatest => return var.at_least(max),
            ValueChoice::LowerHalf => return var.at_most(middle),
            ValueChoice::UpperHalf => return var.at_least(middle + 1),
            ValueChoice::EitherHalf if rng.random() => return var.at_most(middle),
            ValueChoice::EitherHalf => return var.at_least(middle + 1),
            ValueChoice::FirstInterval => return var.at_most(end_of_first_interval(var, domains).unwrap_or(middle)),
            ValueChoice::AllButMedian => return avoiding(var, median(), domains),
            ValueChoice::AllButRandom => return avoiding(var, random_value(var, domains, rng), domains),
            ValueChoice::AllButLeast => return var.at_least(min + 1),
            ValueChoice::AllButGreatest => return var.at_most(max - 1),
            ValueChoice::Middle if domains.contains(var, middle) => middle,
            ValueChoice::Middle => domains.values(var).min_by_key(|value| (2 * value - min - max).abs()).unwrap_or(min),
            ValueChoice::Median => median(),
            ValueChoice::Random => random_value(var, domains, rng),
        };
        self.half_chosen = Some((var, value));
        towards(var, value, false, domains)
    }

    /// Weighs the conflict that the network is in.
    pub fn note_conflict(&mut self, network: &Network) {
        self.weights.note_conflict(network);
    }
}
