//! The positions that stand in for a GPS receiver.

use crate::places::CORNERS;
use ratsphere::fixed::types::I9F23;
use ratsphere::{Error, Key, LatLon, Precision, SpherePoint};

/// In 10⁻⁷ degrees: a pole, a corner of three charts, two corners of the made-up countries, and a place whose
/// snap is so near a tie that it takes arithmetic of two words.
pub const HARD_PLACES: [[i32; 2]; 5] = [
    [900_000_000, 0],
    [352_643_897, 450_000_000],
    [0, 0],
    [400_000_000, 1_800_000_000],
    [487_758_000, 874_750_797],
];

/// Latitude and longitude in one of the two forms that receivers give.
#[derive(Clone, Copy)]
pub enum Fix {
    TenMillionths([i32; 2]),
    Binary([I9F23; 2]),
}

impl Fix {
    /// Neither form goes through floating point.
    #[inline(never)]
    pub fn snap(self) -> Result<SpherePoint, Error> {
        match self {
            Self::TenMillionths([lat, lon]) => {
                SpherePoint::snap(LatLon::from_e7(lat, lon), Precision::DEFAULT)
            }
            Self::Binary([lat, lon]) => {
                SpherePoint::snap(LatLon::new(lat, lon), Precision::DEFAULT)
            }
        }
    }

    #[inline(never)]
    pub fn key(self) -> Result<Key, Error> {
        match self {
            Self::TenMillionths([lat, lon]) => Key::snap(LatLon::from_e7(lat, lon)),
            Self::Binary([lat, lon]) => Key::snap(LatLon::new(lat, lon)),
        }
    }

    /// Whole degrees and a few last places, in both forms.
    fn both(degrees: [i32; 2], nudge: [i32; 2]) -> [Self; 2] {
        [
            Self::TenMillionths([0, 1].map(|i| degrees[i] * 10_000_000 + nudge[i])),
            Self::Binary([0, 1].map(|i| I9F23::from_bits((degrees[i] << 23) + nudge[i]))),
        ]
    }
}

/// Scattered over the globe and over the fence.
pub fn scattered() -> impl Iterator<Item = Fix> {
    (0..1000_u32).flat_map(|index| {
        let [north, east] =
            [0xc13f_a9a9, 0x91e1_0da5].map(|step: u32| index.wrapping_mul(step) >> 1);
        let (spans, starts) =
            if index % 2 == 0 { ([180, 360], [-90, -180]) } else { ([40, 70], [20, -5]) };
        let degrees = [
            starts[0] + (north >> 12) as i32 % spans[0],
            starts[1] + (east >> 12) as i32 % spans[1],
        ];
        Fix::both(degrees, [north, east].map(|bits| bits as i32 % 8_000_000))
    })
}

/// A minute on a road that leaves the route, with a few metres of noise.
pub fn drive() -> impl Iterator<Item = Fix> {
    (0..60_i32).map(|second| {
        let noise = |step: i32| second.wrapping_mul(second).wrapping_mul(step) >> 23;
        let lat = 487_425_000 + 1750 * second + noise(0x413f_a9a9);
        Fix::TenMillionths([lat, 91_330_000 + 1200 * second + noise(0x11e1_0da5)])
    })
}

/// Visits all those, and others on and beside the poles, the seams and their exact ties, and the fence's corners.
pub fn for_each(visit: &mut dyn FnMut(Fix) -> Result<(), Error>) -> Result<(), Error> {
    scattered().try_for_each(&mut *visit)?;
    drive().try_for_each(&mut *visit)?;
    for nudge in (0..9).map(|index| [index / 3 - 1, index % 3 - 1]) {
        for lat in [-90, -45, 0, 30, 45, 90] {
            for eighth in -4..=4 {
                Fix::both([lat, 45 * eighth], nudge).into_iter().try_for_each(&mut *visit)?;
            }
        }
        for [lat, lon] in CORNERS.iter().chain(&HARD_PLACES) {
            visit(Fix::TenMillionths([lat + nudge[0], lon + nudge[1]]))?;
        }
    }
    Ok(())
}
