//! The model as nodes and the constraints between them, on which a symmetry is a permutation of the nodes.
//!
//! The nodes are the variables, and then the values of each *family*: variables that are only ever compared for
//! equality, with each other and with constants.

use std::hash::Hash;
use std::mem::discriminant;

use rustc_hash::{FxHashMap, FxHashSet};
use sacre_propagation::{Value, Var};

use super::uses::{Reading, Use, Uses};
use crate::flat::{Flat, Variables};
use crate::partition::Partition;
use crate::presolve::locks::cost_locks;

const MOST_USES: usize = 1 << 17;
const MOST_LABELS: u64 = 256;

/// A role, the node of its variable, and that of its value or else 0.
pub type Member = [u32; 3];

#[derive(PartialEq, Eq, Hash)]
pub struct Shape {
    pub kind: u32,
    /// Sorted.
    pub members: Vec<Member>,
}

pub struct Family {
    pub vars: Vec<Var>,
    /// The values that all of them have, ascending, each with its node.
    pub values: Vec<(Value, usize)>,
}

pub struct Structure {
    /// By node. A symmetry keeps them.
    pub colours: Vec<u32>,
    pub shapes: FxHashSet<Shape>,
    pub families: Vec<Family>,
}

/// Numbers things in the order in which they are first met.
fn number_of<T: Eq + Hash>(numbers: &mut FxHashMap<T, u32>, thing: T) -> u32 {
    let next = numbers.len() as u32;
    *numbers.entry(thing).or_insert(next)
}

impl Structure {
    /// `None` if the model is too large.
    pub fn new(flat: &Flat) -> Option<Self> {
        let (variables, mut room) = (&flat.variables, MOST_USES.checked_sub(flat.variables.count())?);
        let mut described = Vec::new();
        for (place, constraint) in flat.constraints.iter().enumerate() {
            if let Some(uses) = Uses::of(constraint, place, variables) {
                room = room.checked_sub(uses.all.len())?;
                described.push((discriminant(&constraint.primitive), uses));
            }
        }
        let mut colours = colours_of_variables(flat);
        let families = families(flat, described.iter().map(|it| &it.1), &mut colours);
        let mut family_of = vec![None; variables.count()];
        families.iter().for_each(|family| family.vars.iter().for_each(|var| family_of[var.index()] = Some(family)));
        let (mut kinds, mut roles, mut shapes) = Default::default();
        for (primitive, Uses { constants, all }) in described {
            let labelled = all.iter().find(|it| it.reading == Reading::Label).and_then(|it| family_of[it.var.index()]);
            let member = |&Use { role, var, reading }: &Use| {
                let (family, value) = match reading {
                    Reading::Number | Reading::Label => (None, None),
                    Reading::Test(value) => (family_of[var.index()], Some(value)),
                    Reading::Tally(value) => (labelled, Some(value)),
                };
                let node = family.zip(value).and_then(|(family, value)| family.node_of(value));
                let role = number_of(&mut roles, (role, discriminant(&reading), value.filter(|_| node.is_none())));
                [role, var.index() as u32, node.unwrap_or(0) as u32]
            };
            let mut members: Vec<Member> = all.iter().map(member).collect();
            members.sort_unstable();
            FxHashSet::insert(&mut shapes, Shape { kind: number_of(&mut kinds, (primitive, constants)), members });
        }
        Some(Self { colours, shapes, families })
    }

    pub fn is_symmetry(&self, images: &[usize]) -> bool {
        let image = |node: u32| images[node as usize] as u32;
        let has_image = |Shape { kind, members }: &Shape| {
            members.iter().all(|&[_, var, value]| image(var) == var && image(value) == value) || {
                let mut members =
                    Vec::from_iter(members.iter().map(|&[role, var, value]| [role, image(var), image(value)]));
                members.sort_unstable();
                self.shapes.contains(&Shape { kind: *kind, members })
            }
        };
        images.iter().zip(&self.colours).all(|(&image, &colour)| self.colours[image] == colour)
            && self.shapes.iter().all(has_image)
    }
}

impl Family {
    fn node_of(&self, value: Value) -> Option<usize> {
        self.values.binary_search_by_key(&value, |entry| entry.0).ok().map(|place| self.values[place].1)
    }
}

/// Tables go by the layouts of their variables, so those count as well as the domains.
fn colours_of_variables(flat: &Flat) -> Vec<u32> {
    let (variables, mut numbers) = (&flat.variables, FxHashMap::default());
    let colour = |var: Var| {
        let pin = (var == Var::ZERO || cost_locks(flat).any(|cost| cost.var() == var)).then_some(var);
        let layout = variables.has_bits(var).then(|| variables.layout(var));
        number_of(&mut numbers, (variables.domain(var), layout, variables.is_declared(var), pin))
    };
    (0..variables.count()).map(Var::from_index).map(colour).collect()
}

/// Each family's values are added to `colours`, in a colour of their own.
fn families<'a>(flat: &Flat, constraints: impl Iterator<Item = &'a Uses>, colours: &mut Vec<u32>) -> Vec<Family> {
    let variables = &flat.variables;
    let (mut compared, mut is_number) = (Partition::new(variables.count()), vec![false; variables.count()]);
    cost_locks(flat).for_each(|cost| is_number[cost.var().index()] = true);
    for Uses { all, .. } in constraints {
        let mut labels = all.iter().filter(|it| it.reading == Reading::Label).map(|it| it.var.index());
        labels.next().into_iter().for_each(|first| labels.by_ref().for_each(|other| compared.join(first, other)));
        let numbers = all.iter().filter(|it| matches!(it.reading, Reading::Number | Reading::Tally(_)));
        numbers.for_each(|it| is_number[it.var.index()] = true);
    }
    let mut groups = vec![Vec::new(); variables.count()];
    (0..groups.len()).for_each(|index| groups[compared.least_with(index)].push(Var::from_index(index)));
    let is_label = |&var: &Var| variables.is_fixed(var) || (!is_number[var.index()] && variables.has_bits(var));
    groups.retain(|vars| vars.len() > 1 && vars.iter().all(is_label));
    let family = |mut vars: Vec<Var>| {
        let values = common_values(variables, &vars);
        vars.retain(|&var| !variables.is_fixed(var));
        let (first, colour) = (colours.len(), u32::MAX - colours.len() as u32);
        colours.extend(values.iter().map(|_| colour));
        (values.len() > 1).then(|| Family { vars, values: values.into_iter().zip(first..).collect() })
    };
    groups.into_iter().filter_map(family).collect()
}

/// Those that every open variable has, and no fixed one.
fn common_values(variables: &Variables, vars: &[Var]) -> Vec<Value> {
    let open = vars.iter().copied().find(|&var| (2..=MOST_LABELS).contains(&variables.size(var)));
    let is_common = |&value: &Value| vars.iter().all(|&var| variables.contains(var, value) != variables.is_fixed(var));
    open.into_iter().flat_map(|var| variables.domain(var).iter()).filter(is_common).collect()
}
