//! The shortest way to say that a variable had lost some values.

use crate::prelude::*;

/// Up to this many lost values make a better reason than the value of a fixed variable.
const FEW_VALUES: usize = 2;

/// Pushes atoms that rule out the values with these indexes: ascending, present at the root, and gone in `past`.
/// Returns whether it named the value of the variable, which rules out all others too.
pub fn exclude(var: Var, indexes: &[usize], past: &Past, reason: &mut Reason) -> bool {
    let (layout, root) = (past.layout(var), past.root_words(var));
    if let [only] = *indexes {
        reason.push(past.domains.canonical(var.not_equal(layout.value(only))));
        return false;
    }
    let descending = (0..layout.rank(1 - past.root_lower(var.minus()))).rev().filter(|&index| bits::get(root, index));
    let lowest = indexes.iter().zip(bits::ones(root)).take_while(|&(&index, at_root)| index == at_root).count();
    let highest = indexes.iter().rev().zip(descending).take_while(|&(&index, at_root)| index == at_root).count();
    let (below, rest) = indexes.split_at(lowest);
    let (holes, above) = rest.split_at(rest.len() - highest);
    if holes.len() + lowest.min(1) + highest.min(1) > FEW_VALUES
        && let Some(value) = past.fixed_value(var)
    {
        reason.push(var.equal(value));
        return true;
    }
    reason.extend(below.last().map(|&index| var.at_least(layout.value(index) + 1)));
    reason.extend(above.first().map(|&index| var.at_most(layout.value(index) - 1)));
    reason.extend(holes.iter().map(|&index| var.not_equal(layout.value(index))));
    false
}
