//! The whole world in the Equal Earth projection (Šavrič, Patterson and Jenny, 2018), which keeps areas.

use crate::LatLon;
use std::vec::Vec;

/// The coefficients of θ, θ³, θ⁷ and θ⁹ in the height.
const TERMS: [(f64, i32); 4] = [(1.340_264, 1), (-0.081_106, 3), (0.000_893, 7), (0.003_796, 9)];

/// To the right and upwards, on the unit sphere's scale.
pub(super) fn project(place: LatLon) -> [f64; 2] {
    let share = 3_f64.sqrt() / 2.0;
    let theta = libm::asin(share * libm::sin(place.lat.to_radians()));
    let height = TERMS.iter().map(|&(factor, power)| factor * theta.powi(power));
    let slope =
        TERMS.iter().map(|&(factor, power)| factor * f64::from(power) * theta.powi(power - 1));
    [place.lon.to_radians() * libm::cos(theta) / (share * slope.sum::<f64>()), height.sum()]
}

/// An edge that is straight in longitude and latitude, in steps of up to 1°, without its last place.
pub(super) fn steps([from, to]: [LatLon; 2]) -> impl Iterator<Item = LatLon> {
    let (north, east) = (to.lat - from.lat, to.lon - from.lon);
    let count = north.abs().max(east.abs()).ceil().max(1.0);
    let shares = (0..count as u32).map(move |step| f64::from(step) / count);
    shares.map(move |share| LatLon::new(from.lat + share * north, from.lon + share * east))
}

pub(super) fn frame() -> Vec<LatLon> {
    let corners = [(-90.0, -180.0), (-90.0, 180.0), (90.0, 180.0), (90.0, -180.0)];
    corners.map(|(lat, lon)| LatLon::new(lat, lon)).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_box_keeps_its_area() {
        for lat in [-80.0, -33.0, 0.0, 61.0] {
            let [low, high] = [lat - 0.01, lat + 0.01].map(|lat| project(LatLon::new(lat, 10.0)));
            let on_map = low[0].midpoint(high[0]) * (high[1] - low[1]);
            let sines = [lat - 0.01, lat + 0.01].map(|lat: f64| lat.to_radians().sin());
            assert!((on_map / (10_f64.to_radians() * (sines[1] - sines[0])) - 1.0).abs() < 1e-6);
        }
    }
}
