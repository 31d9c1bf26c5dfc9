//! Shortening a nogood: dropping atoms that others on their variable imply, and atoms whose reasons the rest imply.

use sacre_propagation::{Atom, Domains, Network, Position, Relation};

use super::fact::{ATOM_WORK, Fact, to_deniable};
use super::marks::{Mark, Marks};

const DEEPEST: usize = 24;
/// Following reasons may cost this many ticks for each atom of the nogood.
const WORK_PER_ATOM: u64 = 200;
/// This many atoms on a fixed variable are traded for its value, if that adds no level.
const ATOMS_FOR_A_VALUE: usize = 3;

/// A fact of the nogood, with its canonical form.
#[derive(Clone, Copy)]
struct Member {
    fact: Fact,
    spelling: Atom,
}

pub(super) struct Minimiser {
    /// For each variable, where its members lie.
    spans: Vec<(u32, u32)>,
    members: Vec<Member>,
    unmerged: Vec<Member>,
    /// For each level, the position of its first member.
    first_on_level: Vec<Option<Position>>,
    /// The analysis uses them first.
    pub marks: Marks,
    /// One for each depth.
    reasons: Vec<Vec<Atom>>,
    deadline: u64,
}

/// Whether one atom implies another on the same variable.
#[inline]
fn implies(strong: Atom, weak: Atom) -> bool {
    match (strong.relation(), weak.relation()) {
        (Relation::Equal, _) => weak.holds_for(strong.value()),
        (_, Relation::NotEqual) => !strong.holds_for(weak.value()),
        _ => strong.key() == weak.key() && strong.threshold() >= weak.threshold(),
    }
}

impl Minimiser {
    pub fn new() -> Self {
        Self {
            spans: Vec::new(),
            members: Vec::new(),
            unmerged: Vec::new(),
            first_on_level: Vec::new(),
            marks: Marks::default(),
            reasons: vec![Vec::new(); DEEPEST],
            deadline: 0,
        }
    }

    pub fn grow(&mut self, domains: &Domains) {
        self.spans.resize(domains.var_count(), (0, 0));
        self.marks.grow(domains);
    }

    /// Shortens `earlier`, the facts of a nogood beside `last`, which is on a later level than all of them, and sorts
    /// them from the latest on.
    pub fn run(&mut self, last: Fact, earlier: &mut Vec<Fact>, network: &mut Network) {
        self.merge_by_variable(earlier, network);
        self.first_on_level.resize(self.first_on_level.len().max(network.level() + 1), None);
        for (place, Member { fact, .. }) in self.members.iter().enumerate() {
            let span = &mut self.spans[fact.atom.var().index()];
            *span = (if span.1 == 0 { place as u32 } else { span.0 }, place as u32 + 1);
            let first = &mut self.first_on_level[network.domains().level_at(fact.position)];
            *first = Some(first.map_or(fact.position, |first| first.min(fact.position)));
        }
        self.marks.clear();
        self.deadline = network.domains().work() + WORK_PER_ATOM * self.members.len() as u64;
        let last_atom = network.domains().canonical(last.atom);
        earlier.clear();
        for place in 0..self.members.len() {
            let Member { fact, spelling } = self.members[place];
            let follows_from_last =
                spelling.var() == last_atom.var() && (implies(last_atom, spelling) || implies(last.atom, fact.atom));
            if !follows_from_last && !self.reason_is_implied(fact, 0, network) {
                earlier.push(fact);
            }
        }
        earlier.sort_unstable_by_key(|fact| std::cmp::Reverse(fact.position));
        for Member { fact, .. } in &self.members {
            self.spans[fact.atom.var().index()] = (0, 0);
            self.first_on_level[network.domains().level_at(fact.position)] = None;
        }
    }

    /// Fills `members` with the facts that no other on their variable implies, grouped by variable.
    fn merge_by_variable(&mut self, earlier: &[Fact], network: &Network) {
        let domains = network.domains();
        let member = |fact: Fact| Member { fact, spelling: domains.canonical(fact.atom) };
        let level_of = |fact: Fact| domains.level_at(fact.position);
        self.members.clear();
        self.unmerged.clear();
        earlier.iter().for_each(|fact| self.spans[fact.atom.var().index()].0 += 1);
        for &fact in earlier {
            let is_alone = self.spans[fact.atom.var().index()].0 == 1;
            if is_alone { &mut self.members } else { &mut self.unmerged }.push(member(fact));
        }
        self.unmerged.sort_unstable_by_key(|member| (member.spelling.key(), -member.spelling.threshold()));
        for group in self.unmerged.chunk_by(|left, right| left.spelling.var() == right.spelling.var()) {
            let var = group[0].spelling.var();
            if let Some(&value) = group.iter().find(|member| member.fact.atom.relation() == Relation::Equal) {
                self.members.push(value);
                continue;
            }
            let first = self.members.len();
            // Bounds come first, the strongest of each side before the others.
            for next in group {
                let kept = &self.members[first..];
                if !kept.iter().take(2).chain(kept.last()).any(|kept| implies(kept.spelling, next.spelling)) {
                    self.members.push(*next);
                }
            }
            if self.members.len() - first >= ATOMS_FOR_A_VALUE
                && let Some(value) = domains.fixed_value(var).and_then(|value| Fact::of(var.equal(value), network))
                && self.members[first..].iter().any(|member| level_of(member.fact) == level_of(value))
            {
                self.members.truncate(first);
                self.members.push(member(value));
            }
        }
    }

    /// Whether the reason for `fact` follows from facts of the nogood that precede it.
    fn reason_is_implied(&mut self, fact: Fact, depth: usize, network: &mut Network) -> bool {
        // Nearly every reason has an atom of its own level, so what comes before that level's members is not implied.
        let first = self.first_on_level[network.domains().level_at(fact.position)];
        let is_hopeless =
            first.is_none_or(|first| fact.position < first || (fact.position == first && fact.depth == 0));
        if is_hopeless || depth == DEEPEST || network.domains().work() > self.deadline {
            return false;
        }
        let mut reason = std::mem::take(&mut self.reasons[depth]);
        let is_implied = explain(fact, &mut reason, network)
            && reason.iter().all(|&premise| self.follows(premise, fact, depth, network));
        self.reasons[depth] = reason;
        is_implied
    }

    #[inline]
    fn follows(&mut self, premise: Atom, conclusion: Fact, depth: usize, network: &mut Network) -> bool {
        let (from, to) = self.spans[premise.var().index()];
        if from < to {
            let spelling = network.domains().canonical(premise);
            let covers = |member: &Member| implies(member.spelling, spelling) && member.fact.precedes(conclusion);
            if self.members[from as usize..to as usize].iter().any(covers) {
                return true;
            }
        }
        network.domains_mut().add_work(ATOM_WORK / 2 + (to - from) as usize);
        if let Some(mark) = self.marks.get(premise, network.domains()) {
            return mark == Mark::Implied;
        }
        let is_implied = Fact::of(premise, network).is_none_or(|fact| self.reason_is_implied(fact, depth + 1, network));
        self.marks.set(premise, if is_implied { Mark::Implied } else { Mark::NotImplied }, network.domains());
        is_implied
    }
}

/// Replaces `reason` by that of `fact`. False if it was decided.
#[inline]
fn explain(fact: Fact, reason: &mut Vec<Atom>, network: &mut Network) -> bool {
    reason.clear();
    let is_explained = network.explain(fact.atom, fact.position, reason);
    network.domains_mut().add_work(ATOM_WORK + reason.len());
    to_deniable(reason, network.domains());
    is_explained
}
