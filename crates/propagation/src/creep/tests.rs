use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::Pace;
use crate::prelude::*;
use crate::propagators::arithmetic::{Equal, Linear, Product};
use crate::propagators::connection::{ElementBounds, Lex, Maximum};
use crate::propagators::scheduling::{Boxes, DetectablePrecedences, Shifted, Task, TimeTable};
use crate::testing::check_cases;
use crate::{Cause, Network, Propagation};

const HUGE: Value = 2_000_000_000;
/// Far below one tick for each value.
const LITTLE_WORK: u64 = 200_000;

type Holds = Box<dyn Fn(&dyn Fn(Var) -> Value) -> bool>;

fn signed_value(signed: SignedVar, value: &dyn Fn(Var) -> Value) -> Value {
    signed.sign() * value(signed.var())
}

/// Posts `condition => sum <= limit`.
fn at_most(network: &mut Network, condition: Atom, terms: &[(Value, Var)], limit: Value) {
    let signed = |&(factor, var): &(Value, Var)| (factor.abs(), if factor > 0 { var.plus() } else { var.minus() });
    let terms: Vec<_> = terms.iter().map(signed).collect();
    let linear = Linear::new(condition, &terms, limit, network.domains_mut());
    network.post(linear);
}

fn linear_link(network: &mut Network, condition: Atom, terms: &[(Value, Var)], limit: Value) -> Holds {
    at_most(network, condition, terms, limit);
    let terms = terms.to_vec();
    Box::new(move |value| {
        let sum: Value = terms.iter().map(|&(factor, var)| factor * value(var)).sum();
        !condition.holds_for(value(condition.var())) || sum <= limit
    })
}

/// Posts a constraint that tends to make `y` follow `x`. `switch` is 0 or 1, and `factor` is positive.
fn link(network: &mut Network, [x, y, z]: [Var; 3], [switch, factor]: [Var; 2], rng: &mut Pcg64Mcg) -> Holds {
    let condition = [Atom::TRUE, switch.at_least(1), switch.at_least(1), switch.at_most(0)][rng.random_range(0..4)];
    let is_off = move |value: &dyn Fn(Var) -> Value| !condition.holds_for(value(condition.var()));
    let (gap, a, b) = (rng.random_range(-1..=2), rng.random_range(1..=4), rng.random_range(3..=4));
    match rng.random_range(0..10) {
        0 | 1 => {
            network.add_difference(condition, x.plus(), gap, y.plus());
            Box::new(move |value| is_off(value) || value(x) + gap <= value(y))
        }
        2 => linear_link(network, condition, &[(4, x), (-b, y)], -gap),
        3 => linear_link(network, condition, &[(a, x), (1, z), (-a - 1, y)], -gap),
        4 => linear_link(network, condition, &[(a, x), (1, factor), (-a, y)], 1 - gap),
        5 => {
            let [result, first, second] = if a > 2 { [x, y, z].map(Var::plus) } else { [y, x, z].map(Var::minus) };
            network.post(Maximum::new(vec![first, second], result));
            Box::new(move |value| {
                [first, second].iter().any(|&term| signed_value(term, value) >= signed_value(result, value))
            })
        }
        6 => {
            network.post(ElementBounds::new(switch, |index| [x, z][index as usize], y, network.domains()));
            Box::new(move |value| value(y) == value([x, z][value(switch) as usize]))
        }
        7 => {
            network.post(Product { x, y: factor, z: y });
            Box::new(move |value| value(x) * value(factor) == value(y))
        }
        8 => {
            network.post(Equal::new(condition, Atom::FALSE, x, gap, y, network.domains()));
            Box::new(move |value| is_off(value) || value(x) + gap == value(y))
        }
        _ => {
            let lex = Lex::new(vec![(x, y), (factor, switch)], false, network.domains_mut());
            network.post(lex);
            Box::new(move |value| (value(x), value(factor)) <= (value(y), value(switch)))
        }
    }
}

/// Links the variables round a ring, and a few more times at random.
fn ring(network: &mut Network, vars: &[Var], small: [Var; 2], rng: &mut Pcg64Mcg) -> Vec<Holds> {
    let count = vars.len();
    let firsts: Vec<usize> = (0..count).chain((0..count / 2).map(|_| rng.random_range(0..count))).collect();
    let triple = |first: usize| [0, 1, 2].map(|step| vars[(first + step) % count]);
    firsts.into_iter().map(|first| link(network, triple(first), small, rng)).collect()
}

#[test]
fn a_sum_of_linked_pairs_agrees_with_its_definition() {
    check_cases(Consistency::Partial, |case| {
        let [x, z, y, w] = [2, 2, 20, 20].map(|max| case.interval_var(0..=max));
        let switches = [(); 2].map(|()| case.network.add_var(&(0..=1).into()).at_least(1));
        let slope = case.int(1..=2);
        let sums = [&[(slope, x), (1, y), (-slope, z), (-1, w)][..], &[(1, z), (-1, x)], &[(1, w), (-1, y)]];
        let tests = sums.map(|terms| {
            let (condition, limit) = (case.pick([Atom::TRUE, switches[0], switches[1]]), case.int(-1..=1));
            linear_link(&mut case.network, condition, terms, limit)
        });
        move |values| tests.iter().all(|test| test(&|var| values[var]))
    });
}

/// Two sums that nearly oppose each other creep whenever all but two variables are narrow.
#[test]
fn opposed_sums_agree_with_their_definition() {
    check_cases(Consistency::Partial, |case| {
        let vars = [(); 3].map(|()| case.interval_var(-8..=14));
        let switch = case.network.add_var(&(0..=1).into()).at_least(1);
        let slopes = [case.int(2..=6), -case.int(2..=6), case.int(-2..=2)];
        let sum = |sign: Value| {
            let scale = sign * case.int(1..=2);
            let terms = slopes.iter().zip(vars).map(|(slope, var)| (scale * slope + case.pick([0, 0, 0, 1, -1]), var));
            let terms: Vec<_> = terms.filter(|term| term.0 != 0).collect();
            let (condition, limit) = (case.pick([Atom::TRUE, switch]), case.int(-2..=1));
            linear_link(&mut case.network, condition, &terms, limit)
        };
        let tests = [1, -1].map(sum);
        move |values| tests.iter().all(|test| test(&|var| values[var]))
    });
}

#[test]
fn cycles_agree_with_their_definition() {
    check_cases(Consistency::Partial, |case| {
        let vars = [(); 3].map(|()| case.interval_var(-5..=9));
        let small = [0..=1, 1..=2].map(|range| case.network.add_var(&range.into()));
        let mut rng = Pcg64Mcg::seed_from_u64(case.int(0..=HUGE) as u64);
        let tests = ring(&mut case.network, &vars, small, &mut rng);
        move |values| tests.iter().all(|test| test(&|var| values[var]))
    });
}

fn bounds(network: &Network) -> Vec<[Value; 2]> {
    network.domains().vars().map(|var| [network.domains().min(var), network.domains().max(var)]).collect()
}

fn random_ring(width: Value, rng: &mut Pcg64Mcg) -> (Network, [Var; 2]) {
    let mut network = Network::new();
    let small = [0..=1, 1..=2].map(|range| network.add_var(&range.into()));
    let range = |rng: &mut Pcg64Mcg| -rng.random_range(0..=width)..=rng.random_range(width / 2..=width);
    let vars: Vec<Var> = (0..rng.random_range(3..=7)).map(|_| network.add_var(&range(rng).into())).collect();
    ring(&mut network, &vars, small, rng);
    (network, small)
}

/// The bounds at the root, and after each of two decisions, up to the first conflict.
fn fixpoints(network: &mut Network, decisions: [Atom; 2]) -> Vec<Vec<[Value; 2]>> {
    let mut reached = Vec::from_iter(network.propagate().ok().map(|()| bounds(network)));
    for (level, decision) in decisions.into_iter().enumerate() {
        if reached.len() > level && network.decide(decision).is_ok() {
            reached.push(bounds(network));
        }
    }
    reached
}

#[test]
fn jumps_reach_the_fixpoint_that_creeping_does() {
    let mut jumps = 0;
    for seed in 0..1500 {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let (network, [switch, factor]) = random_ring(300, &mut rng);
        let decisions = [switch.equal(rng.random_range(0..=1)), factor.equal(rng.random_range(1..=2))];
        let [never, eager] = [Pace::Never, Pace::Eager].map(|pace| {
            let mut network = network.clone();
            network.creep.pace = pace;
            let reached = fixpoints(&mut network, decisions);
            let is_jump = |&position: &_| matches!(network.domains().cause_at(position), Cause::Cycle { .. });
            jumps += network.domains().positions_from(1).filter(is_jump).count();
            reached
        });
        assert_eq!(never, eager, "seed {seed}");
    }
    assert!(jumps > 50, "only {jumps} jumps were compared");
}

#[test]
fn random_cycles_on_huge_domains_take_little_work() {
    for seed in 0..3000 {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let (mut network, [switch, factor]) = random_ring(HUGE, &mut rng);
        let mut decisions = [switch.equal(rng.random_range(0..=1)), factor.equal(rng.random_range(1..=2))].into_iter();
        loop {
            let outcome = network.propagate_until(0);
            assert_ne!(outcome, Propagation::Interrupted, "seed {seed} creeps");
            let Some(decision) = decisions.next().filter(|_| outcome == Propagation::Fixpoint) else { break };
            network.branch(decision);
        }
    }
}

fn huge_vars<const N: usize>() -> (Network, [Var; N]) {
    let mut network = Network::new();
    let vars = [(); N].map(|()| network.add_var(&(0..=HUGE).into()));
    (network, vars)
}

fn propagate_quickly(network: &mut Network) -> Result<(), Conflict> {
    let outcome = network.propagate();
    assert!(network.domains().work() < LITTLE_WORK, "{} ticks", network.domains().work());
    outcome
}

#[test]
fn a_refuted_cycle_is_explained_by_its_conditions_alone() {
    let (mut network, [x, y]) = huge_vars();
    let [first, second] = [(); 2].map(|()| network.add_var(&(0..=1).into()).at_least(1));
    at_most(&mut network, first, &[(2, x), (-3, y)], -1);
    at_most(&mut network, second, &[(3, y), (-2, x)], -1);
    network.propagate().unwrap();
    network.decide(first).unwrap();
    network.branch(second);
    assert_eq!(propagate_quickly(&mut network), Err(Conflict));

    let mut reason = Vec::new();
    network.explain_conflict(&mut reason);
    reason.retain(|&atom| atom != Atom::TRUE);
    reason.sort_unstable();
    reason.dedup();
    assert_eq!(reason, [first, second]);
}

#[test]
fn a_variable_that_cancels_is_not_in_the_reason() {
    let (mut network, [x, y, z]) = huge_vars();
    at_most(&mut network, Atom::TRUE, &[(1, x), (1, y), (-1, z)], -1);
    at_most(&mut network, Atom::TRUE, &[(-2, x), (-2, y), (2, z)], 1);
    network.propagate().unwrap();
    network.branch(x.equal(1000));
    assert_eq!(propagate_quickly(&mut network), Err(Conflict));

    let mut reason = Vec::new();
    network.explain_conflict(&mut reason);
    assert!(reason.iter().all(|&atom| atom == Atom::TRUE), "{reason:?}");
}

#[test]
fn resting_variables_cancel_through_the_constraints_that_moved_them() {
    let (mut network, [x, y, z, w]) = huge_vars();
    at_most(&mut network, Atom::TRUE, &[(1, x), (1, y), (-1, z), (-1, w)], -1);
    network.add_difference(Atom::TRUE, z.plus(), 1, x.plus());
    network.add_difference(Atom::TRUE, w.plus(), 0, y.plus());
    network.propagate().unwrap();
    network.branch(x.equal(1000));
    assert_eq!(propagate_quickly(&mut network), Err(Conflict));

    let mut reason = Vec::new();
    network.explain_conflict(&mut reason);
    assert!(reason.iter().all(|&atom| atom == Atom::TRUE), "{reason:?}");
}

#[test]
fn opposed_sums_that_fail_without_creeping_need_no_bounds() {
    let (mut network, [x, y, z, w]) = huge_vars();
    let switch = network.add_var(&(0..=1).into()).at_least(1);
    at_most(&mut network, switch, &[(1, x), (1, y), (-1, z), (-1, w)], -1);
    at_most(&mut network, Atom::TRUE, &[(-3, x), (-3, y), (3, z), (3, w)], -1);
    network.propagate().unwrap();
    network.decide(switch).unwrap();
    network.decide(x.at_most(0)).unwrap();
    assert_eq!(network.decide(y.at_most(1)), Err(Conflict));

    let mut reason = Vec::new();
    network.explain_conflict(&mut reason);
    reason.retain(|&atom| atom != Atom::TRUE);
    assert_eq!(reason, [switch]);
}

#[test]
fn a_cycle_that_converges_jumps_to_its_end() {
    let (mut network, [x, y]) = huge_vars();
    at_most(&mut network, Atom::TRUE, &[(9_999_999, y), (-10_000_000, x)], 0);
    network.add_difference(Atom::TRUE, x.plus(), 100, y.plus());
    assert_eq!(propagate_quickly(&mut network), Ok(()));
    assert_eq!(network.domains().min(y), 1_000_000_000);
}

#[test]
fn a_cycle_that_only_rounding_drives_is_refuted() {
    for (a, b) in [(2, 2), (4, 6), (15, 10)] {
        let (mut network, [x, y, z]) = huge_vars();
        for sign in [1, -1] {
            at_most(&mut network, Atom::TRUE, &[(sign, x), (-sign * a, y)], 0);
            at_most(&mut network, Atom::TRUE, &[(sign, x), (-sign * b, z)], sign);
        }
        assert_eq!(propagate_quickly(&mut network), Err(Conflict));
    }
}

#[test]
fn a_maximum_whose_terms_follow_it_drops_to_the_one_that_does_not() {
    let (mut network, [a, b, top]) = huge_vars();
    let other = network.add_var(&(0..=777).into());
    network.post(Maximum::new(vec![a.plus(), b.plus(), other.plus()], top.plus()));
    network.add_difference(Atom::TRUE, a.plus(), 1, top.plus());
    network.add_difference(Atom::TRUE, b.plus(), 2, top.plus());
    assert_eq!(propagate_quickly(&mut network), Ok(()));
    assert_eq!(network.domains().max(top), 777);
}

#[test]
fn a_task_that_pushes_the_one_it_waits_for_is_refuted() {
    const LONG: Value = HUGE / 2;
    for kind in 0..3 {
        let mut network = Network::new();
        let [first, second] = [0..=LONG - 1, LONG..=HUGE].map(|range| network.add_var(&range.into()));
        let task = |start: Var| {
            let start = Shifted::from(start);
            Task { start, length: Shifted::constant(LONG), end: start + LONG, height: Shifted::constant(1) }
        };
        let tasks = vec![task(first), task(second)];
        match kind {
            0 => network.post(DetectablePrecedences::new(tasks)),
            1 => network.post(Boxes::new(&[vec![tasks[0]], vec![tasks[1]]], false)),
            _ => {
                let time_table = TimeTable::new(tasks, Shifted::constant(1), network.domains_mut());
                network.post(time_table);
            }
        }
        network.add_difference(Atom::TRUE, second.plus(), 1 - LONG, first.plus());
        assert_eq!(propagate_quickly(&mut network), Err(Conflict), "kind {kind}");
    }
}

#[test]
fn long_chains_and_cycles_take_linear_work() {
    const COUNT: usize = 5000;
    for (is_cycle, coefficient) in [(false, 1), (true, 1), (true, 1_000_003)] {
        let (mut network, vars) = huge_vars::<COUNT>();
        for place in 0..COUNT - usize::from(!is_cycle) {
            let weight = |place: usize| coefficient + (coefficient - 1).min((place % COUNT) as Value);
            let terms = [(weight(place), vars[place]), (-weight(place + 1), vars[(place + 1) % COUNT])];
            at_most(&mut network, Atom::TRUE, &terms, -1);
        }
        assert_eq!(network.propagate().is_err(), is_cycle);
        assert!(is_cycle || network.domains().max(vars[0]) == HUGE + 1 - COUNT as Value);
        assert!(network.domains().work() < 5000 * COUNT as u64, "{} ticks", network.domains().work());
    }
}
