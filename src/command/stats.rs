//! Errors and denominator sizes of snapped points.

use super::snapper::Snapper;
use crate::io::{AnyDirection, FileError, Points, Records};
use crate::snap::locate;
use crate::word::{ExactValue, ratio_to_f64};
use crate::{DynSpherePoint, Error, Precision, SpherePoint};
use num_bigint::BigInt;
use std::{format, string::String, vec};

/// Errors are measured against a snap with this many more bits.
const GUARD: u32 = 16;

#[derive(Clone, Copy, Debug, Default)]
pub struct Stats {
    pub count: u64,
    /// How many points were snapped, and not exact already.
    pub measured: u64,
    /// Errors are kept in units of 2^-`scale`, since a double cannot hold the finest.
    scale: u32,
    error_sum: f64,
    worst_error: f64,
    bits_sum: u64,
    pub most_bits: u32,
}

/// The difference from the input's direction, times 2^e.
fn wide_gaps(
    direction: &AnyDirection<'_>,
    point: &DynSpherePoint,
    e: u32,
) -> Result<impl Iterator<Item = f64>, Error> {
    let mut reference = vec![BigInt::ZERO; point.dimension()];
    let denominator =
        locate(direction, e + 2 * GUARD, &mut reference)?.lift(e + 2 * GUARD, &mut reference);
    let product = &denominator * point.denominator();
    let gap = move |(own, other): (&BigInt, BigInt)| {
        ratio_to_f64(&((own * &denominator - other * point.denominator()) << e), &product)
    };
    Ok(point.numerators().iter().zip(reference).map(gap))
}

/// The same for e ≤ 31, where doubles keep five digits of the difference.
fn narrow_gaps(
    direction: &AnyDirection<'_>,
    point: &SpherePoint<3, i64>,
    e: u32,
) -> Result<impl Iterator<Item = f64>, Error> {
    let reference = SpherePoint::<3, i128>::snap(
        direction,
        Precision::new(Precision::DEFAULT.bits() + GUARD)?,
    )?;
    let pairs = crate::geometry::approximate(point)
        .into_iter()
        .zip(crate::geometry::approximate(&reference));
    Ok(pairs.map(move |(own, other)| (own - other) * f64::from(1_u32 << e)))
}

impl Stats {
    pub fn measure(
        snapper: &Snapper,
        records: &Records,
        points: &Points,
    ) -> Result<Self, FileError> {
        let Some(dimension) = points.dimension() else { return Ok(Self::default()) };
        let e = snapper.precision(dimension)?.bits();
        let mut stats = Self { scale: e, ..Self::default() };
        let axes = snapper
            .ellipsoid
            .as_ref()
            .map(|ellipsoid| ellipsoid.axes().each_ref().map(ExactValue::approximate));
        let length = |gaps: &mut dyn Iterator<Item = f64>| {
            gaps.enumerate().fold(0.0, |length: f64, (index, gap)| {
                length.hypot(gap * axes.map_or(1.0, |axes| axes[index % 3]))
            })
        };
        for index in 0..points.count() {
            let (bits, error) = match (points, snapper.direction(&records.values, index)?) {
                (Points::Narrow(points), None) => (points[index].denominator_bits(), None),
                (Points::Wide(points), None) => (points[index].denominator_bits(), None),
                (Points::Narrow(points), Some(direction)) if e <= Precision::DEFAULT.bits() => (
                    points[index].denominator_bits(),
                    Some(length(&mut narrow_gaps(&direction, &points[index], e)?)),
                ),
                (Points::Narrow(points), Some(direction)) => (
                    points[index].denominator_bits(),
                    Some(length(&mut wide_gaps(&direction, &points[index].widened().into(), e)?)),
                ),
                (Points::Wide(points), Some(direction)) => (
                    points[index].denominator_bits(),
                    Some(length(&mut wide_gaps(&direction, &points[index], e)?)),
                ),
            };
            let (measured, error) = (u64::from(error.is_some()), error.unwrap_or(0.0));
            stats.merge(&Self {
                count: 1,
                measured,
                scale: e,
                error_sum: error,
                worst_error: error,
                bits_sum: bits.into(),
                most_bits: bits,
            });
        }
        Ok(stats)
    }

    pub fn merge(&mut self, other: &Self) {
        self.count += other.count;
        self.measured += other.measured;
        self.scale = self.scale.max(other.scale);
        self.error_sum += other.error_sum;
        self.worst_error = self.worst_error.max(other.worst_error);
        self.bits_sum += other.bits_sum;
        self.most_bits = self.most_bits.max(other.most_bits);
    }

    pub fn mean_bits(&self) -> f64 {
        self.bits_sum as f64 / self.count as f64
    }

    /// The mean and the worst error, times `factor`, to three digits.
    pub fn errors(&self, factor: f64) -> [String; 2] {
        [self.error_sum / self.measured as f64, self.worst_error].map(|scaled| {
            let logarithm =
                (scaled * factor).log10() - f64::from(self.scale) * core::f64::consts::LOG10_2;
            match logarithm {
                _ if scaled == 0.0 => "0".into(),
                -300.0.. => format!("{:.2e}", 10_f64.powf(logarithm)),
                _ => format!(
                    "{:.2}e{}",
                    10_f64.powf(logarithm - logarithm.floor()),
                    logarithm.floor()
                ),
            }
        })
    }
}
