//! Tasks in the order of a key that changes little from one call to the next.

use std::ops::Deref;

use crate::Value;

/// Insertion sort gives way to a full sort after this many moves for each task.
const MOVES_PER_TASK: usize = 8;

/// Pairs of key and task, by ascending key.
#[derive(Clone)]
pub struct Ranking(Vec<(Value, usize)>);

impl Ranking {
    pub fn new(tasks: usize) -> Self {
        Self((0..tasks).map(|task| (0, task)).collect())
    }

    #[inline(always)]
    pub fn sort_by(&mut self, key: impl Fn(usize) -> Value) {
        let entries = &mut self.0[..];
        let mut moves_left = MOVES_PER_TASK * entries.len();
        for next in 0..entries.len() {
            let entry = (key(entries[next].1), entries[next].1);
            let mut place = next;
            while place > 0 && entries[place - 1].0 > entry.0 && moves_left > 0 {
                entries[place] = entries[place - 1];
                place -= 1;
                moves_left -= 1;
            }
            entries[place] = entry;
        }
        if moves_left == 0 {
            entries.sort_unstable();
        }
    }
}

impl Deref for Ranking {
    type Target = [(Value, usize)];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_and_large_upheavals_are_both_sorted() {
        let mut ranking = Ranking::new(100);
        for key in [|task| task as Value ^ 1, |task| -(task as Value)] {
            ranking.sort_by(key);
            let mut expected: Vec<_> = (0..100).map(|task: usize| (key(task), task)).collect();
            expected.sort_unstable();
            assert_eq!(*ranking, expected);
        }
    }
}
