//! The values of flags.

use crate::geometry::{Ellipsoid, flat_edge};
use crate::region::Form;
use crate::shape::Surface;
use crate::{Number, Precision};
use std::{format, prelude::rust_2024::*};

type Parsed<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

pub fn parse_column(text: &str) -> Parsed<String> {
    match text.trim() {
        "" | "0" => Err("a column is a name, or a number from 1".into()),
        name => Ok(name.into()),
    }
}

pub fn parse_precision(text: &str) -> Parsed<Precision> {
    Ok(Precision::new(text.parse()?)?)
}

pub fn parse_epsilon(text: &str) -> Parsed<Number> {
    let epsilon: Number = text.parse()?;
    if epsilon.to_rational() > Number::from(0).to_rational() {
        Ok(epsilon)
    } else {
        Err("it must be positive".into())
    }
}

pub fn parse_ellipsoid(text: &str) -> Parsed<Ellipsoid> {
    if text.eq_ignore_ascii_case("wgs84") {
        return Ok(Ellipsoid::wgs84());
    }
    let [a, b, c] = <[&str; 3]>::try_from(text.split(',').collect::<Vec<_>>())
        .map_err(|_| "expected wgs84, or three semi-axes A,B,C")?;
    Ok(Ellipsoid::new::<Number>([a.trim().parse()?, b.trim().parse()?, c.trim().parse()?])?)
}

pub fn parse_center(text: &str) -> Parsed<[f64; 2]> {
    let (lat, lon) =
        text.split_once(',').ok_or("expected a latitude and a longitude, such as 48.8,9.2")?;
    let (lat, lon): (f64, f64) = (lat.trim().parse()?, lon.trim().parse()?);
    if lat.abs() <= 90.0 && lon.is_finite() {
        Ok([lat, lon])
    } else {
        Err("expected a latitude within ±90 and then a longitude".into())
    }
}

pub fn parse_tolerance(text: &str) -> Parsed<f64> {
    Some(text.parse()?)
        .filter(|&metres| Form::is_valid_tolerance(metres))
        .ok_or(format!("it must be at least {}", Form::LEAST_TOLERANCE).into())
}

pub fn parse_zoom(text: &str) -> Parsed<f64> {
    Some(text.parse()?)
        .filter(|zoom: &f64| *zoom > 0.0 && zoom.is_finite())
        .ok_or("it must be a positive number".into())
}

/// In metres. A degree is one of a great circle on the Earth's mean sphere.
pub fn distance(text: &str) -> Result<f64, String> {
    let degree = flat_edge::EARTH_RADIUS_METRES.to_radians();
    let units = [
        ("km", 1000.0),
        ("nmi", 1852.0),
        ("mi", 1609.344),
        ("deg", degree),
        ("°", degree),
        ("m", 1.0),
        ("", 1.0),
    ];
    let in_unit = |(unit, metres): (&str, f64)| {
        Some(text.trim().strip_suffix(unit)?.trim_end().parse::<f64>().ok()? * metres)
    };
    let metres = units.into_iter().find_map(in_unit).filter(|metres| metres.is_finite());
    metres
        .ok_or_else(|| "expected metres, or a number with a unit: 50km, 200nmi, 3mi or 2deg".into())
}

pub fn parse_surface(text: &str) -> Parsed<Surface> {
    if text.eq_ignore_ascii_case("wgs84") {
        return Ok(Surface::wgs84());
    }
    let axes: Result<Vec<f64>, _> = text.split(',').map(|axis| axis.trim().parse()).collect();
    Ok(match axes.unwrap_or_default()[..] {
        [radius] => Surface::sphere(radius)?,
        [equatorial, polar] => Surface::ellipsoid(equatorial, polar)?,
        [equatorial, other, polar] if other == equatorial => Surface::ellipsoid(equatorial, polar)?,
        _ => {
            return Err(
                "expected wgs84, a radius, or the equatorial and the polar semi-axis A,B".into()
            );
        }
    })
}

/// For what is stored in 64-bit words.
pub(super) fn parse_narrow_precision(text: &str) -> Result<Precision, String> {
    let precision = parse_precision(text).ok().filter(|&own| own <= Precision::DEFAULT);
    precision.ok_or_else(|| "the precision must be from 4 to 31".into())
}
