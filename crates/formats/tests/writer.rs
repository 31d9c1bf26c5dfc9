//! What is written reads back with the same solutions.

#[expect(dead_code, reason = "these tests need only the paths of the forms")]
mod common;

use std::sync::Arc;

use sacre_formats::{read_bytes, read_path, write_xcsp3};
use sacre_model::random::{KINDS, brute_force, tiny_instance, tiny_instance_of};
use sacre_model::{Comparison, Condition, Constraint, Expr, Instance, IntSet, Operator, Tuples};

fn written(instance: &Instance) -> String {
    let mut text = Vec::new();
    write_xcsp3(instance, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// Each solution in words, with its cost.
fn meaning(instance: &Instance) -> Vec<(Vec<String>, Option<i128>)> {
    let describe = |solution: Vec<i64>| {
        let cells =
            instance.declarations.iter().flat_map(|declared| declared.vars().map(move |(_, var)| (declared, var)));
        let values = cells.map(|(declared, var)| instance.value_text(declared, solution[var.index()])).collect();
        (values, instance.objective.as_ref().and_then(|objective| objective.value(&solution)))
    };
    brute_force(instance).into_iter().map(describe).collect()
}

fn assert_round_trip(instance: &Instance) {
    let text = written(instance);
    let copy = read_bytes("copy", text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(copy.validate(), Ok(()), "{text}");
    assert!(copy.names().eq(instance.names()), "{text}");
    assert_eq!(
        copy.objective.as_ref().map(|objective| objective.goal),
        instance.objective.as_ref().map(|objective| objective.goal)
    );
    assert!(meaning(&copy) == meaning(instance), "{text}");
}

#[test]
fn every_form_survives() {
    let readable = common::forms().into_iter().filter(|form| form.status != "UNSUPPORTED");
    readable.for_each(|form| assert_round_trip(&read_path(&form.path).unwrap()));
}

#[test]
fn random_instances_survive() {
    (0..300).for_each(|seed| assert_round_trip(&tiny_instance(seed)));
    KINDS.iter().for_each(|kind| (0..40).for_each(|seed| assert_round_trip(&tiny_instance_of(kind, seed))));
}

#[test]
fn repeated_constraints_survive_as_groups() {
    for kind in ["intension", "extension", "regular", "elementMatrix"] {
        for seed in 0..40 {
            let mut instance = tiny_instance_of(kind, seed);
            instance.add_constraint(instance.constraints[0].clone());
            assert_round_trip(&instance);
        }
    }
}

#[test]
fn a_shared_table_and_a_repeated_shape_are_written_once() {
    let mut instance = Instance::default();
    let x = instance.add_array("x", &[3], 0..=5);
    let tuples = Arc::new(Tuples { arity: 2, cells: vec![1, 2, 0, 1] });
    for (gap, pair) in (1..).zip(x.windows(2)) {
        let end = Expr::op(Operator::Add, [pair[0].into(), Expr::Int(gap)]);
        instance.add_constraint(Constraint::Intension(Expr::op(Operator::Le, [end, pair[1].into()])));
        let list = vec![pair[0].into(), pair[1].into()];
        instance.add_constraint(Constraint::Extension { list, tuples: tuples.clone(), supports: false });
    }
    let expected = r#"<instance format="XCSP3" type="CSP">
  <variables>
    <array id="x" size="[3]"> 0..5 </array>
  </variables>
  <constraints>
    <group>
      <intension> le(add(%0,%1),%2) </intension>
      <args> x[0] 1 x[1] </args>
      <args> x[1] 2 x[2] </args>
    </group>
    <group>
      <extension> <list> %0 %1 </list> <conflicts> (0,1)(1,2) </conflicts> </extension>
      <args> x[0] x[1] </args>
      <args> x[1] x[2] </args>
    </group>
  </constraints>
</instance>
"#;
    assert_eq!(written(&instance), expected);
}

#[test]
fn what_xcsp3_cannot_spell_keeps_its_solutions() {
    let mut instance = Instance::default();
    let list: Vec<Expr> = instance.add_array("x", &[3], 0..=2).into_iter().map(Expr::Var).collect();
    let occurs = vec![Condition::Compare(Comparison::Ne, Expr::Int(1))];
    instance.add_constraint(Constraint::Cardinality {
        list: list.clone(),
        values: vec![Expr::Int(0)],
        occurs,
        closed: false,
    });
    instance.add_constraint(Constraint::AllDifferentLists { lists: vec![list.clone()], except: Vec::new() });
    let huge = IntSet::from_ranges([(-1 << 40, 0), (2, 1 << 40)]);
    instance.add_constraint(Constraint::Intension(Expr::op(Operator::Add, list).member_of(huge)));
    assert_round_trip(&instance);

    instance.domains[1] = IntSet::default();
    assert_round_trip(&instance);
}

#[test]
fn a_name_that_xcsp3_forbids_is_replaced() {
    let mut instance = Instance::default();
    instance.add_var("a-b", 0..=1);
    instance.add_var("v0", 0..=1);
    let copy = read_bytes("copy", written(&instance).as_bytes()).unwrap();
    assert_eq!(copy.names().map(|(_, name)| name).collect::<Vec<_>>(), ["v1", "v0"]);
}
