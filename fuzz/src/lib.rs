//! What the fuzz targets share: the tests' oracles, and inputs that reach the hard cases.

#[path = "../../tests/support/atlas_judge.rs"]
pub mod atlas_judge;
#[path = "../../tests/support/editor.rs"]
pub mod editor;
#[path = "../../tests/support/key_oracle.rs"]
pub mod key_oracle;
#[path = "../../tests/support/mesh_oracle.rs"]
pub mod mesh_oracle;
#[path = "../../tests/support/near_misses.rs"]
pub mod near_misses;
#[path = "../../tests/support/oracle.rs"]
pub mod oracle;
#[path = "../../tests/support/pbf.rs"]
pub mod pbf;
#[path = "../../tests/support/region_oracle.rs"]
pub mod region_oracle;
#[path = "../../tests/support/shape_judge.rs"]
pub mod shape_judge;
#[path = "../../tests/support/shape_oracle.rs"]
pub mod shape_oracle;
#[path = "../../tests/support/voronoi_oracle.rs"]
pub mod voronoi_oracle;
#[path = "../../tests/support/written_oracle.rs"]
pub mod written_oracle;

mod files;
pub mod lattice_shapes;
pub use files::{read_and_check, use_one_thread};

use arbitrary::Arbitrary;
use oracle::{Aim, exact};
use ratsphere::Precision;

/// Any double, or one at some distance from a simple number.
#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Real {
    Bits(f64),
    Near { base: i8, offset: i32, scale: u8 },
}

impl Real {
    pub fn times(self, unit: f64) -> f64 {
        match self {
            Self::Bits(value) => value,
            Self::Near { base, offset, scale } => {
                f64::from(base % 25) * unit
                    + f64::from(offset) * 0.5_f64.powi(24 + i32::from(scale % 128))
            }
        }
    }
}

#[derive(Arbitrary, Clone, Debug)]
pub enum Input {
    Degrees([Real; 2]),
    TenMillionths([i32; 2]),
    Radians([Real; 2]),
    Floats([Real; 2], Vec<Real>),
    Integers([i64; 3]),
}

pub fn floats(first: &[Real; 2], more: &[Real]) -> Vec<f64> {
    first.iter().chain(more.iter().take(10)).map(|real| real.times(1.0)).collect()
}

/// Evaluates an expression with the input as a direction of its own type.
#[macro_export]
macro_rules! with_direction {
    ($input:expr, $direction:ident => $body:expr) => {
        match $input {
            $crate::Input::Degrees([lat, lon]) => {
                let $direction = &ratsphere::LatLon::new(lat.times(3.75), lon.times(15.0));
                $body
            }
            $crate::Input::TenMillionths([lat, lon]) => {
                let $direction = &ratsphere::LatLon::from_e7(*lat, *lon);
                $body
            }
            $crate::Input::Radians(angles) => {
                let [theta, phi] = angles.map(|angle| angle.times(std::f64::consts::FRAC_PI_4));
                let $direction = &ratsphere::Spherical::new(theta, phi);
                $body
            }
            $crate::Input::Floats(first, more) => {
                let $direction = &$crate::floats(first, more);
                $body
            }
            $crate::Input::Integers($direction) => $body,
        }
    };
}

impl Input {
    /// The true direction, unless the input must be refused.
    pub fn aim(&self) -> Option<Aim> {
        let finite = |value: f64| value.is_finite().then(|| exact(value));
        let degrees = |lat, lon| {
            (oracle::ratio(-90, 1)..=oracle::ratio(90, 1))
                .contains(&lat)
                .then(|| Aim::degrees(&lat, &lon))
        };
        let aim = match self {
            Self::Degrees([lat, lon]) => {
                degrees(finite(lat.times(3.75))?, finite(lon.times(15.0))?)?
            }
            Self::TenMillionths([lat, lon]) => {
                degrees(oracle::ratio(*lat, 10_000_000), oracle::ratio(*lon, 10_000_000))?
            }
            Self::Radians(angles) => {
                let [theta, phi] =
                    angles.map(|angle| finite(angle.times(std::f64::consts::FRAC_PI_4)));
                Aim::spherical(&theta?, &phi?)
            }
            Self::Floats(first, more) => Aim::cartesian(
                &floats(first, more).into_iter().map(finite).collect::<Option<Vec<_>>>()?,
            ),
            Self::Integers(vector) => Aim::cartesian(&vector.map(|value| oracle::ratio(value, 1))),
        };
        aim.vector.iter().any(|value| value.bits() > 0).then_some(aim)
    }
}

/// From 4 up to `most`.
pub fn precision(byte: u8, most: u32) -> Precision {
    Precision::new(4 + u32::from(byte) % (most - 3)).unwrap()
}
