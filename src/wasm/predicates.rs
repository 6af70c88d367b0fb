//! The exact predicates, for JavaScript.

use super::convert::{self, Thrown, expected, point};
use crate::geometry::{self, GreatArc, Meeting};
use num_bigint::BigInt;
use wasm_bindgen::prelude::*;

fn ends(pair: &JsValue) -> Thrown<[crate::SpherePoint<3, BigInt>; 2]> {
    match &convert::elements(pair)?[..] {
        [start, end] => Ok([point(start)?, point(end)?]),
        _ => expected("a pair of points"),
    }
}

fn arc(pair: &JsValue) -> Thrown<GreatArc<BigInt>> {
    let [start, end] = ends(pair)?;
    Ok(GreatArc::new(start, end)?)
}

/// 1 if the points turn counter-clockwise seen from outside, −1 if clockwise, 0 on a great circle.
#[wasm_bindgen]
pub fn orientation(
    #[wasm_bindgen(unchecked_param_type = "Point")] a: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "Point")] b: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "Point")] c: &JsValue,
) -> Result<i32, JsError> {
    Ok(geometry::orientation_sign([&point(a)?, &point(b)?, &point(c)?]) as i32)
}

/// 1 if `d` is inside the circle through the counter-clockwise `a`, `b` and `c`, 0 on it, else −1.
#[wasm_bindgen(js_name = inCircle)]
pub fn in_circle(
    #[wasm_bindgen(unchecked_param_type = "Point")] a: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "Point")] b: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "Point")] c: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "Point")] d: &JsValue,
) -> Result<i32, JsError> {
    Ok(geometry::in_circle_sign([&point(a)?, &point(b)?, &point(c)?, &point(d)?]) as i32)
}

/// −1, 0 or 1 as the first two points are nearer than, as far as, or further apart than the second.
#[wasm_bindgen(js_name = compareDistances)]
pub fn compare_distances(
    #[wasm_bindgen(unchecked_param_type = "[Point, Point]")] first: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "[Point, Point]")] second: &JsValue,
) -> Result<i32, JsError> {
    Ok(geometry::compare_distances(ends(first)?.each_ref(), ends(second)?.each_ref()) as i32)
}

/// Whether a point lies exactly on the shortest arc between two others.
#[wasm_bindgen(js_name = arcContains)]
pub fn arc_contains(
    #[wasm_bindgen(unchecked_param_type = "[Point, Point]")] ends: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "Point")] probe: &JsValue,
) -> Result<bool, JsError> {
    Ok(arc(ends)?.contains(&point(probe)?))
}

/// What two arcs have in common.
#[wasm_bindgen(js_name = arcsMeet, unchecked_return_type = r#""apart" | "cross" | "touch" | "overlap""#)]
pub fn arcs_meet(
    #[wasm_bindgen(unchecked_param_type = "[Point, Point]")] first: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "[Point, Point]")] second: &JsValue,
) -> Result<JsValue, JsError> {
    Ok(JsValue::from_str(match arc(first)?.meet(&arc(second)?) {
        Meeting::Apart => "apart",
        Meeting::Cross => "cross",
        Meeting::Touch => "touch",
        Meeting::Overlap => "overlap",
    }))
}

/// The snap of the point where two arcs cross, if they do.
#[cfg(feature = "wasm")]
#[wasm_bindgen(js_name = arcCrossing, unchecked_return_type = "bigint[] | undefined")]
pub fn arc_crossing(
    #[wasm_bindgen(unchecked_param_type = "[Point, Point]")] first: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "[Point, Point]")] second: &JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "number")] precision: &JsValue,
) -> Result<JsValue, JsError> {
    let crossing = arc(first)?.crossing(&arc(second)?, convert::precision(precision)?)?;
    Ok(crossing.map(|point| convert::bigints(point.numerators(), point.denominator())).into())
}
