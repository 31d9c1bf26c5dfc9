//! The test of one rule alone, against enumeration.

use sacre_model::random::{brute_force, tiny_instance};
use sacre_model::{Constraint, Expr, Goal, Instance, Measure, Objective, Operator, VarId};
use sacre_propagation::testing::enumerate;
use sacre_propagation::{Network, Var};

use crate::build::Builder;
use crate::{CompileOptions, flatten, post};

const SEEDS: u64 = 150;

pub use rand::Rng;
pub type Random = rand_pcg::Pcg64Mcg;
type Lister = fn(&mut Network, &[Var], &mut Vec<Vec<i64>>);
type Rule = fn(&mut Builder) -> usize;

/// Checks on the instances of `generate` that the rule neither loses, adds nor repeats a solution, and that it
/// applies to a tenth of them at least.
pub fn check_rule(rule: Rule, generate: impl Fn(&mut Random) -> Instance) {
    check_each(rule, enumerate, generate, |instance, found| found == brute_force(instance));
}

/// The same for a rule that adds no solution, and keeps one of the best.
pub fn check_losing_rule(rule: Rule, generate: impl Fn(&mut Random) -> Instance) {
    check_each(rule, enumerate_declared, generate, |instance, found| {
        let cost = |solution: &Vec<i64>| {
            let objective = instance.objective.as_ref()?;
            objective.value(solution).map(|value| if objective.goal == Goal::Minimize { value } else { -value })
        };
        found.iter().all(|solution| instance.check(solution).is_ok())
            && found.iter().map(cost).min() == brute_force(instance).iter().map(cost).min()
    });
}

fn check_each(
    rule: Rule,
    list: Lister,
    generate: impl Fn(&mut Random) -> Instance,
    is_right: impl Fn(&Instance, Vec<Vec<i64>>) -> bool,
) {
    let seeds = SEEDS * std::env::var("SACRE_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let mut applied = 0;
    for seed in 0..seeds {
        let instance = generate(&mut rand::SeedableRng::seed_from_u64(seed));
        let (times, found) = apply(rule, list, &instance);
        applied += u64::from(times > 0);
        assert!(is_right(&instance, found), "seed {seed}: {instance:?}");
    }
    assert!(applied >= seeds / 10, "the rule applied to {applied} instances");
}

pub fn solutions_after(rule: Rule, instance: &Instance) -> Vec<Vec<i64>> {
    apply(rule, enumerate, instance).1
}

/// How many times the rule applies, and the solutions that are left. With a cost, those at its least value.
fn apply(rule: Rule, list: Lister, instance: &Instance) -> (usize, Vec<Vec<i64>>) {
    let options = CompileOptions::default();
    let mut builder = Builder::new(flatten(instance, &options).unwrap(), &options);
    let times = if builder.is_refuted() { 0 } else { rule(&mut builder) };
    let (mut problem, mut found) = (post(builder.flat, &options), Vec::new());
    let (network, cost) = (&mut problem.network, problem.cost.as_ref().map_or(Var::ZERO.plus(), |cost| cost.var));
    while found.is_empty() && network.propagate().is_ok() {
        let is_least = cost.at_most(network.domains().lower(cost));
        if network.decide(is_least).is_ok() {
            list(network, &problem.declared, &mut found);
        }
        network.backtrack_to(0);
        network.add_clause(&[!is_least]);
    }
    (times, found)
}

/// As [`enumerate`], with only one way to extend each solution to the auxiliary variables.
fn enumerate_declared(network: &mut Network, declared: &[Var], found: &mut Vec<Vec<i64>>) {
    let (domains, level, before) = (network.domains(), network.level(), found.len());
    let Some(var) = declared.iter().copied().chain(domains.vars()).find(|&var| !domains.is_fixed(var)) else {
        return enumerate(network, declared, found);
    };
    let half = var.at_most((domains.min(var) + domains.max(var)).div_euclid(2));
    for atom in [half, !half] {
        if (declared.contains(&var) || found.len() == before) && network.decide(atom).is_ok() {
            enumerate_declared(network, declared, found);
        }
        network.backtrack_to(level);
    }
}

pub fn any_kind(random: &mut Random) -> Instance {
    Instance { objective: None, ..tiny_instance(random.random()) }
}

/// Gives the instance a linear objective on some of its variables.
pub fn with_objective(mut instance: Instance, random: &mut Random) -> Instance {
    let term =
        |id| Expr::op(Operator::Mul, [[0, 0, 0, -1, 1, 2_i64][random.random_range(0..6)].into(), VarId(id).into()]);
    let terms = (0..instance.domains.len() as u32).map(term).chain([0.into()]);
    instance.objective =
        Some(Objective { goal: Goal::Minimize, measure: Measure::Expr(Expr::op(Operator::Add, terms)) });
    instance
}

fn pick<T: Clone>(random: &mut Random, choices: &[T]) -> T {
    choices[random.random_range(0..choices.len())].clone()
}

/// Connectives to a depth, over comparisons of `operands` with each other and with constants.
pub fn test(random: &mut Random, operands: &[Expr], depth: usize) -> Expr {
    use Operator::*;
    if depth > 0 && random.random_bool(0.8) {
        let connective = pick(random, &[And, Or, Or, Imp, Iff, Xor]);
        return Expr::op(connective, [test(random, operands, depth - 1), test(random, operands, depth - 1)]);
    }
    let other = if random.random() { pick(random, operands) } else { random.random_range(0..=1_i64).into() };
    Expr::op(pick(random, &[Eq, Ne, Le, Lt, Ge]), [pick(random, operands), other])
}

/// Predicates on six variables, most of which have two values.
pub fn logic(random: &mut Random) -> Instance {
    let mut instance = Instance::default();
    let vars = Vec::from_iter((0..6).map(|_| instance.add_var("x", 0..=pick(random, &[1, 1, 1, 2, 3])).into()));
    for _ in 0..random.random_range(1..=4) {
        let predicate = if random.random_bool(0.3) {
            let count = Expr::op(Operator::Add, (0..4).map(|_| test(random, &vars, 1)));
            Expr::op(pick(random, &[Operator::Le, Operator::Ge, Operator::Eq]), [count, 2.into()])
        } else {
            test(random, &vars, 2)
        };
        instance.add_constraint(Constraint::Intension(predicate));
    }
    instance
}

/// Predicates on sums and extrema, whose variables are too wide to be listed in a table.
pub fn arithmetic(random: &mut Random) -> Instance {
    use Operator::*;
    let mut instance = Instance::default();
    let vars = [0..=2, -75..=0, 0..=75].map(|values| Expr::from(instance.add_var("x", values)));
    let operation = |random: &mut Random, operands: &[Expr]| {
        Expr::op(pick(random, &[Add, Sub, Max, Max, Min]), [pick(random, operands), pick(random, &vars)])
    };
    let inner = [operation(random, &vars), operation(random, &vars), vars[0].clone()];
    let operands = [operation(random, &inner), operation(random, &inner), inner[0].clone(), vars[1].clone()];
    for _ in 0..random.random_range(1..=2) {
        instance.add_constraint(Constraint::Intension(test(random, &operands, 1)));
    }
    instance
}

pub fn exprs(ids: &[VarId]) -> Vec<Expr> {
    ids.iter().map(|&id| id.into()).collect()
}

/// Small constants, and at times the one variable `size`.
fn sizes(random: &mut Random, count: usize, size: VarId) -> Vec<Expr> {
    let entry = |_| if random.random_bool(0.2) { size.into() } else { random.random_range(1..=3_i64).into() };
    (0..count).map(entry).collect()
}

/// Three boxes, of which some have a variable side that may be 0.
pub fn boxes(random: &mut Random, dimensions: usize) -> Instance {
    let mut instance = Instance::default();
    let size = instance.add_var("size", random.random_range(0..=1)..=2);
    let origins = instance.add_array("origin", &[3, dimensions], 0..=if dimensions == 1 { 5 } else { 2 });
    let origins = origins.chunks(dimensions).map(exprs).collect();
    let lengths = (0..3).map(|_| sizes(random, dimensions, size)).collect();
    instance.add_constraint(Constraint::NoOverlap { origins, lengths, zero_ignored: random.random() });
    instance
}

/// Four tasks on one resource, of which some have a variable length or height that may be 0.
pub fn resource(random: &mut Random) -> Instance {
    let mut instance = Instance::default();
    let size = instance.add_var("size", random.random_range(0..=1)..=2);
    let origins = exprs(&instance.add_array("start", &[4], 0..=4));
    let (lengths, heights, limit) = (sizes(random, 4, size), sizes(random, 4, size), random.random_range(2..=4).into());
    instance.add_constraint(Constraint::Cumulative { origins, lengths, ends: None, heights, limit, strict: false });
    instance
}
