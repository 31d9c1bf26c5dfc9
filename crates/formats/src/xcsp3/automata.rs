//! The transitions of `regular` and `mdd`.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use sacre_model::Automaton;

use super::parts::Parts;
use crate::limits::Budget;
use crate::syntax::Cursor;
use crate::{Fault, Result};

/// The bytes that a state costs while it has a name.
const STATE_BYTES: usize = 96;

pub fn regular(parts: Parts) -> Result<Arc<Automaton>> {
    let (start, finals) = (parts.get("start")?, parts.get("final")?);
    parts.get("transitions")?.shared(|cursor| {
        let mut states = States::new(&parts.scope.budget);
        let transitions = states.transitions(cursor)?;
        let start = start.read(|cursor| states.number(cursor.state()?))?;
        let mut numbers = Vec::new();
        finals.read(|cursor| {
            cursor.each_token(|cursor| {
                parts.scope.budget.spend_on::<usize>(1)?;
                states.number(cursor.state()?).map(|number| numbers.push(number))
            })
        })?;
        Ok(Automaton { states: states.numbers.len(), start, finals: numbers, transitions })
    })
}

pub fn mdd(parts: Parts) -> Result<Arc<Automaton>> {
    let part = parts.get("transitions")?;
    part.shared(|cursor| {
        let mut states = States::new(&parts.scope.budget);
        let transitions = states.transitions(cursor)?;
        let states = states.numbers.len();
        let (mut is_root, mut is_terminal) = (vec![true; states], vec![true; states]);
        for &(from, _, to) in &transitions {
            (is_terminal[from], is_root[to]) = (false, false);
        }
        let only = |marks: Vec<bool>, role: &str| match (0..states).filter(|&state| marks[state]).collect::<Vec<_>>()[..] {
            [state] => Ok(state),
            ref found => Err(Fault::malformed(format!("an <mdd> has one {role}, and this has {}", found.len())).at(part.element.line)),
        };
        Ok(Automaton { states, start: only(is_root, "root")?, finals: vec![only(is_terminal, "terminal")?], transitions })
    })
}

/// Numbers the states in the order of their first mention.
struct States<'a> {
    numbers: FxHashMap<&'a [u8], usize>,
    budget: &'a Budget,
}

impl<'a> States<'a> {
    fn new(budget: &'a Budget) -> Self {
        Self { numbers: FxHashMap::default(), budget }
    }

    fn number(&mut self, name: &'a [u8]) -> Result<usize> {
        let next = self.numbers.len();
        let number = *self.numbers.entry(name).or_insert(next);
        self.budget.spend(if number == next { STATE_BYTES } else { 0 }).map(|()| number)
    }

    fn transitions(&mut self, cursor: &mut Cursor<'a>) -> Result<Vec<(usize, i64, usize)>> {
        let mut transitions = Vec::new();
        while !cursor.at_end() {
            self.budget.spend_on::<(usize, i64, usize)>(1)?;
            let (from, label, to) = cursor.transition()?;
            transitions.push((self.number(from)?, label, self.number(to)?));
        }
        transitions.shrink_to_fit();
        Ok(transitions)
    }
}
