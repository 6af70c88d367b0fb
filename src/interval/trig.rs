//! Enclosures of sine and cosine.
//!
//! An angle is folded to x in [0, 0.8] and an octant. The Taylor kernel runs once, at the lower
//! end of x. Sine and cosine have slopes of at most 1, so widening the kernel's result by its own
//! error and by the width of x encloses both over the whole interval.

use super::{Bounds, Scale, Signed};
use crate::word::{Degrees, Magnitude};

/// [`Scale::taylor`] is within 6 ulps; the sine is 0.8 times that, plus one rounding.
const KERNEL_ULPS: u32 = 6;

pub(crate) struct SinCos<V> {
    pub(crate) sin: Signed<V>,
    pub(crate) cos: Signed<V>,
}

/// Sine and cosine of an angle in the given octant, `x` away from the nearest axis.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline)]
fn unfold<S: Scale>(
    scale: &S,
    x: &Bounds<S::Value>,
    octant: u32,
    negative: bool,
) -> SinCos<S::Value> {
    let [cos, sin_over_x] = scale.taylor(&scale.mul(&x.low, &x.low));
    let sin = scale.mul(&x.low, &sin_over_x);
    let radius = scale.add(&x.width(scale), &scale.ulps(KERNEL_ULPS));
    let (sin, cos) = if (octant + 1) & 2 == 0 { (sin, cos) } else { (cos, sin) };
    SinCos {
        sin: Signed {
            negative: (octant & 4 != 0) != negative,
            size: Bounds::around(scale, &sin, &radius),
        },
        cos: Signed { negative: (octant + 2) & 4 != 0, size: Bounds::around(scale, &cos, &radius) },
    }
}

/// The reduction to an octant is exact.
#[inline]
pub(crate) fn sin_cos_degrees<S: Scale>(
    scale: &S,
    angle: &Degrees,
    negative: bool,
) -> SinCos<S::Value> {
    let sixty_fourths =
        |degrees: u32| Bounds::point(scale.shl(&scale.ulps(degrees), scale.fraction_bits() - 6));
    let (octant, whole) = (angle.whole / 45, angle.whole % 45);
    let fraction = Bounds::of(scale, &angle.fraction, -6);
    let folded = if octant % 2 == 0 {
        sixty_fourths(whole).add(scale, &fraction)
    } else {
        sixty_fourths(45 - whole).sub(scale, &fraction)
    };
    let x = folded.mul(scale, &Bounds::above(scale, scale.sixty_four_degrees(), 3));
    unfold(scale, &x, octant, negative)
}

/// `None` if the angle is so large that the reduction would leave under 16 bits.
pub(crate) fn sin_cos_radians<S: Scale>(
    scale: &S,
    angle: &Magnitude,
    negative: bool,
) -> Option<SinCos<S::Value>> {
    let shift = if angle.is_zero() { 0 } else { angle.log2_bound().max(0) as u32 };
    if shift + shift.max(1).ilog2() + 24 > scale.fraction_bits() {
        return None;
    }
    // Long division of angle / 2^shift by (π/2) / 2^shift. The dividend is under 1 ulp too low
    // and each multiple taken off under 2, so the remainder is within 2·shift + 1 ulps.
    let pi = scale.pi();
    let (mut rest, mut quadrant) = (scale.floor(angle, -(shift as i32)), 0_u32);
    for step in 1..=shift {
        let multiple = scale.shr(&pi, step + 1);
        let fits = rest >= multiple;
        if fits {
            rest = scale.sub(&rest, &multiple);
        }
        quadrant = (2 * quadrant + u32::from(fits)) % 4;
    }
    let mut x = scale.shl(&rest, shift);
    let mirrored = x > scale.shr(&pi, 2);
    if mirrored {
        x = scale.sub(&scale.shr(&pi, 1), &x);
    }
    // Mirroring adds 2 ulps. Should the true angle lie just across an axis, the small function's
    // enclosure starts at zero, which leaves its sign open.
    let radius = scale.shl(&scale.ulps(2 * shift + 3), shift);
    Some(unfold(
        scale,
        &Bounds::around(scale, &x, &radius),
        2 * quadrant + u32::from(mirrored),
        negative,
    ))
}
