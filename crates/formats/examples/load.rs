//! Reads each file named on the command line, and prints its size and the time that took.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

fn main() -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    for path in std::env::args_os().skip(1).map(PathBuf::from) {
        let start = Instant::now();
        match sacre_formats::read_path(&path) {
            Ok(instance) => {
                let (variables, constraints) = (instance.domains.len(), instance.constraints.len());
                let seconds = start.elapsed().as_secs_f64();
                println!("{seconds:.4} s, {variables} variables, {constraints} constraints: {}", path.display());
            }
            Err(error) => {
                eprintln!("{error}");
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}
