//! The JSON form. Its sections may stand in any order, so they are found first and read afterwards.

use sacre_formats::Fault;
use sacre_model::IntSet;

use super::annotations::argument_of;
use super::scope::{Scope, Type};
use super::tokens::{Token, Tokens};
use super::value::{Place, Value};
use crate::term::Term;

/// A misspelt `domain` or `rhs` would silently change the model, so a variable may have no other keys.
const VARIABLE_KEYS: [&str; 6] = ["type", "domain", "rhs", "introduced", "defined", "ann"];

/// Each key of an object, with the position of its value.
struct Object<'a>(Vec<(&'a str, Tokens<'a>)>);

impl<'a> Object<'a> {
    /// More than any object of the format has, apart from the lists of variables and of arrays.
    const MAX_KEYS: usize = 64;

    fn read(tokens: &mut Tokens<'a>) -> Result<Self, Fault> {
        let mut object = Self(Vec::new());
        members(tokens, |key, tokens| {
            if object.get(key).is_some() {
                return Err(Fault::malformed(format!("the key \"{key}\" is repeated")));
            } else if object.0.len() == Self::MAX_KEYS {
                return Err(Fault::limit(format!("an object has more than {} keys", Self::MAX_KEYS)));
            }
            object.0.push((key, *tokens));
            skip(tokens, Place::ARGUMENT)
        })?;
        Ok(object)
    }

    fn get(&self, key: &str) -> Option<Tokens<'a>> {
        self.0.iter().find(|member| member.0 == key).map(|member| member.1)
    }

    fn require(&self, key: &str) -> Result<Tokens<'a>, Fault> {
        self.get(key).ok_or_else(|| Fault::malformed(format!("the key \"{key}\" is missing")))
    }

    fn value(&self, key: &str, scope: &Scope<'a>, place: Place) -> Result<Option<Value<'a>>, Fault> {
        self.get(key).map(|mut tokens| value(&mut tokens, scope, place)).transpose()
    }

    fn annotations(&self, scope: &Scope<'a>) -> Result<Vec<Value<'a>>, Fault> {
        self.get("ann").map_or(Ok(Vec::new()), |mut tokens| values(&mut tokens, scope, Place::ANNOTATION))
    }
}

pub fn read<'a>(tokens: &mut Tokens<'a>, scope: &mut Scope<'a>) -> Result<(), Fault> {
    let root = Object::read(tokens)?;
    if tokens.peek() != Token::End {
        return Err(tokens.unexpected("the end of the file"));
    }
    variables(&mut root.require("variables")?, scope)?;
    let mut shapes = rustc_hash::FxHashMap::default();
    members(&mut root.require("arrays")?, |name, tokens| {
        let array = Object::read(tokens)?;
        shapes.insert(name, array.annotations(scope)?);
        scope.bind(name, Value::array(values(&mut array.require("a")?, scope, Place::ARGUMENT)?))
    })?;
    items(&mut root.require("constraints")?, |tokens| constraint(tokens, scope))?;
    items(&mut root.require("output")?, |tokens| {
        let name = tokens.text()?;
        scope.show(name, &scope.look_up(name, Place::ARGUMENT)?, shapes.get(name).map_or(&[], Vec::as_slice))
    })?;
    let mut solve = root.require("solve")?;
    let line = solve.line();
    solve_item(&Object::read(&mut solve)?, scope).map_err(|fault| fault.at(line))
}

fn variables<'a>(tokens: &mut Tokens<'a>, scope: &mut Scope<'a>) -> Result<(), Fault> {
    let mut assignments = Vec::new();
    members(tokens, |name, tokens| {
        let (line, variable) = (tokens.line(), Object::read(tokens)?);
        if let Some((key, _)) = variable.0.iter().find(|member| !VARIABLE_KEYS.contains(&member.0)) {
            return Err(Fault::malformed(format!("the variable `{name}` has the unknown key \"{key}\"")));
        }
        let kind = match variable.require("type")?.text()? {
            "bool" => Type::Bool,
            "int" => Type::Int(variable.get("domain").map(|mut tokens| ranges(&mut tokens)).transpose()?),
            "float" => Type::Float,
            "set of int" => Type::Set,
            other => return Err(Fault::malformed(format!("unknown type \"{other}\""))),
        };
        let declared = scope.new_variable(name, &kind, line)?;
        assignments.extend(variable.get("rhs").map(|tokens| (declared.clone(), tokens)));
        scope.bind(name, declared)
    })?;
    assignments.into_iter().try_for_each(|(variable, mut tokens)| {
        let line = tokens.line();
        let value = value(&mut tokens, scope, Place::ARGUMENT);
        value.and_then(|value| scope.assign(&variable, &value, line)).map_err(|fault| fault.at(line))
    })
}

fn constraint<'a>(tokens: &mut Tokens<'a>, scope: &mut Scope<'a>) -> Result<(), Fault> {
    let (line, call) = (tokens.line(), Object::read(tokens)?);
    let (name, arguments) = (call.require("id")?.text()?, values(&mut call.require("args")?, scope, Place::ARGUMENT)?);
    let (defined, annotations) = (call.value("defines", scope, Place::ARGUMENT)?, call.annotations(scope)?);
    scope.constrain(name, &arguments, defined.as_ref().or(argument_of(&annotations, "defines_var")), line)
}

fn solve_item<'a>(solve: &Object<'a>, scope: &mut Scope<'a>) -> Result<(), Fault> {
    let objective = solve.value("objective", scope, Place::ARGUMENT)?;
    scope.solve(solve.require("method")?.text()?, objective, &solve.annotations(scope)?)
}

/// Calls `member` with each key of an object, at its value.
fn members<'a>(
    tokens: &mut Tokens<'a>,
    mut member: impl FnMut(&'a str, &mut Tokens<'a>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    tokens.expect("{")?;
    tokens.each("}", |tokens| {
        let (line, key) = (tokens.line(), tokens.text()?);
        tokens.expect(":").and_then(|()| member(key, tokens)).map_err(|fault| fault.at(line))
    })
}

fn items<'a>(tokens: &mut Tokens<'a>, mut item: impl FnMut(&mut Tokens<'a>) -> Result<(), Fault>) -> Result<(), Fault> {
    tokens.expect("[")?;
    tokens.each("]", |tokens| {
        let line = tokens.line();
        item(tokens).map_err(|fault| fault.at(line))
    })
}

fn skip(tokens: &mut Tokens, place: Place) -> Result<(), Fault> {
    match tokens.peek() {
        Token::Mark("{") => members(tokens, |_, tokens| skip(tokens, place.inner()?)),
        Token::Mark("[") => items(tokens, |tokens| skip(tokens, place.inner()?)),
        Token::Mark(_) | Token::End => Err(tokens.unexpected("a value")),
        _ => tokens.take().map(drop),
    }
}

fn ranges(tokens: &mut Tokens) -> Result<IntSet, Fault> {
    let mut ranges = Vec::new();
    items(tokens, |tokens| {
        tokens.expect("[")?;
        let low = tokens.int()?;
        tokens.expect(",")?;
        ranges.push((low, tokens.int()?));
        tokens.expect("]")
    })?;
    Ok(IntSet::from_ranges(ranges))
}

/// Nesting is limited by [`skip`], which has been over everything.
fn values<'a>(tokens: &mut Tokens<'a>, scope: &Scope<'a>, place: Place) -> Result<Vec<Value<'a>>, Fault> {
    let mut found = Vec::new();
    items(tokens, |tokens| value(tokens, scope, place).map(|item| found.push(item)))?;
    Ok(found)
}

fn value<'a>(tokens: &mut Tokens<'a>, scope: &Scope<'a>, place: Place) -> Result<Value<'a>, Fault> {
    scope.budget.spend_on::<Term>(1)?;
    let value = match tokens.peek() {
        Token::Int(value) => Value::Int(Term::Int(value)),
        Token::Float(value) => Value::Float(Some(value)),
        Token::Name(word @ ("true" | "false")) => Value::truth(word == "true"),
        Token::Text(name) => scope.look_up(name, place)?,
        Token::Mark("[") => return values(tokens, scope, place).map(Value::array),
        Token::Mark("{") => return compound(&Object::read(tokens)?, scope, place),
        _ => return Err(tokens.unexpected("a value")),
    };
    tokens.take().map(|_| value)
}

fn compound<'a>(object: &Object<'a>, scope: &Scope<'a>, place: Place) -> Result<Value<'a>, Fault> {
    if let Some(mut set) = object.get("set") {
        ranges(&mut set).map(Value::Set)
    } else if object.get("string").is_some() {
        Ok(Value::Text)
    } else {
        let name = object.require("id")?.text()?;
        Ok(Value::Annotation(name, values(&mut object.require("args")?, scope, place)?.into()))
    }
}
