//! Sequences that say how many conflicts each run gets.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cutoffs {
    Linear { scale: u64 },
    Geometric { scale: u64, growth: f64 },
    Luby { scale: u64 },
}

impl Cutoffs {
    /// Runs are counted from 0.
    pub fn of(self, run: u64) -> u64 {
        match self {
            Self::Linear { scale } => scale.saturating_mul(run + 1),
            Self::Geometric { scale, growth } => (scale as f64 * growth.powf(run as f64)) as u64,
            Self::Luby { scale } => scale.saturating_mul(luby(run)),
        }
    }
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, ... of Luby, Sinclair and Zuckerman, from index 0.
pub fn luby(index: u64) -> u64 {
    let mut place = index + 1;
    while !(place + 1).is_power_of_two() {
        place -= (1 << place.ilog2()) - 1;
    }
    place.div_ceil(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn luby_doubles_after_repeating_itself() {
        assert_eq!((0..15).map(luby).collect::<Vec<_>>(), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }

    #[test]
    fn a_huge_scale_does_not_wrap() {
        assert_eq!([0, 1, 4].map(|run| Cutoffs::Linear { scale: 1 << 62 }.of(run)), [1 << 62, 1 << 63, u64::MAX]);
    }
}
