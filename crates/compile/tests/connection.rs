//! Tables and connection constraints on wide domains and long lists, which tiny instances do not reach.

use std::sync::Arc;

use sacre_compile::{CompileOptions, compile};
use sacre_model::random::{brute_force, tiny_instance_of};
use sacre_model::{
    Automaton, Comparison, Condition, Constraint, Expr, Instance, IntSet, NumberedList, Operator, Rank, Tuples, VarId,
};
use sacre_propagation::testing::enumerate;
use sacre_propagation::{Detail, Problem, Row};

const KINDS: [&str; 14] = [
    "extension",
    "regular",
    "allEqual",
    "ordered",
    "lex",
    "precedence",
    "extremum",
    "extremumArg",
    "element",
    "elementMatrix",
    "member",
    "channel",
    "channelValue",
    "instantiation",
];

fn solutions(instance: &Instance) -> Vec<Vec<i64>> {
    let Problem { mut network, declared, .. } = compile(instance, &CompileOptions::default()).unwrap();
    let mut found = Vec::new();
    if network.propagate().is_ok() {
        enumerate(&mut network, &declared, &mut found);
    }
    found
}

/// The same solutions, but the constraints are compiled while most domains reach `margin` further each way.
fn widened(instance: &Instance, margin: i64) -> Instance {
    let mut wide = instance.clone();
    for (index, domain) in instance.domains.iter().enumerate().filter(|(_, domain)| domain.max() > Some(1)) {
        let low = (domain.min().unwrap() - margin).max(i32::MIN.into());
        wide.domains[index] = (low..=(domain.max().unwrap() + margin).min(i32::MAX.into())).into();
        wide.add_constraint(Constraint::Intension(Expr::Var(VarId(index as u32)).member_of(domain.clone())));
    }
    wide
}

#[test]
fn each_solution_is_found_once_whatever_the_width_of_the_domains() {
    for kind in KINDS {
        for seed in 0..300 {
            let instance = Instance { objective: None, ..tiny_instance_of(kind, seed) };
            let margin = [0, 40, 500, 100_000][seed as usize % 4];
            assert!(solutions(&widened(&instance, margin)) == brute_force(&instance), "{kind} {seed}: {instance:?}");
        }
    }
}

fn exprs(vars: &[VarId]) -> Vec<Expr> {
    vars.iter().map(|&var| var.into()).collect()
}

#[test]
fn a_column_may_hold_more_values_than_a_domain_has_bits() {
    let mut instance = Instance::default();
    let vars = instance.add_array("x", &[2], 0..=1_000_000);
    let cells = (0..66_000).flat_map(|row| [3 * row, 5 * row]).collect();
    let tuples = Arc::new(Tuples { arity: 2, cells });
    instance.add_constraint(Constraint::Extension { list: exprs(&vars), tuples, supports: true });
    instance.add_constraint(Constraint::Intension(Expr::Var(vars[0]).member_of(IntSet::from(0..=4))));
    assert_eq!(solutions(&instance), [[0, 0], [3, 5]]);
}

#[test]
fn a_matrix_may_have_more_cells_than_a_domain_has_bits() {
    let mut instance = Instance::default();
    let (at, entry) = (instance.add_array("at", &[2], 255..=258), instance.add_var("entry", 0..=1));
    let mut rows = vec![vec![Expr::Int(0); 257]; 257];
    (rows[255][256], rows[256][255]) = (entry.into(), 1.into());
    let (indexes, condition) = ([at[0].into(), at[1].into()], Condition::Compare(Comparison::Eq, 1.into()));
    instance.add_constraint(Constraint::ElementMatrix { rows: rows.into(), starts: [0, 0], indexes, condition });
    assert_eq!(solutions(&instance), [[255, 256, 1], [256, 255, 0], [256, 255, 1]]);
}

#[test]
fn an_automaton_with_too_many_subsets_is_still_arc_consistent() {
    let mut instance = Instance::default();
    let vars = instance.add_array("x", &[50], 0..=1);
    let mut transitions = vec![(0, 0, 0), (0, 1, 0), (0, 1, 1)];
    transitions.extend((1..40).flat_map(|state| [0, 1].map(|label| (state, label, state + 1))));
    let automaton = Arc::new(Automaton { states: 41, start: 0, finals: vec![40], transitions });
    instance.add_constraint(Constraint::Regular { list: exprs(&vars), automaton });
    let Problem { mut network, declared, .. } = compile(&instance, &CompileOptions::default()).unwrap();
    network.propagate().unwrap();
    let fixed = |(place, &var)| Some((place, network.domains().fixed_value(var)?));
    assert_eq!(declared.iter().enumerate().filter_map(fixed).collect::<Vec<_>>(), [(10, 1)]);
}

/// Langford's problem: the two places of each number in a sequence have that many others between them.
fn langford(numbers: usize) -> Instance {
    let mut instance = Instance::default();
    let sequence = exprs(&instance.add_array("v", &[2 * numbers], 1..=numbers as i64));
    let places = exprs(&instance.add_array("p", &[2 * numbers], 0..=2 * numbers as i64 - 1));
    for (pair, number) in places.chunks(2).zip(1_i64..) {
        for index in pair.iter().cloned() {
            let (list, condition) =
                (NumberedList { list: sequence.clone(), start: 0 }, Condition::Compare(Comparison::Eq, number.into()));
            instance.add_constraint(Constraint::Element { list, index, rank: Rank::Any, condition });
        }
        let later = Expr::op(Operator::Add, [pair[0].clone(), (number + 1).into()]);
        instance.add_constraint(Constraint::Intension(Expr::op(Operator::Eq, [pair[1].clone(), later])));
    }
    instance
}

#[test]
fn indexes_of_different_constants_form_a_clique() {
    assert_eq!([3, 4, 5, 7].map(|numbers| solutions(&langford(numbers)).len()), [2, 2, 0, 52]);
    let mut network = compile(&langford(7), &CompileOptions::default()).unwrap().network;
    network.propagate().unwrap();
    let sums_all_places = |row: &Row| row.terms.len() == 14 && row.limit == (0..14).sum::<i64>();
    assert!(network.rows(Detail::Bounds, usize::MAX).unwrap().rows.iter().any(sums_all_places));
}

#[test]
fn elements_with_one_list_and_one_index_share_their_entry() {
    let mut instance = Instance::default();
    let list: Vec<Expr> = instance.add_array("time", &[3], 0..=1000).into_iter().map(Expr::from).collect();
    let [index, opening, closing] = [0..=2, 600..=700, 0..=1000].map(|values| instance.add_var("x", values));
    for (comparison, operand) in [(Comparison::Ge, opening), (Comparison::Le, closing)] {
        let (list, condition) =
            (NumberedList { list: list.clone(), start: 0 }, Condition::Compare(comparison, operand.into()));
        instance.add_constraint(Constraint::Element { list, index: index.into(), rank: Rank::Any, condition });
    }
    let mut problem = compile(&instance, &CompileOptions::default()).unwrap();
    problem.network.propagate().unwrap();
    assert_eq!(problem.network.domains().min(problem.declared[closing.index()]), 600);
}
