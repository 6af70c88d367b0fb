//! Carries an atlas in flash, and tells for each fix its country, the borders nearby and how far the nearest is.
#![cfg_attr(target_os = "none", no_std, no_main)]

use firmware::fixes::HARD_PLACES;
use firmware::{Output, places, world, write_line};
use ratsphere::atlas::{Atlas, AtlasError};
use ratsphere::geometry::Distance;
use ratsphere::{LatLon, Precision, SpherePoint};

type World = Atlas<&'static [u8]>;

// Each step is out of line, so that only one's frame is on the stack at a time.

#[inline(never)]
fn open() -> Result<World, AtlasError> {
    let atlas = Atlas::open(&world::ATLAS[..])?;
    atlas.verify().map(|()| atlas)
}

#[inline(never)]
fn near() -> Result<Distance, AtlasError> {
    Ok(Distance::from_metres(200)?)
}

#[inline(never)]
fn snap([lat, lon]: [i32; 2]) -> Result<SpherePoint, AtlasError> {
    Ok(SpherePoint::snap(LatLon::from_e7(lat, lon), Precision::DEFAULT)?)
}

/// Writes a line for each country that holds a point.
#[inline(never)]
fn report_countries(
    atlas: &World,
    point: &SpherePoint,
    write: Output<'_>,
) -> Result<(), AtlasError> {
    for holder in atlas.locate(point) {
        let holder = holder?;
        write(atlas.label(holder.feature)?.as_bytes());
        write(b" ");
        write_line(write, &[], places::name_of(holder.containment));
    }
    Ok(())
}

/// Writes the metres to the nearest border, the number of countries nearby, and whether a border is.
#[inline(never)]
fn report_borders(
    atlas: &World,
    point: &SpherePoint,
    near: Distance,
    write: Output<'_>,
) -> Result<(), AtlasError> {
    let metres = atlas.nearest_border(point)?.map_or(0, |border| border.metres[0].to_bits());
    let count = atlas.within(point, near, &mut [0; 8])?.len() as u8;
    let verdict = if atlas.is_near_border(point, near)? { "near" } else { "far" };
    write_line(write, &[&metres.to_be_bytes(), &[count]], verdict);
    Ok(())
}

fn report(write: Output<'_>) -> Result<(), AtlasError> {
    let (atlas, near) = (open()?, near()?);
    for place in world::places().chain(HARD_PLACES.iter().copied()) {
        let point = snap(place)?;
        report_countries(&atlas, &point, write)?;
        report_borders(&atlas, &point, near, write)?;
    }
    Ok(())
}

firmware::program!(report);
