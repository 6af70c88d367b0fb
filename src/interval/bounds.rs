//! Non-negative intervals on a [`Scale`].

use super::Scale;
use crate::word::Magnitude;

/// Encloses a real number in [0, 4).
#[derive(Clone, Debug)]
pub(crate) struct Bounds<V> {
    pub(crate) low: V,
    pub(crate) high: V,
}

/// Encloses the magnitude of a real number. The sign is certain whenever `size.low` is not zero.
#[derive(Clone, Debug)]
pub(crate) struct Signed<V> {
    pub(crate) negative: bool,
    pub(crate) size: Bounds<V>,
}

impl<V: Clone + Ord> Bounds<V> {
    #[inline(always)]
    pub(crate) fn point(value: V) -> Self {
        Self { low: value.clone(), high: value }
    }

    /// From `low` to `ulps` above it.
    #[inline(always)]
    pub(crate) fn above(scale: &impl Scale<Value = V>, low: V, ulps: u32) -> Self {
        Self { high: scale.add(&low, &scale.ulps(ulps)), low }
    }

    #[inline(always)]
    pub(crate) fn around(scale: &impl Scale<Value = V>, centre: &V, radius: &V) -> Self {
        Self { low: scale.sub(centre, radius), high: scale.add(centre, radius) }
    }

    /// Encloses `value · 2^shift`.
    #[inline(always)]
    pub(crate) fn of(scale: &impl Scale<Value = V>, value: &Magnitude, shift: i32) -> Self {
        Self::above(scale, scale.floor(value, shift), 1)
    }

    #[inline(always)]
    pub(crate) fn width(&self, scale: &impl Scale<Value = V>) -> V {
        scale.sub(&self.high, &self.low)
    }

    #[inline(always)]
    pub(crate) fn add(&self, scale: &impl Scale<Value = V>, other: &Self) -> Self {
        Self { low: scale.add(&self.low, &other.low), high: scale.add(&self.high, &other.high) }
    }

    /// For a true difference that is not negative.
    #[inline(always)]
    pub(crate) fn sub(&self, scale: &impl Scale<Value = V>, other: &Self) -> Self {
        Self { low: scale.sub(&self.low, &other.high), high: scale.sub(&self.high, &other.low) }
    }

    #[inline(always)]
    pub(crate) fn mul(&self, scale: &impl Scale<Value = V>, other: &Self) -> Self {
        let high = scale.add(&scale.mul(&self.high, &other.high), &scale.ulps(1));
        Self { low: scale.mul(&self.low, &other.low), high }
    }

    /// Encloses 2^-exponent / self, which must stay below 4.
    #[inline(always)]
    pub(crate) fn inverse(&self, scale: &impl Scale<Value = V>, exponent: u32) -> Self {
        let dividend = scale.power_of_half(exponent);
        let high = scale.add(&scale.div(&dividend, &self.low), &scale.ulps(1));
        Self { low: scale.div(&dividend, &self.high), high }
    }

    #[inline]
    pub(crate) fn sqrt(&self, scale: &impl Scale<Value = V>) -> Self {
        let high = scale.add(&scale.sqrt(&self.high), &scale.ulps(1));
        Self { low: scale.sqrt(&self.low), high }
    }
}

impl<V: Clone + Ord> Signed<V> {
    #[inline(always)]
    pub(crate) fn mul(&self, scale: &impl Scale<Value = V>, other: &Self) -> Self {
        Self { negative: self.negative != other.negative, size: self.size.mul(scale, &other.size) }
    }
}
