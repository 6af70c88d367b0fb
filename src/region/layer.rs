//! Many features, as the rings that they came with.

use super::flat_edges::FlatEdges;
use super::{Coordinates, Doubts, Faults, Region, Rules};
use crate::geometry::approximate;
use crate::geometry::doubles::dot;
use crate::lists::edges;
use crate::overlay::margins::LONGEST_EDGE_COSINE;
use crate::overlay::operand::{Cycle, Operand};
use crate::overlay::places::NO_PLACE;
use crate::{Error, LatLon, Precision, SpherePoint};
use alloc::vec::Vec;
use core::fmt;

/// The snap of the middle of an edge that is too long for an overlay.
pub(crate) fn exact_middle_if_long(
    [from, to]: [SpherePoint; 2],
    precision: Precision,
) -> Result<Option<SpherePoint>, Error> {
    let (a, b) = (i128::from(*from.denominator()), i128::from(*to.denominator()));
    let sum = |i: usize| i128::from(from.numerators()[i]) * b + i128::from(to.numerators()[i]) * a;
    (dot(approximate(&from), approximate(&to)) < LONGEST_EDGE_COSINE)
        .then(|| SpherePoint::snap([0, 1, 2].map(sum), precision).map_err(|_| Error::Antipodal))
        .transpose()
}

/// A numbered list of features, each some polygons or a [`Region`].
///
/// Adding a feature only snaps it. An operation then repairs and combines all of them in one pass,
/// in time and memory that grow with their edges and crossings.
///
/// ```
/// use ratsphere::LatLon;
/// use ratsphere::region::{Layer, Rules};
///
/// let mut layer = Layer::new(Rules::default());
/// # #[cfg(feature = "std")]
/// layer.set_threads(2);
/// for west in [0.0, 1.0, 2.0] {
///     let corners = [(0.0, west), (0.0, west + 2.0), (1.0, west + 2.0), (1.0, west)];
///     layer.add_polygons([[corners.map(|(lat, lon)| LatLon::new(lat, lon))]])?;
/// }
/// assert_eq!((layer.len(), layer.union()?.polygons().len()), (3, 1));
/// assert!(layer.intersection()?.is_empty() && layer.xor()?.area() < layer.union()?.area());
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone)]
pub struct Layer {
    pub(super) rules: Rules,
    pub(crate) operand: Operand,
    /// The faults that reading the rings shows.
    pub(super) faults: Faults,
    /// Scratch space for a ring.
    pub(super) arcs: Vec<LatLon>,
    /// Whether its edges are flat. It lists no places; `added_points` has the numbers of those, in order.
    pub(super) edge_kind: FlatEdges,
    pub(super) added_points: Vec<u32>,
}

impl fmt::Debug for Layer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Layer").field("features", &self.len()).finish_non_exhaustive()
    }
}

impl Default for Layer {
    fn default() -> Self {
        Self::new(Rules::default())
    }
}

impl Layer {
    /// A layer with no features, which will read polygons by these rules.
    pub fn new(rules: Rules) -> Self {
        let (operand, faults, arcs, edge_kind, added_points) = Default::default();
        Self { rules, operand, faults, arcs, edge_kind, added_points }
    }

    /// Lets its operations use this many threads, with the same results. The default is one. They gain
    /// most where many small features lie apart.
    ///
    /// # Panics
    /// An operation panics if the system refuses to start a thread.
    #[cfg(feature = "std")]
    pub fn set_threads(&mut self, threads: usize) {
        self.operand.threads = threads;
    }

    pub(crate) fn of(region: &Region) -> Result<Self, Error> {
        let mut layer = Self::default();
        layer.add_region(region).map(|_| layer)
    }

    /// A layer of just these features, in this order.
    pub(crate) fn subset(&self, features: &[u32]) -> Self {
        let (operand, edge_kind) = (self.operand.subset(features), self.edge_kind.clone());
        let (mut own, mut start) = (Self { operand, edge_kind, ..Self::new(self.rules) }, 0);
        for &feature in features.iter().filter(|_| !self.added_points.is_empty()) {
            let points = self.operand.parts_of(feature).points;
            let before =
                |end: usize| self.added_points.partition_point(|&own| (own as usize) < end);
            let added = &self.added_points[before(points.start)..before(points.end)];
            own.added_points.extend(added.iter().map(|point| point - points.start as u32 + start));
            start += points.len() as u32;
        }
        own
    }

    /// The number of features.
    pub fn len(&self) -> usize {
        self.operand.len()
    }

    /// Whether it has no features.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds a feature and returns its number, counting from 0. Each polygon is a shell and then its
    /// holes. A ring may repeat its first vertex or not, and may be short or empty.
    ///
    /// # Errors
    /// If a coordinate is not finite or a latitude is beyond ±90°, or beyond
    /// [`MAX_VERTICES`](crate::delaunay::MAX_VERTICES) in the layer. The layer is then as it was.
    pub fn add_polygons<Ring: AsRef<[LatLon]>>(
        &mut self,
        polygons: impl IntoIterator<Item = impl IntoIterator<Item = Ring>>,
    ) -> Result<usize, Error> {
        self.add_feature((self.rules.precision, &self.rules.edge_kind()), |layer| {
            for rings in polygons {
                let polygon = layer.operand.add_polygon();
                for (index, ring) in rings.into_iter().enumerate() {
                    crate::cancellation::check()?;
                    let enclosure = layer.read_ring(ring.as_ref(), index > 0)?;
                    layer.operand.cycles.push(Cycle {
                        enclosure,
                        polygon,
                        is_hole: index > 0,
                        is_repaired: false,
                    });
                }
            }
            Ok(())
        })
    }

    /// Adds a feature of all that a ring winds about. The integral of its winding number is known to within 2π.
    pub(crate) fn add_ring_enclosing(
        &mut self,
        ring: &[LatLon],
        enclosure: f64,
    ) -> Result<(), Error> {
        self.add_polygons([[ring]])?;
        self.operand.cycles.last_mut().into_iter().for_each(|cycle| cycle.enclosure = enclosure);
        Ok(())
    }

    /// Adds a feature's polygons by these rules, in place of the layer's own, as the command, Python and
    /// JavaScript do. It returns what to [warn of](super::DoubtCounts). A latitude up to 0.001° beyond a pole is that pole.
    ///
    /// # Errors
    /// As for [`add_polygons`](Self::add_polygons).
    pub fn add(&mut self, mut feature: Coordinates, rules: Rules) -> Result<Doubts, Error> {
        let doubts = rules.review_polygons(&mut feature);
        self.add_by(&feature.polygons, rules).map(|_| doubts)
    }

    /// As [`add_polygons`](Self::add_polygons), by other rules than the layer's own.
    pub(crate) fn add_by(
        &mut self,
        polygons: &[Vec<Vec<LatLon>>],
        rules: Rules,
    ) -> Result<usize, Error> {
        let own = core::mem::replace(&mut self.rules, rules);
        let added = self.add_polygons(polygons);
        self.rules = own;
        added
    }

    /// Adds a feature whose rings have these of a region's vertices, ring by ring. `enclosure` is the
    /// integral of their winding number.
    pub(crate) fn add_rings_of(
        &mut self,
        region: &Region,
        rings: &[&[u32]],
        enclosure: f64,
    ) -> Result<usize, Error> {
        self.add_feature((region.precision, &region.flat), |layer| {
            for ring in rings {
                layer
                    .operand
                    .points
                    .extend(ring.iter().map(|&vertex| region.points[vertex as usize]));
                layer
                    .operand
                    .places
                    .extend(ring.iter().map(|&vertex| region.places[vertex as usize]));
                layer.operand.end_ring();
            }
            let polygon = layer.operand.add_polygon();
            layer.operand.cycles.push(Cycle {
                enclosure,
                polygon,
                is_hole: false,
                is_repaired: true,
            });
            Ok(())
        })
    }

    /// Adds a region as a feature, and returns its number.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`] beyond [`MAX_VERTICES`](crate::delaunay::MAX_VERTICES) in the layer.
    pub fn add_region(&mut self, region: &Region) -> Result<usize, Error> {
        self.add_feature((region.precision, &region.flat), |layer| {
            for ring in region.rings() {
                layer.operand.points.extend_from_slice(&region.points[ring.clone()]);
                layer.operand.places.extend_from_slice(&region.places[ring]);
                layer.operand.end_ring();
            }
            let polygon = layer.operand.add_polygon();
            layer.operand.cycles.push(Cycle {
                enclosure: region.area,
                polygon,
                is_hole: false,
                is_repaired: true,
            });
            Ok(())
        })
    }

    /// Adds what is left of some rings of exact points as a feature, which holds all that they together wind about.
    /// The integral of that winding number may be unknown for a single ring.
    pub(crate) fn add_exact_rings(
        &mut self,
        rings: &[&[SpherePoint]],
        area: Option<f64>,
    ) -> Result<usize, Error> {
        self.add_feature((self.rules.precision, &FlatEdges::default()), |layer| {
            let start = layer.operand.points.len();
            for ring in rings {
                for [from, to] in edges(ring).filter(|[from, to]| from != to) {
                    layer.operand.points.push(from);
                    layer
                        .operand
                        .points
                        .extend(exact_middle_if_long([from, to], layer.rules.precision)?);
                }
                layer.operand.end_ring();
            }
            layer.operand.places.resize(layer.operand.points.len(), NO_PLACE);
            layer.arcs.clear();
            let (enclosure, polygon) = (
                area.unwrap_or_else(|| layer.area_on_the_left(start, false)),
                layer.operand.add_polygon(),
            );
            layer.operand.cycles.push(Cycle {
                enclosure,
                polygon,
                is_hole: false,
                is_repaired: false,
            });
            Ok(())
        })
    }

    /// Those of the feature's places that `flat` lists are added ones.
    fn add_feature(
        &mut self,
        (precision, flat): (Precision, &FlatEdges),
        add: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let (mark, start) = (self.operand.start_feature(), self.operand.points.len());
        let outcome = add(self);
        let number = self.operand.end_feature(mark, precision, outcome);
        self.note_flat_edges(flat, start);
        number
    }

    /// For the points from `start` on, of which there are none if the feature was taken back.
    fn note_flat_edges(&mut self, flat: &FlatEdges, start: usize) {
        let places = &self.operand.places;
        self.added_points
            .truncate(self.added_points.partition_point(|&own| (own as usize) < places.len()));
        self.edge_kind.include(flat, start < places.len());
        if !flat.added.is_empty() {
            let added = (start..places.len()).filter(|&point| flat.is_added(&places[point]));
            self.added_points.extend(added.map(|point| point as u32));
        }
    }
}
