//! Gathers constraints that share a predicate, a table, an automaton or a matrix, so that it is written once.

use std::io::{self, Write};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use sacre_model::{Comparison, Condition, Constraint, Expr, Operator};

use super::constraints::{element, element_with};
use super::terms::{Speller, joined, tag};

/// What the members of a group have in common.
#[derive(PartialEq, Eq, Hash)]
enum Likeness {
    Predicate(String),
    /// The address of a shared part, and the rest of the template.
    Sharing(*const (), String),
}

struct Group<'a> {
    first: &'a Constraint,
    /// The text of each `<args>`.
    arguments: Vec<String>,
}

pub fn write(speller: &Speller, out: &mut impl Write) -> io::Result<()> {
    let mut groups: Vec<Group> = Vec::new();
    let mut positions = FxHashMap::default();
    for constraint in &speller.instance.constraints {
        let (position, arguments) = match likeness(speller, constraint) {
            Some((likeness, arguments)) => (*positions.entry(likeness).or_insert(groups.len()), Some(arguments)),
            None => (groups.len(), None),
        };
        if position == groups.len() {
            groups.push(Group { first: constraint, arguments: Vec::new() });
        }
        groups[position].arguments.extend(arguments);
    }
    for Group { first, arguments } in groups {
        if arguments.len() < 2 {
            element(speller, first).lines().try_for_each(|line| writeln!(out, "    {line}"))?;
            continue;
        }
        writeln!(out, "    <group>\n      {}", template(speller, first))?;
        arguments.iter().try_for_each(|arguments| writeln!(out, "      <args> {arguments} </args>"))?;
        writeln!(out, "    </group>")?;
    }
    Ok(())
}

/// The group that a constraint can join, and its arguments there.
fn likeness(speller: &Speller, constraint: &Constraint) -> Option<(Likeness, String)> {
    let sharing = |address: *const (), rest: String, list: &[Expr]| {
        Some((Likeness::Sharing(address, rest), speller.list(list))).filter(|_| !list.is_empty())
    };
    match constraint {
        Constraint::Intension(predicate @ Expr::Op(operator, operands))
            if operator.is_test() && !(*operator == Operator::Not && matches!(operands[0], Expr::In(_))) =>
        {
            let (shape, leaves) = shape(speller, predicate);
            Some((Likeness::Predicate(shape), joined(leaves, " ")))
        }
        Constraint::Extension { list, tuples, supports } if !list.iter().any(|term| speller.is_symbolic(term)) => {
            sharing(Arc::as_ptr(tuples).cast(), supports.to_string(), list)
        }
        Constraint::Regular { list, automaton } => sharing(Arc::as_ptr(automaton).cast(), list.len().to_string(), list),
        Constraint::ElementMatrix {
            rows,
            starts,
            indexes: [row, column],
            condition: Condition::Compare(Comparison::Eq, value),
        } => sharing(Arc::as_ptr(rows).cast(), joined(starts, " "), &[row.clone(), column.clone(), value.clone()]),
        _ => None,
    }
}

fn template(speller: &Speller, constraint: &Constraint) -> String {
    let parameters = |count| joined((0..count).map(|number| format!("%{number}")), " ");
    match constraint {
        Constraint::Intension(predicate) => tag("intension", shape(speller, predicate).0),
        Constraint::Extension { list, .. } | Constraint::Regular { list, .. } => {
            element_with(speller, constraint, &parameters(list.len()), "")
        }
        _ => element_with(speller, constraint, &parameters(2), &tag("value", "%2")),
    }
}

/// The predicate with a parameter for each distinct variable and each constant, and what those stand for.
fn shape(speller: &Speller, predicate: &Expr) -> (String, Vec<String>) {
    let (mut text, mut leaves, mut numbers) = (String::new(), Vec::new(), FxHashMap::default());
    speller.push_term(&mut text, predicate, false, &mut |leaf| {
        let is_variable = leaf.starts_with(char::is_alphabetic);
        let number = if is_variable { *numbers.entry(leaf.clone()).or_insert(leaves.len()) } else { leaves.len() };
        if number == leaves.len() {
            leaves.push(leaf);
        }
        format!("%{number}")
    });
    (text, leaves)
}
