//! The bounds that keep moving, each with its dependence on the others, in the order in which to eliminate them.

use rustc_hash::FxHashMap;

use super::inequality::Inequality;
use crate::agenda::Agenda;
use crate::dependence::LinearCase;
use crate::differences::Differences;
use crate::{Atom, Cause, Dependence, Domains, Past, Position, Reason, SignedVar};

/// Ticks for reading one event of the trail, and for one term of a dependence.
const EVENT_WORK: usize = 4;
const TERM_WORK: usize = 20;

/// A bound, as moved by one constraint. A bound that two constraints move in turn is two nodes.
pub struct Node {
    /// The bound as it is now. Rises are counted from here.
    pub base: Atom,
    /// One of these holds while the premises do.
    pub cases: Vec<Inequality>,
    pub premises: Reason,
}

pub struct System(pub Vec<Node>);

/// The constraint behind a move: an edge of a difference, or a propagator.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mover {
    Edge(u32),
    Propagator(u32),
}

type Move = (SignedVar, Mover);

fn move_at(position: Position, domains: &Domains) -> Option<Move> {
    let event = domains.event(position.index());
    let mover = match event.cause {
        Cause::Pushed(edge) => Mover::Edge(edge),
        Cause::Propagator { id, .. } | Cause::Stored { id, .. } | Cause::Scope { id } => Mover::Propagator(id),
        _ => return None,
    };
    Some((event.request.bound()?.signed_var(), mover))
}

/// How the bound that moved at `position` follows from others, if its constraint can tell.
pub fn dependence_at(
    position: Position,
    domains: &Domains,
    differences: &Differences,
    agenda: &mut Agenda,
) -> Option<Dependence> {
    let moved = domains.event(position.index()).request.bound()?;
    match move_at(position, domains)?.1 {
        Mover::Edge(edge) => Some(differences.dependence(edge)),
        Mover::Propagator(id) => agenda.propagators[id as usize].dependence(moved, &Past::before(position, domains)),
    }
}

/// The last of each move that was made more than once, oldest first.
fn repeated_moves(first_event: usize, domains: &Domains) -> Vec<(Position, Move)> {
    let mut moves = FxHashMap::<Move, (Position, bool)>::default();
    for position in domains.positions_from(first_event) {
        if let Some(key) = move_at(position, domains) {
            moves.entry(key).and_modify(|last| *last = (position, true)).or_insert((position, false));
        }
    }
    let mut repeated: Vec<_> = moves.into_iter().filter(|(_, last)| last.1).map(|(key, last)| (last.0, key)).collect();
    repeated.sort_unstable_by_key(|&(position, _)| position);
    repeated
}

impl System {
    pub fn since(first_event: usize, domains: &mut Domains, differences: &Differences, agenda: &mut Agenda) -> Self {
        domains.index_history();
        let (mut numbers, mut moves) = (FxHashMap::default(), Vec::new());
        for (position, key) in repeated_moves(first_event, domains) {
            if let Some(dependence) = dependence_at(position, domains, differences, agenda) {
                numbers.insert(key, moves.len());
                moves.push((key.0, position, dependence));
            }
        }
        let node = |(signed, position, dependence)| {
            let node_of = |term| {
                let source = domains.moves_of(term).find(|&moved| moved < position)?;
                move_at(source, domains).filter(|key| key.0 == term).and_then(|key| numbers.get(&key).copied())
            };
            Node::new(signed, dependence, node_of, domains)
        };
        let nodes: Vec<Node> = moves.into_iter().map(node).collect();
        let terms: usize = nodes.iter().map(|node| 1 + node.premises.len() + node.sources().count()).sum();
        domains.add_work(EVENT_WORK * (domains.now().index() - first_event) + TERM_WORK * terms);
        Self::in_order(nodes)
    }

    /// Sources come first where no cycle prevents it. Nodes of weight 1 come before all others, because eliminating
    /// them loses no rounding (Pugh, "The Omega test", 1991).
    fn in_order(nodes: Vec<Node>) -> Self {
        let mut order = sources_first(&nodes);
        order.sort_by_key(|&node| nodes[node].cases.iter().any(|case| case.weight > 1));
        let mut ranks = vec![0; nodes.len()];
        order.iter().enumerate().for_each(|(rank, &node)| ranks[node] = rank);
        let mut ranked: Vec<(usize, Node)> = ranks.iter().copied().zip(nodes).collect();
        ranked.sort_unstable_by_key(|&(rank, _)| rank);
        let mut nodes: Vec<Node> = ranked.into_iter().map(|(_, node)| node).collect();
        for case in nodes.iter_mut().flat_map(|node| &mut node.cases) {
            case.terms.iter_mut().for_each(|term| term.0 = ranks[term.0]);
        }
        Self(nodes)
    }
}

impl Node {
    /// A term that is no node stays at its bound. On a narrow variable, that becomes a premise at once.
    fn new(
        signed: SignedVar,
        Dependence { mut premises, cases }: Dependence,
        node_of: impl Fn(SignedVar) -> Option<usize>,
        domains: &Domains,
    ) -> Self {
        let at_lower = |signed: SignedVar| signed.at_least(domains.lower(signed));
        let times_lower = |factor, signed| i128::from(factor) * i128::from(domains.lower(signed));
        let in_rises = |LinearCase { weight, terms, constant }| {
            let constant = i128::from(constant) - times_lower(weight, signed);
            let mut case = Inequality { weight: weight.into(), terms: Vec::new(), constant, resting: Vec::new() };
            for (coefficient, term) in terms {
                case.constant += times_lower(coefficient, term);
                match node_of(term) {
                    Some(node) => case.terms.push((node, coefficient.into())),
                    None if domains.has_bits(term.var()) => premises.push(at_lower(term)),
                    None => case.resting.push((term.var(), i128::from(term.sign()) * i128::from(coefficient))),
                }
            }
            case
        };
        Self { base: at_lower(signed), cases: cases.into_iter().map(in_rises).collect(), premises }
    }

    pub fn sources(&self) -> impl Iterator<Item = usize> + '_ {
        self.cases.iter().flat_map(|case| &case.terms).map(|term| term.0)
    }
}

/// The nodes in the order in which a depth-first search of their sources leaves them.
fn sources_first(nodes: &[Node]) -> Vec<usize> {
    let (mut order, mut is_met, mut path) = (Vec::new(), vec![false; nodes.len()], Vec::new());
    for root in 0..nodes.len() {
        if !std::mem::replace(&mut is_met[root], true) {
            path.push((root, nodes[root].sources()));
        }
        while let Some((node, sources)) = path.last_mut() {
            if let Some(source) = sources.find(|&source| !std::mem::replace(&mut is_met[source], true)) {
                path.push((source, nodes[source].sources()));
            } else {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}
