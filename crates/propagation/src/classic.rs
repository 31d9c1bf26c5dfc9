//! Arc consistency as it was run in 2005, one constraint check at a time, for comparing algorithms by their checks.
//!
//! AC3 (Mackworth, 1977) seeks each support from the first tuple: O(d^(r+1)) checks on a branch, for arity r.
//! AC3.2 (Lecoutre, Boussemart and Hemery, 2003) resumes where its last search ended, which is optimal, O(d^r),
//! and lends each support that it finds to the other values in it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::prelude::*;

const NO_TUPLE: i64 = -1;

/// How binary relations and tables reach arc consistency.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ac {
    /// A word at a time. It makes no single constraint checks.
    #[default]
    Bitwise,
    Ac3,
    Ac32,
}

impl std::str::FromStr for Ac {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name {
            "bitwise" => Ok(Self::Bitwise),
            "ac3" => Ok(Self::Ac3),
            "ac3.2" => Ok(Self::Ac32),
            _ => Err("expected one of bitwise, ac3, ac3.2"),
        }
    }
}

/// The constraint checks made so far, by a network and all its copies.
#[derive(Clone, Debug, Default)]
pub struct Checks(Arc<AtomicU64>);

impl Checks {
    pub fn count(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

/// Whether a constraint allows a tuple, given as indexes in the layouts of its variables.
pub type Allows = Arc<dyn Fn(&[usize]) -> bool + Send + Sync>;

/// A tuple is coded by its rank in lexicographic order.
#[derive(Clone)]
pub struct Classic {
    vars: Vec<Var>,
    lens: Vec<usize>,
    allows: Allows,
    /// AC3.2 only. For each value, the tuple at which its search stands: no earlier one can be a support.
    last: Option<Cell>,
    /// AC3.2 only. For each value, a support found for another value. It needs no undoing.
    lent: Vec<i64>,
    /// Where the values of each variable start in `last` and `lent`.
    starts: Vec<usize>,
    /// The only variable that changed since the last call, if there is just one.
    changed: Changed,
    checks: Checks,
    tuple: Vec<usize>,
    kept: Vec<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Changed {
    Nothing,
    Only(usize),
    Several,
}

impl Classic {
    /// The variables are distinct and have bits. `None` for [`Ac::Bitwise`], or if the tuples are too many to rank.
    pub fn new(ac: Ac, vars: &[Var], allows: Allows, checks: &Checks, domains: &mut Domains) -> Option<Self> {
        let lens: Vec<usize> = vars.iter().map(|&var| domains.layout(var).len()).collect();
        lens.iter().try_fold(1_i64, |tuples, &len| tuples.checked_mul(len as i64)).filter(|_| ac != Ac::Bitwise)?;
        let starts = lens.iter().scan(0, |next, len| Some(std::mem::replace(next, *next + len))).collect();
        let lent = vec![NO_TUPLE; if ac == Ac::Ac32 { lens.iter().sum() } else { 0 }];
        let last = (ac == Ac::Ac32).then(|| domains.new_cells(lent.iter().copied()));
        let (vars, tuple, checks) = (vars.to_vec(), vec![0; vars.len()], checks.clone());
        Some(Self {
            vars,
            lens,
            allows,
            last,
            lent,
            starts,
            changed: Changed::Several,
            checks,
            tuple,
            kept: Vec::new(),
        })
    }

    fn encode(&self) -> i64 {
        self.tuple.iter().zip(&self.lens).fold(0, |code, (index, len)| code * len + index) as i64
    }

    /// Loads a tuple, and returns the first place whose value is gone.
    fn decode(&mut self, code: i64, domains: &Domains) -> Option<usize> {
        let (mut code, mut gone) = (code as usize, None);
        for place in (0..self.vars.len()).rev() {
            (self.tuple[place], code) = (code % self.lens[place], code / self.lens[place]);
            if !bits::get(domains.words(self.vars[place]), self.tuple[place]) {
                gone = Some(place);
            }
        }
        gone
    }

    /// Gives each place from `first` on, but `pinned`, its least value.
    fn rewind(&mut self, first: usize, pinned: usize, domains: &Domains) {
        for place in (first..self.vars.len()).filter(|&place| place != pinned) {
            self.tuple[place] = domains.layout(self.vars[place]).rank(domains.min(self.vars[place]));
        }
    }

    /// Moves to the next valid tuple that differs at or before `from`. False if there is none.
    fn advance(&mut self, from: usize, pinned: usize, domains: &Domains) -> bool {
        for place in (0..=from).rev().filter(|&place| place != pinned) {
            let words = domains.words(self.vars[place]);
            if let Some(next) = (self.tuple[place] + 1..self.lens[place]).find(|&index| bits::get(words, index)) {
                self.tuple[place] = next;
                self.rewind(place + 1, pinned, domains);
                return true;
            }
        }
        false
    }

    fn has_support(&mut self, place: usize, index: usize, checks: &mut usize, domains: &mut Domains) -> bool {
        let slot = self.starts[place] + index;
        if self.lent.get(slot).is_some_and(|&lent| lent != NO_TUPLE) && self.decode(self.lent[slot], domains).is_none()
        {
            return true;
        }
        let last = self.last.map(|last| last.offset(slot));
        let mut more = match last.map(|last| domains.get(last)).filter(|&code| code != NO_TUPLE) {
            Some(code) => match self.decode(code, domains) {
                Some(gone) => self.advance(gone, place, domains),
                None => return true,
            },
            None => {
                self.tuple[place] = index;
                self.rewind(0, place, domains);
                true
            }
        };
        while more {
            *checks += 1;
            if (self.allows)(&self.tuple) {
                break;
            }
            more = self.advance(self.vars.len() - 1, place, domains);
        }
        if let Some(last) = last.filter(|_| more) {
            let code = self.encode();
            domains.set(last, code);
            self.starts.iter().zip(&self.tuple).for_each(|(start, index)| self.lent[start + index] = code);
        }
        more
    }

    fn revise(&mut self, place: usize, domains: &mut Domains) -> Result<(), Conflict> {
        let (mut kept, mut checks) = (std::mem::take(&mut self.kept), 0);
        kept.clear();
        kept.extend_from_slice(domains.words(self.vars[place]));
        for index in 0..self.lens[place] {
            if bits::get(&kept, index) && !self.has_support(place, index, &mut checks, domains) {
                bits::clear(&mut kept, index);
            }
        }
        self.checks.0.fetch_add(checks as u64, Ordering::Relaxed);
        domains.add_work(4 * (checks + self.lens[place]));
        self.kept = kept;
        domains.keep(self.vars[place], &self.kept)
    }
}

impl Propagator for Classic {
    fn subscribe(&self, events: &mut Subscriptions) {
        self.vars.iter().enumerate().for_each(|(place, &var)| events.on_change(var).tagged(place));
    }

    fn notice(&mut self, place: usize) {
        let alone = [Changed::Nothing, Changed::Only(place)].contains(&self.changed);
        self.changed = if alone { Changed::Only(place) } else { Changed::Several };
    }

    fn propagate(&mut self, domains: &mut Domains) -> Result<(), Conflict> {
        let changed = std::mem::replace(&mut self.changed, Changed::Nothing);
        (0..self.vars.len())
            .filter(|&place| changed != Changed::Only(place))
            .try_for_each(|place| self.revise(place, domains))
    }

    fn consistency(&self) -> Consistency {
        Consistency::Arc
    }

    fn is_idempotent(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Network;
    use crate::testing::check_cases;

    #[test]
    fn both_agree_with_their_definition() {
        check_cases(Consistency::Arc, |case| {
            let (arity, ac) = (case.int(1..=4) as usize, case.pick([Ac::Ac3, Ac::Ac32]));
            let (vars, salt, modulus) = (case.vars(arity, -2..=2), case.int(1..=1000), case.pick([2, 3, 7]));
            let holds = move |values: &[Value]| {
                values.iter().fold(salt, |hash, value| (hash * 31 + value) % 1009) % modulus == 0
            };
            let layouts: Vec<_> = vars.iter().map(|&var| case.network.domains().layout(var).clone()).collect();
            let allows: Allows = Arc::new(move |tuple| {
                holds(&tuple.iter().zip(&layouts).map(|(&index, layout)| layout.value(index)).collect::<Vec<_>>())
            });
            let classic = Classic::new(ac, &vars, allows, &Checks::default(), case.network.domains_mut());
            case.post(classic.unwrap());
            move |values| holds(&values.of(&vars))
        });
    }

    #[test]
    fn along_a_branch_only_ac32_checks_each_pair_at_most_once_in_each_direction() {
        let [ac3, ac32] = [Ac::Ac3, Ac::Ac32].map(|ac| {
            let (mut network, checks) = (Network::new(), Checks::default());
            let vars = [(); 2].map(|()| network.add_var(&(0..=29).into()));
            let equal: Allows = Arc::new(|tuple| tuple[0] == tuple[1]);
            let classic = Classic::new(ac, &vars, equal, &checks, network.domains_mut());
            network.post(classic.unwrap());
            network.propagate().unwrap();
            (1..30).rev().for_each(|value| network.decide(vars[0].not_equal(value)).unwrap());
            checks.count()
        });
        assert!(ac32 <= 2 * 30 * 30 && ac3 > 2 * 30 * 30, "{ac3} {ac32}");
    }
}
