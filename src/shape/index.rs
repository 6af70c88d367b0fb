//! An index of many shapes, for joins.

use super::repeats::Repeats;
use super::{Envelope, Predicate, Shape, Surface};
use crate::geometry::doubles::Doubles;
use crate::overlay::margins::{SNAP_SHIFT, apart, step};
use crate::spatial::Bounds;
use crate::spatial::arcs::chord_of;
use crate::spatial::box_tree::{BoxTree, Node, local_order};
use crate::spatial::edge_index::{Probe, Role};
use crate::spatial::holder_grid::HolderGrid;
use crate::{Error, Precision, SpherePoint};
use alloc::{vec, vec::Vec};
use core::fmt;

/// A proposal: lines whose box has more squared radius for each edge are looked up edge by edge.
const LONG_EDGE_SQUARED: f64 = 1e-4;

/// A proposal: an index is loose if the boxes of its lines cover its own so many times.
const LOOSE_DEPTH: f64 = 8.0;

/// Numbered shapes, with a tree over the boxes of their polygons and of stretches of their lines.
///
/// Each answer is what asking every pair would give.
///
/// ```
/// use ratsphere::region::{Coordinates, Rules};
/// use ratsphere::shape::{Predicate, Shape, ShapeIndex, Surface};
/// use ratsphere::LatLon;
///
/// let point = |lon| Shape::new(Coordinates::point(LatLon::new(0.0, lon)), Rules::default());
/// let ports = ShapeIndex::new(vec![point(170.0)?, point(-179.0)?, point(0.0)?]);
/// assert_eq!(ports.query(&point(181.0)?, Predicate::Intersects)?, [1]);
/// assert_eq!(ports.within_distance(&point(179.0)?, 2e6, &Surface::EARTH)?, [0, 1]);
/// assert_eq!(ports.nearest(&point(179.0)?, 1, f64::INFINITY, &Surface::EARTH)?[0].feature, 1);
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone)]
pub struct ShapeIndex {
    shapes: Vec<Shape>,
    pub(super) tree: BoxTree,
    /// The shape of each leaf.
    pub(super) owners: Vec<u32>,
    /// The shapes that have no leaf of their own.
    pub(super) repeats: Repeats,
    pub(super) coarsest: Precision,
    /// Whether any shape has more than points.
    has_edges: bool,
    grid: Option<HolderGrid>,
}

impl fmt::Debug for ShapeIndex {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("ShapeIndex").field("shapes", &self.shapes.len()).finish_non_exhaustive()
    }
}

/// What matches a shape that no edge is near, of the shapes that hold it.
#[inline]
fn matches_among(holders: &[u32], predicate: Predicate, is_second: bool) -> &[u32] {
    let holds = match predicate {
        Predicate::Intersects => true,
        Predicate::CoveredBy | Predicate::Within => !is_second,
        Predicate::Covers | Predicate::Contains | Predicate::ContainsProperly => is_second,
        _ => false,
    };
    if holds { holders } else { &[] }
}

impl Shape {
    /// Boxes that together hold the shape, and little else.
    pub(super) fn for_each_box(&self, visit: &mut dyn FnMut(Bounds)) {
        let (region, index) = (&self.region, &self.index);
        if region.is_empty() {
            return self.visit_stretches((index.tree.root(), &index.tree.bounds), visit);
        }
        if region.polygon_ends.len() == 1 {
            return visit(self.bounds);
        }
        let (mut boxes, mut polygon) = (vec![Bounds::EMPTY; region.polygon_ends.len() + 1], None);
        for (number, slot) in index.slots.iter().enumerate() {
            let owner = match slot.role {
                Role::End => {
                    polygon = None;
                    continue;
                }
                Role::Ring => *polygon.get_or_insert_with(|| {
                    let ring = region.ring_ends.partition_point(|&end| end <= slot.source);
                    region.polygon_ends.partition_point(|&end| end as usize <= ring)
                }),
                Role::Line | Role::Point => region.polygon_ends.len(),
            };
            boxes[owner] = boxes[owner].with(&Bounds::of_arc(index.arc(number)));
        }
        boxes.pop().into_iter().filter(|_| !self.lines.is_empty()).for_each(&mut *visit);
        boxes.into_iter().for_each(|bounds| visit(self.with_inside(bounds)));
    }

    fn visit_stretches(&self, (node, bounds): (Node, &Bounds), visit: &mut dyn FnMut(Bounds)) {
        match node.level {
            // A line's last vertex starts no edge, and can have a node to itself.
            _ if *bounds == Bounds::EMPTY || self.is_empty() => {}
            0 | 1 => visit(*bounds),
            _ => {
                self.index.tree.children(node).for_each(|child| self.visit_stretches(child, visit))
            }
        }
    }
}

#[allow(
    clippy::missing_errors_doc,
    reason = "the one error is too many vertices, unless others are named"
)]
impl ShapeIndex {
    /// Numbers the shapes from 0.
    pub fn new(shapes: Vec<Shape>) -> Self {
        let mut leaves = Vec::new();
        for (shape, number) in shapes.iter().zip(0..) {
            let margin = shape.region.flat.margin();
            shape.for_each_box(&mut |bounds| leaves.push((bounds.grown(margin), number)));
        }
        let order = local_order(leaves.iter().map(|leaf| leaf.0.centre()));
        let mut leaves = Vec::from_iter(order.map(|leaf| leaves[leaf]));
        let repeats = Repeats::taken_from(&shapes, &mut leaves);
        let tree = BoxTree::new(leaves.iter().map(|leaf| leaf.0));
        let owners = leaves.into_iter().map(|leaf| leaf.1).collect();
        let coarsest = shapes
            .iter()
            .filter(|shape| shape.vertex_count() > 0)
            .map(|shape| shape.precision)
            .min();
        let mut own = Self {
            has_edges: shapes.iter().any(Shape::has_edges),
            shapes,
            tree,
            owners,
            repeats,
            coarsest: coarsest.unwrap_or(Precision::DEFAULT),
            grid: None,
        };
        if own.shapes.iter().any(|shape| !shape.region.is_empty()) {
            let extent = (own.tree.bounds, own.shapes.iter().map(Shape::vertex_count).sum());
            let mut arcs = own.shapes.iter().flat_map(|shape| shape.index.arcs());
            let margin =
                own.shapes.iter().fold(0.0, |most, own| own.region.flat.margin().max(most));
            // A point's envelope can then be looked up by its centre alone.
            let chord = apart(own.coarsest) + margin + Envelope::POINT_RADIUS;
            let grid = HolderGrid::new(extent, &mut arcs, chord, &|point| own.holders_at(point));
            drop(arcs);
            own.grid = grid;
        }
        own
    }

    /// The shapes whose regions hold a point that is far from their edges, in order.
    fn holders_at(&self, at: Doubles) -> Vec<u32> {
        let (target, mut found) = (Bounds::of_point(at), Vec::new());
        self.tree.any(&|bounds| bounds.meets(&target), &mut |leaf| {
            found
                .extend(self.repeats.starting_at(self.owners[leaf] as usize).map(|own| own as u32));
            false
        });
        found.sort_unstable();
        found.dedup();
        let point =
            SpherePoint::snap(at, Precision::DEFAULT).expect("a unit vector has a direction");
        found.retain(|&shape| {
            self.shapes[shape as usize].region_holds(crate::geometry::approximate(&point), &point)
        });
        found
    }

    /// By their numbers.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The shapes whose digits may be within a chord of those of one, or that may touch it. In order.
    pub(super) fn candidates(&self, shape: &Shape, chord: f64) -> Vec<usize> {
        let slack = match self.has_edges || shape.has_edges() {
            true => apart(if chord > 0.0 {
                self.coarsest.min(shape.precision)
            } else {
                self.coarsest.max(shape.precision)
            }),
            // Nothing is joined to a point, so only the two snaps count.
            false => 2.0 * SNAP_SHIFT * step(self.coarsest.min(shape.precision)),
        };
        let (chord, mut found) = (chord + slack + shape.region.flat.margin(), Vec::new());
        let mut note = |leaf: usize| {
            let owner = self.owners[leaf] as usize;
            found.extend((found.last() != Some(&owner)).then_some(owner));
            false
        };
        let has_long_edges =
            shape.bounds.radius_squared() > LONG_EDGE_SQUARED * shape.index.slots.len() as f64;
        if shape.region.is_empty() && has_long_edges {
            for slot in
                (0..shape.index.slots.len()).filter(|&slot| shape.index.role(slot) != Role::End)
            {
                let probe = Probe::new(shape.index.arc(slot), chord);
                self.tree.any(&|bounds| probe.meets(bounds), &mut note);
            }
        } else if !self.owners.is_empty() {
            shape.for_each_box(&mut |own| {
                let reach = own.grown(chord);
                self.tree.any(&|bounds| reach.meets(bounds), &mut note);
            });
        }
        found.sort_unstable();
        found.dedup();
        if !self.repeats.is_empty() {
            found = found.into_iter().flat_map(|first| self.repeats.starting_at(first)).collect();
            found.sort_unstable();
        }
        found
    }

    fn those(
        &self,
        mut found: Vec<usize>,
        test: impl Fn(&Shape) -> Result<bool, Error>,
    ) -> Result<Vec<usize>, Error> {
        let mut outcome = Ok(());
        found.retain(|&number| {
            test(&self.shapes[number]).unwrap_or_else(|error| {
                outcome = Err(error);
                false
            })
        });
        outcome.map(|()| found)
    }

    /// The numbers of the shapes of which a predicate holds, with the given shape first. In order.
    /// An empty shape matches nothing.
    pub fn query(&self, shape: &Shape, predicate: Predicate) -> Result<Vec<usize>, Error> {
        self.matches(shape, predicate, false)
    }

    /// As [`query`](Self::query), but with the given shape second if `is_second`.
    #[doc(hidden)]
    pub fn matches(
        &self,
        shape: &Shape,
        predicate: Predicate,
        is_second: bool,
    ) -> Result<Vec<usize>, Error> {
        let bounds = shape.bounds.grown(shape.region.flat.margin());
        let holders = self
            .grid
            .as_ref()
            .filter(|_| !shape.is_empty())
            .and_then(|grid| grid.holders_of(&bounds));
        if let Some(holders) = holders {
            return Ok(matches_among(holders, predicate, is_second)
                .iter()
                .map(|&own| own as usize)
                .collect());
        }
        self.those(self.candidates(shape, 0.0), |other| {
            if is_second { other.is(predicate, shape) } else { shape.is(predicate, other) }
        })
    }

    /// The [`matches`](Self::matches) of a feature, if its envelope tells them.
    #[doc(hidden)]
    #[inline]
    pub fn matches_of_envelope(
        &self,
        envelope: &Envelope,
        predicate: Predicate,
        is_second: bool,
    ) -> Option<&[u32]> {
        let holders =
            self.grid.as_ref().and_then(|grid| match envelope.radius <= Envelope::POINT_RADIUS {
                true => grid.holders_at(envelope.centre),
                false => grid.holders_of(&envelope.bounds()),
            });
        match holders {
            Some(holders) => Some(matches_among(holders, predicate, is_second)),
            None => self.is_beyond(envelope, apart(self.coarsest)).then_some(&[]),
        }
    }

    /// Whether a feature's envelope shows that no shape is within a distance.
    #[doc(hidden)]
    pub fn has_none_within(&self, envelope: &Envelope, distance: f64, surface: &Surface) -> bool {
        surface
            .chords_of(distance, self.coarsest)
            .is_ok_and(|[_, chord]| self.is_beyond(envelope, chord))
    }

    fn is_beyond(&self, envelope: &Envelope, chord: f64) -> bool {
        let reach = envelope.bounds().grown(chord);
        !self.tree.any(&|bounds| reach.meets(bounds), &mut |_| true)
    }

    /// Whether a join of so many rows and others is quicker with an index of the first. That is a proposal. A row
    /// costs several times as much in an index as when it is looked up.
    #[doc(hidden)]
    pub fn suits_first([first, second]: [usize; 2]) -> bool {
        second > 2 * first
    }

    /// Whether its lines are so long that their boxes lie many deep. A join is then quicker if they are looked up
    /// in an index of the other side, edge by edge. That is a proposal.
    #[doc(hidden)]
    pub fn is_loose(&self) -> bool {
        let mut sum = 0.0;
        for shape in self.shapes.iter().filter(|shape| shape.dimension() == Some(1)) {
            shape.for_each_box(&mut |bounds| sum += bounds.radius_squared());
        }
        sum > LOOSE_DEPTH * self.tree.bounds.radius_squared()
    }

    /// The numbers of the shapes within a distance, in order.
    ///
    /// # Errors
    /// [`Error::InvalidDistance`] if it is negative or NaN.
    pub fn within_distance(
        &self,
        shape: &Shape,
        distance: f64,
        surface: &Surface,
    ) -> Result<Vec<usize>, Error> {
        surface.chords_of(distance, shape.precision)?;
        let chord = chord_of(distance / surface.radii[0]);
        self.those(self.candidates(shape, chord), |other| {
            surface.are_within(shape, other, distance)
        })
    }
}
