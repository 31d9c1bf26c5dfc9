//! What a run that reaches its end prints.

use crate::support::{form, instance, json, project, run};

#[test]
fn every_form_gets_its_expected_answer_in_every_mode() {
    let modes = ["", "--sac none --learning none", "--sac sac3+ --sac-budget full", "--sac none --learning conflicts"];
    for row in std::fs::read_to_string(form("expected.tsv")).unwrap().lines().skip(1) {
        let [file, status, solutions, optimum, ..] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        for mode in modes {
            let file = form(file);
            let answer =
                json(&[&[file.as_str(), "--count"], &mode.split_whitespace().collect::<Vec<_>>()[..]].concat(), "");
            assert_eq!(answer["status"], status, "{file} {mode}");
            assert!(
                solutions == "-" || answer["solutions"].to_string().as_str() == solutions,
                "{file} {mode}: {answer}"
            );
            assert_eq!(
                answer["objective"].to_string(),
                optimum.replace('-', if optimum == "-" { "null" } else { "-" }),
                "{file} {mode}"
            );
        }
    }
}

#[test]
fn check_accepts_the_output_of_solve_and_names_a_violated_line() {
    let file = form("objective-sum-coefficients.xml");
    let (_, output, complaints) = run(&[&file], "");
    assert!(output.contains("o -9\ns OPTIMUM FOUND\nv <instantiation"), "{output}");
    assert_eq!(complaints, "");
    assert_eq!(run(&["check", &file, "-"], &output), (0, "OK -9\n".to_owned(), String::new()));

    let wrong = "<instantiation><list>a b</list><values>7 0</values></instantiation>";
    let (code, verdict, _) = run(&["check", &form("var-large-values.xml"), "-"], wrong);
    assert!(code == 1 && verdict.contains("intension") && verdict.contains("line 7"), "{verdict}");
}

#[test]
fn exit_statuses_tell_bad_input_from_a_wrong_call() {
    let (code, output, complaint) =
        run(&["-"], &instance("<var id='a'>0 1</var>", "<intension>eq(a,b)</intension>", ""));
    assert!(code == 1 && output.is_empty() && complaint.contains(":3: "), "{complaint}");
    let (code, output, _) = run(&[&form("unsupported-constraint-spread.xml")], "");
    assert!(code == 1 && output.contains("spread") && output.ends_with("s UNSUPPORTED\n"), "{output}");
    for flags in
        [["--sac", "sac9"], ["--time-limit", "nan"], ["--solutions", "0"], ["--maintain=sac", "--learning=conflicts"]]
    {
        assert_eq!(run(&[&form("var-as.xml"), flags[0], flags[1]], "").0, 2, "{flags:?}");
    }
}

#[test]
fn a_count_may_exceed_every_machine_integer() {
    let text = instance("<array id='x' size='[50]'>0..9</array>", "<intension>lt(x[0],x[1])</intension>", "");
    assert_eq!(json(&["-", "--count"], &text)["solutions"].to_string(), format!("45{}", "0".repeat(48)));
}

#[test]
fn listing_repeats_no_solution_when_it_passes_from_restarts_to_backtracking() {
    let text = instance("<array id='x' size='[6]'>1..6</array>", "<allDifferent>x[]</allDifferent>", "");
    for (wanted, expected) in [("3", 3), ("500", 500), ("1000", 720), ("all", 720)] {
        let output = run(&["-", "--solutions", wanted], &text).1;
        let lines: Vec<&str> = output.lines().filter(|line| line.starts_with("v ")).collect();
        let distinct: std::collections::HashSet<_> = lines.iter().collect();
        assert_eq!((lines.len(), distinct.len()), (expected, expected));
        assert!(output.contains(&format!("d FOUND SOLUTIONS {expected}\n")));
    }
}

#[test]
fn huge_domains_stay_intervals() {
    let variables = "<array id='x' size='[3]'>0..1000000000</array>";
    let sum = "<sum><list>x[]</list><coeffs>3 5 7</coeffs><condition>(ge,4000000001)</condition></sum><allDifferent>x[]</allDifferent>";
    let answer = json(&["-"], &instance(variables, sum, "<minimize type='sum'>x[]</minimize>"));
    assert_eq!((&answer["status"], answer["objective"].as_i64()), (&"OPTIMUM".into(), Some(571_428_572)));
    let cycle = "<intension>lt(x[0],x[1])</intension><intension>lt(x[1],x[0])</intension>";
    assert_eq!(json(&["-"], &instance(variables, cycle, ""))["status"], "UNSAT");
}

#[test]
fn one_seed_gives_one_search() {
    let search = |seed| {
        json(&[project("benchmarks/samples/golomb-8.xml").to_str().unwrap(), "--sac=none", seed], "")["search"].clone()
    };
    assert_eq!(search("--seed=5"), search("--seed=5"));
    assert_ne!(search("--seed=5"), search("--seed=6"));
}

#[test]
fn a_count_under_an_objective_says_that_it_is_one_of_improvements() {
    let text = instance(
        "<array id='x' size='[3]'>0..9</array>",
        "<allDifferent>x[]</allDifferent>",
        "<maximize type='sum'>x[]</maximize>",
    );
    let output = run(&["-", "--count"], &text).1;
    let improvements = output.lines().filter(|line| line.starts_with("o ")).count();
    assert!(
        output.contains(&format!("d FOUND SOLUTIONS {improvements}\nd COUNTED ONLY IMPROVING SOLUTIONS\n")),
        "{output}"
    );
    assert!(!output.contains("EXPLORATION") && output.contains("c best 24, proved bound 24, gap 0.00%"), "{output}");

    let answer = json(&["-", "--count"], &text);
    let timed = answer["improvements"].as_array().unwrap();
    assert!(answer["counted"] == "improvements" && timed.len() == improvements, "{answer}");
    assert!(timed[improvements - 1]["objective"] == 24 && timed.is_sorted_by_key(|found| found["seconds"].as_f64()));
}

#[test]
fn several_solutions_are_listed_in_json() {
    let answer = json(&["-", "--solutions", "all"], &instance("<var id='a'>4 7</var>", "", ""));
    let mut listed: Vec<String> = answer["assignments"].as_array().unwrap().iter().map(ToString::to_string).collect();
    listed.sort();
    assert_eq!(listed, [r#"{"a":4}"#, r#"{"a":7}"#]);
}

#[test]
fn sac_is_credited_only_with_what_it_did() {
    let text = instance("<array id='x' size='[9]'>0..9</array>", "<intension>ne(x[0],x[1])</intension>", "");
    assert_eq!(json(&["-"], &text)["sac"]["removed"], 0);
    assert!(!run(&["-", "--sac", "none"], &text).1.contains("c sac"));
    assert_ne!(
        json(&["-", "--sac", "none", "--maintain", "sac", "--solutions", "2"], &text)["sac"]["singleton_checks"],
        0
    );
}

#[test]
fn the_flat_model_is_printed_in_place_of_an_answer() {
    let text = instance("<array id='x' size='[3]'>0..9</array>", "<allDifferent>x[]</allDifferent>", "");
    for (command, input, name) in [("solve", &text[..], "x[2]"), ("jobshop", "2 1\n0 3\n0 4\n", "makespan")] {
        let (code, output, _) = run(&[command, "-", "--dump-flat"], input);
        assert!(code == 0 && output.contains(name) && !output.lines().any(|line| line.starts_with("s ")), "{output}");
    }
}
