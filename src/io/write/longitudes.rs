//! Arcs and faces as paths in longitude and latitude, as RFC 7946 wants them.
//!
//! GeoJSON joins positions by straight lines in that plane. So an arc gets a position on each whole
//! meridian that it crosses, the same ones from either side, and more where it runs north or south.
//! One of those meridians is the antimeridian, where paths are cut. A pole is a line of that plane.

use crate::geometry::Vector;
use crate::word::Integer;
use crate::{SpherePoint, Word};
use core::cmp::Ordering;
use std::{vec, vec::Vec};

/// The most degrees of latitude between two positions of an arc.
const LATITUDE_STEP: f64 = 2.0;

/// A position whose longitude is in (−180, 180], and how often the path has gone round eastwards.
#[derive(Clone, Copy, PartialEq)]
struct Stop {
    lon: f64,
    lat: f64,
    turns: i32,
}

#[derive(Clone, Copy)]
struct Spot {
    vector: [f64; 3],
    lon: f64,
    lat: f64,
}

fn wrapped(lon: f64) -> f64 {
    if lon <= -180.0 {
        lon + 360.0
    } else if lon > 180.0 {
        lon - 360.0
    } else {
        lon
    }
}

impl Spot {
    fn new(vector: [f64; 3]) -> Self {
        let crate::LatLon { lat, lon } = crate::LatLon::of_vector(vector);
        Self { vector, lon: wrapped(lon), lat }
    }

    fn is_pole(self) -> bool {
        self.vector[..2] == [0.0; 2]
    }

    fn blend(self, weight: f64, other: Self, other_weight: f64) -> Self {
        let sum = [0, 1, 2].map(|i| self.vector[i] * weight + other.vector[i] * other_weight);
        Self::new(
            sum.map(|x| {
                x / libm::hypot(libm::hypot(sum[0], sum[1]), sum[2]).max(f64::MIN_POSITIVE)
            }),
        )
    }

    /// Where the arc to `other` meets a meridian.
    fn at_longitude(self, other: Self, lon: f64) -> Self {
        let (sin, cos) = libm::sincos(lon.to_radians());
        let distance = |spot: Self| (spot.vector[1] * cos - spot.vector[0] * sin).abs();
        Self { lon, ..self.blend(distance(other), other, distance(self)) }
    }
}

/// Appends the positions after `from`, up to `to`, which is at most a degree of longitude away.
fn climb(path: &mut Vec<Spot>, from: Spot, to: Spot, depth: u32) {
    if (from.lat - to.lat).abs() > LATITUDE_STEP && depth < 16 {
        let middle = from.blend(1.0, to, 1.0);
        // Rounding must not carry the middle out from between the two.
        let span = wrapped(to.lon - from.lon);
        let middle = Spot {
            lon: wrapped(
                from.lon + wrapped(middle.lon - from.lon).clamp(span.min(0.0), span.max(0.0)),
            ),
            ..middle
        };
        climb(path, from, middle, depth + 1);
        climb(path, middle, to, depth + 1);
    } else {
        path.push(to);
    }
}

/// The positions of an arc that runs eastwards, or along a meridian.
fn eastwards(from: Spot, to: Spot) -> Vec<Spot> {
    let span = wrapped(to.lon - from.lon);
    let span = if span < -90.0 { span + 360.0 } else { span };
    let meridians = (1..=181)
        .map(|step| from.lon.floor() + f64::from(step))
        .take_while(|&lon| lon - from.lon < span);
    let (mut path, mut last) = (vec![from], from);
    for next in meridians.map(|lon| from.at_longitude(to, wrapped(lon))).chain([to]) {
        climb(&mut path, last, next, 0);
        last = next;
    }
    path
}

/// The positions of an arc. At a pole it has the longitude of its own meridian, or of both.
fn arc<W: Word>(ends @ [a, b]: [&SpherePoint<3, W>; 2]) -> Vec<Spot> {
    let [mut from, mut to] = ends.map(|end| Spot::new(end.to_f64()));
    let heading = Vector::<W::Wide>::normal(a, b).0[2].versus_zero();
    if heading.then_with(|| b.cmp(a)) == Ordering::Less {
        return arc([b, a]).into_iter().rev().collect();
    }
    if from.is_pole() {
        from.lon = to.lon;
    } else if to.is_pole() {
        to.lon = from.lon;
    } else if heading.is_eq() && wrapped(to.lon - from.lon).abs() > 90.0 {
        let z = (from.vector[2] + to.vector[2]).signum();
        let pole = |lon: f64| Spot { vector: [0.0, 0.0, z], lon, lat: 90.0 * z };
        return [eastwards(from, pole(from.lon)), eastwards(pole(to.lon), to)].concat();
    }
    eastwards(from, to)
}

/// Counts the turns of a path whose steps are each under half a turn.
fn unwrap(positions: impl Iterator<Item = [f64; 2]>) -> Vec<Stop> {
    let mut stops: Vec<Stop> = Vec::new();
    for [lon, lat] in positions {
        let turns = stops.last().map_or(0, |last| {
            last.turns + i32::from(lon < last.lon - 180.0) - i32::from(lon > last.lon + 180.0)
        });
        stops.push(Stop { lon, lat, turns });
    }
    stops.dedup();
    stops
}

/// The parts of a path in each copy of the plane. A stop on the antimeridian is in two.
fn sheets(stops: &[Stop]) -> Vec<Vec<[f64; 2]>> {
    let on_sheet = |sheet: i32| {
        let position = move |stop: &Stop| match sheet - stop.turns {
            0 => Some([stop.lon, stop.lat]),
            1 if stop.lon == 180.0 => Some([-180.0, stop.lat]),
            _ => None,
        };
        stops.iter().filter_map(position).collect::<Vec<_>>()
    };
    let parts: Vec<_> = (-1..=1)
        .map(on_sheet)
        .filter(|part| part.iter().any(|[lon, _]| lon.abs() < 180.0))
        .collect();
    if parts.is_empty() { vec![on_sheet(0)] } else { parts }
}

/// An arc as one or more lines.
pub(super) fn lines<W: Word>(ends: [&SpherePoint<3, W>; 2]) -> Vec<Vec<[f64; 2]>> {
    let spots = arc(ends);
    let halves = spots.chunk_by(|a, b| !(a.is_pole() && b.is_pole()));
    let mut lines: Vec<_> = halves
        .flat_map(|half| sheets(&unwrap(half.iter().map(|spot| [spot.lon, spot.lat]))))
        .collect();
    // Ends that doubles cannot tell apart still make a line.
    lines.iter_mut().filter(|line| line.len() == 1).for_each(|line| line.push(line[0]));
    lines
}

/// A counter-clockwise face as one or two closed counter-clockwise rings.
pub(super) fn rings<W: Word>([a, b, c]: [&SpherePoint<3, W>; 3]) -> Vec<Vec<[f64; 2]>> {
    let spots = [arc([a, b]), arc([b, c]), arc([c, a])].concat();
    let mut positions = Vec::new();
    for (index, spot) in spots.iter().enumerate() {
        positions.push([spot.lon, spot.lat]);
        let next = spots[(index + 1) % spots.len()];
        if spot.is_pole() && next.is_pole() {
            // With the face on its left, the ring runs west along the north pole, and east along the south.
            let step = -spot.lat.signum();
            let span = ((next.lon - spot.lon) * step).rem_euclid(360.0);
            let quarters = (-4..=4).map(|quarter| step * 90.0 * f64::from(quarter));
            let passed = quarters.filter(|lon| {
                (f64::MIN_POSITIVE..span.min(180.0)).contains(&((lon - spot.lon) * step))
            });
            positions.extend(passed.map(|lon| [wrapped(lon), spot.lat]));
        }
    }
    let stops = unwrap(positions.iter().chain(&positions[..1]).copied());
    let winding = stops.last().map_or(0, |last| last.turns);
    let mut rings =
        match positions.iter().position(|&[lon, _]| lon == 180.0).filter(|_| winding != 0) {
            // Around a pole: from one edge of the plane to the other, and back along the pole.
            Some(cut) => {
                let (edge, pole) = (180.0 * f64::from(winding), 90.0 * f64::from(winding));
                positions.rotate_left(cut);
                positions.dedup();
                let lat = positions[0][1];
                let inner = positions.into_iter().filter(|&[lon, _]| lon != 180.0);
                vec![
                    [[-edge, lat]]
                        .into_iter()
                        .chain(inner)
                        .chain([[edge, lat], [edge, pole], [-edge, pole]])
                        .collect(),
                ]
            }
            None => sheets(&stops),
        };
    for ring in &mut rings {
        ring.dedup();
        while ring.len() < 4 || ring.first() != ring.last() {
            ring.push(ring[0]);
        }
    }
    rings
}
