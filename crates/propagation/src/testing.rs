//! The generic test of a propagator against its definition.
//!
//! It draws small domains with holes and negative values, makes random decisions and backtracks, and compares with
//! enumeration at each step: no solution is lost, no invalid full assignment is accepted, the declared consistency
//! holds, backtracking restores the domains, and each reason was true before its atom and implies it. Every solution
//! also satisfies the propagator's linear rows, and the dependences that it gives for its bounds.

use std::ops::{Index, RangeInclusive};

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use sacre_sets::IntSet;

use crate::creep::{Pace, dependence_at};
use crate::prelude::*;
use crate::{Network, Position};

const CASES: u64 = 400;
const STEPS: usize = 24;

/// A network under construction, with a source of randomness.
pub struct Case {
    pub network: Network,
    rng: Pcg64Mcg,
    claimed: Consistency,
}

/// A value for each variable.
#[derive(Clone, Debug)]
pub struct Values(Vec<Value>);

impl Index<Var> for Values {
    type Output = Value;

    fn index(&self, var: Var) -> &Value {
        &self.0[var.index()]
    }
}

impl Values {
    pub fn of(&self, vars: &[Var]) -> Vec<Value> {
        vars.iter().map(|&var| self[var]).collect()
    }

    pub fn satisfies(&self, atom: Atom) -> bool {
        atom.holds_for(self[atom.var()])
    }
}

impl Case {
    pub fn int(&mut self, range: RangeInclusive<Value>) -> Value {
        self.rng.random_range(range)
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.rng.random_bool(probability)
    }

    pub fn pick<T: Copy>(&mut self, choices: impl AsRef<[T]>) -> T {
        choices.as_ref()[self.rng.random_range(0..choices.as_ref().len())]
    }

    /// A variable with bits, over most of `range`.
    pub fn var(&mut self, range: RangeInclusive<Value>) -> Var {
        let (certain, density) = (self.int(range.clone()), self.pick([0.6, 0.8, 1.0]));
        let values: IntSet = range.filter(|&value| value == certain || self.chance(density)).collect();
        let var = self.network.add_var(&values);
        self.network.domains_mut().require_bits(var);
        var
    }

    pub fn vars(&mut self, count: usize, range: RangeInclusive<Value>) -> Vec<Var> {
        (0..count).map(|_| self.var(range.clone())).collect()
    }

    /// A variable without bits, over all of `range`.
    pub fn interval_var(&mut self, range: RangeInclusive<Value>) -> Var {
        let var = self.network.add_var(&IntSet::from(-100_000..=100_000));
        self.network.add_clause(&[var.at_least(*range.start())]);
        self.network.add_clause(&[var.at_most(*range.end())]);
        var
    }

    /// A small variable of any kind: with consecutive bits, with a table of values, or an interval.
    pub fn any_var(&mut self) -> Var {
        match self.int(0..=4) {
            0 => self.interval_var(-2..=3),
            1 => self.network.add_var(&[-70, -1, 0, 2, 3, 66].into_iter().collect()),
            _ => self.var(-3..=3),
        }
    }

    /// A variable of several words.
    pub fn long_var(&mut self) -> Var {
        self.var(-40..=100)
    }

    pub fn atom(&mut self, var: Var) -> Atom {
        let values: Vec<Value> = self.network.domains().values(var).collect();
        let value = self.pick(values);
        self.pick([var.at_least(value), var.at_most(value), var.equal(value), var.not_equal(value)])
    }

    /// Posts a propagator. The test asks no more of the case than the consistency that it declares.
    pub fn post(&mut self, propagator: impl Propagator + 'static) {
        self.claimed = self.claimed.min(propagator.consistency());
        self.network.post(propagator);
    }
}

/// Tests a propagator on `N` distinct variables of any kind.
pub fn check_against_definition<const N: usize, P: Propagator + 'static>(
    consistency: Consistency,
    build: impl Fn([Var; N]) -> P,
    definition: impl Fn([Value; N]) -> bool + Copy,
) {
    check_cases(consistency, |case| {
        let vars = [(); N].map(|()| case.any_var());
        case.post(build(vars));
        move |values| definition(vars.map(|var| values[var]))
    });
}

/// Tests networks made by `build`, which returns their definition over all their variables.
/// `consistency` is checked in every case whose propagators declare it, and there must be such cases.
pub fn check_cases<D: Fn(&Values) -> bool>(consistency: Consistency, build: impl Fn(&mut Case) -> D) {
    let (mut reasons, mut strongest) = (0, Consistency::Partial);
    for seed in 0..CASES {
        let mut case = Case { network: Network::new(), rng: Pcg64Mcg::seed_from_u64(seed), claimed: consistency };
        let definition = build(&mut case);
        strongest = strongest.max(case.claimed);
        case.network.set_explaining(seed % 8 != 0);
        case.network.creep.pace = if seed % 2 == 0 { Pace::Normal } else { Pace::Eager };
        let solutions = assignments(&listed(&case.network)).into_iter().filter(&definition).collect();
        reasons += RandomSearch { case, seed, solutions, definition: &definition, decisions: Vec::new() }.run();
    }
    assert!(reasons > 0, "no case deduced anything");
    assert_eq!(strongest, consistency, "no case declared the consistency");
}

/// Tests the reasons of a whole network against its own solutions, which the caller has checked.
pub fn check_network(network: Network, seed: u64) {
    let (mut copy, mut found) = (network.clone(), Vec::new());
    if copy.propagate().is_ok() {
        enumerate(&mut copy, &network.domains().vars().collect::<Vec<_>>(), &mut found);
    }
    let mut case = Case { network, rng: Pcg64Mcg::seed_from_u64(seed), claimed: Consistency::Partial };
    case.network.set_explaining(true);
    let solutions = found.into_iter().map(Values).collect();
    // Only a claim of bounds consistency would read the definition.
    RandomSearch { case, seed, solutions, definition: &|_| true, decisions: Vec::new() }.run();
}

/// Fixes the variables in turn to their least values, after any advice. No decision may fail.
pub fn follow_advice(network: &mut Network, vars: &[Var]) {
    network.propagate().expect("the root is consistent");
    for &var in vars {
        while !network.domains().is_fixed(var) {
            let decision = network.advice(var).unwrap_or(var.at_most(network.domains().min(var)));
            network.decide(decision).expect("advice avoids conflicts");
        }
    }
}

/// Lists solutions in lexicographic order. One that leaves an auxiliary variable free is listed more than once.
pub fn enumerate(network: &mut Network, declared: &[Var], found: &mut Vec<Vec<i64>>) {
    let (domains, level) = (network.domains(), network.level());
    let Some(var) = declared.iter().copied().chain(domains.vars()).find(|&var| !domains.is_fixed(var)) else {
        return found.push(declared.iter().map(|&var| domains.min(var)).collect());
    };
    let half = var.at_most((domains.min(var) + domains.max(var)).div_euclid(2));
    for atom in [half, !half] {
        if network.decide(atom).is_ok() {
            enumerate(network, declared, found);
        }
        network.backtrack_to(level);
    }
}

fn listed(network: &Network) -> Vec<Vec<Value>> {
    network.domains().vars().map(|var| network.domains().values(var).collect()).collect()
}

fn assignments(domains: &[Vec<Value>]) -> Vec<Values> {
    let total = domains.iter().map(Vec::len).product();
    let decode = |mut code: usize| {
        let digit = |domain: &Vec<Value>| {
            let value = domain[code % domain.len()];
            code /= domain.len();
            value
        };
        Values(domains.iter().map(digit).collect())
    };
    (0..total).map(decode).collect()
}

struct RandomSearch<'a> {
    case: Case,
    seed: u64,
    solutions: Vec<Values>,
    definition: &'a dyn Fn(&Values) -> bool,
    /// Each decision, with the domains before it.
    decisions: Vec<(Atom, Vec<Vec<Value>>)>,
}

impl RandomSearch<'_> {
    /// Returns how many reasons it checked.
    fn run(mut self) -> usize {
        if self.case.network.propagate().is_err() {
            assert!(self.solutions.is_empty(), "seed {}: a solution was lost at the root", self.seed);
            return 0;
        }
        self.check_fixpoint();
        self.check_rows();
        let mut reasons = 0;
        for _ in 0..STEPS {
            let domains = self.case.network.domains();
            let open: Vec<Var> = domains.vars().filter(|&var| !domains.is_fixed(var)).collect();
            if open.is_empty() || self.case.chance(0.1) {
                self.backtrack();
                continue;
            }
            let var = self.case.pick(open);
            let advice = self.case.network.advice(var);
            let decision = advice.filter(|_| self.case.chance(0.5)).unwrap_or_else(|| self.case.atom(var));
            let domains = self.case.network.domains();
            assert!(advice.is_none_or(|atom| !domains.is_true(atom) && !domains.is_false(atom)), "seed {}", self.seed);
            if domains.is_true(decision) || !(decision.is_bound() || domains.has_bits(var)) {
                continue;
            }
            self.decisions.push((decision, listed(&self.case.network)));
            let failed = self.case.network.decide(decision).is_err();
            reasons += self.check_reasons(failed);
            self.check_dependences();
            if failed {
                assert!(self.surviving().next().is_none(), "seed {}: a solution was lost in a conflict", self.seed);
                self.backtrack();
            } else {
                self.check_fixpoint();
            }
        }
        reasons
    }

    fn check_rows(&self) {
        let rows = self.case.network.rows(Detail::Values, usize::MAX).expect("there is room for every row");
        for (row, values) in rows.rows.iter().flat_map(|row| self.solutions.iter().map(move |values| (row, values))) {
            let value_of = |term| match term {
                Term::Var(var) => values[var],
                Term::Atom(atom) => values.satisfies(atom).into(),
                Term::Tuple(_) => unreachable!("tuples were not asked for"),
            };
            let sum: Value = row.terms.iter().map(|&(weight, term)| weight * value_of(term)).sum();
            let holds = if row.is_equation { sum == row.limit } else { sum <= row.limit };
            assert!(holds, "seed {}: {values:?} violates {row:?}", self.seed);
        }
    }

    fn backtrack(&mut self) {
        if !self.decisions.is_empty() {
            let level = self.case.int(0..=self.decisions.len() as Value - 1) as usize;
            self.case.network.backtrack_to(level);
            assert_eq!(listed(&self.case.network), self.decisions[level].1, "seed {}: not restored", self.seed);
            self.decisions.truncate(level);
        }
    }

    fn surviving(&self) -> impl Iterator<Item = &Values> {
        self.solutions.iter().filter(|values| self.decisions.iter().all(|(atom, _)| values.satisfies(*atom)))
    }

    fn check_fixpoint(&self) {
        let (domains, seed) = (self.case.network.domains(), self.seed);
        let surviving: Vec<&Values> = self.surviving().collect();
        for values in &surviving {
            assert!(domains.vars().all(|var| domains.contains(var, values[var])), "seed {seed}: lost {values:?}");
        }
        if domains.vars().all(|var| domains.is_fixed(var)) {
            assert!(!surviving.is_empty(), "seed {seed}: accepted {:?}", listed(&self.case.network));
        }
        let relaxed = self.bound_supports();
        for var in domains.vars() {
            for value in domains.values(var) {
                let is_bound = value == domains.min(var) || value == domains.max(var);
                let supported = match self.case.claimed {
                    Consistency::Arc if is_bound || domains.has_bits(var) => {
                        surviving.iter().any(|values| values[var] == value)
                    }
                    Consistency::Bounds if is_bound => {
                        relaxed.as_ref().is_none_or(|relaxed| relaxed.iter().any(|values| values[var] == value))
                    }
                    _ => true,
                };
                assert!(
                    supported,
                    "seed {seed}: {:?} has no support in {:?}",
                    var.equal(value),
                    listed(&self.case.network)
                );
            }
        }
    }

    /// The solutions within the bounds, holes ignored, if they are needed and few enough to list.
    fn bound_supports(&self) -> Option<Vec<Values>> {
        let domains = self.case.network.domains();
        let hulls = domains.vars().map(|var| domains.min(var)..=domains.max(var));
        let space: f64 = domains.vars().map(|var| (domains.max(var) - domains.min(var) + 1) as f64).product();
        (space <= 20_000.0 && self.case.claimed == Consistency::Bounds).then(|| {
            let hulls: Vec<Vec<Value>> = hulls.map(Iterator::collect).collect();
            assignments(&hulls).into_iter().filter(self.definition).collect()
        })
    }

    /// Checks the conflict, and the reason for every atom that the last decision made true.
    fn check_reasons(&mut self, failed: bool) -> usize {
        let mut reason = Vec::new();
        if failed {
            self.case.network.explain_conflict(&mut reason);
            self.check_reason(Atom::FALSE, self.case.network.domains().now(), &reason);
        }
        self.case.network.domains_mut().index_history();
        let before = self.decisions.last().expect("a decision was made").1.clone();
        let mut checked = usize::from(failed);
        for (var, values) in self.case.network.domains().vars().zip(before) {
            for value in values {
                for atom in [var.at_least(value), var.at_most(value), var.equal(value), var.not_equal(value)] {
                    let domains = self.case.network.domains();
                    if !domains.is_true(atom) || !(atom.is_bound() || domains.has_bits(var)) {
                        continue;
                    }
                    let position = domains.position_of(atom);
                    reason.clear();
                    if position > Position::ROOT && self.case.network.explain(atom, position, &mut reason) {
                        self.check_reason(atom, position, &reason);
                        checked += 1;
                    }
                }
            }
        }
        checked
    }

    fn check_dependences(&mut self) {
        let Network { domains, differences, agenda, .. } = &mut self.case.network;
        for position in domains.positions_from(domains.events_of(domains.level()).start) {
            let Some(dependence) = dependence_at(position, domains, differences, agenda) else { continue };
            let moved = domains.event(position.index()).request.bound().expect("a dependence is that of a bound");
            let (seed, premises) = (self.seed, &dependence.premises);
            assert!(premises.iter().all(|&atom| domains.is_true(atom)), "seed {seed}: {dependence:?} does not apply");
            for values in self.solutions.iter().filter(|values| premises.iter().all(|&atom| values.satisfies(atom))) {
                let value = |signed: SignedVar| signed.sign() * values[signed.var()];
                let holds = dependence.cases.iter().any(|case| {
                    let sum: Value = case.terms.iter().map(|&(coefficient, term)| coefficient * value(term)).sum();
                    case.weight * value(moved.signed_var()) >= case.constant + sum
                });
                assert!(holds, "seed {seed}: {values:?} violates {dependence:?}, for {moved:?}");
            }
        }
    }

    fn check_reason(&self, atom: Atom, position: Position, reason: &[Atom]) {
        let (network, seed) = (&self.case.network, self.seed);
        for &premise in reason {
            assert!(network.domains().is_true(premise), "seed {seed}: {premise:?} is not true, for {atom:?}");
            let since = network.domains().position_of(premise);
            let nearer = || network.derivation_depth(premise, since) < network.derivation_depth(atom, since);
            assert!(since < position || (since == position && nearer()), "seed {seed}: {premise:?} follows {atom:?}");
        }
        let refutes =
            |values: &&Values| !values.satisfies(atom) && reason.iter().all(|&premise| values.satisfies(premise));
        let counterexample = self.solutions.iter().find(refutes);
        assert!(counterexample.is_none(), "seed {seed}: {reason:?} does not imply {atom:?}: {counterexample:?}");
    }
}
