use crate::oracle::{Aim, exact, parse, reduced};
use crate::{precision, random_place, random_vector};
use fastrand::Rng;
use ratsphere::num_bigint::BigInt;
use ratsphere::*;

fn snap(direction: impl Direction, e: u32, strategy: Strategy) -> Snapped<DynSpherePoint> {
    DynSpherePoint::snap_with(direction, precision(e), strategy).unwrap()
}

/// Uniform vectors, and vectors at every distance from simple rational points.
fn hard_vectors(rng: &mut Rng, dimension: usize, count: usize, closest: f64) -> Vec<Vec<f64>> {
    let simple: [&[f64]; 5] =
        [&[0.0, 1.0], &[3.0, -4.0], &[2.0, 1.0, 2.0], &[1.0, 1.0, 1.0, 1.0], &[-3.0, 4.0, 12.0]];
    let vector = |index: usize| {
        let (centre, size) = if index.is_multiple_of(3) {
            (&[][..], 1.0)
        } else {
            (simple[rng.usize(..5)], closest.powf(rng.f64()))
        };
        let offsets = random_vector(rng, dimension).into_iter().enumerate();
        offsets
            .map(|(i, x)| {
                centre.get(i).unwrap_or(&0.0)
                    + if index % 7 == 1 && i == 2 { 0.0 } else { x * size }
            })
            .collect()
    };
    (0..count).map(vector).collect()
}

#[test]
fn every_strategy_is_within_epsilon_and_in_lowest_terms() {
    let mut rng = Rng::with_seed(1);
    for (dimension, e) in
        [2, 3, 4, 8, 10, 20].into_iter().flat_map(|d| [4, 12, 31, 53, 150].map(|e| (d, e)))
    {
        for vector in hard_vectors(
            &mut rng,
            dimension,
            240 / dimension.pow(2) + 2,
            0.5_f64.powi(e as i32 + 3),
        ) {
            let aim = Aim::floats(&vector);
            let fixed = aim.fixed_point(e);
            for &strategy in Strategy::ALL
                .iter()
                .filter(|s| s.applies_to(dimension) && (**s != Strategy::Search || e <= 12))
            {
                let found = snap(&vector, e, strategy);
                let (point, case) =
                    (parse(&found.point), format!("{strategy} at e = {e} on {vector:?}"));
                assert!(
                    aim.accepts(&point, e)
                        && aim.is_within(&point, &exact(found.error_bound).pow(2)),
                    "{case}"
                );
                assert_eq!(point, reduced(&point), "{case}");
                assert!(
                    strategy == Strategy::ContinuedFraction
                        || point[dimension].bits() <= u64::from(2 * e + 1),
                    "{case}"
                );
                assert!(
                    strategy != Strategy::Smallest || point[dimension] <= fixed[dimension],
                    "{case}"
                );
            }
        }
    }
}

#[test]
fn mean_denominator_bits_meet_their_targets() {
    let mean = |dimension: usize, e: u32, strategy: Strategy, count: usize| {
        let mut rng = Rng::with_seed(2);
        let bits = (0..count).map(|_| {
            snap(random_vector(&mut rng, dimension), e, strategy).point.denominator_bits()
        });
        f64::from(bits.sum::<u32>()) / count as f64
    };
    assert!(mean(2, 31, Strategy::ContinuedFraction, 2000) <= 33.0);
    assert!(mean(3, 31, Strategy::JacobiPerron, 2000) <= 47.5);
    assert!(mean(3, 31, Strategy::Lattice, 2000) <= 43.0);
    assert!(mean(3, 31, Strategy::Smallest, 2000) <= 31.5);
    assert!(mean(3, 17, Strategy::Search, 200) <= mean(3, 17, Strategy::Lattice, 200));
    assert!(mean(10, 31, Strategy::Lattice, 20) <= 58.0);
    for (dimension, e) in (2..=8).flat_map(|d| [23, 31].map(|e| (d, e))) {
        assert!(
            mean(dimension, e, Strategy::Smallest, 200) <= f64::from(e) + 1.5,
            "d = {dimension}, e = {e}"
        );
    }
}

/// Every Pythagorean triple or quadruple near a unit vector, by rising denominator.
fn points_near(unit: &[f64], radius: f64, limit: i64) -> impl Iterator<Item = Vec<BigInt>> {
    let axis = (0..unit.len()).max_by(|&i, &j| unit[i].abs().total_cmp(&unit[j].abs())).unwrap();
    let others: Vec<usize> = (0..unit.len()).filter(|&index| index != axis).collect();
    (1..=limit).flat_map(move |m| {
        let span = |other: Option<&usize>| {
            other.map_or(0..=0, |&i| {
                ((unit[i] - radius) * m as f64) as i64 - 1
                    ..=((unit[i] + radius) * m as f64) as i64 + 1
            })
        };
        let pairs = span(others.first()).flat_map(|a| span(others.get(1)).map(move |b| [a, b]));
        let on_sphere = pairs.filter_map(|[a, b]| {
            let major = (m * m - a * a - b * b)
                .checked_isqrt()
                .filter(|c| a * a + b * b + c * c == m * m)?;
            let mut point: Vec<i64> = [a, b][..others.len()].into();
            point.insert(axis, major * unit[axis].signum() as i64);
            Some(point.into_iter().chain([m]).map(BigInt::from).collect())
        });
        on_sphere.collect::<Vec<_>>()
    })
}

fn normalised(vector: &[f64]) -> Vec<f64> {
    vector.iter().map(|x| x / vector.iter().map(|x| x * x).sum::<f64>().sqrt()).collect()
}

#[test]
fn smallest_is_the_least_of_all_pythagorean_tuples_in_reach() {
    let mut rng = Rng::with_seed(3);
    for (dimension, e) in [2, 3].into_iter().flat_map(|d| [4, 5, 6, 7, 8].map(|e| (d, e))) {
        for vector in hard_vectors(&mut rng, dimension, 150, 0.5_f64.powi(e as i32)) {
            let (aim, unit, found) =
                (Aim::floats(&vector), normalised(&vector), snap(&vector, e, Strategy::Smallest));
            let least = points_near(&unit, precision(e).epsilon(dimension), 1 << 18)
                .find(|point| aim.accepts(point, e))
                .unwrap();
            assert!(
                found.is_optimal && found.point.denominator() == &least[dimension],
                "e = {e}, {vector:?}"
            );
        }
    }
}

#[test]
fn a_bound_on_the_bits_gives_the_nearest_of_all_pythagorean_tuples() {
    let mut rng = Rng::with_seed(4);
    for (dimension, bits) in
        [2, 3].into_iter().flat_map(|d| [1, 2, 4, 6, 8, 10].map(|bits| (d, bits)))
    {
        let mut vectors = hard_vectors(&mut rng, dimension, 80, 0.5_f64.powi(bits as i32));
        vectors.push(vec![1.0; dimension]);
        for vector in vectors {
            let (aim, unit) = (Aim::floats(&vector), normalised(&vector));
            let found = DynSpherePoint::<i32>::snap_to_bits(&vector, bits).unwrap();
            let distance = aim.distance(&parse(&found.point));
            assert!(found.is_optimal && found.point.denominator_bits() <= bits);
            assert!(
                distance <= found.error_bound
                    && found.error_bound < distance + 0.5_f64.powi(bits as i32 + 16)
            );
            let nearest = points_near(&unit, distance, (1 << bits) - 1)
                .map(|point| aim.distance(&point))
                .fold(2.0, f64::min);
            assert!(distance <= nearest, "{bits} bits, {vector:?}");
        }
    }
}

#[test]
fn full_words_beat_floats() {
    let mut rng = Rng::with_seed(5);
    let (mut narrow, mut wide) = (0.0, 0.0);
    for _ in 0..300 {
        let place = random_place(&mut rng);
        let aim = Aim::place(place.lat, place.lon);
        narrow += aim
            .distance(&parse(SpherePoint::<3, i32>::snap_to_bits(place, 31).unwrap().point))
            / 300.0;
        wide += aim.distance(&parse(SpherePoint::<3, i64>::snap_to_bits(place, 63).unwrap().point))
            / 300.0;
    }
    assert!(narrow * 6_371_000.0 < 0.02 && wide < 0.5_f64.powi(60), "{narrow} {wide}");
}

#[test]
fn a_bound_on_the_bits_holds_in_more_dimensions() {
    let mut rng = Rng::with_seed(6);
    for (dimension, bits) in
        [4, 8, 10, 20].into_iter().flat_map(|d| [1, 9, 31, 63].map(|bits| (d, bits)))
    {
        for vector in hard_vectors(&mut rng, dimension, 4, 1e-12) {
            let found = DynSpherePoint::<i64>::snap_to_bits(&vector, bits).unwrap();
            assert!(found.point.denominator_bits() <= bits && !found.is_optimal);
            assert!(Aim::floats(&vector).distance(&parse(&found.point)) <= found.error_bound);
            assert!(bits < 31 || found.error_bound < 0.5_f64.powi(bits as i32 / 2 - 4));
        }
    }
}

#[test]
fn beside_a_pole_smallest_is_close_to_the_least_and_says_if_it_settled() {
    let near_pole = LatLon::<Number>::new("89.9999999".parse().unwrap(), 30.into());
    for (found, gap, e, is_proven) in [
        (snap(near_pole, 31, Strategy::Smallest), 1e-7_f64.to_radians(), 31, true),
        (snap([6e-34, 8e-34, 1.0], 113, Strategy::Smallest), 1e-33, 113, false),
    ] {
        // A point at a chord of c from the pole has m − z = m·c²/2 ≥ 1.
        let least = 2.0 / (gap + precision(e).epsilon(3)).powi(2);
        let denominator: f64 = found.point.denominator().to_string().parse().unwrap();
        assert_eq!(found.is_optimal, is_proven);
        assert!(least * 0.999 < denominator && denominator < least * 1.01);
    }
}

#[test]
fn simple_rational_points_come_back_as_themselves() {
    for vector in [
        vec![-3, 4],
        vec![3, 4, 12],
        vec![1, 1, -1, 1],
        vec![1, 2, 2, 4, 12],
        vec![0, 0, 3, 0, 0, 4, 0, 0, 0, 12],
    ] {
        for e in [23, 31, 113] {
            let numerators = snap(&vector, e, Strategy::Smallest).point.convert::<i32>().unwrap();
            assert_eq!(numerators.numerators(), vector);
        }
    }
    assert_eq!(snap(LatLon::new(90, 17), 31, Strategy::Smallest).point.to_string(), "0 0 1");
}

#[test]
fn auto_picks_the_best_by_each_objective() {
    let (mut rng, among) = (
        Rng::with_seed(7),
        [Strategy::FixedPoint, Strategy::ContinuedFraction, Strategy::JacobiPerron],
    );
    for _ in 0..30 {
        let vector = random_vector(&mut rng, 3);
        let (aim, unit) = (Aim::floats(&vector), normalised(&vector));
        type Score<'a> = &'a dyn Fn(&DynSpherePoint) -> f64;
        let scores: [(Objective, Score<'_>); 4] = [
            (Objective::Denominator, &|point| point.denominator().to_string().parse().unwrap()),
            (Objective::EuclideanError, &|point| aim.distance(&parse(point))),
            (Objective::MaxNormError, &|point| {
                point.to_f64().iter().zip(&unit).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
            }),
            (Objective::Bytes, &|point| {
                parse(point).iter().map(|value| value.bits().div_ceil(8) as f64).sum()
            }),
        ];
        for (objective, score) in scores {
            let best =
                DynSpherePoint::snap_best(&vector, precision(20), &among, objective).unwrap();
            assert_eq!(
                score(&best.point),
                among
                    .map(|s| score(&snap(&vector, 20, s).point))
                    .into_iter()
                    .fold(f64::MAX, f64::min)
            );
        }
    }
}

#[test]
fn what_cannot_work_is_refused() {
    let refusal = |vector: &[i32], e, strategy| {
        DynSpherePoint::<i64>::snap_with(vector, precision(e), strategy).unwrap_err()
    };
    let message = refusal(&[1, 2], 31, Strategy::JacobiPerron).to_string();
    assert!(message.ends_with("are fx, cf, lll, search, smallest"), "{message}");
    assert_eq!(refusal(&[1, 2, 3], 53, Strategy::Search), Error::SearchTooLong);
    assert_eq!(refusal(&[1, 2, 3], 113, Strategy::Smallest), Error::WordTooSmall);
    assert_eq!(
        refusal(&(1..5000).collect::<Vec<_>>(), 53, Strategy::ContinuedFraction),
        Error::DenominatorTooLong
    );
    Strategy::ALL
        .iter()
        .for_each(|&strategy| assert_eq!(refusal(&[0, 0, 0], 9, strategy), Error::ZeroVector));
    assert_eq!(SpherePoint::<2, i32>::snap_to_bits([1, 2], 32), Err(Error::WordTooSmall));
    assert_eq!(SpherePoint::<2, i32>::snap_to_bits([1, 2], 0), Err(Error::BitsOutOfRange));
}
