//! `sacre flatzinc` and `sacre minizinc-setup`, with no MiniZinc. `scripts/check_minizinc.py` has the rest.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::{self, project, run};

const PAIRS: &str = "var 1..3: x :: output_var; var 1..3: y :: output_var; constraint int_lt(x, y);";

fn answer(flags: &str, model: &str) -> String {
    let (status, output, errors) = run(&[vec!["flatzinc", "-"], flags.split_whitespace().collect()].concat(), model);
    assert_eq!((status, errors.as_str()), (0, ""));
    output
}

/// The solutions of an answer, and what follows the last.
fn parts(output: &str) -> (Vec<&str>, &str) {
    let mut parts: Vec<&str> = output.split("----------\n").collect();
    let ending = parts.pop().unwrap();
    (parts, ending)
}

#[test]
fn the_flags_say_how_many_solutions_are_printed() {
    let model = format!("{PAIRS} solve satisfy;");
    for (flags, count, ending) in
        [("", 1, ""), ("-n 2", 2, ""), ("-a", 3, "==========\n"), ("-n 9 -p 2", 3, "==========\n")]
    {
        let output = answer(flags, &model);
        let (solutions, rest) = parts(&output);
        assert_eq!((solutions.len(), BTreeSet::from_iter(&solutions).len(), rest), (count, count, ending), "{flags}");
    }
    assert_eq!(answer("", &format!("{PAIRS} constraint int_lt(y, x); solve satisfy;")), "=====UNSATISFIABLE=====\n");
}

#[test]
fn solutions_that_differ_only_in_hidden_variables_are_one() {
    let model = format!("var 0..5: hidden; {PAIRS} constraint int_le(x, hidden); solve satisfy;");
    assert_eq!(parts(&answer("-a", &model)).0.len(), 3);
    assert_eq!(support::json(&["flatzinc", "-", "-a"], &model)["solutions"], 3);
}

#[test]
fn both_forms_end_with_the_optimum() {
    for file in ["grid.fzn", "grid.fzn.json"].map(|name| project("fuzz/flatzinc").join(name)) {
        let (status, output, _) = run(&[file.to_str().unwrap(), "-f", "-s", "-r", "-3"], "");
        let (solutions, ending) = parts(&output);
        assert_eq!((status, solutions), (0, vec!["small = false;\ngrid = array2d(0..1, 1..2, [3, 1, 2, 7]);\n"]));
        assert!(ending.starts_with("==========\n") && ending.ends_with("%%%mzn-stat-end\n"), "{ending}");
        assert!(ending.contains("%%%mzn-stat: objective=11\n"), "{ending}");
    }
}

#[test]
fn a_time_limit_ends_with_the_best_solution() {
    let (marks, pairs) = (0..16, (0..16).flat_map(|j| (0..j).map(move |i| (i, j))));
    let mut model: String = marks.map(|mark| format!("var 0..2000: m{mark} :: output_var;\n")).collect();
    model.extend(pairs.clone().map(|(i, j)| format!("var 1..2000: d{i}_{j};\n")));
    model.extend(pairs.clone().map(|(i, j)| format!("constraint int_plus(m{i}, d{i}_{j}, m{j});\n")));
    let distances: Vec<_> = pairs.map(|(i, j)| format!("d{i}_{j}")).collect();
    model += &format!("constraint fzn_all_different_int([{}]); solve minimize m15;", distances.join(","));
    let output = answer("-t 300", &model);
    assert!(matches!(parts(&output), (solutions, "") if solutions.len() == 1) || output == "=====UNKNOWN=====\n");
}

#[test]
fn nothing_is_claimed_that_depends_on_a_range_of_sacres_own() {
    let beyond = "var 0..1: b; var int: x :: output_var; constraint int_le_reif(3000000000, x, t); solve satisfy;";
    let output = answer("", &format!("var bool: t = true; {beyond}"));
    assert!(output.contains("Give `x` bounds") && output.ends_with("=====UNKNOWN=====\n"), "{output}");

    let rising = "var 3..9: x; var int: y :: output_var; constraint int_le(x, y);";
    let output = answer("", &format!("{rising} solve maximize y;"));
    assert!(output.starts_with("y = 2147483647;\n----------\n%") && !output.contains("====="), "{output}");
    assert_eq!(answer("", &format!("{rising} solve minimize y;")), "y = 3;\n----------\n==========\n");
    let chain = format!("var int: z; {rising} constraint int_lt(y, z);");
    assert_eq!(answer("", &format!("{chain} solve minimize z;")), "y = 3;\n----------\n==========\n");
    assert!(answer("", &format!("{chain} solve minimize y;")).contains("Give `z` bounds"));
}

#[test]
fn search_annotations_set_the_order_of_solutions() {
    let variables =
        "var {1, 2, 6, 7, 9}: x :: output_var; var {0, 5}: y :: output_var; var 0..100000: z :: output_var;";
    let found = |flags: &str, search: &str| {
        let output = answer(flags, &format!("{variables} solve :: {search} satisfy;"));
        let digits = |solution: &&str| solution.replace(|character: char| !character.is_ascii_digit(), "");
        parts(&output).0.iter().map(digits).collect::<Vec<_>>().join(" ")
    };
    for (choices, first) in [
        ("input_order, indomain_max", "95100000"),
        ("first_fail, indomain_median", "6050000"),
        ("smallest, indomain_middle", "6050000"),
        ("largest, indomain_split", "100"),
        ("max_regret, outdomain_min", "95100000"),
        ("input_order, indomain_interval", "100"),
        ("input_order, outdomain_median", "95100000"),
    ] {
        assert_eq!(found("", &format!("int_search([x, y, z], {choices}, complete)")), first, "{choices}");
    }
    let in_turn = |choice| {
        format!("seq_search([int_search([z], input_order, indomain_min), int_search([x, y], {choice}, indomain_max)])")
    };
    assert_eq!(found("-n 4", &in_turn("input_order")), "950 900 750 700");
    assert_eq!(found("-n 4", &in_turn("first_fail")), "950 750 650 250");
    assert_eq!(found("-f --sac none -n 2", &in_turn("first_fail"))[..3], *"950");
    assert_eq!(found("--sac none", "warm_start([x, y, z], [7, 5, 4242])"), "754242");
}

/// Eight pigeons in seven holes, as disequalities that presolve cannot see through.
fn pigeons(search: &str) -> String {
    let mut model: String = (0..8).map(|pigeon| format!("var 1..7: p{pigeon};")).collect();
    let pairs = (0..8).flat_map(|j| (0..j).map(move |i| (i, j)));
    model.extend(pairs.map(|(i, j)| format!("constraint int_lin_ne([2, -2, 1], [p{i}, p{j}, zero], 0);")));
    let all = "[p0, p1, p2, p3, p4, p5, p6, p7]";
    let pinned = "var 0..1: zero; var 0..1: other; constraint int_ne(zero, other);";
    let first = "int_search([zero], input_order, indomain_min)";
    format!(
        "{pinned} {model} solve :: seq_search([{first}, int_search({all}, input_order, indomain_min)]) {search} satisfy;"
    )
}

#[test]
fn restart_annotations_set_the_length_of_runs() {
    let restarts = |annotation: &str| {
        let answer = support::json(&["flatzinc", "-", "--sac", "none"], &pigeons(annotation));
        assert_eq!(answer["status"], "SAT");
        ["conflicts", "restarts"].map(|key| answer["search"][key].as_u64().unwrap())
    };
    assert_eq!(restarts(":: restart_none")[1], 0);
    let [conflicts, runs] = restarts(":: restart_constant(20)");
    assert!(runs >= 5 && (conflicts / 30..=conflicts / 20).contains(&runs), "{conflicts} {runs}");
    for growing in ["linear(20)", "luby(20)", "geometric(1.5, 20)"] {
        let [conflicts, runs] = restarts(&format!(":: restart_{growing}"));
        assert!((3..conflicts / 30).contains(&runs), "{growing}: {conflicts} {runs}");
    }
    let (_, _, warning) = run(&["flatzinc", "-"], &pigeons(":: restart_luby(0)"));
    assert!(warning.contains("ignored: restart_luby"), "{warning}");
}

#[test]
fn a_neighbourhood_keeps_values_of_the_best_solution_and_loses_no_optimum() {
    let improvements = |percent: u32| {
        let model = format!(
            "var 0..2: x :: output_var; var 0..2: y :: output_var; var 0..4: sum; constraint int_plus(x, y, sum);
             solve :: int_search([x, y], input_order, indomain_min) :: relax_and_reconstruct([y], {percent}) maximize sum;"
        );
        answer("-i --sac none", &model).replace(|character: char| !character.is_ascii_digit(), "")
    };
    // `y` stays 0 until no better solution has that value.
    assert_eq!([improvements(0), improvements(100)], ["0001021222", "0010201222"]);
}

#[test]
fn a_refusal_goes_to_standard_error() {
    let (status, output, errors) = run(&["flatzinc", "-"], "\nvar 0.0..1.0: share;\nsolve satisfy;");
    assert_eq!((status, output.as_str()), (1, ""));
    assert_eq!(errors, "sacre: standard input:2: unsupported: the float variable `share`\n");
    let (status, _, errors) = run(&["model.mzn"], "");
    assert!(status == 1 && errors.contains("give it to `minizinc --solver sacre`"), "{errors}");
}

#[test]
fn sac_takes_the_model_as_written() {
    let model = "var 1..2: x; var 1..2: y; var 1..3: z; var bool: b; constraint int_eq_reif(z, 3, b);
                 constraint int_ne(x, y); constraint int_ne(x, z); constraint int_ne(y, z); solve satisfy;";
    let closure = support::json(&["sac", "-"], model);
    assert_eq!(["values", "removed_by_ac", "removed"].map(|key| &closure[key]), [9, 0, 3].map(Value::from).each_ref());
    let (status, _, errors) = run(&["sac", "-"], "var int: x; solve satisfy;");
    assert!(status == 1 && errors.contains("the unbounded variable `x`"), "{errors}");
}

#[test]
fn a_campaign_takes_flatzinc_files() {
    let folder = tempfile::tempdir().unwrap();
    let (models, out) = (project("fuzz/flatzinc"), folder.path().to_str().unwrap());
    let (status, _, errors) = run(&["compare", models.to_str().unwrap(), "--out", out], "");
    assert_eq!(status, 0, "{errors}");
    let table = std::fs::read_to_string(folder.path().join("results.csv")).unwrap();
    let rows: Vec<&str> = table.lines().skip(1).collect();
    assert!(rows.len() == 4 && rows.iter().all(|row| row.contains("OPTIMUM") && row.contains(",11,")), "{table}");
}

#[test]
fn the_setup_names_this_executable_and_a_library() {
    let home = tempfile::tempdir().unwrap();
    let setup = support::start_after(&format!("export HOME='{}'", home.path().display()), &["minizinc-setup"], "");
    assert!(setup.wait_with_output().unwrap().status.success());
    let folder = home.path().join(".minizinc/solvers");
    let configuration: Value = serde_json::from_slice(&std::fs::read(folder.join("sacre.msc")).unwrap()).unwrap();
    let executable = std::fs::canonicalize(env!("CARGO_BIN_EXE_sacre")).unwrap();
    assert_eq!(configuration["executable"], json!([executable, "flatzinc"]));
    assert!(folder.join(configuration["mznlib"].as_str().unwrap()).join("redefinitions.mzn").is_file());
}

#[test]
fn an_unbounded_variable_keeps_a_modest_value() {
    let model = "var int: y :: output_var;\nvar 5..9: x;\nconstraint int_le(x, y);\nsolve satisfy;";
    assert_eq!(run(&["flatzinc", "-"], model).1, "y = 5;\n----------\n");
}
