use super::filter::{self, Guess};
use super::*;
use crate::geometry::Ellipsoid;
use crate::{DynSpherePoint, LatLon, Number, Spherical};
use alloc::{format, vec::Vec};

/// Compares all tiers, and says whether the float tier answered.
fn all_tiers_agree(direction: impl Direction + core::fmt::Debug, e: u32) -> bool {
    let precision = Precision::new(e).unwrap();
    let first = DynSpherePoint::snap(&direction, precision);
    assert!(
        first.is_ok()
            && snap_by_each_tier(&direction, precision).iter().all(|other| *other == first),
        "{direction:?}"
    );
    direction.filter(e, &mut alloc::vec![0_i64; direction.coordinate_count()]).is_some()
}

/// A unit vector whose first chart coordinate is `offset` from a rounding tie, or with `at_seam`,
/// that is as far from a tie between two axes.
fn beside_a_tie(
    rng: &mut fastrand::Rng,
    dimension: usize,
    e: u32,
    offset: f64,
    at_seam: bool,
) -> Vec<f64> {
    let q = f64::from(e).exp2();
    let mut chart: Vec<f64> = (1..dimension)
        .map(|_| (0.7 * rng.f64() - 0.35) / ((dimension / 2) as f64).sqrt())
        .collect();
    chart[0] = offset
        + if at_seam {
            (2.0 - chart[1..].iter().map(|y| y * y).sum::<f64>()).sqrt() - 1.0
        } else {
            ((chart[0] * q).floor() + 0.5) / q
        };
    let sum: f64 = chart.iter().map(|y| y * y).sum();
    let mut vector: Vec<f64> =
        chart.iter().map(|y| 2.0 * y).chain([1.0 - sum]).map(|x| x / (1.0 + sum)).collect();
    vector.rotate_left(rng.usize(..dimension));
    vector
}

#[test]
fn each_float_filter_is_right_or_silent_on_both_sides_of_its_margin() {
    let (mut rng, earth, mut answers) =
        (fastrand::Rng::with_seed(1), Ellipsoid::new([1.0, 1.0, 0.51]).unwrap(), [[0; 2]; 6]);
    for round in 0..2400 {
        // From under one rounding to 64 times the widest margin.
        let (e, offset) =
            (rng.u32(4..=36), (rng.f64() - 0.5) * f64::from(rng.i32(-54..-38)).exp2());
        let vector = beside_a_tie(&mut rng, 3, e, offset, round % 4 == 0);
        let (x, y, z) = (vector[0], vector[1], vector[2]);
        let (lat, lon) = (z.atan2(x.hypot(y)), y.atan2(x));
        let text = |value: f64| format!("{value:.18}").parse::<Number>().unwrap();
        let geodetic = LatLon::new((z / 0.51).atan2(x.hypot(y)).to_degrees(), lon.to_degrees());
        let results = [
            all_tiers_agree(&vector, e),
            all_tiers_agree([x, y, z].map(text), e),
            all_tiers_agree(beside_a_tie(&mut rng, 10, e, offset, round % 4 == 0), e),
            all_tiers_agree(LatLon::new(text(lat.to_degrees()), text(lon.to_degrees())), e),
            all_tiers_agree(
                Spherical::new(
                    core::f64::consts::FRAC_PI_2 - lat,
                    lon.rem_euclid(core::f64::consts::TAU),
                ),
                e,
            ),
            round % 3 != 0 || all_tiers_agree(earth.geodetic(geodetic).unwrap(), e),
        ];
        answers
            .iter_mut()
            .zip(results)
            .for_each(|(counts, answered)| counts[usize::from(answered)] += 1);
    }
    assert!(answers.as_flattened().iter().all(|&count| count > 200), "{answers:?}");
}

#[test]
fn an_unsure_guess_lifts_to_a_point_of_the_sphere() {
    for guess in [
        filter::degrees(f64::NAN, 1.0, 31),
        filter::cartesian([1e300, 1.0, f64::INFINITY], true, 31),
        Guess::default(),
    ] {
        let (numerators, denominator) = guess.lift(31);
        assert!(!guess.sure && SpherePoint::new(numerators, denominator).is_ok());
    }
}
