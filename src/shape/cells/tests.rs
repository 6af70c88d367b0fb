//! The bounds on interpolated distances, against distances that are measured inside the triangle.

use super::candidates::{Measure, Scale};
use super::distances::{Distances, PARTS};
use super::sites::Site;
use crate::geometry::doubles::{Doubles, length, plus, scaled, unit};
use crate::shape::Surface;

/// The greatest shares of their bounds that an error and a shift take, over pairs of sites and triangles of all sizes.
fn greatest_share(surface: &Surface, measure: Measure, widest: f64) -> [f64; 2] {
    let (mut random, mut greatest, mut shifted) = (fastrand::Rng::with_seed(39), 0.0_f64, 0.0_f64);
    let mut near = |centre: Doubles, least: f64, most: f64| {
        let size = least * libm::pow(most / least, random.f64());
        [(); 3].map(|()| unit(plus(centre, [(); 3].map(|()| size * (random.f64() - 0.5)))))
    };
    for round in 0..6_000 {
        let [start, _, far] = near([0.0; 3], 1.0, 1.0);
        let sites = [0, 1].map(|owner| {
            let start = near(start, 1e-4, 1.0)[0];
            Site {
                arc: [start, if round % 2 == 0 { start } else { near(start, 1e-4, 0.8)[0] }],
                owner,
            }
        });
        let centre = near(
            [start, far, scaled(start, -1.0)][round % 3],
            1e-3,
            if round % 5 < 2 { 0.3 } else { 0.03 },
        )[0];
        let corners = near(centre, 1e-4, widest);
        let scale = Scale::of(corners, measure, surface);
        let distances = Distances::new(&sites, surface, 0.0);
        let [one, two] = [0, PARTS].map(|site| distances.candidate(site, corners, measure));
        for weights in [[1.0 / 3.0; 3], [0.5, 0.5, 0.0], [0.0, 0.5, 0.5], [0.5, 0.0, 0.5]] {
            let flat =
                (0..3).fold([0.0; 3], |sum, own| plus(sum, scaled(corners[own], weights[own])));
            let linear: f64 =
                (0..3).map(|own| weights[own] * (one.squares[own] - two.squares[own])).sum();
            let [first, second] = [0, PARTS].map(|site| distances.to(site, unit(flat), measure).1);
            let error = first - second - linear / length(flat);
            let on_sphere =
                [0, PARTS].map(|site| distances.candidate(site, corners, Measure::Spherical));
            let [third, fourth] =
                [0, PARTS].map(|site| distances.to(site, unit(flat), Measure::Spherical).1);
            let shift = first - second - (third - fourth);
            shifted = shifted.max(shift / (on_sphere[0].shift(&on_sphere[1], &scale) + 1e-13));
            greatest = greatest.max(error / (one.error_against(&[two], &scale) + 1e-13));
        }
    }
    [greatest, shifted]
}

#[test]
fn on_a_sphere_the_bound_holds_and_is_not_idle() {
    let [share, _] = greatest_share(&Surface::UNIT, Measure::Spherical, 0.8);
    assert!((0.3..=1.0).contains(&share), "{share}");
}

#[cfg(feature = "geodesic")]
#[test]
fn on_ellipsoids_the_bound_holds_and_is_not_idle() {
    for surface in [Surface::wgs84(), Surface::ellipsoid(1.0, 0.9).unwrap()] {
        let [share, shift] = greatest_share(&surface, Measure::Geodesic, 0.06);
        assert!((0.3..=1.0).contains(&share) && (0.1..=1.0).contains(&shift), "{share} {shift}");
    }
}

#[cfg(feature = "geodesic")]
#[test]
fn an_estimated_geodesic_is_within_its_bound() {
    use crate::shortcuts::{Shortcut, without_shortcuts};
    use crate::spatial::arcs::angle_of;
    let mut random = fastrand::Rng::with_seed(39);
    let mut near = |centre: Doubles, size: f64| {
        let size = size * random.f64();
        unit(plus(centre, [(); 3].map(|()| size * (random.f64() - 0.5))))
    };
    for polar in [0.9966, 0.98, 1.02] {
        let (surface, mut greatest) = (Surface::ellipsoid(1.0, polar).unwrap(), 0.0_f64);
        for error in [1e-11, 1e-8, 1e-5] {
            let (reach, mut taken) =
                (surface.spheroid.as_ref().unwrap().chord_estimated_within(error), 0);
            for _ in 0..1000 {
                let start = near([0.0; 3], 1.0);
                let (at, sites) =
                    (near(start, 3.0 * reach), [Site { arc: [start, near(start, 1.0)], owner: 0 }]);
                let angle = || {
                    angle_of(
                        Distances::new(&sites, &surface, error)
                            .to(0, at, Measure::Geodesic)
                            .1
                            .sqrt(),
                    )
                };
                greatest = greatest.max((angle() - without_shortcuts(angle)).abs() / error);
                taken += u32::from(Shortcut::ShortGeodesic.was_taken());
            }
            assert!((500..1000).contains(&taken), "{taken}");
        }
        assert!((0.1..1.0).contains(&greatest), "{polar}: {greatest}");
    }
}
