//! Instances built in memory: what `validate` refuses, and what `check` reports.

use std::sync::Arc;

use sacre_model::*;

fn with(constraint: Constraint) -> Instance {
    let mut instance = Instance::default();
    instance.add_array("x", &[2, 2], 0..=3);
    instance.add_constraint(constraint);
    instance
}

fn x(number: u32) -> Expr {
    VarId(number).into()
}

#[test]
fn validate_names_the_broken_invariant() {
    let automaton = Arc::new(Automaton { states: 1, start: 0, finals: vec![1], transitions: Vec::new() });
    for (constraint, cause) in [
        (Constraint::Intension(x(4)), "variable 4 is not declared"),
        (Constraint::Intension(Expr::op(Operator::Sub, [x(0)])), "Sub cannot take 1 operands"),
        (Constraint::Instantiation { list: vec![x(0)], values: Vec::new() }, "expected 1 values, found 0"),
        (Constraint::Regular { list: vec![x(0)], automaton }, "a state is out of range"),
    ] {
        assert!(with(constraint).validate().is_err_and(|message| message.ends_with(cause)), "{cause}");
    }
    let mut instance = with(Constraint::Intension(x(0)));
    assert_eq!(instance.validate(), Ok(()));
    instance.add_var("big", 0..=1 << 31);
    assert!(instance.validate().is_err_and(|message| message.starts_with("big: ")));
}

#[test]
fn a_zero_divisor_in_an_entry_that_is_not_chosen_still_fails() {
    let rows = Arc::new(vec![vec![Expr::Int(1), Expr::op(Operator::Div, [Expr::Int(1), x(3)])]]);
    let condition = Condition::Compare(Comparison::Eq, Expr::Int(1));
    let instance = with(Constraint::ElementMatrix { rows, starts: [0, 0], indexes: [x(0), x(1)], condition });

    assert_eq!(instance.check(&[0, 0, 0, 1]), Ok(()));
    assert!(!instance.constraints[0].holds(&[0; 4]));
    assert_eq!(
        instance.check(&[0; 4]).unwrap_err().to_string(),
        "constraint 0, element, is violated by x[1][1] = 0, x[0][0] = 0, x[0][1] = 0"
    );
}
