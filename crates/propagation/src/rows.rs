//! Linear inequalities that the constraints imply, collected for a linear relaxation.

use rustc_hash::FxHashMap;

use crate::binary::MatrixArc;
use crate::prime_clauses::{MOST_VARS, prime_nogoods};
use crate::{Atom, Domains, Network, Relation, SignedVar, Value, Var, bits};

/// A table or a binary relation with more tuples or pairs than this gives no rows.
const MOST_TUPLES: usize = 1 << 10;
const MOST_PAIRS: u64 = 1 << 12;
/// A table on variables of two values gives this many of its shortest clauses.
const MOST_CLAUSES: usize = 24;

/// What a row adds up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Var(Var),
    /// 1 if the atom holds, else 0.
    Atom(Atom),
    /// A 0/1 unknown that is no variable of the network: whether a table uses one of its tuples.
    Tuple(u32),
}

/// Which rows are wanted. Each level adds to those before it, and makes a tighter but larger relaxation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// Rows on variables and their bounds.
    Bounds,
    /// Rows on single values.
    Values,
    /// Rows on tuples.
    Tuples,
}

/// The weighted sum of the terms is at most the limit, or equals it.
#[derive(Clone, Debug)]
pub struct Row {
    pub terms: Vec<(Value, Term)>,
    pub limit: Value,
    pub is_equation: bool,
}

/// Rows that hold in every solution within the root domains, for some values of the [`Term::Tuple`]s.
pub struct Rows<'a> {
    pub domains: &'a Domains,
    pub detail: Detail,
    pub rows: Vec<Row>,
    /// For each circuit and each of its nodes: the nodes that may follow, with the atoms that say so.
    pub tours: Vec<Vec<Vec<(usize, Atom)>>>,
    /// How many more terms may come. `None` once there were too many.
    room: Option<usize>,
    tuples: u32,
}

impl<'a> Rows<'a> {
    fn new(domains: &'a Domains, detail: Detail, most_terms: usize) -> Self {
        Self { domains, detail, rows: Vec::new(), tours: Vec::new(), room: Some(most_terms), tuples: 0 }
    }

    pub fn at_most(&mut self, terms: impl IntoIterator<Item = (Value, Term)>, limit: Value) {
        self.push(terms, limit, false);
    }

    pub fn equal(&mut self, terms: impl IntoIterator<Item = (Value, Term)>, limit: Value) {
        self.push(terms, limit, true);
    }

    fn push(&mut self, terms: impl IntoIterator<Item = (Value, Term)>, limit: Value, is_equation: bool) {
        let Some(room) = self.room else { return };
        let terms: Option<Vec<_>> = terms.into_iter().map(|term| self.admits(term.1).then_some(term)).collect();
        if let Some(terms) = terms {
            self.room = room.checked_sub(terms.len());
            self.rows.push(Row { terms, limit, is_equation });
        }
    }

    fn admits(&self, term: Term) -> bool {
        match term {
            Term::Atom(atom) if matches!(atom.relation(), Relation::Equal | Relation::NotEqual) => {
                self.domains.size(atom.var()) <= 2 || self.detail >= Detail::Values && self.domains.has_bits(atom.var())
            }
            _ => true,
        }
    }

    /// Whether rows of that detail are wanted, so that it is worth preparing them.
    pub fn wants(&self, detail: Detail) -> bool {
        self.room.is_some() && self.detail >= detail
    }

    /// `condition => sum of weight * term <= limit`, with positive weights and magnitudes that add up to under 2^62.
    pub fn implies(&mut self, condition: Atom, terms: impl Iterator<Item = (Value, SignedVar)> + Clone, limit: Value) {
        let greatest: Value = terms.clone().map(|(weight, signed)| weight * self.domains.upper(signed)).sum();
        if greatest > limit && !self.domains.is_false(condition) {
            let terms = terms.map(|(weight, signed)| Self::weighted(weight, signed));
            self.at_most(terms.chain([(greatest - limit, Term::Atom(condition))]), greatest);
        }
    }

    pub fn weighted(weight: Value, signed: SignedVar) -> (Value, Term) {
        (if signed.side() == 0 { weight } else { -weight }, Term::Var(signed.var()))
    }

    /// `result` is what `images` pairs with the value of `argument`, for which it has one entry each.
    pub fn function(&mut self, argument: Var, images: impl Iterator<Item = (Value, Value)>, result: Var) {
        let terms = images.map(|(value, image)| (image, Term::Atom(argument.equal(value))));
        self.equal(terms.chain([(-1, Term::Var(result))]), 0);
    }

    /// The variables take the values of one of the tuples, in which `None` stands for any value.
    pub fn table(&mut self, vars: &[Var], tuples: impl ExactSizeIterator<Item = Vec<Option<Value>>>) {
        let domains = self.domains;
        let is_boolean = vars.iter().all(|&var| domains.size(var) <= 2)
            && vars.iter().filter(|&&var| !domains.is_fixed(var)).count() <= MOST_VARS;
        if !self.wants(if is_boolean { Detail::Bounds } else { Detail::Tuples }) || tuples.len() > MOST_TUPLES {
            return;
        }
        let is_live = |tuple: &Vec<Option<Value>>| {
            vars.iter().zip(tuple).all(|(&var, cell)| cell.is_none_or(|value| domains.contains(var, value)))
        };
        if is_boolean {
            return self.clauses_of(vars, tuples.filter(is_live));
        }
        let tuples: Vec<_> = tuples.filter(is_live).zip((self.tuples..).map(Term::Tuple)).collect();
        self.tuples += tuples.len() as u32;
        self.equal(tuples.iter().map(|tuple| (1, tuple.1)), 1);
        for (column, &var) in vars.iter().enumerate().filter(|(_, var)| !domains.is_fixed(**var)) {
            let has_stars = tuples.iter().any(|tuple| tuple.0[column].is_none());
            for value in domains.values(var) {
                let users = tuples.iter().filter(|tuple| tuple.0[column] == Some(value)).map(|tuple| (1, tuple.1));
                self.push(users.chain([(-1, Term::Atom(var.equal(value)))]), 0, !has_stars);
            }
        }
    }

    /// The variables have at most two values each, and the tuples no others.
    fn clauses_of(&mut self, vars: &[Var], tuples: impl Iterator<Item = Vec<Option<Value>>>) {
        let domains = self.domains;
        let open: Vec<usize> = (0..vars.len()).filter(|&place| !domains.is_fixed(vars[place])).collect();
        let is_high = |place: usize| vars[place].at_least(domains.max(vars[place]));
        let as_truths = |tuple: Vec<Option<Value>>| {
            open.iter().map(|&place| tuple[place].map(|value| is_high(place).holds_for(value))).collect()
        };
        let mut nogoods = prime_nogoods(open.len(), tuples.map(as_truths));
        nogoods.sort_by_key(|nogood| nogood.iter().flatten().count());
        for nogood in nogoods.into_iter().take(MOST_CLAUSES) {
            let literal =
                |(truth, &place): (Option<bool>, _)| Some(if truth? { !is_high(place) } else { is_high(place) });
            self.at_most(nogood.into_iter().zip(&open).filter_map(literal).map(|atom| (-1, Term::Atom(atom))), -1);
        }
    }

    /// Of the values that have the same supports, one is taken only if one of those is.
    fn supports(&mut self, &MatrixArc { source, target, ref by_source, .. }: &MatrixArc) {
        let domains = self.domains;
        let pairs = domains.size(source) * domains.size(target);
        if !self.wants(if pairs <= 4 { Detail::Bounds } else { Detail::Values }) || pairs > MOST_PAIRS {
            return;
        }
        let takes = |var: Var, index| Term::Atom(var.equal(domains.layout(var).value(index)));
        let mut classes = FxHashMap::<Vec<usize>, Vec<(Value, Term)>>::default();
        for index in bits::ones(domains.words(source)) {
            let supports = bits::ones(domains.words(target)).filter(|&other| bits::get(by_source.row(index), other));
            classes.entry(supports.collect()).or_default().push((1, takes(source, index)));
        }
        for (supports, values) in classes.into_iter().filter(|class| (class.0.len() as u64) < domains.size(target)) {
            self.at_most(values.into_iter().chain(supports.into_iter().map(|other| (-1, takes(target, other)))), 0);
        }
    }
}

impl Network {
    /// The rows of all constraints, at the root. `None` if they have more than `most_terms` terms.
    pub fn rows(&self, detail: Detail, most_terms: usize) -> Option<Rows<'_>> {
        let domains = &self.domains;
        let mut rows = Rows::new(domains, detail, most_terms);
        for clause in self.clauses.permanent().filter(|clause| !clause.clone().any(|atom| domains.is_true(atom))) {
            rows.at_most(clause.map(|literal| (-1, Term::Atom(literal))), -1);
        }
        // Every other edge mirrors the one before it.
        for (condition, before, gap, after) in self.differences.edges().step_by(2) {
            rows.implies(condition, [(1, before), (1, -after)].into_iter(), -gap);
        }
        self.binary.matrices.iter().for_each(|arc| rows.supports(arc));
        self.agenda.propagators.iter().for_each(|propagator| propagator.relax(&mut rows));
        rows.room.map(|_| rows)
    }

    /// The same for the propagators on some of `vars`, which are sorted, and without tuples.
    pub fn rows_on(&self, vars: &[Var], most_terms: usize) -> Option<Vec<Row>> {
        let mut rows = Rows::new(&self.domains, Detail::Values, most_terms);
        for (scope, propagator) in self.agenda.scopes.iter().zip(&self.agenda.propagators) {
            if scope.iter().any(|var| vars.binary_search(var).is_ok()) {
                propagator.relax(&mut rows);
            }
        }
        rows.room.map(|_| rows.rows)
    }
}
