//! Runs a job on a thread of its own, and ends the wait for it at a limit or a signal, whatever it is doing.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::options::Limits;
use super::output::{self, Failure};

const POLL: Duration = Duration::from_millis(5);
/// Shorter runs show no progress.
const QUIET_START: Duration = Duration::from_millis(500);
/// Enough for reading the deepest expression that an instance may have.
const STACK_BYTES: usize = 256 << 20;
/// The job is ended at this percentage of the memory limit, as it allocates between two looks.
const MEMORY_PERCENT: u64 = 90;

/// What a job and its supervisor share.
pub struct Watch<T> {
    state: Mutex<T>,
    spinner: ProgressBar,
}

impl<T> Watch<T> {
    pub fn state(&self) -> MutexGuard<'_, T> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Prints a line above the progress display. The job holds the state meanwhile, so the line precedes the answer.
    pub fn print(&self, line: impl std::fmt::Display) {
        self.spinner.suspend(|| output::print(line));
    }
}

/// How the wait ended.
pub struct Ending {
    /// What cut the job short, if anything did.
    pub interruption: Option<&'static str>,
    pub seconds: f64,
}

/// Runs `job`, then gives its state to `answer`. After that the job never gets the state again: the process must end.
pub fn supervise<T: Send + 'static>(
    limits: Limits,
    state: T,
    job: impl FnOnce(&Watch<T>) -> Result<(), Failure> + Send + 'static,
    progress: impl Fn(&T) -> String,
    answer: impl FnOnce(&T, Ending) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let started = Instant::now();
    let signalled = Arc::new(AtomicBool::new(false));
    for signal in [SIGTERM, SIGINT] {
        signal_hook::flag::register(signal, signalled.clone())
            .map_err(|error| Failure::Input(format!("cannot catch signals: {error}")))?;
    }
    let spinner = if std::io::stderr().is_terminal() { ProgressBar::new_spinner() } else { ProgressBar::hidden() };
    spinner.set_style(ProgressStyle::with_template("{elapsed} {wide_msg}").expect("the template is valid"));
    let watch: &'static Watch<T> = Box::leak(Box::new(Watch { state: Mutex::new(state), spinner }));
    let (done, finished) = channel();
    let spawned = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || done.send(job(watch)));
    spawned.map_err(|error| Failure::Input(format!("cannot start a thread: {error}")))?;

    let outcome = loop {
        match finished.recv_timeout(POLL) {
            Ok(outcome) => break outcome.map(|()| None),
            Err(RecvTimeoutError::Disconnected) => break Err(Failure::Input("internal error".to_owned())),
            Err(RecvTimeoutError::Timeout) => {}
        }
        let is_full = |limit: u64| {
            memory_stats::memory_stats().is_some_and(|used| used.physical_mem as u64 >= limit / 100 * MEMORY_PERCENT)
        };
        if signalled.load(Ordering::Relaxed) {
            break Ok(Some("a signal"));
        } else if limits.time_limit.is_some_and(|limit| started.elapsed() >= limit) {
            break Ok(Some("the time limit"));
        } else if limits.memory_bytes().is_some_and(is_full) {
            break Ok(Some("the memory limit"));
        } else if !watch.spinner.is_hidden() && started.elapsed() > QUIET_START {
            let line = progress(&watch.state());
            watch.spinner.set_message(line);
        }
    };
    let state = std::mem::ManuallyDrop::new(watch.state());
    watch.spinner.finish_and_clear();
    answer(&state, Ending { interruption: outcome?, seconds: started.elapsed().as_secs_f64() })
}
