//! Geometries as plain doubles: what every front end reads into, and writes from.

use super::Rules;
use crate::LatLon;
use crate::geometry::flat_edge::MIN_TOLERANCE_METRES;
use alloc::{vec, vec::Vec};

/// The points, lines and polygons of one feature, in degrees and unchecked.
///
/// ```
/// use ratsphere::{LatLon, region::Coordinates};
///
/// let mut feature = Coordinates::line([LatLon::new(0.0, 0.0), LatLon::new(1.0, 1.0)]);
/// feature.points.push(LatLon::new(5.0, 5.0));
/// assert_eq!(feature.dimension(), 1);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Coordinates {
    /// Single places.
    pub points: Vec<LatLon>,
    /// Each line's vertices, from its start to its end.
    pub lines: Vec<Vec<LatLon>>,
    /// Each polygon's shell and then its holes. A ring may repeat its first vertex or not.
    pub polygons: Vec<Vec<Vec<LatLon>>>,
    /// That of an empty geometry's type.
    pub(crate) empty_dimension: Option<u8>,
}

impl Coordinates {
    /// One point.
    pub fn point(place: LatLon) -> Self {
        Self { points: vec![place], ..Self::default() }
    }

    /// One line.
    pub fn line(vertices: impl Into<Vec<LatLon>>) -> Self {
        Self { lines: vec![vertices.into()], ..Self::default() }
    }

    /// One polygon: a shell and then its holes.
    pub fn polygon(rings: impl IntoIterator<Item = impl Into<Vec<LatLon>>>) -> Self {
        Self::of_polygons(vec![rings.into_iter().map(Into::into).collect()])
    }

    pub(crate) fn of_polygons(polygons: Vec<Vec<Vec<LatLon>>>) -> Self {
        Self { polygons, ..Self::default() }
    }

    /// 2 with any polygon, else 1 with any line, else 0 with any point. With nothing it is that of
    /// the empty geometry that it came from, or 2.
    pub fn dimension(&self) -> u8 {
        match (self.polygons.is_empty(), self.lines.is_empty(), self.points.is_empty()) {
            (false, ..) => 2,
            (_, false, _) => 1,
            (_, _, false) => 0,
            _ => self.empty_dimension.unwrap_or(2),
        }
    }

    /// Whether it has any point, or any line with a vertex.
    #[doc(hidden)]
    pub fn has_points_or_lines(&self) -> bool {
        !self.points.is_empty() || self.lines.iter().any(|line| !line.is_empty())
    }

    pub(crate) fn places_mut(&mut self) -> impl Iterator<Item = &mut LatLon> {
        let paths = self.lines.iter_mut().chain(self.polygons.iter_mut().flatten());
        self.points.iter_mut().chain(paths.flatten())
    }
}

/// The tolerance of a buffer, as a share of its distance, unless another is given.
pub(crate) const BUFFER_TOLERANCE: f64 = 0.001;

/// How results are written.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Form {
    /// For engines on the sphere: uncut, with arcs for edges and the inside on the left. The whole
    /// sphere is a polygon with no ring.
    Sphere,
    /// For flat maps, as RFC 7946 has it: cut at the antimeridian, closed along the poles, and with
    /// arcs followed to within so many metres on Earth.
    Map(f64),
    /// As [`Map`](Self::Map), for a reader that takes edges as [flat](super::Rules::flat_edges). The places
    /// that only followed such edges are left out again.
    FlatMap(f64),
}

impl Form {
    /// The metres to which front ends follow arcs, unless they are told otherwise.
    pub const MAP_TOLERANCE: f64 = 10.0;

    /// The form that a user has asked for, if any, and else the front end's default.
    #[doc(hidden)]
    pub fn chosen(
        is_for_sphere: Option<bool>,
        is_sphere_default: bool,
        tolerance: Option<f64>,
    ) -> Self {
        if is_for_sphere.unwrap_or(is_sphere_default) {
            Self::Sphere
        } else {
            Self::Map(tolerance.unwrap_or(Self::MAP_TOLERANCE))
        }
    }

    /// The form in which results are read back by these rules.
    #[doc(hidden)]
    #[must_use]
    pub fn for_rules(self, rules: Rules) -> Self {
        match (self, rules.flat_tolerance) {
            (Self::Map(metres), Some(_)) => Self::FlatMap(metres),
            _ => self,
        }
    }

    /// The metres to which a map follows arcs. The sphere has none.
    pub(crate) fn map_tolerance(self) -> Option<f64> {
        match self {
            Self::Map(metres) | Self::FlatMap(metres) => Some(metres),
            Self::Sphere => None,
        }
    }

    /// The least tolerance in metres that front ends take, for reading or for writing.
    #[doc(hidden)]
    pub const LEAST_TOLERANCE: f64 = MIN_TOLERANCE_METRES;

    /// Whether front ends take this tolerance. Elsewhere, a finer one counts as the least.
    #[doc(hidden)]
    pub fn is_valid_tolerance(metres: f64) -> bool {
        (Self::LEAST_TOLERANCE..f64::INFINITY).contains(&metres)
    }

    /// The metres to which a map may follow the arcs of a [buffer](crate::shape::Surface::buffer),
    /// which leaves a tenth of its tolerance for that.
    #[doc(hidden)]
    pub fn tolerance_for_buffer(distance: f64, tolerance: Option<f64>) -> f64 {
        if distance == 0.0 {
            Self::MAP_TOLERANCE
        } else {
            0.09 * tolerance.unwrap_or(BUFFER_TOLERANCE * distance.abs())
        }
    }

    /// The metres to which a map may follow the arcs of [cells](crate::shape::Surface::voronoi_polygons) with this
    /// tolerance. They keep the polygons' own edges, so it is no coarser than usual.
    #[doc(hidden)]
    pub fn tolerance_for_cells(tolerance: f64) -> f64 {
        (0.09 * tolerance).min(Self::MAP_TOLERANCE)
    }

    /// How a distance in metres is shared between [simplifying](crate::shape::Surface::simplify) and
    /// following the arcs of the result. A map gets a tenth, or what is asked for up to a half, so
    /// that it does not put the vertices back.
    #[doc(hidden)]
    pub fn shares_of_simplifying(self, distance: f64, asked: Option<f64>) -> (f64, f64) {
        match self.map_tolerance() {
            Some(_) if distance > 0.0 => {
                let followed = asked.map_or(distance / 10.0, |asked| asked.min(distance / 2.0));
                (distance - followed, followed)
            }
            metres => (distance, metres.unwrap_or(0.0)),
        }
    }

    /// The same form, with another tolerance if it has one.
    #[must_use]
    #[doc(hidden)]
    pub fn followed_within(self, metres: f64) -> Self {
        match self {
            Self::Sphere => self,
            Self::Map(_) => Self::Map(metres),
            Self::FlatMap(_) => Self::FlatMap(metres),
        }
    }
}
