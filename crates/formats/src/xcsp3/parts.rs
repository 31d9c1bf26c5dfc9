//! The children of a constraint, as the functions that build constraints ask for them.
//!
//! A [`Template`] is a constraint as written, and [`Parts`] is one copy of it, with its arguments. A child with no
//! parameter is parsed once for all copies, which then share its table, automaton or matrix.

use std::any::Any;
use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use sacre_model::{Condition, Expr, List, NumberedList};

use super::vocabulary::require_parts;
use crate::Result;
use crate::scope::Scope;
use crate::syntax::{Arguments, Cursor, Item, Parameters, copy_of};
use crate::xml::Element;

pub struct Template {
    pub element: Element,
    pub parameters: Parameters,
    /// For the element itself, then for each child.
    slots: Vec<Slot>,
}

#[derive(Default)]
struct Slot {
    has_parameters: bool,
    used: Cell<bool>,
    parsed: OnceCell<Arc<dyn Any + Send + Sync>>,
}

impl Template {
    pub fn new(element: Element) -> Result<Self> {
        require_parts(&element)?;
        let mut parameters = Parameters::default();
        let slot = |part: &Element| {
            parameters.add_those_in(&part.text);
            Slot { has_parameters: memchr::memchr(b'%', &part.text).is_some(), ..Slot::default() }
        };
        let slots = std::iter::once(&element).chain(&element.children).map(slot).collect();
        parameters.add_those_in(element.peek_attribute("reifiedBy").unwrap_or_default().as_bytes());
        Ok(Self { element, parameters, slots })
    }

    pub fn with<'a>(&'a self, scope: &'a Scope, items: &'a [Item]) -> Parts<'a> {
        let arguments = Arguments { items, rest: self.parameters.numbered.min(items.len()), names: None };
        Parts { element: &self.element, scope, slots: &self.slots, arguments }
    }

    /// Refuses every child, attribute and text that building a copy has left unread.
    pub fn refuse_the_unread(&self) -> Result<()> {
        let element = &self.element;
        if !self.slots[0].used.get() {
            element.refuse_text()?;
        }
        element.refuse_other_attributes()?;
        element.children.iter().zip(&self.slots[1..]).try_for_each(|(child, slot)| match slot.used.get() {
            true => child.refuse_other_attributes(),
            false => Err(child.unsupported(format!("<{}> with an extra <{}>", element.name, child.name))),
        })
    }
}

#[derive(Clone, Copy)]
pub struct Parts<'a> {
    pub element: &'a Element,
    pub scope: &'a Scope,
    slots: &'a [Slot],
    arguments: Arguments<'a>,
}

/// One child of one copy.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub element: &'a Element,
    slot: &'a Slot,
    scope: &'a Scope,
    arguments: Arguments<'a>,
}

impl<'a> Parts<'a> {
    fn part(self, element: &'a Element, slot: &'a Slot) -> Part<'a> {
        slot.used.set(true);
        Part { element, slot, scope: self.scope, arguments: self.arguments }
    }

    /// The children of that name, each of which counts as read once it has been yielded.
    pub fn all(self, name: &str) -> impl Iterator<Item = Part<'a>> {
        let named = self.element.children.iter().zip(&self.slots[1..]).filter(move |(child, _)| child.name == name);
        named.map(move |(child, slot)| self.part(child, slot))
    }

    pub fn optional(self, name: &str) -> Option<Part<'a>> {
        self.all(name).next()
    }

    pub fn get(self, name: &str) -> Result<Part<'a>> {
        self.optional(name).ok_or_else(|| self.element.malformed(format!("<{}> has no <{name}>", self.element.name)))
    }

    /// The child of that name, or the element itself if its text stands for that child.
    pub fn main(self, name: &str) -> Result<Part<'a>> {
        let is_bare = self.element.children.is_empty() || !self.element.text.is_empty();
        self.optional(name)
            .or_else(|| is_bare.then(|| self.part(self.element, &self.slots[0])))
            .map_or_else(|| self.get(name), Ok)
    }

    pub fn refuse(self, name: &str) -> Result<()> {
        self.optional(name)
            .map_or(Ok(()), |part| Err(part.element.unsupported(format!("<{}> with <{name}>", self.element.name))))
    }

    pub fn list(self) -> Result<List> {
        self.main("list")?.list()
    }

    pub fn optional_list(self, name: &str) -> Result<Option<List>> {
        self.optional(name).map(Part::list).transpose()
    }

    pub fn except(self) -> Result<Vec<i64>> {
        self.optional("except").map_or(Ok(Vec::new()), Part::integers)
    }

    pub fn condition(self) -> Result<Condition> {
        self.get("condition")?.read(Cursor::condition)
    }

    pub fn term_in_attribute(self, name: &str) -> Result<Option<Expr>> {
        let read = |value: &'a str| {
            self.scope.budget.spend(value.len())?;
            Cursor::in_attribute(self.scope, self.element, value).with(self.arguments).whole(Cursor::term)
        };
        self.element.attribute(name).map(read).transpose()
    }
}

impl<'a> Part<'a> {
    fn is_in_a_group(self) -> bool {
        !self.arguments.items.is_empty()
    }

    pub fn read<T>(self, read: impl FnOnce(&mut Cursor<'a>) -> Result<T>) -> Result<T> {
        if self.is_in_a_group() {
            // Each copy reads the text anew, however little comes of it.
            self.scope.budget.spend(self.element.text.len())?;
        }
        Cursor::new(self.scope, self.element).with(self.arguments).whole(read)
    }

    /// As [`Self::read`], but only once for all copies if the text has no parameter.
    pub fn shared<T: Send + Sync + 'static>(self, read: impl FnOnce(&mut Cursor<'a>) -> Result<T>) -> Result<Arc<T>> {
        if let Some(known) = self.slot.parsed.get().and_then(|parsed| Arc::clone(parsed).downcast().ok()) {
            return Ok(known);
        }
        let value = Arc::new(self.read(read)?);
        if !self.slot.has_parameters {
            self.slot.parsed.get_or_init(|| value.clone());
        }
        Ok(value)
    }

    pub fn list(self) -> Result<List> {
        if self.slot.has_parameters || !self.is_in_a_group() {
            return self.read(Cursor::list);
        }
        self.copy(&self.shared(Cursor::list)?)
    }

    pub fn copy(self, list: &[Expr]) -> Result<List> {
        self.scope.budget.spend_on::<Expr>(list.len())?;
        let mut copy = Vec::with_capacity(list.len());
        list.iter().try_for_each(|term| copy_of(term, 0, &self.scope.budget).map(|term| copy.push(term)))?;
        Ok(copy)
    }

    pub fn numbered_list(self) -> Result<NumberedList> {
        Ok(NumberedList { list: self.list()?, start: self.element.start("startIndex")? })
    }

    pub fn integers(self) -> Result<Vec<i64>> {
        self.read(Cursor::integers)
    }

    pub fn terms<const N: usize>(self) -> Result<[Expr; N]> {
        let complain =
            |list: List| self.element.malformed(format!("<{}> has {} entries, not {N}", self.element.name, list.len()));
        self.list()?.try_into().map_err(complain)
    }

    pub fn term(self) -> Result<Expr> {
        self.terms().map(|[term]| term)
    }

    pub fn starts_with_tuple(self) -> bool {
        self.element.text.starts_with(b"(")
    }
}
