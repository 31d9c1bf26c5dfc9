//! `sacre check`: whether a solution satisfies an instance.

use std::io::Read;
use std::path::PathBuf;

use super::options::Limits;
use super::output::{self, Failure};
use super::supervisor::{Watch, supervise};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  sacre instance.xml | sacre check instance.xml -")]
pub struct Arguments {
    /// The instance, plain or compressed
    file: PathBuf,
    /// Any solver's output, or a bare <instantiation>; `-` is standard input
    solution: PathBuf,
}

pub fn run(Arguments { file, solution }: Arguments) -> Result<(), Failure> {
    let job = move |watch: &Watch<String>| {
        let instance = sacre::read_path(&file)?;
        let about_solution = |cause: &dyn std::fmt::Display| Failure::Input(format!("{}: {cause}", solution.display()));
        let mut text = String::new();
        sacre_formats::open_text(&solution)?.read_to_string(&mut text).map_err(|error| about_solution(&error))?;
        let checked = sacre_formats::check_solution(&instance, &text).map_err(|rejection| {
            output::print(format_args!("INVALID: {rejection}"));
            about_solution(&format_args!("not a solution of {}: {rejection}", file.display()))
        })?;
        *watch.state() = checked.objective.map_or_else(|| "OK".to_owned(), |objective| format!("OK {objective}"));
        Ok(())
    };
    let limits = Limits { time_limit: None, memory_limit: None };
    supervise(
        limits,
        String::new(),
        job,
        |_| "checking".to_owned(),
        |verdict, ending| match ending.interruption {
            Some(cause) => Err(Failure::Input(format!("stopped by {cause}"))),
            None => {
                output::print(verdict);
                Ok(())
            }
        },
    )
}
