//! The names declared so far, and the model that the items add up to.

use rustc_hash::FxHashMap;
use sacre_formats::{Budget, Fault};
use sacre_model::{Comparison, Goal, IntSet, MAX_VARIABLES};

use super::annotations::{self, argument_of};
use super::predicates;
use super::value::{Place, Value};
use crate::call::{Call, Claim, Test, Truth};
use crate::model::{Model, Output, Shape, Variable};
use crate::term::Term;

/// What a variable or a call takes by the time that it is translated, apart from its lists.
const ITEM_BYTES: usize = 200;

#[derive(Clone)]
pub enum Type {
    Bool,
    Int(Option<IntSet>),
    Float,
    Set,
}

#[derive(Default)]
pub struct Scope<'a> {
    pub model: Model,
    pub budget: Budget,
    names: FxHashMap<&'a str, Value<'a>>,
}

impl<'a> Scope<'a> {
    pub fn bind(&mut self, name: &'a str, value: Value<'a>) -> Result<(), Fault> {
        self.budget.spend(ITEM_BYTES)?;
        self.names.insert(name, value).map_or(Ok(()), |_| Err(Fault::malformed(format!("`{name}` is declared twice"))))
    }

    pub fn look_up(&self, name: &'a str, place: Place) -> Result<Value<'a>, Fault> {
        match self.names.get(name) {
            Some(value) => Ok(value.clone()),
            None if place.is_annotation => Ok(Value::word(name)),
            None => Err(Fault::malformed(format!("`{name}` is not declared"))),
        }
    }

    pub fn new_variable(&mut self, name: &str, kind: &Type, line: u32) -> Result<Value<'a>, Fault> {
        let variables = &mut self.model.variables;
        let term = Term::Var(variables.len());
        let (domain, value) = match kind {
            Type::Bool => (Some((0..=1).into()), Value::Bool(term)),
            Type::Int(domain) => (domain.clone(), Value::Int(term)),
            Type::Float => return Err(Fault::unsupported(format!("the float variable `{name}`"))),
            Type::Set => {
                let form = format!("the set variable `{name}`; `minizinc --solver sacre` turns sets into Booleans");
                return Err(Fault::unsupported(form));
            }
        };
        if variables.len() == MAX_VARIABLES {
            return Err(Fault::limit(format!("more than {MAX_VARIABLES} variables")));
        }
        variables.push(Variable { name: name.to_owned(), domain, line });
        self.budget.spend(name.len()).map(|()| value)
    }

    /// The right side of the declaration of a variable.
    pub fn assign(&mut self, variable: &Value, value: &Value, line: u32) -> Result<(), Fault> {
        let ((Value::Int(left), Value::Int(right)) | (Value::Bool(left), Value::Bool(right))) = (variable, value)
        else {
            return Err(Fault::malformed("the value is not of the variable's type"));
        };
        self.require(Test::Compare(Comparison::Eq, *left, *right), line)
    }

    pub fn require(&mut self, test: Test, line: u32) -> Result<(), Fault> {
        self.model.calls.push(Call { claim: Claim::Test(test), truth: Truth::Always, defines: None, line });
        self.budget.spend(ITEM_BYTES)
    }

    /// Makes solutions show a variable or an array.
    pub fn show(&mut self, name: &str, value: &Value, annotations: &[Value]) -> Result<(), Fault> {
        let (shape, terms, is_boolean) = match value {
            Value::Int(term) => (Shape::Single, [*term].into(), false),
            Value::Bool(term) => (Shape::Single, [*term].into(), true),
            Value::Array(array) => {
                self.budget.spend_on::<Term>(array.terms.len())?;
                let index_sets = argument_of(annotations, "output_array");
                let shape = index_sets.map_or(Ok(Shape::List), |sets| annotations::shape(sets, array.terms.len()))?;
                (shape, array.terms.clone(), array.is_boolean)
            }
            _ => return Err(Fault::unsupported(format!("the output `{name}`, which is not of integers or Booleans"))),
        };
        self.model.outputs.push(Output { name: name.to_owned(), shape, terms, is_boolean });
        Ok(())
    }

    pub fn constrain(
        &mut self,
        name: &str,
        arguments: &[Value],
        defined: Option<&Value>,
        line: u32,
    ) -> Result<(), Fault> {
        let (claim, truth) = predicates::claim(name, arguments, &self.budget)?;
        self.model.calls.push(Call { claim, truth, defines: defined.and_then(|value| value.term()?.var()), line });
        self.budget.spend(ITEM_BYTES)
    }

    pub fn solve(&mut self, method: &str, objective: Option<Value>, annotations: &[Value]) -> Result<(), Fault> {
        let term = || match &objective {
            Some(Value::Float(_)) => Err(Fault::unsupported("a float objective")),
            _ => objective
                .as_ref()
                .and_then(Value::term)
                .ok_or_else(|| Fault::malformed("the objective must be an integer")),
        };
        self.model.objective = match method {
            "satisfy" => None,
            "minimize" => Some((Goal::Minimize, term()?)),
            "maximize" => Some((Goal::Maximize, term()?)),
            _ => {
                return Err(Fault::malformed(format!(
                    "expected `satisfy`, `minimize` or `maximize`, found `{method}`"
                )));
            }
        };
        annotations::add_searches(&mut self.model, annotations, &self.budget)
    }
}
