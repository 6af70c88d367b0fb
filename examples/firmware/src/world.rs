//! The atlas that `build.rs` has made, and fixes in its countries and beside their borders.

use crate::fixes::Fix;

macro_rules! built {
    ($name:literal) => {
        include_bytes!(concat!(env!("OUT_DIR"), "/", $name))
    };
}

/// In a section of its own, so that `run` can tell the size of the code apart.
#[cfg_attr(target_os = "none", unsafe(link_section = ".atlas"))]
pub static ATLAS: [u8; built!("world.atlas").len()] = *built!("world.atlas");

#[cfg_attr(target_os = "none", unsafe(link_section = ".atlas"))]
static INSIDE: [u8; built!("inside").len()] = *built!("inside");

#[cfg_attr(target_os = "none", unsafe(link_section = ".atlas"))]
static BESIDE_BORDERS: [u8; built!("beside-borders").len()] = *built!("beside-borders");

fn places_in(bytes: &'static [u8]) -> impl Iterator<Item = [i32; 2]> {
    bytes.as_chunks::<4>().0.as_chunks::<2>().0.iter().map(|place| place.map(i32::from_le_bytes))
}

pub fn inside() -> impl Iterator<Item = Fix> {
    places_in(&INSIDE).map(Fix::TenMillionths)
}

/// Within about 300 m of one.
pub fn beside_borders() -> impl Iterator<Item = Fix> {
    places_in(&BESIDE_BORDERS).map(Fix::TenMillionths)
}

/// Both kinds, in 10⁻⁷ degrees.
pub fn places() -> impl Iterator<Item = [i32; 2]> {
    places_in(&INSIDE).chain(places_in(&BESIDE_BORDERS))
}
