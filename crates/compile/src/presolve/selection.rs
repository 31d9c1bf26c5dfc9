//! How a rule gets at the constraints that it rewrites.

use sacre_propagation::Atom;

use crate::build::Builder;
use crate::flat::{Flat, FlatConstraint, Primitive, Source, Variables};

/// The primitives that always hold.
pub fn unconditional(flat: &Flat) -> impl Iterator<Item = &Primitive> {
    flat.constraints.iter().filter(|constraint| constraint.enforcement.is_none()).map(|it| &it.primitive)
}

/// What a rule did with one constraint.
#[derive(PartialEq, Eq)]
pub enum Rewrite {
    Nothing,
    /// It added constraints beside it.
    Added,
    /// What it added says all that the constraint did.
    Replaced,
}

/// Calls `rewrite` with what `pick` finds in each primitive that always holds. What it adds has that one's source.
/// Returns how many times it did something.
pub fn rewrite_each<T>(
    builder: &mut Builder,
    pick: impl Fn(&Primitive) -> Option<T>,
    mut rewrite: impl FnMut(&mut Builder, T) -> Rewrite,
) -> usize {
    let (mut times, mut replaced) = (0, Vec::new());
    for place in 0..builder.flat.constraints.len() {
        let constraint = &builder.flat.constraints[place];
        if let Some(picked) = constraint.enforcement.is_none().then(|| pick(&constraint.primitive)).flatten() {
            builder.source = constraint.source;
            let outcome = rewrite(builder, picked);
            times += usize::from(outcome != Rewrite::Nothing);
            replaced.extend((outcome == Rewrite::Replaced).then_some(place));
        }
    }
    builder.source = Source::Several;
    remove(&mut builder.flat, &replaced);
    times
}

/// Removes each constraint, enforced or not, in which `pick` finds something. `restate` gets that and the condition,
/// and adds what is to stand in its place. Returns how many were replaced.
pub fn replace_each<T>(
    builder: &mut Builder,
    mut pick: impl FnMut(&Variables, &FlatConstraint) -> Option<T>,
    mut restate: impl FnMut(&mut Builder, Atom, T),
) -> usize {
    let mut replaced = Vec::new();
    for place in 0..builder.flat.constraints.len() {
        let constraint = &builder.flat.constraints[place];
        if let Some(picked) = pick(builder.variables(), constraint) {
            let condition = constraint.condition();
            builder.source = constraint.source;
            restate(builder, condition, picked);
            replaced.push(place);
        }
    }
    builder.source = Source::Several;
    remove(&mut builder.flat, &replaced);
    replaced.len()
}

/// Removes the constraints at some places, given in ascending order.
pub fn remove(flat: &mut Flat, places: &[usize]) {
    if !places.is_empty() {
        let (mut places, mut all) = (places.iter().copied().peekable(), 0..);
        flat.constraints.retain(|_| all.next().and_then(|place| places.next_if_eq(&place)).is_none());
    }
}
