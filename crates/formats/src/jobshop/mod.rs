//! Job shops as text, in the layout of the OR-Library or in Taillard's. `docs/jobshop.md` describes both.

mod layouts;
mod rows;

use std::fmt::Write;
use std::io::Read;
use std::path::Path;

use sacre_scheduling::{Operation, Shop};

use crate::limits::MIB;
use crate::{Fault, ReadError, Result, open_text, text};

const MAX_SHOP_BYTES: usize = 64 * MIB;

/// Reads a shop in either layout, whatever its compression and encoding. The path `-` is standard input.
pub fn read_jobshop(path: &Path) -> Result<Shop, ReadError> {
    read(open_text(path)?).map_err(|fault| fault.in_file(&text::display_name(path)))
}

fn read(source: impl Read) -> Result<Shop> {
    let mut bytes = Vec::new();
    source.take(MAX_SHOP_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_SHOP_BYTES {
        return Err(Fault::limit(format!("a job shop may have at most {} MiB of text", MAX_SHOP_BYTES / MIB)));
    }
    layouts::assemble(&rows::Sections::split(&String::from_utf8_lossy(&bytes))?)
}

/// The layout of the OR-Library. Of the time windows, it keeps the release and the due date of each whole job.
pub fn write_jobshop(shop: &Shop) -> String {
    fn line(words: impl Iterator<Item = String>) -> String {
        words.collect::<Vec<_>>().join(" ")
    }
    let mut text = format!("{} {}\n", shop.jobs.len(), shop.machines);
    for job in &shop.jobs {
        let pair = |operation: &Operation| format!("{:2} {:2}", operation.machine, operation.duration);
        let _ = writeln!(text, "{}", line(job.iter().map(pair)));
    }
    if shop.jobs.iter().any(|job| job[0].release > 0) {
        let _ = writeln!(text, "Releases\n{}", line(shop.jobs.iter().map(|job| job[0].release.to_string())));
    }
    let dues = || shop.jobs.iter().map(|job| job[job.len() - 1].due);
    if dues().any(|due| due.is_some()) {
        let _ = writeln!(text, "Dues\n{}", line(dues().map(|due| due.unwrap_or(Shop::TIME_LIMIT).to_string())));
    }
    text
}

#[cfg(test)]
mod tests {
    use sacre_scheduling::generate::Sadeh;

    use super::*;

    fn parsed(text: &str) -> Result<Shop, String> {
        read(text::decode(text.as_bytes()).unwrap()).map_err(|fault| fault.in_file("f").to_string())
    }

    #[test]
    fn every_spelling_reads_the_same() {
        let jobs = [[(0, 3), (1, 4)], [(1, 5), (0, 0)]];
        let jobs = jobs.map(|job| job.map(|(machine, duration)| Operation::new(machine, duration)).to_vec());
        for text in [
            "2 2\n0 3 1 4\n1 5 0 0",
            "\u{feff}# 9 9\r\n2\t2 # size\r\n\r\n0\t3  1 4 \r\n1 5 0 0\r\n",
            "2 2\r0 3 1 4\r1 5 0 0\r",
            " +++\n instance x01\n 2x2 shop (Table 1)\n 2 2\n 1 3 2 4\n 2 5 1 0\n +++ EOF +++\n",
            "2 2\n0 3 1 4 -1 -1\n1 5 0 0 -1 -1\n",
            "Nb of jobs, Nb of Machines, seeds, bounds\n2 2 840612802 398197754 9 9\nTimes\n3 4\n5 0\nMachines\n1 2\n2 1\n",
            "2 2\nMACHINES:\n0 1\n1 0\ntimes:\n3 4\n5 0\n",
            "2 2\n3 4\n5 0\n\n1 2\n2 1\n",
        ] {
            assert_eq!(parsed(text), Ok(Shop { machines: 2, jobs: jobs.to_vec() }), "{text:?}");
        }
    }

    #[test]
    fn jobs_may_differ_in_length_and_revisit_a_machine() {
        let shop = parsed("2 2\n0 1 1 2 0 3\n1 4").unwrap();
        assert_eq!(shop.jobs.iter().map(Vec::len).collect::<Vec<_>>(), [3, 1]);
    }

    #[test]
    fn release_and_due_dates_survive_writing() {
        let shop = Sadeh { jobs: 6, machines: 4, bottlenecks: 1, spread: 0.2, slack: 0.5 }.generate(1);
        assert_eq!(parsed(&write_jobshop(&shop)), Ok(shop));
    }

    #[test]
    fn each_fault_has_its_line_and_cause() {
        for (text, expected) in [
            ("", "f:1: no line gives the numbers of jobs and machines"),
            ("<instance>\n2 2\n", "f:1: this is XML"),
            ("title\n0 3 1 4 2 5 3 6\n", "f:2: expected the numbers of jobs and machines, found 8 numbers"),
            ("1 2 3\n0 3\n", "f:1: expected the numbers of jobs and machines, found 3 numbers"),
            ("0 2\n", "f:1: a shop needs a job and a machine"),
            ("1 99999999\n0 1\n", "f:1: limit exceeded"),
            ("2 2\n0 3 1 4\n", "f:2: the file ends after 1 of 2 jobs"),
            ("2 2\n0 3 1\n1 5 0 2\n", "f:2: a job is pairs of machine and duration, but this has 3 numbers"),
            ("3 2\n0 3 1 4\n0 3 1 4\n1 5", "f:4: the file seems cut"),
            ("2 2\n0 3 1 4.5\n1 5 0 2\n", "f:2: expected an integer, found `4.5`"),
            ("2 2\n0 3 1 -4\n1 5 0 2\n", "f:2: -4 is negative"),
            ("1 1\n0 99999999999999999999\n", "f:2: limit exceeded"),
            ("2 1\n0 2000000000\n0 2000000000\n", "f:3: limit exceeded"),
            ("2 2\n0 3 1 4\n1 5 7 2\n", "f:3: there is no machine 7"),
            ("2 2\n0 3 1 4\n1 5 2 2\n", "f:3: machines 0 and 2 both occur"),
            ("1 2\n0 3 1 4\n1 5 0 2\n", "f:3: expected no more than 1 jobs"),
            ("1 1\n0 3\ninstance b\n1 1\n0 4\n", "f:4: more numbers follow the text on line 3"),
            ("2 2\nTimes\n3 4\n5\nMachines\n1 2\n2 1\n", "f:4: expected 2 durations, found 1"),
            ("2 2\nTimes\n3 4\n5 2\n", "f:4: the file ends after 0 of 2 rows of machines"),
            ("1 1\nTimes\n3\nMachines\n1\nTimes\n", "f:6: a second `Times`"),
            ("2 1\n0 3\n0 4\nDues\n9\n", "f:5: expected 2 due dates, found 1"),
        ] {
            let error = parsed(text).unwrap_err();
            assert!(error.starts_with(expected), "{text:?}: {error}");
        }
    }
}
