//! Writing terms as sums of columns, and the rows that tie together the columns of one variable.
//!
//! A variable of two values is one 0/1 column, shared with any atom that it is equivalent to. One whose single values
//! matter has a column for each; any other has one for each bound that a row mentions.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use sacre_propagation::{Atom, Domains, Relation, Row, Term, Value, Var};

/// Which columns a variable needs.
#[derive(Default)]
struct Needs {
    itself: bool,
    values: bool,
    thresholds: BTreeSet<Value>,
}

pub struct Encoding<'a> {
    domains: &'a Domains,
    cost: Option<Var>,
    /// For a variable of two values, the atom that holds exactly when it has the greater.
    aliases: FxHashMap<Var, Atom>,
    needs: BTreeMap<Var, Needs>,
}

/// A constant and weighted terms.
pub type Sum = (i128, Vec<(i128, Term)>);

fn is_positive(atom: Atom) -> bool {
    matches!(atom.relation(), Relation::AtLeast | Relation::Equal)
}

impl<'a> Encoding<'a> {
    /// The cost always has a column of its own.
    pub fn new(rows: &[Row], cost: Option<Var>, domains: &'a Domains) -> Self {
        let mut encoding = Self { domains, cost, aliases: FxHashMap::default(), needs: BTreeMap::new() };
        encoding.aliases = encoding.equivalences(rows);
        for term in rows.iter().flat_map(|row| &row.terms).map(|term| term.1).chain(cost.map(Term::Var)) {
            match encoding.simplified(term).2 {
                Some(Term::Var(var)) => encoding.needs.entry(var).or_default().itself = true,
                Some(Term::Atom(atom)) => {
                    let needs = encoding.needs.entry(atom.var()).or_default();
                    needs.values |= !atom.is_bound();
                    needs.thresholds.insert(atom.value());
                }
                _ => {}
            }
        }
        encoding
    }

    /// Finds the pairs of clauses `a or b` and `not a or not b`.
    fn equivalences(&self, rows: &[Row]) -> FxHashMap<Var, Atom> {
        let as_clause = |row: &Row| match (&row.terms[..], row.limit) {
            (&[(-1, Term::Atom(a)), (-1, Term::Atom(b))], -1) => Some([self.respelled(a)?, self.respelled(b)?]),
            _ => None,
        };
        let clauses: FxHashSet<[Atom; 2]> =
            rows.iter().filter_map(as_clause).flat_map(|[a, b]| [[a, b], [b, a]]).collect();
        // An alias points to a variable of a lower rank, so that there is no cycle.
        let rank = |atom: Atom| (self.is_boolean(atom.var()), atom.var());
        let is_alias =
            |&&[a, b]: &&[Atom; 2]| is_positive(a) && rank(a).0 && rank(a) > rank(b) && clauses.contains(&[!a, !b]);
        clauses.iter().filter(is_alias).map(|&[a, b]| (a.var(), !b)).collect()
    }

    fn is_boolean(&self, var: Var) -> bool {
        self.domains.size(var) == 2 && Some(var) != self.cost
    }

    /// One spelling for the atoms that mean the same. `None` if the atom is decided.
    fn respelled(&self, atom: Atom) -> Option<Atom> {
        let (domains, var) = (self.domains, atom.var());
        if !is_positive(atom) {
            self.respelled(!atom).map(|opposite| !opposite)
        } else if domains.is_true(atom) || domains.is_false(atom) {
            None
        } else if domains.size(var) == 2 {
            let greater = var.at_least(domains.max(var));
            Some(if atom.holds_for(domains.max(var)) { greater } else { !greater })
        } else if atom.is_bound() {
            domains.next_value(var, atom.value()).map(|value| var.at_least(value))
        } else {
            Some(atom)
        }
    }

    /// The term as `constant + factor * simpler`, where the simpler term is no alias, negation or constant.
    fn simplified(&self, term: Term) -> (Value, Value, Option<Term>) {
        let domains = self.domains;
        let (mut constant, mut factor, mut atom) = match term {
            Term::Var(var) if domains.size(var) <= 2 && Some(var) != self.cost => {
                (domains.min(var), domains.max(var) - domains.min(var), var.at_least(domains.max(var)))
            }
            Term::Atom(atom) => (0, 1, atom),
            _ => return (0, 1, Some(term)),
        };
        while let Some(open) = self.respelled(atom) {
            atom = open;
            if !is_positive(atom) {
                (constant, factor, atom) = (constant + factor, -factor, !atom);
            }
            match self.aliases.get(&atom.var()) {
                Some(&alias) => atom = alias,
                None => return (constant, factor, Some(Term::Atom(atom))),
            }
        }
        (constant + factor * Value::from(domains.is_true(atom)), 0, None)
    }

    /// The sum of a row's terms, on columns only.
    pub fn expanded(&self, row: &Row) -> Sum {
        let (mut total, mut terms) = (0, Vec::with_capacity(row.terms.len()));
        for &(weight, term) in &row.terms {
            let (constant, factor, simpler) = self.simplified(term);
            total += i128::from(weight) * i128::from(constant);
            let weight = i128::from(weight) * i128::from(factor);
            match simpler {
                Some(Term::Atom(atom)) if atom.is_bound() && self.needs[&atom.var()].values => {
                    // The shorter side of the bound says the same as the longer.
                    let values = self.domains.values(atom.var());
                    let inside =
                        2 * values.clone().filter(|&value| atom.holds_for(value)).count() <= values.clone().count();
                    total += if inside { 0 } else { weight };
                    let side = values.filter(|&value| atom.holds_for(value) == inside);
                    terms.extend(
                        side.map(|value| (if inside { weight } else { -weight }, Term::Atom(atom.var().equal(value)))),
                    );
                }
                _ => terms.extend(simpler.map(|simpler| (weight, simpler))),
            }
        }
        (total, terms)
    }

    /// The most columns that the variables can get.
    pub fn column_count(&self) -> u64 {
        let count = |(&var, needs): (&Var, &Needs)| {
            u64::from(needs.itself) + if needs.values { self.domains.size(var) } else { needs.thresholds.len() as u64 }
        };
        self.needs.iter().map(count).sum()
    }

    /// The rows that tie the columns of each variable together. They may be passed to [`Encoding::expanded`].
    pub fn links(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        let mut add = |terms: Vec<_>, limit, is_equation| rows.push(Row { terms, limit, is_equation });
        for (&var, needs) in &self.needs {
            let (min, max) = (self.domains.min(var), self.domains.max(var));
            if needs.values {
                let values = self.domains.values(var).map(|value| (value - min, Term::Atom(var.equal(value))));
                add(values.clone().map(|value| (1, value.1)).collect(), 1, true);
                if needs.itself {
                    add(values.chain([(-1, Term::Var(var))]).collect(), -min, true);
                }
                continue;
            }
            let steps: Vec<Value> = [min].iter().chain(&needs.thresholds).chain(&[max + 1]).copied().collect();
            let reaches = |value| Term::Atom(var.at_least(value));
            for pair in steps[1..steps.len() - 1].windows(2) {
                add(vec![(1, reaches(pair[1])), (-1, reaches(pair[0]))], 0, false);
            }
            if needs.itself && !needs.thresholds.is_empty() {
                let rises = steps.windows(3).map(|step| (step[1] - step[0], reaches(step[1])));
                add(rises.chain([(-1, Term::Var(var))]).collect(), -min, false);
                let allowances = steps.windows(3).map(|step| (step[1] - step[2], reaches(step[1])));
                add(allowances.chain([(1, Term::Var(var))]).collect(), steps[1] - 1, false);
            }
        }
        rows
    }
}
