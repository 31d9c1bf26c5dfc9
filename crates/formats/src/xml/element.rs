//! One element, which remembers what has been read from it so that nothing meaningful is skipped.

use std::borrow::Cow;
use std::cell::Cell;

use crate::{Fault, Result};

pub(super) struct Attribute {
    pub name: String,
    pub value: String,
    pub used: Cell<bool>,
}

#[derive(Default)]
pub struct Element {
    pub name: Cow<'static, str>,
    pub line: u32,
    /// UTF-8, without leading white space. Comments are cut out and references resolved.
    pub text: Vec<u8>,
    pub children: Vec<Element>,
    /// Where it stands in the text of its parent.
    pub offset: usize,
    pub(super) attributes: Vec<Attribute>,
    /// The line on which the text starts.
    pub(super) text_line: u32,
    /// Offsets at which the text resumes after markup, each with its line.
    pub(super) resumptions: Vec<(usize, u32)>,
}

impl Element {
    pub fn named(name: &'static str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        let attribute = self.attributes.iter().find(|attribute| attribute.name == name)?;
        attribute.used.set(true);
        Some(&attribute.value)
    }

    /// As [`Self::attribute`], without counting as a use.
    pub fn peek_attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|attribute| attribute.name == name).map(|attribute| &*attribute.value)
    }

    pub fn required(&self, name: &str) -> Result<&str> {
        self.attribute(name).ok_or_else(|| self.malformed(format!("<{}> has no attribute `{name}`", self.name)))
    }

    /// The value of an attribute, which must be one that `parse` accepts.
    pub fn parsed<T>(&self, name: &str, parse: impl FnOnce(&str) -> Option<T>) -> Result<Option<T>> {
        let Some(text) = self.attribute(name) else { return Ok(None) };
        parse(text)
            .map(Some)
            .ok_or_else(|| self.malformed(format!("`{text}` is not a valid `{name}` of <{}>", self.name)))
    }

    pub fn flag(&self, name: &str, default: bool) -> Result<bool> {
        Ok(self.parsed(name, |text| text.to_ascii_lowercase().parse().ok())?.unwrap_or(default))
    }

    /// The number of a first position, 0 by default.
    pub fn start(&self, name: &str) -> Result<i64> {
        Ok(self.parsed(name, |text| text.parse::<i32>().ok())?.unwrap_or(0).into())
    }

    /// Refuses the attributes that nobody has asked for.
    pub fn refuse_other_attributes(&self) -> Result<()> {
        self.refuse_attributes_but(&[])
    }

    pub fn refuse_attributes_but(&self, known: &[&str]) -> Result<()> {
        let is_known =
            |attribute: &Attribute| attribute.used.get() || attribute.name == "id" || known.contains(&&*attribute.name);
        match self.attributes.iter().find(|attribute| !is_known(attribute)) {
            Some(Attribute { name, value, .. }) => {
                Err(self.unsupported(format!("{name}=\"{value}\" on <{}>", self.name)))
            }
            None => Ok(()),
        }
    }

    pub fn refuse_children(&self) -> Result<()> {
        self.children.first().map_or(Ok(()), |child| Err(child.misplaced_in(self)))
    }

    pub fn refuse_text(&self) -> Result<()> {
        let Some(word) = self.text.split(u8::is_ascii_whitespace).next().filter(|word| !word.is_empty()) else {
            return Ok(());
        };
        let word = String::from_utf8_lossy(&word[..word.len().min(40)]);
        Err(Fault::malformed(format!("unexpected text `{word}` in <{}>", self.name)).at(self.text_line))
    }

    /// The text as a string, with no white space around it.
    pub fn trimmed(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self.text.trim_ascii())
    }

    /// The line that holds a byte of the text.
    pub fn line_at(&self, offset: usize) -> u32 {
        let resumption = self.resumptions.iter().rfind(|resumption| resumption.0 <= offset);
        let (start, line) = resumption.copied().unwrap_or((0, self.text_line.max(self.line)));
        line + count_lines(&self.text[start..offset])
    }

    pub fn malformed(&self, message: impl AsRef<str>) -> Fault {
        Fault::malformed(message).at(self.line)
    }

    pub fn unsupported(&self, form: impl AsRef<str>) -> Fault {
        Fault::unsupported(form).at(self.line)
    }

    pub fn misplaced_in(&self, parent: &Element) -> Fault {
        self.malformed(format!("unexpected element <{}> in <{}>", self.name, parent.name))
    }
}

pub(super) fn count_lines(text: &[u8]) -> u32 {
    match text.len() {
        0..32 => text.iter().filter(|&&byte| byte == b'\n').count() as u32,
        _ => memchr::memchr_iter(b'\n', text).count() as u32,
    }
}
