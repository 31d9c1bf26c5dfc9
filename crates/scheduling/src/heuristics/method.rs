//! What the local searches have in common.

use rand::Rng;

use crate::Timetable;

pub type Random = rand_pcg::Pcg64Mcg;

/// Draws how much worse a candidate may be and still be accepted, by the rule of Metropolis.
#[inline]
pub fn tolerance(temperature: f64, random: &mut Random) -> f64 {
    -temperature * random.random::<f64>().ln()
}

pub trait Method: Send {
    /// Does a little work, and offers what it finds to the record. Returns the ticks spent.
    fn step(&mut self, record: &mut Record, random: &mut Random) -> u64;

    /// Takes in a valid timetable that is better than any it has found.
    fn adopt(&mut self, timetable: &Timetable);
}

/// The best valid timetable, with its objective.
#[derive(Default)]
pub struct Record(Option<(Timetable, i64)>);

impl Record {
    pub fn best(&self) -> Option<(&Timetable, i64)> {
        self.0.as_ref().map(|(timetable, objective)| (timetable, *objective))
    }

    #[inline]
    pub fn is_beaten_by(&self, objective: i64) -> bool {
        self.0.as_ref().is_none_or(|best| objective < best.1)
    }

    /// The timetable is only made if it is better. Returns whether it is.
    #[inline]
    pub fn offer(&mut self, objective: i64, timetable: impl FnOnce() -> Timetable) -> bool {
        let is_better = self.is_beaten_by(objective);
        if is_better {
            self.0 = Some((timetable(), objective));
        }
        is_better
    }
}
