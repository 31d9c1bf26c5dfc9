//! What a search harvests from greedy branches: solutions, bounds, failures and nogoods.

use sacre_propagation::{Atom, Network, Value, Var};

use super::networks::{KINDS, closure_by_definition, draw, listed};
use crate::{Algorithm, Client, Next, Settings, enforce};

struct Harvester<F> {
    vars: Vec<Var>,
    solutions: Vec<Vec<Value>>,
    failures: u64,
    next: F,
}

impl<F: FnMut(&[Value]) -> Next> Client for Harvester<F> {
    fn solution(&mut self, network: &Network) -> Next {
        let values: Vec<_> = self.vars.iter().map(|&var| network.domains().fixed_value(var).unwrap()).collect();
        let next = (self.next)(&values);
        self.solutions.push(values);
        next
    }

    fn failure(&mut self, network: &Network) {
        assert!(network.level() > 0);
        self.failures += 1;
    }

    fn dive(&mut self, network: &Network) -> Option<Atom> {
        let domains = network.domains();
        self.vars.iter().find(|&&var| !domains.is_fixed(var)).map(|&var| var.at_least(domains.max(var)))
    }
}

fn harvester<F: FnMut(&[Value]) -> Next>(vars: &[Var], next: F) -> Harvester<F> {
    Harvester { vars: vars.to_vec(), solutions: Vec::new(), failures: 0, next }
}

fn different(count: usize, colours: Value) -> (Network, Vec<Var>) {
    let mut network = Network::new();
    let vars: Vec<Var> = (0..count).map(|_| network.add_var(&(1..=colours).into())).collect();
    for (place, &first) in vars.iter().enumerate() {
        vars[..place].iter().for_each(|&second| network.add_apart(first, second, 0, 0));
    }
    (network, vars)
}

#[test]
fn a_client_can_stop_at_the_first_solution() {
    let (mut network, vars) = different(6, 6);
    let mut client = harvester(&vars, |_| Next::Stop);
    let stats = enforce(&mut network, &vars, &Settings::default(), &mut client).unwrap();

    assert_eq!((stats.solutions, stats.branches, stats.complete, network.level()), (1, 1, false, 0));
    client.solutions[0].sort_unstable();
    assert_eq!(client.solutions, [[1, 2, 3, 4, 5, 6]]);
}

#[test]
fn the_closure_takes_in_the_clauses_of_the_client() {
    let mut tightened = 0;
    for (kind, seed) in KINDS.into_iter().flat_map(|kind| (0..40).map(move |seed| (kind, seed))) {
        for (algorithm, threads) in
            [(Algorithm::Sac3, 1), (Algorithm::Sac3Plus, 1), (Algorithm::Auto, 1), (Algorithm::Auto, 2)]
        {
            let (mut network, vars) = draw(kind, seed);
            let mut expected = network.clone();
            let mut client = harvester(&vars, |values| {
                let clause = vec![vars[0].at_most(values[0] - 1), vars[1].at_most(values[1] - 1)];
                expected.add_clause(&clause);
                tightened += 1;
                Next::Tighten(clause)
            });
            let settings = Settings { algorithm, threads, ..Settings::default() };
            let stats = enforce(&mut network, &vars, &settings, &mut client).unwrap();
            let closure = (!stats.wipeout).then(|| listed(&network));
            assert_eq!(closure, closure_by_definition(&expected, &vars), "{kind:?} {seed} {settings:?}");
        }
    }
    assert!(tightened > 50, "{tightened}");
}

#[test]
fn failed_branches_are_reported_and_leave_nogoods_on_request() {
    for record_nogoods in [false, true] {
        let (mut network, vars) = different(6, 5);
        let mut client = harvester(&vars, |_| unreachable!("six pigeons have five holes"));
        let settings = Settings { algorithm: Algorithm::Sac3Plus, record_nogoods, ..Settings::default() };
        let stats = enforce(&mut network, &vars, &settings, &mut client).unwrap();

        assert_eq!(client.failures, stats.branches);
        assert_eq!(network.learned().0 as u64, if record_nogoods { stats.branches } else { 0 });
    }
}
