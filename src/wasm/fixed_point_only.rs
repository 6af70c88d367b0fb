//! Snapping in `ratsphere/snap`: fixed point alone, and only the last tier after the float filter.

use super::convert::{self, Thrown, expected, is_absent, property};
use crate::snap::exact::round_exactly;
use crate::snap::input::{Source, cartesian::chart_of};
use crate::snap::strategy::select::epsilon_bound;
use crate::snap::tiers::Tier;
use crate::word::{ExactValue, Integer};
use crate::{BatchError, DynSpherePoint, Error, LatLon, Precision, Snapped, SpherePoint, Strategy};
use alloc::vec::Vec;
use num_rational::BigRational;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export type Strategy = "fx";

export interface SnapOptions {
  /** e, from 4 to 4096: the point is within √(d − 1) · 2^-e. The default is 31. */
  precision?: number;
  /** The other strategies are in the full package. */
  strategy?: Strategy;
}
"#;

/// A direction that is snapped without the float filter.
pub(super) trait Exact {
    fn snap_exactly(&self, e: u32) -> Result<DynSpherePoint, Error>;
}

fn by_intervals(place: &LatLon<BigRational>, e: u32) -> Result<DynSpherePoint, Error> {
    DynSpherePoint::build(3, |grid| Ok(place.decide(e, Tier::Big, grid)?.lift(e, grid)))
}

fn by_integers(vector: &[BigRational], e: u32) -> Result<DynSpherePoint, Error> {
    DynSpherePoint::build(vector.len(), |grid| {
        let chart = chart_of(vector)?;
        round_exactly(vector, chart.axis, e, grid)?;
        Ok(chart.lift(e, grid))
    })
}

impl Exact for LatLon {
    fn snap_exactly(&self, e: u32) -> Result<DynSpherePoint, Error> {
        by_intervals(&LatLon::new(self.lat.exact_ratio()?, self.lon.exact_ratio()?), e)
    }
}

impl Exact for [f64; 3] {
    fn snap_exactly(&self, e: u32) -> Result<DynSpherePoint, Error> {
        let [x, y, z] = self;
        by_integers(&[x.exact_ratio()?, y.exact_ratio()?, z.exact_ratio()?], e)
    }
}

fn precision_bits(options: &JsValue) -> Thrown<u32> {
    let strategy = property(options, "strategy")?;
    let is_fixed_point = is_absent(&strategy) || strategy.as_string().as_deref() == Some("fx");
    if !is_fixed_point || !is_absent(&property(options, "maxBits")?) {
        return expected("the strategy fx and no maxBits; the others are in the full package");
    }
    Ok(convert::precision(&property(options, "precision")?)?.bits())
}

fn described(point: DynSpherePoint, e: u32) -> Snapped<DynSpherePoint> {
    let error_bound = epsilon_bound(e, point.dimension());
    Snapped {
        point: point.reduced(),
        strategy: Strategy::FixedPoint,
        is_optimal: false,
        error_bound,
    }
}

pub(super) fn snap_place(
    place: LatLon<BigRational>,
    options: &JsValue,
) -> Thrown<Snapped<DynSpherePoint>> {
    let e = precision_bits(options)?;
    Ok(described(by_intervals(&place, e)?, e))
}

pub(super) fn snap_vector(
    vector: Vec<BigRational>,
    options: &JsValue,
) -> Thrown<Snapped<DynSpherePoint>> {
    let e = precision_bits(options)?;
    Ok(described(by_integers(&vector, e)?, e))
}

pub(super) fn snap_all(
    directions: &[impl Source + Exact],
    precision: Precision,
) -> Thrown<Vec<SpherePoint<3, i64>>> {
    let (e, mut points) = (precision.bits(), Vec::with_capacity(directions.len()));
    for (index, direction) in directions.iter().enumerate() {
        let mut grid = [0; 3];
        let denominator = match direction.filter(e, &mut grid) {
            Some(chart) => chart.lift(e, &mut grid),
            None => {
                let point =
                    direction.snap_exactly(e).map_err(|error| BatchError { index, error })?;
                grid = [0, 1, 2].map(|axis| point.numerators()[axis].widened());
                point.denominator().widened()
            }
        };
        points.push(SpherePoint::trusted(grid, denominator));
    }
    Ok(points)
}
