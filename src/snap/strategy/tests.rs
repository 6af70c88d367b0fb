use super::spinor::least_denominator_by;
use super::target::Target;
use crate::{DynSpherePoint, Precision, Strategy};
use num_bigint::BigInt;

#[test]
fn squares_and_disc_intersections_find_the_same_point() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..3000 {
        let (e, size) = (rng.u32(4..=31), 0.5_f64.powi(rng.i32(0..18)));
        let target =
            Target::<i128>::new(&[size * rng.f64(), size * rng.f64(), 1.0], e + 20).unwrap();
        let [square, disc_intersection] = [true, false]
            .map(|use_squares| least_denominator_by(&target, e, false, use_squares).unwrap());
        assert!(square.is_complete && disc_intersection.is_complete);
        assert_eq!(
            square.point.denominator.min(disc_intersection.point.denominator)
                % square.size.min(disc_intersection.size),
            0
        );
        assert_eq!(
            square.squared_residual * disc_intersection.size,
            disc_intersection.squared_residual * square.size
        );
    }
}

/// The pole is exactly ε = 1/16 from (√1023, 511)/512, so a hair decides whether it is the answer.
#[test]
fn a_point_on_the_edge_of_epsilon_is_settled_by_finer_targets() {
    for bits in [30_u32, 80, 200] {
        let root = (BigInt::from(1023) << (2 * bits)).sqrt();
        let denominators = [&root - 1, &root + 2].map(|x| {
            let found = DynSpherePoint::<i64>::snap_with(
                [x, BigInt::from(511) << bits],
                Precision::MIN,
                Strategy::Smallest,
            )
            .unwrap();
            (*found.point.denominator(), found.is_optimal)
        });
        assert_eq!(denominators, [(1, true), (145, true)]);
    }
}
