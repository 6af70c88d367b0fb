//! A spacing on a quadtree over each face of a cube, and bilinear within a tile.

use super::FINEST;
use super::cones::Cone;
use crate::geometry::doubles::Doubles;
use crate::meshing::shape::distance;
use crate::spatial::cube::CubeFace;
use alloc::vec::Vec;

/// Corners and children are numbered by x + 2y.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) corners: [f32; 4],
    /// The first of four, or 0.
    pub(super) children: u32,
}

pub(in crate::meshing) struct Quadtree(pub(super) Vec<Node>);

/// A square of a cube's face, whose coordinates run from −1 to 1.
#[derive(Clone, Copy)]
pub(super) struct Square {
    face: CubeFace,
    low: [f64; 2],
    pub(super) size: f64,
}

impl Square {
    pub(super) fn of_face(face: u8) -> Self {
        Self { face: CubeFace(face.into()), low: [-1.0; 2], size: 2.0 }
    }

    /// The point at so many halves of its size.
    pub(super) fn point(self, [x, y]: [usize; 2]) -> Doubles {
        let at = |low: f64, halves: usize| low + self.size * halves as f64 / 2.0;
        self.face.vector([at(self.low[0], x), at(self.low[1], y)])
    }

    pub(super) fn corner(self, corner: usize) -> Doubles {
        self.point([corner % 2 * 2, corner / 2 * 2])
    }

    pub(super) fn child(self, child: usize) -> Self {
        let size = self.size / 2.0;
        let low =
            [self.low[0] + size * (child % 2) as f64, self.low[1] + size * (child / 2) as f64];
        Self { low, size, ..self }
    }

    /// About its area on the sphere, by the midpoint rule.
    pub(super) fn area(self) -> f64 {
        let height = self.face.turned(self.point([1, 1]))[2];
        (self.size * self.size * height * height * height).min(2.1)
    }
}

impl Quadtree {
    #[inline]
    pub(super) fn at(&self, point: Doubles) -> f64 {
        let face = CubeFace::of(point);
        let ([mut x, mut y], mut node) =
            (face.project(point).map(|at| 0.5 * at + 0.5), &self.0[face.0]);
        while node.children != 0 {
            let (right, up) = (u32::from(x >= 0.5), u32::from(y >= 0.5));
            (x, y) = (2.0 * x - f64::from(right), 2.0 * y - f64::from(up));
            node = &self.0[(node.children + right + 2 * up) as usize];
        }
        let [a, b, c, d] = node.corners.map(f64::from);
        ((a + (b - a) * x) * (1.0 - y) + (c + (d - c) * x) * y).max(FINEST)
    }

    /// The samples from which the spacing rises by nearly a slope or more.
    pub(super) fn steep_points(&self, slope: f64) -> Vec<Cone> {
        let mut cones = Vec::new();
        let mut waiting = Vec::from_iter((0..6).map(|face| (face as usize, Square::of_face(face))));
        while let Some((node, square)) = waiting.pop().filter(|_| slope.is_finite()) {
            let Node { corners, children } = self.0[node];
            if children != 0 {
                waiting
                    .extend((0..4).map(|child| (children as usize + child, square.child(child))));
                continue;
            }
            let points = [0, 1, 2, 3].map(|corner| square.corner(corner));
            for (&point, height) in points.iter().zip(corners.map(f64::from)) {
                let is_steep = |other: usize| {
                    f64::from(corners[other]) - height
                        > 0.9 * slope * distance(point, points[other])
                };
                cones.extend((0..4).any(is_steep).then(|| Cone::at(point, height)));
            }
        }
        cones
    }
}
