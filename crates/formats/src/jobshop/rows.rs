//! The rows of numbers in a job-shop file, sorted under their headings. Titles and comments are left out.

use std::num::IntErrorKind;

use sacre_scheduling::{Shop, Time};

use crate::{Fault, Result};

const MAX_NUMBERS: usize = 1 << 22;
/// The rows right after the sizes have no heading.
const HEADINGS: [&str; 5] = ["", "Times", "Machines", "Releases", "Dues"];

pub struct Row {
    pub line: u32,
    /// From 0 to [`Shop::TIME_LIMIT`].
    pub numbers: Vec<Time>,
}

impl Row {
    pub fn fault(&self, message: impl AsRef<str>) -> Fault {
        Fault::malformed(message).at(self.line)
    }

    fn parse(line: u32, text: &str) -> Result<Self> {
        let number = |word: &str| match word.parse::<Time>() {
            Ok(number @ 0..=Shop::TIME_LIMIT) => Ok(number),
            Ok(number @ ..0) => Err(Fault::malformed(format!("{number} is negative"))),
            Err(error) if *error.kind() != IntErrorKind::PosOverflow => {
                Err(Fault::malformed(format!("expected an integer, found `{word}`")))
            }
            _ => Err(Fault::limit(format!("a number is above {}", Shop::TIME_LIMIT))),
        };
        // Some collections end each job with a pair of -1.
        let mut words = text.split_whitespace();
        let mut last_words = words.clone().rev();
        if [last_words.next(), last_words.next()] == [Some("-1"); 2] {
            words.nth_back(1);
        }
        let numbers = words.take(MAX_NUMBERS + 1).map(number).collect::<Result<_>>();
        Ok(Self { line, numbers: numbers.map_err(|fault| fault.at(line))? })
    }
}

pub struct Sections {
    pub sizes: Row,
    /// The rows under each of [`HEADINGS`] that the file has.
    pub rows: [Option<Vec<Row>>; 5],
    /// The last line that is not blank.
    pub last_line: u32,
    pub ends_mid_line: bool,
}

fn is_numeric(word: &str) -> bool {
    word.trim_start_matches(['-', '+']).parse::<f64>().is_ok_and(f64::is_finite)
}

impl Sections {
    pub fn split(text: &str) -> Result<Self> {
        if text.trim_start().starts_with('<') {
            return Err(Fault::malformed("this is XML, not a job-shop file: `sacre solve` reads XCSP").at(1));
        }
        let lines = (1..).zip(text.split(if text.contains('\n') { '\n' } else { '\r' }));
        let uncommented = lines.map(|(line, text)| (line, text.split_once('#').map_or(text, |parts| parts.0).trim()));
        let mut lines = uncommented.filter(|(_, text)| !text.is_empty());
        let Some((line, sizes)) = lines.find(|(_, text)| text.split_whitespace().all(is_numeric)) else {
            return Err(Fault::malformed("no line gives the numbers of jobs and machines").at(1));
        };
        let ends_mid_line = !text.trim_end_matches([' ', '\t']).ends_with(['\n', '\r']);
        let mut sections =
            Self { sizes: Row::parse(line, sizes)?, rows: Default::default(), last_line: line, ends_mid_line };
        sections.sort_rows(lines)?;
        Ok(sections)
    }

    fn sort_rows<'a>(&mut self, lines: impl Iterator<Item = (u32, &'a str)>) -> Result<()> {
        let (mut section, mut numbers, mut trailer) = (0, 0, None);
        for (line, text) in lines {
            self.last_line = line;
            let is_heading = |heading: &&str| text.strip_suffix(':').unwrap_or(text).eq_ignore_ascii_case(heading);
            if let Some(heading) = HEADINGS.iter().position(is_heading) {
                (section, trailer) = (heading, None);
                if self.rows[section].replace(Vec::new()).is_some() {
                    return Err(
                        Fault::malformed(format!("a second `{}`: a file holds one shop", HEADINGS[section])).at(line)
                    );
                }
            } else if !text.split_whitespace().next().is_some_and(|word| word.bytes().any(|byte| byte.is_ascii_digit()))
            {
                trailer = trailer.or(text.contains(char::is_alphanumeric).then_some(line));
            } else if let Some(trailer) = trailer {
                let message =
                    format!("more numbers follow the text on line {trailer}: a file holds one shop, in one piece");
                return Err(Fault::malformed(message).at(line));
            } else {
                let row = Row::parse(line, text)?;
                numbers += row.numbers.len().max(1);
                if numbers > MAX_NUMBERS {
                    return Err(Fault::limit(format!("a job shop may have at most {MAX_NUMBERS} numbers")).at(line));
                }
                self.rows[section].get_or_insert_default().push(row);
            }
        }
        Ok(())
    }
}
