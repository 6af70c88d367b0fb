//! Point in a ring whose vertices are in a slice.

use super::{Containment, Distance, GreatArc, crossing_sign, orientation_sign};
use crate::{Error, SpherePoint};

/// The squared chord of 90° is 2, which is just over this many steps of 2^-31, squared.
const RIGHT_ANGLE_CHORD: u64 = 3_037_000_499;

/// A ring of great-circle arcs through a slice of points or of [keys](crate::Key). It needs no allocator and no floats.
///
/// It may run either way, cross itself, and repeat its first vertex or not. It encloses the points
/// about which it winds another number of times than about its outside, as the rings of a `Region` do.
///
/// ```
/// use ratsphere::geometry::{Containment, Ring};
/// use ratsphere::{Key, LatLon};
///
/// let at = |lat, lon| Key::snap(LatLon::new(lat, lon));
/// let corners = [at(-1, 179)?, at(-1, -179)?, at(1, -179)?, at(1, 179)?];
/// let fence = Ring::new(&corners)?;
/// assert_eq!(fence.locate(&at(0, 180)?.into()), Containment::Inside);
/// assert_eq!(fence.locate(&at(0, 0)?.into()), Containment::Outside);
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Ring<'a, V = SpherePoint> {
    vertices: &'a [V],
    /// A point that is outside, or its antipode. Leading bits decide more about the one that is nearer to the ring.
    reference: SpherePoint,
    is_reference_opposite: bool,
}

fn is_in_hemisphere(pole: &SpherePoint, point: &SpherePoint) -> bool {
    pole.is_within(Distance::of_chord(RIGHT_ANGLE_CHORD), point)
}

// The methods are out of line, so that only one's frame is on a small stack at a time.
impl<'a, V: Copy + Into<SpherePoint>> Ring<'a, V> {
    /// A ring whose vertices are all under 90°, or 10,000 km, from the first. The far side of the sphere is outside.
    ///
    /// # Errors
    /// [`Error::NoVertices`], or [`Error::RingTooWide`] for one that needs [`with_outside`](Self::with_outside).
    #[inline(never)]
    pub fn new(vertices: &'a [V]) -> Result<Self, Error> {
        let reference = (*vertices.first().ok_or(Error::NoVertices)?).into();
        match vertices.iter().all(|&vertex| is_in_hemisphere(&reference, &vertex.into())) {
            true => Ok(Self { vertices, reference, is_reference_opposite: true }),
            false => Err(Error::RingTooWide),
        }
    }

    /// A ring of any size, and a point that it does not enclose.
    ///
    /// # Errors
    /// [`Error::NoVertices`], [`Error::Antipodal`] if two that follow each other are opposite, or
    /// [`Error::OnRing`] if the point is on it.
    #[inline(never)]
    pub fn with_outside(vertices: &'a [V], outside: &SpherePoint) -> Result<Self, Error> {
        let first = (*vertices.first().ok_or(Error::NoVertices)?).into();
        let is_reference_opposite = !is_in_hemisphere(&first, outside);
        let reference = if is_reference_opposite { outside.antipode() } else { *outside };
        let own = Self { vertices, reference, is_reference_opposite };
        for [from, to] in own.edges() {
            if GreatArc::new(from, to)?.contains(outside) {
                return Err(Error::OnRing);
            }
        }
        Ok(own)
    }

    fn last(&self) -> SpherePoint {
        self.vertices[self.vertices.len() - 1].into()
    }

    /// The first is the one that closes the ring.
    fn edges(&self) -> impl Iterator<Item = [SpherePoint; 2]> {
        let mut last = self.last();
        self.vertices.iter().map(move |&to| [core::mem::replace(&mut last, to.into()), last])
    }

    /// Where a point lies, exactly. It looks at each edge.
    #[inline(never)]
    pub fn locate(&self, point: &SpherePoint) -> Containment {
        let side_of_outside = |from: &SpherePoint, to: &SpherePoint| {
            let side = orientation_sign([from, to, &self.reference]);
            if self.is_reference_opposite { side.reverse() } else { side }
        };
        // From the outside's antipode every half circle leads there, so take that through an axis.
        let is_on_diameter = [self.reference, self.reference.antipode()]
            .iter()
            .any(|end| end.is_within(Distance::ZERO, point));
        let is_on_z_axis = point.numerators[..2] == [0, 0];
        let axis = SpherePoint::trusted(if is_on_z_axis { [1, 0, 0] } else { [0, 0, 1] }, 1);
        let is_left = |vertex: &SpherePoint| match is_on_diameter {
            true => orientation_sign([point, &axis, vertex]).is_gt(),
            false => side_of_outside(vertex, point).is_gt(),
        };
        let (mut winding, mut was_left) = (0_isize, is_left(&self.last()));
        for ends @ [from, to] in self.edges() {
            let side = orientation_sign([&from, &to, point]);
            if side.is_eq() && GreatArc::trusted(ends).contains(point) {
                return Containment::Boundary;
            }
            let are_left = [core::mem::replace(&mut was_left, is_left(&to)), was_left];
            winding += crossing_sign(are_left, || side, || side_of_outside(&from, &to)) as isize;
        }
        if winding == 0 { Containment::Outside } else { Containment::Inside }
    }
}
