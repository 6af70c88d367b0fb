//! Scratch space that stays on the stack in small dimensions.

use crate::Error;
use crate::word::Integer;
use core::ops::{Deref, DerefMut};

/// By default, room for a vector in four dimensions.
#[derive(Clone)]
pub(super) enum Buffer<T, const N: usize = 4> {
    Stack([T; N], usize),
    #[cfg(feature = "alloc")]
    Heap(alloc::vec::Vec<T>),
}

impl<T: Clone, const N: usize> Buffer<T, N> {
    #[inline]
    pub(super) fn filled(value: T, len: usize) -> Result<Self, Error> {
        if len <= N {
            return Ok(Self::Stack(core::array::from_fn(|_| value.clone()), len));
        }
        #[cfg(feature = "alloc")]
        return Ok(Self::Heap(alloc::vec![value; len]));
        #[cfg(not(feature = "alloc"))]
        Err(Error::NeedsAllocator)
    }
}

impl<Z: Integer, const N: usize> Buffer<Z, N> {
    #[inline]
    pub(super) fn zeros(len: usize) -> Result<Self, Error> {
        Self::filled(Z::small(0), len)
    }
}

impl<T, const N: usize> Deref for Buffer<T, N> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Stack(values, len) => &values[..*len],
            #[cfg(feature = "alloc")]
            Self::Heap(values) => values,
        }
    }
}

impl<T, const N: usize> DerefMut for Buffer<T, N> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Stack(values, len) => &mut values[..*len],
            #[cfg(feature = "alloc")]
            Self::Heap(values) => values,
        }
    }
}
