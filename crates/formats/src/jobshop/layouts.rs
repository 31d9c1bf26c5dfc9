//! What the rows mean in each layout.

use sacre_scheduling::{Operation, Shop, Time};

use super::rows::{Row, Sections};
use crate::{Fault, Result};

const MAX_MACHINES: Time = 1 << 20;
/// Taillard's first line goes on with two seeds and two bounds.
const MOST_SIZE_NUMBERS: usize = 6;

/// The operations of a job, with machines numbered as in the file, and the row that names them.
type Job<'a> = (Vec<Operation>, &'a Row);

pub fn assemble(file: &Sections) -> Result<Shop> {
    let [plain, times, routes, releases, dues] = file.rows.each_ref().map(Option::as_deref);
    let (plain, has_headings) = (plain.unwrap_or_default(), times.or(routes).is_some());
    let bad_sizes = || {
        file.sizes
            .fault(format!("expected the numbers of jobs and machines, found {} numbers", file.sizes.numbers.len()))
    };
    let (jobs, machines) = match file.sizes.numbers[..] {
        ref all if !(2..=MOST_SIZE_NUMBERS).contains(&all.len()) => return Err(bad_sizes()),
        [jobs @ (1..), machines @ 1..=MAX_MACHINES, ..] => (jobs as usize, machines as usize),
        [(1..), (1..), ..] => {
            return Err(Fault::limit(format!("more than {MAX_MACHINES} machines")).at(file.sizes.line));
        }
        _ => return Err(file.sizes.fault("a shop needs a job and a machine")),
    };
    let jobs = if has_headings {
        let times = times.unwrap_or(plain);
        if let Some(stray) = plain.first().filter(|first| times.first().is_none_or(|row| row.line != first.line)) {
            return Err(stray.fault("expected `Times` or `Machines` before these numbers"));
        }
        let times = exactly(jobs, "rows of durations", times, file)?;
        from_matrices(times, exactly(jobs, "rows of machines", routes.unwrap_or_default(), file)?, machines)?
    } else if plain.len() == 2 * jobs && plain.iter().all(|row| row.numbers.len() == machines) {
        from_matrices(&plain[..jobs], &plain[jobs..], machines)?
    } else if file.sizes.numbers.len() > 2 {
        return Err(bad_sizes());
    } else {
        from_pairs(exactly(jobs, "jobs", plain, file)?, machines, file)?
    };
    let mut shop = Shop { machines, jobs: renumbered(jobs, machines)? };
    let (releases, dues) = (dates(releases, "release", &shop, file)?, dates(dues, "due", &shop, file)?);
    shop.jobs.iter_mut().zip(releases).for_each(|(job, release)| job[0].release = release);
    shop.jobs.iter_mut().filter_map(|job| job.last_mut()).zip(dues).for_each(|(last, due)| last.due = Some(due));
    if shop.horizon() > Shop::TIME_LIMIT {
        let message = format!("the durations and the last release add up to more than {}", Shop::TIME_LIMIT);
        return Err(Fault::limit(message).at(file.last_line));
    }
    Ok(shop)
}

fn exactly<'a>(count: usize, what: &str, rows: &'a [Row], file: &Sections) -> Result<&'a [Row]> {
    let last_line = rows.last().map_or(file.last_line, |row| row.line);
    if let Some(extra) = rows.get(count) {
        Err(extra.fault(format!("expected no more than {count} {what}, each on one line")))
    } else if rows.len() < count {
        let part = if last_line == file.last_line { "file" } else { "section" };
        Err(Fault::malformed(format!("the {part} ends after {} of {count} {what}", rows.len())).at(last_line))
    } else {
        Ok(rows)
    }
}

/// The layout of the OR-Library.
fn from_pairs<'a>(rows: &'a [Row], machines: usize, file: &Sections) -> Result<Vec<Job<'a>>> {
    if let Some(row) = rows.iter().find(|row| row.numbers.len() % 2 == 1 || row.numbers.is_empty()) {
        return Err(
            row.fault(format!("a job is pairs of machine and duration, but this has {} numbers", row.numbers.len()))
        );
    }
    if let [others @ .., last] = rows
        && (file.ends_mid_line && last.line == file.last_line && last.numbers.len() < 2 * machines)
        && (!others.is_empty() && others.iter().all(|row| row.numbers.len() == 2 * machines))
    {
        return Err(
            last.fault(format!("the file seems cut: only this job lacks {machines} operations, and a line end"))
        );
    }
    let operations = |row: &Row| row.numbers.chunks(2).map(|pair| Operation::new(pair[0] as usize, pair[1])).collect();
    Ok(rows.iter().map(|row| (operations(row), row)).collect())
}

/// Taillard's layout.
fn from_matrices<'a>(times: &[Row], routes: &'a [Row], machines: usize) -> Result<Vec<Job<'a>>> {
    for (rows, what) in [(times, "durations"), (routes, "machines")] {
        if let Some(row) = rows.iter().find(|row| row.numbers.len() != machines) {
            return Err(row.fault(format!("expected {machines} {what}, found {}", row.numbers.len())));
        }
    }
    let job = |(times, route): (&Row, &'a Row)| {
        let steps = route.numbers.iter().zip(&times.numbers);
        (steps.map(|(&machine, &duration)| Operation::new(machine as usize, duration)).collect(), route)
    };
    Ok(times.iter().zip(routes).map(job).collect())
}

/// The file counts machines from 1 if it mentions the one whose number is their count.
fn renumbered(jobs: Vec<Job>, machines: usize) -> Result<Vec<Vec<Operation>>> {
    let mentions = || jobs.iter().flat_map(|(job, row)| job.iter().map(move |operation| (operation.machine, *row)));
    if let Some((machine, row)) = mentions().find(|&(machine, _)| machine > machines) {
        return Err(row.fault(format!("there is no machine {machine} among {machines}")));
    }
    let [first, last] = [0, machines].map(|number| mentions().find(|&(machine, _)| machine == number));
    if let (Some((_, one)), Some((_, other))) = (first, last) {
        let message = format!("machines 0 and {machines} both occur, so they are counted neither from 0 nor from 1");
        return Err(Fault::malformed(message).at(one.line.max(other.line)));
    }
    let mut jobs: Vec<Vec<Operation>> = jobs.into_iter().map(|job| job.0).collect();
    jobs.iter_mut().flatten().for_each(|operation| operation.machine -= usize::from(last.is_some()));
    Ok(jobs)
}

/// One date for each job, or none if the file has no such section.
fn dates(rows: Option<&[Row]>, kind: &str, shop: &Shop, file: &Sections) -> Result<Vec<Time>> {
    let Some(rows) = rows else { return Ok(Vec::new()) };
    let dates: Vec<Time> = rows.iter().flat_map(|row| &row.numbers).copied().collect();
    if dates.len() != shop.jobs.len() {
        let message = format!("expected {} {kind} dates, found {}", shop.jobs.len(), dates.len());
        return Err(Fault::malformed(message).at(rows.last().map_or(file.last_line, |row| row.line)));
    }
    Ok(dates)
}
