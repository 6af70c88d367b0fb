//! Ranges of keys, and the squares of a chart's quadtree, each of which is one.

use super::Key;
use super::grid::{CHART_COUNT, GridPoint, SIDE_BITS, chart_and_position, keys_before};
use super::tiles::{self, PLACE_BITS};

/// The keys from one to another, both included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct KeyRange {
    /// The least.
    pub first: Key,
    /// The greatest.
    pub last: Key,
}

impl KeyRange {
    /// Whether it has a key.
    pub const fn contains(&self, key: Key) -> bool {
        self.first.0 <= key.0 && key.0 <= self.last.0
    }
}

impl Key {
    /// The keys of the square that holds it. Level 0 is its whole chart, each further level halves
    /// the side, and from 31 on it is the key alone. On Earth a side is at most 12,742 km / 2^level.
    ///
    /// The square's first key can stand for it, in a `GROUP BY` or to blur a place.
    ///
    /// ```
    /// # use ratsphere::{Key, LatLon};
    /// let [here, near] = [48.7758, 48.7759].map(|lat| Key::snap(LatLon::new(lat, 9.1829)).unwrap());
    /// assert_eq!(here.square(12), near.square(12));
    /// assert!(here.square(22).contains(here) && !here.square(22).contains(near));
    /// ```
    pub fn square(self, level: u32) -> KeyRange {
        let (chart, position) = chart_and_position(self);
        let any = Square { chart, start: position, level: level.min(Square::FINEST) };
        let square = Square { start: position & !(any.point_count() - 1), ..any };
        square.keys().expect("the square holds this key")
    }
}

/// A node of a chart's quadtree.
#[derive(Clone, Copy, Debug)]
pub(super) struct Square {
    chart: u32,
    /// Its first position on the chart's curve.
    start: u64,
    pub(super) level: u32,
}

impl Square {
    pub(super) const FINEST: u32 = SIDE_BITS;
    pub(super) const FIRST_CHART: Self = Self { chart: 0, start: 0, level: 0 };

    /// In steps.
    pub(super) fn side(self) -> u32 {
        1 << (SIDE_BITS - self.level)
    }

    fn point_count(self) -> u64 {
        u64::from(self.side()).pow(2)
    }

    /// `None` if it has no listed tile.
    pub(super) fn keys(self) -> Option<KeyRange> {
        let (first, count) = (keys_before(self.chart, self.start), self.point_count());
        let end = match count >> PLACE_BITS {
            0 => first + if tiles::is_listed(self.start) { count } else { 0 },
            _ => keys_before(self.chart, self.start + count),
        };
        (first < end).then(|| KeyRange { first: Key(first), last: Key(end - 1) })
    }

    /// A point that is within half a side of all of its points, in both coordinates.
    pub(super) fn centre(self) -> GridPoint {
        let GridPoint { chart, steps } = GridPoint::at(self.chart, self.start);
        let centred = |steps: i32| match self.level {
            0 => 0,
            _ => steps & -(self.side() as i32) | (self.side() / 2) as i32,
        };
        GridPoint { chart, steps: steps.map(centred) }
    }

    pub(super) fn first_child(self) -> Self {
        Self { level: self.level + 1, ..self }
    }

    /// The largest square that starts where this one ends.
    pub(super) fn next(self) -> Option<Self> {
        let start = self.start + self.point_count();
        match SIDE_BITS - start.trailing_zeros() / 2 {
            0 => (self.chart + 1 < CHART_COUNT)
                .then_some(Self { chart: self.chart + 1, ..Self::FIRST_CHART }),
            level => Some(Self { start, level, ..self }),
        }
    }
}
