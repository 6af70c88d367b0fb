//! Made-up countries with ragged borders, which neighbours share vertex for vertex.

use ratsphere::LatLon;
use ratsphere::region::Coordinates;

/// The corners of the countries are so many degrees apart.
const SPACING: i32 = 20;

/// From −1 to 1, and the same for the same numbers.
fn noise(numbers: [i32; 4]) -> f64 {
    let mix = |hash: u64, number: i32| {
        (hash.rotate_left(23) ^ number as u64).wrapping_mul(0xd134_2543_de82_ef95)
    };
    (mix(numbers.into_iter().fold(1, mix), 0) >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
}

/// The border that starts at a corner and runs east or north, with both its ends.
fn border([lat, lon]: [i32; 2], runs_east: bool, halvings: u32) -> Vec<LatLon> {
    let count = 1_usize << halvings;
    let mut offsets = vec![0.0; count + 1];
    for stride in (0..halvings).rev().map(|level| 1 << level) {
        for index in (stride..count).step_by(2 * stride) {
            let bend = noise([lat, lon.rem_euclid(360), runs_east.into(), index as i32]);
            offsets[index] = (offsets[index - stride] + offsets[index + stride]) / 2.0
                + 0.3 * bend * f64::from(SPACING) * stride as f64 / count as f64;
        }
    }
    let place = |(index, across): (usize, f64)| {
        let along = f64::from(SPACING) * index as f64 / count as f64;
        let [north, east] = if runs_east { [across, along] } else { [along, across] };
        let lon = if lon == 180 { -180.0 } else { f64::from(lon) } + east;
        LatLon::new(f64::from(lat) + north, if lon < -180.0 { lon + 360.0 } else { lon })
    };
    offsets.into_iter().enumerate().map(place).collect()
}

/// Their names and polygons. Each has 4 · 2^`halvings` vertices. A third of the squares up to 80° are sea.
pub fn countries(halvings: u32) -> (Vec<String>, Vec<Coordinates>) {
    let steps = |most: i32| (-most..most).step_by(SPACING as usize);
    let corners = steps(80).flat_map(|lat| steps(180).map(move |lon| [lat, lon]));
    let country = |[lat, lon]: [i32; 2]| {
        let side = |corner, runs_east| border(corner, runs_east, halvings).into_iter();
        let ring = (side([lat, lon], true).skip(1))
            .chain(side([lat, lon + SPACING], false).skip(1))
            .chain(side([lat + SPACING, lon], true).rev().skip(1))
            .chain(side([lat, lon], false).rev().skip(1));
        (format!("land{lat:+}{lon:+}"), Coordinates::polygon([Vec::from_iter(ring)]))
    };
    corners.filter(|&[lat, lon]| noise([lat, lon, 2, 0]) > -0.33).map(country).unzip()
}
