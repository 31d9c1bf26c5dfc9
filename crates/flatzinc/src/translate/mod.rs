//! From a model to an instance, so that flattening, presolve and local search treat it as they treat any other.
//!
//! The compiler gave each subexpression a variable. Here that is undone where it helps: `variables` merges those that
//! are equal, `ranges` bounds those that have no domain, `definitions` finds those that are functions of others, and
//! `substitution` replaces them. `declarations` numbers the rest, and `constraints` restates the calls that are left.

mod addresses;
mod constraints;
mod declarations;
mod definitions;
mod expressions;
mod globals;
mod ranges;
mod shared;
mod substitution;
mod variables;

use rustc_hash::FxHashSet;
use sacre_formats::{Budget, Fault, ReadError};
use sacre_model::{Expr, Instance, Measure, Objective, VarId};
use sacre_search::{Script, Stage};

use crate::model::{Model, Variable};
use addresses::Addresses;
use constraints::Restater;
use declarations::Declared;
use definitions::Definitions;
use expressions::Expressions;
use variables::Variables;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Every variable stays, and each call is restated alone.
    AsWritten,
    /// Variables are replaced by their definitions, apart from those that the search annotations name. Those bind.
    Annotated,
    /// The same, but they only guide, and the objective is replaced even if they name it.
    Free,
}

pub struct Translation {
    pub model: Model,
    pub instance: Instance,
    /// For each constraint of the instance, a variable that must be 1 for it to be enforced. The list ends with the
    /// last that has one.
    pub conditions: Vec<Option<VarId>>,
    /// The search annotations. Its auxiliary variables are the hidden ones that others determine.
    pub script: Script,
    /// The variables on which nothing that a solution shows depends.
    pub unseen: Vec<usize>,
    /// Whether two solutions of the instance may show the same.
    pub may_repeat: bool,
    /// The variables of the model that were cut to 32 bits, if any, and the ranges before that.
    cut: Option<(Vec<usize>, Variables)>,
    /// Each variable of the model, in terms of the instance.
    values: Expressions,
}

impl Translation {
    pub fn new(model: Model, style: Style) -> Result<Self, ReadError> {
        let file = model.file.clone();
        Self::translate(model, style).map_err(|fault| fault.in_file(&file))
    }

    fn translate(model: Model, style: Style) -> Result<Self, Fault> {
        let (budget, recovers) = (Budget::default(), style != Style::AsWritten);
        let mut variables = Variables::new(&model, recovers);
        ranges::infer(&model, &mut variables);
        let addresses = if recovers { Addresses::find(&model, &variables) } else { Addresses::default() };
        let definitions = if recovers { Definitions::find(&model, &variables) } else { Definitions::none(&model) };
        let mut values = substitution::substitute(&model, &variables, &definitions, &addresses, style, &budget)?;
        let Declared { instance, ids, cut } = declarations::declare(&model, &variables, &values)?;
        let is_replaced: Vec<bool> = ids.iter().map(Option::is_none).collect();
        values.rename(&ids);

        let mut restater = Restater::new(instance, &values, &budget);
        restater.restate(&model, &variables, &definitions, &addresses, &is_replaced)?;
        let (mut instance, conditions) = restater.finish();
        instance.objective =
            model.objective.map(|(goal, term)| Objective { goal, measure: Measure::Expr(values.of(term)) });

        let place_of = |var: usize| ids[variables.root(var)].map(VarId::index);
        let hidden = (0..ids.len()).filter(|&var| ids[var].is_some() && !variables.is_shown(var));
        let mut script = renamed(&model.script, place_of);
        let named: FxHashSet<usize> = script.variables().collect();
        let results = hidden.clone().filter(|&var| definitions.is_result(var)).filter_map(place_of);
        script.auxiliary = results.filter(|place| !named.contains(place)).collect();
        script.is_binding = style == Style::Annotated && !script.stages.is_empty();
        let (unseen, may_repeat) = (unseen(&instance, &variables, &values), hidden.count() > 0);
        let cut = (!cut.is_empty()).then_some((cut, variables));
        Ok(Self { model, instance, conditions, script, unseen, may_repeat, cut, values })
    }

    /// The value of each variable of the model, if an assignment of the instance makes them a solution of the model.
    pub fn solution(&self, assignment: &[i64]) -> Option<Vec<i64>> {
        self.values(assignment).filter(|values| self.model.is_solution(values))
    }

    /// As [`Translation::solution`], with no check.
    pub fn values(&self, assignment: &[i64]) -> Option<Vec<i64>> {
        let value = |expr: &Expr| expr.value(assignment).ok()?.try_into().ok();
        (0..self.model.variables.len()).map(|var| value(self.values.get(var))).collect()
    }

    /// A variable with no bounds that was given a range, if the instance may lack solutions of the model for that.
    /// Given an objective value, only better solutions count, and they are often bounded by it.
    pub fn cut_short(&self, best: Option<i64>) -> Option<&str> {
        let (cut, variables) = self.cut.as_ref()?;
        let better = best.map(|best| ranges::where_better(&self.model, variables.clone(), best));
        let var = cut.iter().find(|&&var| better.as_ref().unwrap_or(variables).is_wide(var))?;
        Some(&self.model.variables[*var].name)
    }

    /// The instance, for a caller that knows nothing of conditions and ranges.
    pub fn into_instance(self) -> Result<Instance, ReadError> {
        let fault = if let Some(place) = self.conditions.iter().position(Option::is_some) {
            Fault::unsupported("a reified global, except in `sacre flatzinc`").at(self.instance.lines[place])
        } else if let Some((cut, _)) = &self.cut {
            let Variable { name, line, .. } = &self.model.variables[cut[0]];
            Fault::unsupported(format!("the unbounded variable `{name}`, except in `sacre flatzinc`")).at(*line)
        } else {
            return Ok(self.instance);
        };
        Err(fault.in_file(&self.model.file))
    }
}

/// The script on other variables. Those that have no counterpart are left out.
fn renamed(script: &Script, rename: impl Fn(usize) -> Option<usize>) -> Script {
    let stage =
        |stage: &Stage| Stage { variables: stage.variables.iter().filter_map(|&var| rename(var)).collect(), ..*stage };
    Script {
        stages: script.stages.iter().map(stage).filter(|stage| !stage.variables.is_empty()).collect(),
        warm_start: script.warm_start.iter().filter_map(|&(var, value)| Some((rename(var)?, value))).collect(),
        kept: script.kept.iter().filter_map(|&(var, chance)| Some((rename(var)?, chance))).collect(),
        cutoffs: script.cutoffs,
        ..Script::default()
    }
}

fn unseen(instance: &Instance, variables: &Variables, values: &Expressions) -> Vec<usize> {
    let mut is_seen = vec![false; instance.domains.len()];
    for shown in (0..variables.count()).filter(|&var| variables.is_shown(var)) {
        values.get(shown).visit_vars(&mut |id| is_seen[id.index()] = true);
    }
    (0..is_seen.len()).filter(|&place| !is_seen[place]).collect()
}
