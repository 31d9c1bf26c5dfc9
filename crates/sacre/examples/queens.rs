//! Builds the twelve queens problem, or reads the file given as argument, and stops at its third solution.
//!
//! `cargo run --release --example queens [FILE]`

use std::time::Duration;

use sacre::model::{Constraint, Expr, Instance, Operator};
use sacre::{Options, Solutions, Solver};

fn queens(size: usize) -> Instance {
    let mut instance = Instance::default();
    let columns = instance.add_array("column", &[size], 1..=size as i64);
    for slope in [-1, 0, 1] {
        let line = |(&column, row): (_, i64)| Expr::op(Operator::Add, [Expr::Var(column), (slope * row).into()]);
        let list = columns.iter().zip(0..).map(line).collect();
        instance.add_constraint(Constraint::AllDifferent { list, except: vec![] });
    }
    instance
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let instance = match std::env::args_os().nth(1) {
        Some(file) => sacre::read_path(file.as_ref())?,
        None => queens(12),
    };
    let mut options = Options::default();
    options.solutions = Solutions::All;
    options.time_limit = Some(Duration::from_secs(10));

    let solver = Solver::new(&instance).options(options);
    let (stop, mut received) = (solver.stop_handle(), 0);
    let solver = solver.on_solution(move |solution| {
        println!("{:?}", solution.values);
        received += 1;
        if received == 3 {
            stop.request();
        }
    });
    let report = solver.solve()?;
    println!("{:?} after {} solutions", report.status, report.solutions);
    Ok(())
}
