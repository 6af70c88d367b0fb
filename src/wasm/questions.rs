//! Predicates, distances, joins, clips, buffers and simplification, for `npm/full/shapes.js`. The
//! package does not export these calls themselves.

use super::convert::expected;
use super::shapes::{Features, Shapes};
use crate::region::Form;
use crate::shape::{JoinCondition, JoinMisuse, Predicate, Shape, ShapeIndex, ShapeLayer, Surface};
use js_sys::Array;
use std::string::{String, ToString};
use std::{format, vec::Vec};
use wasm_bindgen::prelude::*;

impl Features {
    pub(super) fn each_shape(&self) -> Result<Vec<Shape>, JsError> {
        let mut shapes = Vec::new();
        self.for_each(&mut |feature, rules| {
            let shape = Shape::new(feature, rules)?;
            let doubts = shape.doubts();
            shapes.push(shape);
            Ok(doubts)
        })?;
        Ok(shapes)
    }

    /// The only feature as it is, or the union of several.
    pub(super) fn one_shape(&self) -> Result<Shape, JsError> {
        let mut shapes = self.each_shape()?;
        if shapes.len() < 2 {
            return Ok(shapes.pop().unwrap_or_default());
        }
        let mut layer = ShapeLayer::default();
        shapes.iter().try_for_each(|shape| layer.add_shape(shape).map(drop))?;
        Ok(layer.union()?)
    }
}

fn predicate_named(name: &str) -> Result<Predicate, JsError> {
    Predicate::from_name(name).map_or_else(|| expected("the name of a predicate"), Ok)
}

pub(super) fn changed(
    shapes: &[Shape],
    form: Form,
    change: &dyn Fn(&Shape) -> Result<Shape, crate::Error>,
) -> Result<Array, JsError> {
    let mut written = Shapes::default();
    for (number, shape) in shapes.iter().enumerate() {
        let blame = |error| JsError::new(&format!("feature {number}: {error}"));
        written.add(&change(shape).map_err(blame)?.written(form));
    }
    Ok(written.into_arrays())
}

/// The DE-9IM matrix.
#[wasm_bindgen(skip_typescript)]
pub fn relate_features(first: &Features, second: &Features) -> Result<String, JsError> {
    Ok(first.one_shape()?.relate(&second.one_shape()?)?.to_string())
}

/// Whether a predicate holds.
#[wasm_bindgen(skip_typescript)]
pub fn test_features(first: &Features, second: &Features, name: &str) -> Result<bool, JsError> {
    Ok(first.one_shape()?.is(predicate_named(name)?, &second.one_shape()?)?)
}

/// In metres, or NaN if either is empty.
#[wasm_bindgen(skip_typescript)]
pub fn measure_distance(first: &Features, second: &Features) -> Result<f64, JsError> {
    Ok(Surface::EARTH.distance(&first.one_shape()?, &second.one_shape()?)?.unwrap_or(f64::NAN))
}

/// Whether they are at most so many metres apart.
#[wasm_bindgen(skip_typescript)]
pub fn test_distance(first: &Features, second: &Features, metres: f64) -> Result<bool, JsError> {
    Ok(Surface::EARTH.are_within(&first.one_shape()?, &second.one_shape()?, metres)?)
}

/// Pairs of features: those within a distance, if there is one, or else those of a predicate.
#[wasm_bindgen(skip_typescript)]
pub fn query_features(
    first: &Features,
    second: &Features,
    name: Option<String>,
    metres: Option<f64>,
) -> Result<Vec<u32>, JsError> {
    let condition = match JoinCondition::named(name.as_deref(), metres.is_some()) {
        Ok(condition) => condition,
        Err(JoinMisuse::UnknownName) => return expected("the name of a predicate"),
        Err(JoinMisuse::MissingDistance | JoinMisuse::NeedlessDistance) => {
            return Err(JsError::new(
                "the predicate dwithin needs a distance, and no other takes one",
            ));
        }
    };
    let (index, mut pairs) = (ShapeIndex::new(second.each_shape()?), Vec::new());
    for (shape, number) in first.each_shape()?.iter().zip(0..) {
        let found = match condition {
            JoinCondition::WithinDistance => {
                index.within_distance(shape, metres.unwrap_or(f64::NAN), &Surface::EARTH)?
            }
            JoinCondition::Holds(predicate) => index.query(shape, predicate)?,
        };
        found.into_iter().for_each(|other| pairs.extend_from_slice(&[number, other as u32]));
    }
    Ok(pairs)
}

/// Triples of a feature of the first, one of its nearest in the second, and their metres.
#[wasm_bindgen(skip_typescript)]
pub fn nearest_features(
    first: &Features,
    second: &Features,
    count: usize,
    most_metres: f64,
) -> Result<Vec<f64>, JsError> {
    let (index, mut triples) = (ShapeIndex::new(second.each_shape()?), Vec::new());
    for (shape, number) in first.each_shape()?.iter().zip(0..) {
        for found in index.nearest(shape, count, most_metres, &Surface::EARTH)? {
            triples.extend_from_slice(&[f64::from(number), found.feature as f64, found.distance]);
        }
    }
    Ok(triples)
}

/// What is left of each feature.
#[wasm_bindgen(skip_typescript)]
pub fn clip_features(
    source: &Features,
    mask: &Features,
    is_outside: bool,
) -> Result<Array, JsError> {
    let mask = Shape::from(mask.layer()?.union()?);
    changed(&source.each_shape()?, source.form(), &|shape| shape.clip_to(&mask, is_outside))
}

/// The buffer of each feature, or one of them all.
#[wasm_bindgen(skip_typescript)]
pub fn buffer_features(
    source: &Features,
    metres: f64,
    tolerance: Option<f64>,
    dissolves: bool,
) -> Result<Array, JsError> {
    let form = source.form().followed_within(Form::tolerance_for_buffer(metres, tolerance));
    if !dissolves {
        return changed(&source.each_shape()?, form, &|shape| {
            Surface::EARTH.buffer(shape, metres, tolerance)
        });
    }
    let mut written = Shapes::default();
    written.add(
        &source
            .added_to(ShapeLayer::for_measuring())?
            .buffer(&Surface::EARTH, metres, tolerance)?
            .written(form),
    );
    Ok(written.into_arrays())
}

/// All features, simplified together.
#[wasm_bindgen(skip_typescript)]
pub fn simplify_features(
    source: &Features,
    metres: f64,
    tolerance: Option<f64>,
) -> Result<Array, JsError> {
    let (simple, form) =
        Surface::EARTH.simplify_for(&source.each_shape()?, metres, (source.form(), tolerance))?;
    let mut written = Shapes::default();
    for shape in simple {
        written.add(&shape.written(form));
    }
    Ok(written.into_arrays())
}
