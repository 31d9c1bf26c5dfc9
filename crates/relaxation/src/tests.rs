use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use sacre_compile::{CompileOptions, compile};
use sacre_model::random::{brute_force, tiny_instance};
use sacre_propagation::propagators::arithmetic::Linear;
use sacre_propagation::testing::check_cases;
use sacre_propagation::{Atom, Consistency, Detail, Network, SignedVar, Term, Value, Var};

use crate::column::Column;
use crate::cuts::Cutter;
use crate::program::Program;
use crate::row::RangedRow;
use crate::simplex::{Simplex, Status};
use crate::{Relaxation, parity};

const DETAILS: [Detail; 3] = [Detail::Bounds, Detail::Values, Detail::Tuples];

fn relaxation(network: &mut Network, cost: Option<SignedVar>, detail: Detail) -> Option<Relaxation> {
    network.propagate().ok()?;
    let program = Program::new(network, cost.map(SignedVar::var), detail)?;
    Some(Relaxation::new(program, cost, network.domains_mut()))
}

fn post_linear(terms: &[(Value, Var)], limit: Value, network: &mut Network) {
    let signed = |&(weight, var): &(Value, Var)| (weight.abs(), if weight > 0 { var.plus() } else { var.minus() });
    let linear = Linear::new(Atom::TRUE, &Vec::from_iter(terms.iter().map(signed)), limit, network.domains_mut());
    network.post(linear);
}

#[test]
fn deductions_and_reasons_agree_with_the_definition() {
    check_cases(Consistency::Partial, |case| {
        let mut vars = vec![case.interval_var(-4..=5), case.var(0..=1), case.var(0..=1), case.var(0..=2)];
        vars.extend([case.any_var(), case.any_var()]);
        let mut rows = Vec::new();
        for _ in 0..case.int(2..=5) {
            let terms: Vec<_> = vars.iter().map(|&var| (case.pick([-3, -2, -1, 1, 2, 3]), var)).collect();
            rows.push((terms, case.int(-2..=6)));
        }
        rows.iter().for_each(|(terms, limit)| post_linear(terms, *limit, &mut case.network));
        let clause = [case.atom(vars[1]), case.atom(vars[3]), case.atom(vars[3])];
        case.network.add_clause(&clause);
        let (cost, detail) = (case.pick([None, Some(vars[0].plus()), Some(vars[0].minus())]), case.pick(DETAILS));
        if let Some(relaxation) = relaxation(&mut case.network, cost, detail) {
            case.post(relaxation);
        }
        move |values| {
            let sum = |terms: &[(Value, Var)]| terms.iter().map(|&(weight, var)| weight * values[var]).sum::<Value>();
            rows.iter().all(|(terms, limit)| sum(terms) <= *limit) && clause.iter().any(|&atom| values.satisfies(atom))
        }
    });
}

#[test]
fn no_solution_of_any_kind_of_constraint_is_lost() {
    let mut checked = 0;
    for seed in 0..3000 {
        let instance = tiny_instance(seed);
        let Ok(compiled) = compile(&instance, &CompileOptions::default()) else { continue };
        let (mut network, cost) = (compiled.network, compiled.cost.map(|cost| cost.var));
        let Some(relaxation) = relaxation(&mut network, cost, DETAILS[seed as usize % 3]) else { continue };
        network.post(relaxation);
        let (is_open, solutions) = (network.propagate().is_ok(), brute_force(&instance));
        for solution in solutions.iter().step_by(solutions.len() / 40 + 1) {
            let fits = |(&var, &value): (&Var, &Value)| {
                [var.at_least(value), var.at_most(value)].into_iter().all(|atom| {
                    network.domains().is_true(atom) || !network.domains().is_false(atom) && network.decide(atom).is_ok()
                })
            };
            assert!(is_open && compiled.declared.iter().zip(solution).all(fits), "seed {seed}: lost {solution:?}");
            network.backtrack_to(0);
            checked += 1;
        }
    }
    assert!(checked > 20_000, "{checked}");
}

#[test]
fn it_bounds_a_cover_of_an_odd_cycle_where_propagation_cannot() {
    let mut network = Network::new();
    let nodes: Vec<Var> = (0..9).map(|_| network.add_var(&(0..=1).into())).collect();
    let size = network.add_var(&(0..=9).into());
    (0..9).for_each(|node| post_linear(&[(-1, nodes[node]), (-1, nodes[(node + 1) % 9])], -1, &mut network));
    post_linear(&Vec::from_iter(nodes.iter().map(|&node| (1, node)).chain([(-1, size)])), 0, &mut network);
    let relaxation = relaxation(&mut network, Some(size.plus()), Detail::Bounds).unwrap();
    assert_eq!(network.domains().min(size), 0);
    network.post(relaxation);
    network.propagate().unwrap();
    assert_eq!(network.domains().min(size), 5);
}

#[test]
fn the_simplex_ends_with_a_certificate_after_any_change_of_bounds() {
    let mut ends = [0, 0];
    for seed in 0..300 {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let (width, height) = (rng.random_range(2..25), rng.random_range(1..25));
        let mut int = |low: i32, high: i32| f64::from(rng.random_range(low..=high));
        let costs: Vec<f64> = (0..width).map(|_| int(-9, 9) + 0.01 * int(1, 50)).collect();
        let rows: Vec<Vec<f64>> = (0..height).map(|_| (0..width).map(|_| int(0, 1) * int(-4, 4)).collect()).collect();
        let limits: Vec<[f64; 2]> = (0..height).map(|_| [int(-20, 1), int(1, 20)]).collect();
        let mut bounds = vec![[-3.0, 3.0]; width];
        let sparse = |row: &Vec<f64>| (0..).zip(row.clone()).filter(|entry| entry.1 != 0.0);
        let mut simplex = Simplex::new(costs.clone(), bounds.clone());
        rows.iter().zip(&limits).for_each(|(row, &limits)| simplex.add_row(sparse(row), limits));
        for _ in 0..20 {
            let status = simplex.solve(usize::MAX / 2, |_| true);
            let values: Vec<f64> = (0..width).map(|column| simplex.value(column)).collect();
            let dot = |weights: &[f64]| weights.iter().zip(&values).map(|(weight, value)| weight * value).sum::<f64>();
            let is_optimal = status == Status::Optimal;
            let (mut reduced, mut bound) = (if is_optimal { costs.clone() } else { vec![0.0; width] }, 0.0);
            for (row, factor) in simplex.multipliers() {
                reduced.iter_mut().zip(&rows[row]).for_each(|(sum, weight)| *sum += factor * weight);
                bound -= factor * limits[row][usize::from(factor > 0.0)];
            }
            bound += reduced.iter().zip(&bounds).map(|(cost, ends)| cost * ends[usize::from(*cost < 0.0)]).sum::<f64>();
            if is_optimal {
                let mut sums =
                    values.iter().copied().chain(rows.iter().map(|row| dot(row))).zip(bounds.iter().chain(&limits));
                assert!(sums.all(|(sum, [low, high])| low - 1e-5 < sum && sum < high + 1e-5), "seed {seed}");
                assert!((dot(&costs) - bound).abs() < 1e-4, "seed {seed}");
            } else {
                assert!(status == Status::Infeasible && bound > 0.0, "seed {seed}");
            }
            ends[usize::from(is_optimal)] += 1;
            let (column, low) = (int(0, width as i32 - 1) as usize, int(-3, 3));
            bounds[column] = [low, int(low as i32, 3)];
            simplex.set_bounds(column, bounds[column]);
        }
    }
    assert!(ends.iter().all(|&count| count > 300), "{ends:?}");
}

#[test]
fn cuts_keep_every_solution() {
    let mut cuts = 0;
    for seed in 0..600 {
        let (mut rng, mut network) = (Pcg64Mcg::seed_from_u64(seed), Network::new());
        let mut vars: Vec<Var> =
            (0..8).map(|place| network.add_var(&if place < 6 { 0..=1 } else { -2..=2 }.into())).collect();
        let largest = [3, 30, 100_000][seed as usize % 3];
        let mut dense = || {
            Vec::from_iter(
                vars.iter().map(|&var| (rng.random_range(1..=largest) * [1, 1, -1][rng.random_range(0..3)], var)),
            )
        };
        let (gains, mut rows) = (dense(), vec![(dense(), largest), (dense(), largest / 2), (dense(), 2 * largest)]);
        for _ in 0..seed % 4 * 3 {
            let (first, step, sign) =
                (rng.random_range(0..6), rng.random_range(1..6), [1, 1, 1, -1][rng.random_range(0..4)]);
            rows.push((vec![(1, vars[first]), (sign, vars[(first + step) % 6])], sign.max(0)));
        }
        vars.push(network.add_var(&(-20 * largest..=20 * largest).into()));
        let weights: Vec<Value> = gains.iter().map(|gain| -gain.0).collect();
        let gains: Vec<_> = weights.iter().copied().chain([-1]).zip(vars.iter().copied()).collect();
        rows.iter().chain([&(gains, 0)]).for_each(|(terms, limit)| post_linear(terms, *limit, &mut network));
        let Some(mut relaxation) = relaxation(&mut network, Some(vars[8].plus()), Detail::Bounds) else { continue };
        relaxation.solve(1 << 30, network.domains_mut());
        let uncut = relaxation.program.rows.len();
        let mut cutter = Cutter::new(relaxation);
        while cutter.advance(1 << 20, network.domains_mut()) {}
        let Some(program) = cutter.finish(f64::NEG_INFINITY) else { continue };
        cuts += program.rows.len() - uncut;
        for code in 0..64 * 25 {
            let mut values: Vec<Value> =
                (0..6).map(|bit| code >> bit & 1).chain([code / 64 % 5 - 2, code / 320 - 2]).collect();
            values.push(weights.iter().zip(&values).map(|(weight, value)| weight * value).sum());
            let value_of = |var: Var| values[var.index() - vars[0].index()];
            if rows.iter().all(|(terms, limit)| {
                terms.iter().map(|&(weight, var)| weight * value_of(var)).sum::<Value>() <= *limit
            }) {
                let value = |column: &Column| match column.0 {
                    Term::Atom(atom) => f64::from(atom.holds_for(value_of(atom.var()))),
                    _ => value_of(column.var().unwrap()) as f64,
                };
                let point: Vec<f64> = program.columns.iter().map(value).collect();
                let holds = |row: &RangedRow| (row.bounds[0]..=row.bounds[1]).contains(&(row.sum_at(&point) as Value));
                assert!(program.rows.iter().all(holds), "seed {seed}: lost {values:?}");
            }
        }
    }
    assert!(cuts > 600, "{cuts}");
}

#[test]
fn parity_finds_exactly_the_values_that_all_solutions_share() {
    let mut facts = 0;
    for seed in 0..400 {
        let (mut rng, mut network) = (Pcg64Mcg::seed_from_u64(seed), Network::new());
        let vars: Vec<Var> = (0..8).map(|_| network.add_var(&(0..=1).into())).collect();
        let mut solutions: Vec<u32> = (0..256).collect();
        for _ in 0..rng.random_range(5..=9) {
            let (mask, parity) = (rng.random_range(1..256_u32), rng.random_range(0..2));
            let sum = network.add_var(&(-1..6).map(|half| 2 * half + parity).collect());
            let chosen = (0..8).filter(|place| mask >> place & 1 == 1).map(|place| (1, vars[place]));
            for sign in [1, -1] {
                let terms = chosen.clone().chain([(-1, sum)]).map(|(weight, var)| (sign * weight, var));
                post_linear(&Vec::from_iter(terms), 0, &mut network);
            }
            solutions.retain(|solution| Value::from((solution & mask).count_ones() % 2) == parity);
        }
        while network.propagate().is_ok() {
            let program = Program::new(&network, None, Detail::Bounds).unwrap();
            let found = parity::consequences(&program, network.domains_mut());
            found.iter().for_each(|&fact| network.add_clause(&[fact]));
            facts += found.len();
            if found.is_empty() {
                break;
            }
        }
        assert_eq!(network.propagate().is_err(), solutions.is_empty(), "seed {seed}");
        for (place, &var) in vars.iter().enumerate().filter(|_| !solutions.is_empty()) {
            let occurs = |value: Value| solutions.iter().any(|solution| Value::from(solution >> place & 1) == value);
            assert!((0..2).all(|value| network.domains().contains(var, value) == occurs(value)), "seed {seed}");
        }
    }
    assert!(facts > 400, "{facts}");
}

#[test]
#[should_panic(expected = "excludes the known solution")]
fn the_guard_catches_a_row_that_cuts_off_the_known_solution() {
    let mut network = Network::new();
    let [x, y] = [(); 2].map(|()| network.add_var(&(0..=5).into()));
    post_linear(&[(2, x), (3, y)], 16, &mut network);
    network.propagate().unwrap();
    let known = sacre_propagation::KnownSolution::new(vec![0, 4, 3]);
    Program::new(&network, None, Detail::Bounds).unwrap().check_against(&known);
}
