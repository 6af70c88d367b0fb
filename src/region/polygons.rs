//! The region type, and its rings.

use super::flat_edges::FlatEdges;
use crate::geometry::area::{SPHERE_AREA, polygon_area, signed_area, total_area};
use crate::lists::{span, spans};
use crate::overlay::Traced;
use crate::{Error, LatLon, Precision, SpherePoint};
use alloc::{vec, vec::Vec};
use core::{fmt, ops::Range};

/// A closed part of the sphere, bounded by great-circle arcs between exact points.
///
/// It is a list of polygons. Each is connected, and lies to the left of each of its rings. No ring
/// meets itself, and two meet only at vertices. The empty region has no polygon, and the whole
/// sphere has one with no ring.
///
/// `==` compares the rings as they are stored. To compare point sets, use [`covers`](Self::covers).
#[derive(Clone)]
pub struct Region {
    pub(crate) points: Vec<SpherePoint>,
    /// The degrees that each point is written with.
    pub(crate) places: Vec<LatLon>,
    pub(crate) ring_ends: Vec<u32>,
    /// In rings.
    pub(crate) polygon_ends: Vec<u32>,
    pub(super) area: f64,
    /// The finest precision of its operands.
    pub(crate) precision: Precision,
    pub(crate) flat: FlatEdges,
}

impl PartialEq for Region {
    fn eq(&self, other: &Self) -> bool {
        (&self.points, &self.places, self.area, self.precision)
            == (&other.points, &other.places, other.area, other.precision)
            && (&self.ring_ends, &self.polygon_ends) == (&other.ring_ends, &other.polygon_ends)
    }
}

impl fmt::Debug for Region {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Region").field(&self.polygons()).finish()
    }
}

/// The empty region.
impl Default for Region {
    fn default() -> Self {
        Self::empty()
    }
}

impl Region {
    /// The region with no points.
    pub fn empty() -> Self {
        let (points, places, ring_ends, polygon_ends, flat) = Default::default();
        Self { points, places, ring_ends, polygon_ends, area: 0.0, precision: Precision::MIN, flat }
    }

    /// As the result of operands that have these flat edges.
    pub(crate) fn with_flat_edges(self, flat: &FlatEdges) -> Self {
        Self { flat: flat.among(&self.places), ..self }
    }

    pub(crate) fn of_traced(traced: Traced) -> Self {
        let Traced { points, places, ring_ends, polygon_ends, areas, precision } = traced;
        let (area, precision) = (total_area(&areas), precision.unwrap_or(Precision::MIN));
        Self { points, places, ring_ends, polygon_ends, area, precision, ..Self::empty() }
    }

    /// The whole sphere.
    pub fn sphere() -> Self {
        Self { polygon_ends: vec![0], area: SPHERE_AREA, ..Self::empty() }
    }

    /// Whether it has no points.
    pub fn is_empty(&self) -> bool {
        self.polygon_ends.is_empty()
    }

    /// Whether it is the whole sphere.
    pub fn is_sphere(&self) -> bool {
        self.polygon_ends == [0]
    }

    /// The number of vertices of all rings.
    pub fn vertex_count(&self) -> usize {
        self.points.len()
    }

    /// The region of some of its polygons, with arcs for edges.
    pub(crate) fn of_own_polygons(&self, polygons: &[usize]) -> Self {
        let mut own = Self { precision: self.precision, ..Self::empty() };
        for &polygon in polygons {
            let mut areas = Vec::new();
            for ring in span(&self.polygon_ends, polygon).map(|ring| span(&self.ring_ends, ring)) {
                areas.push(signed_area(&self.points[ring.clone()]));
                own.points.extend_from_slice(&self.points[ring.clone()]);
                own.places.extend_from_slice(&self.places[ring]);
                own.ring_ends.push(own.points.len() as u32);
            }
            own.polygon_ends.push(own.ring_ends.len() as u32);
            own.area += polygon_area(&mut areas);
        }
        own
    }

    /// Adds the polygons of a region that lies apart from this one. Both have arcs for edges.
    pub(crate) fn append(&mut self, other: &Self) -> Result<(), Error> {
        let (points, rings) = (self.points.len(), self.ring_ends.len() as u32);
        if points + other.points.len() > crate::delaunay::MAX_VERTICES {
            return Err(Error::TooManyVertices);
        }
        self.points.extend_from_slice(&other.points);
        self.places.extend_from_slice(&other.places);
        self.ring_ends.extend(other.ring_ends.iter().map(|end| end + points as u32));
        self.polygon_ends.extend(other.polygon_ends.iter().map(|end| end + rings));
        (self.area, self.precision) = (self.area + other.area, self.precision.max(other.precision));
        Ok(())
    }

    pub(crate) fn rings(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        spans(&self.ring_ends)
    }

    fn nested<'a, T>(&self, vertices: &'a [T]) -> Vec<Vec<&'a [T]>> {
        let ring = |ring: usize| &vertices[span(&self.ring_ends, ring)];
        let polygon = |polygon| span(&self.polygon_ends, polygon).map(ring).collect();
        (0..self.polygon_ends.len()).map(polygon).collect()
    }

    /// The polygons in degrees, for an engine on the sphere. Each has its shell and then its holes,
    /// and a ring does not repeat its first vertex.
    ///
    /// A vertex keeps the very doubles that it came with, with its longitude brought within ±180°,
    /// unless it is so near another edge that they could cross. The rings are valid as they stand.
    pub fn polygons(&self) -> Vec<Vec<&[LatLon]>> {
        self.nested(&self.places)
    }

    /// Whether the default rules would read a shell of it as its other side.
    #[cfg(feature = "cli")]
    pub(crate) fn needs_orientation(&self) -> bool {
        use crate::geometry::area::{positive_area, signed_area};
        let is_misread = |(places, points): (Vec<&[LatLon]>, Vec<&[SpherePoint]>)| {
            // The two readings differ by the whole sphere or not at all.
            places.first().is_some_and(|shell| {
                let as_read = super::reading::rules::enclosure(shell).0;
                (as_read - positive_area(signed_area(points[0]))).abs() > SPHERE_AREA / 2.0
            })
        };
        self.polygons().into_iter().zip(self.exact_polygons()).any(is_misread)
    }

    /// The same polygons, with the exact points.
    ///
    /// ```
    /// # use ratsphere::region::Region;
    /// let ring = ["1 0 0".parse()?, "0 1 0".parse()?, "0 0 1".parse()?];
    /// let octant = Region::from_ring(&ring)?;
    /// assert!(octant.exact_polygons() == [[ring]] && octant.vertex_count() == 3);
    /// assert!(Region::sphere().exact_polygons()[0].is_empty() && Region::empty().polygons().is_empty());
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn exact_polygons(&self) -> Vec<Vec<&[SpherePoint]>> {
        self.nested(&self.points)
    }
}
