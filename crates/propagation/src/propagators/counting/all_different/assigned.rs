//! allDifferent on assignment: the value of a fixed term leaves the others, unless it is excepted.
//!
//! As strong as the clique of `!=`, in one pass over the open terms for each assignment.

use super::super::support::{Pending, Shifted};
use crate::prelude::*;

#[derive(Clone)]
pub struct AllDifferent {
    /// The open terms come first, each with its number. The value of any other has left them all.
    terms: Vec<(Shifted, u32)>,
    /// By number, where the term is.
    places: Vec<u32>,
    open: Cell,
    /// Ascending.
    except: Vec<Value>,
    pending: Pending,
}

impl AllDifferent {
    /// Interval variables lose a value only if it is a bound when it is taken.
    pub fn new(terms: &[Shifted], except: &[Value], domains: &mut Domains) -> Self {
        let mut except = except.to_vec();
        except.sort_unstable();
        Self {
            terms: terms.iter().copied().zip(0..).collect(),
            places: (0..terms.len() as u32).collect(),
            open: domains.new_cell(terms.len() as i64),
            except,
            pending: Pending::all(terms.len()),
        }
    }

    fn close(&mut self, place: usize, last: usize) {
        self.terms.swap(place, last);
        for place in [place, last] {
            self.places[self.terms[place].1 as usize] = place as u32;
        }
    }
}

impl Propagator for AllDifferent {
    fn subscribe(&self, events: &mut Subscriptions) {
        for &(term, number) in &self.terms {
            events.on_fixed(term.var).tagged(number as usize);
        }
    }

    fn notice(&mut self, number: usize) {
        self.pending.push(number);
    }

    fn propagate(&mut self, domains: &mut Domains) -> Result<(), Conflict> {
        let mut open = domains.get(self.open) as usize;
        while let Some(number) = self.pending.pop() {
            let place = self.places[number] as usize;
            let term = self.terms[place].0;
            if place >= open || !domains.is_fixed(term.var) {
                continue;
            }
            open -= 1;
            self.close(place, open);
            let value = domains.min(term.var) + term.offset;
            if self.except.binary_search(&value).is_ok() {
                continue;
            }
            // An interval variable may have kept the value of a closed term, so it checks itself against those too.
            let others = if domains.has_bits(term.var) { open } else { self.terms.len() };
            domains.hint(number);
            domains.add_work(others);
            for &(other, other_number) in &self.terms[..others] {
                if domains.contains(other.var, value - other.offset) && other_number as usize != number {
                    domains.remove(other.var, value - other.offset)?;
                }
            }
        }
        domains.set(self.open, open as i64);
        Ok(())
    }

    fn consistency(&self) -> Consistency {
        Consistency::Partial
    }

    fn explain(&mut self, _removal: Atom, past: &Past, reason: &mut Reason) -> bool {
        let var = self.terms[self.places[past.hint()] as usize].0.var;
        reason.push(var.equal(past.domains.min(var)));
        true
    }
}
