//! JavaScript values, checked. Left alone, they would wrap or turn into NaN without a word.

use crate::word::{ExactValue, Integer};
use crate::{DynSpherePoint, Error, Number, Precision, SpherePoint};
use alloc::string::String;
use alloc::{format, vec::Vec};
use js_sys::{Array, ArrayBuffer, Float64Array, Reflect};
use num_bigint::BigInt;
use num_rational::BigRational;
use wasm_bindgen::{JsCast, JsError, JsValue};

pub(super) type Thrown<T> = Result<T, JsError>;

pub(super) fn expected<T>(what: &str) -> Thrown<T> {
    Err(JsError::new(&format!("expected {what}")))
}

pub(super) fn is_absent(value: &JsValue) -> bool {
    value.is_undefined() || value.is_null()
}

pub(super) fn whole_number(value: Option<f64>, name: &str) -> Thrown<u32> {
    match value.filter(|&number| f64::from(number as u32) == number) {
        Some(number) => Ok(number as u32),
        None => expected(&format!("a whole number from 0 for {name}")),
    }
}

pub(super) fn precision(value: &JsValue) -> Thrown<Precision> {
    Ok(if is_absent(value) {
        Precision::DEFAULT
    } else {
        Precision::new(whole_number(value.as_f64(), "the precision")?)?
    })
}

pub(super) fn property(object: &JsValue, name: &str) -> Thrown<JsValue> {
    if is_absent(object) {
        Ok(JsValue::UNDEFINED)
    } else {
        Reflect::get(object, &name.into()).or_else(|_| expected("an object of options"))
    }
}

pub(super) fn elements(list: &JsValue) -> Thrown<Vec<JsValue>> {
    if Array::is_array(list) || ArrayBuffer::is_view(list) {
        Ok(Array::from(list).to_vec())
    } else {
        expected("an array")
    }
}

fn numbers(list: &JsValue, group_length: usize) -> Thrown<Vec<f64>> {
    let numbers = match list.dyn_ref::<Float64Array>() {
        Some(typed) => typed.to_vec(),
        None => elements(list)?
            .iter()
            .map(JsValue::as_f64)
            .collect::<Option<_>>()
            .map_or_else(|| expected("a flat array of numbers"), Ok)?,
    };
    if numbers.len().is_multiple_of(group_length) {
        Ok(numbers)
    } else {
        expected(&format!("a length that is a multiple of {group_length}"))
    }
}

/// A flat list of groups of `N` numbers.
pub(super) fn groups<const N: usize>(list: &JsValue) -> Thrown<Vec<[f64; N]>> {
    Ok(numbers(list, N)?.as_chunks().0.to_vec())
}

fn digits(value: &JsValue) -> Option<String> {
    value.dyn_ref::<js_sys::BigInt>()?.to_string(10).ok().map(String::from)
}

pub(super) fn exact(value: &JsValue) -> Thrown<BigRational> {
    match (value.as_f64(), value.as_string().or_else(|| digits(value))) {
        (Some(float), _) => Ok(float.exact_ratio()?),
        (_, Some(text)) => Ok(text.trim().parse::<Number>()?.unreduced()),
        _ => expected("a number, a bigint or a string"),
    }
}

pub(super) fn point(value: &JsValue) -> Thrown<SpherePoint<3, BigInt>> {
    let integer = |value: &JsValue| {
        if value.is_bigint() {
            Ok(exact(value)?.into_raw().0)
        } else {
            expected("a point of bigints")
        }
    };
    let mut numerators: Vec<BigInt> =
        elements(value)?.iter().map(integer).collect::<Thrown<_>>()?;
    let denominator = numerators.pop().ok_or(Error::DimensionOutOfRange)?;
    Ok(DynSpherePoint::new(numerators, denominator)?.try_into()?)
}

fn bigint(value: &BigInt) -> JsValue {
    let append = |high: JsValue, limb: u64| high << JsValue::from(64_u64) | JsValue::from(limb);
    let size = value.iter_u64_digits().rev().fold(JsValue::from(0_u64), append);
    if value.below_zero() { -size } else { size }
}

pub(super) fn bigints(numerators: &[BigInt], denominator: &BigInt) -> Array {
    numerators.iter().chain([denominator]).map(bigint).collect()
}

/// Four integers for each point.
pub(super) fn flattened(points: impl IntoIterator<Item = SpherePoint<3, i64>>) -> Vec<i64> {
    let integers = |point: SpherePoint<3, i64>| {
        let [x, y, z] = *point.numerators();
        [x, y, z, *point.denominator()]
    };
    points.into_iter().map(integers).collect::<Vec<_>>().into_flattened()
}
