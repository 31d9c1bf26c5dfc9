//! The name of a constraint, and the expressions it is made of.

use crate::{Bins, Condition, Constraint, Expr, Extreme, Measure, Objective};

impl Condition {
    fn operand(&self) -> Option<&Expr> {
        match self {
            Self::Compare(_, operand) => Some(operand),
            Self::In(_) | Self::NotIn(_) => None,
        }
    }
}

impl Bins {
    fn conditions(&self) -> &[Condition] {
        match self {
            Self::Used(condition) => std::slice::from_ref(condition),
            Self::Each { conditions, .. } => conditions,
        }
    }
}

impl Constraint {
    /// The name of its element in XCSP3.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Intension(_) => "intension",
            Self::Extension { .. } => "extension",
            Self::Regular { .. } => "regular",
            Self::AllDifferent { .. } | Self::AllDifferentMatrix { .. } | Self::AllDifferentLists { .. } => {
                "allDifferent"
            }
            Self::AllEqual { .. } => "allEqual",
            Self::Ordered { .. } => "ordered",
            Self::Lex { .. } => "lex",
            Self::Precedence { .. } => "precedence",
            Self::Sum { .. } => "sum",
            Self::Count { .. } => "count",
            Self::NValues { .. } => "nValues",
            Self::Cardinality { .. } => "cardinality",
            Self::Extremum { extreme: Extreme::Minimum, .. } => "minimum",
            Self::Extremum { extreme: Extreme::Maximum, .. } => "maximum",
            Self::ExtremumArg { extreme: Extreme::Minimum, .. } => "minimumArg",
            Self::ExtremumArg { extreme: Extreme::Maximum, .. } => "maximumArg",
            Self::Element { .. } | Self::ElementMatrix { .. } | Self::Member { .. } => "element",
            Self::Channel { .. } | Self::ChannelValue { .. } => "channel",
            Self::NoOverlap { .. } => "noOverlap",
            Self::Cumulative { .. } => "cumulative",
            Self::BinPacking { .. } => "binPacking",
            Self::Knapsack { .. } => "knapsack",
            Self::Circuit { .. } => "circuit",
            Self::Instantiation { .. } => "instantiation",
        }
    }

    /// Calls `visit` on each outermost expression, the operands of conditions included.
    pub fn visit_exprs(&self, visit: &mut impl FnMut(&Expr)) {
        if let Self::ElementMatrix { rows, .. } = self {
            rows.iter().flatten().for_each(&mut *visit);
        }
        self.visit_unshared_exprs(visit);
    }

    /// Leaves out the matrix of an `element`, which thousands of constraints may share.
    pub(crate) fn visit_unshared_exprs(&self, visit: &mut impl FnMut(&Expr)) {
        match self {
            Self::Intension(predicate) => visit(predicate),
            Self::Extension { list, .. }
            | Self::Regular { list, .. }
            | Self::AllDifferent { list, .. }
            | Self::AllEqual { list, .. }
            | Self::Precedence { list, .. }
            | Self::Instantiation { list, .. } => list.iter().for_each(visit),
            Self::AllDifferentMatrix { rows: lists, .. }
            | Self::AllDifferentLists { lists, .. }
            | Self::Lex { lists, .. } => {
                lists.iter().flatten().for_each(visit);
            }
            Self::Ordered { list, lengths, .. } => list.iter().chain(lengths).for_each(visit),
            Self::Sum { list, coefficients, condition } => {
                list.iter().chain(coefficients.iter().flatten()).chain(condition.operand()).for_each(visit);
            }
            Self::Count { list, values, condition } => {
                list.iter().chain(values).chain(condition.operand()).for_each(visit)
            }
            Self::NValues { list, condition, .. }
            | Self::Extremum { list, condition, .. }
            | Self::ExtremumArg { list, condition, .. } => list.iter().chain(condition.operand()).for_each(visit),
            Self::Cardinality { list, values, occurs, .. } => {
                list.iter().chain(values).chain(occurs.iter().filter_map(Condition::operand)).for_each(visit);
            }
            Self::Element { list, index, condition, .. } => {
                list.list.iter().chain([index]).chain(condition.operand()).for_each(visit);
            }
            Self::ElementMatrix { indexes, condition, .. } => indexes.iter().chain(condition.operand()).for_each(visit),
            Self::Member { list, condition, reified_by } => {
                list.iter().chain(condition.operand()).chain(reified_by).for_each(visit);
            }
            Self::Channel { first, second } => first.list.iter().chain(&second.list).for_each(visit),
            Self::ChannelValue { list, value } => list.list.iter().chain([value]).for_each(visit),
            Self::NoOverlap { origins, lengths, .. } => origins.iter().chain(lengths).flatten().for_each(visit),
            Self::Cumulative { origins, lengths, ends, heights, limit, .. } => {
                origins
                    .iter()
                    .chain(lengths)
                    .chain(ends.iter().flatten())
                    .chain(heights)
                    .chain([limit])
                    .for_each(visit);
            }
            Self::BinPacking { list, bins, .. } => {
                list.iter().chain(bins.conditions().iter().filter_map(Condition::operand)).for_each(visit);
            }
            Self::Knapsack { list, weight, profit, .. } => {
                list.iter().chain(weight.operand()).chain(profit.operand()).for_each(visit);
            }
            Self::Circuit { list, size } => list.list.iter().chain(size).for_each(visit),
        }
    }
}

impl Objective {
    /// Calls `visit` on each outermost expression.
    pub fn visit_exprs(&self, visit: &mut impl FnMut(&Expr)) {
        match &self.measure {
            Measure::Expr(expr) => visit(expr),
            Measure::NValues(list) => list.iter().for_each(visit),
        }
    }
}
