//! The `runs` folder of a campaign: one file for each finished run, named after the run.
//!
//! A file appears whole or not at all, and a run done twice has one name, so nothing is ever half stored or doubled.

use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::error::{Error, Result, cannot};
use crate::record::{FORMAT, Record, Run};

pub struct Store {
    folder: PathBuf,
}

#[derive(Deserialize)]
struct Versioned {
    format: u32,
}

impl Store {
    pub fn open(campaign: &Path) -> Result<Self> {
        let folder = campaign.join("runs");
        fs::create_dir_all(&folder).map_err(cannot("create", &folder))?;
        Ok(Self { folder })
    }

    fn path(&self, run: &Run) -> PathBuf {
        self.folder.join(format!("{}.json", run.id()))
    }

    pub fn has(&self, run: &Run) -> bool {
        self.path(run).exists()
    }

    pub fn save(&self, record: &Record) -> Result<()> {
        let (path, text) = (self.path(&record.run), serde_json::to_string(record).expect("a record has no maps"));
        sacre_formats::write_atomically(&path, text + "\n").map_err(cannot("write", &path))
    }

    pub fn forget(&self, run: &Run) -> Result<()> {
        let path = self.path(run);
        fs::remove_file(&path).map_err(cannot("remove", &path))
    }

    /// Every record, in no order. A damaged file is set aside, so that its run is done again.
    pub fn load(&self) -> Result<Vec<Record>> {
        let mut records = Vec::new();
        for entry in fs::read_dir(&self.folder).map_err(cannot("read", &self.folder))? {
            let path = entry.map_err(cannot("read", &self.folder))?.path();
            if path.extension().is_none_or(|extension| extension != "json") {
                continue;
            }
            let text = fs::read(&path).map_err(cannot("read", &path))?;
            if let Some(other) = serde_json::from_slice::<Versioned>(&text).ok().filter(|file| file.format != FORMAT) {
                let (path, format) = (path.display(), other.format);
                return Err(Error::Usage(format!("{path} has format {format}; this Sacre reads format {FORMAT}")));
            }
            match serde_json::from_slice::<Record>(&text) {
                Ok(record) if self.path(&record.run) == path => records.push(record),
                _ => {
                    log::warn!("{} is damaged, and is set aside", path.display());
                    fs::rename(&path, path.with_extension("damaged")).map_err(cannot("rename", &path))?;
                }
            }
        }
        Ok(records)
    }
}
