//! Orientation and in-sphere for any number of coordinates.

use super::elimination::determinant_sign;
use super::exact::ExactMinors;
use super::filter::Filter;
use super::rows::Rows;
use super::{HullError, MAX_DIMENSION};
use crate::geometry::{CircleSide, Orientation};
use crate::{DynSpherePoint, Word};
use alloc::vec::Vec;
use core::cmp::Ordering;

/// The sign of the determinant of d points of d coordinates: `CounterClockwise` if it is positive,
/// and `Collinear` if they lie on one great sphere. For d = 3 it is
/// [`geometry::orientation`](crate::geometry::orientation).
///
/// # Errors
/// If the number of points is not the number of coordinates of each.
///
/// ```
/// use ratsphere::{DynSpherePoint, geometry::Orientation, hull::orientation};
///
/// let [x, y]: [DynSpherePoint; 2] = ["1 0".parse()?, "3/5 4/5".parse()?];
/// assert_eq!(orientation(&[&x, &y])?, Orientation::CounterClockwise);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn orientation<W: Word>(points: &[&DynSpherePoint<W>]) -> Result<Orientation, HullError> {
    // The filter's base must be on the sphere, so the centre changes places with the last point.
    let (&last, others) = points.split_last().ok_or(HullError::DimensionOutOfRange(0))?;
    Ok(match sign(others.iter().copied().map(Some).chain([None, Some(last)]), points.len())? {
        Ordering::Greater => Orientation::Clockwise,
        Ordering::Equal => Orientation::Collinear,
        Ordering::Less => Orientation::CounterClockwise,
    })
}

/// Where a point lies with respect to the sphere through d others, all of d coordinates. The inside
/// is the smaller cap if their [`orientation`] is `CounterClockwise`, and the larger if it is
/// `Clockwise`. If they fix no one sphere, the answer is `On`. For d = 3 it is
/// [`geometry::in_circle`](crate::geometry::in_circle).
///
/// # Errors
/// If the number of points in `simplex` is not the number of coordinates of each point.
///
/// ```
/// use ratsphere::{DynSpherePoint, geometry::CircleSide, hull::in_sphere};
///
/// let [x, y]: [DynSpherePoint; 2] = ["1 0".parse()?, "0 1".parse()?];
/// assert_eq!(in_sphere(&[&x, &y], &"3/5 4/5".parse()?)?, CircleSide::Inside);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn in_sphere<W: Word>(
    simplex: &[&DynSpherePoint<W>],
    point: &DynSpherePoint<W>,
) -> Result<CircleSide, HullError> {
    Ok(match sign(simplex.iter().copied().chain([point]).map(Some), simplex.len())? {
        Ordering::Greater => CircleSide::Outside,
        Ordering::Equal => CircleSide::On,
        Ordering::Less => CircleSide::Inside,
    })
}

/// The sign of the determinant of d + 1 rows. `None` is the centre, which is not the last.
fn sign<'a, W: Word>(
    points: impl Iterator<Item = Option<&'a DynSpherePoint<W>>> + Clone,
    dimension: usize,
) -> Result<Ordering, HullError> {
    let mut dimensions = points.clone().flatten().map(DynSpherePoint::dimension);
    if let Some(found) = dimensions.find(|&found| found != dimension) {
        return Err(HullError::DimensionMismatch { expected: dimension, found });
    }
    if dimension <= MAX_DIMENSION {
        let mut filter = Filter::new(dimension, dimension + 1);
        for point in points.clone() {
            match point {
                Some(point) => filter.push(point.to_f64().into_iter()),
                None => filter.push_centre(),
            }
        }
        let numbers: [u32; MAX_DIMENSION] = core::array::from_fn(|number| number as u32);
        if let Some(sign) = filter.sign(&numbers, dimension as u32) {
            return Ok(sign);
        }
    }
    let mut rows = Rows::new(dimension);
    for point in points {
        match point {
            Some(point) => rows.push(point.numerators().iter().chain([point.denominator()])),
            None => rows.push_centre(),
        }
    }
    let rows = Vec::from_iter((0..=dimension as u32).map(|row| rows.row(row)));
    Ok(if dimension <= MAX_DIMENSION {
        ExactMinors::default().sign(&rows)
    } else {
        determinant_sign(rows.iter().map(|row| row.to_big()))
    })
}
