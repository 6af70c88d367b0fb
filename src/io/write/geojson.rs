//! GeoJSON features as text.

use super::numbers::{push_float, push_homogeneous, push_joined};
use crate::point::View;
use crate::word::Integer;
use std::vec::Vec;

pub(super) const HEAD: &str = "{\"type\":\"FeatureCollection\",\"features\":[\n";
pub(super) const TAIL: &str = "\n]}\n";

/// Starts every feature, and is left out before the first.
pub(super) const SEPARATOR: &str = ",\n";

fn push_feature(
    out: &mut Vec<u8>,
    properties: impl FnOnce(&mut Vec<u8>),
    kind: &str,
    coordinates: impl FnOnce(&mut Vec<u8>),
) {
    out.extend_from_slice(SEPARATOR.as_bytes());
    out.extend_from_slice(b"{\"type\":\"Feature\",\"properties\":{");
    properties(out);
    [b"},\"geometry\":{\"type\":\"", kind.as_bytes(), b"\",\"coordinates\":"]
        .iter()
        .for_each(|part| out.extend_from_slice(part));
    coordinates(out);
    out.extend_from_slice(b"}}");
}

fn push_array<T>(
    out: &mut Vec<u8>,
    items: impl IntoIterator<Item = T>,
    push: impl FnMut(&mut Vec<u8>, T),
) {
    out.push(b'[');
    push_joined(out, items, ",", push);
    out.push(b']');
}

/// `properties` is empty or ends with a comma. JSON numbers lose digits, so integers are strings.
pub(super) fn push_point<Z: Integer>(
    out: &mut Vec<u8>,
    properties: &str,
    point: &View<'_, Z>,
    lon_lat: [f64; 2],
) {
    let exact = |out: &mut Vec<u8>| {
        out.extend_from_slice(properties.as_bytes());
        out.extend_from_slice(b"\"homogeneous\":[\"");
        push_homogeneous(out, point, "\",\"");
        out.extend_from_slice(b"\"]");
    };
    push_feature(out, exact, "Point", |out| push_array(out, lon_lat, push_float));
}

/// One or more lines, or one or more polygons of one ring each.
pub(super) fn push_paths(
    out: &mut Vec<u8>,
    properties: &str,
    paths: &[Vec<[f64; 2]>],
    are_rings: bool,
) {
    let push_path = |out: &mut Vec<u8>, path: &Vec<[f64; 2]>| {
        push_array(out, path, |out, &position| push_array(out, position, push_float))
    };
    let push_part = |out: &mut Vec<u8>, path| {
        if are_rings { push_array(out, [path], push_path) } else { push_path(out, path) }
    };
    let properties = |out: &mut Vec<u8>| out.extend_from_slice(properties.as_bytes());
    match paths {
        [only] => {
            push_feature(out, properties, if are_rings { "Polygon" } else { "LineString" }, |out| {
                push_part(out, only)
            })
        }
        _ => push_feature(
            out,
            properties,
            if are_rings { "MultiPolygon" } else { "MultiLineString" },
            |out| push_array(out, paths, push_part),
        ),
    }
}
