//! The element for each constraint.

use sacre_model::Constraint::*;
use sacre_model::{Automaton, Bins, Comparison, Condition, Constraint, Expr, List, Operator, Rank, Tuples};

use super::terms::{Speller, attribute, joined, operand_set, tag};
use crate::syntax::operator_name;

/// One line for each element. That is one, except for forms that XCSP3 cannot spell as they stand.
pub fn element(speller: &Speller, constraint: &Constraint) -> String {
    let terms = |name: &str, list: &[Expr]| tag(name, speller.list(list));
    let lists = |lists: &[List]| joined(lists.iter().map(|list| terms("list", list)), " ");
    let integers = |name: &str, values: &[i64]| tag(name, joined(values, " "));
    let except = |values: &[i64]| if values.is_empty() { String::new() } else { integers("except", values) };
    let test = |condition: &Condition| tag("condition", speller.condition(condition));
    let order = |comparison: &Comparison| tag("operator", operator_name(*comparison));
    let mut attributes = String::new();

    let children = match constraint {
        Intension(predicate) => return intension(speller, predicate),
        Extension { list, .. } | Regular { list, .. } => {
            return element_with(speller, constraint, &speller.list(list), "");
        }
        ElementMatrix { indexes, condition, .. } => {
            return element_with(speller, constraint, &speller.list(indexes), &value_or_condition(speller, condition));
        }
        AllDifferent { list, except } | AllEqual { list, except } => vec![speller.list_with_except(list, except)],
        AllDifferentMatrix { rows, except: values } => vec![tag("matrix", speller.matrix(rows)), except(values)],
        // With one list these always hold, and their elements would mean something else.
        AllDifferentLists { lists, .. } | Lex { lists, matrix: false, .. } if lists.len() < 2 => return String::new(),
        AllDifferentLists { lists: rows, except } => {
            let tuples: String = except.iter().map(|tuple| format!("({})", joined(tuple, ","))).collect();
            vec![lists(rows), if except.is_empty() { tuples } else { tag("except", tuples) }]
        }
        Ordered { list, lengths, comparison } if lengths.iter().all(|length| *length == Expr::Int(0)) => {
            vec![terms("list", list), order(comparison)]
        }
        Ordered { list, lengths, comparison } => {
            vec![terms("list", list), terms("lengths", lengths), order(comparison)]
        }
        Lex { lists: rows, comparison, matrix } => {
            vec![if *matrix { tag("matrix", speller.matrix(rows)) } else { lists(rows) }, order(comparison)]
        }
        Precedence { list, values, covered } => {
            vec![terms("list", list), integers(&format!("values{}", attribute("covered", *covered, false)), values)]
        }
        Sum { list, coefficients, condition } => {
            vec![terms("list", list), coefficients.iter().map(|list| terms("coeffs", list)).collect(), test(condition)]
        }
        Count { list, values, condition } => vec![terms("list", list), terms("values", values), test(condition)],
        NValues { list, except: values, condition } => vec![terms("list", list), except(values), test(condition)],
        Cardinality { list, values, occurs, closed } => return cardinality(speller, list, values, occurs, *closed),
        Extremum { list, condition, .. } => vec![terms("list", list), test(condition)],
        ExtremumArg { list, rank, condition, .. } => {
            attributes = rank_attribute(*rank);
            vec![terms("list", list), test(condition)]
        }
        Element { list, index, rank, condition } => {
            let index = tag(&format!("index{}", rank_attribute(*rank)), speller.term(index));
            vec![speller.numbered(list), index, value_or_condition(speller, condition)]
        }
        Member { list, condition, reified_by } => {
            attributes = reified_by.iter().map(|truth| format!(" reifiedBy=\"{}\"", speller.term(truth))).collect();
            vec![terms("list", list), value_or_condition(speller, condition)]
        }
        Channel { first, second } if first == second => vec![speller.numbered(first)],
        Channel { first, second } => vec![speller.numbered(first), speller.numbered(second)],
        ChannelValue { list, value } => vec![speller.numbered(list), tag("value", speller.term(value))],
        NoOverlap { origins, lengths, zero_ignored } => {
            attributes = attribute("zeroIgnored", *zero_ignored, true);
            let boxes = |rows: &[List]| {
                if rows.iter().all(|row| row.len() == 1) { speller.list(&rows.concat()) } else { speller.matrix(rows) }
            };
            vec![tag("origins", boxes(origins)), tag("lengths", boxes(lengths))]
        }
        Cumulative { origins, lengths, ends, heights, limit, strict } => {
            let ends = ends.iter().map(|ends| terms("ends", ends)).collect();
            let limit = Condition::Compare(if *strict { Comparison::Lt } else { Comparison::Le }, limit.clone());
            vec![terms("origins", origins), terms("lengths", lengths), ends, terms("heights", heights), test(&limit)]
        }
        BinPacking { list, sizes, bins: Bins::Used(condition) } => {
            vec![terms("list", list), integers("sizes", sizes), test(condition)]
        }
        BinPacking { list, sizes, bins: Bins::Each { conditions, start } } => {
            vec![terms("list", list), integers("sizes", sizes), each_bin(speller, conditions, *start)]
        }
        Knapsack { list, weights, weight, profits, profit } => {
            vec![
                terms("list", list),
                integers("weights", weights),
                test(weight),
                integers("profits", profits),
                test(profit),
            ]
        }
        Circuit { list, size } => {
            vec![speller.numbered(list), size.iter().map(|size| tag("size", speller.term(size))).collect()]
        }
        Instantiation { list, values } => {
            let values = list.iter().zip(values).map(|(term, &value)| speller.value(value, speller.is_symbolic(term)));
            vec![terms("list", list), tag("values", joined(values, " "))]
        }
    };
    tag(&format!("{}{attributes}", constraint.name()), joined(children.iter().filter(|child| !child.is_empty()), " "))
}

/// A constraint with a shared part, given the text of its list or indexes, and of an `element`'s last child.
pub fn element_with(speller: &Speller, constraint: &Constraint, terms: &str, last: &str) -> String {
    let content = match constraint {
        Extension { list, tuples, supports } => {
            format!(
                "{} {}",
                tag("list", terms),
                tag(if *supports { "supports" } else { "conflicts" }, table(speller, list, tuples))
            )
        }
        Regular { automaton, .. } => format!("{} {}", tag("list", terms), transitions(automaton)),
        ElementMatrix { rows, starts: [row, column], .. } => {
            let matrix =
                format!("matrix{}{}", attribute("startRowIndex", *row, 0), attribute("startColIndex", *column, 0));
            format!("{} {} {last}", tag(&matrix, speller.matrix(rows)), tag("index", terms))
        }
        _ => return element(speller, constraint),
    };
    tag(constraint.name(), content)
}

fn intension(speller: &Speller, predicate: &Expr) -> String {
    let (inner, kind) = match (predicate, predicate.operands()) {
        (Expr::Op(Operator::Not, _), [inner]) => (inner, "conflicts"),
        _ => (predicate, "supports"),
    };
    match (inner, inner.operands(), predicate) {
        (Expr::In(membership), [var @ Expr::Var(_)], _) => {
            let values = speller.values(&membership.1, speller.is_symbolic(var));
            tag("extension", format!("{} {}", tag("list", speller.term(var)), tag(kind, values)))
        }
        (.., Expr::In(_)) => tag("intension", speller.term(predicate)),
        (.., Expr::Op(operator, _)) if operator.is_test() => tag("intension", speller.term(predicate)),
        _ => tag("intension", format!("eq({},1)", speller.term(predicate))),
    }
}

/// Sorted and without repeats, as other solvers expect.
fn table(speller: &Speller, list: &[Expr], tuples: &Tuples) -> String {
    let mut rows: Vec<_> = tuples.rows().collect();
    let stars_last = |row: &'_ [i64], at: usize| (row[at] == Tuples::STAR, row[at]);
    rows.sort_unstable_by(|one, other| {
        (0..one.len()).map(|at| stars_last(one, at)).cmp((0..other.len()).map(|at| stars_last(other, at)))
    });
    rows.dedup();
    let cells = |row: &[i64]| {
        joined(row.iter().zip(list).map(|(&cell, term)| speller.value(cell, speller.is_symbolic(term))), ",")
    };
    match tuples.arity {
        1 => joined(rows.into_iter().map(cells), " "),
        _ => rows.into_iter().map(|row| format!("({})", cells(row))).collect(),
    }
}

fn transitions(automaton: &Automaton) -> String {
    let transitions: String =
        automaton.transitions.iter().map(|(from, label, to)| format!("(q{from},{label},q{to})")).collect();
    let finals = joined(automaton.finals.iter().map(|state| format!("q{state}")), " ");
    [tag("transitions", transitions), tag("start", format!("q{}", automaton.start)), tag("final", finals)].join(" ")
}

/// `<occurs>` holds only terms and ranges, so any other condition becomes a `count` beside it.
fn cardinality(speller: &Speller, list: &[Expr], values: &[Expr], occurs: &[Condition], closed: bool) -> String {
    let mut counts = String::new();
    let item = |(value, condition): (&Expr, &Condition)| match condition {
        Condition::Compare(Comparison::Eq, count) => speller.term(count),
        Condition::In(set) if set.ranges().len() == 1 => operand_set(set),
        _ => {
            counts += "\n";
            counts += &element(
                speller,
                &Count { list: list.to_vec(), values: vec![value.clone()], condition: condition.clone() },
            );
            format!("0..{}", list.len())
        }
    };
    let occurs = tag("occurs", joined(values.iter().zip(occurs).map(item), " "));
    let values = tag(&format!("values{}", attribute("closed", closed, false)), speller.list(values));
    tag("cardinality", [tag("list", speller.list(list)), values, occurs].join(" ")) + &counts
}

fn each_bin(speller: &Speller, conditions: &[Condition], start: i64) -> String {
    let operands_of = |(name, wanted): (&str, Comparison)| {
        let operand = |condition: &Condition| match condition {
            Condition::Compare(comparison, operand) if *comparison == wanted && start == 0 => {
                Some(speller.term(operand))
            }
            _ => None,
        };
        Some(tag(name, conditions.iter().map(operand).collect::<Option<Vec<_>>>()?.join(" ")))
    };
    [("limits", Comparison::Le), ("loads", Comparison::Eq)].into_iter().find_map(operands_of).unwrap_or_else(|| {
        let conditions: String = conditions.iter().map(|condition| speller.condition(condition)).collect();
        tag(&format!("conditions{}", attribute("startIndex", start, 0)), conditions)
    })
}

fn value_or_condition(speller: &Speller, condition: &Condition) -> String {
    match condition {
        Condition::Compare(Comparison::Eq, value) => tag("value", speller.term(value)),
        _ => tag("condition", speller.condition(condition)),
    }
}

fn rank_attribute(rank: Rank) -> String {
    let name = match rank {
        Rank::Any => "any",
        Rank::First => "first",
        Rank::Last => "last",
    };
    attribute("rank", name, "any")
}
