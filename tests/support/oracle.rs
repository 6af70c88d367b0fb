//! A slow, plain statement of the right answers, sharing no code with the crate.
#![allow(dead_code, reason = "each test and fuzz target uses a part")]

use num_traits::{One, Signed, ToPrimitive, Zero};
use ratsphere::num_bigint::BigInt;
use ratsphere::num_rational::BigRational;
use std::sync::LazyLock;

/// Fraction bits of sines and cosines.
pub const BITS: u32 = 900;

/// Euler's series: π = 2 · Σ k! / (2k + 1)!!, with bits to spare for reducing huge angles.
static PI: LazyLock<BigRational> = LazyLock::new(|| {
    let one = BigInt::one() << (BITS + 1200);
    let (mut term, mut sum, mut k) = (&one * 2_u32, BigInt::zero(), 0_u32);
    while !term.is_zero() {
        sum += &term;
        k += 1;
        term = term * k / (2 * k + 1);
    }
    BigRational::new_raw(sum, one)
});

pub fn pi() -> BigRational {
    PI.clone()
}

pub fn ratio(numerator: impl Into<BigInt>, denominator: impl Into<BigInt>) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

pub fn exact(value: f64) -> BigRational {
    BigRational::from_float(value).unwrap()
}

/// Sine and cosine of `above / below` half turns, times 2^BITS.
fn sin_cos_half_turns(above: &BigInt, below: &BigInt) -> [BigInt; 2] {
    let x = ((above % (below * 2_u32) * PI.numer()) << BITS) / (below * PI.denom());
    let (mut sums, mut term, mut n) =
        ([BigInt::zero(), BigInt::zero()], BigInt::one() << BITS, 0_usize);
    while !term.is_zero() {
        sums[1 - n % 2] += if n % 4 < 2 { term.clone() } else { -&term };
        n += 1;
        term = ((term * &x) >> BITS) / n;
    }
    sums
}

pub fn sin_cos_degrees(angle: &BigRational) -> [BigInt; 2] {
    sin_cos_half_turns(angle.numer(), &(angle.denom() * 180_u32))
}

pub fn sin_cos_radians(angle: &BigRational) -> [BigInt; 2] {
    sin_cos_half_turns(&(angle.numer() * PI.denom()), &(angle.denom() * PI.numer()))
}

/// A direction as an integer vector, whose entries may be off by `tolerance`.
#[derive(Clone, Debug)]
pub struct Aim {
    pub vector: Vec<BigInt>,
    tolerance: BigInt,
}

/// Numerators, and last the denominator.
pub type Exact = Vec<BigInt>;

pub fn parse(point: impl std::fmt::Display) -> Exact {
    format!("{point:#}").split(' ').map(|field| field.parse().unwrap()).collect()
}

pub fn dot(a: &[BigInt], b: &[BigInt]) -> BigInt {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

pub fn is_on_sphere(point: &[BigInt]) -> bool {
    let (m, n) = point.split_last().unwrap();
    m.is_positive() && dot(n, n) == m * m
}

pub fn reduced(point: &[BigInt]) -> Exact {
    let gcd = |mut a: BigInt, b: &BigInt| {
        let mut b = b.abs();
        while !b.is_zero() {
            (a, b) = (b.clone(), a % b);
        }
        a
    };
    let divisor = point.iter().fold(BigInt::zero(), gcd);
    point.iter().map(|value| value / &divisor).collect()
}

impl Aim {
    pub fn cartesian(vector: &[BigRational]) -> Self {
        let shared = vector.iter().fold(BigInt::one(), |shared, x| (x * &shared).denom() * shared);
        Self {
            vector: vector.iter().map(|x| (x * &shared).to_integer()).collect(),
            tolerance: BigInt::zero(),
        }
    }

    pub fn floats(vector: &[f64]) -> Self {
        Self::cartesian(&vector.iter().copied().map(exact).collect::<Vec<_>>())
    }

    fn from_sines([sin_lat, cos_lat]: [BigInt; 2], [sin_lon, cos_lon]: [BigInt; 2]) -> Self {
        Self {
            vector: vec![(&cos_lat * cos_lon) >> BITS, (cos_lat * sin_lon) >> BITS, sin_lat],
            tolerance: (1 << 20).into(),
        }
    }

    pub fn degrees(lat: &BigRational, lon: &BigRational) -> Self {
        Self::from_sines(sin_cos_degrees(lat), sin_cos_degrees(lon))
    }

    pub fn place(lat: f64, lon: f64) -> Self {
        Self::degrees(&exact(lat), &exact(lon))
    }

    pub fn spherical(theta: &BigRational, phi: &BigRational) -> Self {
        let [sin, cos] = sin_cos_radians(theta);
        Self::from_sines([cos, sin], sin_cos_radians(phi))
    }

    /// Each coordinate multiplied by a factor.
    pub fn stretched(&self, factors: &[BigRational]) -> Self {
        let largest = factors.iter().max().unwrap();
        let vector = self
            .vector
            .iter()
            .zip(factors)
            .map(|(x, factor)| (factor / largest * x).to_integer())
            .collect();
        Self { vector, tolerance: self.tolerance.clone() }
    }

    /// The fixed-point snap in lowest terms.
    pub fn fixed_point(&self, e: u32) -> Exact {
        let sizes: Vec<BigInt> = self.vector.iter().map(Signed::abs).collect();
        let top = sizes.iter().max().unwrap() - &self.tolerance;
        let axis = sizes.iter().position(|size| *size >= top).unwrap();
        let (norm_squared, q) = (dot(&sizes, &sizes), BigInt::one() << e);
        let divisor = (&norm_squared << (2 * e + 8)).sqrt() + (&sizes[axis] << (e + 4));
        let round = |index: usize| {
            // The largest p with (2p − 1)·(‖x‖ + |x_k|) ≤ 2Q·|x_i|.
            let stands = |p: &BigInt| {
                let odd = p * 2_u32 - 1_u32;
                let room = &q * 2_u32 * &sizes[index] - &odd * &sizes[axis];
                p.is_zero() || (!room.is_negative() && &room * &room >= &odd * &odd * &norm_squared)
            };
            let mut p = ((&q * &sizes[index]) << (e + 4)) / &divisor + 2_u32;
            while !stands(&p) {
                p -= 1_u32;
            }
            if index == axis { BigInt::zero() } else { p * self.vector[index].signum() }
        };
        let grid: Vec<BigInt> = (0..sizes.len()).map(round).collect();
        let sum = dot(&grid, &grid);
        let mut point: Exact = grid.iter().map(|p| p * &q * 2_u32).collect();
        point[axis] = (&q * &q - &sum) * self.vector[axis].signum();
        point.push(&q * &q + sum);
        reduced(&point)
    }

    /// Whether the chord to a point is at most the root of `square`, which is below 2.
    pub fn is_within(&self, point: &[BigInt], square: &BigRational) -> bool {
        let (m, n) = point.split_last().unwrap();
        let (product, twice) = (dot(n, &self.vector), square.denom() * 2_u32);
        let (have, need) = (product * &twice, (twice - square.numer()) * m);
        !have.is_negative() && &have * &have >= &need * &need * dot(&self.vector, &self.vector)
    }

    /// Whether a point is on the sphere and within √(d − 1) · 2^-e.
    pub fn accepts(&self, point: &[BigInt], e: u32) -> bool {
        point.len() == self.vector.len() + 1
            && is_on_sphere(point)
            && self.is_within(point, &ratio(self.vector.len() - 1, BigInt::one() << (2 * e)))
    }

    /// The chord to a point.
    pub fn distance(&self, point: &[BigInt]) -> f64 {
        let (m, n) = point.split_last().unwrap();
        let norm = (dot(&self.vector, &self.vector) << (2 * BITS)).sqrt() * m;
        let gap = &norm - (dot(n, &self.vector) << BITS);
        BigRational::new_raw(gap * 2_u32, norm).to_f64().unwrap().max(0.0).sqrt()
    }
}

pub fn cross(a: &[BigInt], b: &[BigInt]) -> Vec<BigInt> {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| &a[i] * &b[j] - &a[j] * &b[i]).into()
}

pub fn turn(a: &[BigInt], b: &[BigInt], c: &[BigInt]) -> BigInt {
    dot(&cross(a, b), c)
}

/// Positive if `d` is above the plane of the others.
pub fn height(a: &[BigInt], b: &[BigInt], c: &[BigInt], d: &[BigInt]) -> BigInt {
    let chord = |to: &[BigInt]| (0..3).map(|i| &to[i] * &a[3] - &a[i] * &to[3]).collect::<Vec<_>>();
    turn(&chord(b), &chord(c), &chord(d))
}
