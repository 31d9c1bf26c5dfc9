//! The flags that name the orderings, the restarts and the uses of singleton tests.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use sacre::{Options, Restarts, SacStep, ValueOrder, VariableOrder};

const VARIABLE_ORDERS: &[(&str, VariableOrder)] = &[
    ("auto", VariableOrder::Auto),
    ("lex", VariableOrder::Lex),
    ("dom", VariableOrder::Dom),
    ("dom/deg", VariableOrder::DomDeg),
    ("dom/wdeg", VariableOrder::DomWdeg),
];
const VALUE_ORDERS: &[(&str, ValueOrder)] =
    &[("auto", ValueOrder::Auto), ("min", ValueOrder::Min), ("max", ValueOrder::Max), ("random", ValueOrder::Random)];
const RESTARTS: &[(&str, Restarts)] =
    &[("auto", Restarts::Auto), ("none", Restarts::None), ("geometric", Restarts::Geometric), ("luby", Restarts::Luby)];

/// Whether each of [`SacStep::ALL`] is switched on.
#[derive(Clone, Copy)]
struct StepsFlag([bool; SacStep::ALL.len()]);

#[derive(Args, Clone, Copy)]
pub struct SearchFlags {
    /// The uses of singleton tests under `--sac auto`: all, a list such as `first,root`, or all but some, as `no-first`
    #[arg(long, value_name = "STEPS", default_value = "first,resume", value_parser = steps)]
    sac_steps: StepsFlag,
    /// The variable that search and greedy branches take next
    #[arg(long, value_name = "ORDER", default_value = "auto", value_parser = one_of(VARIABLE_ORDERS))]
    variable_order: VariableOrder,
    /// The value that they try
    #[arg(long, value_name = "ORDER", default_value = "auto", value_parser = one_of(VALUE_ORDERS))]
    value_order: ValueOrder,
    /// When search returns to the root
    #[arg(long, value_name = "POLICY", default_value = "auto", value_parser = one_of(RESTARTS))]
    restarts: Restarts,
}

impl SearchFlags {
    pub fn apply_to(&self, options: &mut Options) {
        let switches = SacStep::ALL.iter().zip(self.sac_steps.0);
        options.sac_steps = switches.filter_map(|(&step, is_on)| is_on.then_some(step)).collect();
        (options.variable_order, options.value_order) = (self.variable_order, self.value_order);
        options.restarts = self.restarts;
    }
}

fn one_of<T: Copy + Send + Sync>(choices: &'static [(&str, T)]) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(choices.iter().map(|choice| choice.0));
    names.map(|name| choices.iter().find(|choice| choice.0 == name).expect("the name is one of these").1)
}

fn steps(text: &str) -> Result<StepsFlag, String> {
    let mut switches = [text.starts_with("no-"); SacStep::ALL.len()];
    for word in text.split(',') {
        let name = word.strip_prefix("no-").unwrap_or(word);
        match SacStep::ALL.iter().position(|step| step.name() == name) {
            Some(place) => switches[place] = name == word,
            None if word == "all" => switches.fill(true),
            None => {
                let names: Vec<_> = SacStep::ALL.iter().map(|step| step.name()).collect();
                return Err(format!("expected all, or some of {}, each with or without `no-`", names.join(", ")));
            }
        }
    }
    Ok(StepsFlag(switches))
}
