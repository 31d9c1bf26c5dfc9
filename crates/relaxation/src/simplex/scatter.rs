//! A vector that knows where it may be nonzero.

#[derive(Clone, Default)]
pub struct Scatter<T> {
    values: Vec<T>,
    is_listed: Vec<bool>,
    listed: Vec<u32>,
}

impl<T: Copy + Default + std::ops::AddAssign> Scatter<T> {
    pub fn new(length: usize) -> Self {
        Self { values: vec![T::default(); length], is_listed: vec![false; length], listed: Vec::new() }
    }

    /// Makes it one longer.
    pub fn grow(&mut self) {
        self.values.push(T::default());
        self.is_listed.push(false);
    }

    #[inline(always)]
    pub fn add(&mut self, index: usize, amount: T) {
        self.values[index] += amount;
        if !std::mem::replace(&mut self.is_listed[index], true) {
            self.listed.push(index as u32);
        }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> T {
        self.values[index]
    }

    pub fn count(&self) -> usize {
        self.listed.len()
    }

    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = (usize, T)> + Clone + '_ {
        self.listed.iter().map(|&index| (index as usize, self.values[index as usize]))
    }

    /// Zeroes the entries whose indexes are not wanted.
    #[inline(always)]
    pub fn retain(&mut self, mut is_wanted: impl FnMut(usize) -> bool) {
        self.listed.retain(|&index| {
            let index = index as usize;
            if !is_wanted(index) {
                (self.values[index], self.is_listed[index]) = (T::default(), false);
            }
            self.is_listed[index]
        });
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.retain(|_| false);
    }
}
