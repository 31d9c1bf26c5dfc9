//! `sacre jobshop` through the binary, and the treatment of shops against the plain searches.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use sacre::{Learning, Options, Solver, Status};
use sacre_scheduling::generate::{Sadeh, taillard, taillard_seeds};
use sacre_scheduling::{Schedule, Shop, ShopModel};
use serde_json::Value;

/// Ragged, with a revisit and a length of zero.
const ODD_SHOP: &str = "3 3\n0 3 1 2 2 2\n0 2 2 1 1 4 0 0\n1 4 2 3 1 1\n";

fn sacre(folder: &Path, arguments: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_sacre")).current_dir(folder).args(arguments.split(' ')).output().unwrap()
}

fn answer(folder: &Path, arguments: &str) -> Value {
    serde_json::from_slice(&sacre(folder, &format!("{arguments} --json")).stdout).unwrap()
}

fn folder_with(text: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("shop.txt"), text).unwrap();
    folder
}

fn random_shop(jobs: usize, machines: usize, seed: u64) -> Shop {
    let [times, routes] = taillard_seeds(seed);
    taillard(jobs, machines, times, routes)
}

#[test]
fn a_shop_gets_a_proved_schedule_a_chart_and_a_model() {
    let folder = folder_with(ODD_SHOP);
    let best = answer(folder.path(), "jobshop shop.txt --gantt chart.svg --export model.xml");
    let shop = sacre_formats::read_jobshop(&folder.path().join("shop.txt")).unwrap();
    let schedule = Schedule { starts: serde_json::from_value(best["starts"].clone()).unwrap() };

    assert_eq!(
        [&best["status"], &best["objective"], &best["lower_bound"]],
        [&Value::from("OPTIMUM"), &11.into(), &11.into()]
    );
    assert_eq!(shop.verify(&schedule), Ok(11));
    assert!(fs::read_to_string(folder.path().join("chart.svg")).unwrap().contains("shop.txt: makespan 11, optimal"));
    assert_eq!(answer(folder.path(), "solve model.xml --learning restarts")["objective"], 11);
}

#[test]
fn a_deadline_is_met_or_refuted_by_every_search() {
    let folder = folder_with(&sacre_formats::write_jobshop(&random_shop(5, 5, 1)));
    let optimum = answer(folder.path(), "jobshop shop.txt")["objective"].as_i64().unwrap();
    for search in ["--seed 1", "--sac none --learning none", "--sac sac3+ --sac-budget full --learning restarts"] {
        let within = |deadline| answer(folder.path(), &format!("jobshop shop.txt --deadline {deadline} {search}"));
        assert_eq!(within(optimum)["makespan"], optimum, "{search}");
        let refuted = within(optimum - 1);
        assert_eq!([&refuted["status"], &refuted["lower_bound"]], [&Value::from("UNSAT"), &optimum.into()], "{search}");
        assert_eq!(within(0)["status"], "UNSAT");
    }
}

#[test]
fn a_named_algorithm_tests_every_start_time() {
    let folder = folder_with("2 1\n0 60\n0 60\n");
    let answer = answer(folder.path(), "jobshop shop.txt --deadline 130 --sac sac1 --sac-budget full --count");

    assert_eq!(answer["sac"]["removed"], 2 * (11..60).count());
}

#[test]
fn the_schedules_within_a_deadline_can_be_counted() {
    assert_eq!(answer(folder_with("2 1\n0 1\n0 2\n").path(), "jobshop shop.txt --deadline 4 --count")["solutions"], 6);
}

#[test]
fn mistakes_are_reported_before_any_search() {
    let folder = folder_with("2 2\n0 3 1 4\n1 5 0\n");
    for (options, message) in [
        ("--seed 0", "shop.txt:3: a job is pairs"),
        ("--gantt missing/chart.svg", "its folder does not exist"),
        ("--export shop.txt", "it is the input"),
    ] {
        let output = sacre(folder.path(), &format!("jobshop shop.txt {options}"));
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b""[..]));
        assert!(String::from_utf8_lossy(&output.stderr).contains(message), "{options}");
    }
}

#[test]
fn every_search_proves_the_same_optimum() {
    let mut refuted = 0;
    for seed in 0..24 {
        let sadeh = Sadeh { jobs: 6, machines: 4, bottlenecks: 1, spread: 0.15, slack: 0.15 };
        let shop = if seed % 2 == 0 { random_shop(6, 6, seed) } else { sadeh.generate(seed) };
        let (_, instance) = ShopModel::minimising(&shop, 0..=shop.horizon());
        let [treated, learned, plain] = [Learning::Auto, Learning::Conflicts, Learning::Restarts].map(|learning| {
            let mut options = Options::default();
            options.learning = learning;
            let report = Solver::new(&instance).options(options).solve().unwrap();
            (report.status, report.solution.and_then(|solution| solution.objective))
        });
        assert!(treated == learned && learned == plain, "seed {seed}: {treated:?} {learned:?} {plain:?}");
        refuted += usize::from(treated.0 == Status::Unsatisfiable);
    }
    assert!((1..12).contains(&refuted), "{refuted}");
}

#[test]
fn a_large_shop_written_as_constraints_is_solved_by_its_structure() {
    let shop = random_shop(150, 10, 3);
    let report = Solver::new(&ShopModel::minimising(&shop, 0..=shop.horizon()).1).solve().unwrap();

    assert_eq!((report.status, report.search.decisions), (Status::Optimum, 0));
}
