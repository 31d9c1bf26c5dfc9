//! Runs a campaign's workers as Slurm job arrays. They store their records in the campaign's folder, as ever.
//!
//! Runs go out in waves. When the queue holds nothing more of the campaign, the runs without a record make the next
//! wave. So a lost task is run again, and a restarted campaign first waits for the jobs of the earlier one.

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::Campaign;
use crate::digest;
use crate::error::{Error, Result, cannot, last_line};
use crate::record::{Outcome, Record};
use crate::worker::{self, Task};

const MOST_ATTEMPTS: usize = 3;
/// Looks at the queue grow rarer, from the first pause to the last, to spare the controller.
const FIRST_PAUSE: Duration = Duration::from_millis(500);
const LAST_PAUSE: Duration = Duration::from_secs(15);
/// A controller may be away for a restart.
const MOST_FAILED_LOOKS: usize = 20;
/// What a task gets beyond the limits of its run, for the worker to copy the instance and check the solution.
const SPARE_MINUTES: f64 = 3.0;
const SPARE_MIB: u64 = 512;

pub struct Slurm {
    /// For `sbatch`. They come last, so they override ours.
    pub options: Vec<String>,
    pub cpus_per_task: usize,
    /// The most tasks of one array to run at once.
    pub throttle: Option<usize>,
}

/// For each run's id, the log of each task that it was submitted as.
type Attempts = HashMap<String, Vec<PathBuf>>;

impl Campaign {
    /// As [`Self::run_locally`], on a cluster. Setting `stop` cancels the jobs.
    pub fn run_on_slurm(&self, slurm: &Slurm, stop: &AtomicBool, progress: impl Fn(usize)) -> Result<()> {
        let outcome = self.send_waves(slurm, stop, progress);
        if !stop.load(Ordering::Relaxed) {
            return outcome;
        }
        call(Command::new("scancel").arg(self.name_option()))?;
        Err(Error::Interrupted)
    }

    fn name_option(&self) -> String {
        format!("--name={}", self.job_name())
    }

    fn job_name(&self) -> String {
        format!("sacre-{}", digest::short(self.plan.folder.as_os_str().as_encoded_bytes()))
    }

    fn send_waves(&self, slurm: &Slurm, stop: &AtomicBool, progress: impl Fn(usize)) -> Result<()> {
        let array_size = array_size(&call(Command::new("scontrol").args(["show", "config"]))?)?;
        let mut attempts = Attempts::new();
        loop {
            self.wait_for_queue(stop, &progress)?;
            self.give_up_on_lost_runs(&attempts)?;
            let pending = self.pending();
            if pending.is_empty() {
                return Ok(());
            }
            let lost = pending.iter().filter(|task| attempts.contains_key(&task.run.id())).count();
            if lost > 0 {
                log::warn!("{lost} tasks ended without a result, and are submitted again");
            }
            for (position, tasks) in pending.chunks(array_size).enumerate() {
                match self.submit(slurm, tasks, &mut attempts) {
                    Ok(()) => {}
                    Err(refusal) if position == 0 => return Err(refusal),
                    // Most likely a limit on queued jobs. The rest go in the next wave.
                    Err(_) => break,
                }
            }
        }
    }

    fn wait_for_queue(&self, stop: &AtomicBool, progress: impl Fn(usize)) -> Result<()> {
        let (mut pause, mut failures, mut pending) = (FIRST_PAUSE, 0, self.pending());
        loop {
            let queue = call(Command::new("squeue").args(["--noheader", "--all", "--format=%A", &self.name_option()]));
            pending.retain(|task| !self.store.has(&task.run));
            progress(pending.len());
            match queue {
                Ok(jobs) if jobs.trim().is_empty() => return Ok(()),
                Ok(_) => failures = 0,
                Err(failure) if failures == MOST_FAILED_LOOKS => return Err(failure),
                Err(_) => failures += 1,
            }
            let paused = Instant::now();
            while paused.elapsed() < pause {
                if stop.load(Ordering::Relaxed) {
                    return Err(Error::Interrupted);
                }
                std::thread::sleep(FIRST_PAUSE / 10);
            }
            pause = pause.mul_f64(1.2).min(LAST_PAUSE);
        }
    }

    fn give_up_on_lost_runs(&self, attempts: &Attempts) -> Result<()> {
        for task in self.pending() {
            let Some(log) = attempts.get(&task.run.id()).and_then(|logs| logs.get(MOST_ATTEMPTS - 1)) else { continue };
            let words = std::fs::read(log).ok().and_then(|text| last_line(&text));
            let words = words.as_deref().unwrap_or("it left no message; do the nodes share this folder?");
            let outcome = Outcome::error(format!("Slurm lost the task {MOST_ATTEMPTS} times: {words}"));
            self.store.save(&Record::new(task.run.clone(), outcome))?;
        }
        Ok(())
    }

    fn submit(&self, slurm: &Slurm, tasks: &[&Task], attempts: &mut Attempts) -> Result<()> {
        let lines: String = tasks.iter().map(|task| task.line()).collect();
        let folder = self.plan.folder.join("slurm").join(digest::short(lines.as_bytes()));
        std::fs::create_dir_all(&folder).map_err(cannot("create", &folder))?;
        for (name, text) in [("tasks.jsonl", lines.as_str()), ("task.sh", include_str!("task.sh"))] {
            sacre_formats::write_atomically(folder.join(name), text).map_err(cannot("write", &folder.join(name)))?;
        }
        let (limits, throttle) = (self.plan.limits, slurm.throttle.map(|most| format!("%{most}")).unwrap_or_default());
        let mut sbatch = Command::new("sbatch");
        sbatch.args([
            format!("--time={}", (limits.wall_seconds() / 60.0 + SPARE_MINUTES).ceil()),
            format!("--mem={}M", limits.memory_mib + SPARE_MIB),
            format!("--cpus-per-task={}", slurm.cpus_per_task),
            "--output=/dev/null".to_owned(),
            "--requeue".to_owned(),
        ]);
        sbatch.args(&slurm.options);
        sbatch.args([format!("--job-name={}", self.job_name()), format!("--array=0-{}{throttle}", tasks.len() - 1)]);
        call(sbatch.arg(folder.join("task.sh")).arg(&self.plan.executable).arg(worker::COMMAND).arg(&folder))?;
        for (index, task) in tasks.iter().enumerate() {
            attempts.entry(task.run.id()).or_default().push(folder.join(format!("{index}.log")));
        }
        Ok(())
    }
}

/// The standard output of a Slurm command.
fn call(command: &mut Command) -> Result<String> {
    let program = PathBuf::from(command.get_program());
    let ended = command.output().map_err(cannot("run Slurm's", &program))?;
    if ended.status.success() {
        return Ok(String::from_utf8_lossy(&ended.stdout).into_owned());
    }
    let words =
        last_line(&ended.stderr).or_else(|| last_line(&ended.stdout)).unwrap_or_else(|| ended.status.to_string());
    Err(Error::Process(format!("{} failed: {words}", program.display())))
}

/// The most tasks in one array, from the output of `scontrol show config`.
fn array_size(configuration: &str) -> Result<usize> {
    let number_after = |key: &str| {
        let value = configuration.split_once(key)?.1.trim_start_matches([' ', '=']);
        value.split(|letter: char| !letter.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    let size = ["MaxArraySize", "max_array_tasks"].into_iter().filter_map(number_after).min();
    size.filter(|&size| size > 0).ok_or_else(|| Error::Process("this cluster allows no job arrays".to_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_smaller_limit_on_arrays_holds() {
        assert_eq!(array_size("MailProg = x\nMaxArraySize            = 1001\n").unwrap(), 1001);
        assert_eq!(array_size("MaxArraySize = 9000\nSchedulerParameters = a,max_array_tasks=50,b\n").unwrap(), 50);
        assert!(array_size("MaxArraySize = 0\n").is_err());
    }
}
