//! Disjoint sets of numbers, each named by its least member.

pub struct Partition {
    parents: Vec<usize>,
    sizes: Vec<usize>,
}

impl Partition {
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count).collect(), sizes: vec![1; count] }
    }

    pub fn least_with(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    pub fn size_with(&mut self, member: usize) -> usize {
        let least = self.least_with(member);
        self.sizes[least]
    }

    pub fn join(&mut self, one: usize, other: usize) {
        let (one, other) = (self.least_with(one), self.least_with(other));
        if one != other {
            self.parents[one.max(other)] = one.min(other);
            self.sizes[one.min(other)] += self.sizes[one.max(other)];
        }
    }
}
