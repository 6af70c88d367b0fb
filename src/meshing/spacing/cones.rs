//! Points and arcs that each have a spacing, in a tree of boxes. With a limit on its slope, the
//! spacing is the lower envelope of the cones that rise from them.

use crate::geometry::doubles::Doubles;
use crate::spatial::Bounds;
use crate::spatial::arcs::{angle_between, distance_to_arc, point_at};
use crate::spatial::box_tree::{BRANCHES, BoxTree, Node, local_order};
use crate::word::sqrt;
use alloc::vec::Vec;

/// Longer arcs are cut, so that their boxes are tight.
const LONGEST_ARC: f64 = 0.05;

const LEAF_SIZE: usize = 4;

#[derive(Clone, Copy)]
pub(in crate::meshing) struct Cone {
    arc: [Doubles; 2],
    height: f64,
}

impl Cone {
    pub(in crate::meshing) fn at(point: Doubles, height: f64) -> Self {
        Self { arc: [point; 2], height }
    }

    pub(in crate::meshing) fn along(
        [a, b]: [Doubles; 2],
        height: f64,
    ) -> impl Iterator<Item = Self> {
        let length = angle_between([a, b]);
        let count = (length / LONGEST_ARC) as u32 + 1;
        let end = move |step: u32| match step {
            0 => a,
            _ if step == count => b,
            _ => point_at([a, b], length * f64::from(step) / f64::from(count)),
        };
        (0..count).map(move |step| Self { arc: [end(step), end(step + 1)], height })
    }
}

pub(in crate::meshing) struct Cones {
    /// Each leaf of the tree has a few in a row.
    cones: Vec<Cone>,
    tree: BoxTree,
    /// The least height under each node.
    heights: Vec<f64>,
}

impl Cones {
    pub(in crate::meshing) fn new(cones: Vec<Cone>) -> Self {
        let cones =
            Vec::from_iter(local_order(cones.iter().map(|cone| cone.arc[0])).map(|own| cones[own]));
        let bounds = |leaf: &[Cone]| {
            leaf.iter().fold(Bounds::EMPTY, |all, cone| all.with(&Bounds::of_arc(cone.arc)))
        };
        let height =
            |leaf: &[Cone]| leaf.iter().map(|cone| cone.height).fold(f64::INFINITY, f64::min);
        let tree = BoxTree::new(cones.chunks(LEAF_SIZE).map(bounds));
        Self {
            heights: tree.least_values(cones.chunks(LEAF_SIZE).map(height).collect()),
            cones,
            tree,
        }
    }

    /// The least of `bound` and each cone's cost, which rises with its height and its distance.
    pub(in crate::meshing) fn least(
        &self,
        point: Doubles,
        bound: f64,
        cost: impl Fn(f64, f64) -> f64,
    ) -> f64 {
        self.search(self.tree.root(), (point, &Bounds::of_point(point)), bound, &cost)
    }

    /// Whether a cone below a height is within a distance.
    pub(in crate::meshing) fn has_near(&self, point: Doubles, radius: f64, height: f64) -> bool {
        self.least(point, 1.0, |h, d| if h < height && d < radius { 0.0 } else { 1.0 }) < 1.0
    }

    fn search(
        &self,
        node: Node,
        target @ (point, near): (Doubles, &Bounds),
        mut best: f64,
        cost: &impl Fn(f64, f64) -> f64,
    ) -> f64 {
        if node.level == 0 {
            let cones = self.cones[node.index as usize * LEAF_SIZE..].iter().take(LEAF_SIZE);
            return cones
                .map(|cone| cost(cone.height, distance_to_arc(point, cone.arc)))
                .fold(best, f64::min);
        }
        let mut children = [(f64::INFINITY, node); BRANCHES];
        for (entry, (child, bounds)) in children.iter_mut().zip(self.tree.children(node)) {
            let height = self.heights[self.tree.position(child)];
            *entry = (cost(height, sqrt(bounds.gap_squared(near))), child);
        }
        children.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for (least, child) in children {
            if least < best {
                best = self.search(child, target, best, cost);
            }
        }
        best
    }
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;
    use crate::geometry::doubles::{plus, scaled, unit};

    #[test]
    fn the_tree_finds_what_asking_every_cone_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for size in [1e-7, 1e-3, 0.04] {
            let mut near = |centre: Doubles, size: f64| {
                unit(plus(centre, scaled([(); 3].map(|()| rng.f64() - 0.5), size)))
            };
            let arcs = [(); 300].map(|()| {
                let from = near([0.6, 0.0, 0.8], 20.0 * size);
                [from, near(from, size)]
            });
            let height_of = |index: usize| size * (index % 7) as f64;
            let cones = Cones::new(
                arcs.iter()
                    .enumerate()
                    .map(|(index, &arc)| Cone { arc, height: height_of(index) })
                    .collect(),
            );
            for point in [(); 100].map(|()| near([0.6, 0.0, 0.8], 30.0 * size)) {
                let cost = |height: f64, distance: f64| height + 0.7 * distance;
                let costs = arcs
                    .iter()
                    .enumerate()
                    .map(|(index, &arc)| cost(height_of(index), distance_to_arc(point, arc)));
                assert_eq!(cones.least(point, 9.0, cost), costs.fold(9.0, f64::min));
            }
        }
    }
}
