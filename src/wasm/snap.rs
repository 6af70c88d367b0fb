//! Snapping, for JavaScript.

use super::convert::{self, Thrown, expected};
use super::snapper::{self, snap_all};
use crate::{DynSpherePoint, LatLon, Precision, Snapped};
use alloc::vec::Vec;
use js_sys::{Object, Reflect};
use wasm_bindgen::prelude::*;

fn described(found: Snapped<DynSpherePoint>) -> Thrown<JsValue> {
    let result = Object::new();
    for (name, value) in [
        ("point", convert::bigints(found.point.numerators(), found.point.denominator()).into()),
        ("strategy", found.strategy.name().into()),
        ("isOptimal", found.is_optimal.into()),
        ("errorBound", JsValue::from(found.error_bound)),
    ] {
        Reflect::set(&result, &name.into(), &value)
            .or_else(|_| expected("a plain object to be writable"))?;
    }
    Ok(result.into())
}

/// Snaps a latitude and longitude in degrees to a point exactly on the sphere.
#[wasm_bindgen(unchecked_return_type = "Snapped")]
pub fn snap(
    #[wasm_bindgen(unchecked_param_type = "Exact")] lat: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "Exact")] lon: &JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "SnapOptions")] options: &JsValue,
) -> Result<JsValue, JsError> {
    let place = LatLon::new(convert::exact(lat)?, convert::exact(lon)?);
    described(snapper::snap_place(place, options)?)
}

/// Snaps the direction of a vector of two or more coordinates.
#[wasm_bindgen(js_name = snapVector, unchecked_return_type = "Snapped")]
pub fn snap_vector(
    #[wasm_bindgen(unchecked_param_type = "ArrayLike<Exact>")] vector: &JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "SnapOptions")] options: &JsValue,
) -> Result<JsValue, JsError> {
    let numbers: Vec<_> =
        convert::elements(vector)?.iter().map(convert::exact).collect::<Thrown<_>>()?;
    described(snapper::snap_vector(numbers, options)?)
}

/// The precision of the calls whose integers have 64 bits.
pub(super) fn narrow_precision(value: &JsValue) -> Thrown<Precision> {
    Some(convert::precision(value)?)
        .filter(|&precision| precision <= Precision::DEFAULT)
        .map_or_else(|| expected("a precision up to 31"), Ok)
}

pub(super) fn places(lat_lon: &JsValue) -> Thrown<Vec<LatLon>> {
    Ok(convert::groups(lat_lon)?.into_iter().map(|[lat, lon]| LatLon::new(lat, lon)).collect())
}

/// Snaps `[lat, lon, lat, lon, …]` at a precision up to 31, to four integers for each point.
#[wasm_bindgen(js_name = snapBatch)]
pub fn snap_batch(
    #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] degrees: &JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "number")] precision: &JsValue,
) -> Result<Vec<i64>, JsError> {
    Ok(convert::flattened(snap_all(&places(degrees)?, narrow_precision(precision)?)?))
}

/// As `snapBatch`, for `[x, y, z, x, y, z, …]`.
#[wasm_bindgen(js_name = snapVectorBatch)]
pub fn snap_vector_batch(
    #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] coordinates: &JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "number")] precision: &JsValue,
) -> Result<Vec<i64>, JsError> {
    Ok(convert::flattened(snap_all(
        &convert::groups::<3>(coordinates)?,
        narrow_precision(precision)?,
    )?))
}

/// The latitude and longitude of a point, in degrees.
#[cfg(feature = "wasm")]
#[wasm_bindgen(js_name = toLatLon)]
pub fn to_lat_lon(
    #[wasm_bindgen(unchecked_param_type = "Point")] point: &JsValue,
) -> Result<Vec<f64>, JsError> {
    let LatLon { lat, lon } = convert::point(point)?.to_lat_lon();
    Ok([lat, lon].into())
}
