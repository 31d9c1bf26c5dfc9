//! The moves, drawn at random. A kind of move is drawn more often the more it is accepted for its work.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use crate::evaluation::Evaluation;
use crate::function::{Function, Id, selected};
use crate::graph::Graph;

#[derive(Clone, Copy, Debug)]
enum Kind {
    Change,
    /// A change to a nearby value.
    Nudge,
    Swap,
    /// Three variables pass their values round. On successors, that moves a stretch of a tour.
    Rotate,
    /// A stretch of a group, read backwards.
    Reverse,
    /// The start of a stretch goes to its end.
    Shift,
    /// A change, then others in the rules that it broke.
    Repair,
}

const KINDS: [Kind; 7] =
    [Kind::Change, Kind::Nudge, Kind::Swap, Kind::Rotate, Kind::Reverse, Kind::Shift, Kind::Repair];
/// Each kind keeps this share of the work of the best.
const LEAST_SHARE: f64 = 0.04;
/// The share of a kind's record that outlasts a round.
const MEMORY: f64 = 0.95;
/// How often a move starts in a violated rule, if there is one.
const FOCUS: f64 = 0.6;
const LONGEST_STRETCH: usize = 200;
const INSPECTED_INPUTS: usize = 64;
const LONGEST_REPAIR: usize = 3;
/// Draws for a variable or a value that suits.
const TRIES: usize = 4;

#[derive(Clone, Copy)]
struct Record {
    draws: f64,
    work: f64,
    successes: f64,
    /// The odds of this kind and those before it.
    odds: f64,
}

pub struct Moves {
    pub rng: Pcg64Mcg,
    pub movable: Vec<Id>,
    /// The rules that no move may violate further.
    pub kept_rules: Vec<usize>,
    groups: Vec<Vec<Id>>,
    /// For each variable: its groups, with its place in each.
    memberships: Vec<Vec<(usize, usize)>>,
    records: [Record; KINDS.len()],
    last_kind: usize,
    stretch: Vec<i64>,
}

impl Moves {
    /// Of groups that overlap, only the largest keeps its rules. Its variables exchange values with no others.
    pub fn new(graph: &Graph, rng: Pcg64Mcg) -> Self {
        let variables = 0..graph.domains.len();
        let mut moves = Self {
            rng,
            movable: variables.clone().filter(|&var| graph.is_movable(var)).collect(),
            kept_rules: Vec::new(),
            groups: Vec::new(),
            memberships: vec![Vec::new(); variables.end],
            records: std::array::from_fn(|kind| Record {
                draws: 1.0,
                work: 1.0,
                successes: 0.0,
                odds: kind as f64 + 1.0,
            }),
            last_kind: 0,
            stretch: Vec::new(),
        };
        let mut groups: Vec<_> = graph.groups.iter().collect();
        groups.sort_by_key(|group| (group.kept_rules.is_empty(), !group.members.len(), !group.kept_rules.len()));
        let mut is_taken = vec![false; variables.end];
        for group in groups {
            let open = group.members.iter().copied().filter(|&id| graph.nodes[id].low < graph.nodes[id].high);
            let members: Vec<Id> = open.clone().filter(|&id| graph.is_movable(id) && !is_taken[id]).collect();
            if members.len() < 2 {
                continue;
            }
            if !group.kept_rules.is_empty() && members.len() == open.count() {
                members.iter().for_each(|&var| is_taken[var] = true);
                moves.kept_rules.extend(group.kept_rules.clone());
            }
            for (place, &var) in members.iter().enumerate() {
                moves.memberships[var].push((moves.groups.len(), place));
            }
            moves.groups.push(members);
        }
        moves
    }

    /// Makes a move, perhaps an empty one, and settles the state.
    pub fn make(&mut self, state: &mut Evaluation, violated: &[usize]) {
        let draw = self.rng.random::<f64>() * self.records[KINDS.len() - 1].odds;
        self.last_kind = self.records.iter().position(|record| draw < record.odds).unwrap_or(0);
        let focus = violated.choose(&mut self.rng).filter(|_| self.rng.random_bool(FOCUS));
        let var = focus.and_then(|&rule| self.variable_under(state.graph.rules[rule].node, state));
        let var = var.unwrap_or_else(|| self.movable[self.rng.random_range(0..self.movable.len())]);
        match KINDS[self.last_kind] {
            Kind::Change => self.change(var, state),
            Kind::Nudge => self.nudge(var, state),
            Kind::Swap => _ = self.pass_round::<2>(var, state),
            Kind::Rotate => _ = self.pass_round::<3>(var, state),
            kind @ (Kind::Reverse | Kind::Shift) => _ = self.rearrange(var, kind, state),
            Kind::Repair => self.repair(var, state),
        }
        state.settle();
    }

    pub fn note_outcome(&mut self, work: u64, success: bool) {
        let record = &mut self.records[self.last_kind];
        record.draws += 1.0;
        record.work += work as f64;
        record.successes += f64::from(u8::from(success));
    }

    /// Ends a round of moves.
    pub fn adapt(&mut self) {
        let merit = |record: &Record| record.successes / record.work;
        let best = self.records.iter().map(merit).fold(f64::MIN_POSITIVE, f64::max);
        let mut odds = 0.0;
        for Record { draws, work, successes, odds: own } in &mut self.records {
            odds += (*successes / *work / best + LEAST_SHARE) * *draws / *work;
            (*draws, *work, *successes, *own) =
                (*draws * MEMORY + 0.1, *work * MEMORY + 1.0, *successes * MEMORY, odds);
        }
    }

    /// A movable variable that a node depends on.
    fn variable_under(&mut self, node: Id, state: &mut Evaluation) -> Option<Id> {
        (0..TRIES).find_map(|_| {
            let mut id = node;
            while let inputs @ [first, ..] = &state.graph.nodes[id].inputs[..] {
                state.work += 4;
                id = match state.graph.nodes[id].function {
                    Function::Select if self.rng.random() => *first,
                    Function::Select => inputs[selected(inputs, &state.values)],
                    Function::Repeats { .. } => {
                        let (start, is_repeated) = (self.rng.random_range(0..inputs.len()), state.repeat_test(id));
                        let mut nearby = inputs[start..].iter().chain(inputs).take(INSPECTED_INPUTS).copied();
                        nearby.find(|&input| is_repeated(input)).unwrap_or(inputs[start])
                    }
                    _ => *inputs.choose(&mut self.rng)?,
                };
            }
            state.graph.is_movable(id).then_some(id)
        })
    }

    pub fn change(&mut self, var: Id, state: &mut Evaluation) {
        let ranges = state.graph.domains[var].ranges();
        let draw = |_| {
            let (low, high) = ranges[self.rng.random_range(0..ranges.len())];
            self.rng.random_range(low..=high)
        };
        if let Some(value) = (0..TRIES).map(draw).find(|&value| value != state.values[var]) {
            state.set(var, value);
        }
    }

    /// Steps of every order of magnitude are equally likely.
    fn nudge(&mut self, var: Id, state: &mut Evaluation) {
        let (low, high) = (state.graph.nodes[var].low, state.graph.nodes[var].high);
        let reach = 1 << self.rng.random_range(0..=((high - low) / 8).max(1).ilog2());
        let step = self.rng.random_range(1..=reach) * if self.rng.random() { 1 } else { -1 };
        let value = state.values[var] + step;
        if state.graph.domains[var].contains(value) {
            state.set(var, value);
        }
    }

    /// Each of `N` variables of one group takes the value of the next.
    fn pass_round<const N: usize>(&mut self, var: Id, state: &mut Evaluation) -> Option<()> {
        let group = &self.groups[self.memberships[var].choose(&mut self.rng)?.0];
        let (mut ring, mut values) = ([var; N], [state.values[var]; N]);
        for place in 1..N {
            let suits = |&other: &Id| {
                !values.contains(&state.values[other])
                    && state.graph.domains[ring[place - 1]].contains(state.values[other])
            };
            let other = (0..2 * TRIES).map(|_| group[self.rng.random_range(0..group.len())]).find(suits)?;
            (ring[place], values[place]) = (other, state.values[other]);
        }
        values.rotate_left(1);
        assign_if_allowed(&ring, &values, state)
    }

    fn rearrange(&mut self, var: Id, kind: Kind, state: &mut Evaluation) -> Option<()> {
        let &(group, place) = self.memberships[var].choose(&mut self.rng)?;
        let group = &self.groups[group];
        let other =
            self.rng.random_range(place.saturating_sub(LONGEST_STRETCH)..group.len().min(place + LONGEST_STRETCH));
        let vars = Some(&group[place.min(other)..=place.max(other)]).filter(|vars| vars.len() > 2)?;
        self.stretch.clear();
        self.stretch.extend(vars.iter().map(|&var| state.values[var]));
        let distance = self.rng.random_range(1..=2);
        match kind {
            Kind::Reverse => self.stretch.reverse(),
            _ if place < other => self.stretch.rotate_left(distance),
            _ => self.stretch.rotate_right(distance),
        }
        assign_if_allowed(vars, &self.stretch, state)
    }

    fn repair(&mut self, first: Id, state: &mut Evaluation) {
        let mut var = first;
        for _ in 0..=LONGEST_REPAIR {
            if self.rng.random() || self.pass_round::<2>(var, state).is_none() {
                self.change(var, state);
            }
            state.settle();
            let is_broken = |&&(rule, change): &&(usize, i64)| change > 0 && state.violation(rule) == change;
            let Some(&(rule, _)) = state.changes.iter().rfind(is_broken) else { return };
            match self.variable_under(state.graph.rules[rule].node, state) {
                Some(next) if next != var => var = next,
                _ => return,
            }
        }
    }
}

fn assign_if_allowed(vars: &[Id], values: &[i64], state: &mut Evaluation) -> Option<()> {
    state.work += 2 * vars.len() as u64;
    let is_allowed = vars.iter().zip(values).all(|(&var, &value)| state.graph.domains[var].contains(value));
    is_allowed.then(|| vars.iter().zip(values).for_each(|(&var, &value)| state.set(var, value)))
}
