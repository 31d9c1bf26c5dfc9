//! Each of some values occurs in a list only after the one before it has. Variables have bits.
//!
//! Arc consistent for each two neighbouring values (Law and Lee, 2004). A cursor for each value follows its first
//! possible place, so a call takes about one step for each value whose first place is open.

use crate::prelude::*;

#[derive(Clone)]
pub struct Precedence {
    vars: Vec<Var>,
    values: Vec<Value>,
    /// How many leading pairs of values are sure to be in order; then, for each pair, a cursor: the places before it
    /// hold neither value.
    state: Cell,
}

impl Precedence {
    /// There are at least two values.
    pub fn new(vars: Vec<Var>, values: Vec<Value>, domains: &mut Domains) -> Self {
        Self { state: domains.new_cells(vec![0; values.len()]), vars, values }
    }

    /// Returns whether the pair is now sure to be in order.
    fn order(&self, pair: usize, domains: &mut Domains) -> Result<bool, Conflict> {
        let (earlier, later, cursor) = (self.values[pair], self.values[pair + 1], self.state.offset(1 + pair));
        let mut place = domains.get(cursor) as usize;
        while let Some(&var) = self.vars.get(place) {
            domains.hint(pair);
            domains.remove(var, later)?;
            if domains.contains(var, earlier) {
                break;
            }
            place += 1;
        }
        if domains.get(cursor) != place as i64 {
            domains.set(cursor, place as i64);
        }
        let Some(&first) = self.vars.get(place).filter(|&&var| !domains.is_fixed(var)) else { return Ok(true) };
        let mut before_second = self.vars[place + 1..].iter().take_while(|&&var| !domains.contains(var, earlier));
        let forced = before_second.any(|&var| domains.is_true(var.equal(later)));
        if forced {
            domains.assign(first, earlier)?;
        }
        Ok(forced)
    }
}

impl Propagator for Precedence {
    fn subscribe(&self, events: &mut Subscriptions) {
        for &var in &self.vars {
            events.on_change(var);
        }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Result<(), Conflict> {
        let (before, pairs) = (domains.get(self.state) as usize, self.values.len() - 1);
        let mut settled = before;
        for pair in before..pairs {
            settled += usize::from(self.order(pair, domains)? && settled == pair);
        }
        if settled == pairs {
            domains.retire();
        } else if settled > before {
            domains.set(self.state, settled as i64);
        }
        Ok(())
    }

    fn consistency(&self) -> Consistency {
        if self.values.len() == 2 { Consistency::Arc } else { Consistency::Partial }
    }

    fn explain(&mut self, atom: Atom, past: &Past, reason: &mut Reason) -> bool {
        let (earlier, later) = (self.values[past.hint()], self.values[past.hint() + 1]);
        for &var in &self.vars {
            match atom.relation() {
                Relation::NotEqual if var == atom.var() => break,
                Relation::Equal if var == atom.var() => {}
                Relation::Equal if past.fixed_value(var) == Some(later) => {
                    reason.push(var.equal(later));
                    break;
                }
                _ => reason.push(var.not_equal(earlier)),
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::check_cases;

    #[test]
    fn agrees_with_its_definition() {
        check_cases(Consistency::Arc, |case| {
            let vars = case.vars(5, 0..=3);
            let chain = case.pick([&[1, 0][..], &[0, 1, 2, 3], &[2, 0, 3], &[0, 1, 1]]);
            let precedence = Precedence::new(vars.clone(), chain.to_vec(), case.network.domains_mut());
            case.post(precedence);
            move |values| {
                let first = |value| vars.iter().position(|&var| values[var] == value);
                let precedes = |earlier, place| first(earlier).is_some_and(|first| first < place);
                chain.windows(2).all(|pair| first(pair[1]).is_none_or(|place| precedes(pair[0], place)))
            }
        });
    }
}
