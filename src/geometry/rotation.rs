//! Rational rotation matrices.

use super::turn::{Angle, Turn};
use crate::point::View;
use crate::word::{Integer, dot};
use crate::{BlackBox, DirectionIn, Error, Precision, Scalar, SpherePoint, Strategy, Word};
use core::array::from_fn;
use num_bigint::BigInt;
use num_rational::BigRational;

/// A rotation of the plane (`D` = 2) or of space (`D` = 3): a rational matrix R with RᵀR = I and
/// det R = 1 exactly, in lowest terms.
///
/// Denominators multiply as rotations are applied, so the word is `BigInt` unless you name another.
///
/// ```
/// use ratsphere::geometry::{Angle, Rotation};
/// use ratsphere::{LatLon, Precision, SpherePoint};
///
/// let rotation = Rotation::<3>::from_axis_angle([0, 0, 1], Angle::Degrees(30), 1e-9)?;
/// let point: SpherePoint = SpherePoint::snap(LatLon::new(48.7758, 9.1829), Precision::DEFAULT)?;
/// let turned = rotation.apply(&point)?;
/// assert!((turned.to_lat_lon().lon - 39.1829).abs() < 1e-6);
/// assert_eq!(rotation.inverse().apply(&turned)?.convert(), Ok(point));
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rotation<const D: usize = 3, W = BigInt> {
    rows: [[W; D]; D],
    denominator: W,
}

/// The point of least denominator whose angle from a direction is at most `tolerance / parts`. At
/// any precision the chord is over 511/512 of the angle.
fn smallest_within<const D: usize>(
    direction: impl DirectionIn<D>,
    tolerance: &impl Scalar,
    parts: i32,
) -> Result<SpherePoint<D, BigInt>, Error> {
    let chord = tolerance.exact_ratio()? * BigRational::new(511.into(), (512 * parts).into());
    Ok(SpherePoint::snap_with(direction, Precision::for_epsilon(chord, D)?, Strategy::Smallest)?
        .point)
}

impl<W: Word> Rotation<2, W> {
    /// The rotation that takes (1, 0) exactly to `point`.
    ///
    /// ```
    /// # use ratsphere::geometry::Rotation;
    /// let rotation = Rotation::<2, i64>::from_point(&"3/5 4/5".parse()?);
    /// let twice = rotation.then(&rotation)?;
    /// assert_eq!((twice.numerators(), twice.denominator()), (&[[-7, -24], [24, -7]], &25));
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn from_point(point: &SpherePoint<2, W>) -> Self {
        let point = point.reduced();
        let [cos, sin] = point.numerators().clone();
        Self {
            rows: [[cos.clone(), sin.negated()], [sin, cos]],
            denominator: point.denominator().clone(),
        }
    }

    /// A rotation with small entries, within `tolerance` radians of `angle`. Its denominator is
    /// typically about 1 / `tolerance`.
    ///
    /// # Errors
    /// If the angle is not finite, the tolerance is not positive, or `W` is too small.
    ///
    /// ```
    /// # use ratsphere::geometry::{Angle, Rotation};
    /// let rotation = Rotation::<2>::from_angle(Angle::Radians(1.0), 1e-6)?;
    /// assert!((rotation.to_f64()[0][0] - 1_f64.cos()).abs() < 1e-6);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn from_angle<T: Scalar>(angle: Angle<T>, tolerance: impl Scalar) -> Result<Self, Error> {
        Ok(Self::from_point(
            &smallest_within(BlackBox(Turn::planar(&angle)?), &tolerance, 1)?.convert()?,
        ))
    }
}

impl<W: Word> Rotation<3, W> {
    /// The rotation of the unit quaternion (w, x, y, z), exactly.
    ///
    /// # Errors
    /// If `W` is too small for the square of its denominator.
    ///
    /// ```
    /// # use ratsphere::SpherePoint;
    /// # use ratsphere::geometry::Rotation;
    /// let exact = Rotation::<3, i64>::from_unit_quaternion(&SpherePoint::new([1_i64; 4], 2)?)?;
    /// assert_eq!(exact.numerators(), &[[0, 0, 1], [1, 0, 0], [0, 1, 0]]);
    /// assert_eq!(exact, Rotation::from_quaternion([0.5; 4], 1e-6)?);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn from_unit_quaternion<V: Word>(quaternion: &SpherePoint<4, V>) -> Result<Self, Error> {
        let [w, axis @ ..] = quaternion.numerators().each_ref().map(Integer::widened::<V::Wide>);
        let diagonal = w.squared().minus(&dot(&axis, &axis));
        let entry = |row: usize, column: usize| {
            let rest = if row == column {
                diagonal.clone()
            } else {
                w.times(&axis[3 - row - column]).shifted_left(1).negated_if(column == (row + 1) % 3)
            };
            axis[row].times(&axis[column]).shifted_left(1).plus(&rest)
        };
        Self::narrowed(
            from_fn(|row| from_fn(|column| entry(row, column))),
            &quaternion.denominator().widened::<V::Wide>().squared(),
        )
    }

    /// A rotation with small entries that differs from that of the quaternion (w, x, y, z), of any
    /// length, by a turn of at most `tolerance` radians. Its denominator is typically 10 to
    /// 50 times 1 / `tolerance`², and at times far more.
    ///
    /// # Errors
    /// If the quaternion is zero or not finite, the tolerance is not positive, or `W` is too small.
    pub fn from_quaternion(
        quaternion: impl DirectionIn<4>,
        tolerance: impl Scalar,
    ) -> Result<Self, Error> {
        // Rotations differ by twice the angle between their quaternions.
        Self::from_unit_quaternion(&smallest_within(quaternion, &tolerance, 2)?)
    }

    /// As [`from_quaternion`](Self::from_quaternion), for a right-handed turn about an axis of any
    /// length.
    ///
    /// # Errors
    /// As there.
    pub fn from_axis_angle<T: Scalar>(
        axis: [impl Scalar; 3],
        angle: Angle<T>,
        tolerance: impl Scalar,
    ) -> Result<Self, Error> {
        Self::from_quaternion(BlackBox(Turn::about(&axis, &angle)?), tolerance)
    }
}

impl<const D: usize, W: Word> Rotation<D, W> {
    fn narrowed<Z: Integer>(wide: [[Z; D]; D], denominator: &Z) -> Result<Self, Error> {
        let mut rows: [[W; D]; D] = from_fn(|_| from_fn(|_| W::small(0)));
        let denominator = View { numerators: wide.as_flattened(), denominator }
            .convert_reduced(rows.as_flattened_mut())?;
        Ok(Self { rows, denominator })
    }

    /// The matrix by rows, over [`denominator`](Self::denominator).
    pub fn numerators(&self) -> &[[W; D]; D] {
        &self.rows
    }

    /// The shared denominator.
    pub fn denominator(&self) -> &W {
        &self.denominator
    }

    /// The matrix by rows, each entry correctly rounded.
    pub fn to_f64(&self) -> [[f64; D]; D] {
        self.rows.each_ref().map(|row| {
            from_fn(|i| View { numerators: row, denominator: &self.denominator }.coordinate(i))
        })
    }

    /// The opposite rotation.
    #[must_use]
    pub fn inverse(&self) -> Self {
        Self {
            rows: from_fn(|row| from_fn(|column| self.rows[column][row].clone())),
            denominator: self.denominator.clone(),
        }
    }

    fn times(&self, column: &[W; D], denominator: &W) -> ([W::Wide; D], W::Wide) {
        let wide = |values: &[W; D]| values.each_ref().map(Integer::widened::<W::Wide>);
        let column = wide(column);
        (
            self.rows.each_ref().map(|row| dot(&wide(row), &column)),
            self.denominator.widened::<W::Wide>().times(&denominator.widened()),
        )
    }

    /// The rotated point, exactly on the sphere and in the rotation's word.
    ///
    /// # Errors
    /// [`Error::WordTooSmall`] if it or `point` does not fit `W`, even in lowest terms.
    pub fn apply<V: Word>(&self, point: &SpherePoint<D, V>) -> Result<SpherePoint<D, W>, Error> {
        let point = point.convert::<W>()?;
        let (numerators, denominator) = self.times(point.numerators(), point.denominator());
        SpherePoint::build(|out| {
            View { numerators: &numerators, denominator: &denominator }.convert(out)
        })
    }

    /// This rotation followed by `next`.
    ///
    /// # Errors
    /// [`Error::WordTooSmall`] if the product does not fit.
    pub fn then(&self, next: &Self) -> Result<Self, Error> {
        let transposed = self.inverse();
        let rows = next.rows.each_ref().map(|row| transposed.times(row, &next.denominator));
        let denominator = rows[0].1.clone();
        Self::narrowed(rows.map(|(row, _)| row), &denominator)
    }
}
