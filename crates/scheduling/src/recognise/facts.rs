//! What the constraints of an instance say about each variable, if all are of the kinds that a shop has.

use rustc_hash::FxHashSet;
use sacre_model::{Comparison, Condition, Constraint, Expr, Extreme, Instance, Operator, VarId, weighted};

use super::difference::Difference;
use crate::Time;

#[derive(Clone, Default)]
pub struct VarFacts {
    pub min: Time,
    pub max: Time,
    /// Every constraint must agree on it.
    pub duration: Option<Time>,
    pub next: Option<VarId>,
    pub has_previous: bool,
    /// Whether the makespan counts the end of this operation.
    pub ends_makespan: bool,
    /// The index of its `noOverlap`.
    pub machine: Option<usize>,
    /// The other variables of its binary disjunctions.
    pub rivals: Vec<VarId>,
}

pub struct Facts {
    pub vars: Vec<VarFacts>,
    pub machines: usize,
    /// How many ends bound the makespan, and of how many it is said to be the maximum.
    pub ends: usize,
    pub equal_to_last_of: Option<usize>,
    makespan: Option<VarId>,
    disjunctions: FxHashSet<[VarId; 2]>,
}

impl Facts {
    pub fn gather(instance: &Instance, makespan: Option<VarId>) -> Option<Self> {
        let interval = |domain: &sacre_model::IntSet| match *domain.ranges() {
            [(min, max)] => Some(VarFacts { min, max, ..VarFacts::default() }),
            _ => None,
        };
        let vars = instance.domains.iter().map(interval).collect::<Option<_>>()?;
        let mut facts =
            Self { vars, machines: 0, ends: 0, equal_to_last_of: None, makespan, disjunctions: FxHashSet::default() };
        instance.constraints.iter().try_for_each(|constraint| facts.add_constraint(constraint))?;
        Some(facts)
    }

    fn add_constraint(&mut self, constraint: &Constraint) -> Option<()> {
        match constraint {
            Constraint::Intension(predicate) => self.add_predicate(predicate),
            Constraint::Sum { list, coefficients, condition } if list.len() <= 2 => {
                let sum = Expr::op(Operator::Add, weighted(list, coefficients.as_deref()));
                self.add_predicate(&condition.applied_to(sum))
            }
            Constraint::Ordered { list, lengths, comparison } => {
                list.windows(2).zip(lengths).try_for_each(|(pair, length)| {
                    let end = Expr::op(Operator::Add, [pair[0].clone(), length.clone()]);
                    self.add_predicate(&Expr::op((*comparison).into(), [end, pair[1].clone()]))
                })
            }
            Constraint::Extremum {
                extreme: Extreme::Maximum,
                list,
                condition: Condition::Compare(comparison, limit),
            } => {
                let is_makespan = matches!(limit, Expr::Var(var) if Some(*var) == self.makespan);
                match comparison {
                    Comparison::Eq if is_makespan && self.equal_to_last_of.is_none() => {
                        list.iter().try_for_each(|end| Difference::shifted_var(end).map(drop))?;
                        self.equal_to_last_of = Some(list.len());
                    }
                    Comparison::Le => {}
                    _ => return None,
                }
                list.iter()
                    .try_for_each(|end| self.add_predicate(&Expr::op(Operator::Le, [end.clone(), limit.clone()])))
            }
            Constraint::NoOverlap { origins, lengths, zero_ignored } => {
                self.machines += 1;
                origins.iter().zip(lengths).try_for_each(|(origin, length)| match (&origin[..], &length[..]) {
                    ([Expr::Var(_)], [Expr::Int(0)]) if *zero_ignored => Some(()),
                    (&[Expr::Var(var)], &[Expr::Int(length @ 1..)]) => {
                        let earlier = self.vars[var.index()].machine.replace(self.machines - 1);
                        self.set_duration(var, length).filter(|()| earlier.is_none())
                    }
                    _ => None,
                })
            }
            _ => None,
        }
    }

    fn add_predicate(&mut self, predicate: &Expr) -> Option<()> {
        match predicate {
            Expr::Op(Operator::And, parts) => parts.iter().try_for_each(|part| self.add_predicate(part)),
            Expr::Op(Operator::Or, parts) if parts.len() == 2 => {
                self.add_disjunction(Difference::of_comparison(&parts[0])?, Difference::of_comparison(&parts[1])?)
            }
            _ => self.add_difference(Difference::of_comparison(predicate)?),
        }
    }

    fn add_difference(&mut self, Difference { before, gap, after }: Difference) -> Option<()> {
        match (before, after) {
            (None, None) => return None,
            (Some(var), None) => self.vars[var.index()].max = self.vars[var.index()].max.min(-gap),
            (None, Some(var)) => self.vars[var.index()].min = self.vars[var.index()].min.max(gap),
            (Some(var), _) if after == self.makespan => self.add_end(var, gap)?,
            (Some(var), Some(next)) => {
                self.set_duration(var, gap)?;
                let known = self.vars[var.index()].next.replace(next);
                let had_previous = std::mem::replace(&mut self.vars[next.index()].has_previous, true);
                return (known == Some(next) || (known.is_none() && !had_previous)).then_some(());
            }
        }
        Some(())
    }

    fn add_disjunction(&mut self, one: Difference, other: Difference) -> Option<()> {
        let (first, second) = (one.before?, one.after?);
        if (other.before?, other.after?) != (second, first) || first == second || one.gap.min(other.gap) <= 0 {
            return None;
        }
        if self.disjunctions.insert([first.min(second), first.max(second)]) {
            self.vars[first.index()].rivals.push(second);
            self.vars[second.index()].rivals.push(first);
        }
        self.set_duration(first, one.gap).and(self.set_duration(second, other.gap))
    }

    /// The makespan is at least `var + duration`.
    pub fn add_end(&mut self, var: VarId, duration: Time) -> Option<()> {
        self.vars[var.index()].ends_makespan = true;
        self.ends += 1;
        self.set_duration(var, duration)
    }

    fn set_duration(&mut self, var: VarId, duration: Time) -> Option<()> {
        let agrees = *self.vars[var.index()].duration.get_or_insert(duration) == duration;
        (agrees && (0..=crate::Shop::TIME_LIMIT).contains(&duration) && Some(var) != self.makespan).then_some(())
    }

    /// Makes a machine of each group of rivals. Each group must have a disjunction for every pair.
    pub fn group_rivals(&mut self) -> Option<()> {
        let first_group = self.machines;
        for var in 0..self.vars.len() {
            if self.vars[var].rivals.is_empty() || self.vars[var].machine >= Some(first_group) {
                continue;
            }
            let group: Vec<usize> = self.vars[var].rivals.iter().map(|rival| rival.index()).chain([var]).collect();
            for &member in &group {
                self.vars[member].machine.replace(self.machines).is_none().then_some(())?;
            }
            let meets_all = |&member: &usize| {
                let rivals = &self.vars[member].rivals;
                rivals.len() + 1 == group.len()
                    && rivals.iter().all(|rival| self.vars[rival.index()].machine == Some(self.machines))
            };
            group.iter().all(meets_all).then_some(())?;
            self.machines += 1;
        }
        Some(())
    }
}
