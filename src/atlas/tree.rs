//! The quadtree of each chart: its squares, and the links that say what is in them.

use super::header::HEADER_BYTES;
use super::{Atlas, AtlasError, Storage};
use crate::key::grid::{GridPoint, SIDE_BITS};

/// A square of a chart's quadtree. It has its near sides, and not its far ones.
#[derive(Clone, Copy, Debug)]
pub(super) struct Square {
    pub(super) centre: GridPoint,
    pub(super) level: u32,
}

impl Square {
    /// The deepest level at which a centre is a grid point.
    pub(super) const DEEPEST: u32 = SIDE_BITS - 1;

    pub(super) fn of_chart(chart: u32) -> Self {
        Self { centre: GridPoint { chart, steps: [0; 2] }, level: 0 }
    }

    /// The square of a level that holds a grid point.
    #[inline]
    pub(super) fn around(point: GridPoint, level: u32) -> Self {
        let half = 1 << (Self::DEEPEST - level);
        let centred =
            |place: u32| (place & !(half - 1) | half).cast_signed() - (1 << Self::DEEPEST);
        let [x, y] = point.place();
        Self { centre: GridPoint { steps: [centred(x), centred(y)], ..point }, level }
    }

    /// In steps.
    #[inline]
    pub(super) fn side(self) -> i64 {
        1 << (SIDE_BITS - self.level)
    }

    /// Its point that is nearest to the chart's centre.
    #[inline]
    fn inner_corner(self) -> GridPoint {
        let (half, [x, y]) = ((self.side() / 2) as i32, self.centre.steps);
        GridPoint { steps: [x - x.signum() * half, y - y.signum() * half], ..self.centre }
    }

    /// No point is looked up in a square that does not.
    #[cfg(feature = "alloc")]
    pub(super) fn touches_face(self) -> bool {
        self.inner_corner().is_in_face()
    }

    /// The point from which lookups count crossings. It is in the face, so no edge beyond that matters.
    #[inline]
    pub(super) fn reference(self) -> GridPoint {
        if self.centre.is_in_face() { self.centre } else { self.inner_corner() }
    }

    /// The quadrant's lower bit is set for the greater first coordinate, and its higher for the greater second.
    #[inline]
    pub(super) fn child(self, quadrant: u32) -> Self {
        let (quarter, [x, y]) = ((self.side() / 4) as i32, self.centre.steps);
        let moved = |steps: i32, bit: u32| steps + if bit == 0 { -quarter } else { quarter };
        let steps = [moved(x, quadrant & 1), moved(y, quadrant & 2)];
        Self { centre: GridPoint { steps, ..self.centre }, level: self.level + 1 }
    }

    /// Its number among the squares of its level: by chart, then by the second coordinate, then by the first.
    #[inline]
    pub(super) fn rank(self) -> u32 {
        let ([x, y], below) = (self.centre.place(), SIDE_BITS - self.level);
        (self.centre.chart << self.level | y >> below) << self.level | x >> below
    }
}

/// What is in a square. It is stored as a number whose two lowest bits tell the variant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Link {
    /// No edge, and at most one feature: 0 for none, or else one more than its number.
    Plain(u32),
    /// Four smaller squares, whose links are the node of this number.
    Node(u32),
    /// Edges, in the leaf at this offset among the leaves.
    Edges(u32),
    /// No edge but several features, in a leaf that other squares may share.
    Features(u32),
}

impl Link {
    #[inline(always)]
    fn of_number(number: u64) -> Self {
        let value = (number >> 2) as u32;
        match number & 3 {
            0 => Self::Plain(value),
            1 => Self::Node(value),
            2 => Self::Edges(value),
            _ => Self::Features(value),
        }
    }

    #[cfg(feature = "alloc")]
    pub(super) fn to_number(self) -> u64 {
        let (value, variant) = match self {
            Self::Plain(value) => (value, 0),
            Self::Node(value) => (value, 1),
            Self::Edges(value) => (value, 2),
            Self::Features(value) => (value, 3),
        };
        u64::from(value) << 2 | variant
    }
}

impl<S: Storage> Atlas<S> {
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn link(&self, index: u64) -> Result<Link, AtlasError> {
        let bytes = self.header.link_bytes;
        let word = self.bits(u64::from(HEADER_BYTES) + index * u64::from(bytes)).word(0)?;
        Ok(Link::of_number(word & ((1 << (8 * bytes)) - 1)))
    }

    /// For a square of the top level.
    #[inline(always)]
    pub(super) fn top_link(&self, square: Square) -> Result<Link, AtlasError> {
        self.link(square.rank().into())
    }

    #[inline(always)]
    pub(super) fn child_link(&self, node: u32, quadrant: u32) -> Result<Link, AtlasError> {
        self.link(u64::from(self.header.top_link_count() + quadrant) + 4 * u64::from(node))
    }

    /// The link of the smallest square that holds a grid point, and that square's level.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(super) fn descend(&self, point: GridPoint) -> Result<(Link, u32), AtlasError> {
        let (mut level, [x, y]) = (self.header.top_level, point.place());
        let mut link = self.top_link(Square::around(point, level))?;
        while let Link::Node(node) = link {
            if level == Square::DEEPEST {
                return Err(AtlasError::Damaged);
            }
            let bit = |place: u32| place >> (Square::DEEPEST - level) & 1;
            link = self.child_link(node, bit(x) | bit(y) << 1)?;
            level += 1;
        }
        Ok((link, level))
    }
}
