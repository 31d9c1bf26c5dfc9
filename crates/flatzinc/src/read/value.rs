//! What an argument, an annotation or the right side of a declaration can be.

use std::rc::Rc;

use sacre_formats::Fault;
use sacre_model::IntSet;

use crate::term::{Integers, Term, Terms};

/// Only annotations nest, and they are read by recursion.
const MAX_NESTING: usize = 100;

#[derive(Clone, Debug)]
pub enum Value<'a> {
    Int(Term),
    Bool(Term),
    /// `None` for a set of floats.
    Float(Option<f64>),
    Text,
    Set(IntSet),
    Array(Array),
    /// An array of anything but integers and Booleans.
    List(Rc<[Value<'a>]>),
    /// A call or a bare word.
    Annotation(&'a str, Rc<[Value<'a>]>),
}

#[derive(Clone, Debug)]
pub struct Array {
    pub terms: Terms,
    /// The same, if none is a variable.
    pub integers: Option<Integers>,
    pub is_boolean: bool,
}

impl<'a> Value<'a> {
    pub fn term(&self) -> Option<Term> {
        if let Self::Int(term) | Self::Bool(term) = self { Some(*term) } else { None }
    }

    pub fn word(word: &'a str) -> Self {
        Self::Annotation(word, Rc::new([]))
    }

    pub fn truth(is_true: bool) -> Self {
        Self::Bool(Term::Int(is_true.into()))
    }

    pub fn array(items: Vec<Self>) -> Self {
        let Some(terms) = items.iter().map(Self::term).collect::<Option<Terms>>() else {
            return Self::List(items.into());
        };
        let integers = terms.iter().map(|term| term.int()).collect();
        Self::Array(Array { terms, integers, is_boolean: items.iter().all(|item| matches!(item, Self::Bool(_))) })
    }

    /// The entry of an array that has this number, from 1.
    pub fn entry(&self, number: i64) -> Option<Self> {
        let place = usize::try_from(number - 1).ok()?;
        match self {
            Self::Array(array) => {
                array.terms.get(place).copied().map(if array.is_boolean { Self::Bool } else { Self::Int })
            }
            Self::List(items) => items.get(place).cloned(),
            _ => None,
        }
    }
}

/// Where a value stands.
#[derive(Clone, Copy)]
pub struct Place {
    /// In an annotation, a name that is not declared is a word.
    pub is_annotation: bool,
    depth: usize,
}

impl Place {
    pub const ARGUMENT: Self = Self { is_annotation: false, depth: 0 };
    pub const ANNOTATION: Self = Self { is_annotation: true, depth: 0 };

    pub fn inner(self) -> Result<Self, Fault> {
        let too_deep = || Fault::limit(format!("brackets nest more than {MAX_NESTING} deep"));
        (self.depth < MAX_NESTING).then_some(Self { depth: self.depth + 1, ..self }).ok_or_else(too_deep)
    }
}
