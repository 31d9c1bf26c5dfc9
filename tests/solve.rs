//! The `solve` and `check` commands, through the binary.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};

use serde_json::Value;

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

fn form(name: &str) -> String {
    project("tests/forms").join(name).to_str().unwrap().to_owned()
}

fn start(arguments: &[&str], input: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sacre"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child
}

fn run(arguments: &[&str], input: &str) -> (i32, String, String) {
    let Output { status, stdout, stderr } = start(arguments, input).wait_with_output().unwrap();
    (status.code().unwrap(), String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
}

fn json(arguments: &[&str], input: &str) -> Value {
    serde_json::from_str(&run(&[arguments, &["--json"]].concat(), input).1).unwrap()
}

fn instance(variables: &str, constraints: &str, objective: &str) -> String {
    let (kind, objectives) = if objective.is_empty() {
        ("CSP", String::new())
    } else {
        ("COP", format!("<objectives>{objective}</objectives>"))
    };
    format!(
        "<instance format='XCSP3' type='{kind}'>\n<variables>{variables}</variables>\n<constraints>{constraints}</constraints>\n{objectives}</instance>"
    )
}

/// A Golomb ruler: the first is found at once, and the best is out of reach.
fn hard_optimisation() -> String {
    let distances: Vec<String> = (0..18).flat_map(|j| (0..j).map(move |i| format!("sub(x[{j}],x[{i}])"))).collect();
    let constraints = format!(
        "<ordered><list>x[]</list><operator>lt</operator></ordered><allDifferent>{}</allDifferent>",
        distances.join(" ")
    );
    instance("<array id='x' size='[18]'>0..2000</array>", &constraints, "<minimize>x[17]</minimize>")
}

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
fn limits_end_the_run_with_a_status() {
    for (flag, cause) in [("--time-limit=0.2", "the time limit"), ("--memory-limit=1", "the memory limit")] {
        let answer = json(&["-", flag], &hard_optimisation());
        assert!(
            answer["stopped_by"] == cause && (answer["status"] == "SAT" || answer["status"] == "UNKNOWN"),
            "{answer}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_signal_prints_the_best_solution() {
    for signal in ["TERM", "INT"] {
        let mut child = start(&["-"], &hard_optimisation());
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        let mut output = vec![lines.next().unwrap()];
        assert!(
            Command::new("sh").args(["-c", &format!("kill -s {signal} {}", child.id())]).status().unwrap().success()
        );
        output.extend(lines);
        let best = output.iter().rev().find_map(|line| line.strip_prefix("o ")).unwrap();
        assert!(
            output.contains(&"s SATISFIABLE".to_owned())
                && output.iter().any(|line| line.contains(&format!("cost=\"{best}\"")))
        );
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = start(&["-", "--solutions", "all"], &instance("<array id='x' size='[30]'>0..9</array>", "", ""));
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}
