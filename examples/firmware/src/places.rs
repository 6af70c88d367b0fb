//! A fence and a route.

use crate::fixes::Fix;
use ratsphere::geometry::Containment;
use ratsphere::{Error, Key, SpherePoint};

/// In 10⁻⁷ degrees: a concave polygon over a corner of three charts, with one side on a meridian.
pub const CORNERS: [[i32; 2]; 6] = [
    [300_000_000, 0],
    [250_000_000, 520_000_000],
    [500_000_000, 600_000_000],
    [380_000_000, 400_000_000],
    [550_000_000, 200_000_000],
    [480_000_000, 0],
];

/// Five stops between Vaihingen and Stuttgart's station, from `ratsphere snap --to key`.
pub const ROUTE: [Key; 5] = [
    Key::new_const(14_001_735_110_639_936_245).unwrap(),
    Key::new_const(14_001_734_347_208_314_946).unwrap(),
    Key::new_const(14_001_733_141_882_210_250).unwrap(),
    Key::new_const(14_001_733_231_829_447_549).unwrap(),
    Key::new_const(14_001_733_349_424_077_913).unwrap(),
];

pub fn corners() -> Result<[SpherePoint; CORNERS.len()], Error> {
    let mut points = [SpherePoint::default(); CORNERS.len()];
    for (point, corner) in points.iter_mut().zip(CORNERS) {
        *point = Fix::TenMillionths(corner).snap()?;
    }
    Ok(points)
}

pub fn name_of(containment: Containment) -> &'static str {
    match containment {
        Containment::Inside => "inside",
        Containment::Boundary => "border",
        Containment::Outside => "outside",
    }
}
