//! The four global constraints of XCSP 2.1.

use std::iter::Peekable;

use sacre_model::{Comparison, Condition, Constraint, Expr, List, NumberedList, Operator, Rank};

use super::leaf;
use crate::scope::Scope;
use crate::syntax::{Cursor, comparison_named};
use crate::xml::Element;
use crate::{Fault, Result};

const BRACKETS: &[u8] = b"[]{}";

/// The constraints that stand for the global of that lower-case name.
pub fn read(scope: &Scope, name: &str, list: List, parameters: Option<&Element>) -> Result<Vec<Constraint>> {
    let read = match name {
        "alldifferent" if parameters.is_none_or(|given| given.text.is_empty() && given.children.is_empty()) => {
            return Ok(vec![Constraint::AllDifferent { list, except: Vec::new() }]);
        }
        "alldifferent" => |tokens: &mut Tokens| {
            Some(vec![Constraint::AllDifferent { list: tokens.list(Tokens::term)?, except: Vec::new() }])
        },
        "weightedsum" => weighted_sum,
        "element" => element,
        "cumulative" => cumulative,
        _ => return Err(Fault::unsupported(format!("the global constraint {name}"))),
    };
    let parameters = parameters.ok_or_else(|| Fault::malformed(format!("global:{name} needs <parameters>")))?;
    let mut tokens = Tokens(tokenize(scope, parameters)?.into_iter().peekable());
    let constraints = read(&mut tokens).filter(|_| tokens.0.peek().is_none());
    constraints
        .ok_or_else(|| parameters.malformed(format!("the parameters do not have the form of those of global:{name}")))
}

fn weighted_sum(tokens: &mut Tokens) -> Option<Vec<Constraint>> {
    let pairs = tokens.list(|tokens| tokens.braced(|tokens| Some((tokens.term()?, tokens.term()?))))?;
    let (coefficients, list) = pairs.into_iter().unzip();
    let Token::Comparison(comparison) = tokens.0.next()? else { return None };
    Some(vec![Constraint::Sum {
        list,
        coefficients: Some(coefficients),
        condition: Condition::Compare(comparison, tokens.term()?),
    }])
}

fn element(tokens: &mut Tokens) -> Option<Vec<Constraint>> {
    let index = tokens.term()?;
    let list = NumberedList { list: tokens.list(Tokens::term)?, start: 1 };
    Some(vec![Constraint::Element {
        list,
        index,
        rank: Rank::Any,
        condition: Condition::Compare(Comparison::Eq, tokens.term()?),
    }])
}

fn cumulative(tokens: &mut Tokens) -> Option<Vec<Constraint>> {
    let mut constraints = Vec::new();
    let mut task = |tokens: &mut Tokens| {
        let (origin, length) = match [tokens.term_or_nil()?, tokens.term_or_nil()?, tokens.term_or_nil()?] {
            [Some(origin), Some(length), end] => {
                let sum = Expr::op(Operator::Add, [origin.clone(), length.clone()]);
                constraints.extend(end.map(|end| Constraint::Intension(Expr::op(Operator::Eq, [sum, end]))));
                (origin, length)
            }
            [Some(origin), None, Some(end)] => (origin.clone(), Expr::op(Operator::Sub, [end, origin])),
            [None, Some(length), Some(end)] => (Expr::op(Operator::Sub, [end, length.clone()]), length),
            _ => return None,
        };
        Some((origin, length, tokens.term()?))
    };
    let (origins, lengths, heights) = tokens.list(|tokens| tokens.braced(&mut task))?.into_iter().collect();
    constraints.push(Constraint::Cumulative {
        origins,
        lengths,
        ends: None,
        heights,
        limit: tokens.term()?,
        strict: false,
    });
    Some(constraints)
}

#[derive(PartialEq)]
enum Token {
    Bracket(u8),
    Term(Expr),
    Comparison(Comparison),
    Nil,
}

/// The text of `<parameters>`, with the empty elements that stand amid it.
fn tokenize(scope: &Scope, parameters: &Element) -> Result<Vec<Token>> {
    let mut tokens = Vec::new();
    let mut start = 0;
    for child in parameters.children.iter().map(Some).chain([None]) {
        let end = child.map_or(parameters.text.len(), |child| child.offset);
        Cursor::new(scope, parameters).within(start..end).whole(|cursor| {
            while !cursor.at_end() {
                // A token is copied a few times on its way to a constraint.
                scope.budget.spend_on::<Token>(4)?;
                tokens.push(match cursor.peek() {
                    bracket if BRACKETS.contains(&bracket) => {
                        cursor.expect(bracket).map(|()| Token::Bracket(bracket))?
                    }
                    _ => Token::Term(leaf(
                        cursor.take_while(|byte| !byte.is_ascii_whitespace() && !BRACKETS.contains(&byte)),
                        scope,
                    )?),
                });
            }
            Ok(())
        })?;
        start = end;
        if let Some(child) = child {
            let token = if child.name == "nil" {
                Some(Token::Nil)
            } else {
                comparison_named(child.name.as_bytes()).map(Token::Comparison)
            };
            tokens.push(token.ok_or_else(|| child.unsupported(format!("<{}> in <parameters>", child.name)))?);
            child.refuse_text().and(child.refuse_children())?;
        }
    }
    Ok(tokens)
}

/// Each method gives `None` if the tokens are not what it reads.
struct Tokens(Peekable<std::vec::IntoIter<Token>>);

impl Tokens {
    fn bracket(&mut self, bracket: u8) -> Option<()> {
        self.0.next_if_eq(&Token::Bracket(bracket)).map(drop)
    }

    fn term(&mut self) -> Option<Expr> {
        self.term_or_nil()?
    }

    fn term_or_nil(&mut self) -> Option<Option<Expr>> {
        match self.0.next()? {
            Token::Term(term) => Some(Some(term)),
            Token::Nil => Some(None),
            _ => None,
        }
    }

    fn list<T>(&mut self, mut entry: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        self.bracket(b'[')?;
        std::iter::from_fn(|| self.bracket(b']').is_none().then(|| entry(self))).collect()
    }

    fn braced<T>(&mut self, content: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.bracket(b'{')?;
        let content = content(self)?;
        self.bracket(b'}').map(|()| content)
    }
}
