//! What a campaign found: a sentence, a CSV table, plots, and a page that holds them all.

mod chart;
mod columns;
mod contradictions;
mod markup;
mod page;
mod plots;
mod standings;

use crate::Plan;
use crate::error::{Result, cannot};
use crate::record::{Record, Status};
use standings::Standings;

pub struct Summary {
    /// Wrong solutions, and answers that cannot both be right.
    pub contradictions: Vec<String>,
    pub finding: String,
    /// What a reader must know before trusting the finding.
    pub caveats: Vec<String>,
}

/// The records are in the planned order, which keeps those of one instance together.
pub(crate) fn publish(plan: &Plan, records: &[Record], planned: usize) -> Result<Summary> {
    let standings = Standings::new(plan, records);
    let summary = Summary {
        contradictions: by_instance(records).flat_map(contradictions::among).collect(),
        finding: standings.finding(),
        caveats: caveats(records, planned),
    };
    let files = [
        ("results.csv", columns::csv(records)),
        ("report.html", page::page(&summary, &standings)),
        ("cactus.svg", plots::cactus(&standings)),
    ];
    for (name, text) in files {
        let path = plan.folder.join(name);
        sacre_formats::write_atomically(&path, text).map_err(cannot("write", &path))?;
    }
    Ok(summary)
}

fn by_instance(records: &[Record]) -> impl Iterator<Item = &[Record]> {
    records.chunk_by(|one, other| one.run.instance == other.run.instance)
}

fn caveats(records: &[Record], planned: usize) -> Vec<String> {
    let errors = records.iter().filter(|record| record.outcome.status == Status::Error).count();
    let mixed = records.windows(2).any(|pair| pair[0].machine.processor != pair[1].machine.processor);
    let caveats = [
        (records.len() < planned).then(|| format!("Only {} of {planned} runs have ended.", records.len())),
        (errors > 0).then(|| format!("{errors} of the runs ended in an error; the table of runs gives the causes.")),
        mixed.then(|| "The runs were made on different processors, so their times may not be comparable.".to_owned()),
    ];
    caveats.into_iter().flatten().collect()
}
