//! Casts of slices, in the directions that keep a point on the sphere.
//!
//! Points and keys can be seen as their integers or bytes, in the machine's byte order. The way back
//! is `bytemuck::checked`, which tests each value. Neither is `Pod`, so no cast can change one.
#![expect(
    unsafe_code,
    reason = "bytemuck's traits are unsafe, and its derives cannot check a value"
)]

use crate::{E7, Key, LatLon, SpherePoint};
use bytemuck::{CheckedBitPattern, NoUninit, Pod, Zeroable};

// SAFETY: a `Key` is `repr(transparent)` over a `u64`.
unsafe impl NoUninit for Key {}

// SAFETY: the same, and 0 is a key.
unsafe impl Zeroable for Key {}

// SAFETY: `Bits` has the same layout, and every pattern of it is a value of the field.
unsafe impl CheckedBitPattern for Key {
    type Bits = u64;

    fn is_valid_bit_pattern(bits: &u64) -> bool {
        Self::new(*bits).is_ok()
    }
}

macro_rules! point_of_words {
    ($($word:ty)*) => {$(
        // SAFETY: a point is `repr(C)` and has only fields of one integer type, so it has no padding.
        unsafe impl<const D: usize> NoUninit for SpherePoint<D, $word> {}

        // SAFETY: the point is laid out as its four integers, and every pattern of them is a value of its fields.
        unsafe impl CheckedBitPattern for SpherePoint<3, $word> {
            type Bits = [$word; 4];

            fn is_valid_bit_pattern(&[x, y, z, denominator]: &[$word; 4]) -> bool {
                Self::new([x, y, z], denominator).is_ok()
            }
        }
    )*};
}

point_of_words!(i32 i64 i128);

// SAFETY: an `E7` is `repr(transparent)` over an `i32`, and takes any value.
unsafe impl Zeroable for E7 {}
// SAFETY: as above.
unsafe impl Pod for E7 {}

// SAFETY: a `LatLon` is `repr(C)` with two public fields of one type, so it has no padding and takes any values.
unsafe impl<T: Zeroable> Zeroable for LatLon<T> {}
// SAFETY: as above.
unsafe impl<T: Pod> Pod for LatLon<T> {}
