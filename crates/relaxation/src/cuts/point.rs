//! The fractional point that a cut must separate.

use sacre_propagation::Value;

use crate::program::Program;
use crate::row::RangedRow;

/// The least distance by which a cut must miss the point.
const LEAST_DEPTH: f64 = 1e-3;
/// A cut slows every pivot if it has more terms than this, and a tenth of the columns.
const FEW_TERMS: usize = 100;

/// The program's solution, with the bounds of each column at the root.
pub struct Point<'a> {
    pub program: &'a Program,
    pub values: Vec<f64>,
    pub bounds: &'a [[Value; 2]],
}

impl Point<'_> {
    /// The row `terms <= limit` with its distance from the point, if it is worth adding.
    pub fn cut(&self, terms: Vec<(u32, i128)>, limit: i128) -> Option<(f64, RangedRow)> {
        self.cut_of_any_length(terms, limit).filter(|(_, cut)| cut.terms.len() <= FEW_TERMS + self.values.len() / 10)
    }

    pub fn cut_of_any_length(&self, terms: Vec<(u32, i128)>, limit: i128) -> Option<(f64, RangedRow)> {
        let cut = RangedRow::reduced(terms, limit, false, |column| self.bounds[column as usize])?;
        let (sum, [low, high]) = (cut.sum_at(&self.values), cut.bounds);
        let length = cut.terms.iter().map(|term| (term.1 as f64).powi(2)).sum::<f64>().sqrt();
        let depth = (low as f64 - sum).max(sum - high as f64) / length;
        (depth > LEAST_DEPTH && low <= high).then_some((depth, cut))
    }
}
