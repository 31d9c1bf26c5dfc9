//! Conflict learning that branches as the model's script says, beside the searchers that choose for themselves.

use crate::engine::EngineKind;
use crate::role::{Role, Situation};
use crate::script::Script;
use crate::state::State;
use crate::tactics::Scope;

/// A script is good at first solutions and seldom best at proofs, so this is below the share of MAC.
const SHARE: f64 = 0.5;

pub struct Scripted {
    /// With only a warm start to try, it has nothing to add after its first run.
    lasts: bool,
    has_run: bool,
}

impl Scripted {
    /// `None` if the script leaves such a searcher nothing to do.
    pub fn new(script: &Script) -> Option<Self> {
        let is_wanted = !script.is_binding && script.variables().next().is_some();
        is_wanted.then_some(Self { lasts: !script.stages.is_empty() || !script.kept.is_empty(), has_run: false })
    }
}

impl Role for Scripted {
    const NAME: &str = "scripted";
    const FOLLOWS_SCRIPT: bool = true;

    fn engine(&self) -> EngineKind {
        EngineKind::Learner
    }

    fn share(&self, _: &Situation) -> f64 {
        if self.lasts || !self.has_run { SHARE } else { 0.0 }
    }

    fn next_scope(&mut self, _: &State, _: bool) -> Scope<'_> {
        Scope::Whole
    }

    fn review_run(&mut self, _: bool, _: bool) {
        self.has_run = true;
    }
}
