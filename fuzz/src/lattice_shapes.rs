//! Shapes whose vertices are on a lattice, and so meet in every degenerate way.

use ratsphere::LatLon;
use ratsphere::region::{Coordinates, Rules};
use ratsphere::shape::Shape;

/// An origin and a step in degrees, from a few snaps to the whole sphere.
pub const LATTICES: [([f64; 2], f64); 5] = [
    ([0.0, 0.0], 1.0),
    ([35.0, 180.0], 1e-3),
    ([35.26, 45.0], 1e-7),
    ([0.0, 0.0], 15.0),
    ([90.0, 0.0], 3.0),
];

/// Points, a line or a ring for each part.
pub type Parts = Vec<(u8, Vec<[i8; 2]>)>;

pub fn shape(parts: &Parts, (origin, step): ([f64; 2], f64)) -> Option<Shape> {
    let mut feature = Coordinates::default();
    for (kind, corners) in parts.iter().take(4) {
        let place = |&[north, east]: &[i8; 2]| {
            LatLon::new(
                (origin[0] + step * f64::from(north % 16)).clamp(-90.0, 90.0),
                origin[1] + step * f64::from(east % 16),
            )
        };
        let path = Vec::from_iter(corners.iter().take(30).map(place));
        match kind % 3 {
            0 => feature.points.extend(path),
            1 => feature.lines.push(path),
            _ => feature.polygons.push(vec![path]),
        }
    }
    Shape::new(feature, Rules::default())
        .inspect_err(|error| assert_eq!(*error, ratsphere::Error::Antipodal))
        .ok()
}
