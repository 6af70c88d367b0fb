//! The borders between triangles of different owners, and the rings that they make.
//!
//! The edges of each owner are closed at every step, whatever doubles round to: a triangle's three sides are, and a
//! step only cancels opposite edges or replaces a path by another with the same ends. So the winding numbers of all
//! owners add up to 1 everywhere, and no place is left without one.

use crate::geometry::area::triangle_area;
use crate::geometry::doubles::{Doubles, minus, squared_distance, unit};
use crate::region::Layer;
use crate::shape::simplify::thinned;
use crate::{Error, Precision, SpherePoint, cancellation};
use alloc::{vec, vec::Vec};

/// So many edges take 1.7 GB.
const MOST_EDGES: usize = 30_000_000;

/// The owners just inside one side of a triangle.
pub(super) struct Side {
    first: u32,
    /// Each point at which the owner changes, with the new owner.
    changes: Vec<(Doubles, u32)>,
}

impl Side {
    fn last(&self) -> u32 {
        self.changes.last().map_or(self.first, |change| change.1)
    }

    pub(super) fn followed_by(mut self, at: Doubles, next: Self) -> Self {
        self.changes.extend((self.last() != next.first).then(|| (unit(at), next.first)));
        self.changes.extend(next.changes);
        self
    }
}

/// A point by its bits, which is all that linking asks of it.
type Node = [u64; 3];

fn node_of(point: Doubles) -> Node {
    point.map(|coordinate| (coordinate + 0.0).to_bits())
}

/// An edge, or a path that is kept elsewhere.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    label: [u32; 2],
    from: Node,
    to: Node,
}

/// Visits walks that take each of some sorted steps once. One starts where more steps leave than arrive, or else is closed.
fn visit_walks(
    steps: &[Step],
    visit: &mut dyn FnMut(&[usize]) -> Result<(), Error>,
) -> Result<(), Error> {
    let first_from = |node: Node| {
        let first = steps.partition_point(|step| step.from < node);
        steps.get(first).is_some_and(|step| step.from == node).then_some(first)
    };
    let successors = Vec::from_iter(steps.iter().map(|step| first_from(step.to)));
    // The steps from one node are taken in order. These two lists are by the first of them.
    let (mut arrivals, mut taken) = (vec![0; steps.len()], vec![0; steps.len()]);
    successors.iter().flatten().for_each(|&first| arrivals[first] += 1);
    let (mut walk, mut first) = (Vec::new(), 0);
    for are_open in [true, false] {
        for index in 0..steps.len() {
            first =
                if index > 0 && steps[index - 1].from == steps[index].from { first } else { index };
            let mut next = (!are_open || index - first >= arrivals[first]).then_some(first);
            walk.clear();
            while let Some(node) = next
                && steps.get(node + taken[node]).is_some_and(|step| step.from == steps[node].from)
            {
                walk.push(node + taken[node]);
                next = successors[node + taken[node]];
                taken[node] += 1;
            }
            if !walk.is_empty() {
                cancellation::check().and_then(|()| visit(&walk))?;
            }
        }
    }
    Ok(())
}

pub(super) struct Borders {
    /// Each label is the owner on the left and the one on the right, which is the greater.
    edges: Vec<Step>,
    /// For each owner, in steradians.
    areas: Vec<f64>,
}

impl Borders {
    pub(super) fn new(count: usize) -> Self {
        Self { edges: Vec::new(), areas: vec![0.0; count] }
    }

    pub(super) fn check_size(&self) -> Result<(), Error> {
        if self.edges.len() > MOST_EDGES { Err(Error::ToleranceTooFine) } else { Ok(()) }
    }

    /// Gives a whole triangle to one owner.
    pub(super) fn fill(&mut self, corners: [Doubles; 3], owner: u32) -> [Side; 3] {
        let [a, b, c] = corners.map(unit);
        self.areas[owner as usize] += triangle_area(a, minus(b, a), minus(c, a));
        [(); 3].map(|()| Side { first: owner, changes: Vec::new() })
    }

    /// Adds the stretches of an arc that have different owners. The side on its `right` runs the other way.
    pub(super) fn stitch(&mut self, ends: [Doubles; 2], left: Side, mut right: Side) {
        if left.first == right.first && left.changes.is_empty() && right.changes.is_empty() {
            return;
        }
        let [start, end] = ends.map(unit);
        let (mut changes, mut owners, mut from) =
            (left.changes.iter().peekable(), [left.first, right.last()], start);
        loop {
            let along = |change: Option<&(Doubles, u32)>| {
                change.map_or(f64::INFINITY, |own| squared_distance(start, own.0))
            };
            let is_left = along(changes.peek().copied()) < along(right.changes.last());
            let change = if is_left { changes.next().copied() } else { right.changes.pop() };
            let to = change.map_or(end, |change| change.0);
            self.add_edge([from, to].map(node_of), owners);
            let Some((_, owner)) = change else { return };
            (from, owners) =
                (to, if is_left { [owner, owners[1]] } else { [owners[0], right.last()] });
        }
    }

    fn add_edge(&mut self, [from, to]: [Node; 2], [left, right]: [u32; 2]) {
        if from != to && left != right {
            self.edges.push(match left < right {
                true => Step { label: [left, right], from, to },
                false => Step { label: [right, left], from: to, to: from },
            });
        }
    }

    /// A feature for each owner, whose borders are thinned within a chord. Its rings may cross within that.
    pub(super) fn into_layer(mut self, chord: f64) -> Result<Layer, Error> {
        // A path is one step for each of its owners, whose label is its number and whether it runs backwards.
        let (mut paths, mut steps) =
            (Vec::<Vec<SpherePoint>>::new(), vec![Vec::new(); self.areas.len()]);
        self.edges.sort_unstable();
        for edges in self.edges.chunk_by(|a, b| a.label == b.label) {
            visit_walks(edges, &mut |walk| {
                let (from, to) = (edges[walk[0]].from, edges[walk[walk.len() - 1]].to);
                let nodes = [from].into_iter().chain(walk.iter().map(|&edge| edges[edge].to));
                let path = thinned(nodes.map(|node| node.map(f64::from_bits)).collect(), chord);
                let ([left, right], number) = (edges[0].label, paths.len() as u32);
                steps[left as usize].push(Step { label: [number, 0], from, to });
                steps[right as usize].push(Step { label: [number, 1], from: to, to: from });
                let snapped =
                    path.into_iter().map(|point| SpherePoint::snap(point, Precision::DEFAULT));
                snapped.collect::<Result<_, _>>().map(|path| paths.push(path))
            })?;
        }
        let mut layer = Layer::default();
        for (mut steps, area) in steps.into_iter().zip(self.areas) {
            steps.sort_unstable_by_key(|step| (step.from, step.label));
            let mut rings = Vec::new();
            visit_walks(&steps, &mut |walk| {
                let mut ring = Vec::new();
                for [number, is_backwards] in walk.iter().map(|&step| steps[step].label) {
                    let start = ring.len();
                    ring.extend(&paths[number as usize]);
                    if is_backwards == 1 {
                        ring[start..].reverse();
                    }
                }
                rings.push(ring);
                Ok(())
            })?;
            layer.add_exact_rings(&Vec::from_iter(rings.iter().map(Vec::as_slice)), Some(area))?;
        }
        Ok(layer)
    }
}
