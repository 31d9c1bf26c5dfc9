//! The annotations that mean something to Sacre: the shape of an output, searches, restarts and warm starts.

use sacre_formats::{Budget, Fault};
use sacre_search::{Cutoffs, Stage, ValueChoice, VariableChoice};

use super::value::Value;
use crate::model::{Model, Shape};
use crate::term::Term;

pub fn has_word(annotations: &[Value], word: &str) -> bool {
    annotations.iter().any(|annotation| matches!(annotation, Value::Annotation(name, _) if *name == word))
}

/// The first argument of the annotation with this name.
pub fn argument_of<'v, 'a>(annotations: &'v [Value<'a>], wanted: &str) -> Option<&'v Value<'a>> {
    annotations.iter().find_map(|annotation| match annotation {
        Value::Annotation(name, arguments) if *name == wanted => arguments.first(),
        _ => None,
    })
}

/// What the argument of `output_array` says of an array with this many cells.
pub fn shape(index_sets: &Value, cells: usize) -> Result<Shape, Fault> {
    let range = |set: &Value| match set {
        Value::Set(set) if set.ranges().len() <= 1 => Some(set.ranges().first().copied().unwrap_or((1, 0))),
        _ => None,
    };
    let grow = |size: usize, (first, last): &(i64, i64)| size.checked_mul((last - first + 1) as usize);
    let ranges = if let Value::List(sets) = index_sets { sets.iter().map(range).collect() } else { None };
    let ranges = ranges.filter(|ranges: &Vec<_>| ranges.iter().try_fold(1, grow) == Some(cells));
    ranges.map(Shape::Array).ok_or_else(|| Fault::malformed("the index sets of `output_array` do not fit the array"))
}

pub fn add_searches(model: &mut Model, annotations: &[Value], budget: &Budget) -> Result<(), Fault> {
    use Value::{Annotation, Array, Int, List};
    for annotation in annotations {
        let Annotation(name, arguments) = annotation else { continue };
        match (*name, &**arguments) {
            ("seq_search" | "warm_start_array", [List(parts)]) => add_searches(model, parts, budget)?,
            ("seq_search" | "warm_start_array", [Array(_)]) => {}
            ("int_search" | "bool_search", [Array(array), Annotation(variable, _), Annotation(value, _), ..]) => {
                budget.spend_on::<Term>(array.terms.len())?;
                let (variable_choice, value_choice) = (variable_choice(variable), value_choice(value));
                model.ignored_annotations.extend(variable_choice.is_none().then(|| (*variable).to_owned()));
                model.ignored_annotations.extend(value_choice.is_none().then(|| (*value).to_owned()));
                model.script.stages.push(Stage {
                    variables: array.terms.iter().filter_map(|term| term.var()).collect(),
                    variable_choice: variable_choice.unwrap_or(VariableChoice::First),
                    value_choice: value_choice.unwrap_or(ValueChoice::Least),
                });
            }
            ("warm_start", [Array(array), Array(values)]) => {
                budget.spend_on::<(Term, i64)>(array.terms.len())?;
                let hints = array.terms.iter().zip(values.terms.iter());
                model.script.warm_start.extend(hints.filter_map(|(term, value)| term.var().zip(value.int())));
            }
            ("relax_and_reconstruct", [Array(array), Int(Term::Int(percent @ 0..=100))]) => {
                budget.spend_on::<(Term, f64)>(array.terms.len())?;
                let chances = array.terms.iter().filter_map(|term| Some((term.var()?, *percent as f64 / 100.0)));
                model.script.kept.extend(chances);
            }
            ("restart_none", []) => model.script.cutoffs = None,
            _ => match cutoffs(name, arguments) {
                Some(cutoffs) => model.script.cutoffs = Some(cutoffs),
                None => model.ignored_annotations.push((*name).to_owned()),
            },
        }
    }
    Ok(())
}

fn cutoffs(name: &str, arguments: &[Value]) -> Option<Cutoffs> {
    let (scale, others) = arguments.split_last()?;
    let scale = u64::try_from(scale.term()?.int()?).ok().filter(|&scale| scale > 0)?;
    Some(match (name, others) {
        ("restart_constant", []) => Cutoffs::Geometric { scale, growth: 1.0 },
        ("restart_geometric", &[Value::Float(Some(growth @ 1.0..))]) => Cutoffs::Geometric { scale, growth },
        ("restart_linear", []) => Cutoffs::Linear { scale },
        ("restart_luby", []) => Cutoffs::Luby { scale },
        _ => return None,
    })
}

fn variable_choice(word: &str) -> Option<VariableChoice> {
    use VariableChoice::*;
    Some(match word {
        "input_order" => First,
        "first_fail" => FewestValues,
        "anti_first_fail" => MostValues,
        "smallest" => LeastMinimum,
        "largest" => GreatestMaximum,
        "occurrence" => MostConstraints,
        "most_constrained" => FewestValuesThenConstraints,
        "max_regret" => GreatestRegret,
        "dom_w_deg" => FewestValuesByWeight,
        "random_order" => Random,
        _ => return None,
    })
}

fn value_choice(word: &str) -> Option<ValueChoice> {
    use ValueChoice::*;
    Some(match word {
        "indomain" | "indomain_min" => Least,
        "indomain_max" => Greatest,
        "indomain_middle" => Middle,
        "indomain_median" => Median,
        "indomain_random" => Random,
        "indomain_split" => LowerHalf,
        "indomain_reverse_split" => UpperHalf,
        "indomain_split_random" => EitherHalf,
        "indomain_interval" => FirstInterval,
        "outdomain_median" => AllButMedian,
        "outdomain_random" => AllButRandom,
        "outdomain_min" => AllButLeast,
        "outdomain_max" => AllButGreatest,
        _ => return None,
    })
}
