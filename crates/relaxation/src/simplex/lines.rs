//! The rows or the columns of a sparse matrix, one after another in one array.

pub type Entry = (u32, f64);

#[derive(Clone)]
pub struct Lines {
    starts: Vec<u32>,
    pub entries: Vec<Entry>,
}

impl Default for Lines {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Lines {
    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.entries.clear();
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// Makes a line of the entries that have been pushed since the last.
    #[inline(always)]
    pub fn close(&mut self) {
        self.starts.push(self.entries.len() as u32);
    }

    #[inline(always)]
    pub fn line(&self, number: usize) -> &[Entry] {
        &self.entries[self.starts[number] as usize..self.starts[number + 1] as usize]
    }

    /// Becomes the `count` lines that cross those of `other`.
    pub fn transpose(&mut self, other: &Self, count: usize) {
        self.starts.clear();
        self.starts.resize(count + 2, 0);
        other.entries.iter().for_each(|entry| self.starts[entry.0 as usize + 2] += 1);
        (2..count + 2).for_each(|number| self.starts[number] += self.starts[number - 1]);
        self.entries.resize(other.entries.len(), (0, 0.0));
        for number in 0..other.count() {
            for &(crossing, value) in other.line(number) {
                let next = &mut self.starts[crossing as usize + 1];
                self.entries[*next as usize] = (number as u32, value);
                *next += 1;
            }
        }
        self.starts.pop();
    }
}
