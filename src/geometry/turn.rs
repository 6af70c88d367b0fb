//! An angle, or an axis and an angle, as a real vector on S¹ or S³.

use crate::word::Integer;
use crate::{Error, Interval, RealVector, Scalar};
use num_bigint::BigInt;
use num_rational::BigRational;

/// An angle, counter-clockwise, at its exact value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Angle<T = f64> {
    /// In degrees, so that right angles are exact.
    Degrees(T),
    /// In radians.
    Radians(T),
}

/// (cos, sin) of an angle, or with an axis the quaternion (cos, axis · sin) of half the angle.
pub(super) struct Turn {
    /// In half turns or in radians.
    angle: BigRational,
    in_half_turns: bool,
    /// With a largest coordinate of size 1.
    axis: Option<[BigRational; 3]>,
}

impl Turn {
    pub(super) fn planar<T: Scalar>(angle: &Angle<T>) -> Result<Self, Error> {
        let whole = |value: i32| BigRational::from(BigInt::from(value));
        let (angle, in_half_turns) = match angle {
            Angle::Degrees(degrees) => (degrees.exact_ratio()? / whole(180) % whole(4), true),
            Angle::Radians(radians) => (radians.exact_ratio()?, false),
        };
        Ok(Self { angle, in_half_turns, axis: None })
    }

    pub(super) fn about<T: Scalar>(
        axis: &[impl Scalar; 3],
        angle: &Angle<T>,
    ) -> Result<Self, Error> {
        let [x, y, z] = axis.each_ref().map(|value| value.exact_ratio());
        let axis = [x?, y?, z?];
        let largest = axis.iter().map(|value| value.max(&-value).clone()).max().unwrap_or_default();
        if largest.numer().equals_zero() {
            return Err(Error::ZeroVector);
        }
        let Self { angle, in_half_turns, .. } = Self::planar(angle)?;
        Ok(Self {
            angle: angle / BigInt::from(2),
            in_half_turns,
            axis: Some(axis.map(|value| value / &largest)),
        })
    }
}

impl RealVector for Turn {
    fn dimension(&self) -> usize {
        if self.axis.is_some() { 4 } else { 2 }
    }

    /// The quaternion is scaled by the axis's length, which saves a division.
    fn enclose(&self, index: usize, bits: u32) -> Interval {
        let bits = bits + 8;
        let mut angle = Interval::from_rational(&self.angle, bits);
        if self.in_half_turns {
            angle = &angle * &Interval::pi(bits);
        }
        match (&self.axis, index) {
            (None, 0) => angle.cos(),
            (None, _) => angle.sin(),
            (Some(axis), 0) => {
                let square =
                    Interval::from_rational(&axis.iter().map(|value| value * value).sum(), bits);
                &angle.cos() * &square.sqrt().expect("the square is at least 1")
            }
            (Some(axis), _) => &angle.sin() * &Interval::from_rational(&axis[index - 1], bits),
        }
    }
}
