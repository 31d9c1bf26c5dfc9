//! `<objectives>`.

use sacre_model::{Expr, Goal, List, Measure, Objective, Operator};

use super::constraints::folded;
use super::parts::{Parts, Template};
use crate::scope::Scope;
use crate::syntax::Cursor;
use crate::xml::{Element, Stream};
use crate::{Fault, Result};

pub fn read(stream: &mut Stream, section: &Element, scope: &mut Scope) -> Result<()> {
    while let Some(element) = stream.child(section)? {
        let goal = match &*element.name {
            "minimize" => Goal::Minimize,
            "maximize" => Goal::Maximize,
            _ => return Err(element.misplaced_in(section)),
        };
        if scope.instance.objective.is_some() {
            return Err(element.unsupported("more than one objective"));
        }
        let template = Template::new(stream.fill(element)?)?;
        let measure = measure(template.with(scope, &[])).map_err(|fault| fault.at(template.element.line))?;
        template.refuse_the_unread()?;
        let objective = Objective { goal, measure };
        if scope.has_symbols() {
            super::symbolic::refuse_in_objective(&scope.instance, &objective)
                .map_err(|fault| fault.at(template.element.line))?;
        }
        scope.instance.objective = Some(objective);
    }
    Ok(())
}

fn measure(parts: Parts) -> Result<Measure> {
    let operator = match parts.element.attribute("type") {
        None | Some("expression") => return parts.main("function")?.read(Cursor::expression).map(Measure::Expr),
        Some("nValues") => return terms(parts).map(Measure::NValues),
        Some("sum") => Operator::Add,
        Some("product") => Operator::Mul,
        Some("minimum") => Operator::Min,
        Some("maximum") => Operator::Max,
        Some("lex") => return Err(Fault::unsupported("an objective of type lex")),
        Some(other) => return Err(Fault::malformed(format!("unknown type of objective `{other}`"))),
    };
    folded(operator, terms(parts)?)
        .map(Measure::Expr)
        .ok_or_else(|| Fault::malformed("the list of the objective is empty"))
}

fn terms(parts: Parts) -> Result<List> {
    let list = parts.list()?;
    let Some(coefficients) = parts.optional_list("coeffs")? else { return Ok(list) };
    if coefficients.len() != list.len() {
        return Err(Fault::malformed(format!("expected {} coefficients, found {}", list.len(), coefficients.len())));
    }
    parts.scope.budget.spend_on::<[Expr; 4]>(list.len())?;
    Ok(list
        .into_iter()
        .zip(coefficients)
        .map(|(entry, coefficient)| Expr::op(Operator::Mul, [entry, coefficient]))
        .collect())
}
