//! The linear program in integers: numbered columns, and rows that are reduced, merged and bounded on both sides.

use rustc_hash::FxHashMap;
use sacre_propagation::{Detail, Domains, Network, Row, Term, Value, Var};

use crate::column::Column;
use crate::encoding::Encoding;

/// A larger program would be too slow to solve at each node.
const MOST_TERMS: usize = 400_000;
const MOST_COLUMNS: usize = 25_000;
/// Rows that can reach beyond this are left out, which keeps sums of rows within 64 bits.
const MOST_MAGNITUDE: f64 = (1_u64 << 46) as f64;

pub type Terms = Vec<(u32, Value)>;

/// `bounds[0] <= sum of coefficient * column <= bounds[1]`.
#[derive(Debug)]
pub struct Range {
    pub terms: Terms,
    pub bounds: [Value; 2],
    /// No sum of some of the terms, and neither bound, is farther from 0.
    pub magnitude: f64,
}

#[derive(Default)]
pub struct Program {
    /// The cost, if there is one, comes first.
    pub columns: Vec<Column>,
    pub rows: Vec<Range>,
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
    /// `None` if it would be too large.
    pub fn new(network: &Network, cost: Option<Var>, detail: Detail) -> Option<Self> {
        let (rows, domains) = (network.rows(detail, MOST_TERMS)?, network.domains());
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
        Some(builder.program).filter(|program| program.columns.len() <= MOST_COLUMNS)
    }
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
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
        let mut terms: Vec<(u32, i128)> = terms.into_iter().map(|(weight, term)| (self.column(term), weight)).collect();
        terms.sort_unstable();
        terms.dedup_by(|next, kept| (next.0 == kept.0).then(|| kept.1 += next.1).is_some());
        terms.retain(|term| term.1 != 0);
        let divisor =
            terms.iter().fold(0, |divisor, term| if divisor == 1 { 1 } else { gcd(term.1.abs(), divisor) }).max(1);
        let sign = terms.first().map_or(1, |term| term.1.signum());
        terms.iter_mut().for_each(|term| term.1 /= sign * divisor);

        let bounds_of = |column: u32| self.program.columns[column as usize].bounds(self.domains);
        let reach = |&(column, weight): &(u32, i128)| {
            weight.abs() as f64 * bounds_of(column).map(Value::abs).into_iter().fold(1, Value::max) as f64
        };
        let magnitude = terms.iter().map(reach).sum();
        if magnitude > MOST_MAGNITUDE {
            return;
        }
        let end = |side: usize| {
            terms
                .iter()
                .map(|&(column, weight)| weight * i128::from(bounds_of(column)[side ^ usize::from(weight < 0)]))
                .sum::<i128>()
        };
        let (reachable, limit) = ([end(0), end(1)], i128::from(row.limit) - constant);
        let (floor, ceiling) = (limit.div_euclid(divisor), -(-limit).div_euclid(divisor));
        let least = if row.is_equation { ceiling } else { -i128::MAX };
        let (low, high) = if sign > 0 { (least, floor) } else { (-floor, -least) };
        let bounds = [low.max(reachable[0]), high.min(reachable[1])];
        if bounds[0] > bounds[1] {
            self.program.is_infeasible = true;
        } else if bounds != reachable {
            let terms = terms.iter().map(|&(column, weight)| (column, weight as Value)).collect();
            self.merge(Range { terms, bounds: bounds.map(|bound| bound as Value), magnitude });
        }
    }

    fn merge(&mut self, range: Range) {
        let Program { rows, is_infeasible, .. } = &mut self.program;
        let number = *self.row_numbers.entry(range.terms.clone()).or_insert(rows.len());
        match rows.get_mut(number) {
            Some(Range { bounds, .. }) => {
                *bounds = [bounds[0].max(range.bounds[0]), bounds[1].min(range.bounds[1])];
                *is_infeasible |= bounds[0] > bounds[1];
            }
            None => rows.push(range),
        }
    }
}
