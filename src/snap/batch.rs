//! Snapping whole slices on the vector units.

use super::filter::{Guess, MAX_PRECISION};
use super::{DirectionIn, Precision};
use crate::{Error, SpherePoint, Word};
use core::fmt;

/// Points whose floats and flags stay in the first-level cache between the passes.
const BLOCK: usize = 32;

/// The first input of a batch that could not be snapped.
///
/// ```
/// use ratsphere::{BatchError, Error, Precision, SpherePoint};
///
/// let mut points = [SpherePoint::<2>::default(); 2];
/// let result = SpherePoint::snap_batch(&[[1, 2], [0, 0]], Precision::DEFAULT, &mut points);
/// assert!(matches!(result, Err(BatchError { index: 1, error: Error::ZeroVector, .. })));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct BatchError {
    /// The input's position. All outputs before it are set.
    pub index: usize,
    /// What was wrong.
    pub error: Error,
}

impl fmt::Display for BatchError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "input {}: {}", self.index, self.error)
    }
}

impl core::error::Error for BatchError {}

/// Drops the index.
impl From<BatchError> for Error {
    fn from(failure: BatchError) -> Self {
        failure.error
    }
}

impl<const D: usize, W: Word> SpherePoint<D, W> {
    /// Snaps each of `directions` into `points`, with the same bits as [`snap`](Self::snap).
    ///
    /// With `std` on x86-64 it picks AVX2 or AVX-512 at run time. Elsewhere it uses the vector
    /// instructions that the target enables.
    ///
    /// # Errors
    /// As for `snap`, with the input's index; or at index 0 if the slices differ in length.
    ///
    /// ```
    /// use ratsphere::{LatLon, Precision, SpherePoint};
    ///
    /// let places = [LatLon::new(48.7758, 9.1829), LatLon::new(-33.8688, 151.2093)];
    /// let mut points = [SpherePoint::<3, i64>::default(); 2];
    /// SpherePoint::snap_batch(&places, Precision::DEFAULT, &mut points)?;
    /// assert_eq!(points[1], SpherePoint::snap(places[1], Precision::DEFAULT)?);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn snap_batch<S: DirectionIn<D>>(
        directions: &[S],
        precision: Precision,
        points: &mut [Self],
    ) -> Result<(), BatchError> {
        #[allow(clippy::redundant_closure, reason = "a function item would not be inlined")]
        let kernel = S::HAS_LANES.then_some((
            S::lanes,
            #[inline(always)]
            |lanes, e| S::guess(lanes, e),
        ));
        snap_slices(
            directions,
            precision,
            points,
            kernel,
            #[inline(always)]
            |direction| Self::snap_in_line(direction, precision),
        )
    }
}

/// Asks for the memory of a later block. The passes touch it in bursts, which the processor's
/// own prefetching does not keep up with once the slices outgrow the cache.
#[inline(always)]
fn prefetch_after<T>(block: &[T]) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    for offset in (0..BLOCK * size_of::<T>()).step_by(64) {
        const AHEAD: usize = 3 * BLOCK;
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: the target has SSE, and a prefetch is a hint that faults on no address.
        #[allow(unsafe_code)]
        unsafe {
            _mm_prefetch::<_MM_HINT_T0>(
                block.as_ptr_range().end.cast::<i8>().wrapping_add(AHEAD * size_of::<T>() + offset),
            );
        }
    }
    let _ = block;
}

/// Runs the `kernel`, which reads an input's floats and guesses from them, and `single` for the
/// inputs that it is unsure of.
#[cfg_attr(
    all(feature = "std", target_arch = "x86_64"),
    multiversion::multiversion(targets(
        "x86_64+avx512f+avx512dq+avx512vl+avx512bw",
        "x86_64+avx2"
    ))
)]
pub(crate) fn snap_slices<const D: usize, W, S, L, G, F>(
    inputs: &[S],
    precision: Precision,
    points: &mut [SpherePoint<D, W>],
    kernel: Option<(L, G)>,
    single: F,
) -> Result<(), BatchError>
where
    W: Word,
    L: Fn(&S) -> [f64; 3],
    G: Fn([f64; 3], u32) -> Guess,
    F: Fn(&S) -> Result<SpherePoint<D, W>, Error>,
{
    let at = |index: usize| move |error: Error| BatchError { index, error };
    if inputs.len() != points.len() {
        return Err(at(0)(Error::LengthMismatch { expected: inputs.len(), found: points.len() }));
    }
    precision.check_fits::<W>().map_err(at(0))?;
    let e = precision.bits();
    let Some((lanes, guess)) = kernel.filter(|_| D == 3 && e <= MAX_PRECISION.min(31)) else {
        for (index, (input, point)) in inputs.iter().zip(points).enumerate() {
            *point = single(input).map_err(at(index))?;
        }
        return Ok(());
    };
    let (mut floats, mut sure) = ([[0.0; BLOCK]; 3], [false; BLOCK]);
    for (block, (inputs, points)) in inputs.chunks(BLOCK).zip(points.chunks_mut(BLOCK)).enumerate()
    {
        prefetch_after(inputs);
        prefetch_after(points);
        let count = inputs.len().min(points.len()).min(BLOCK);
        #[allow(clippy::needless_range_loop, reason = "one bound for all arrays keeps checks out")]
        for index in 0..count {
            [floats[0][index], floats[1][index], floats[2][index]] = lanes(&inputs[index]);
        }
        let mut all_sure = true;
        for index in 0..count {
            // An unsure guess lifts to a pole, so the output never holds a point off the sphere.
            let guess = guess([floats[0][index], floats[1][index], floats[2][index]], e);
            let (numerators, denominator) = guess.lift(e);
            let point = &mut points[index];
            point
                .numerators
                .iter_mut()
                .zip(numerators)
                .for_each(|(slot, value)| *slot = W::small(value));
            point.denominator = W::small(denominator);
            sure[index] = guess.sure;
            all_sure &= guess.sure;
        }
        if !all_sure {
            for index in (0..count).filter(|&index| !sure[index]) {
                points[index] = single(&inputs[index]).map_err(at(block * BLOCK + index))?;
            }
        }
    }
    Ok(())
}
