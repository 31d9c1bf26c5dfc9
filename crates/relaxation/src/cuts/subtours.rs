//! Subtour cuts (Dantzig, Fulkerson and Johnson, 1954): a tour with nodes inside and outside a set leaves that set.

use std::collections::VecDeque;

use super::point::Point;
use crate::row::{RangedRow, Terms};

/// A set that the point leaves this nearly often enough gives no cut.
const LEAST_SHORTFALL: f64 = 0.02;
const NO_FLOW: f64 = 1e-6;
/// The most ticks for one round.
const MOST_WORK: usize = 1 << 23;

/// An arc is taken if a constant plus some columns is 1. A node that is left out takes the arc to itself.
#[derive(Clone)]
pub struct TourArc {
    pub to: usize,
    pub constant: i128,
    pub terms: Terms,
}

/// By node, the arcs that leave it.
pub type Tour = Vec<Vec<TourArc>>;

/// The arcs that the point uses. Edge `2 * n + 1` is the reverse of the one before it.
struct Support {
    edges_from: Vec<Vec<usize>>,
    heads: Vec<usize>,
    capacities: Vec<f64>,
}

impl Support {
    /// The side of `source` in a cut of less than `wanted`, if there is one (Edmonds and Karp, 1972).
    fn thin_cut(&self, source: usize, sink: usize, mut wanted: f64, work: &mut usize) -> Option<Vec<bool>> {
        let mut room = self.capacities.clone();
        while wanted > 0.0 {
            *work += 3 * (room.len() + self.edges_from.len());
            let (mut arrivals, mut queue) = (vec![None; self.edges_from.len()], VecDeque::from([source]));
            while let Some(node) = queue.pop_front() {
                for &edge in self.edges_from[node].iter().filter(|&&edge| room[edge] > NO_FLOW) {
                    if self.heads[edge] != source && arrivals[self.heads[edge]].is_none() {
                        arrivals[self.heads[edge]] = Some(edge);
                        queue.push_back(self.heads[edge]);
                    }
                }
            }
            let path = || std::iter::successors(arrivals[sink], |&edge: &usize| arrivals[self.heads[edge ^ 1]]);
            let Some(flow) = path().map(|edge| room[edge]).reduce(f64::min) else {
                return Some((0..arrivals.len()).map(|node| node == source || arrivals[node].is_some()).collect());
            };
            path().for_each(|edge| (room[edge], room[edge ^ 1]) = (room[edge] - flow, room[edge ^ 1] + flow));
            wanted -= flow;
        }
        None
    }
}

/// Looks for a thin cut from each node to the one that is most surely on the tour.
pub(super) fn cuts(tour: &Tour, point: &Point, work: &mut usize) -> Vec<(f64, RangedRow)> {
    let mut support = Support { edges_from: vec![Vec::new(); tour.len()], heads: Vec::new(), capacities: Vec::new() };
    let mut presence = vec![1.0; tour.len()];
    for (from, arc) in tour.iter().enumerate().flat_map(|(from, arcs)| arcs.iter().map(move |arc| (from, arc))) {
        let terms = arc.terms.iter().map(|&(column, weight)| weight as f64 * point.values[column as usize]);
        let share = arc.constant as f64 + terms.sum::<f64>();
        if arc.to == from {
            presence[from] -= share;
        } else if share > NO_FLOW {
            support.edges_from[from].push(support.heads.len());
            support.edges_from[arc.to].push(support.heads.len() + 1);
            support.heads.extend([arc.to, from]);
            support.capacities.extend([share, 0.0]);
        }
    }
    let mut nodes: Vec<usize> = (0..tour.len()).collect();
    nodes.sort_by(|&left, &right| presence[right].total_cmp(&presence[left]));
    let (mut cuts, mut is_cut_off, until) = (Vec::new(), vec![false; tour.len()], *work + MOST_WORK);
    for &node in nodes.iter().skip(1) {
        let wanted = presence[node] + presence[nodes[0]] - 1.0 - LEAST_SHORTFALL;
        if *work < until
            && !is_cut_off[node]
            && let Some(inside) = support.thin_cut(node, nodes[0], wanted, work)
        {
            is_cut_off.iter_mut().zip(&inside).for_each(|(is_cut_off, is_inside)| *is_cut_off |= is_inside);
            *work += 10 * tour.iter().map(Vec::len).sum::<usize>();
            cuts.extend(cut_between(tour, &inside, [node, nodes[0]], point));
        }
    }
    cuts
}

/// If both `ends` are on the tour, fewer arcs stay within a side than it has nodes. The smaller side is written, with
/// the loop of its own end left out, and that of the other end as the excuse.
fn cut_between(tour: &Tour, inside: &[bool], ends: [usize; 2], point: &Point) -> Option<(f64, RangedRow)> {
    let side = 2 * inside.iter().filter(|&&is_inside| is_inside).count() <= inside.len();
    let (own, other) = (ends[usize::from(!side)], ends[usize::from(side)]);
    let members = || (0..tour.len()).filter(|&node| inside[node] == side);
    let stays =
        |from: usize| tour[from].iter().filter(move |arc| inside[arc.to] == side && (from, arc.to) != (own, own));
    let excuse = tour[other].iter().filter(|arc| arc.to == other);
    let (mut terms, mut limit) = (Vec::new(), members().count() as i128 - 1);
    for (sign, arc) in members().flat_map(stays).map(|arc| (1, arc)).chain(excuse.map(|arc| (-1, arc))) {
        terms.extend(arc.terms.iter().map(|&(column, weight)| (column, sign * i128::from(weight))));
        limit -= sign * arc.constant;
    }
    point.cut_of_any_length(terms, limit)
}
