//! Tasks and boxes, by how far they overlap.

use sacre_model::{Comparison, Expr, Operator};

use crate::builder::Builder;
use crate::function::{Function, Id};

/// No time, length or height may be wider, so that areas stay narrow.
const WIDEST: i64 = 1 << 21;

impl Builder {
    /// Each pair is violated by the least move that would part it.
    pub fn no_overlap(&mut self, origins: &[Vec<Expr>], lengths: &[Vec<Expr>], zero_ignored: bool) -> Option<()> {
        let (origins, lengths) = (self.matrix(origins)?, self.matrix(lengths)?);
        self.are_amounts(&lengths.concat())?;
        (0..origins.first()?.len()).for_each(|side| self.group(origins.iter().map(|corner| corner[side]).collect()));
        for (one, other) in (0..origins.len()).flat_map(|one| (0..one).map(move |other| (one, other))) {
            let mut depths = Vec::new();
            for (first, second) in [(one, other), (other, one)] {
                for ((&start, &length), &next) in origins[first].iter().zip(&lengths[first]).zip(&origins[second]) {
                    depths.push(self.terms.sum([(1, start), (1, length), (-1, next)], 0)?);
                    depths.extend((zero_ignored && self.terms.range(length).0 == 0).then_some(length));
                }
            }
            let depth = self.terms.operation(Operator::Min, depths)?;
            self.terms.require(depth, i64::MIN, 0);
        }
        Some(())
    }

    pub fn cumulative(
        &mut self,
        columns: [&[Expr]; 3],
        ends: Option<&[Expr]>,
        limit: &Expr,
        strict: bool,
    ) -> Option<()> {
        let [origins, lengths, heights] = columns.map(|column| self.terms.all_of(column));
        let (origins, lengths, heights) = (origins?, lengths?, heights?);
        let room = self.terms.of(limit).and_then(|limit| self.terms.sum([(1, limit)], -i64::from(strict)))?;
        let (earliest, latest) = self.terms.hull(&origins);
        self.are_amounts(&[&lengths[..], &heights, &[room]].concat()).filter(|()| latest.max(-earliest) <= WIDEST)?;
        for ((&start, &length), end) in origins.iter().zip(&lengths).zip(ends.into_iter().flatten()) {
            let (sum, end) = (self.terms.sum([(1, start), (1, length)], 0)?, self.terms.of(end)?);
            self.compare(sum, Comparison::Eq, end)?;
        }
        self.group(origins.clone());
        let most = WIDEST * WIDEST * origins.len() as i64;
        let excess = self.terms.push(Function::Overload, [origins, lengths, heights, vec![room]].concat(), (0, most));
        self.terms.require(excess, 0, 0);
        Some(())
    }

    fn are_amounts(&self, amounts: &[Id]) -> Option<()> {
        amounts
            .iter()
            .map(|&amount| self.terms.range(amount))
            .all(|(low, high)| low >= 0 && high <= WIDEST)
            .then_some(())
    }
}

/// What [`Function::Overload`] computes.
pub fn overload(inputs: &[Id], values: &[i64]) -> i64 {
    let (count, at) = (inputs.len() / 3, |place: usize| values[inputs[place]]);
    let steps_of = |task| [(at(task), at(2 * count + task)), (at(task) + at(count + task), -at(2 * count + task))];
    let mut steps: Vec<(i64, i64)> = (0..count).flat_map(steps_of).collect();
    steps.sort_unstable_by_key(|step| step.0);
    let mut excess = -at(3 * count);
    let area = |pair: &[(i64, i64)]| {
        excess += pair[0].1;
        excess.max(0) * (pair[1].0 - pair[0].0)
    };
    steps.windows(2).map(area).sum()
}
