//! What a constraint does with each of its variables, in a form that is equal for constraints that say the same.

use std::sync::Arc;

use sacre_propagation::propagators::counting::Window;
use sacre_propagation::propagators::scheduling::Task;
use sacre_propagation::{Atom, Relation, SignedVar, Value, Var};

use crate::flat::{FlatConstraint, Form, Global, Primitive, Variables};

/// Two variables with one role in a constraint can change places. The first number tells the constraint's parts apart.
pub type Role = [Value; 3];

const MEMBER: Value = 0;
const CONDITION: Value = 1;
const WINDOW: Value = 2;
const OUTCOME: Value = 3;
/// The places of a list whose order matters are numbered from here.
const PLACES: Value = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    /// The size of its value matters.
    Number,
    /// It is only compared for equality with the constraint's other labels.
    Label,
    /// It is only compared for equality with this value.
    Test(Value),
    /// It is a number that belongs to this value of the constraint's labels, as the load of a bin does.
    Tally(Value),
}

#[derive(Clone, Copy)]
pub struct Use {
    pub role: Role,
    pub var: Var,
    pub reading: Reading,
}

/// Two constraints of one kind of primitive say the same if their constants are equal, and their uses in any order.
#[derive(Default)]
pub struct Uses {
    pub constants: Vec<Value>,
    pub all: Vec<Use>,
}

impl Uses {
    /// `None` if other constraints imply it. `place` sets apart one that is not looked into.
    pub fn of(constraint: &FlatConstraint, place: usize, variables: &Variables) -> Option<Self> {
        use Primitive::*;
        let mut uses = Self::default();
        match &constraint.primitive {
            DistinctValues(_) | Knapsack { .. } | Energy { .. } | Sequence { .. } => return None,
            Clause(literals) => literals.iter().for_each(|&literal| uses.atom(MEMBER, literal, variables)),
            Difference { before, gap, after } => {
                [*before, -*after].into_iter().for_each(|term| uses.signed([MEMBER, 0], term));
                uses.constants.push(*gap);
            }
            Inequality(form) => uses.form(form),
            Disequality(Form { terms, constant: 0 }) if matches!(terms[..], [(a, _), (b, _)] if a == -b) => {
                uses.labels(terms.iter().map(|term| term.1));
            }
            Disequality(form) => uses.form(form),
            &(Equal { x, offset: 0, y } | Apart { x, y, low: 0, high: 0 }) => uses.labels([x, y]),
            &Equal { x, offset, y } => uses.pair([x, y], [offset, offset]),
            &Apart { x, y, low, high } => uses.pair([x, y], [low, high]),
            &Equivalence { truth, x, offset, y } => {
                uses.atom(OUTCOME, truth, variables);
                if offset == 0 { uses.labels([x, y]) } else { uses.pair([x, y], [offset, offset]) }
            }
            AllDifferent { terms, except } if terms.iter().all(|term| term.offset == 0) => {
                uses.labels(terms.iter().map(|term| term.var));
                except.iter().for_each(|&value| uses.tally(value, Window::between(0, 0)));
            }
            AllDifferent { terms, except } => {
                terms.iter().for_each(|term| uses.number([MEMBER, term.offset, 1], term.var));
                uses.constants.extend(except);
            }
            Count { atoms, window } => {
                atoms.iter().for_each(|&atom| uses.atom(MEMBER, atom, variables));
                uses.number([WINDOW, window.low, window.high], window.var);
            }
            Cardinality { .. } | BinPacking { .. } => {
                let (items, bins) = constraint.primitive.items_and_bins()?;
                uses.all.extend(items.iter().map(|&(var, size)| Use {
                    role: [MEMBER, size, 0],
                    var,
                    reading: Reading::Label,
                }));
                bins.into_iter().for_each(|(bin, window)| uses.tally(bin, window));
            }
            Disjunctive(tasks) if tasks.iter().all(is_plain) => uses.tasks(tasks),
            Cumulative { tasks, limit } if tasks.iter().all(is_plain) => {
                uses.tasks(tasks);
                uses.signed([WINDOW, limit.offset], limit.signed);
            }
            Global(global, arguments) => {
                uses.constants.extend([*global as Value].iter().chain(&arguments.constants));
                uses.lists(*global, &arguments.lists);
            }
            other => {
                uses.constants.extend(shared_part(other).unwrap_or([-1, place as Value]));
                other.visit_vars(|var| uses.number([PLACES + uses.all.len() as Value, 0, 0], var));
            }
        }
        constraint.enforcement.into_iter().for_each(|condition| uses.atom(CONDITION, condition, variables));
        Some(uses)
    }

    fn number(&mut self, role: Role, var: Var) {
        self.all.push(Use { role, var, reading: Reading::Number });
    }

    fn signed(&mut self, [part, detail]: [Value; 2], signed: SignedVar) {
        self.number([part, detail, signed.side() as Value], signed.var());
    }

    fn labels(&mut self, vars: impl IntoIterator<Item = Var>) {
        self.all.extend(vars.into_iter().map(|var| Use { role: [MEMBER, 0, 0], var, reading: Reading::Label }));
    }

    fn tally(&mut self, value: Value, Window { var, low, high }: Window) {
        self.all.push(Use { role: [WINDOW, low, high], var, reading: Reading::Tally(value) });
    }

    fn atom(&mut self, part: Value, atom: Atom, variables: &Variables) {
        // A Boolean has two spellings of each literal.
        let atom = if variables.size(atom.var()) == 2 { variables.canonical(atom) } else { atom };
        let (var, relation) = (atom.var(), atom.relation());
        match relation {
            Relation::AtLeast | Relation::AtMost => self.number([part, relation as Value, atom.value()], var),
            _ => self.all.push(Use { role: [part, relation as Value, 0], var, reading: Reading::Test(atom.value()) }),
        }
    }

    fn form(&mut self, form: &Form) {
        form.terms.iter().for_each(|&(weight, var)| self.number([MEMBER, weight, 1], var));
        self.constants.push(form.constant);
    }

    /// The constraint is on whether `y - x` lies in a range.
    fn pair(&mut self, [x, y]: [Var; 2], [low, high]: [Value; 2]) {
        self.number([PLACES, low, high], x);
        self.number([PLACES, -high, -low], y);
    }

    fn tasks(&mut self, tasks: &[Task]) {
        tasks.iter().for_each(|task| {
            self.number([PLACES + task.length.offset, task.height.offset, task.start.offset], task.start.var())
        });
    }

    fn lists(&mut self, global: Global, lists: &[Vec<Var>]) {
        let unordered = match global {
            Global::NotAllEqual => return self.labels(lists[0].iter().copied()),
            Global::Extremum | Global::ExtremumValues => lists[0].len(),
            Global::Product | Global::Sum | Global::Distance => 2,
            _ => 0,
        };
        for (list, number) in lists.iter().zip(0..) {
            for (place, &var) in list.iter().enumerate() {
                let is_ordered = number > 0 || place >= unordered;
                self.number(if is_ordered { [PLACES + number, place as Value, 0] } else { [MEMBER, 0, 1] }, var);
            }
        }
    }
}

/// Whether it has only its start to choose.
fn is_plain(task: &Task) -> bool {
    let has_constant_sizes = task.length.is_constant() && task.height.is_constant() && task.length.offset >= 0;
    has_constant_sizes && task.start.signed.side() == 0 && task.end == task.start + task.length.offset
}

/// The address of what the primitive says of its variables, if it may share that with others.
fn shared_part(primitive: &Primitive) -> Option<[Value; 2]> {
    let (address, flag) = match primitive {
        Primitive::Relation { matrix, .. } => (Arc::as_ptr(matrix).addr(), false),
        Primitive::Function { mapping, .. } => (Arc::as_ptr(mapping).addr(), false),
        Primitive::Table { tuples, supports, .. } => (Arc::as_ptr(tuples).addr(), *supports),
        Primitive::Regular { automaton, .. } => (Arc::as_ptr(automaton).addr(), false),
        Primitive::Evaluated { constraint, .. } => (Arc::as_ptr(constraint).addr(), false),
        _ => return None,
    };
    Some([address as Value, flag.into()])
}
