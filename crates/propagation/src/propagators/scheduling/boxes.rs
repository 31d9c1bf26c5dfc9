//! `noOverlap` in any number of dimensions, for more boxes than can have a clause for each pair.
//!
//! When two boxes have one way left to lie apart, it is enforced on their bounds. O(nk) for each changed box.

use super::{Shifted, Task};
use crate::prelude::*;

#[derive(Clone)]
pub struct Boxes {
    /// One box after the other, each with a side in every dimension.
    sides: Vec<Task>,
    dimensions: usize,
    zero_ignored: bool,
    changed: Vec<usize>,
    is_changed: Vec<bool>,
}

impl Boxes {
    pub fn new(boxes: &[Vec<Task>], zero_ignored: bool) -> Self {
        Self {
            sides: boxes.concat(),
            dimensions: boxes[0].len(),
            zero_ignored,
            changed: (0..boxes.len()).collect(),
            is_changed: vec![true; boxes.len()],
        }
    }

    fn sides(&self, index: usize) -> &[Task] {
        &self.sides[index * self.dimensions..][..self.dimensions]
    }

    /// The lengths that exempt a box when they are zero.
    fn exemptions(&self, index: usize) -> impl Iterator<Item = Shifted> + '_ {
        self.sides(index).iter().map(|side| side.length).filter(|_| self.zero_ignored)
    }

    fn may_be_exempt(&self, index: usize, domains: &Domains) -> bool {
        self.exemptions(index).any(|length| length.min(domains) <= 0 && length.max(domains) >= 0)
    }

    /// The ways to lie apart: in each, an end is at most a start.
    #[inline(always)]
    fn ways(&self, pair: [usize; 2]) -> impl Iterator<Item = (Shifted, Shifted)> + '_ {
        let sides = self.sides(pair[0]).iter().zip(self.sides(pair[1]));
        sides.flat_map(|(one, other)| [(one.end, other.start), (other.end, one.start)])
    }

    #[inline(always)]
    fn separate(&self, pair: [usize; 2], domains: &mut Domains) -> Result<(), Conflict> {
        let mut open = self.ways(pair).enumerate().filter(|(_, (end, start))| end.min(domains) <= start.max(domains));
        let way = open.next();
        if open.next().is_some() || self.may_be_exempt(pair[1], domains) {
            return Ok(());
        }
        let cite_closed = |domains: &Domains, reason: &mut Reason| {
            for (_, (end, start)) in self.ways(pair).enumerate().filter(|&closed| Some(closed) != way) {
                start.cite_at_most(start.max(domains), reason);
                end.cite_at_least(start.max(domains) + 1, reason);
            }
            for length in pair.into_iter().flat_map(|index| self.exemptions(index)) {
                (if length.min(domains) > 0 { length } else { -length }).cite_at_least(1, reason);
            }
        };
        let Some((_, (end, start))) = way else { return domains.deduce(Atom::FALSE, cite_closed) };
        for (before, after) in [(end, start), (-start, -end)] {
            let bound = before.min(domains);
            domains.deduce(after.at_least(bound), |domains, reason| {
                cite_closed(domains, reason);
                before.cite_at_least(bound, reason);
            })?;
        }
        Ok(())
    }
}

impl Propagator for Boxes {
    fn subscribe(&self, events: &mut Subscriptions) {
        for (index, side) in self.sides.iter().enumerate() {
            let end = Some(side.end).filter(|end| end.var() != side.start.var());
            for term in [side.start, side.length].into_iter().chain(end).filter(|term| !term.is_constant()) {
                events.on_min(term.var()).tagged(index / self.dimensions);
                events.on_max(term.var()).tagged(index / self.dimensions);
            }
        }
    }

    fn notice(&mut self, index: usize) {
        if !std::mem::replace(&mut self.is_changed[index], true) {
            self.changed.push(index);
        }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Result<(), Conflict> {
        while let Some(index) = self.changed.pop() {
            self.is_changed[index] = false;
            if !self.may_be_exempt(index, domains) {
                domains.add_work(2 * self.sides.len());
                let mut others = (0..self.is_changed.len()).filter(|&other| other != index);
                others.try_for_each(|other| self.separate([index, other], domains))?;
            }
        }
        Ok(())
    }

    fn consistency(&self) -> Consistency {
        Consistency::Partial
    }

    fn priority(&self) -> Priority {
        Priority::Medium
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{peak, random_task, value_of};
    use super::*;
    use crate::testing::check_cases;

    #[test]
    fn agrees_with_its_definition() {
        check_cases(Consistency::Partial, |case| {
            let (count, dimensions) = case.pick([(3, 1), (2, 2), (3, 2)]);
            let (zero_ignored, varying) = (case.chance(0.5), case.int(0..=count * dimensions));
            let sides: Vec<Task> =
                (0..count * dimensions).map(|side| random_task(case, 2, -1, side == varying)).collect();
            let boxes: Vec<Vec<Task>> = sides.chunks(dimensions as usize).map(<[Task]>::to_vec).collect();
            case.post(Boxes::new(&boxes, zero_ignored));
            move |values| {
                let exempt =
                    |sides: &[Task]| zero_ignored && sides.iter().any(|side| value_of(side.length, values) == 0);
                let before = |one: &Task, other: &Task| value_of(one.end, values) <= value_of(other.start, values);
                let apart = |one: &[Task], other: &[Task]| {
                    exempt(one) || exempt(other) || one.iter().zip(other).any(|(a, b)| before(a, b) || before(b, a))
                };
                peak(&sides, values).is_some() && (0..boxes.len()).all(|i| (0..i).all(|j| apart(&boxes[i], &boxes[j])))
            }
        });
    }
}
