//! The instance against the model's own check, by brute force.

use std::collections::BTreeSet;

use sacre_flatzinc::{Model, Style, Translation, read_text};
use sacre_model::Constraint;

use crate::generator::{self, assignments};

const MODELS: u64 = 2000;

fn translated(text: &str, style: Style) -> Translation {
    let translation = read_text("test", text.as_bytes()).and_then(|model| Translation::new(model, style));
    translation.unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// What a solution shows, and its objective.
fn outcome(model: &Model, values: &[i64]) -> (String, Option<i64>) {
    (model.solution_lines(values), model.objective_value(values))
}

fn satisfies(Translation { instance, conditions, .. }: &Translation, assignment: &[i64]) -> bool {
    instance.constraints.iter().enumerate().all(|(place, constraint)| {
        conditions.get(place).copied().flatten().is_some_and(|id| assignment[id.index()] == 0)
            || constraint.holds(assignment)
    })
}

#[test]
fn the_instance_has_the_solutions_of_the_model() {
    let scale = std::env::var("SACRE_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let candidates = generator::candidates();
    let (mut satisfiable, mut replaced) = (0, 0);
    for seed in 0..MODELS * scale {
        let text = generator::model(seed);
        let translation = translated(&text, [Style::AsWritten, Style::Annotated, Style::Free][seed as usize % 3]);
        let Translation { model, instance, .. } = &translation;
        assert_eq!((instance.validate(), translation.cut_short(None)), (Ok(()), None), "seed {seed}\n{text}");

        let solutions = candidates.iter().filter(|values| model.is_solution(values));
        let expected: BTreeSet<_> = solutions.map(|values| outcome(model, values)).collect();
        let (mut found, mut shown, mut count) = (BTreeSet::new(), BTreeSet::new(), 0);
        for assignment in assignments(&instance.domains).iter().filter(|values| satisfies(&translation, values)) {
            let values = translation.solution(assignment).unwrap_or_else(|| panic!("{assignment:?}\n{text}"));
            let objective = instance.objective.as_ref().and_then(|objective| objective.value(assignment));
            assert_eq!(objective, model.objective_value(&values).map(i128::from), "seed {seed}\n{text}");
            shown.insert(model.solution_lines(&values));
            found.insert(outcome(model, &values));
            count += 1;
        }
        assert_eq!(found, expected, "seed {seed}\n{text}");
        assert!(translation.may_repeat || shown.len() == count, "seed {seed}\n{text}");
        satisfiable += u64::from(count > 0);
        replaced += u64::from(instance.domains.len() < model.size().0);
    }
    assert!(satisfiable > MODELS / 4 && replaced > MODELS / 4, "{satisfiable} satisfiable, {replaced} replaced");
}

#[test]
fn half_reified_tests_return_to_their_disjunction() {
    let translation = translated(
        "var 0..9: x :: output_var; var 0..9: y :: output_var; var bool: before; var bool: after;
         constraint bool_clause([before, after], []);
         constraint int_lin_le_imp([1, -1], [x, y], -3, before);
         constraint int_lin_le_imp([1, -1], [y, x], -2, after);
         solve satisfy;",
        Style::Free,
    );
    assert_eq!((translation.instance.domains.len(), translation.instance.constraints.len()), (2, 1));
}

#[test]
fn a_computed_position_returns_to_its_row_and_column() {
    let text = "var 1..2: i; var 1..3: j; var 1..6: k; var 0..9: cell;
         constraint int_lin_eq([3, 1, -1], [i, j, k], 3) :: defines_var(k);
         constraint array_int_element(k, [4, 5, 6, 7, 8, 9], cell);
         solve satisfy;";
    let instance = translated(text, Style::Free).instance;
    assert!(matches!(instance.constraints[..], [Constraint::ElementMatrix { .. }]));
    let solutions = assignments(&instance.domains).into_iter().filter(|values| instance.check(values).is_ok());
    assert_eq!(solutions.collect::<Vec<_>>(), [[1, 1, 4], [1, 2, 5], [1, 3, 6], [2, 1, 7], [2, 2, 8], [2, 3, 9]]);
}

#[test]
fn a_range_of_sacres_own_is_reported_where_it_matters() {
    let cut = |rest: &str| {
        let translation = translated(&format!("var 0..9: x; var int: y; {rest}"), Style::Free);
        [None, Some(20)].map(|best| translation.cut_short(best).is_some())
    };
    assert_eq!(cut("constraint int_le(x, y); solve satisfy;"), [true, true]);
    assert_eq!(cut("constraint int_le(x, y); solve maximize y;"), [true, true]);
    assert_eq!(cut("constraint int_le(x, y); solve minimize y;"), [true, false]);
    assert_eq!(cut("constraint int_le(y, x); solve maximize y;"), [true, false]);
    let between = "var int: z; constraint int_le(x, z); constraint int_le(z, y);";
    assert_eq!(cut(&format!("{between} solve minimize y;")), [true, false]);
    assert_eq!(cut(&format!("{between} solve minimize z;")), [true, true]);
    assert_eq!(cut("constraint int_le(x, y); constraint int_lin_le([1, -5], [y, x], 0); solve satisfy;"), [false; 2]);
    assert_eq!(cut("constraint int_times(x, 1000000000000, y); solve maximize y;"), [false; 2]);
}

#[test]
fn a_long_chain_of_definitions_needs_no_deep_stack() {
    let links = 50_000;
    let variables: String = (0..=links).map(|link| format!("var 0..9: x{link};\n")).collect();
    let chain: String = (0..links).map(|link| format!("constraint int_max(x{}, 1, x{link});\n", link + 1)).collect();
    let translation = translated(&format!("{variables}{chain}solve satisfy;"), Style::Free);
    assert_eq!(translation.solution(&vec![4; translation.instance.domains.len()]), Some(vec![4; links + 1]));
}
