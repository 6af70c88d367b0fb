//! Distances to a line whose vertices are in a slice.

use super::distance::{angle_to_arc, metres_of};
use super::rough::{Rough, RoughGap, rough};
use super::{Distance, GreatArc};
use crate::{Error, SpherePoint};
use fixed::types::U32F32;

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
        let (at, [short, long]) = (rough(point), distance.rough_chords());
        self.arcs().any(|(arc, ends)| {
            RoughGap::to_arc_within(at, ends, long)
                .is_some_and(|gap| gap.is_surely_within(short) || arc.is_within(distance, point))
        })
    }

    /// Bounds on the metres to a point, as [`SpherePoint::metres_to`] gives them.
    #[inline(never)]
    pub fn metres_to(&self, point: &SpherePoint) -> [U32F32; 2] {
        let at = rough(point);
        let chord = self.arcs().fold(RoughGap::BEYOND_ALL, |chord, (_, ends)| {
            RoughGap::to_arc_within(at, ends, chord).map_or(chord, |gap| gap.lowered(chord))
        });
        let near =
            self.arcs().filter(|&(_, ends)| RoughGap::to_arc_within(at, ends, chord).is_some());
        let angles = near.map(|(arc, _)| angle_to_arc(point, [arc.start(), arc.end()]));
        metres_of(angles.min().expect("the nearest arc is near"))
    }
}
