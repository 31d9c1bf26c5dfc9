//! Of solutions that differ by an exchange of two values or of two rows, only the lexicographically least is kept
//! (Crawford et al., 1996). An exchange is guessed by hashes, and then checked against every constraint.
//!
//! All the new constraints compare solutions in one order of the variables, labels first, so they can be combined.

mod refinement;
mod structure;
mod uses;

use rustc_hash::FxHashMap;
use sacre_propagation::{Value, Var};

use crate::build::Builder;
use crate::flat::{Global, Primitive, Source};
use crate::partition::Partition;
use refinement::Colouring;
use structure::{Family, Structure};

/// The rule ends after this many visits to a variable of a constraint.
const EFFORT: usize = 1 << 22;
/// Nodes that look alike are given up after this many guesses that were no symmetry.
const MOST_FAILURES: usize = 2;

struct Finder<'a> {
    structure: &'a Structure,
    colouring: Colouring,
    /// The open declared variables, in the order of comparison.
    order: Vec<Var>,
    effort: usize,
}

pub fn break_symmetries(builder: &mut Builder) -> usize {
    let Some(structure) = Structure::new(&builder.flat) else { return 0 };
    let (variables, mut effort) = (builder.variables(), 0);
    let mut is_label = vec![false; variables.count()];
    structure.families.iter().flat_map(|family| &family.vars).for_each(|var| is_label[var.index()] = true);
    let mut order: Vec<Var> =
        variables.vars().filter(|&var| variables.is_declared(var) && !variables.is_fixed(var)).collect();
    order.sort_by_key(|var| !is_label[var.index()]);
    let mut finder =
        Finder { colouring: Colouring::new(&structure, &mut effort), structure: &structure, order, effort };
    builder.source = Source::Symmetry;
    let mut times = 0;
    for family in &structure.families {
        let declared = Vec::from_iter(family.vars.iter().copied().filter(|&var| builder.variables().is_declared(var)));
        for values in finder.interchangeable_values(family).into_iter().filter(|_| !declared.is_empty()) {
            builder.add_global(Global::Precedence, &[&declared], &values);
            times += values.len() - 1;
        }
    }
    for (low, high) in finder.interchangeable_rows() {
        match (&low[..], &high[..]) {
            ([], _) => continue,
            (&[low], &[high]) => builder.add(Primitive::Difference { before: low.plus(), gap: 0, after: high.plus() }),
            _ => builder.add_global(Global::Lex, &[&low, &high], &[0]),
        }
        times += 1;
    }
    times
}

impl Finder<'_> {
    fn exchange(&mut self, nodes: [usize; 2]) -> Option<Vec<usize>> {
        (self.effort < EFFORT).then_some(())?;
        let images = self.colouring.exchanging(nodes, self.structure, &mut self.effort)?;
        self.structure.is_symmetry(&images).then_some(images)
    }

    /// The things whose nodes look alike, in groups that keep their order.
    fn alike<T: Copy>(&self, things: &[T], node: impl Fn(T) -> usize) -> Vec<Vec<T>> {
        let (mut places, mut groups) = (FxHashMap::default(), Vec::<Vec<T>>::new());
        for &thing in things {
            let place = *places.entry(self.colouring.0[node(thing)]).or_insert(groups.len());
            groups.resize_with(groups.len().max(place + 1), Vec::new);
            groups[place].push(thing);
        }
        groups.retain(|group| group.len() > 1);
        groups
    }

    /// Ascending chains of values, each of which can be exchanged with the next while all labels stay in place.
    fn interchangeable_values(&mut self, family: &Family) -> Vec<Vec<Value>> {
        let families = &self.structure.families;
        let labels = || families.iter().flat_map(|family| &family.vars).map(|var| var.index());
        let values = || families.iter().flat_map(|family| &family.values).map(|value| value.1);
        let mut chains = Vec::new();
        for group in self.alike(&family.values, |value| value.1) {
            let mut is_linked = |pair: &&[(Value, usize)]| {
                let nodes = [pair[0].1, pair[1].1];
                self.exchange(nodes).is_some_and(|images| {
                    labels().chain(values()).all(|node| (images[node] != node) == nodes.contains(&node))
                })
            };
            let links = group.windows(2).take_while(&mut is_linked).count();
            chains.extend((links > 0).then(|| group[..=links].iter().map(|value| value.0).collect()));
        }
        chains
    }

    /// Pairs of lists that can be exchanged while all values stay in place. In a matrix they are neighbouring columns,
    /// and then neighbouring rows: each variable is tried with the last one that had as many equals.
    fn interchangeable_rows(&mut self) -> Vec<(Vec<Var>, Vec<Var>)> {
        let (mut orbits, mut rows) = (Partition::new(self.structure.colours.len()), Vec::new());
        let values = || self.structure.families.iter().flat_map(|family| &family.values).map(|value| value.1);
        let values: Vec<usize> = values().collect();
        for group in self.alike(&self.order, Var::index) {
            let (first, mut latest, mut failures) = (group[0].index(), FxHashMap::default(), 0);
            for node in group.iter().map(|var| var.index()) {
                if failures == MOST_FAILURES || orbits.least_with(node) != node || node == first {
                    continue;
                }
                let partner = latest.insert(orbits.size_with(node), node).unwrap_or(first);
                match self.exchange([partner, node]).filter(|images| values.iter().all(|&value| images[value] == value))
                {
                    Some(images) => {
                        images.iter().enumerate().for_each(|(node, &image)| orbits.join(node, image));
                        rows.push(self.compared(&images));
                    }
                    None => failures += 1,
                }
            }
        }
        rows
    }

    /// The variables that a symmetry moves and their images, up to the first that is not simply exchanged.
    fn compared(&self, images: &[usize]) -> (Vec<Var>, Vec<Var>) {
        let mut is_met = vec![false; images.len()];
        let moved =
            self.order.iter().map(|var| [var.index(), images[var.index()]]).filter(|[node, image]| node != image);
        let exchanged = moved.take_while(|&[node, image]| images[image] == node);
        // Where the earlier pairs are equal, so is one that repeats them.
        let fresh = exchanged.filter(|&[node, image]| !std::mem::replace(&mut is_met[node.min(image)], true));
        fresh.map(|[node, image]| (Var::from_index(node), Var::from_index(image))).unzip()
    }
}

#[cfg(test)]
mod tests {
    use sacre_model::{Constraint, Expr, Goal, Instance, Measure, Objective, Operator};

    use crate::presolve::testing::*;

    /// Each random constraint is stated for every order of three rows, and a last one at times for one order only.
    fn matrix(random: &mut Random) -> Instance {
        let mut instance = Instance::default();
        let cells = exprs(&instance.add_array("x", &[3, 2], 0..=random.random_range(1..=2)));
        let are_labels = random.random_bool(0.4);
        let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        let mut terms = Vec::new();
        for (number, count) in [6, 6, 6, random.random_range(0..=2) / 2].into_iter().enumerate() {
            let template = random.clone();
            for order in &orders[..count] {
                *random = template.clone();
                let vars = Vec::from_iter(order.iter().flat_map(|&row| cells[2 * row..2 * row + 2].to_vec()));
                let test =
                    |random: &mut Random| if are_labels { equality(random, &vars) } else { test(random, &vars, 1) };
                match number {
                    0 => terms.push(test(random)),
                    _ => instance
                        .add_constraint(Constraint::Intension(Expr::op(Operator::Or, [test(random), test(random)]))),
                }
            }
        }
        let goal = if random.random() { Goal::Minimize } else { Goal::Maximize };
        instance.objective = Some(Objective { goal, measure: Measure::Expr(Expr::op(Operator::Add, terms)) });
        instance
    }

    fn equality(random: &mut Random, vars: &[Expr]) -> Expr {
        let [one, other] = [0, 1].map(|_| vars[random.random_range(0..vars.len())].clone());
        let other = if random.random_bool(0.1) { 0.into() } else { other };
        Expr::op(if random.random() { Operator::Eq } else { Operator::Ne }, [one, other])
    }

    #[test]
    fn keeps_an_optimum() {
        check_losing_rule(super::break_symmetries, matrix);
        check_losing_rule(super::break_symmetries, |random| with_objective(any_kind(random), random));
    }

    #[test]
    fn leaves_one_of_the_orders_of_rows_and_of_values() {
        let mut rows = Instance::default();
        let cells = exprs(&rows.add_array("x", &[3, 2], 0..=1));
        for row in cells.chunks(2) {
            rows.add_constraint(Constraint::Intension(Expr::op(Operator::Le, row.to_vec())));
        }
        // Three rows out of three possible ones, in any order.
        assert_eq!(solutions_after(super::break_symmetries, &rows).len(), 10);

        let mut path = Instance::default();
        let nodes = exprs(&path.add_array("x", &[3], 0..=4));
        nodes
            .windows(2)
            .for_each(|pair| path.add_constraint(Constraint::Intension(Expr::op(Operator::Ne, pair.to_vec()))));
        assert_eq!(solutions_after(super::break_symmetries, &path), [[0, 1, 0], [0, 1, 2]]);
    }
}
