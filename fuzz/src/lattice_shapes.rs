//! Shapes whose vertices are on a lattice, and so meet in every degenerate way.

use ratsphere::region::{Coordinates, Rules};
use ratsphere::shape::Shape;
use ratsphere::{LatLon, Precision};

/// An origin, a step in degrees and a precision.
#[derive(Clone, Copy)]
pub struct Lattice(pub [f64; 2], pub f64, pub u32);

/// From a few snaps to the whole sphere, with its axis points and opposite points.
const LATTICES: [Lattice; 9] = [
    Lattice([0.0, 0.0], 1.0, 31),
    Lattice([35.0, 180.0], 1e-3, 31),
    Lattice([35.26, 45.0], 1e-7, 31),
    Lattice([48.8, 9.2], 1e-6, 31),
    Lattice([0.0, 0.0], 15.0, 31),
    Lattice([0.0, 0.0], 45.0, 31),
    Lattice([90.0, 0.0], 3.0, 31),
    Lattice([-17.0, 180.0], 0.01, 20),
    Lattice([0.0, 45.0], 3.0, 12),
];

/// Points, a line or a ring for each part.
pub type Parts = Vec<(u8, Vec<[i8; 2]>)>;

impl Lattice {
    pub fn numbered(number: u8) -> Self {
        LATTICES[usize::from(number) % LATTICES.len()]
    }

    pub fn place(self, [north, east]: [f64; 2]) -> LatLon {
        LatLon::new((self.0[0] + self.1 * north).clamp(-90.0, 90.0), self.0[1] + self.1 * east)
    }

    /// Places between those of the lattice.
    pub fn samples(self, shifts: [[i8; 2]; 4]) -> [LatLon; 4] {
        shifts.map(|shift| self.place(shift.map(|own| f64::from(own) / 7.3)))
    }

    /// The parts are few and short, since the oracle compares each edge with each.
    pub fn shape(self, parts: &Parts) -> Option<Shape> {
        let mut feature = Coordinates::default();
        for (number, (kind, corners)) in parts.iter().take(3).enumerate() {
            let place = |corner: &[i8; 2]| self.place(corner.map(|own| f64::from(own % 16)));
            let path = Vec::from_iter(corners.iter().take(12 >> number).map(place));
            match kind % 3 {
                0 => feature.points.extend(path),
                1 => feature.lines.push(path),
                _ => feature.polygons.push(vec![path]),
            }
        }
        let rules = Rules::default().precision(Precision::new(self.2).unwrap()).unwrap();
        // A side of a map follows its parallel with thousands of vertices.
        crate::shape_judge::shape_of(feature, rules).filter(|shape| shape.vertex_count() < 300)
    }
}

/// Runs `check` with the shortcuts or without them.
pub fn on_path(has_shortcuts: bool, check: impl FnOnce()) {
    if has_shortcuts { check() } else { ratsphere::without_shortcuts(check) }
}
