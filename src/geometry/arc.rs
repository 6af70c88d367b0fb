//! Great-circle arcs, and how they meet.

use super::{Vector, orientation_sign};
use crate::{Error, Precision, SpherePoint, Word};

/// The shortest arc between two points that are not opposite. It includes its ends, which may be
/// equal. An arc and its reverse are not `==`.
///
/// ```
/// use ratsphere::geometry::{GreatArc, Meeting};
/// use ratsphere::{LatLon, Precision, SpherePoint};
///
/// let at = |lat, lon| SpherePoint::<3, i64>::snap(LatLon::new(lat, lon), Precision::DEFAULT);
/// let equator = GreatArc::new(at(0, -10)?, at(0, 20)?)?;
/// let meridian = GreatArc::new(at(-5, 0)?, at(30, 0)?)?;
/// assert_eq!(equator.meet(&meridian), Meeting::Cross);
/// assert_eq!(equator.crossing(&meridian, Precision::DEFAULT)?, Some(at(0, 0)?));
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GreatArc<W: Word = i64> {
    ends: [SpherePoint<3, W>; 2],
}

/// What two arcs have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Meeting {
    /// Nothing.
    Apart,
    /// One point, which is an end of neither.
    Cross,
    /// One point, which is an end of one or both.
    Touch,
    /// An arc of positive length.
    Overlap,
}

impl<W: Word> GreatArc<W> {
    /// The arc from `start` to `end`.
    ///
    /// # Errors
    /// [`Error::Antipodal`] if they are opposite.
    pub fn new(start: SpherePoint<3, W>, end: SpherePoint<3, W>) -> Result<Self, Error> {
        if start == end.antipode() {
            Err(Error::Antipodal)
        } else {
            Ok(Self { ends: [start, end] })
        }
    }

    /// For ends that are known not to be opposite.
    pub(crate) fn trusted(ends: [SpherePoint<3, W>; 2]) -> Self {
        Self { ends }
    }

    /// Where the arc starts.
    pub fn start(&self) -> &SpherePoint<3, W> {
        &self.ends[0]
    }

    /// Where the arc ends.
    pub fn end(&self) -> &SpherePoint<3, W> {
        &self.ends[1]
    }

    fn normal(&self) -> Vector<W::Wide> {
        Vector::normal(self.start(), self.end())
    }

    fn side_of(&self, point: &SpherePoint<3, W>) -> i8 {
        orientation_sign([self.start(), self.end(), point]) as i8
    }

    /// Whether `point` lies exactly on the arc.
    ///
    /// ```
    /// # use ratsphere::geometry::GreatArc;
    /// let arc = GreatArc::<i64>::new("1 0 0".parse()?, "0 1 0".parse()?)?;
    /// assert!(arc.contains(arc.start()) && arc.contains(&"3/5 4/5 0".parse()?));
    /// assert!(!arc.contains(&arc.end().antipode()));
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn contains(&self, point: &SpherePoint<3, W>) -> bool {
        self.side_of(point) == 0
            && (self.ends.contains(point) || self.normal().has_between(self.ends.each_ref(), point))
    }

    /// The side of this arc on which `other` ends, if they cross. Each arc must separate the
    /// other's ends, and at the same one of the two points where their circles meet.
    fn crossed_towards(&self, other: &Self) -> Option<i8> {
        let side = self.side_of(other.end());
        let crosses = side != 0
            && self.side_of(other.start()) == -side
            && other.side_of(self.start()) == side
            && other.side_of(self.end()) == -side;
        crosses.then_some(side)
    }

    /// How the two arcs meet.
    pub fn meet(&self, other: &Self) -> Meeting {
        if self.crossed_towards(other).is_some() {
            return Meeting::Cross;
        }
        let mut shared = (self.ends.iter().filter(|end| other.contains(end)))
            .chain(other.ends.iter().filter(|end| self.contains(end)));
        match shared.next() {
            None => Meeting::Apart,
            Some(first) if shared.all(|point| point == first) => Meeting::Touch,
            Some(_) => Meeting::Overlap,
        }
    }

    /// The snap of the point where the arcs [cross](Meeting::Cross), or `None` if they do not.
    ///
    /// The crossing's direction is computed exactly and snapped once, so the result is within
    /// √2 · 2^-e of it however small the angle between the arcs.
    ///
    /// # Errors
    /// If `W` cannot hold the precision.
    pub fn crossing(
        &self,
        other: &Self,
        precision: Precision,
    ) -> Result<Option<SpherePoint<3, W>>, Error> {
        let snap = |side: i8| {
            let (first, second) = if side > 0 { (self, other) } else { (other, self) };
            SpherePoint::snap(first.normal().cross(&second.normal()).0, precision)
        };
        self.crossed_towards(other).map(snap).transpose()
    }
}
