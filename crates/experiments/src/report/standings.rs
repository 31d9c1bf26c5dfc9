//! The runs of each contender, and the comparisons between them.

use std::collections::HashMap;

use crate::Plan;
use crate::record::{Contender, Record};

/// Shorter times are mostly the start of a process, so ratios and plots count them as this.
pub const SHORTEST_SECONDS: f64 = 0.01;
/// A ratio of times under this is called a tie.
const NOTABLE_RATIO: f64 = 1.05;

pub struct Standings<'a> {
    pub plan: &'a Plan,
    pub records: &'a [Record],
    /// In the order of the call.
    pub entries: Vec<Entry<'a>>,
}

/// Some runs of one contender.
pub struct Entry<'a> {
    pub contender: &'a Contender,
    pub records: Vec<&'a Record>,
}

impl<'a> Entry<'a> {
    pub fn name(&self) -> &'a str {
        &self.contender.name
    }

    pub fn only(&self, keep: impl Fn(&Record) -> bool) -> Self {
        Self {
            contender: self.contender,
            records: self.records.iter().copied().filter(|record| keep(record)).collect(),
        }
    }

    pub fn count(&self, counts: impl Fn(&Record) -> bool) -> usize {
        self.records.iter().filter(|record| counts(record)).count()
    }

    pub fn solved(&self) -> usize {
        self.count(|record| record.outcome.solved)
    }

    pub fn total(&self, measure: impl Fn(&Record) -> f64) -> f64 {
        self.records.iter().fold(0.0, |total, record| total + measure(record))
    }

    /// The mean over its runs.
    pub fn par2(&self) -> Option<f64> {
        (!self.records.is_empty()).then(|| self.total(Record::par2) / self.records.len() as f64)
    }

    /// Its runs, each with the run of `other` on the same instance and seed.
    pub fn paired_with(&self, other: &Self) -> Vec<[&'a Record; 2]> {
        let key = |record: &'a Record| (&record.run.instance.name, record.run.seed);
        let others: HashMap<_, _> = other.records.iter().map(|&record| (key(record), record)).collect();
        self.records.iter().filter_map(|&record| Some([record, *others.get(&key(record))?])).collect()
    }
}

impl<'a> Standings<'a> {
    pub fn new(plan: &'a Plan, records: &'a [Record]) -> Self {
        let entry = |contender| Entry {
            contender,
            records: records.iter().filter(|record| record.run.contender == *contender).collect(),
        };
        Self { plan, records, entries: plan.contenders.iter().map(entry).collect() }
    }

    /// What is counted: with several seeds, an instance is several runs.
    pub fn unit(&self) -> &'static str {
        if self.plan.seeds == 1 { "instances" } else { "runs" }
    }

    /// One sentence: who solved how many, and which of the best two was faster.
    pub fn finding(&self) -> String {
        let mut ranked: Vec<&Entry> = self.entries.iter().collect();
        let par2 = |entry: &Entry| entry.par2().unwrap_or(f64::INFINITY);
        ranked.sort_by(|one, other| other.solved().cmp(&one.solved()).then(par2(one).total_cmp(&par2(other))));
        let (best, seconds) = (ranked[0], self.plan.limits.seconds);
        let (solved, runs, unit) = (best.solved(), best.records.len(), self.unit());
        let mut sentence = format!("Within {seconds} s, {} solved {solved} of {runs} {unit}", best.name());
        for (place, entry) in ranked.iter().enumerate().skip(1) {
            let link = if place + 1 == ranked.len() { " and" } else { "," };
            sentence += &format!("{link} {} solved {}", entry.name(), entry.solved());
        }
        sentence + &ranked.get(1).and_then(|second| speed_clause(best, second)).unwrap_or_default() + "."
    }
}

fn speed_clause(one: &Entry, other: &Entry) -> Option<String> {
    let mut pairs = one.paired_with(other);
    pairs.retain(|pair| pair.iter().all(|record| record.outcome.solved));
    let log_time = |record: &Record| record.seconds().max(SHORTEST_SECONDS).ln();
    let lead = pairs.iter().map(|[ours, theirs]| log_time(theirs) - log_time(ours)).reduce(|sum, term| sum + term)?;
    let (faster, slower) = if lead >= 0.0 { (one.name(), other.name()) } else { (other.name(), one.name()) };
    let ratio = (lead.abs() / pairs.len() as f64).exp();
    let verdict = if ratio < NOTABLE_RATIO {
        format!("{faster} and {slower} were about as fast")
    } else {
        format!("{faster} was {ratio:.2} times as fast as {slower}")
    };
    Some(format!("; {verdict} on the {} that both solved (geometric mean)", pairs.len()))
}
