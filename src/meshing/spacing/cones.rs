//! Points and arcs that each have a spacing, in a tree of boxes. With a limit on its slope, the
//! spacing is the lower envelope of the cones that rise from them.

use crate::geometry::doubles::{Doubles, dot};
use crate::meshing::shape::{along, arc_length, distance_to_arc, squared_distance};
use crate::word::sqrt;
use alloc::{vec, vec::Vec};

/// Longer arcs are cut, so that their boxes are tight.
const LONGEST_ARC: f64 = 0.05;

const LEAF_SIZE: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Cone {
    arc: [Doubles; 2],
    height: f64,
}

impl Cone {
    pub(super) fn at(point: Doubles, height: f64) -> Self {
        Self { arc: [point; 2], height }
    }

    pub(super) fn along([a, b]: [Doubles; 2], height: f64) -> impl Iterator<Item = Self> {
        let length = arc_length(a, b);
        let count = (length / LONGEST_ARC) as u32 + 1;
        let end = move |step: u32| match step {
            0 => a,
            _ if step == count => b,
            _ => along(a, b, length * f64::from(step) / f64::from(count)),
        };
        (0..count).map(move |step| Self { arc: [end(step), end(step + 1)], height })
    }
}

#[derive(Clone, Copy)]
struct Bounds {
    low: Doubles,
    high: Doubles,
    height: f64,
}

impl Bounds {
    const EMPTY: Self = Self { low: [2.0; 3], high: [-2.0; 3], height: f64::INFINITY };

    fn with(self, &Cone { arc: [a, b], height }: &Cone) -> Self {
        // Twice the arc's bulge, and more than any rounding of a distance.
        let margin = squared_distance(a, b) / 4.0 + 1e-12;
        Self {
            low: core::array::from_fn(|i| self.low[i].min(a[i].min(b[i]) - margin)),
            high: core::array::from_fn(|i| self.high[i].max(a[i].max(b[i]) + margin)),
            height: self.height.min(height),
        }
    }

    fn distance(&self, point: Doubles) -> f64 {
        let gap = |i: usize| (self.low[i] - point[i]).max(point[i] - self.high[i]).max(0.0);
        let gaps = [gap(0), gap(1), gap(2)];
        sqrt(dot(gaps, gaps))
    }
}

/// Node i has the children 2i and 2i + 1, which have the halves of its cones.
pub(super) struct Cones {
    cones: Vec<Cone>,
    nodes: Vec<Bounds>,
}

impl Cones {
    pub(super) fn new(mut cones: Vec<Cone>) -> Self {
        let leaves = cones.len().div_ceil(LEAF_SIZE).next_power_of_two();
        let mut nodes = vec![Bounds::EMPTY; 2 * leaves];
        let mut waiting = vec![(1, &mut cones[..])];
        while let Some((node, cones)) = waiting.pop() {
            let Bounds { low, high, .. } = *{
                nodes[node] = cones.iter().fold(Bounds::EMPTY, Bounds::with);
                &nodes[node]
            };
            if cones.len() > LEAF_SIZE {
                let axis = (0..3).max_by_key(|&i| (high[i] - low[i]).to_bits()).unwrap_or(0);
                let middle = cones.len() / 2;
                cones.select_nth_unstable_by(middle, |a, b| {
                    a.arc[0][axis].total_cmp(&b.arc[0][axis])
                });
                let (first, second) = cones.split_at_mut(middle);
                waiting.extend([(2 * node, first), (2 * node + 1, second)]);
            }
        }
        Self { cones, nodes }
    }

    /// The least of `bound` and each cone's cost, which rises with its height and its distance.
    pub(super) fn least(&self, point: Doubles, bound: f64, cost: impl Fn(f64, f64) -> f64) -> f64 {
        self.search(1, &self.cones, point, bound, &cost)
    }

    /// Whether a cone below a height is within a distance.
    pub(super) fn has_near(&self, point: Doubles, radius: f64, height: f64) -> bool {
        self.least(point, 1.0, |h, d| if h < height && d < radius { 0.0 } else { 1.0 }) < 1.0
    }

    fn search(
        &self,
        node: usize,
        cones: &[Cone],
        point: Doubles,
        mut best: f64,
        cost: &impl Fn(f64, f64) -> f64,
    ) -> f64 {
        if cones.len() <= LEAF_SIZE {
            let costs =
                cones.iter().map(|cone| cost(cone.height, distance_to_arc(point, cone.arc)));
            return costs.fold(best, f64::min);
        }
        let (first, second) = cones.split_at(cones.len() / 2);
        let mut children = [(2 * node, first), (2 * node + 1, second)].map(|(node, cones)| {
            (cost(self.nodes[node].height, self.nodes[node].distance(point)), node, cones)
        });
        if children[1].0 < children[0].0 {
            children.swap(0, 1);
        }
        for (least, node, cones) in children {
            if least < best {
                best = self.search(node, cones, point, best, cost);
            }
        }
        best
    }
}
