//! Distances to a line whose vertices are in a slice.

use super::distance::{angle_to_arc, metres_of};
use super::{Distance, GreatArc};
use crate::{Error, SpherePoint};
use fixed::types::U32F32;

/// A unit vector in units of 2^-29, which are 12 mm on Earth. Each coordinate is within 2 of them.
type Rough = [i32; 3];

/// In those units, more than a rough chord and the radius in [`may_be_near`] can be off, which is 7 and 10.5.
const ROUGH_ERROR: u64 = 11;

/// Cutting the integers to 32 bits, and the reciprocal to 31, costs one unit, and so does the last shift.
fn rough(point: &SpherePoint) -> Rough {
    let leading = |value: i64| value << (point.denominator.leading_zeros() - 1) >> 31;
    let reciprocal = ((1 << 62) / leading(point.denominator).cast_unsigned()).cast_signed();
    point.numerators.map(|numerator| ((leading(numerator) * reciprocal) >> 33) as i32)
}

fn squared_length(vector: impl Fn(usize) -> i64) -> u64 {
    (0..3).map(|i| (vector(i) * vector(i)).cast_unsigned()).sum()
}

fn squared_chord(from: Rough, to: Rough) -> u64 {
    squared_length(|i| i64::from(from[i]) - i64::from(to[i]))
}

/// A filter: false only if the arc is further from the point than a chord, in rough units.
///
/// An arc lies in the ball that has its chord as a diameter. So twice the way from that chord's middle
/// to a near point is at most |a − b| + 2r, and (x + y)² ≤ 2(x² + y²). The first is within 14 units, and
/// |a − b| within 7.
fn may_be_near(point: Rough, [from, to]: [Rough; 2], chord: u64) -> bool {
    let twice_to_middle =
        squared_length(|i| 2 * i64::from(point[i]) - i64::from(from[i]) - i64::from(to[i]));
    twice_to_middle <= 2 * squared_chord(from, to) + 8 * (chord + ROUGH_ERROR).pow(2)
}

/// A line of great-circle arcs through a slice of points or of [keys](crate::Key). It needs no allocator and no floats.
///
/// Each question looks at every vertex, at little cost for those that are far away.
///
/// ```
/// use ratsphere::geometry::{Distance, Polyline};
/// use ratsphere::{Key, LatLon};
///
/// let at = |lat, lon| Key::snap(LatLon::from_e7(lat, lon));
/// let stops = [at(0, 0)?, at(0, 100_000)?, at(100_000, 100_000)?];
/// let (route, fix) = (Polyline::new(&stops)?, at(15_000, 50_000)?.to_point());
/// assert!(route.is_within(Distance::from_metres(200)?, &fix));
/// assert_eq!(route.metres_to(&fix).map(|bound| bound.to_num::<u32>()), [166; 2]);
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Polyline<'a, V = SpherePoint> {
    vertices: &'a [V],
}

// The public methods are out of line, so that only one's frame is on a small stack at a time.
impl<'a, V: Copy + Into<SpherePoint>> Polyline<'a, V> {
    /// Vertices may repeat, and a single one is a point. To measure to a ring, repeat its first vertex at the end.
    ///
    /// # Errors
    /// [`Error::NoVertices`], or [`Error::Antipodal`] if two that follow each other are opposite.
    #[inline(never)]
    pub fn new(vertices: &'a [V]) -> Result<Self, Error> {
        let mut last = (*vertices.first().ok_or(Error::NoVertices)?).into();
        for &vertex in &vertices[1..] {
            last = *GreatArc::new(last, vertex.into())?.end();
        }
        Ok(Self { vertices })
    }

    /// Each arc with its rough ends. A single vertex has one of no length.
    fn arcs(&self) -> impl Iterator<Item = (GreatArc, [Rough; 2])> {
        let with_rough = |&vertex: &V| {
            let point = vertex.into();
            (point, rough(&point))
        };
        let mut last = with_rough(&self.vertices[0]);
        self.vertices[usize::from(self.vertices.len() > 1)..].iter().map(move |vertex| {
            let from = core::mem::replace(&mut last, with_rough(vertex));
            (GreatArc::trusted([from.0, last.0]), [from.1, last.1])
        })
    }

    /// Whether a point is at most a distance away. That is exact.
    #[inline(never)]
    pub fn is_within(&self, distance: Distance, point: &SpherePoint) -> bool {
        let (at, chord) = (rough(point), distance.chord_above().div_ceil(4));
        self.arcs()
            .any(|(arc, ends)| may_be_near(at, ends, chord) && arc.is_within(distance, point))
    }

    /// Bounds on the metres to a point, as [`SpherePoint::metres_to`] gives them.
    #[inline(never)]
    pub fn metres_to(&self, point: &SpherePoint) -> [U32F32; 2] {
        let at = rough(point);
        let to_vertices = self.arcs().flat_map(|(_, ends)| ends).map(|end| squared_chord(at, end));
        let chord = to_vertices.fold(u64::MAX, u64::min).isqrt() + ROUGH_ERROR;
        let near = self.arcs().filter(|&(_, ends)| may_be_near(at, ends, chord));
        let angles = near.map(|(arc, _)| angle_to_arc(point, [arc.start(), arc.end()]));
        metres_of(angles.min().expect("the arcs at the nearest vertex are near"))
    }
}
