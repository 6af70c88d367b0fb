use super::lattice::Lattice;
use super::matrix::Matrix;
use super::{Goal, Target, certified, sizes};
use alloc::{vec, vec::Vec};
use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

#[test]
fn rows_combine_as_big_integers_do() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let mut matrix = Matrix::zeros(3, 2, 600);
        let entries: Vec<BigInt> =
            (0..6).map(|_| (BigInt::from(rng.i128(..)) << 170) >> rng.u32(..300)).collect();
        entries.iter().enumerate().for_each(|(i, entry)| matrix.set(i / 2, i % 2, entry));
        let factors = [(); 3].map(|()| ((rng.f64() - 0.5) * 2_f64.powi(rng.i32(0..290))).round());
        let sum = matrix.combined(&factors);
        for column in 0..2 {
            let term = |i: usize| BigInt::from_f64(factors[i]).unwrap() * &entries[2 * i + column];
            let expected: BigInt = (0..3).map(term).sum();
            assert_eq!(sum.exact(0, column), expected);
            let expected = expected.to_f64().unwrap() / 8.0;
            assert!((sum.approximate(0, column, -3) - expected).abs() <= 1e-15 * expected.abs());
        }
    }
}

/// Before any reduction the multiples are m and then n, so any vector can be proposed.
#[test]
fn the_certificate_refuses_what_doubles_propose_wrongly() {
    let accepts = |goal: Goal, multiples: [f64; 4]| {
        // About 0.0049 from (3, 4, 12)/13, between the ε of e = 8 and of e = 9.
        let target = Target::<BigInt>::new(&[3.066, 4.0, 12.0], goal.target_bits()).unwrap();
        let blocks: Vec<_> = (0..3).map(|index| vec![(index, BigInt::from(1))]).collect();
        let lattice = Lattice::new(&sizes(&target), &blocks, target.bits);
        certified(&target, goal, &blocks, &lattice, &multiples).is_some()
    };
    let near = [13.0, 3.0, 4.0, 12.0];
    assert!(accepts(Goal::Within(8), near) && !accepts(Goal::Within(9), near));
    assert!(accepts(Goal::Below(4), near) && !accepts(Goal::Below(3), near));
    for off_the_sphere in [[12.0, 3.0, 4.0, 12.0], [0.0; 4], [f64::NAN, 3.0, 4.0, f64::INFINITY]] {
        assert!(!accepts(Goal::Within(4), off_the_sphere));
    }
}
