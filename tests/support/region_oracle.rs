//! Checks regions without the code that made them: validity in exact arithmetic, and membership by
//! counting edges due north in doubles.

use super::oracle::{cross, dot, parse, turn};
use num_traits::Signed;
use ratsphere::num_bigint::BigInt;
use ratsphere::region::{Containment, Region, Rules};
use ratsphere::{LatLon, Precision, SpherePoint};
use std::f64::consts::PI;

pub fn edges<T: Clone>(ring: &[T]) -> Vec<[T; 2]> {
    (0..ring.len()).map(|i| [ring[i].clone(), ring[(i + 1) % ring.len()].clone()]).collect()
}

/// No ring meets itself, and two meet only at shared vertices.
pub fn assert_valid(region: &Region) {
    let mut all = Vec::new();
    for ring in region.exact_polygons().concat() {
        let distinct: std::collections::BTreeSet<_> = ring.iter().collect();
        assert!(ring.len() >= 3 && distinct.len() == ring.len(), "{region:?}");
        all.extend(edges(ring).into_iter().map(|ends| (ends, ends.map(|end| end.to_f64()))));
    }
    let holds = |[a, b]: [&[BigInt]; 2], c: &[BigInt]| {
        let normal = cross(a, b);
        turn(a, b, c) == 0.into()
            && dot(&cross(a, c), &normal).is_positive()
            && dot(&cross(c, b), &normal).is_positive()
    };
    for (index, (first, [p, q])) in all.iter().enumerate() {
        for (second, [r, s]) in &all[..index] {
            let apart = |a: &[f64; 3], b: &[f64; 3]| {
                (0..3).map(|i| (a[i] - b[i]).powi(2)).sum::<f64>().sqrt()
            };
            if apart(p, r) > apart(p, q) + apart(r, s) + 1e-12 {
                continue;
            }
            assert!(
                first != second && *first != [second[1], second[0]],
                "a doubled edge in {region:?}"
            );
            let ([a, b], [c, d]) = (first.map(parse), second.map(parse));
            let signs = [turn(&a, &b, &d), -turn(&a, &b, &c), turn(&c, &d, &a), -turn(&c, &d, &b)];
            let crosses =
                signs.iter().all(Signed::is_positive) || signs.iter().all(Signed::is_negative);
            let touches = holds([&a, &b], &c)
                || holds([&a, &b], &d)
                || holds([&c, &d], &a)
                || holds([&c, &d], &b);
            assert!(!crosses && !touches, "{first:?} meets {second:?} in {region:?}");
        }
    }
}

pub fn vector(place: LatLon) -> [f64; 3] {
    let (lat, lon) = (place.lat.to_radians(), place.lon.to_radians());
    [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()]
}

/// For a ring that goes round no pole.
pub fn winds_about(ring: &[LatLon], place: LatLon) -> bool {
    let east = |end: LatLon| ((end.lon - place.lon + 540.0) % 360.0 - 180.0).to_radians();
    let count = |&[from, to]: &[LatLon; 2]| {
        let (a, b) = (east(from), east(to));
        let height = (from.lat.to_radians().tan() * b.sin() - to.lat.to_radians().tan() * a.sin())
            / (b - a).sin();
        let is_north =
            (a < 0.0) != (b < 0.0) && (b - a).abs() < PI && height > place.lat.to_radians().tan();
        i32::from(is_north) * if a < b { 1 } else { -1 }
    };
    edges(ring).iter().map(count).sum::<i32>() != 0
}

/// Whether a place may be within this angle of a ring.
pub fn is_near(ring: &[LatLon], place: LatLon, angle: f64) -> bool {
    let dot = |a: [f64; 3], b: [f64; 3]| (0..3).map(|i| a[i] * b[i]).sum::<f64>();
    let chord = |a: [f64; 3], b: [f64; 3]| [0, 1, 2].map(|i| b[i] - a[i]);
    let length = |a: [f64; 3]| dot(a, a).sqrt();
    edges(ring).iter().any(|ends| {
        let ([a, b], p) = (ends.map(vector), vector(place));
        let side = chord(a, b);
        let normal = [0, 1, 2]
            .map(|i| a[(i + 1) % 3] * side[(i + 2) % 3] - a[(i + 2) % 3] * side[(i + 1) % 3]);
        dot(normal, chord(a, p)).abs() <= angle * length(normal)
            && length(chord(a, p)).max(length(chord(b, p))) <= length(side) + angle
    })
}

/// Chains operations, and keeps beside them which of some samples must be in the result.
pub struct Chain {
    pub region: Region,
    precision: Precision,
    /// Each with whether it is inside, and the rings so far.
    samples: Vec<(LatLon, bool)>,
    rings: Vec<Vec<LatLon>>,
}

impl Chain {
    pub fn new(precision: Precision, samples: impl Iterator<Item = LatLon>) -> Self {
        let samples = samples.map(|place| (place, false)).collect();
        Self { region: Region::empty(), precision, samples, rings: Vec::new() }
    }

    /// Returns how many samples were far enough from all edges to be checked.
    pub fn apply(&mut self, operation: u8, ring: Vec<LatLon>) -> usize {
        let rules = Rules::default().precision(self.precision).unwrap();
        let (own, other) = (&self.region, &Region::from_polygons([[&ring]], rules).unwrap());
        assert_valid(other);
        let (result, rule): (_, fn(bool, bool) -> bool) = match operation % 6 {
            0 | 1 => (own.union(other), |a, b| a | b),
            2 => (own.intersection(other), |a, b| a & b),
            3 => (own.difference(other), |a, b| a & !b),
            4 => (own.xor(other), |a, b| a ^ b),
            _ => (own.complement(), |a, _| !a),
        };
        assert_eq!(own.union(other), other.union(own));
        self.region = result.unwrap();
        assert_valid(&self.region);
        assert_eq!(Region::from_bytes(&self.region.to_bytes()).as_ref(), Ok(&self.region));
        self.samples
            .iter_mut()
            .for_each(|(place, is_in)| *is_in = rule(*is_in, winds_about(&ring, *place)));
        self.rings.push(ring);
        let step = 0.5_f64.powi(self.precision.bits() as i32);
        let is_clear = |place: LatLon| {
            // A ring has been through its repair and each operation since.
            (self.rings.iter().rev().zip(2..))
                .all(|(ring, count)| !is_near(ring, place, 16.0 * f64::from(count) * step))
        };
        let snap = |place: LatLon| SpherePoint::snap(place, Precision::DEFAULT).unwrap();
        let mut points: Vec<_> = self.samples.iter().map(|sample| snap(sample.0)).collect();
        points.extend(other.exact_polygons().concat().concat());
        let answers = self.region.locate_batch(&points, 1).unwrap();
        assert!(points.iter().map(|point| self.region.locate(point)).eq(answers.iter().copied()));
        let clear = self.samples.iter().zip(answers).filter(|(sample, _)| is_clear(sample.0));
        clear
            .inspect(|((place, is_in), answer)| {
                assert_eq!(*answer == Containment::Inside, *is_in, "{place:?}")
            })
            .count()
    }
}
