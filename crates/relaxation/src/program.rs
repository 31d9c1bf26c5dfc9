//! The linear program in integers: numbered columns, and one row for each distinct sum.

use rustc_hash::FxHashMap;
use sacre_propagation::{Detail, Domains, KnownSolution, Network, Row, Rows, Term, Value, Var};

use crate::column::Column;
use crate::cuts::{Tour, TourArc};
use crate::encoding::Encoding;
use crate::row::{RangedRow, Terms};

/// A larger program would be too slow to solve at each node.
const MOST_TERMS: usize = 1_000_000;
const MOST_COLUMNS: usize = 100_000;

#[derive(Clone, Default)]
pub struct Program {
    /// The cost, if there is one, comes first.
    pub columns: Vec<Column>,
    pub rows: Vec<RangedRow>,
    pub tours: Vec<Tour>,
    /// Whether the rows on some sum leave it no integer value.
    pub is_infeasible: bool,
}

struct Builder<'a> {
    program: Program,
    domains: &'a Domains,
    column_numbers: FxHashMap<Term, u32>,
    row_numbers: FxHashMap<Terms, usize>,
}

impl Program {
    /// Panics if a row, cuts included, excludes the solution. Rows on tuples are passed over: those have no value.
    pub fn check_against(&self, known: &KnownSolution) {
        let value_of = |column: u32| match self.columns[column as usize].0 {
            Term::Var(var) => known.value(var),
            Term::Atom(atom) => known.value(atom.var()).map(|value| atom.holds_for(value).into()),
            Term::Tuple(_) => None,
        };
        for row in &self.rows {
            let sum: Option<i64> = row.terms.iter().map(|&(column, weight)| Some(weight * value_of(column)?)).sum();
            let holds = sum.is_none_or(|sum| (row.bounds[0]..=row.bounds[1]).contains(&sum));
            assert!(holds, "the row {row:?} excludes the known solution");
        }
    }

    /// `None` if it would be too large.
    pub fn new(network: &Network, cost: Option<Var>, detail: Detail) -> Option<Self> {
        let Rows { rows, tours, domains, .. } = network.rows(detail, MOST_TERMS)?;
        let encoding = Encoding::new(&rows, cost, domains);
        if encoding.column_count() > MOST_COLUMNS as u64 {
            return None;
        }
        let mut builder = Builder {
            program: Self::default(),
            domains,
            column_numbers: FxHashMap::default(),
            row_numbers: FxHashMap::default(),
        };
        cost.map(|cost| builder.column(Term::Var(cost)));
        let mut room = MOST_TERMS;
        for row in rows.iter().chain(&encoding.links()) {
            let (constant, terms) = encoding.expanded(row);
            room = room.checked_sub(terms.len())?;
            builder.add(row, constant, terms);
        }
        for tour in tours {
            let mut arc = |(to, atom)| {
                let (constant, terms) =
                    encoding.expanded(&Row { terms: vec![(1, Term::Atom(atom))], limit: 0, is_equation: false });
                let terms = terms.into_iter().map(|(weight, term)| (builder.column(term), weight as Value)).collect();
                TourArc { to, constant, terms }
            };
            let tour = tour.into_iter().map(|arcs| arcs.into_iter().map(&mut arc).collect()).collect();
            builder.program.tours.push(tour);
        }
        Some(builder.program).filter(|program| program.columns.len() <= MOST_COLUMNS)
    }
}

impl Builder<'_> {
    fn column(&mut self, term: Term) -> u32 {
        *self.column_numbers.entry(term).or_insert_with(|| {
            self.program.columns.push(Column(term));
            self.program.columns.len() as u32 - 1
        })
    }

    /// Adds a row whose left side is `constant` plus `terms`.
    fn add(&mut self, row: &Row, constant: i128, terms: Vec<(i128, Term)>) {
        let terms = terms.into_iter().map(|(weight, term)| (self.column(term), weight)).collect();
        let bounds_of = |column: u32| self.program.columns[column as usize].bounds(self.domains);
        if let Some(range) = RangedRow::reduced(terms, i128::from(row.limit) - constant, row.is_equation, bounds_of) {
            self.merge(range);
        }
    }

    fn merge(&mut self, range: RangedRow) {
        let Program { rows, is_infeasible, .. } = &mut self.program;
        let number = *self.row_numbers.entry(range.terms.clone()).or_insert(rows.len());
        let [low, high] = range.bounds;
        if number == rows.len() {
            rows.push(range);
        }
        let bounds = &mut rows[number].bounds;
        *bounds = [bounds[0].max(low), bounds[1].min(high)];
        *is_infeasible |= bounds[0] > bounds[1];
    }
}
