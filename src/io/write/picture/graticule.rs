//! Meridians and parallels, as many as suit a view.

use super::view::{Pixel, View};
use super::{BATCH, Canvas, Colour};
use crate::LatLon;
use crate::io::FileError;
use std::vec::Vec;

const COLOUR: Colour = [0x8a, 0x9b, 0xb0];

/// The round step in degrees that parts a span into four or more.
fn step_for(span: f64) -> f64 {
    let fine = (0..12).flat_map(|power| [5.0, 2.0, 1.0].map(|digit| digit / 10_f64.powi(power)));
    [30.0, 10.0].into_iter().chain(fine).find(|step| 4.0 * step <= span).unwrap_or(30.0)
}

pub(super) fn draw(view: &View, canvas: &mut dyn Canvas) -> Result<(), FileError> {
    const PARTS: u32 = 180;
    let (centre, reach) = view.reach();
    let across = if centre.lat.abs() + reach >= 90.0 {
        [-180.0, 180.0]
    } else {
        let half = libm::asin(libm::sin(reach.to_radians()) / libm::cos(centre.lat.to_radians()));
        [centre.lon - half.to_degrees(), centre.lon + half.to_degrees()]
    };
    let spans = [[(centre.lat - reach).max(-90.0), (centre.lat + reach).min(90.0)], across];
    let mut lines = Vec::<[Pixel; 2]>::new();
    for axis in 0..2 {
        let ([low, high], [start, end]) = (spans[axis], spans[1 - axis]);
        let step = step_for(high - low);
        for multiple in (low / step).ceil() as i64..=(high / step).floor() as i64 {
            let at = |part: u32| {
                let mut degrees = [start + (end - start) * f64::from(part) / f64::from(PARTS); 2];
                degrees[axis] = multiple as f64 * step;
                view.rotate(LatLon::new(degrees[0], degrees[1]).to_vector())
            };
            (0..PARTS).for_each(|part| {
                view.trace(at(part), at(part + 1), &mut |a, b| lines.push([a, b]))
            });
        }
    }
    lines.chunks(BATCH).try_for_each(|batch| canvas.lines(batch, 0.5, COLOUR))
}
