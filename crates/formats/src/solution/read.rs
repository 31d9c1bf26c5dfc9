//! Finds the last solution in a solver's output, and parses it.

use sacre_model::{Declaration, Dialect, Instance};

use super::Rejection;
use crate::scope::{FIRST_SYMBOL, Scope};
use crate::syntax::Cursor;
use crate::xml::{Element, Stream};
use crate::{Fault, Result};

/// What a text says about its solution.
pub struct Claim {
    /// Indexed by variable.
    pub values: Vec<Option<i64>>,
    /// From the `cost` attribute and the last `o` line.
    pub costs: Vec<i128>,
}

impl Claim {
    pub fn read(instance: &Instance, text: &str) -> Result<Self, Rejection> {
        let text = without_colours(text.trim_start_matches('\u{feff}'));
        let tagged = |tag| text.lines().filter_map(move |line| payload(line, tag));
        let mut lines: Vec<_> = tagged('v').collect();
        if lines.is_empty() && tagged('s').next().is_none() {
            lines =
                text.lines().filter(|line| ['c', 'o', 'd'].iter().all(|&tag| payload(line, tag).is_none())).collect();
        }
        let joined = lines.join("\n");
        let claim = match joined.rfind("<instantiation") {
            Some(start) => Self::from_instantiation(instance, &joined[start..]),
            None if instance.dialect == Dialect::Xcsp2
                && (instance.domains.is_empty() || !joined.trim().is_empty()) =>
            {
                Self::from_integers(instance.domains.len(), &lines)
            }
            None => return Err(Rejection::NoSolution),
        };
        let mut claim = claim.map_err(|fault| Rejection::Unreadable(fault.into_cause().to_string()))?;
        if let Some(line) = tagged('o').next_back() {
            let cost = line.split_whitespace().next().and_then(|cost| cost.parse::<i128>().ok());
            claim
                .costs
                .push(cost.ok_or_else(|| Rejection::Unreadable("the last `o` line holds no integer".to_owned()))?);
        }
        Ok(claim)
    }

    /// A last line that is complete is one solution of several. Otherwise the lines make up one together.
    fn from_integers(count: usize, lines: &[&str]) -> Result<Self> {
        let last = lines.len().saturating_sub(1);
        let last_is_complete = lines.last().is_some_and(|line| line.split_whitespace().count() == count);
        let tokens = lines[if last_is_complete { last } else { 0 }..].iter().flat_map(|line| line.split_whitespace());
        let parse =
            |token: &str| token.parse().map(Some).map_err(|_| Fault::malformed(format!("`{token}` is not an integer")));
        let values: Vec<_> = tokens.map(parse).collect::<Result<_>>()?;
        if values.len() != count {
            return Err(Fault::malformed(format!("{} values are given for {count} variables", values.len())));
        }
        Ok(Self { values, costs: Vec::new() })
    }

    fn from_instantiation(instance: &Instance, text: &str) -> Result<Self> {
        let mut stream = Stream::new(Box::new(text.as_bytes()));
        let root = stream.root("instantiation").and_then(|root| stream.fill(root))?;
        let (list, values) = match &root.children[..] {
            [list, values] if list.name == "list" && values.name == "values" => (list, values),
            _ => return Err(Fault::malformed("<instantiation> must hold <list>, then <values>")),
        };
        root.refuse_text().and(list.refuse_children()).and(values.refuse_children())?;
        let scope = Scope::of(instance);
        let (cells, given) = (read_cells(&scope, list)?, read_values(&scope, values)?);
        if cells.len() != given.len() {
            return Err(Fault::malformed(format!("{} values are given for {} variables", given.len(), cells.len())));
        }
        let mut values = vec![None; instance.domains.len()];
        for ((declaration, position), value) in cells.into_iter().zip(given) {
            let Some(value) = value else { continue };
            let complain =
                |complaint| Err(Fault::malformed(format!("{} {complaint}", declaration.cell_name(position))));
            let Some(var) = declaration.cells[position] else {
                return complain("has no domain, so its value must be `*`");
            };
            if declaration.symbolic != (value >= FIRST_SYMBOL) {
                return complain("is given a value of the wrong type");
            }
            let value = value % FIRST_SYMBOL;
            if values[var.index()].replace(value).is_some_and(|earlier| earlier != value) {
                return complain("is given two different values");
            }
        }
        Ok(Self { values, costs: root.parsed("cost", |cost| cost.parse().ok())?.into_iter().collect() })
    }
}

/// The rest of a line of the competition protocol that starts with `tag`.
fn payload(line: &str, tag: char) -> Option<&str> {
    line.strip_prefix(tag).filter(|rest| rest.is_empty() || rest.starts_with([' ', '\t']))
}

/// Some solvers colour their output even in a pipe.
fn without_colours(text: &str) -> String {
    let mut pieces = text.split("\x1b[");
    let first = pieces.next();
    first
        .into_iter()
        .chain(pieces.map(|piece| piece.split_once(|c: char| c.is_ascii_alphabetic()).map_or(piece, |split| split.1)))
        .collect()
}

/// Unlike the list of a constraint, this one keeps its holes.
fn read_cells<'a>(scope: &'a Scope, list: &Element) -> Result<Vec<(&'a Declaration, usize)>> {
    let mut cells = Vec::new();
    Cursor::new(scope, list).whole(|cursor| {
        cursor.each_token(|cursor| {
            let name = cursor.word();
            let declaration = scope.declaration(name).ok_or_else(|| cursor.unknown_name(name))?;
            let slice = cursor.slice(&declaration.name, &declaration.sizes)?;
            scope.budget.spend_on::<(&Declaration, usize)>(slice.len())?;
            cells.extend(slice.positions().map(|position| (declaration, position)));
            Ok(())
        })
    })?;
    Ok(cells)
}

fn read_values(scope: &Scope, element: &Element) -> Result<Vec<Option<i64>>> {
    let mut values = Vec::new();
    Cursor::new(scope, element).whole(|cursor| {
        cursor.each_token(|cursor| {
            let (value, copies) = if cursor.eat(b'*') {
                (None, cursor.repeat()?)
            } else if cursor.at_integer() || !scope.has_symbols() {
                (Some(cursor.integer()?), cursor.repeat()?)
            } else {
                let word = cursor.word();
                let unknown = || Fault::malformed(format!("`{}` is in no domain", String::from_utf8_lossy(word)));
                repeated_symbol(scope, word).map(|(symbol, copies)| (Some(symbol), copies)).ok_or_else(unknown)?
            };
            scope.budget.spend_on::<Option<i64>>(copies)?;
            values.resize(values.len() + copies, value);
            Ok(())
        })
    })?;
    Ok(values)
}

/// A word that is no symbol may be a repeat of one: `oakx3`.
fn repeated_symbol(scope: &Scope, word: &[u8]) -> Option<(i64, usize)> {
    scope.symbol(word).map(|symbol| (symbol, 1)).or_else(|| {
        let (word, copies) = std::str::from_utf8(word).ok()?.rsplit_once('x')?;
        Some((scope.symbol(word.as_bytes())?, copies.parse().ok()?))
    })
}
