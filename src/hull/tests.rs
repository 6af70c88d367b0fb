//! The float tiers against the exact ones, on both sides of their margins.

use super::elimination::determinant_sign;
use super::exact::ExactMinors;
use super::filter::Filter;
use super::rows::Rows;
use crate::{DynSpherePoint, Precision};
use alloc::vec::Vec;
use fastrand::Rng;
use num_bigint::BigInt;

fn push(rows: &mut Rows, vector: &[f64]) {
    let point = DynSpherePoint::<BigInt>::snap(vector, Precision::new(70).unwrap()).unwrap();
    rows.push(point.numerators().iter().chain([point.denominator()]));
}

#[test]
fn the_filter_decides_rightly_or_not_at_all() {
    let (mut rng, mut exact) = (Rng::with_seed(1), ExactMinors::default());
    for dimension in 2..=8 {
        let mut decided = 0;
        for step in 0..120 {
            // Points of one small sphere about (1, …, 1), each moved off it by less and less.
            let (noise, radius) = (0.5_f64.powi(step / 2), [1.0, 1e-3][step as usize % 2]);
            let (mut rows, mut filter) = (Rows::new(dimension), Filter::new(dimension, 0));
            for row in 0..=dimension as u32 {
                let vector = Vec::from_iter((0..dimension).map(|_| rng.f64()));
                let mean = vector.iter().sum::<f64>() / dimension as f64;
                let length = vector.iter().map(|x| (x - mean).powi(2)).sum::<f64>().sqrt();
                let scale = radius * (1.0 + noise * rng.f64()) / length;
                push(&mut rows, &Vec::from_iter(vector.iter().map(|x| 1.0 + (x - mean) * scale)));
                filter.push(rows.row(row).coordinates().map(|[high, _]| high));
            }
            let all = Vec::from_iter((0..=dimension as u32).map(|row| rows.row(row)));
            let sign = determinant_sign(all.iter().map(|row| row.to_big()));
            assert_eq!(exact.sign(&all), sign);
            if let Some(quick) = filter.sign(&[0, 1, 2, 3, 4, 5, 6, 7], dimension as u32) {
                assert_eq!(quick, sign);
                decided += 1;
            }
        }
        assert!((30..110).contains(&decided), "{decided} in {dimension} coordinates");
    }
}

#[test]
fn the_circle_is_sorted_on_both_sides_of_the_keys_margin() {
    let mut rng = Rng::with_seed(2);
    for [x, y] in [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.6, -0.8]] {
        let (mut rows, mut centre) = (Rows::new(2), Rows::new(2));
        centre.push_centre();
        for step in 0..300 {
            let mut offset = || (rng.f64() - 0.5) * 0.5_f64.powi(38 + step / 10);
            push(&mut rows, &[x + offset(), y + offset()]);
        }
        let sorted = super::circle::sort(&rows, |_| ());
        let turn = |i: usize| [rows.row(sorted[i]), rows.row(sorted[(i + 1) % 300]), centre.row(0)];
        let sign = |i: usize| determinant_sign(turn(i).iter().map(|row| row.to_big()));
        assert_eq!(
            (0..300).filter(|&i| sign(i).is_lt()).count(),
            1,
            "only the way round turns back"
        );
    }
}

#[test]
fn division_by_doubles_is_exact() {
    let mut rng = Rng::with_seed(3);
    for round in 0..4000 {
        let denominator = (rng.i128(1..) >> rng.u32(0..6).pow(3)).max(1);
        let near_whole = (denominator >> rng.u32(0..4)) - rng.i128(0..2);
        let numerator = [near_whole, -rng.i128(0..=denominator)][round % 2];
        let mut rows = Rows::new(1);
        rows.push([numerator, denominator].iter());
        let found = super::rows::fixed_point(rows.row(0).entry(0), rows.row(0).entry(1));
        assert_eq!(BigInt::from(found), (BigInt::from(numerator) << 120) / denominator);
    }
}
