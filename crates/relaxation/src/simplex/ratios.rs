//! The choice of the unknown that enters the basis: the long-step rule (Kostina, 2002), with Harris's tolerance.

/// A reduced cost may be this far on the wrong side of zero, if that allows a larger pivot.
const DUAL_TOLERANCE: f64 = 1e-9;
/// The nearest candidates are sorted in batches, of this size at first.
const FIRST_BATCH: usize = 8;

/// A nonbasic unknown that can move the leaving one towards its bound.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub unknown: usize,
    /// What it costs for each unit of that movement.
    pub ratio: f64,
    /// The movement for each unit of its own, and in all.
    pub rate: f64,
    pub reach: f64,
}

/// Reorders the candidates, and returns the place of the one to enter. Those before it go to their other bound.
/// `None` if all together cannot cover `distance`.
pub fn choose(candidates: &mut [Candidate], mut distance: f64) -> Option<usize> {
    let by_ratio = |left: &Candidate, right: &Candidate| left.ratio.total_cmp(&right.ratio);
    let mut sorted = 0;
    for place in 0..candidates.len() {
        if place == sorted {
            let (rest, batch) = (&mut candidates[place..], FIRST_BATCH + 3 * place);
            if batch < rest.len() {
                rest.select_nth_unstable_by(batch, by_ratio);
            }
            sorted = candidates.len().min(place + batch);
            candidates[place..sorted].sort_unstable_by(by_ratio);
        }
        distance -= candidates[place].reach;
        if distance <= 0.0 {
            let rest = &candidates[place..];
            let limit =
                rest.iter().map(|other| other.ratio + DUAL_TOLERANCE / other.rate).fold(f64::INFINITY, f64::min);
            let near = rest.iter().zip(place..).filter(|other| other.0.ratio <= limit);
            let (_, steadiest) = near.max_by(|left, right| left.0.rate.total_cmp(&right.0.rate))?;
            candidates.swap(place, steadiest);
            return Some(place);
        }
    }
    None
}
