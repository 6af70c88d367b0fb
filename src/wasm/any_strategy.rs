//! Snapping in the full package, by any strategy.

use super::convert::{self, Thrown, expected, is_absent, property};
use crate::io::AnyDirection;
use crate::{
    DirectionIn, DynSpherePoint, LatLon, Number, Objective, Precision, Snapped, SpherePoint,
    Strategy,
};
use alloc::{vec, vec::Vec};
use num_rational::BigRational;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export type Strategy = "fx" | "cf" | "jp" | "lll" | "search" | "smallest";

export interface SnapOptions {
  /** e, from 4 to 4096: the point is within √(d − 1) · 2^-e. The default is 31. */
  precision?: number;
  /** The default is "fx". "auto" takes the least denominator of all but "search". */
  strategy?: Strategy | "auto";
  /** Instead of the other two: the nearest point whose denominator is below 2^maxBits. */
  maxBits?: number;
}
"#;

fn snap_by_options(
    direction: &AnyDirection<'_>,
    options: &JsValue,
) -> Thrown<Snapped<DynSpherePoint>> {
    let (precision, strategy, max_bits) = (
        property(options, "precision")?,
        property(options, "strategy")?,
        property(options, "maxBits")?,
    );
    let name = strategy.as_string();
    Ok(if !is_absent(&max_bits) {
        if !is_absent(&precision) || !(is_absent(&strategy) || name.as_deref() == Some("smallest"))
        {
            return expected("either maxBits, or a precision and a strategy");
        }
        DynSpherePoint::snap_to_bits(
            direction,
            convert::whole_number(max_bits.as_f64(), "maxBits")?,
        )?
    } else if name.as_deref() == Some("auto") {
        DynSpherePoint::snap_best(
            direction,
            convert::precision(&precision)?,
            Strategy::QUICK,
            Objective::Denominator,
        )?
    } else {
        let Some(strategy) = name
            .as_deref()
            .and_then(|name| name.parse().ok())
            .or(is_absent(&strategy).then(Strategy::default))
        else {
            return expected("the strategy fx, cf, jp, lll, search, smallest or auto");
        };
        DynSpherePoint::snap_with(direction, convert::precision(&precision)?, strategy)?
    })
}

pub(super) fn snap_place(
    place: LatLon<BigRational>,
    options: &JsValue,
) -> Thrown<Snapped<DynSpherePoint>> {
    let place = LatLon::new(place.lat.try_into()?, place.lon.try_into()?);
    snap_by_options(&AnyDirection::Geo(&place), options)
}

pub(super) fn snap_vector(
    vector: Vec<BigRational>,
    options: &JsValue,
) -> Thrown<Snapped<DynSpherePoint>> {
    let vector: Vec<_> = vector.into_iter().map(Number::try_from).collect::<Result<_, _>>()?;
    snap_by_options(&AnyDirection::Cartesian(&vector), options)
}

pub(super) fn snap_all(
    directions: &[impl DirectionIn<3>],
    precision: Precision,
) -> Thrown<Vec<SpherePoint<3, i64>>> {
    let mut points = vec![SpherePoint::default(); directions.len()];
    SpherePoint::snap_batch(directions, precision, &mut points)?;
    Ok(points)
}
