//! The text form: one item after the other, up to the solve item.

use sacre_formats::Fault;

use super::annotations::{argument_of, has_word};
use super::scope::{Scope, Type};
use super::tokens::{Token, Tokens};
use super::value::{Place, Value};
use crate::call::Test;
use crate::term::Term;

pub fn read<'a>(tokens: &mut Tokens<'a>, scope: &mut Scope<'a>) -> Result<(), Fault> {
    loop {
        let (line, first) = (tokens.line(), tokens.peek());
        let item = match first {
            Token::Name("predicate") => skip_predicate(tokens),
            Token::Name("constraint") => constraint(tokens, scope),
            Token::Name("solve") => solve(tokens, scope),
            Token::Name("array") => array(tokens, scope),
            Token::Name("var") => variable(tokens, scope),
            Token::Name("int" | "bool" | "float" | "set") => parameter(tokens, scope),
            Token::End => Err(Fault::malformed("the file ends without a solve item")),
            _ => Err(tokens.unexpected("a declaration, a constraint or a solve item of FlatZinc")),
        };
        item.and_then(|()| tokens.expect(";")).map_err(|fault| fault.at(line))?;
        if first == Token::Name("solve") {
            return (tokens.peek() == Token::End).then_some(()).ok_or_else(|| tokens.unexpected("the end of the file"));
        }
    }
}

fn skip_predicate(tokens: &mut Tokens) -> Result<(), Fault> {
    while !matches!(tokens.peek(), Token::Mark(")" | ";") | Token::End) {
        tokens.take()?;
    }
    tokens.expect(")")
}

fn constraint<'a>(tokens: &mut Tokens<'a>, scope: &mut Scope<'a>) -> Result<(), Fault> {
    let line = tokens.line();
    tokens.take()?;
    let name = tokens.name()?;
    tokens.expect("(")?;
    let arguments = values(tokens, scope, ")", Place::ARGUMENT)?;
    let annotations = annotations(tokens, scope)?;
    scope.constrain(name, &arguments, argument_of(&annotations, "defines_var"), line)
}

fn solve<'a>(tokens: &mut Tokens<'a>, scope: &mut Scope<'a>) -> Result<(), Fault> {
    tokens.take()?;
    let (annotations, method) = (annotations(tokens, scope)?, tokens.name()?);
    let objective = matches!(method, "minimize" | "maximize").then(|| value(tokens, scope, Place::ARGUMENT));
    scope.solve(method, objective.transpose()?, &annotations)
}

/// A type, a name and annotations.
fn head<'a>(tokens: &mut Tokens<'a>, scope: &Scope<'a>) -> Result<(Type, &'a str, Vec<Value<'a>>), Fault> {
    let is_set = tokens.accept("set")?;
    if is_set {
        tokens.expect("of")?;
    }
    let kind = match tokens.peek() {
        Token::Name("bool") => tokens.take().map(|_| Type::Bool)?,
        Token::Name("int") => tokens.take().map(|_| Type::Int(None))?,
        Token::Name("float") => tokens.take().map(|_| Type::Float)?,
        _ => match value(tokens, scope, Place::ARGUMENT)? {
            Value::Set(domain) => Type::Int(Some(domain)),
            Value::Float(_) => Type::Float,
            _ => return Err(Fault::malformed("expected a type")),
        },
    };
    tokens.expect(":")?;
    Ok((if is_set { Type::Set } else { kind }, tokens.name()?, annotations(tokens, scope)?))
}

fn parameter<'a>(tokens: &mut Tokens<'a>, scope: &mut Scope<'a>) -> Result<(), Fault> {
    let (_, name, _) = head(tokens, scope)?;
    tokens.expect("=")?;
    scope.bind(name, value(tokens, scope, Place::ARGUMENT)?)
}

fn variable<'a>(tokens: &mut Tokens<'a>, scope: &mut Scope<'a>) -> Result<(), Fault> {
    let line = tokens.line();
    tokens.take()?;
    let (kind, name, annotations) = head(tokens, scope)?;
    let variable = scope.new_variable(name, &kind, line)?;
    if tokens.accept("=")? {
        scope.assign(&variable, &value(tokens, scope, Place::ARGUMENT)?, line)?;
    }
    if has_word(&annotations, "output_var") {
        scope.show(name, &variable, &annotations)?;
    }
    scope.bind(name, variable)
}

fn array<'a>(tokens: &mut Tokens<'a>, scope: &mut Scope<'a>) -> Result<(), Fault> {
    let line = tokens.line();
    ["array", "["].into_iter().try_for_each(|word| tokens.expect(word))?;
    if tokens.int()? != 1 {
        return Err(Fault::malformed("an array must be numbered from 1"));
    }
    tokens.expect("..")?;
    let length = tokens.int()?.max(0);
    ["]", "of"].into_iter().try_for_each(|word| tokens.expect(word))?;
    let (is_variable, (kind, name, annotations)) = (tokens.accept("var")?, head(tokens, scope)?);
    let array = if is_variable && tokens.peek() == Token::Mark(";") {
        // Early compilers declared variables by the array.
        scope.budget.spend((length as usize).saturating_mul(size_of::<Value>() + name.len()))?;
        let cell = |number| scope.new_variable(&format!("{name}[{number}]"), &kind, line);
        Value::array((1..=length).map(cell).collect::<Result<_, _>>()?)
    } else {
        tokens.expect("=")?;
        let array = value(tokens, scope, Place::ARGUMENT)?;
        if let (Type::Int(Some(domain)), Value::Array(array)) = (&kind, &array) {
            array.terms.iter().try_for_each(|&term| scope.require(Test::Member(term, domain.clone()), line))?;
        }
        array
    };
    match &array {
        Value::Array(array) if array.terms.len() as i64 == length => {}
        Value::List(items) if items.len() as i64 == length => {}
        _ => return Err(Fault::malformed(format!("`{name}` must be an array of length {length}"))),
    }
    if has_word(&annotations, "output_array") {
        scope.show(name, &array, &annotations)?;
    }
    scope.bind(name, array)
}

fn annotations<'a>(tokens: &mut Tokens<'a>, scope: &Scope<'a>) -> Result<Vec<Value<'a>>, Fault> {
    let mut annotations = Vec::new();
    while tokens.accept("::")? {
        annotations.push(value(tokens, scope, Place::ANNOTATION)?);
    }
    Ok(annotations)
}

fn values<'a>(tokens: &mut Tokens<'a>, scope: &Scope<'a>, close: &str, place: Place) -> Result<Vec<Value<'a>>, Fault> {
    let (mut items, place) = (Vec::new(), place.inner()?);
    tokens.each(close, |tokens| value(tokens, scope, place).map(|item| items.push(item)))?;
    Ok(items)
}

fn value<'a>(tokens: &mut Tokens<'a>, scope: &Scope<'a>, place: Place) -> Result<Value<'a>, Fault> {
    let before = *tokens;
    scope.budget.spend_on::<Term>(1)?;
    Ok(match tokens.take()? {
        Token::Int(low) if tokens.accept("..")? => Value::Set((low..=tokens.int()?).into()),
        Token::Int(value) => Value::Int(Term::Int(value)),
        Token::Float(_) if tokens.accept("..")? => tokens.take().map(|_| Value::Float(None))?,
        Token::Float(value) => Value::Float(Some(value)),
        Token::Text(_) => Value::Text,
        Token::Name(word @ ("true" | "false")) => Value::truth(word == "true"),
        Token::Name(name) if place.is_annotation && tokens.accept("(")? => {
            Value::Annotation(name, values(tokens, scope, ")", place)?.into())
        }
        Token::Name(name) if tokens.accept("[")? => {
            let number = tokens.int()?;
            tokens.expect("]")?;
            let missing = || Fault::malformed(format!("`{name}` has no entry {number}"));
            scope.look_up(name, place)?.entry(number).ok_or_else(missing)?
        }
        Token::Name(name) => scope.look_up(name, place).map_err(|fault| fault.at(before.line()))?,
        Token::Mark("[") => Value::array(values(tokens, scope, "]", place)?),
        Token::Mark("{") => {
            let items = values(tokens, scope, "}", place)?;
            match items.iter().map(|item| item.term()?.int()).collect() {
                Some(set) => Value::Set(set),
                None if items.iter().all(|item| matches!(item, Value::Float(_))) => Value::Float(None),
                None => return Err(Fault::malformed("a set must list constants")),
            }
        }
        _ => return Err(before.unexpected("a value")),
    })
}
