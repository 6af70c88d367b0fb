//! Exact points from their text forms.

use crate::geometry::Ellipsoid;
use crate::io::read::Kind;
use crate::io::{FileError, Points};
use crate::word::Integer;
use crate::{DynSpherePoint, Error, Key, Number, SpherePoint};
use num_bigint::BigInt;
use num_rational::BigRational;
use std::vec::Vec;

fn integer(number: &Number) -> Result<BigInt, FileError> {
    let (above, below) = number.unreduced().into_raw();
    if (&above % &below).equals_zero() {
        Ok(above / below)
    } else {
        Err(FileError::new("this form has only integers"))
    }
}

fn fraction(above: &Number, below: BigInt) -> Result<BigRational, FileError> {
    if below.versus_zero().is_le() {
        return Err(Error::InvalidDenominator.into());
    }
    Ok(BigRational::new_raw(integer(above)?, below))
}

/// Puts fractions over one denominator. Equal denominators stay as they are.
fn over_shared_denominator(coordinates: &[BigRational]) -> Result<DynSpherePoint, Error> {
    let mut shared = BigInt::small(1);
    for denominator in coordinates.iter().map(BigRational::denom) {
        if *denominator != shared {
            shared *= shared.missing_factor(denominator);
        }
        // A decimal digit has under 4 bits.
        if shared.bits() > 4 * Number::MAX_DIGITS as u64
            || shared.bits() * coordinates.len() as u64 > 1 << 28
        {
            return Err(Error::NumberTooLong);
        }
    }
    DynSpherePoint::new(
        coordinates.iter().map(|value| value.numer() * (&shared / value.denom())).collect(),
        shared,
    )
}

/// Adds a point of the sphere, or the pre-image of a point of the ellipsoid. A key of either kind comes signed.
pub(in crate::io::read) fn push(
    points: &mut Points,
    kind: Kind,
    numbers: &[Number],
    ellipsoid: Option<&Ellipsoid>,
) -> Result<(), FileError> {
    if kind.is_key() {
        if ellipsoid.is_some() {
            return Err(FileError::keys_on_ellipsoid());
        }
        let signed = numbers[0].in_parts(1).ok_or(Error::NotAKey)?;
        points.push_narrow(Key::from_i64(signed)?.to_point());
        return Ok(());
    }
    if let (Kind::Homogeneous, [x, y, z, m], None) = (kind, numbers, ellipsoid)
        && let [Some(x), Some(y), Some(z), Some(m)] = [x, y, z, m].map(|number| number.in_parts(1))
    {
        points.push_narrow(SpherePoint::new([x, y, z], m)?);
        return Ok(());
    }
    let coordinates: Result<Vec<BigRational>, FileError> = match (kind, numbers) {
        (Kind::Homogeneous, [above @ .., below]) => integer(below)
            .and_then(|below| above.iter().map(|n| fraction(n, below.clone())).collect()),
        (Kind::Split, _) => {
            numbers.chunks_exact(2).map(|pair| fraction(&pair[0], integer(&pair[1])?)).collect()
        }
        _ => Ok(numbers.iter().map(Number::unreduced).collect()),
    };
    let point = match (coordinates?, ellipsoid) {
        (coordinates, None) => over_shared_denominator(&coordinates)?,
        (coordinates, Some(ellipsoid)) => {
            let mismatch = Error::DimensionMismatch { expected: 3, found: coordinates.len() };
            match over_shared_denominator(
                &ellipsoid.unscaled(coordinates[..].try_into().map_err(|_| mismatch)?)?,
            ) {
                Err(Error::NotOnSphere) => {
                    return Err(FileError::new("the point is not exactly on the ellipsoid"));
                }
                other => other?.reduced(),
            }
        }
    };
    points.push(point);
    Ok(())
}
