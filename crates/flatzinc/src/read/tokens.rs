//! The tokens of FlatZinc, among which are those of JSON.

use std::fmt;

use sacre_formats::{Fault, INTEGER_BOUND, integer_too_long};

/// Longer marks stand before those with which they begin.
const MARKS: [&str; 12] = [",", "[", "]", "(", ")", ";", "::", ":", "..", "=", "{", "}"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    Name(&'a str),
    Int(i64),
    Float(f64),
    /// What stands between the quotes, with its escapes as they are.
    Text(&'a str),
    Mark(&'static str),
    End,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Name(text) | Self::Mark(text) => write!(f, "`{text}`"),
            Self::Int(value) => write!(f, "`{value}`"),
            Self::Float(_) => write!(f, "a float"),
            Self::Text(text) => write!(f, "\"{text}\""),
            Self::End => write!(f, "the end of the file"),
        }
    }
}

/// A position in a text, with the next token read ahead.
#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    next: Token<'a>,
    /// What follows that token.
    rest: &'a str,
    line: u32,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Result<Self, Fault> {
        let mut tokens = Self { next: Token::End, rest: text, line: 1 };
        tokens.take()?;
        Ok(tokens)
    }

    pub fn peek(&self) -> Token<'a> {
        self.next
    }

    /// The line of the next token.
    pub fn line(&self) -> u32 {
        self.line
    }

    pub fn take(&mut self) -> Result<Token<'a>, Fault> {
        self.skip_blanks();
        let following = self.scan().map_err(|fault| fault.at(self.line))?;
        Ok(std::mem::replace(&mut self.next, following))
    }

    /// Takes the next token if it is this mark or word.
    pub fn accept(&mut self, wanted: &str) -> Result<bool, Fault> {
        let is_there = matches!(self.next, Token::Mark(text) | Token::Name(text) if text == wanted);
        if is_there {
            self.take()?;
        }
        Ok(is_there)
    }

    pub fn expect(&mut self, wanted: &str) -> Result<(), Fault> {
        if self.accept(wanted)? { Ok(()) } else { Err(self.unexpected(&format!("`{wanted}`"))) }
    }

    pub fn name(&mut self) -> Result<&'a str, Fault> {
        let Token::Name(name) = self.next else { return Err(self.unexpected("a name")) };
        self.take().map(|_| name)
    }

    pub fn int(&mut self) -> Result<i64, Fault> {
        let Token::Int(value) = self.next else { return Err(self.unexpected("an integer")) };
        self.take().map(|_| value)
    }

    pub fn text(&mut self) -> Result<&'a str, Fault> {
        let Token::Text(text) = self.next else { return Err(self.unexpected("a string")) };
        self.take().map(|_| text)
    }

    /// Calls `item` for each of the items up to `close`, which commas separate.
    pub fn each(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        while !self.accept(close)? {
            item(self)?;
            if !self.accept(",")? && !matches!(self.next, Token::Mark(mark) if mark == close) {
                return Err(self.unexpected(&format!("`,` or `{close}`")));
            }
        }
        Ok(())
    }

    pub fn unexpected(&self, wanted: &str) -> Fault {
        Fault::malformed(format!("expected {wanted}, found {}", self.next)).at(self.line)
    }

    fn skip_blanks(&mut self) {
        loop {
            let length = match self.rest.as_bytes() {
                [b'%', ..] => self.rest.find(['\n', '\r']).unwrap_or(self.rest.len()),
                [b' ' | b'\t' | b'\x0c', ..] | [b'\r', b'\n', ..] => 1,
                [b'\n' | b'\r', after @ ..] => {
                    self.line += u32::from(!after.is_empty());
                    1
                }
                _ => return,
            };
            self.rest = &self.rest[length..];
        }
    }

    fn cut(&mut self, length: usize) -> &'a str {
        let token;
        (token, self.rest) = self.rest.split_at(length);
        token
    }

    fn scan(&mut self) -> Result<Token<'a>, Fault> {
        let Some(first) = self.rest.chars().next() else { return Ok(Token::End) };
        let is_in_name = |character: char| character.is_alphanumeric() || character == '_';
        match first {
            '0'..='9' | '-' => self.number(),
            '"' => self.quoted(b'"').map(|text| Token::Text(&text[1..text.len() - 1])),
            '\'' => self.quoted(b'\'').map(Token::Name),
            _ if is_in_name(first) => {
                Ok(Token::Name(self.cut(self.rest.find(|next| !is_in_name(next)).unwrap_or(self.rest.len()))))
            }
            _ => {
                let mark = MARKS.into_iter().find(|mark| self.rest.starts_with(mark));
                let mark = mark.ok_or_else(|| Fault::malformed(format!("unexpected character `{first}`")))?;
                self.cut(mark.len());
                Ok(Token::Mark(mark))
            }
        }
    }

    /// With its quotes.
    fn quoted(&mut self, quote: u8) -> Result<&'a str, Fault> {
        let (bytes, mut end) = (self.rest.as_bytes(), 1);
        loop {
            match bytes.get(end) {
                None | Some(b'\n' | b'\r') => return Err(Fault::malformed("a quote is not closed")),
                Some(&byte) if byte == quote => return Ok(self.cut(end + 1)),
                Some(&byte) => end += if byte == b'\\' { 2 } else { 1 },
            }
        }
    }

    fn number(&mut self) -> Result<Token<'a>, Fault> {
        let (bytes, mut end) = (self.rest.as_bytes(), 1);
        while let [b'.', b'0'..=b'9', ..] | [b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] = bytes[end..] {
            end += if let [b'e' | b'E', b'+' | b'-', ..] = bytes[end..] { 2 } else { 1 };
        }
        let text = self.cut(end);
        let (sign, magnitude) = text.strip_prefix('-').map_or((1, text), |magnitude| (-1, magnitude));
        let prefixed = |prefix, radix| magnitude.strip_prefix(prefix).map(|digits| (digits, radix));
        let (digits, radix) = prefixed("0x", 16).or(prefixed("0o", 8)).unwrap_or((magnitude, 10));
        if !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix)) {
            let value = i64::from_str_radix(digits, radix).ok().filter(|&value| value < INTEGER_BOUND);
            value.map(|value| Token::Int(sign * value)).ok_or_else(integer_too_long)
        } else {
            text.parse().map(Token::Float).map_err(|_| Fault::malformed(format!("`{text}` is no number")))
        }
    }
}
