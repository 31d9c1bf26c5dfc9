//! A campaign: every contender on every instance with every seed, in a folder that remembers what is done.

mod instances;
mod local;
mod slurm;

use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

pub use slurm::Slurm;

use crate::digest;
use crate::error::{Error, Result, cannot};
use crate::record::{Contender, Limits, Program, Record, Run, Status};
use crate::report::{self, Summary};
use crate::store::Store;
use crate::worker::Task;

/// A campaign is held in memory, and its page has a row for each run.
const MOST_RUNS: usize = 1_000_000;

pub struct Plan {
    /// Files, and folders to search.
    pub paths: Vec<PathBuf>,
    pub contenders: Vec<Contender>,
    pub seeds: u32,
    pub limits: Limits,
    /// The `sacre` executable.
    pub executable: PathBuf,
    pub folder: PathBuf,
    /// Whether stored runs that ended in an error are done again.
    pub retry_errors: bool,
}

pub struct Campaign {
    plan: Plan,
    tasks: Vec<Task>,
    store: Store,
    _lock: File,
}

impl Campaign {
    /// Finds the instances, and takes up the folder unless its results were obtained under other settings.
    pub fn open(mut plan: Plan) -> Result<Self> {
        check_contenders(&plan.contenders)?;
        let instances = instances::find(&plan.paths, &plan.folder)?;
        if (instances.len() * plan.contenders.len()).saturating_mul(plan.seeds as usize) > MOST_RUNS {
            return Err(Error::Usage(format!("a campaign may have at most {MOST_RUNS} runs")));
        }
        let version = digest::of_build(&plan.executable).map_err(cannot("read", &plan.executable))?;
        let store = Store::open(&plan.folder)?;
        plan.folder = plan.folder.canonicalize().map_err(cannot("find", &plan.folder))?;
        let mut tasks = Vec::new();
        for (file, instance) in &instances {
            for seed in 0..plan.seeds {
                tasks.extend(plan.contenders.iter().cloned().map(|contender| Task {
                    run: Run {
                        instance: instance.clone(),
                        contender,
                        seed,
                        limits: plan.limits,
                        version: version.clone(),
                    },
                    file: file.into(),
                    campaign: plan.folder.clone().into(),
                }));
            }
        }
        let campaign = Self { _lock: lock(&plan.folder)?, plan, tasks, store };
        campaign.review_stored(&version)?;
        Ok(campaign)
    }

    fn review_stored(&self, version: &str) -> Result<()> {
        let stored = self.store.load()?;
        // An error is no measurement, and a mistyped command should not spoil the folder.
        let mut measured = stored.iter().filter(|record| record.outcome.status != Status::Error);
        if let Some(change) = measured.find_map(|record| self.change_since(&record.run, version)) {
            let folder = self.plan.folder.display();
            return Err(Error::Usage(format!(
                "{folder} holds results of other settings: {change}; choose another --out"
            )));
        }
        let count = stored.len();
        let planned = self.in_planned_order(stored);
        if planned.len() < count {
            log::warn!("{} stored results are left out: other files, solvers or seeds", count - planned.len());
        }
        let mut retried =
            planned.iter().filter(|record| self.plan.retry_errors && record.outcome.status == Status::Error);
        retried.try_for_each(|record| self.store.forget(&record.run))
    }

    fn change_since(&self, old: &Run, version: &str) -> Option<String> {
        let redefines = |new: &Contender| new.name == old.contender.name && *new != old.contender;
        if old.limits != self.plan.limits {
            Some(format!("the limits were {}", old.limits))
        } else if self.plan.contenders.iter().any(redefines) {
            Some(format!("{} was `{}`", old.contender.name, old.contender.words.join(" ")))
        } else {
            (old.version != version).then(|| format!("Sacre was build {}, and is now {version}", old.version))
        }
    }

    fn in_planned_order(&self, records: Vec<Record>) -> Vec<Record> {
        let mut by_id: HashMap<_, _> = records.into_iter().map(|record| (record.run.id(), record)).collect();
        self.tasks.iter().filter_map(|task| by_id.remove(&task.run.id())).collect()
    }

    fn pending(&self) -> Vec<&Task> {
        self.tasks.iter().filter(|task| !self.store.has(&task.run)).collect()
    }

    pub fn runs(&self) -> usize {
        self.tasks.len()
    }

    pub fn runs_left(&self) -> usize {
        self.pending().len()
    }

    /// Writes the table, the page and the plots from the runs that have ended.
    pub fn publish(&self) -> Result<Summary> {
        let records = self.in_planned_order(self.store.load()?);
        report::publish(&self.plan, &records, self.runs())
    }
}

fn check_contenders(contenders: &[Contender]) -> Result<()> {
    for (position, Contender { name, program, words }) in contenders.iter().enumerate() {
        if contenders[..position].iter().any(|earlier| earlier.name == *name) {
            return Err(Error::Usage(format!("two solvers are named {name}")));
        }
        let first = words.first().map_or("", String::as_str);
        if *program == Program::Outside && !is_program(first) {
            return Err(Error::Usage(format!("solver {name}: there is no program `{first}`")));
        }
    }
    Ok(())
}

fn is_program(word: &str) -> bool {
    let search_path = std::env::var_os("PATH").unwrap_or_default();
    if word.contains('/') {
        Path::new(word).is_file()
    } else {
        std::env::split_paths(&search_path).any(|folder| folder.join(word).is_file())
    }
}

/// The system releases the lock when the process ends, however it ends.
fn lock(folder: &Path) -> Result<File> {
    let path = folder.join(".lock");
    let file = File::create(&path).map_err(cannot("write", &path))?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            Err(Error::Usage(format!("another campaign is running in {}", folder.display())))
        }
        // Some cluster file systems have no locks. Two campaigns would then waste time, but spoil nothing.
        _ => Ok(file),
    }
}
