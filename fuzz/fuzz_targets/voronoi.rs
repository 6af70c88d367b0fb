//! Voronoi diagrams against their definition, and interpolation on the same sites.
#![no_main]

use ratsphere::delaunay::Builder;
use ratsphere::voronoi::Interpolation::{Linear, NaturalNeighbour, Nearest};
use ratsphere::{LatLon, Precision, SpherePoint, Word};
use ratsphere_fuzz::voronoi_oracle::check;

fn run<W: Word>(e: u32, places: &[LatLon]) {
    let precision = Precision::new(e).unwrap();
    let points: Vec<SpherePoint<3, W>> =
        places.iter().map(|place| SpherePoint::snap(place, precision).unwrap()).collect();
    let (sites, asked) = points.split_at(points.len() - points.len() / 4);
    check(
        sites,
        &[SpherePoint::snap([0.123_456, 0.654_321, -0.731_971], Precision::DEFAULT).unwrap()],
    );
    let mut builder = Builder::new(precision).unwrap();
    sites.iter().for_each(|site| assert!(builder.add_point(site).is_ok()));
    let mesh = builder.build().unwrap().0;
    let [nearest, linear, natural] =
        [Nearest, Linear, NaturalNeighbour].map(|method| mesh.weights(asked, method, 1));
    for (matrix, point) in [&nearest, &linear, &natural]
        .into_iter()
        .flat_map(|matrix| (0..asked.len()).map(move |point| (matrix, point)))
    {
        let row = &matrix.weights[matrix.offsets[point]..matrix.offsets[point + 1]];
        let is_outside = linear.offsets[point] == linear.offsets[point + 1];
        assert!(row.iter().all(|&weight| weight >= 0.0));
        assert!((is_outside && row.is_empty()) || (row.iter().sum::<f64>() - 1.0).abs() < 1e-14);
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [setup, sites @ ..] = data else { return };
    let (origin, step) = [
        ([0.0, 0.0], 15.0),
        ([0.0, 0.0], 1.5),
        ([35.264_389_7, 45.0], 3e-8),
        ([0.0, 0.0], 45.0),
        ([10.0, 7.0], 1e-13),
        ([0.0, 0.0], 1e-5),
    ][usize::from(setup >> 2) % 6];
    let place = |&[north, east]: &[u8; 2]| {
        let lat = origin[0] + step * f64::from(north as i8) % 105.0;
        LatLon::new(lat.clamp(-90.0, 90.0), origin[1] + step * f64::from(east as i8))
    };
    let places: Vec<_> = sites.as_chunks().0.iter().take(16).map(place).collect();
    match setup % 4 {
        3 => run::<i128>(53, &places),
        coarse => run::<i64>([4, 8, 31][usize::from(coarse)], &places),
    }
});
