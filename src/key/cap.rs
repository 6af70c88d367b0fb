//! The covering of a cap.

use super::KeyRange;
use super::covering::{Overlap, cover};
use crate::geometry::Distance;
use crate::{Error, SpherePoint};

/// Ranges that hold the key of every place within a distance of a point. They are sorted and apart,
/// and are written into `room`, whose length limits their number.
///
/// They hold other keys too, so test what they find with [`SpherePoint::is_within`].
///
/// # Errors
/// [`Error::RangeCountOutOfRange`] if `room` is empty, or longer than [`MAX_RANGES`](super::MAX_RANGES).
pub fn cover_cap<'a>(
    centre: &SpherePoint,
    radius: Distance,
    room: &'a mut [KeyRange],
) -> Result<&'a [KeyRange], Error> {
    let chord = radius.chord_above();
    // Chords obey the triangle inequality, and none is longer than its angle.
    let overlap = |middle: &SpherePoint, steps: u32| {
        let is_within = |chord: u64| centre.is_within(Distance::of_chord(chord), middle);
        if !is_within(chord + u64::from(steps)) {
            Overlap::Outside
        } else if radius == Distance::MAX || chord.checked_sub(steps.into()).is_some_and(is_within)
        {
            Overlap::Inside
        } else {
            Overlap::Border
        }
    };
    cover(&overlap, room)
}
