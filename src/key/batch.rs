//! Keys of whole slices, on the vector units.

use super::Key;
use super::grid::{GridPoint, keys_before};
use crate::spatial::hilbert;
use crate::{BatchError, DirectionIn, Error, Precision, SpherePoint};

/// Whether the vector instructions are chosen at run time.
const HAS_VECTORS: bool = cfg!(all(feature = "std", target_arch = "x86_64"));

/// The points that are snapped at once, on the stack.
const BLOCK: usize = if HAS_VECTORS { 128 } else { 8 };

impl Key {
    /// Snaps each of `directions` into `keys`, as [`SpherePoint::snap_batch`] does.
    ///
    /// # Errors
    /// As for [`snap`](Self::snap), with the input's index; or at index 0 if the slices differ in length.
    pub fn snap_batch<S: DirectionIn<3>>(
        directions: &[S],
        keys: &mut [Self],
    ) -> Result<(), BatchError> {
        if directions.len() != keys.len() {
            let error = Error::LengthMismatch { expected: directions.len(), found: keys.len() };
            return Err(BatchError { index: 0, error });
        }
        let mut points = [SpherePoint::default(); BLOCK];
        for (block, (directions, keys)) in
            directions.chunks(BLOCK).zip(keys.chunks_mut(BLOCK)).enumerate()
        {
            let outcome =
                SpherePoint::snap_batch(directions, Precision::DEFAULT, &mut points[..keys.len()]);
            let snapped = outcome.map_or_else(|failure| failure.index, |()| keys.len());
            if HAS_VECTORS {
                keys_on_vector_unit(&points[..snapped], keys);
            } else {
                keys.iter_mut()
                    .zip(&points[..snapped])
                    .for_each(|(key, point)| *key = Self::of_snapped(point));
            }
            outcome.map_err(|failure| BatchError { index: block * BLOCK + snapped, ..failure })?;
        }
        Ok(())
    }
}

/// In three passes, so that the longest has only lanes of 32 bits.
#[cfg_attr(
    all(feature = "std", target_arch = "x86_64"),
    multiversion::multiversion(targets(
        "x86_64+avx512f+avx512dq+avx512vl+avx512bw+popcnt",
        "x86_64+avx2+popcnt"
    ))
)]
#[allow(clippy::needless_range_loop, reason = "one bound for all arrays keeps checks out")]
fn keys_on_vector_unit(points: &[SpherePoint], keys: &mut [Key]) {
    let count = points.len().min(keys.len()).min(BLOCK);
    let [mut charts, mut first, mut second] = [[0_u32; BLOCK]; 3];
    for index in 0..count {
        let grid = GridPoint::of_snapped(&points[index]);
        (charts[index], [first[index], second[index]]) = (grid.chart, grid.place());
    }
    for index in 0..count {
        [first[index], second[index]] = hilbert::position_halves([first[index], second[index]]);
    }
    for index in 0..count {
        let position = u64::from(first[index]) << 32 | u64::from(second[index]);
        keys[index] = Key(keys_before(charts[index], position));
    }
}
