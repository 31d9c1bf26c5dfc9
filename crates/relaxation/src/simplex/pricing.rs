//! The choice of the unknown that leaves the basis: the steepest of those outside their bounds (Forrest and
//! Goldfarb, 1992). Of thousands, only a shortlist is looked at for each pivot.

use super::scatter::Scatter;

/// A shortlist starts with this many, and one in so many of the others.
const SHORTLISTED: usize = 40;
const ONE_IN: usize = 50;
/// It is drawn up again once it has grown by this factor.
const MOST_GROWTH: usize = 4;

#[derive(Clone)]
pub struct Pricing {
    /// The unknowns that may be outside their bounds, and those of them whose steepness may reach the bar.
    suspects: Scatter<u8>,
    shortlist: Scatter<u8>,
    bar: f64,
    longest: usize,
    ranking: Vec<(f64, usize)>,
}

impl Pricing {
    pub fn new(count: usize) -> Self {
        Self {
            suspects: Scatter::new(count),
            shortlist: Scatter::new(count),
            bar: 0.0,
            longest: 0,
            ranking: Vec::new(),
        }
    }

    pub fn grow(&mut self) {
        self.suspects.grow();
        self.shortlist.grow();
    }

    /// The steepness of an unknown is zero within its bounds.
    #[inline(always)]
    pub fn note(&mut self, unknown: usize, steepness: f64) {
        if steepness > 0.0 {
            self.suspects.add(unknown, 0);
            if steepness > self.bar {
                self.shortlist.add(unknown, 0);
            }
        }
    }

    #[inline(always)]
    pub fn steepest(&mut self, steepness_of: impl Fn(usize) -> f64, work: &mut usize) -> Option<usize> {
        let mut best = (0.0, None);
        *work += 3 * self.shortlist.count();
        self.shortlist.retain(|unknown| {
            let steepness = steepness_of(unknown);
            let stays = steepness > self.bar / 2.0;
            if stays && steepness > best.0 {
                best = (steepness, Some(unknown));
            }
            stays
        });
        if best.1.is_some() && self.shortlist.count() <= self.longest {
            return best.1;
        }
        *work += 5 * self.suspects.count();
        self.ranking.clear();
        self.suspects.retain(|unknown| {
            let steepness = steepness_of(unknown);
            self.ranking.extend((steepness > 0.0).then_some((steepness, unknown)));
            steepness > 0.0
        });
        let length = SHORTLISTED + self.ranking.len() / ONE_IN;
        (self.bar, self.longest) = (0.0, MOST_GROWTH * length);
        if self.ranking.len() > length {
            self.bar = self.ranking.select_nth_unstable_by(length, |left, right| right.0.total_cmp(&left.0)).1.0;
            self.ranking.truncate(length);
        }
        self.shortlist.clear();
        self.ranking.iter().for_each(|&(_, unknown)| self.shortlist.add(unknown, 0));
        self.ranking.iter().max_by(|left, right| left.0.total_cmp(&right.0)).map(|best| best.1)
    }
}
