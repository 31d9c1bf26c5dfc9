//! Propagating to a fixpoint, in stretches of work between which it can be interrupted and its trail shortened.

use crate::domains::Failure;
use crate::{Cause, Conflict, Network, Var, bits};

/// The ticks of one stretch: a few milliseconds.
const STRETCH_WORK: u64 = 1 << 20;
/// A level's history is dropped once it holds this many events, and this many more for each variable.
const LEVEL_EVENTS: usize = 1 << 17;
const LEVEL_EVENTS_PER_VARIABLE: usize = 16;

/// How a propagation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Propagation {
    Fixpoint,
    /// The current domains hold no solution. Above the root, the caller backtracks.
    Conflict,
    /// By the work limit or the stop flag. Every change so far is sound, and no level may be opened until another
    /// call has reached the fixpoint or a backtrack has abandoned the level.
    Interrupted,
}

impl Network {
    /// Propagates every change since the last fixpoint. It is interrupted at the end of the first stretch that finds
    /// [`crate::Domains::work`] at `work_limit` or beyond, so each call makes progress.
    pub fn propagate_until(&mut self, work_limit: u64) -> Propagation {
        if !self.is_interrupted {
            self.creep.start(self.next_event, &self.domains);
        }
        let mut outcome = self.run_stretch();
        while outcome == Propagation::Interrupted {
            self.shorten_trail();
            if self.domains.work() >= work_limit || self.stop.is_requested() {
                break;
            }
            outcome = self.run_stretch();
        }
        self.domains.cause = Cause::Imposed;
        self.is_interrupted = outcome == Propagation::Interrupted;
        if self.level() == 0 {
            self.settle_root(outcome);
        }
        outcome
    }

    /// Whether the last propagation waits to be resumed.
    #[inline]
    pub fn is_interrupted(&self) -> bool {
        self.is_interrupted
    }

    fn run_stretch(&mut self) -> Propagation {
        if self.level() == 0 {
            self.binary.start(&self.domains);
            self.refuted = self.refuted || self.differences.start(&mut self.domains).is_err();
        }
        if self.refuted || self.has_failed {
            return Propagation::Conflict;
        }
        let until = self.domains.work() + STRETCH_WORK;
        let outcome = bits::vectorised(
            #[inline(always)]
            || self.run_queues(until),
        );
        outcome.unwrap_or(Propagation::Conflict)
    }

    /// Clauses and differences first, then binary arcs, then propagators from cheap to costly.
    #[inline(always)]
    fn run_queues(&mut self, until: u64) -> Result<Propagation, Conflict> {
        loop {
            while self.next_event < self.domains.now().index() {
                if self.domains.work() > until {
                    return Ok(Propagation::Interrupted);
                }
                if self.creep.is_due(self.next_event) {
                    self.creep.look(&mut self.domains, &self.differences, &mut self.agenda)?;
                }
                let var = self.dispatch_next_event()?;
                self.binary.enqueue(var, &self.domains);
            }
            if self.domains.work() > until {
                return Ok(Propagation::Interrupted);
            } else if let Some(outcome) = self.binary.run_next(&mut self.domains) {
                outcome?;
            } else if let Some(outcome) = self.agenda.run_next(&mut self.domains) {
                outcome?;
            } else {
                return Ok(Propagation::Fixpoint);
            }
        }
    }

    /// Tells everything but the binary arcs. Returns the variable that changed.
    #[inline(always)]
    pub(crate) fn dispatch_next_event(&mut self) -> Result<Var, Conflict> {
        let event = *self.domains.event(self.next_event);
        self.clauses.propagate(self.next_event, &mut self.domains)?;
        self.differences.propagate(&event, &mut self.domains)?;
        self.agenda.announce(&event, &mut self.domains);
        self.next_event += 1;
        Ok(event.request.var())
    }

    #[cold]
    fn shorten_trail(&mut self) {
        let most_events = LEVEL_EVENTS + LEVEL_EVENTS_PER_VARIABLE * self.domains.var_count();
        match self.level() {
            0 if self.next_event > most_events => self.forget_root_events(),
            level @ 1.. if self.domains.events_of(level).len() > most_events => self.condense_level(),
            _ => return,
        }
        self.creep.resume_from(self.next_event);
    }

    fn settle_root(&mut self, outcome: Propagation) {
        match outcome {
            Propagation::Fixpoint => self.forget_root_events(),
            Propagation::Conflict => (self.refuted, self.domains.failure) = (true, Failure::Unexplained),
            Propagation::Interrupted => {}
        }
        if let Some(known) = &self.known_solution {
            known.check_root(&self.domains, self.refuted);
        }
    }

    fn forget_root_events(&mut self) {
        self.domains.forget_root_events(self.next_event);
        self.clauses.forget_root_events(self.next_event);
        self.next_event = 1;
    }
}

/// Changes that are propagated at once and without a limit, for tests.
#[cfg(any(test, feature = "testing"))]
impl Network {
    pub fn propagate(&mut self) -> Result<(), Conflict> {
        match self.propagate_until(u64::MAX) {
            Propagation::Fixpoint => Ok(()),
            Propagation::Conflict => Err(Conflict),
            Propagation::Interrupted => panic!("a stop was requested"),
        }
    }

    pub fn decide(&mut self, atom: crate::Atom) -> Result<(), Conflict> {
        self.branch(atom);
        self.propagate()
    }

    pub fn assume(&mut self, atom: crate::Atom) -> Result<(), Conflict> {
        self.conclude(atom);
        self.propagate()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prelude::*;

    /// Under its condition, raises a bound by one at each call until it reaches `goal`: no rule can shorten that.
    #[derive(Clone)]
    struct Creeper {
        condition: Atom,
        var: Var,
        goal: Value,
    }

    impl Propagator for Creeper {
        fn subscribe(&self, events: &mut Subscriptions) {
            events.on_true(self.condition).on_min(self.var);
        }

        fn propagate(&mut self, domains: &mut Domains) -> Result<(), Conflict> {
            let next = self.goal.min(domains.min(self.var) + 1);
            if domains.is_true(self.condition) { domains.set_min(self.var, next) } else { Ok(()) }
        }

        fn consistency(&self) -> Consistency {
            Consistency::Partial
        }
    }

    const GOAL: Value = 600_000;

    /// Resumes until the end, checking each call's work and the length of the trail.
    fn resume_to_the_end(network: &mut Network) -> Propagation {
        for calls in 1.. {
            let before = network.domains().work();
            let outcome = network.propagate_until(before);
            assert!(network.domains().work() - before < 2 * STRETCH_WORK);
            assert!(network.domains().now().index() < 2 * LEVEL_EVENTS);
            if outcome != Propagation::Interrupted {
                assert!(calls > 3, "too short to test much");
                return outcome;
            }
            assert!(network.is_interrupted() && !network.is_refuted());
        }
        unreachable!()
    }

    #[test]
    fn a_long_propagation_is_resumed_on_a_short_trail_or_abandoned() {
        let mut network = Network::new();
        let [other, switch, var] = [1, 1, 2 * GOAL].map(|max| network.add_var(&(0..=max).into()));
        network.post(Creeper { condition: Atom::TRUE, var, goal: GOAL });
        network.post(Creeper { condition: switch.at_least(1), var, goal: 2 * GOAL });
        assert_eq!((resume_to_the_end(&mut network), network.domains().min(var)), (Propagation::Fixpoint, GOAL));

        network.branch(switch.at_least(1));
        assert_eq!(network.propagate_until(0), Propagation::Interrupted);
        network.backtrack_to(0);
        assert_eq!((network.is_interrupted(), network.domains().min(var)), (false, GOAL));

        network.decide(other.at_least(1)).unwrap();
        network.branch(switch.at_least(1));
        assert_eq!((resume_to_the_end(&mut network), network.domains().min(var)), (Propagation::Fixpoint, 2 * GOAL));

        let (first_step, mut reason) = (var.at_least(GOAL + 1), Vec::new());
        assert!(network.explain(first_step, network.domains().position_of(first_step), &mut reason));
        assert_eq!(reason, [other.at_least(1), switch.at_least(1)]);
    }

    #[test]
    fn a_stop_request_is_no_conflict() {
        let mut network = Network::new();
        let var = network.add_var(&(0..=GOAL).into());
        network.post(Creeper { condition: Atom::TRUE, var, goal: 2 * GOAL });
        network.stop.request();
        assert_eq!((network.propagate_until(u64::MAX), network.is_refuted()), (Propagation::Interrupted, false));
        assert_eq!((resume_to_the_end(&mut network), network.is_refuted()), (Propagation::Conflict, true));
    }

    /// Events that cause each other through clauses alone never leave the loop that dispatches them.
    #[test]
    fn events_that_wait_to_be_dispatched_survive_an_interruption_at_the_root() {
        const STEPS: usize = 500;
        let mut network = Network::new();
        let vars: Vec<Var> = (0..STEPS).map(|_| network.add_var(&(0..=GOAL).into())).collect();
        let flags: Vec<Var> = (0..STEPS).map(|_| network.add_var(&(0..=1).into())).collect();
        for step in 1..STEPS as Value {
            for (place, var) in vars.iter().enumerate() {
                network.add_clause(&[var.at_most(step - 1), vars[(place + 1) % STEPS].at_least(step + 1)]);
            }
        }
        for (var, flag) in vars.iter().zip(&flags) {
            network.add_clause(&[var.at_most(STEPS as Value - 1), flag.at_least(1)]);
        }
        vars.iter().for_each(|var| network.conclude(var.at_least(1)));

        assert_eq!(resume_to_the_end(&mut network), Propagation::Fixpoint);
        let domains = network.domains();
        assert!(vars.iter().all(|var| domains.root_lower(var.plus()) == STEPS as Value));
        assert!(flags.iter().all(|&flag| domains.root_words(flag) == [0b10]));
    }
}
