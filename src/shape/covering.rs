//! The ranges of keys that cover a shape.

use super::{Shape, Surface};
use crate::geometry::approximate;
use crate::geometry::doubles::Doubles;
use crate::geometry::flat_edge::EARTH_RADIUS_METRES;
use crate::key::covering::{Overlap, cover};
use crate::key::{KeyRange, MAX_RANGES};
use crate::overlay::margins::step;
use crate::spatial::Bounds;
use crate::spatial::arcs::is_near;
use crate::{Error, Precision, SpherePoint};
use alloc::{vec, vec::Vec};

impl Shape {
    /// At most so many ranges that hold the key of every place that meets it. They are sorted and apart.
    ///
    /// They hold other keys too, so test what they find. An empty shape has none.
    ///
    /// # Errors
    /// [`Error::RangeCountOutOfRange`] unless `max_ranges` is from 1 to [`MAX_RANGES`].
    ///
    /// ```
    /// use ratsphere::{Key, LatLon, region::{Coordinates, Rules}, shape::Shape};
    ///
    /// let route = Coordinates::line([LatLon::new(0.0, 170.0), LatLon::new(0.0, -170.0)]);
    /// let ranges = Shape::new(route, Rules::default())?.covering(16)?;
    /// let fix = Key::snap(LatLon::new(0.0, 180.0))?;
    /// assert!(ranges.len() <= 16 && ranges.iter().any(|range| range.contains(fix)));
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn covering(&self, max_ranges: usize) -> Result<Vec<KeyRange>, Error> {
        Surface::UNIT.covering(self, 0.0, max_ranges)
    }

    fn has_edge_within(&self, at: Doubles, chord: f64) -> bool {
        let (index, point, square) = (&self.index, Bounds::of_point(at), chord * chord);
        index.tree.any(&|bounds| bounds.gap_squared(&point) <= square, &mut |leaf| {
            index.edges_in(leaf).any(|slot| is_near(index.arc(slot), at, square))
        })
    }
}

impl Surface {
    /// As [`Shape::covering`], for every place within a distance of a shape.
    ///
    /// # Errors
    /// As there, and [`Error::InvalidDistance`] if the distance is negative or NaN.
    pub fn covering(
        &self,
        shape: &Shape,
        distance: f64,
        max_ranges: usize,
    ) -> Result<Vec<KeyRange>, Error> {
        // What is further from the stored edges is near neither them, nor the flat edges that they follow.
        let [_, possible] = self.chords_of(distance, shape.precision)?;
        let reach = possible + shape.region.flat.tolerance / EARTH_RADIUS_METRES;
        // A filter. The reach has 1.5 steps to spare, and a chord in doubles is within 2^-13 of a step.
        let overlap = |centre: &SpherePoint, steps: u32| {
            let (at, radius) = (approximate(centre), f64::from(steps) * step(Precision::DEFAULT));
            let is_held = || shape.region_holds(at, centre);
            if !shape.has_edge_within(at, reach + radius) {
                if is_held() { Overlap::Inside } else { Overlap::Outside }
            } else if reach > radius && (shape.has_edge_within(at, reach - radius) || is_held()) {
                Overlap::Inside
            } else {
                Overlap::Border
            }
        };
        let mut room = vec![KeyRange::default(); max_ranges.min(MAX_RANGES + 1)];
        let count = cover(&overlap, &mut room)?.len();
        room.truncate(count);
        Ok(room)
    }
}
