//! A FlatZinc model as the instance that stands for it, with what an instance cannot say.

use std::borrow::Cow;

use sacre_flatzinc::Translation;
use sacre_model::{Instance, VarId};
use sacre_search::{LocalSearch, Script, Verdict};

use crate::formulation::{AsWritten, Formulation};
use crate::options::{Options, Solutions};
use crate::{Learning, Restarts};

pub(crate) struct AsTranslated<'a> {
    translation: &'a Translation,
    plain: AsWritten<'a>,
    lists_solutions: bool,
}

impl<'a> AsTranslated<'a> {
    pub fn new(translation: &'a Translation, options: &Options) -> Self {
        let lists_solutions = options.solutions != Solutions::Best && translation.instance.objective.is_none();
        Self { translation, plain: AsWritten(&translation.instance), lists_solutions }
    }
}

/// A binding script is followed by one searcher that only restarts if it or the options say so.
pub(crate) fn obeying(mut options: Options, Translation { script, .. }: &Translation) -> Options {
    if script.is_binding && options.restarts == Restarts::Auto {
        options.restarts = Restarts::None;
    }
    if script.is_binding && options.learning == Learning::Auto && options.maintain.is_none() {
        options.learning = Learning::Conflicts;
    }
    options
}

/// What the model as written says of an assignment of its instance.
pub(crate) fn judge_flatzinc(translation: &Translation, assignment: &[i64]) -> Verdict {
    let Some(values) = translation.solution(assignment) else { return Verdict::Violated };
    Verdict::Solution { objective: translation.model.objective_value(&values).map(i128::from) }
}

impl Formulation for AsTranslated<'_> {
    fn instance(&self, best: Option<i128>) -> Cow<'_, Instance> {
        self.plain.instance(best)
    }

    fn as_written<'a>(&self, assignment: &'a [i64]) -> Option<Cow<'a, [i64]>> {
        self.plain.as_written(assignment)
    }

    fn local_search(&self, seed: u64) -> Box<dyn LocalSearch + '_> {
        self.plain.local_search(seed)
    }

    fn conditions(&self) -> &[Option<VarId>] {
        &self.translation.conditions
    }

    /// A binding script says which solution comes first, and so does a warm start. An unbounded variable must not be
    /// moved to the end of the range that it was given.
    fn may_lose_solutions(&self) -> bool {
        let script = &self.translation.script;
        !script.is_binding && script.warm_start.is_empty() && self.translation.cut_short(None).is_none()
    }

    /// Solutions that show the same are one.
    fn script(&self) -> Script {
        let Translation { script, unseen, .. } = self.translation;
        Script { auxiliary: if self.lists_solutions { unseen } else { &script.auxiliary }.clone(), ..script.clone() }
    }
}
