//! Every file of the conformance set means what its table says, by brute force.

mod common;

use sacre_formats::{Cause, read_path};
use sacre_model::Goal;
use sacre_model::random::brute_force;

#[test]
fn each_form_has_its_expected_solutions() {
    for form in common::forms() {
        let name = form.path.display();
        let instance = match read_path(&form.path) {
            Ok(instance) => instance,
            Err(error) => {
                assert!(form.status == "UNSUPPORTED" && matches!(error.cause, Cause::Unsupported { .. }), "{error}");
                continue;
            }
        };
        assert_ne!(form.status, "UNSUPPORTED", "{name}");
        assert_eq!(instance.validate(), Ok(()), "{name}");
        let solutions = brute_force(&instance);
        assert_eq!(solutions.is_empty(), form.status == "UNSAT", "{name}");
        let Some(objective) = &instance.objective else {
            assert_eq!(Some(solutions.len()), form.solutions, "{name}");
            continue;
        };
        let values = solutions.iter().filter_map(|solution| objective.value(solution));
        assert_eq!(if objective.goal == Goal::Minimize { values.min() } else { values.max() }, form.optimum, "{name}");
    }
}
