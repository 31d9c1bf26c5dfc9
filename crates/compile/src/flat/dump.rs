//! A flat model as text, for people to read: one line for each variable and each constraint.

use std::fmt::{self, Display};

use sacre_model::{Constraint, Expr, Instance, IntSet};
use sacre_propagation::propagators::counting::Window;
use sacre_propagation::propagators::scheduling::{Shifted, Task};
use sacre_propagation::propagators::tables::IndexedTuples;
use sacre_propagation::{Atom, Cost, Relation, SignedVar, Value, Var, bits};

use super::constraint::{FlatConstraint, Primitive, Source};
use super::form::Form;
use super::model::Flat;
use super::variables::{Definition, var_of};

/// A longer table is shown by its first tuples and their number.
const SHOWN_TUPLES: usize = 16;

pub struct Dump<'a> {
    flat: &'a Flat,
    instance: &'a Instance,
    /// By the instance's variable.
    declared_names: Vec<String>,
}

fn joined<T>(items: impl IntoIterator<Item = T>, separator: &str, text: impl Fn(T) -> String) -> String {
    items.into_iter().map(text).collect::<Vec<_>>().join(separator)
}

fn list<T>(items: impl IntoIterator<Item = T>, text: impl Fn(T) -> String) -> String {
    format!("[{}]", joined(items, ", ", text))
}

fn set(values: &IntSet) -> String {
    joined(values.ranges(), " ", |(low, high)| if low == high { low.to_string() } else { format!("{low}..{high}") })
}

fn plus(text: String, constant: Value) -> String {
    match constant {
        0 => text,
        1.. => format!("{text} + {constant}"),
        _ => format!("{text} - {}", constant.unsigned_abs()),
    }
}

impl<'a> Dump<'a> {
    /// `instance` is the one that was flattened. It gives the names and the lines.
    pub fn new(flat: &'a Flat, instance: &'a Instance) -> Self {
        let mut declared_names: Vec<String> = (0..instance.domains.len()).map(|id| format!("#{id}")).collect();
        instance.names().for_each(|(id, name)| declared_names[id.index()] = name);
        Self { flat, instance, declared_names }
    }

    fn var(&self, var: Var) -> String {
        match self.flat.variables[var].definition {
            Definition::Declared(id) => self.declared_names[id.index()].clone(),
            Definition::Value(Expr::Int(value)) => value.to_string(),
            _ => format!("_{}", var.index()),
        }
    }

    fn vars(&self, vars: &[Var]) -> String {
        list(vars, |&var| self.var(var))
    }

    fn signed(&self, signed: SignedVar) -> String {
        format!("{}{}", ["", "-"][signed.side()], self.var(signed.var()))
    }

    fn atom(&self, atom: Atom) -> String {
        let relation = match atom.relation() {
            Relation::AtLeast => ">=",
            Relation::AtMost => "<=",
            Relation::Equal => "=",
            Relation::NotEqual => "!=",
        };
        format!("{} {relation} {}", self.var(atom.var()), atom.value())
    }

    fn form(&self, form: &Form) -> String {
        let term = |&(factor, var): &(Value, Var)| match factor {
            1 | -1 => self.signed(super::form::signed((factor, var))),
            _ => format!("{factor}*{}", self.var(var)),
        };
        plus(joined(&form.terms, " + ", term).replace("+ -", "- "), form.constant)
    }

    fn expr(&self, expr: &Expr, var: &impl Fn(sacre_model::VarId) -> Var) -> String {
        match expr {
            Expr::Int(value) => value.to_string(),
            Expr::Var(id) => self.var(var(*id)),
            Expr::In(membership) => format!("in({}, {{{}}})", self.expr(&membership.0, var), set(&membership.1)),
            Expr::Op(operator, operands) => {
                let name = format!("{operator:?}").to_lowercase();
                format!("{name}({})", joined(operands, ", ", |operand| self.expr(operand, var)))
            }
        }
    }

    fn offset_from(&self, signed: SignedVar, offset: Value) -> String {
        if signed.var() == Var::ZERO { offset.to_string() } else { plus(self.signed(signed), offset) }
    }

    fn window(&self, Window { var, low, high }: Window) -> String {
        let end = |end: Value| (end.abs() < Window::FAR / 2).then(|| self.offset_from(var.plus(), end));
        format!("{}..{}", end(low).unwrap_or_default(), end(high).unwrap_or_default())
    }

    fn term(&self, term: Shifted) -> String {
        self.offset_from(term.signed, term.offset)
    }

    fn tasks(&self, tasks: &[Task]) -> String {
        list(tasks, |task| {
            let [start, length, height] = [task.start, task.length, task.height].map(|term| self.term(term));
            format!("(at {start} for {length} using {height})")
        })
    }

    /// `rows` holds indexes in the layouts of `vars`.
    fn tuples(&self, vars: &[Var], mut rows: impl Iterator<Item = impl AsRef<[u32]>>) -> String {
        let cell = |(&var, &index): (&Var, &u32)| match index {
            IndexedTuples::STAR => "*".to_owned(),
            _ => self.flat.variables.layout(var).value(index as usize).to_string(),
        };
        let row = |row: &[u32]| format!("({})", joined(vars.iter().zip(row), ",", cell));
        let shown = joined(rows.by_ref().take(SHOWN_TUPLES), "", |cells| row(cells.as_ref()));
        match rows.count() {
            0 => format!("{{{shown}}}"),
            more => format!("{{{shown} and {more} more}}"),
        }
    }

    fn primitive(&self, primitive: &Primitive) -> String {
        use Primitive::*;
        let values = |values: &[Value]| list(values, Value::to_string);
        let equal = |x: Var, offset, y| format!("{} = {}", plus(self.var(x), offset), self.var(y));
        match primitive {
            Clause(literals) => joined(literals, " or ", |&literal| self.atom(literal)),
            Difference { before, gap, after } => {
                format!("{} <= {}", plus(self.signed(*before), *gap), self.signed(*after))
            }
            Inequality(form) => format!("{} <= 0", self.form(form)),
            Disequality(form) => format!("{} != 0", self.form(form)),
            Equal { x, offset, y } => equal(*x, *offset, *y),
            Equivalence { truth, x, offset, y } => format!("{} <-> {}", self.atom(*truth), equal(*x, *offset, *y)),
            Apart { x, y, low, high } if low == high => format!("{} != {}", plus(self.var(*x), *low), self.var(*y)),
            Apart { x, y, low, high } => format!("{} - {} not in {low}..{high}", self.var(*y), self.var(*x)),
            Relation { x, y, matrix } => {
                let pairs = |row| bits::ones(matrix.row(row)).map(move |column| [row as u32, column as u32]);
                let pairs = (0..matrix.rows()).flat_map(pairs);
                format!("{} in {}", self.vars(&[*x, *y]), self.tuples(&[*x, *y], pairs))
            }
            Function { argument, result, mapping } => {
                let vars = [*argument, *result];
                format!("{} in {}", self.vars(&vars), self.tuples(&vars, mapping.pairs()))
            }
            Table { vars, tuples, supports } => {
                let relation = if *supports { "in" } else { "not in" };
                format!("{} {relation} {}", self.vars(vars), self.tuples(vars, tuples.rows()))
            }
            Regular { vars, automaton } => format!("Regular({}, {} states)", self.vars(vars), automaton.states),
            Evaluated { scope, constraint } | Classic { scope, constraint } => match &**constraint {
                Constraint::Intension(predicate) => self.expr(predicate, &|id| scope[id.index()]),
                other => format!("Evaluated({} on {})", other.name(), self.vars(scope)),
            },
            AllDifferent { terms, except } => {
                let terms = list(terms, |term| plus(self.var(term.var), term.offset));
                format!("AllDifferent({terms}, except {})", values(except))
            }
            Count { atoms, window } => {
                format!("Count({}) in {}", list(atoms, |&atom| self.atom(atom)), self.window(*window))
            }
            Cardinality { vars, counts } => {
                let counts = list(counts, |&(value, window)| format!("{value}: {}", self.window(window)));
                format!("Cardinality({}, {counts})", self.vars(vars))
            }
            BinPacking { items, loads } => {
                let items = list(items, |&(var, size)| format!("{}: {size}", self.var(var)));
                format!("BinPacking({items}, {})", list(loads, |&(bin, load)| format!("{bin}: {}", self.var(load))))
            }
            DistinctValues(distinct) => {
                let (vars, except) = (self.vars(&distinct.vars), values(&distinct.except));
                format!("DistinctValues({vars}, except {except}) in {}", self.window(distinct.window))
            }
            Knapsack { items, capacity, target } => {
                let items = list(items, |item| format!("{}: ({}, {})", self.var(item.var), item.weight, item.profit));
                format!("Knapsack({items}, capacity {capacity}, target {target})")
            }
            Disjunctive(tasks) => format!("Disjunctive({})", self.tasks(tasks)),
            Boxes { boxes, zero_ignored } => {
                format!("Boxes({}, zero ignored: {zero_ignored})", list(boxes, |sides| self.tasks(sides)))
            }
            Cumulative { tasks, limit } => format!("Cumulative({}, {})", self.tasks(tasks), self.term(*limit)),
            Energy { tasks, limit } => format!("Energy({}, {})", self.tasks(tasks), self.term(*limit)),
            Sequence { tasks, .. } => format!("Sequence({})", self.tasks(tasks)),
            Global(global, arguments) => {
                let lists = joined(&arguments.lists, ", ", |vars| self.vars(vars));
                format!("{global:?}({lists}, {})", values(&arguments.constants))
            }
        }
    }

    fn source(&self, source: Source) -> String {
        match source {
            Source::Domains => "the domains".to_owned(),
            Source::Constraint(place) => match self.instance.lines.get(place as usize) {
                Some(line @ 1..) => format!("line {line}"),
                _ => format!("constraint {place}"),
            },
            Source::Objective => "the objective".to_owned(),
            Source::Symmetry => "breaks a symmetry".to_owned(),
            Source::Several => "several constraints".to_owned(),
        }
    }

    fn constraint(&self, FlatConstraint { primitive, enforcement, source }: &FlatConstraint) -> String {
        let condition = enforcement.map(|atom| format!("{} -> ", self.atom(atom))).unwrap_or_default();
        format!("{condition}{}  # {}", self.primitive(primitive), self.source(*source))
    }

    fn cost(&self, cost: &Cost) -> String {
        let high = self.signed(cost.var);
        let digits = cost.low_digit.map_or(high.clone(), |low| format!("{}*{high} + {}", Cost::DIGIT, self.var(low)));
        let sign = if cost.sign > 0 { "" } else { "minus " };
        format!("minimise {digits}  # plus {}, it bounds {sign}the objective from above", cost.offset)
    }
}

impl Display for Dump<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Flat { variables, constraints, declared, cost, refuted_by, .. } = self.flat;
        for var in variables.vars() {
            let definition = match &variables[var].definition {
                Definition::Value(Expr::Int(_)) => continue,
                Definition::Declared(_) => String::new(),
                Definition::Value(expr) => format!(" := {}", self.expr(expr, &var_of)),
                Definition::Quantity(meaning) => format!(" := {meaning}"),
            };
            writeln!(out, "var {} in {}{definition}", self.var(var), set(variables.domain(var)))?;
        }
        for (name, &var) in self.declared_names.iter().zip(declared).filter(|(name, var)| **name != self.var(**var)) {
            writeln!(out, "alias {name} := {}", self.var(var))?;
        }
        constraints.iter().try_for_each(|constraint| writeln!(out, "{}", self.constraint(constraint)))?;
        refuted_by.iter().try_for_each(|&source| writeln!(out, "false  # {}", self.source(source)))?;
        cost.iter().try_for_each(|cost| writeln!(out, "{}", self.cost(cost)))
    }
}
