//! The clauses that a small table on variables of two values implies, and that imply the table in turn.

/// A table on more variables has too many partial assignments to go through.
pub const MOST_VARS: usize = 7;
/// The digit of a variable that has no value.
const FREE: usize = 2;

/// The minimal partial assignments that no tuple extends. In those and in the tuples, `None` leaves a variable free.
pub fn prime_nogoods(width: usize, tuples: impl Iterator<Item = Vec<Option<bool>>>) -> Vec<Vec<Option<bool>>> {
    // A partial assignment is a number in base 3.
    let units: Vec<usize> = std::iter::successors(Some(1), |unit| Some(3 * unit)).take(width).collect();
    let mut is_allowed = vec![false; 3_usize.pow(width as u32)];
    for tuple in tuples {
        is_allowed[tuple.iter().zip(&units).map(|(cell, unit)| cell.map_or(FREE, usize::from) * unit).sum::<usize>()] =
            true;
    }
    for &unit in &units {
        for block in is_allowed.chunks_mut(3 * unit) {
            for low in 0..unit {
                let [no, yes, free] = [0, 1, FREE].map(|digit| block[low + digit * unit]);
                (block[low], block[low + unit], block[low + FREE * unit]) =
                    (no || free, yes || free, no || yes || free);
            }
        }
    }
    let digits = |code: usize| units.iter().map(move |&unit| (code / unit % 3, unit));
    let is_minimal = |code| digits(code).all(|(digit, unit)| digit == FREE || is_allowed[code + (FREE - digit) * unit]);
    let nogoods = (0..is_allowed.len()).filter(|&code| !is_allowed[code] && is_minimal(code));
    nogoods.map(|code| digits(code).map(|(digit, _)| (digit != FREE).then_some(digit == 1)).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nogoods_are_the_minimal_partial_assignments_without_a_tuple() {
        let cells = [Some(false), Some(true), None];
        let all: Vec<Vec<_>> = (0..27).map(|code| [1, 3, 9].map(|unit| cells[code / unit % 3]).into()).collect();
        for chosen in 0..27 * 27 * 27 {
            let tuples = [1, 27, 27 * 27].map(|unit| all[chosen / unit % 27].clone());
            let is_extended = |partial: &[Option<bool>]| {
                tuples.iter().any(|tuple| tuple.iter().zip(partial).all(|(a, b)| a.is_none() || b.is_none() || a == b))
            };
            let is_prime = |partial: &&Vec<Option<bool>>| {
                let without = |place| Vec::from_iter((0..3).map(|other| partial[other].filter(|_| other != place)));
                !is_extended(partial) && (0..3).all(|place| partial[place].is_none() || is_extended(&without(place)))
            };
            assert_eq!(prime_nogoods(3, tuples.iter().cloned()), Vec::from_iter(all.iter().filter(is_prime).cloned()));
        }
    }
}
