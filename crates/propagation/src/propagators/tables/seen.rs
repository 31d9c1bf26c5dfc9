//! Reversible copies of domains, against which a propagator finds what was lost since its last call.

use crate::prelude::*;

impl Domains {
    /// Makes a run of cells equal to the words of a variable.
    #[inline(always)]
    pub(crate) fn copy_words(&mut self, var: Var, cells: Cell) {
        for (offset, word) in self.word_range(var).enumerate() {
            let bits = self.all_words()[word] as i64;
            if self.get(cells.offset(offset)) != bits {
                self.set(cells.offset(offset), bits);
            }
        }
    }
}
