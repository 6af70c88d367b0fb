//! A spacing sampled on a quadtree over each face of a cube, and bilinear within a cell.
//!
//! Sampling first lets a function be called on whole arrays, makes a look-up cheap, and gives the
//! number of vertices before any is made.

use super::cones::{Cone, Cones};
use super::{FINEST, Field, VERTEX_AREA};
use crate::geometry::doubles::{Doubles, unit};
use crate::meshing::outline::Domain;
use crate::meshing::shape::{distance, snap};
use crate::meshing::{MeshError, Report};
use alloc::{vec, vec::Vec};

/// In the region, no cell is wider than this, nor than so many times its spacing.
const WIDEST: f64 = 0.05;
const WIDEST_IN_SPACINGS: f64 = 3.0;

/// Where interpolation is off by over this share, cells shrink to this share of the spacing.
const TOLERANCE: f64 = 0.03;
const NARROWEST_IN_SPACINGS: f64 = 0.7;

/// The cells that are split in one call of a function.
const BATCH: usize = 1 << 14;

/// Corners and children are numbered by x + 2y.
#[derive(Clone, Copy)]
struct Node {
    corners: [f32; 4],
    /// The first of four, or 0.
    children: u32,
}

pub(in crate::meshing) struct Quadtree(Vec<Node>);

/// A square of a cube's face, whose coordinates run from −1 to 1.
#[derive(Clone, Copy)]
struct Square {
    face: u8,
    low: [f64; 2],
    size: f64,
}

impl Square {
    fn of_face(face: u8) -> Self {
        Self { face, low: [-1.0; 2], size: 2.0 }
    }

    /// The point at so many halves of its size.
    fn point(self, [x, y]: [usize; 2]) -> Doubles {
        let at = |low: f64, halves: usize| low + self.size * halves as f64 / 2.0;
        let mut vector =
            [[1.0, -1.0][usize::from(self.face % 2)], at(self.low[0], x), at(self.low[1], y)];
        vector.rotate_right(usize::from(self.face / 2));
        unit(vector)
    }

    fn corner(self, corner: usize) -> Doubles {
        self.point([corner % 2 * 2, corner / 2 * 2])
    }

    fn child(self, child: usize) -> Self {
        let size = self.size / 2.0;
        let low =
            [self.low[0] + size * (child % 2) as f64, self.low[1] + size * (child / 2) as f64];
        Self { low, size, ..self }
    }

    /// About its area on the sphere, by the midpoint rule.
    fn area(self) -> f64 {
        let height = self.point([1, 1])[usize::from(self.face / 2)].abs();
        (self.size * self.size * height * height * height).min(2.1)
    }
}

impl Quadtree {
    #[inline]
    pub(super) fn at(&self, point: Doubles) -> f64 {
        let [a, b, c] = point.map(f64::abs);
        let axis = if a >= b && a >= c { 0 } else { 1 + usize::from(c > b) };
        let scale = 0.5 / point[axis].abs();
        let [mut x, mut y] = [1, 2].map(|offset| point[(axis + offset) % 3] * scale + 0.5);
        let mut node = &self.0[2 * axis + usize::from(point[axis] < 0.0)];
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

/// A cell that may need splitting.
#[derive(Clone, Copy)]
struct Cell {
    node: u32,
    square: Square,
    /// Whether it is plainly in the region, and not near its boundary.
    is_inside: bool,
    /// Whether its parent's interpolation was off.
    is_curved: bool,
}

type Values<'a> = &'a mut dyn FnMut(&[Doubles]) -> Result<Vec<f64>, MeshError>;

pub(super) struct Sampler<'a> {
    domain: &'a Domain<'a>,
    boundary: Option<Cones>,
    limit: usize,
    report: Report<'a>,
}

/// The middles of a square's sides, and its centre, in halves of its size.
const NEW_POINTS: [[usize; 2]; 5] = [[1, 0], [0, 1], [2, 1], [1, 2], [1, 1]];

impl<'a> Sampler<'a> {
    pub(super) fn new(domain: &'a Domain<'a>, limit: usize, report: Report<'a>) -> Self {
        Self { domain, boundary: None, limit, report }
    }

    pub(super) fn check(&self, estimate: f64, spacing: f64) -> Result<(), MeshError> {
        if estimate > self.limit as f64 {
            return Err(MeshError::TooManyVertices { estimate, limit: self.limit });
        }
        if spacing < FINEST { Err(MeshError::SpacingTooFine) } else { Ok(()) }
    }

    /// Splits cells level by level. Cells also split about each of the `dips` that they miss.
    pub(super) fn sample(
        &mut self,
        values: Values<'_>,
        dips: &Cones,
    ) -> Result<(Field, f64), MeshError> {
        let roots = [0, 1, 2, 3, 4, 5].map(Square::of_face);
        let points = roots.map(|square| [0, 1, 2, 3].map(|corner| square.corner(corner)));
        let node = |&four: &[f64; 4]| Node { corners: four.map(narrow), children: 0 };
        let mut nodes =
            Vec::from_iter(values(points.as_flattened())?.as_chunks().0.iter().map(node));
        let root = |(node, square)| Cell { node, square, is_inside: false, is_curved: false };
        let (mut level, mut finished) = (Vec::from_iter((0..).zip(roots).map(root)), 0.0);
        while !level.is_empty() {
            let (mut splitting, mut open, mut finest) = (Vec::new(), 0.0, f64::INFINITY);
            for cell in self.near_region(level, &nodes)? {
                let corners = nodes[cell.node as usize].corners.map(f64::from);
                let [least, most] =
                    [f64::min, f64::max].map(|f| corners.into_iter().fold(corners[0], f));
                let (area, centre) = (cell.square.area(), cell.square.point([1, 1]));
                let (width, mean) = (crate::word::sqrt(area), corners.iter().sum::<f64>() / 4.0);
                let misses_dip = || dips.has_near(centre, width, 0.8 * least);
                let splits = width > WIDEST.min(WIDEST_IN_SPACINGS * least)
                    || (cell.is_curved && width > NARROWEST_IN_SPACINGS * least)
                    || misses_dip();
                let vertices = |spacing: f64| match cell.is_inside {
                    true => area / VERTEX_AREA / spacing / spacing,
                    false => (area / spacing / spacing).min(width / spacing) / 4.0,
                };
                if splits && width > FINEST {
                    open += vertices(most);
                    splitting.push(cell);
                } else {
                    finished += vertices(mean);
                    finest = finest.min(least);
                }
            }
            // A wide cell's corners say little of what is between them.
            let is_resolved = splitting.first().is_none_or(|cell| cell.square.size < WIDEST);
            self.check(if is_resolved { finished + open } else { 0.0 }, finest)?;
            level = Vec::with_capacity(4 * splitting.len());
            for batch in splitting.chunks(BATCH) {
                (self.report)(0)?;
                let points =
                    batch.iter().flat_map(|cell| NEW_POINTS.map(|at| cell.square.point(at)));
                for (cell, new) in batch.iter().zip(values(&Vec::from_iter(points))?.as_chunks().0)
                {
                    split(cell, *new, &mut nodes, &mut level);
                }
            }
        }
        nodes.shrink_to_fit();
        Ok((Field::Sampled(Quadtree(nodes)), finished))
    }

    /// Drops the cells that are plainly outside the region, and marks those plainly inside.
    fn near_region(
        &mut self,
        mut cells: Vec<Cell>,
        nodes: &[Node],
    ) -> Result<Vec<Cell>, MeshError> {
        let arcs = || self.domain.arcs().flat_map(|arc| Cone::along(arc, 0.0)).collect();
        let boundary = self.boundary.get_or_insert_with(|| Cones::new(arcs()));
        let (mut clear, mut centres) = (Vec::new(), Vec::new());
        for (index, cell) in cells.iter().enumerate().filter(|(_, cell)| !cell.is_inside) {
            let centre = cell.square.point([1, 1]);
            let radius =
                (0..4).map(|i| distance(centre, cell.square.corner(i))).fold(0.0, f64::max);
            // A coarsened boundary strays by less than the spacing.
            let spacing = nodes[cell.node as usize].corners.into_iter().fold(1.0, f32::min);
            if !boundary.has_near(centre, radius + f64::from(spacing).min(radius), 1.0) {
                clear.push(index);
                centres.push(snap(centre)?);
            }
        }
        let mut stays = vec![true; cells.len()];
        for (index, is_inside) in clear.into_iter().zip(self.domain.holds(&centres)?) {
            (cells[index].is_inside, stays[index]) = (is_inside, is_inside);
        }
        let mut stays = stays.into_iter();
        cells.retain(|_| stays.next() == Some(true));
        Ok(cells)
    }
}

fn narrow(spacing: f64) -> f32 {
    (spacing as f32).max(f32::MIN_POSITIVE)
}

fn split(cell: &Cell, new: [f64; 5], nodes: &mut Vec<Node>, level: &mut Vec<Cell>) {
    let ([a, b, c, d], children) = (nodes[cell.node as usize].corners, nodes.len() as u32);
    let expected =
        [a + b, a + c, b + d, c + d, (a + b + c + d) / 2.0].map(|sum| f64::from(sum) / 2.0);
    let is_curved = new.iter().zip(expected).any(|(new, old)| (new - old).abs() > TOLERANCE * new);
    let [south, west, east, north, centre] = new.map(narrow);
    let quarters = [
        [a, south, west, centre],
        [south, b, centre, east],
        [west, centre, c, north],
        [centre, east, north, d],
    ];
    nodes[cell.node as usize].children = children;
    nodes.extend(quarters.map(|corners| Node { corners, children: 0 }));
    level.extend((0..4).map(|child| Cell {
        node: children + child as u32,
        square: cell.square.child(child),
        is_inside: cell.is_inside,
        is_curved,
    }));
}
