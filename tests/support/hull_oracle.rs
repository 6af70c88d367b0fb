//! Checks a hull in big integers, with none of the library's geometry.
#![allow(dead_code, reason = "the fuzz target uses only a part")]

use ratsphere::DynSpherePoint;
use ratsphere::hull::{Builder, Hull};
use ratsphere::num_bigint::{BigInt, Sign};
use std::collections::{BTreeMap, BTreeSet};

type Vector = Vec<BigInt>;

pub fn build(dimension: usize, points: &[DynSpherePoint]) -> Hull {
    let mut builder = Builder::new(dimension).unwrap();
    points.iter().for_each(|point| _ = builder.add_point(point).unwrap());
    builder.build().unwrap()
}

/// A positive multiple of the difference.
fn chord(from: &DynSpherePoint, to: &DynSpherePoint) -> Vector {
    let pairs = from.numerators().iter().zip(to.numerators());
    pairs.map(|(a, b)| b * from.denominator() - a * to.denominator()).collect()
}

fn dot(a: &[BigInt], b: &[BigInt]) -> BigInt {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// Gram and Schmidt's method in integers: vectors at right angles, each with its Gram determinant.
#[derive(Default)]
struct Orthogonal(Vec<(Vector, BigInt)>);

impl Orthogonal {
    /// Takes the part of a vector at right angles to those so far, unless that is zero.
    fn add(&mut self, vector: &[BigInt]) -> bool {
        let (mut rest, mut previous) = (vector.to_vec(), &BigInt::from(1));
        for (axis, gram) in &self.0 {
            let along = dot(vector, axis);
            rest.iter_mut().zip(axis).for_each(|(x, a)| *x = (&*x * gram - &along * a) / previous);
            previous = gram;
        }
        let gram = dot(vector, &rest);
        let is_new = gram.sign() != Sign::NoSign;
        self.0.extend(is_new.then_some((rest, gram)));
        is_new
    }
}

fn unit(vector: &[BigInt]) -> Vec<f64> {
    let excess = vector.iter().map(BigInt::bits).max().unwrap().saturating_sub(120);
    let floats = Vec::from_iter(vector.iter().map(|x| i128::try_from(x >> excess).unwrap() as f64));
    let length = floats.iter().map(|x| x * x).sum::<f64>().sqrt();
    floats.iter().map(|x| x / length).collect()
}

/// The simplices as sets of points, to compare hulls whose points have other numbers.
pub fn by_value(hull: &Hull, points: &[DynSpherePoint]) -> BTreeSet<BTreeSet<DynSpherePoint>> {
    let value = |simplex: &[u32]| simplex.iter().map(|&i| points[i as usize].clone()).collect();
    hull.simplices().chunks(hull.simplex_size().max(1)).map(value).collect()
}

pub fn check(hull: &Hull, points: &[DynSpherePoint]) {
    let firsts = points.iter().map(|p| points.iter().position(|q| p == q).unwrap() as u32);
    assert_eq!(hull.representatives(), Vec::from_iter(firsts));
    let mut flat = Orthogonal::default();
    let size = points.iter().filter(|point| flat.add(&chord(&points[0], point))).count();
    assert_eq!(hull.simplex_size(), size);
    if size == 0 {
        return assert_eq!(hull.simplex_count(), 0);
    }
    assert_eq!(BTreeSet::from_iter(hull.simplices()), BTreeSet::from_iter(hull.representatives()));
    check_ridges(hull);
    check_planes(hull, points);
    let regions = hull.regions();
    for (point, ends) in (0..).zip(regions.offsets.windows(2)) {
        let holders = (0..).zip(hull.simplices().chunks(size)).filter(|(_, s)| s.contains(&point));
        let expected = Vec::from_iter(holders.map(|(number, _)| number));
        assert_eq!(regions.entries[ends[0] as usize..ends[1] as usize], expected);
    }
    if size <= 4 {
        use std::f64::consts::PI;
        let whole =
            [2.0, 4.0, 2.0 * PI, 8.0 * PI / 3.0, PI * PI, 16.0 * PI * PI / 15.0, PI.powi(3) / 3.0];
        let share = hull.measures().unwrap().iter().sum::<f64>() / PI / whole[hull.dimension() - 2];
        assert!((share - 1.0).abs() < 1e-12, "the cells make {share} of the sphere");
    }
}

/// Each ridge has two simplices, which name each other and run through it in opposite senses.
fn check_ridges(hull: &Hull) {
    let (size, mut ridges) = (hull.simplex_size(), BTreeMap::<_, Vec<_>>::new());
    for (number, simplex) in hull.simplices().chunks(size).enumerate() {
        for place in 0..size {
            let mut ridge = simplex.to_vec();
            ridge.remove(place);
            let before = |i: usize| ridge[..i].iter().filter(|&&other| other > ridge[i]).count();
            let parity = (place + (0..ridge.len()).map(before).sum::<usize>()) % 2;
            ridge.sort();
            let across = hull.neighbours()[number * size + place] as usize;
            ridges.entry(ridge).or_default().push((number, across, parity));
        }
    }
    for sides in ridges.values() {
        let [a, b] = sides[..] else { panic!("a ridge has {} simplices", sides.len()) };
        assert!(a.0 == b.1 && a.1 == b.0 && (size == 1 || a.2 != b.2));
    }
}

/// No simplex is flat, no point is above one, and its corner is its outward normal.
fn check_planes(hull: &Hull, points: &[DynSpherePoint]) {
    let (corners, front_facing) = (hull.corners(), hull.front_facing());
    let tolerance = if hull.dimension() <= 4 { 1e-12 } else { 1e-10 };
    for (number, simplex) in hull.simplices().chunks(hull.simplex_size()).enumerate() {
        let (first, mut axes) = (&points[simplex[0] as usize], Orthogonal::default());
        assert!(simplex[1..].iter().all(|&i| axes.add(&chord(first, &points[i as usize]))));
        assert!(points.iter().any(|point| axes.add(&chord(first, point))));
        let inward = axes.0.pop().unwrap().0;
        let level = dot(&inward, first.numerators());
        for point in points {
            let own = dot(&inward, point.numerators()) * first.denominator();
            assert!(own >= &level * point.denominator(), "{point} is above {simplex:?}");
        }
        assert_eq!(front_facing[number], level.sign() == Sign::Minus);
        let sums = unit(&inward).into_iter().zip(&corners[number * hull.dimension()..]);
        let error = sums.map(|(a, b)| (a + b).powi(2)).sum::<f64>().sqrt();
        assert!(error < tolerance, "a corner is off by {error}");
    }
}
