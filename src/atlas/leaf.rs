//! Reading a leaf: groups of up to 16 features, each with the runs of edges that those have near the square.

use super::storage::{Bits, WORD_BITS, split_off};
use super::tree::Square;
use super::{Atlas, AtlasError, Storage};
use crate::key::grid::{CHART_COUNT, GridPoint, SIDE_BITS};

/// The widths of the fields that count a group's features, a run's later vertices and the bits of a difference.
pub(super) const GROUP_SIZE_BITS: u32 = 4;
pub(super) const RUN_LENGTH_BITS: u32 = 6;
pub(super) const WIDTH_BITS: u32 = 5;

pub(super) const CHART_BITS: u32 = 3;

/// Both coordinates of a difference are in one word.
pub(super) const WIDEST_DIFFERENCE: u32 = WORD_BITS / 2;

/// A bit for each feature of a group.
pub(super) type Members = u32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Group {
    size: u32,
    /// The position of its features' numbers.
    features_at: u64,
    /// The features that hold the square's displaced reference point.
    pub(super) at_reference: Members,
    pub(super) is_last: bool,
}

/// Edges that follow each other, and that the same features have.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Run {
    pub(super) members: Members,
    /// Whether it is of lines or points, which enclose nothing.
    pub(super) is_line: bool,
    /// Whether one more edge leads back to the first vertex. A point is such a run with no later vertex.
    pub(super) is_closed: bool,
    pub(super) first: GridPoint,
    pub(super) later_count: u32,
    /// The bits of each coordinate of a difference, or 0 if each vertex is written in full.
    pub(super) width: u32,
}

/// The width of the difference from a square's centre to a run's first vertex, which is about an edge from it.
#[inline(always)]
pub(super) fn start_width(square: Square, scale: u32, width: u32) -> u32 {
    ((SIDE_BITS - square.level).saturating_sub(scale).max(width) + 1).min(WIDEST_DIFFERENCE)
}

/// A signed field at the low end of a word, in steps.
#[inline(always)]
fn signed_steps(word: u64, width: u32, scale: u32) -> i32 {
    (word as i32) << (32 - width) >> (32 - width) << scale
}

/// Sums wrap around a chart's square, so that even damaged bytes give points of the sphere.
#[inline(always)]
pub(super) fn wrapped(steps: i32) -> i32 {
    steps << 1 >> 1
}

pub(super) struct Leaf<'a, S> {
    pub(super) bits: Bits<'a, S>,
    pub(super) square: Square,
    scale: u32,
    feature_bits: u32,
}

impl<S> Clone for Leaf<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Leaf<'_, S> {}

impl<S: Storage> Atlas<S> {
    #[inline(always)]
    pub(super) fn leaf(&self, offset: u32, square: Square) -> Leaf<'_, S> {
        let bits = self.bits(u64::from(self.header.leaves_start) + u64::from(offset));
        Leaf { bits, square, scale: self.header.scale(), feature_bits: self.header.feature_bits() }
    }

    /// The number of the first of some features of a group.
    #[inline]
    pub(super) fn first_of(&self, group: &Group, members: Members) -> Result<usize, AtlasError> {
        let (mut bits, width) = (self.bits(0), self.header.feature_bits());
        bits.at = group.features_at + u64::from(members.trailing_zeros() * width);
        self.checked_feature(bits.field(width)?)
    }

    #[inline]
    pub(super) fn checked_feature(&self, number: u32) -> Result<usize, AtlasError> {
        if number < self.header.feature_count {
            Ok(number as usize)
        } else {
            Err(AtlasError::Damaged)
        }
    }
}

impl<S: Storage> Leaf<'_, S> {
    /// It comes after the last run of the group before.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(super) fn group(&mut self) -> Result<Group, AtlasError> {
        let mut word = self.bits.word(1 + GROUP_SIZE_BITS)?;
        let is_last = split_off(&mut word, 1) == 1;
        let size = split_off(&mut word, GROUP_SIZE_BITS) + 1;
        let features_at = self.bits.at + u64::from(size);
        self.bits.at = features_at + u64::from(size * self.feature_bits);
        Ok(Group { size, features_at, at_reference: split_off(&mut word, size), is_last })
    }

    /// The group's next run, once all vertices of the one before have been read or skipped.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(super) fn run(&mut self, group: &Group) -> Result<Option<Run>, AtlasError> {
        let mut word = self.bits.word(1)?;
        if split_off(&mut word, 1) == 0 {
            return Ok(None);
        }
        let (flags, later_count) = (split_off(&mut word, 3), split_off(&mut word, RUN_LENGTH_BITS));
        let (width, members) = (split_off(&mut word, WIDTH_BITS), split_off(&mut word, group.size));
        self.bits.at += u64::from(3 + RUN_LENGTH_BITS + WIDTH_BITS + group.size);
        if width > WIDEST_DIFFERENCE || members == 0 {
            return Err(AtlasError::Damaged);
        }
        let first = match flags & 4 {
            0 => self.moved(self.square.centre, start_width(self.square, self.scale, width))?,
            _ => self.vertex_in_full()?,
        };
        let (is_line, is_closed) = (flags & 1 != 0, flags & 2 != 0);
        Ok(Some(Run { members, is_line, is_closed, first, later_count, width }))
    }

    /// The next difference, in steps.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(super) fn difference(&mut self, width: u32) -> Result<[i32; 2], AtlasError> {
        let word = self.bits.word(2 * width)?;
        Ok([signed_steps(word, width, self.scale), signed_steps(word >> width, width, self.scale)])
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn moved(&mut self, from: GridPoint, width: u32) -> Result<GridPoint, AtlasError> {
        let ([x, y], [dx, dy]) = (from.steps, self.difference(width)?);
        Ok(GridPoint { steps: [wrapped(x.wrapping_add(dx)), wrapped(y.wrapping_add(dy))], ..from })
    }

    #[inline(always)]
    fn vertex_in_full(&mut self) -> Result<GridPoint, AtlasError> {
        #[inline(never)]
        fn read<S: Storage>(mut bits: Bits<'_, S>, scale: u32) -> Result<GridPoint, AtlasError> {
            let (chart, width) = (bits.field(CHART_BITS)?, SIDE_BITS - scale);
            let mut steps = || bits.word(width).map(|word| signed_steps(word, width, scale));
            let steps = [steps()?, steps()?];
            if chart < CHART_COUNT {
                Ok(GridPoint { chart, steps })
            } else {
                Err(AtlasError::Damaged)
            }
        }
        let vertex = read(self.bits, self.scale);
        self.bits.at += u64::from(self.vertex_bits(0));
        vertex
    }

    #[inline(always)]
    fn vertex_bits(&self, width: u32) -> u32 {
        if width == 0 { CHART_BITS + 2 * (SIDE_BITS - self.scale) } else { 2 * width }
    }

    /// The end of a run's edge of this number, which starts at `from`. The edges must be asked for in order.
    #[inline]
    pub(super) fn end_of_edge(
        &mut self,
        run: &Run,
        number: u32,
        from: GridPoint,
    ) -> Result<GridPoint, AtlasError> {
        match run.width {
            _ if number == run.later_count => Ok(run.first),
            0 => self.vertex_in_full(),
            width => self.moved(from, width),
        }
    }

    #[inline]
    pub(super) fn skip(&mut self, run: &Run) {
        self.bits.at += u64::from(run.later_count * self.vertex_bits(run.width));
    }
}

impl Run {
    #[inline]
    pub(super) fn edge_count(&self) -> u32 {
        self.later_count + u32::from(self.is_closed)
    }
}
