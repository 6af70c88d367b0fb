//! The features within a distance of a point, and the nearest border.

use super::leaf::Group;
use super::search::Search;
use super::{Atlas, AtlasError, Storage};
use crate::SpherePoint;
use crate::geometry::distance::{angle_to_arc, chord_above_angle, metres_of};
use crate::geometry::rough::RoughGap;
use crate::geometry::{Distance, GreatArc};
use crate::key::grid::GridPoint;
use fixed::types::U32F32;

/// The border that is nearest to a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NearestBorder {
    /// A feature that has it. Of a shared border, that is the one with the least number.
    pub feature: usize,
    /// A lower and an upper bound on its distance, as [`SpherePoint::metres_to`] gives them.
    pub metres: [U32F32; 2],
}

/// Takes a feature's number.
type Add<'a> = &'a mut dyn FnMut(usize) -> Result<(), AtlasError>;

#[inline(never)]
fn is_within([from, to]: &[GridPoint; 2], distance: Distance, point: &SpherePoint) -> bool {
    GreatArc::trusted([from.to_point(), to.to_point()]).is_within(distance, point)
}

#[inline(never)]
fn angle_to([from, to]: &[GridPoint; 2], point: &SpherePoint) -> i64 {
    angle_to_arc(point, [&from.to_point(), &to.to_point()])
}

// The questions are out of line, so that only one's frame is on a small stack at a time.
impl<S: Storage> Atlas<S> {
    /// Whether any border, line or point is at most a distance from a point. That is exact.
    ///
    /// # Errors
    /// If the atlas is damaged, or cannot be read.
    #[inline(never)]
    pub fn is_near_border(
        &self,
        point: &SpherePoint,
        distance: Distance,
    ) -> Result<bool, AtlasError> {
        let [short, long] = distance.rough_chords();
        let mut search = Search::new(self, point, long);
        while let Some(gap) = search.next_edge()? {
            if gap.is_surely_within(short) || is_within(&search.ends, distance, point) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline(never)]
    fn add_holders(&self, point: &SpherePoint, add: Add<'_>) -> Result<(), AtlasError> {
        self.locate(point).try_for_each(|holder| add(holder?.feature))
    }

    /// Adds each feature that has an edge within a distance, in no order and perhaps many times.
    #[inline(never)]
    fn add_near(
        &self,
        point: &SpherePoint,
        distance: Distance,
        add: Add<'_>,
    ) -> Result<(), AtlasError> {
        let [short, long] = distance.rough_chords();
        // The group of the last edge, and its features that have been added.
        let (mut search, mut group, mut added) =
            (Search::new(self, point, long), Group::default(), 0);
        while let Some(gap) = search.next_edge()? {
            if group != search.group {
                (group, added) = (search.group, 0);
            }
            let mut members = search.members() & !added;
            if members != 0
                && (gap.is_surely_within(short) || is_within(&search.ends, distance, point))
            {
                added |= members;
                while members != 0 {
                    add(self.first_of(&group, members)?)?;
                    members &= members - 1;
                }
            }
        }
        Ok(())
    }

    /// Hands over each feature that is [`within`](Self::within) a distance, in no order and perhaps many times.
    #[doc(hidden)]
    #[inline]
    pub fn for_each_within(
        &self,
        point: &SpherePoint,
        distance: Distance,
        add: Add<'_>,
    ) -> Result<(), AtlasError> {
        self.add_holders(point, add)?;
        self.add_near(point, distance, add)
    }

    /// The features that are at most a distance from a point, in rising order. That is exact. Lines and points are
    /// among them, and so are the polygons that hold the point. They are written to the start of `room`.
    ///
    /// # Errors
    /// [`AtlasError::BufferFull`] if there are more than `room` holds, or if the atlas is damaged or cannot be read.
    pub fn within<'a>(
        &self,
        point: &SpherePoint,
        distance: Distance,
        room: &'a mut [usize],
    ) -> Result<&'a [usize], AtlasError> {
        let mut count = 0;
        self.for_each_within(point, distance, &mut |feature| {
            if let Err(at) = room[..count].binary_search(&feature) {
                let later = room.get_mut(at..=count).ok_or(AtlasError::BufferFull)?;
                later.iter_mut().fold(feature, |carried, entry| core::mem::replace(entry, carried));
                count += 1;
            }
            Ok(())
        })?;
        Ok(&room[..count])
    }

    /// The features [`within`](Self::within) a distance, however many they are. It is also faster for thousands.
    ///
    /// # Errors
    /// If the atlas is damaged, or cannot be read.
    #[cfg(feature = "alloc")]
    pub fn all_within(
        &self,
        point: &SpherePoint,
        distance: Distance,
    ) -> Result<alloc::vec::Vec<usize>, AtlasError> {
        let mut features = alloc::vec::Vec::new();
        self.for_each_within(point, distance, &mut |feature| {
            features.push(feature);
            Ok(())
        })?;
        features.sort_unstable();
        features.dedup();
        Ok(features)
    }

    /// The nearest border, line or point, from inside a polygon as from outside. There is none if the atlas has none.
    ///
    /// # Errors
    /// If the atlas is damaged, or cannot be read.
    #[inline(never)]
    pub fn nearest_border(&self, point: &SpherePoint) -> Result<Option<NearestBorder>, AtlasError> {
        // The filter alone first narrows the search, so that only a few edges are measured.
        let mut search = Search::new(self, point, RoughGap::BEYOND_ALL);
        while let Some(gap) = search.next_edge()? {
            search.chord = gap.lowered(search.chord);
        }
        search.restart();
        let mut nearest: Option<(i64, usize)> = None;
        while search.next_edge()?.is_some() {
            let own =
                (angle_to(&search.ends, point), self.first_of(&search.group, search.members())?);
            nearest = Some(nearest.map_or(own, |nearest| nearest.min(own)));
            search.chord = chord_above_angle(own.0).min(search.chord);
        }
        Ok(nearest.map(|(angle, feature)| NearestBorder { feature, metres: metres_of(angle) }))
    }
}
