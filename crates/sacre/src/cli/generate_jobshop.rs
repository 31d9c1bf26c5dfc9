//! `sacre generate jobshop`: seeded shops, as text for `sacre jobshop` or as XCSP3.

use clap::{Args, ValueEnum, value_parser};
use sacre::model::Instance;
use sacre_formats::write_jobshop;
use sacre_scheduling::generate::{Sadeh, TAILLARD_MODULUS, taillard, taillard_seeds};
use sacre_scheduling::{Shop, ShopModel};

use super::files;
use super::output::Failure;

/// As many as `sacre jobshop` reads, with room for the dates.
const MOST_OPERATIONS: u64 = 1_000_000;

const EXAMPLES: &str = "\
Examples:
  sacre generate jobshop --jobs 20 --machines 15 --seed 1 | sacre jobshop - --time-limit 10
  sacre generate jobshop --jobs 15 --machines 15 --time-seed 840612802 --machine-seed 398197754    ta01
  sacre generate jobshop --style sadeh --jobs 10 --machines 5 --bottlenecks 2 --xcsp3";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Style {
    /// Random routes, and durations from 1 to 99
    Taillard,
    /// Release dates, due dates and bottleneck machines
    Sadeh,
}

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The number of jobs
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = value_parser!(u64).range(1..=MOST_OPERATIONS))]
    jobs: u64,
    /// The number of machines, each of which every job visits once
    #[arg(long, value_name = "M", default_value_t = 10, value_parser = value_parser!(u64).range(1..=MOST_OPERATIONS))]
    machines: u64,
    /// The kind of shop
    #[arg(long, default_value = "taillard")]
    style: Style,
    /// The same seed always gives the same shop
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Taillard: his seed for the durations, in place of one drawn from --seed
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..i64::from(TAILLARD_MODULUS)))]
    time_seed: Option<u32>,
    /// Taillard: his seed for the routes
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..i64::from(TAILLARD_MODULUS)))]
    machine_seed: Option<u32>,
    /// Sadeh: machines with long operations and a fixed place in every route [default: 1]
    #[arg(long, value_name = "N")]
    bottlenecks: Option<usize>,
    /// Sadeh: the share of the horizon over which releases, and due dates, are spread [default: 0.1]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    spread: Option<f64>,
    /// Sadeh: the share by which the horizon exceeds the lower bound on the makespan [default: 0.2]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    slack: Option<f64>,
    /// Write XCSP3: the least makespan for Taillard's style, any schedule within the due dates for Sadeh's
    #[arg(long)]
    xcsp3: bool,
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("expected a number from 0 to 1")
}

impl Arguments {
    fn shop(&self) -> Result<Shop, Failure> {
        let (jobs, machines, bottlenecks) = (self.jobs as usize, self.machines as usize, self.bottlenecks.unwrap_or(1));
        let refuse = |message: &str| Err(Failure::Usage(message.to_owned()));
        match self.style {
            _ if self.jobs * self.machines > MOST_OPERATIONS => {
                refuse(&format!("a shop may have at most {MOST_OPERATIONS} operations"))
            }
            Style::Taillard if self.bottlenecks.is_some() || self.spread.or(self.slack).is_some() => {
                refuse("--bottlenecks, --spread and --slack need --style sadeh")
            }
            Style::Taillard => {
                let [times, routes] = taillard_seeds(self.seed);
                Ok(taillard(jobs, machines, self.time_seed.unwrap_or(times), self.machine_seed.unwrap_or(routes)))
            }
            Style::Sadeh if self.time_seed.or(self.machine_seed).is_some() => {
                refuse("--time-seed and --machine-seed need --style taillard")
            }
            Style::Sadeh if bottlenecks > machines => refuse("there are more bottlenecks than machines"),
            Style::Sadeh => {
                let (spread, slack) = (self.spread.unwrap_or(0.1), self.slack.unwrap_or(0.2));
                Ok(Sadeh { jobs, machines, bottlenecks, spread, slack }.generate(self.seed))
            }
        }
    }

    fn instance(&self, shop: &Shop) -> Instance {
        match self.style {
            Style::Taillard => ShopModel::minimising(shop, 0..=shop.horizon()).1,
            Style::Sadeh => {
                ShopModel::satisfying(shop, shop.operations().filter_map(|last| last.due).max().unwrap_or(0)).1
            }
        }
    }

    /// The contents of the file.
    pub fn text(&self) -> Result<Vec<u8>, Failure> {
        let shop = self.shop()?;
        if !self.xcsp3 {
            return Ok(write_jobshop(&shop).into_bytes());
        }
        files::xcsp3_text(&self.instance(&shop)).map_err(|error| Failure::Input(error.to_string()))
    }
}
