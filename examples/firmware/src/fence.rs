//! What a tracker keeps in flash and asks of each fix.

use crate::fixes::Fix;
use ratsphere::geometry::{Containment, Distance, Polyline, Ring};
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

pub struct Fence {
    corners: [Key; CORNERS.len()],
    pub corridor: Distance,
}

impl Fence {
    pub fn new() -> Result<Self, Error> {
        let mut corners = [Key::MIN; CORNERS.len()];
        for (key, corner) in corners.iter_mut().zip(CORNERS) {
            *key = Fix::TenMillionths(corner).snap()?.try_into()?;
        }
        Ok(Self { corners, corridor: Distance::from_metres(200)? })
    }

    pub fn ring(&self) -> Result<Ring<'_, Key>, Error> {
        Ring::new(&self.corners)
    }

    pub fn classify(&self, point: &SpherePoint) -> Result<&'static str, Error> {
        Ok(match self.ring()?.locate(point) {
            _ if Polyline::new(&ROUTE)?.is_within(self.corridor, point) => "route",
            Containment::Inside => "inside",
            Containment::Boundary => "border",
            Containment::Outside => "outside",
        })
    }
}
