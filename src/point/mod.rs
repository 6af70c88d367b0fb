//! Rational points that are on the unit sphere by construction.

mod bytes;
#[cfg(feature = "alloc")]
mod dynamic;
mod fixed_dimension;
mod lat_lon;
#[cfg(feature = "serde")]
mod serde;
mod text;
mod view;

pub use bytes::FixedWord;
#[cfg(feature = "alloc")]
pub use dynamic::DynSpherePoint;
pub use fixed_dimension::SpherePoint;
pub use lat_lon::LatLon;
pub(crate) use view::View;

use crate::Error;

/// The highest dimension of a point.
///
/// Up to here, a snap at precision e ≥ 15 has a denominator below 2^(2e + 1).
pub const MAX_DIMENSION: usize = 1 << 15;

/// The most digits that text may give to one integer.
pub(crate) const MAX_DIGITS: usize = 20_000;

pub(crate) fn check_dimension(dimension: usize) -> Result<(), Error> {
    if (2..=MAX_DIMENSION).contains(&dimension) { Ok(()) } else { Err(Error::DimensionOutOfRange) }
}

/// What both point types offer through [`View`].
macro_rules! shared_point_api {
    ([$($generics:tt)*] $point:ty) => {
        impl<$($generics)*> $point {
            #[inline]
            pub(crate) fn view(&self) -> $crate::point::View<'_, W> {
                $crate::point::View { numerators: &self.numerators, denominator: &self.denominator }
            }

            /// The shared denominator: positive, and not necessarily in lowest terms.
            #[inline]
            pub fn denominator(&self) -> &W {
                &self.denominator
            }

            /// The number of bits of the denominator in lowest terms.
            pub fn denominator_bits(&self) -> u32 {
                self.denominator.over(&self.view().common_divisor()).bit_length()
            }

            /// The same point with the least shared denominator.
            #[must_use]
            pub fn reduced(&self) -> Self {
                let divisor = self.view().common_divisor();
                let mut point = self.clone();
                for value in point.numerators.iter_mut().chain([&mut point.denominator]) {
                    *value = value.over(&divisor);
                }
                point
            }

            /// The opposite point.
            #[must_use]
            pub fn antipode(&self) -> Self {
                let mut point = self.clone();
                point.numerators.iter_mut().for_each(|value| *value = value.negated());
                point
            }
        }

        impl<$($generics)*> PartialEq for $point {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                self.cmp(other).is_eq()
            }
        }

        impl<$($generics)*> Eq for $point {}

        impl<$($generics)*> PartialOrd for $point {
            #[inline]
            fn partial_cmp(&self, other: &Self) -> Option<core::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }

        /// Lexicographic by the value of the coordinates.
        impl<$($generics)*> Ord for $point {
            #[inline]
            fn cmp(&self, other: &Self) -> core::cmp::Ordering {
                self.view().compare(&other.view())
            }
        }

        impl<$($generics)*> core::hash::Hash for $point {
            fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
                self.view().hash_value(state);
            }
        }

        /// Fractions in lowest terms, `3/5 -4/5 0`, which `parse` reads back. The alternate form
        /// `{:#}` gives the stored numerators and the denominator, `3 -4 0 5`. Width and precision
        /// are ignored.
        impl<$($generics)*> core::fmt::Display for $point {
            fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                self.view().write(out)
            }
        }

        impl<$($generics)*> core::fmt::Debug for $point {
            fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                write!(out, "({self:#})")
            }
        }
    };
}
use shared_point_api;
