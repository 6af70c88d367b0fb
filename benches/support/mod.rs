//! Timing and test data shared by the benchmarks.
#![allow(dead_code, reason = "each benchmark uses a part")]

pub mod command;
pub mod meshes;
pub mod streets;
mod timing;

use ratsphere::LatLon;
pub use timing::*;

pub fn uniform_places(count: usize, seed: u64) -> Vec<LatLon> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let place =
        |_| LatLon::new((2.0 * rng.f64() - 1.0).asin().to_degrees(), 360.0 * rng.f64() - 180.0);
    (0..count).map(place).collect()
}

/// Normal deviates, whose direction is uniform.
pub fn uniform_vectors<const D: usize>(count: usize, seed: u64) -> Vec<[f64; D]> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut normal =
        move || (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos();
    (0..count).map(|_| std::array::from_fn(|_| normal())).collect()
}

/// The inexact conversion that users run today.
#[inline]
pub fn plain_xyz(place: &LatLon) -> [f64; 3] {
    let (sin_lat, cos_lat) = place.lat.to_radians().sin_cos();
    let (sin_lon, cos_lon) = place.lon.to_radians().sin_cos();
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
}

#[inline]
pub fn plain_normalised<const D: usize>(vector: &[f64; D]) -> [f64; D] {
    let norm = vector.iter().map(|x| x * x).sum::<f64>().sqrt();
    vector.map(|x| x / norm)
}
