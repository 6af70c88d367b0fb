//! Numbers as text, appended to a buffer.

use crate::point::View;
use crate::word::{Decimal, Integer};
use std::{io::Write, vec::Vec};

#[inline]
pub(super) fn push_integer<Z: Integer>(out: &mut Vec<u8>, value: &Z) {
    match value.converted::<i64>() {
        Some(word) => out.extend_from_slice(itoa::Buffer::new().format(word).as_bytes()),
        None => write!(out, "{}", Decimal(value)).expect("writing to memory does not fail"),
    }
}

/// The shortest text that reads back as the same double.
pub fn push_float(out: &mut Vec<u8>, value: f64) {
    let mut buffer = ryu::Buffer::new();
    let text = buffer.format(value + 0.0);
    out.extend_from_slice(text.strip_suffix(".0").unwrap_or(text).as_bytes());
}

/// Appends each item, with `separator` between them.
#[inline]
pub(super) fn push_joined<T>(
    out: &mut Vec<u8>,
    items: impl IntoIterator<Item = T>,
    separator: &str,
    mut push: impl FnMut(&mut Vec<u8>, T),
) {
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.extend_from_slice(separator.as_bytes());
        }
        push(out, item);
    }
}

#[inline]
pub(super) fn push_homogeneous<Z: Integer>(
    out: &mut Vec<u8>,
    point: &View<'_, Z>,
    separator: &str,
) {
    push_joined(out, point.numerators.iter().chain([point.denominator]), separator, push_integer);
}

/// Each coordinate in lowest terms. With a slash for `bar`, integers have no denominator.
pub(super) fn push_fractions<Z: Integer>(out: &mut Vec<u8>, point: &View<'_, Z>, bar: u8) {
    push_joined(out, point.numerators, " ", |out, numerator| {
        let divisor = numerator.common_divisor(point.denominator);
        push_integer(out, &numerator.over(&divisor));
        if bar != b'/' || divisor != *point.denominator {
            out.push(bar);
            push_integer(out, &point.denominator.over(&divisor));
        }
    });
}
