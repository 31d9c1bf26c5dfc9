//! The binary constraints as lanes read them: for each source variable, the values that depend on it.

use std::ops::Range;

use sacre_propagation::{Domains, Network, Value, Var, bits};

/// A value of a neighbour.
#[derive(Clone, Copy)]
pub struct Dependant {
    pub var: Var,
    pub slot: u32,
}

#[derive(Clone, Default)]
pub struct Source {
    pub slots: Range<usize>,
    /// Those with most conflicts first.
    pub dependants: Vec<Dependant>,
    /// The supports of each dependant in turn, as bits of this variable.
    pub rows: Vec<u64>,
    /// For each size of this variable, how many dependants may have no support.
    pub at_risk: Vec<u32>,
}

pub struct Plan {
    pub sources: Vec<Source>,
    /// Whether it holds every constraint of the network.
    pub is_whole: bool,
}

impl Plan {
    /// The bytes that a plan of all binary constraints takes, at most.
    pub fn bytes(network: &Network) -> u64 {
        let domains = network.domains();
        let matrices = network.matrix_arcs().iter().map(|arc| (arc.source, arc.target));
        let arcs = matrices.chain(bands(network).flatten().map(|band| (band.source, band.target)));
        arcs.map(|(source, target)| domains.size(target) * 8 * (1 + domains.words(source).len() as u64)).sum()
    }

    /// Whether a plan would hold every constraint.
    pub fn covers(network: &Network) -> bool {
        network.has_only_arcs_and_differences() && bands(network).all(|band| band.is_some())
    }

    pub fn new(network: &Network) -> Self {
        let domains = network.domains();
        let mut sources = vec![Source::default(); domains.var_count()];
        let mut add = |source: Var, target: Var, index: usize, row: &[u64]| {
            let source = &mut sources[source.index()];
            source.dependants.push(Dependant { var: target, slot: domains.slot(target, index) as u32 });
            source.rows.extend(row.iter().copied());
        };
        for arc in network.matrix_arcs() {
            for index in bits::ones(domains.words(arc.target)) {
                add(arc.source, arc.target, index, arc.by_target.row(index));
            }
        }
        let mut row = Vec::new();
        for band in bands(network).flatten() {
            for index in bits::ones(domains.words(band.target)) {
                band.write_supports(index, domains, &mut row);
                add(band.source, band.target, index, &row);
            }
        }
        let sources = domains.vars().zip(sources).map(|(var, source)| source.sorted(var, domains)).collect();
        Self { sources, is_whole: Self::covers(network) }
    }
}

impl Source {
    /// Sorts by counting, and drops the dependants that every value supports.
    fn sorted(self, var: Var, domains: &Domains) -> Self {
        let (present, len) = (domains.words(var), domains.layout(var).len());
        if present.is_empty() {
            return self;
        }
        let count_conflicts = |row: &[u64]| row.iter().zip(present).map(|(row, word)| (word & !row).count_ones()).sum();
        let conflicts: Vec<u32> = self.rows.chunks_exact(present.len()).map(count_conflicts).collect();
        let mut at_risk = vec![0; len + 2];
        conflicts.iter().for_each(|&conflicts| at_risk[conflicts as usize] += 1);
        (0..=len).rev().for_each(|size| at_risk[size] += at_risk[size + 1]);
        let (mut order, mut next) = (vec![0; conflicts.len()], at_risk[1..].to_vec());
        for (place, &conflicts) in conflicts.iter().enumerate() {
            order[next[conflicts as usize] as usize] = place;
            next[conflicts as usize] += 1;
        }
        order.truncate(at_risk[1] as usize);
        let mut rows = Vec::with_capacity(order.len() * present.len());
        order
            .iter()
            .for_each(|&place| rows.extend(self.rows[place * present.len()..][..present.len()].iter().copied()));
        let dependants = order.iter().map(|&place| self.dependants[place]).collect();
        Self { slots: domains.slot(var, 0)..domains.slot(var, len), dependants, rows, at_risk }
    }
}

/// An arc on which the value b of the target conflicts with `slope * b + low..=slope * b + high` in the source.
struct Band {
    source: Var,
    target: Var,
    slope: Value,
    low: Value,
    high: Value,
}

impl Band {
    fn write_supports(&self, index: usize, domains: &Domains, row: &mut Vec<u64>) {
        let (layout, centre) = (domains.layout(self.source), self.slope * domains.layout(self.target).value(index));
        let conflicts = layout.rank(centre.saturating_add(self.low))
            ..layout.rank(centre.saturating_add(self.high).saturating_add(1));
        row.clear();
        row.extend_from_slice(domains.words(self.source));
        for word in (conflicts.start / 64..bits::words_for(conflicts.end)).filter(|_| !conflicts.is_empty()) {
            row[word] &= !bits::range_mask(&conflicts, word);
        }
    }
}

/// The arcs of `apart` and difference constraints; `None` for one that is conditional or has an interval variable.
fn bands(network: &Network) -> impl Iterator<Item = Option<Band>> + '_ {
    let domains = network.domains();
    let aparts = network.apart_arcs().iter();
    let aparts = aparts
        .map(|arc| Some(Band { source: arc.source, target: arc.target, slope: 1, low: -arc.high, high: -arc.low }));
    let edges = network.difference_edges().filter(|&(condition, ..)| !domains.is_false(condition));
    let differences = edges.map(|(condition, before, gap, after)| {
        let slope = if before.side() == after.side() { 1 } else { -1 };
        let (low, high) = if before.side() == 0 { (1 - gap, Value::MAX) } else { (Value::MIN, gap - 1) };
        domains.is_true(condition).then_some(Band { source: before.var(), target: after.var(), slope, low, high })
    });
    aparts
        .chain(differences)
        .map(|band| band.filter(|band| domains.has_bits(band.source) && domains.has_bits(band.target)))
}
