//! Writing the cost as a sum, through the linear equations that define it and its terms.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use sacre_propagation::{Atom, Domains, Network, Relation, Row, SignedVar, Term, Value, Var};

/// Definitions are followed to this depth, while their rows have this many terms.
const DEEPEST: usize = 4;
const MOST_TERMS: usize = 1 << 20;
/// The least sum of a definition may lie this share of its range below the bound of what it defines. With more, the
/// equation is a constraint, and the bound that would be lost says more than the terms do.
const MOST_LOSS: f64 = 0.1;
/// Greater weights could overflow.
const HEAVIEST: i128 = 1 << 48;

/// A variable, or the 0/1 truth of an atom that says `=` or `>=`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Var(Var),
    Truth(Atom),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Affine {
    pub weights: BTreeMap<Part, i128>,
    pub constant: i128,
}

impl Affine {
    fn add(&mut self, part: Part, weight: i128) {
        let total = self.weights.remove(&part).unwrap_or(0) + weight;
        self.weights.extend((total != 0).then_some((part, total)));
    }

    fn add_multiple(&mut self, factor: i128, other: &Self) {
        other.weights.iter().for_each(|(&part, weight)| self.add(part, factor * weight));
        self.constant += factor * other.constant;
    }

    fn times(&self, factor: i128) -> Self {
        let weights = self.weights.iter().map(|(&part, weight)| (part, factor * weight)).collect();
        Self { weights, constant: factor * self.constant }
    }

    /// What the row keeps at or below zero. An equation is a function of one variable, whose values make poor terms.
    fn of(row: &Row) -> Option<Self> {
        let mut sum = Self { weights: BTreeMap::new(), constant: -i128::from(row.limit) };
        for &(weight, term) in &row.terms {
            let weight = i128::from(weight);
            match term {
                Term::Var(var) => sum.add(Part::Var(var), weight),
                Term::Atom(atom) if matches!(atom.relation(), Relation::Equal | Relation::AtLeast) => {
                    sum.add(Part::Truth(atom), weight);
                }
                Term::Atom(atom) => {
                    sum.add(Part::Truth(!atom), -weight);
                    sum.constant += weight;
                }
                Term::Tuple(_) => return None,
            }
        }
        (!row.is_equation && sum.weights.values().all(|weight| weight.abs() < HEAVIEST)).then_some(sum)
    }

    fn bounds(&self, root: &Domains) -> [f64; 2] {
        let ends = |part: Part| match part {
            Part::Var(var) => [root.min(var), root.max(var)],
            Part::Truth(atom) => [root.is_true(atom), !root.is_false(atom)].map(Value::from),
        };
        [0, 1].map(|side| {
            let end =
                |(&part, &weight): (&Part, &i128)| weight as f64 * ends(part)[side ^ usize::from(weight < 0)] as f64;
            self.constant as f64 + self.weights.iter().map(end).sum::<f64>()
        })
    }
}

/// A sum that is at most the cost in every solution.
pub fn sum_below(cost: SignedVar, network: &Network) -> Affine {
    let root = network.domains();
    let mut sum = Affine::default();
    sum.add(Part::Var(cost.var()), cost.sign().into());
    let (mut tried, mut replaced) = (FxHashSet::default(), FxHashSet::default());
    for _ in 0..DEEPEST {
        let is_wide = |var: Var| root.size(var) > 2 || var == cost.var();
        let vars = sum.weights.keys().filter_map(|&part| if let Part::Var(var) = part { Some(var) } else { None });
        let vars: Vec<Var> = vars.filter(|&var| is_wide(var) && tried.insert(var)).collect();
        let Some(rows) = network.rows_on(&vars, MOST_TERMS) else { break };
        let rows: Vec<Affine> = rows.iter().filter_map(Affine::of).collect();
        let known: FxHashSet<&Affine> = rows.iter().collect();
        let mut rows_of: BTreeMap<Part, Vec<&Affine>> = vars.iter().map(|&var| (Part::Var(var), Vec::new())).collect();
        for row in &rows {
            // A cost that stands for an upper bound on the objective has only one inequality.
            let bounds_cost = row.weights.contains_key(&Part::Var(cost.var())) && rows.len() == 1;
            if bounds_cost || known.contains(&row.times(-1)) {
                let bounds = row.bounds(root);
                for (&part, &own) in &row.weights {
                    let (Part::Var(var), Some(found)) = (part, rows_of.get_mut(&part)) else { continue };
                    // With the variable at its least, the row reaches zero unless the others can go lower still.
                    let span = own.abs() as f64 * (root.max(var) - root.min(var)) as f64;
                    if bounds_cost || -(bounds[0] + span) <= MOST_LOSS * (bounds[1] - bounds[0] - span) {
                        found.push(row);
                    }
                }
            }
        }
        for (part, found) in rows_of {
            let Some(&weight) = sum.weights.get(&part) else { continue };
            let factor = |row: &Affine| -weight / row.weights[&part];
            let fits = |row: &&Affine| {
                factor(row) > 0
                    && weight % row.weights[&part] == 0
                    && row
                        .weights
                        .iter()
                        .all(|(part, own)| (own * factor(row)).abs() < HEAVIEST && !replaced.contains(part))
            };
            if let Some(row) = found.into_iter().filter(fits).max_by_key(|row| row.weights.len()) {
                sum.add_multiple(factor(row), row);
                replaced.insert(part);
            }
        }
    }
    sum
}
