//! Keys, for `npm/full/keys.js`. The package does not export these calls themselves.

use super::convert;
use super::shapes::Features;
use super::snap::places;
use crate::shape::Surface;
use crate::{BatchError, Key};
use std::{vec, vec::Vec};
use wasm_bindgen::prelude::*;

/// The keys of `[lat, lon, lat, lon, …]`.
#[wasm_bindgen(skip_typescript)]
pub fn keys_of_degrees(degrees: &JsValue) -> Result<Vec<u64>, JsError> {
    let places = places(degrees)?;
    let mut keys = vec![Key::MIN; places.len()];
    Key::snap_batch(&places, &mut keys)?;
    Ok(keys.into_iter().map(Key::to_u64).collect())
}

/// Four integers for each key.
#[wasm_bindgen(skip_typescript)]
pub fn points_of_keys(numbers: &[u64]) -> Result<Vec<i64>, JsError> {
    let mut points = Vec::with_capacity(numbers.len());
    for (index, &number) in numbers.iter().enumerate() {
        points.push(Key::new(number).map_err(|error| BatchError { index, error })?.into());
    }
    Ok(convert::flattened(points))
}

/// The first and the last key of each range in turn.
#[wasm_bindgen(skip_typescript)]
pub fn cover_features(features: &Features, metres: f64, most: usize) -> Result<Vec<u64>, JsError> {
    let mut ends = Vec::new();
    for range in Surface::EARTH.covering(&features.one_shape()?, metres, most)? {
        ends.extend_from_slice(&[range.first.to_u64(), range.last.to_u64()]);
    }
    Ok(ends)
}
