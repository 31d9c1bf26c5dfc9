//! The names of operators.

use sacre_model::{Comparison, Operator};

const OPERATORS: [(&str, Operator); 25] = {
    use Operator::*;
    [
        ("eq", Eq),
        ("ne", Ne),
        ("le", Le),
        ("lt", Lt),
        ("ge", Ge),
        ("gt", Gt),
        ("add", Add),
        ("or", Or),
        ("and", And),
        ("sub", Sub),
        ("mul", Mul),
        ("dist", Dist),
        ("abs", Abs),
        ("div", Div),
        ("mod", Mod),
        ("imp", Imp),
        ("iff", Iff),
        ("not", Not),
        ("xor", Xor),
        ("if", If),
        ("min", Min),
        ("max", Max),
        ("neg", Neg),
        ("sqr", Sqr),
        ("pow", Pow),
    ]
};

/// The operators of XCSP3 on sets and reals.
pub const UNSUPPORTED_OPERATORS: &[&str] = &[
    "card", "union", "inter", "diff", "sdiff", "hull", "djoint", "subset", "subseq", "supseq", "supset", "convex",
    "fdiv", "fmod", "sqrt", "nroot", "exp", "ln", "log", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh",
    "tanh",
];

pub fn operator_named(name: &[u8]) -> Option<Operator> {
    OPERATORS.iter().find(|entry| entry.0.as_bytes() == name).map(|entry| entry.1)
}

pub fn operator_name(operator: impl Into<Operator>) -> &'static str {
    let operator = operator.into();
    OPERATORS.iter().find(|entry| entry.1 == operator).expect("the table lists every operator").0
}

pub fn comparison_named(name: &[u8]) -> Option<Comparison> {
    use Comparison::*;
    let operator = operator_named(name)?;
    [Eq, Ne, Le, Lt, Ge, Gt].into_iter().find(|&comparison| Operator::from(comparison) == operator)
}
