//! Budgets, the stop flag, the memory limit, and domains too large to enumerate.

use std::time::Duration;

use sacre_propagation::{Atom, Network, Var};

use super::networks::{Kind, closure_by_definition, draw, listed};
use crate::{Algorithm, Budget, Settings, enforce};

#[test]
fn a_run_that_is_cut_short_is_incomplete_and_loses_no_sac_value() {
    let (mut network, vars) = draw(Kind::Wide, 1);
    network.propagate().unwrap();
    let closure = closure_by_definition(&network, &vars);
    for algorithm in Algorithm::ALL {
        for budget in [Budget::Work(0), Budget::Work(20_000), Budget::Time(Duration::ZERO)] {
            let mut network = network.clone();
            let work = network.domains().work();
            let stats =
                enforce(&mut network, &vars, &Settings { algorithm, budget, ..Settings::default() }, &mut ()).unwrap();

            assert!(!stats.complete && !stats.wipeout && network.level() == 0, "{algorithm} {budget:?}");
            assert!(network.domains().work() - work < 60_000, "{algorithm} {budget:?}");
            assert_eq!(closure_by_definition(&network, &vars), closure);
        }
    }
}

#[test]
fn after_a_stop_request_nothing_is_removed() {
    for (algorithm, threads) in Algorithm::ALL.into_iter().flat_map(|algorithm| [(algorithm, 1), (algorithm, 2)]) {
        let (mut network, vars) = draw(Kind::Wide, 1);
        network.propagate().unwrap();
        let before = listed(&network);
        network.stop.request();
        let stats =
            enforce(&mut network, &vars, &Settings { algorithm, threads, ..Settings::default() }, &mut ()).unwrap();
        assert!(!stats.complete && !stats.wipeout && listed(&network) == before, "{algorithm}");
    }
}

#[test]
fn an_algorithm_that_may_not_fit_names_one_that_does() {
    let (mut network, vars) = draw(Kind::Wide, 1);
    for algorithm in [Algorithm::Sac2, Algorithm::Sds, Algorithm::Opt] {
        let settings = Settings { algorithm, memory_limit: Some(10_000), ..Settings::default() };
        let refusal = enforce(&mut network, &vars, &settings, &mut ()).unwrap_err();
        assert!(refusal.needed > 10_000 && refusal.to_string().ends_with("sac3+ fits"), "{refusal}");
    }
}

#[test]
fn shaving_crosses_a_billion_values_in_a_few_checks() {
    let mut network = Network::new();
    let [x, y] = [0..=2_000_000_000, 900_000_000..=900_000_100].map(|range| network.add_var(&range.into()));
    let switch: Var = network.add_var(&(0..=1).into());
    let cases: [Atom; 2] = [switch.at_most(0), switch.at_least(1)];
    for (case, gap) in cases.into_iter().zip([100_000_000, 200_000_000]) {
        network.add_difference(case, y.plus(), gap, x.plus());
    }
    let stats = enforce(&mut network, &[x, y], &Settings::default(), &mut ()).unwrap();

    assert_eq!(network.domains().min(x), 1_000_000_000);
    assert!(stats.complete && stats.singleton_checks < 150, "{stats:?}");
}

/// Clauses pass a bound back and forth, one step at a time.
#[test]
fn the_budget_ends_a_single_long_test() {
    let mut network = Network::new();
    let [switch, x, y] = [1, 1 << 20, 1 << 20].map(|max| network.add_var(&(0..=max).into()));
    network.add_clause(&[switch.at_least(1), x.at_least(1)]);
    for step in 1..200_000 {
        network.add_clause(&[x.at_most(step - 1), y.at_least(step)]);
        network.add_clause(&[y.at_most(step - 1), x.at_least(step + 1)]);
    }
    for algorithm in Algorithm::ALL {
        let mut network = network.clone();
        let settings = Settings { algorithm, budget: Budget::Work(3_000_000), ..Settings::default() };
        let stats = enforce(&mut network, &[switch], &settings, &mut ()).unwrap();
        assert!(!stats.complete && network.domains().work() < 6_000_000, "{algorithm}");
        assert_eq!((network.level(), network.domains().size(switch)), (0, 2), "{algorithm}");
    }
}
