//! The temperature, set by feedback so that it needs no knowledge of an instance's scale.
//!
//! A cycle lowers the share of worsening moves that are accepted, from warm to frozen. Violations have a temperature
//! of their own, which keeps the search near the edge of the feasible region.

/// The shares at which cycles start in turn. A cool start stays near the solution that it begins from.
const FIRST_SHARES: [f64; 3] = [0.1, 0.003, 0.02];
/// The rounds of the first cycle, and their growth from cycle to cycle.
const FIRST_ROUNDS: f64 = 60.0;
const GROWTH: f64 = 1.25;
/// How much harsher violations get after a round without a solution, and milder after one with.
const TIGHTENING: f64 = 1.04;
/// A typical violation never costs more than this many typical changes of the cost, so the search can leave it.
const HARSHEST: f64 = 30.0;
/// Beyond this loss, a move is refused without a draw.
const HOPELESS: f64 = 20.0;

pub struct Thermostat {
    /// The loss for each unit of penalty and of cost: inverse temperatures.
    pub harshness: f64,
    pub greed: f64,
    /// The greed at which a typical change of the cost is a loss of 1.
    natural_greed: f64,
    last_share: f64,
    cycle: usize,
    round: f64,
    /// The worsening moves of this round, and the sum of their chances.
    worsening: f64,
    chances: f64,
}

impl Thermostat {
    /// `neighbours` is about the number of different moves.
    pub fn new(typical_cost_change: f64, neighbours: f64) -> Self {
        Self {
            harshness: 2.0,
            greed: 1.0 / typical_cost_change,
            natural_greed: 1.0 / typical_cost_change,
            last_share: (0.5 / neighbours).clamp(5e-5, 2.5e-3),
            cycle: 0,
            round: 0.0,
            worsening: 0.0,
            chances: 0.0,
        }
    }

    /// The chance to accept a finite, positive loss. Only moves that are `telling` steer the temperature.
    #[inline]
    pub fn chance(&mut self, loss: f64, telling: bool) -> f64 {
        let chance = if loss < HOPELESS { (-loss).exp() } else { 0.0 };
        if telling {
            self.worsening += 1.0;
            self.chances += chance;
        }
        chance
    }

    /// Ends a round, which was feasible at some point or not; `None` while the cost does not count.
    /// Returns whether a new cycle starts.
    pub fn adapt(&mut self, was_feasible: Option<bool>) -> bool {
        let rounds = FIRST_ROUNDS * GROWTH.powi(self.cycle as i32);
        let first_share = FIRST_SHARES[self.cycle % FIRST_SHARES.len()];
        let wanted = first_share * (self.last_share / first_share).powf(self.round / rounds);
        let share = (self.chances + wanted) / (self.worsening + 1.0);
        let cooling = (share / wanted).powf(0.1).clamp(0.8, 1.25);
        let tightening = was_feasible.map_or(1.0, |feasible| if feasible { 1.0 / TIGHTENING } else { TIGHTENING });
        self.harshness =
            (self.harshness * cooling * tightening).clamp(0.1, HARSHEST * (self.greed / self.natural_greed).max(1.0));
        if was_feasible.is_some() {
            self.greed = (self.greed * cooling).clamp(0.05 * self.natural_greed, 1e4 * self.natural_greed);
        }
        (self.worsening, self.chances, self.round) = (0.0, 0.0, self.round + 1.0);
        let is_over = self.round > rounds;
        if is_over {
            (self.cycle, self.round) = (self.cycle + 1, 0.0);
        }
        is_over
    }
}
