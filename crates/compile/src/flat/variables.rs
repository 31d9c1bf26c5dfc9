//! The variables of a flat model. They are numbered as they will be in the network.

use rustc_hash::{FxHashMap, FxHashSet};
use sacre_model::{Expr, IntSet, Operator, VarId};
use sacre_propagation::{Atom, Domains, Layout, Relation, SignedVar, Value, Var};

/// How an expression names a variable. [`Var::ZERO`] has no name, so unless variables were merged, the declared
/// ones keep their ids and the expressions of the instance can be read as they stand.
pub fn id_of(var: Var) -> VarId {
    VarId(var.index() as u32 - 1)
}

pub fn var_of(id: VarId) -> Var {
    Var::from_index(id.index() + 1)
}

pub fn expr_of(var: Var) -> Expr {
    if var == Var::ZERO { Expr::Int(0) } else { id_of(var).into() }
}

pub fn atom_expr(atom: Atom) -> Expr {
    let operator = match atom.relation() {
        Relation::AtLeast => Operator::Ge,
        Relation::AtMost => Operator::Le,
        Relation::Equal => Operator::Eq,
        Relation::NotEqual => Operator::Ne,
    };
    Expr::op(operator, [expr_of(atom.var()), atom.value().into()])
}

pub fn intersection(left: &IntSet, right: &IntSet) -> IntSet {
    IntSet::from_ranges(left.ranges().iter().flat_map(|&(low, high)| {
        let reaching = &right.ranges()[right.ranges().partition_point(|range| range.1 < low)..];
        reaching.iter().take_while(move |range| range.0 <= high).map(move |range| (range.0.max(low), range.1.min(high)))
    }))
}

/// What a variable stands for. One that serves a constraint which is not enforced has its least value instead.
#[derive(Clone, Debug)]
pub enum Definition {
    /// This variable of the instance.
    Declared(VarId),
    /// The value of an expression over earlier variables. A test is 0 or 1.
    Value(Expr),
    /// A quantity that only the constraints on the variable state, such as the load of a bin.
    Quantity(&'static str),
}

#[derive(Clone)]
pub struct Variable {
    domain: IntSet,
    min: Value,
    max: Value,
    size: u64,
    /// Which bit stands for which value. Without one, only the bounds of the variable are propagated.
    layout: Option<Layout>,
    pub definition: Definition,
}

impl Variable {
    fn new(domain: IntSet, layout: Option<Layout>, definition: Definition) -> Self {
        let (min, max) = domain.min().zip(domain.max()).expect("a domain has a value");
        Self { min, max, size: domain.len(), domain, layout, definition }
    }
}

#[derive(Clone)]
pub struct Variables {
    all: Vec<Variable>,
    /// Equal domains with holes share one layout.
    layouts: FxHashMap<IntSet, Layout>,
    bits: usize,
}

impl Default for Variables {
    fn default() -> Self {
        let mut variables = Self { all: Vec::new(), layouts: FxHashMap::default(), bits: 0 };
        variables.add((0..=0).into(), Definition::Value(0.into()));
        variables
    }
}

impl std::ops::Index<Var> for Variables {
    type Output = Variable;

    fn index(&self, var: Var) -> &Variable {
        &self.all[var.index()]
    }
}

impl Variables {
    pub(crate) fn add(&mut self, domain: IntSet, definition: Definition) -> Var {
        let var = Var::from_index(self.all.len());
        self.all.push(Variable::new(domain, None, definition));
        self.give_bits_if_due(var);
        var
    }

    /// A variable with the domain and the layout of another.
    pub(crate) fn add_like(&mut self, original: Var, definition: Definition) -> Var {
        self.bits += self[original].layout.as_ref().map_or(0, Layout::len);
        self.all.push(Variable::new(self[original].domain.clone(), self[original].layout.clone(), definition));
        Var::from_index(self.all.len() - 1)
    }

    /// `domain` is a part of the present one, and not empty.
    pub(crate) fn narrow(&mut self, var: Var, domain: IntSet) {
        // Variables that were declared alike then share a layout, and with it their tables.
        if Domains::holes_deserve_bits(&domain, self.bits) {
            self.require_bits(var);
        }
        let variable = &mut self.all[var.index()];
        (variable.min, variable.max) = domain.min().zip(domain.max()).expect("a domain has a value");
        (variable.size, variable.domain) = (domain.len(), domain);
        self.give_bits_if_due(var);
    }

    /// Forgets all but the first `count` variables, and puts some of those back as they were.
    pub(crate) fn restore(&mut self, count: usize, saved: impl Iterator<Item = (Var, Variable)>) {
        self.all.truncate(count);
        saved.for_each(|(var, variable)| self.all[var.index()] = variable);
    }

    fn give_bits_if_due(&mut self, var: Var) {
        if self.size(var) <= Domains::ALWAYS_BITS || Domains::holes_deserve_bits(self.domain(var), self.bits) {
            self.require_bits(var);
        }
    }

    /// False if the domain is too large for bits.
    pub(crate) fn require_bits(&mut self, var: Var) -> bool {
        let Variable { domain, size, layout, .. } = &mut self.all[var.index()];
        let most = if self.bits > Domains::SLOT_LIMIT { Domains::ALWAYS_BITS } else { Domains::BITS_LIMIT };
        if layout.is_none() && *size <= most {
            let new = match domain.ranges() {
                [_] => Layout::new(domain),
                _ => self.layouts.entry(domain.clone()).or_insert_with_key(Layout::new).clone(),
            };
            self.bits += layout.insert(new).len();
        }
        layout.is_some()
    }

    /// [`Var::ZERO`] included.
    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// All but [`Var::ZERO`].
    pub fn vars(&self) -> impl Iterator<Item = Var> + use<> {
        (1..self.all.len()).map(Var::from_index)
    }

    pub fn domain(&self, var: Var) -> &IntSet {
        &self[var].domain
    }

    pub fn min(&self, var: Var) -> Value {
        self[var].min
    }

    pub fn max(&self, var: Var) -> Value {
        self[var].max
    }

    pub fn lower(&self, signed: SignedVar) -> Value {
        if signed.side() == 0 { self.min(signed.var()) } else { -self.max(signed.var()) }
    }

    pub fn upper(&self, signed: SignedVar) -> Value {
        -self.lower(-signed)
    }

    /// The greatest value of `signed` that is at most `limit`.
    pub fn last_up_to(&self, signed: SignedVar, limit: Value) -> Option<Value> {
        let ranges = self.domain(signed.var()).ranges();
        if signed.side() == 0 {
            ranges[..ranges.partition_point(|range| range.0 <= limit)].last().map(|range| range.1.min(limit))
        } else {
            ranges.get(ranges.partition_point(|range| -range.1 > limit)).map(|range| limit.min(-range.0))
        }
    }

    pub fn is_declared(&self, var: Var) -> bool {
        matches!(self[var].definition, Definition::Declared(_))
    }

    pub fn size(&self, var: Var) -> u64 {
        self[var].size
    }

    pub fn is_fixed(&self, var: Var) -> bool {
        self.size(var) == 1
    }

    pub fn fixed_value(&self, var: Var) -> Option<Value> {
        self.is_fixed(var).then(|| self.min(var))
    }

    pub fn contains(&self, var: Var, value: Value) -> bool {
        self.domain(var).contains(value)
    }

    pub fn has_bits(&self, var: Var) -> bool {
        self[var].layout.is_some()
    }

    /// The variable must have bits.
    pub fn layout(&self, var: Var) -> &Layout {
        self[var].layout.as_ref().expect("the variable has bits")
    }

    pub fn is_true(&self, atom: Atom) -> bool {
        match atom.relation() {
            Relation::AtLeast | Relation::AtMost => self.lower(atom.signed_var()) >= atom.threshold(),
            Relation::Equal => self.fixed_value(atom.var()) == Some(atom.value()),
            Relation::NotEqual => !self.contains(atom.var(), atom.value()),
        }
    }

    pub fn is_false(&self, atom: Atom) -> bool {
        self.is_true(!atom)
    }

    /// One spelling for all the atoms that hold for the same values: a bound if there is one.
    pub fn canonical(&self, atom: Atom) -> Atom {
        let (var, value) = (atom.var(), atom.value());
        match atom.relation() {
            _ if self.is_true(atom) => Atom::TRUE,
            _ if self.is_false(atom) => Atom::FALSE,
            Relation::AtLeast | Relation::NotEqual => !self.canonical(!atom),
            Relation::AtMost => var.at_most(self.last_up_to(var.plus(), value).expect("the atom is not false")),
            Relation::Equal if value == self.min(var) => var.at_most(value),
            Relation::Equal if value == self.max(var) => self.canonical(var.at_least(value)),
            Relation::Equal => atom,
        }
    }

    /// The values of any of the variables, each moved by its offset.
    pub fn union(&self, terms: impl IntoIterator<Item = (Var, Value)>) -> IntSet {
        // The cells of an array share their ranges, which may be thousands.
        let mut seen = FxHashSet::default();
        let all = terms.into_iter().map(|(var, offset)| (self.domain(var).ranges(), offset));
        let distinct = all.filter(|&(ranges, offset)| ranges.len() == 1 || seen.insert((ranges.as_ptr(), offset)));
        IntSet::from_ranges(
            distinct.flat_map(|(ranges, offset)| ranges.iter().map(move |&(low, high)| (low + offset, high + offset))),
        )
    }

    pub fn union_of(&self, vars: &[Var]) -> IntSet {
        self.union(vars.iter().map(|&var| (var, 0)))
    }

    /// The least and the greatest value of any of the variables.
    pub fn hull_of(&self, vars: &[Var]) -> (Value, Value) {
        let widen = |(low, high): (Value, Value), &var| (low.min(self.min(var)), high.max(self.max(var)));
        vars.iter().fold((Value::MAX, Value::MIN), widen)
    }

    pub fn total_size(&self, vars: impl IntoIterator<Item = Var>) -> u64 {
        vars.into_iter().map(|var| self.size(var)).sum()
    }
}
