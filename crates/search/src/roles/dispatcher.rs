//! Building a first tour in the order of time: the visit that can be earliest is made as early as it can be.

use sacre_propagation::{Network, Var};

use crate::engine::EngineKind;
use crate::follower::Follower;
use crate::role::{Role, Situation};
use crate::script::{Script, Stage, ValueChoice, VariableChoice};
use crate::state::State;
use crate::tactics::Scope;

const SHARE: f64 = 1.0;
/// Easy instances have a solution before this much work.
const DELAY: u64 = 1 << 25;

pub struct Dispatcher;

impl Dispatcher {
    pub fn follower(visits: &[Var], network: &mut Network) -> Option<Follower> {
        let (variable_choice, value_choice) = (VariableChoice::LeastMinimum, ValueChoice::Least);
        let stages = vec![Stage { variables: (0..visits.len()).collect(), variable_choice, value_choice }];
        Follower::new(&Script { stages, ..Script::default() }, visits, network)
    }
}

impl Role for Dispatcher {
    const NAME: &str = "dispatcher";

    fn engine(&self) -> EngineKind {
        EngineKind::Learner
    }

    fn share(&self, situation: &Situation) -> f64 {
        if situation.has_solution || situation.thread_work < DELAY { 0.0 } else { SHARE }
    }

    fn next_scope(&mut self, _: &State, _: bool) -> Scope<'_> {
        Scope::Whole
    }
}
