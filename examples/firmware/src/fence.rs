//! An exact inside-polygon test.

use crate::fixes::Fix;
use ratsphere::geometry::{GreatArc, Orientation, orientation};
use ratsphere::{Error, SpherePoint};

/// In 10⁻⁷ degrees: a concave polygon over a corner of three charts, with one side on a meridian.
pub const CORNERS: [[i32; 2]; 6] = [
    [300_000_000, 0],
    [250_000_000, 520_000_000],
    [500_000_000, 600_000_000],
    [380_000_000, 400_000_000],
    [550_000_000, 200_000_000],
    [480_000_000, 0],
];

pub struct Fence {
    sides: [GreatArc; CORNERS.len()],
    outside: SpherePoint,
}

impl Fence {
    pub fn new() -> Result<Self, Error> {
        let outside = Fix::TenMillionths([-900_000_000, 0]).snap()?;
        let corner = |index: usize| Fix::TenMillionths(CORNERS[index % CORNERS.len()]).snap();
        let mut sides = [GreatArc::new(outside, outside)?; CORNERS.len()];
        for (index, side) in sides.iter_mut().enumerate() {
            *side = GreatArc::new(corner(index)?, corner(index + 1)?)?;
        }
        Ok(Self { sides, outside })
    }

    /// Counts the sides that the arc to a point outside crosses. A corner on that arc counts as
    /// being right of it, so that it is crossed once or not at all.
    pub fn classify(&self, point: &SpherePoint) -> &'static str {
        if self.sides.iter().any(|side| side.contains(point)) {
            return "border";
        }
        let is_left = |a, b, c| orientation(a, b, c) == Orientation::CounterClockwise;
        let crossed = self.sides.iter().filter(|side| {
            let (start, end) = (side.start(), side.end());
            let (right, left) =
                if is_left(point, &self.outside, end) { (start, end) } else { (end, start) };
            is_left(point, &self.outside, left)
                && !is_left(point, &self.outside, right)
                && is_left(right, left, point)
                && is_left(left, right, &self.outside)
        });
        if crossed.count() % 2 == 1 { "inside" } else { "outside" }
    }
}
