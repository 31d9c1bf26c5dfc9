//! A temporary folder in which to call `sacre`, and a few instances to put in it.

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub const SACRE: &str = env!("CARGO_BIN_EXE_sacre");

/// Two jobs on two machines. The least makespan is 6.
pub const SHOP: &str = "2 2\n0 3 1 2\n1 4 0 1\n";
/// The optimum is 7.
pub const MAXIMISING: &str = r#"<instance format="XCSP3" type="COP"> <variables> <var id="x"> 0..7 </var> </variables>
    <constraints/> <objectives> <maximize> x </maximize> </objectives> </instance>"#;

/// A triangle to colour. With two colours it is arc consistent, but not singleton arc consistent.
pub fn triangle(colours: u32) -> String {
    format!(
        r#"<instance format="XCSP3" type="CSP"> <variables> <array id="x" size="[3]"> 1..{colours} </array> </variables>
        <constraints> <slide circular="true"> <list> x[] </list> <intension> ne(%0,%1) </intension> </slide> </constraints>
        </instance>"#
    )
}

pub struct Desk(TempDir);

pub struct Reply {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Reply {
    #[track_caller]
    pub fn expect(self, code: i32, message: &str) -> Self {
        assert!(self.code == code && self.stderr.contains(message), "{}\n{}{}", self.code, self.stdout, self.stderr);
        self
    }
}

impl Desk {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| desk.write(name, text));
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// Empty if there is no such file.
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(shlex::split(arguments).unwrap()).current_dir(self.0.path());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, program: &str, arguments: &str) -> Reply {
        let ended = self.command(program, arguments).output().unwrap();
        let [stdout, stderr] = [ended.stdout, ended.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Reply { code: ended.status.code().unwrap(), stdout, stderr }
    }

    pub fn sacre(&self, arguments: &str) -> Reply {
        self.run(SACRE, arguments)
    }

    /// A campaign on the folder `in`, into the folder `out`.
    pub fn compare(&self, options: &str) -> Reply {
        self.sacre(&format!("compare in --out out {options}"))
    }

    /// The named columns of each row of `out/results.csv`, joined by `|`.
    pub fn rows(&self, columns: &[&str]) -> Vec<String> {
        let text = self.read("out/results.csv");
        let mut lines = text.lines().map(fields);
        let positions: HashMap<String, usize> = lines.next().unwrap().into_iter().zip(0..).collect();
        lines.map(|row| Vec::from_iter(columns.iter().map(|&name| &*row[positions[name]])).join("|")).collect()
    }
}

/// Quotes are dropped.
fn fields(line: &str) -> Vec<String> {
    let (mut fields, mut quoted) = (vec![String::new()], false);
    for letter in line.chars() {
        match letter {
            '"' => quoted = !quoted,
            ',' if !quoted => fields.push(String::new()),
            _ => fields.last_mut().unwrap().push(letter),
        }
    }
    fields
}

/// The deadline only turns a hang into a failure.
#[track_caller]
pub fn wait_until(holds: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !holds() {
        assert!(Instant::now() < deadline, "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}
