//! The variables of the instance. They keep the model's arrays, within which search draws its neighbourhoods.

use rustc_hash::FxHashSet;
use sacre_compile::flat::intersection;
use sacre_formats::Fault;
use sacre_model::{Constraint, Declaration, Instance, IntSet, VarId};

use super::expressions::Expressions;
use super::variables::Variables;
use crate::model::{Model, Shape};
use crate::term::Term;

pub struct Declared {
    pub instance: Instance,
    /// For each variable of the model, its own in the instance, if it is a kept root.
    pub ids: Vec<Option<VarId>>,
    /// The roots whose values the instance cuts to 32 bits.
    pub cut: Vec<usize>,
}

pub fn declare(model: &Model, variables: &Variables, values: &Expressions) -> Result<Declared, Fault> {
    let mut declared = Declared { instance: Instance::default(), ids: vec![None; variables.count()], cut: Vec::new() };
    let mut names = FxHashSet::default();
    let mut add = |name: &str, sizes: Vec<usize>, terms: &[Term]| {
        let first = declared.instance.domains.len();
        let mut cells = Vec::with_capacity(terms.len());
        for &term in terms {
            let is_new = |&root: &usize| values.is_kept(root) && declared.ids[root].is_none();
            let root = variables.root_of(term).filter(is_new);
            cells.push(root.map(|root| declared.add_variable(root, model, variables)).transpose()?);
        }
        if declared.instance.domains.len() > first {
            let mut name = identifier(name);
            while !names.insert(name.clone()) {
                name += &format!("_{first}");
            }
            declared.instance.declarations.push(Declaration { name, sizes, cells, symbolic: false });
        }
        Ok::<(), Fault>(())
    };
    for output in &model.outputs {
        let sizes = match &output.shape {
            Shape::Single => continue,
            Shape::List => vec![output.terms.len()],
            Shape::Array(dimensions) => dimensions.iter().map(|(first, last)| (last - first + 1) as usize).collect(),
        };
        add(&output.name, sizes, &output.terms)?;
    }
    for stage in model.script.stages.iter().filter(|stage| stage.variables.len() > 1) {
        add("searched", vec![stage.variables.len()], &Vec::from_iter(stage.variables.iter().copied().map(Term::Var)))?;
    }
    for (var, variable) in model.variables.iter().enumerate() {
        add(&variable.name, Vec::new(), &[Term::Var(var)])?;
    }
    Ok(declared)
}

/// A name that XCSP3 accepts.
fn identifier(name: &str) -> String {
    let plain = name.replace(|character: char| !character.is_ascii_alphanumeric(), "_");
    if plain.starts_with(|first: char| first.is_ascii_alphabetic()) { plain } else { format!("x{plain}") }
}

impl Declared {
    fn add_variable(&mut self, root: usize, model: &Model, variables: &Variables) -> Result<VarId, Fault> {
        let mut domain = variables.domain(root).clone();
        if domain.is_empty() {
            self.instance.constraints.push(Constraint::Intension(0.into()));
            self.instance.lines.push(model.variables[root].line);
            domain = (0..=0).into();
        } else if variables.is_wide(root) {
            domain = self.cut(root, model, variables)?;
        }
        let id = VarId(self.instance.domains.len() as u32);
        self.instance.domains.push(domain);
        Ok(*self.ids[root].insert(id))
    }

    /// The values that fit 32 bits, if the model left the range open.
    fn cut(&mut self, root: usize, model: &Model, variables: &Variables) -> Result<IntSet, Fault> {
        let variable = &model.variables[root];
        let left = intersection(variables.domain(root), &(i32::MIN.into()..=i32::MAX.into()).into());
        if variable.domain.is_some() || left.is_empty() {
            let form = format!("the values of `{}`, which exceed 32 signed bits", variable.name);
            return Err(Fault::unsupported(form).at(variable.line));
        }
        self.cut.push(root);
        Ok(left)
    }
}
