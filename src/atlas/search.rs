//! The edges that may be within a chord of a point, the nearer squares first, on a small stack.
//!
//! Each point of an edge is in some chart's face, and the leaf whose square holds it there lists the edge.

use super::leaf::{Group, Leaf, Members, Run};
use super::tree::{Link, Square};
use super::{Atlas, AtlasError, Storage};
use crate::SpherePoint;
use crate::geometry::rough::{ROUGH_ONE, Rough, RoughGap, rough, rough_dot};
use crate::key::covering::radius_of_side;
use crate::key::grid::{CHART_COUNT, GridPoint};
use core::cmp::Ordering;

const DEPTH: usize = Square::DEEPEST as usize;

#[inline(never)]
fn rough_vertex(vertex: GridPoint) -> Rough {
    rough(&vertex.to_point())
}

/// A proposal: the quadrant of a square towards which a point lies. At the centre c, with w the chart's axis, the
/// coordinate along the axis i grows in the direction e_i − c_i(c + e_w) / (1 + c_w).
fn quadrant_towards(point: Rough, centre: Rough, chart: u32) -> u8 {
    let ([first, second, own], sign) = (GridPoint::axes_of(chart), 1 - 2 * i64::from(chart % 2));
    let height = |vector: Rough| sign * i64::from(vector[own]);
    let along = rough_dot(point, centre) / ROUGH_ONE + height(point);
    let grows = |i: usize| {
        i64::from(point[i]) * (ROUGH_ONE + height(centre)) >= i64::from(centre[i]) * along
    };
    u8::from(grows(first)) | u8::from(grows(second)) << 1
}

/// An edge that is near several squares is found once for each.
pub(super) struct Search<'a, S> {
    atlas: &'a Atlas<S>,
    point: Rough,
    /// In rough units. It may be lowered at any time.
    pub(super) chord: u64,
    /// The bytes that may yet be read. A sound atlas shares no node and no edge between squares. A damaged one may,
    /// and would then take exponential time.
    budget: u32,
    own_chart: u32,
    charts_begun: u32,
    /// For each level above `depth`: its node, the quadrant to begin with, and how many have been begun.
    nodes: [u32; DEPTH],
    firsts: [u8; DEPTH],
    counts: [u8; DEPTH],
    depth: usize,
    /// Its square is the last that was looked at, even if that has no leaf.
    leaf: Leaf<'a, S>,
    leaf_start: u64,
    is_in_leaf: bool,
    /// Those of the last edge.
    pub(super) group: Group,
    run: Run,
    edges_read: u32,
    pub(super) ends: [GridPoint; 2],
    rough_end: Rough,
}

impl<'a, S: Storage> Search<'a, S> {
    #[inline(never)]
    pub(super) fn new(atlas: &'a Atlas<S>, point: &SpherePoint, chord: u64) -> Self {
        let (nodes, firsts, counts, group, run, ends, rough_end) = Default::default();
        Self {
            atlas,
            point: rough(point),
            chord,
            budget: atlas.header.length,
            own_chart: GridPoint::chart_of(point),
            charts_begun: 0,
            nodes,
            firsts,
            counts,
            depth: 0,
            leaf: atlas.leaf(0, Square::of_chart(0)),
            leaf_start: 0,
            is_in_leaf: false,
            group,
            run,
            edges_read: 0,
            ends,
            rough_end,
        }
    }

    /// Begins again, once it has ended.
    pub(super) fn restart(&mut self) {
        (self.budget, self.charts_begun) = (self.atlas.header.length, 0);
    }

    /// The features of the last edge.
    pub(super) fn members(&self) -> Members {
        self.run.members
    }

    /// Goes on to the next edge that may be within the chord.
    #[inline(never)]
    pub(super) fn next_edge(&mut self) -> Result<Option<RoughGap>, AtlasError> {
        loop {
            while self.edges_read == self.run.edge_count() {
                if !(self.is_in_leaf || self.next_leaf()?) {
                    return Ok(None);
                }
                self.next_run()?;
            }
            let end = self.leaf.end_of_edge(&self.run, self.edges_read, self.ends[1])?;
            let rough_ends = [self.rough_end, rough_vertex(end)];
            (self.ends, self.rough_end) = ([self.ends[1], end], rough_ends[1]);
            self.edges_read += 1;
            if let Some(gap) = RoughGap::to_arc_within(self.point, rough_ends, self.chord) {
                return Ok(Some(gap));
            }
        }
    }

    /// Begins the next run, or else the next group, or else ends the leaf.
    fn next_run(&mut self) -> Result<(), AtlasError> {
        if let Some(run) = self.leaf.run(&self.group)? {
            (self.run, self.edges_read) = (run, 0);
            (self.ends[1], self.rough_end) = (run.first, rough_vertex(run.first));
        } else if self.group.is_last {
            self.is_in_leaf = false;
            self.spend((self.leaf.bits.at - self.leaf_start).div_ceil(8) as u32)?;
        } else {
            self.group = self.leaf.group()?;
        }
        Ok(())
    }

    fn spend(&mut self, bytes: u32) -> Result<(), AtlasError> {
        self.budget = self.budget.checked_sub(bytes).ok_or(AtlasError::Damaged)?;
        Ok(())
    }

    /// The next square whose parent is near, and its quadrant. The point's own chart is first, and the opposite one last.
    fn next_square(&mut self) -> Option<(Square, u32)> {
        if let Some(level) = self.counts[..self.depth].iter().rposition(|&count| count < 4) {
            let quadrant = u32::from(self.firsts[level] ^ self.counts[level]);
            self.counts[level] += 1;
            return Some((
                Square::around(self.leaf.square.centre, level as u32).child(quadrant),
                quadrant,
            ));
        }
        let ahead = [0, 2, 3, 4, 5, 1].get(self.charts_begun as usize)?;
        self.charts_begun += 1;
        Some((
            Square::of_chart(
                (((self.own_chart & !1) + ahead) % CHART_COUNT) ^ (self.own_chart & 1),
            ),
            0,
        ))
    }

    /// Enters the next leaf that may have an edge within the chord, if there is one.
    #[inline(never)]
    fn next_leaf(&mut self) -> Result<bool, AtlasError> {
        let (atlas, top) = (self.atlas, self.atlas.header.top_level);
        while let Some((square, quadrant)) = self.next_square() {
            let level = square.level as usize;
            (self.leaf.square, self.depth) = (square, level);
            let link = match square.level.cmp(&top) {
                Ordering::Less => Link::Node(0),
                Ordering::Equal => atlas.top_link(square)?,
                Ordering::Greater => atlas.child_link(self.nodes[level - 1], quadrant)?,
            };
            match (link, self.centre_if_near(square, link)) {
                (Link::Node(_), Some(_)) if level == DEPTH => return Err(AtlasError::Damaged),
                (Link::Node(node), Some(centre)) => {
                    self.spend(if square.level < top { 0 } else { 4 * atlas.header.link_bytes })?;
                    self.firsts[level] = quadrant_towards(self.point, centre, square.centre.chart);
                    (self.nodes[level], self.counts[level], self.depth) = (node, 0, level + 1);
                }
                (Link::Edges(offset), Some(_)) => {
                    self.leaf = atlas.leaf(offset, square);
                    (self.leaf_start, self.is_in_leaf) = (self.leaf.bits.at, true);
                    self.group = self.leaf.group()?;
                    return Ok(true);
                }
                _ => {}
            }
        }
        Ok(false)
    }

    /// A filter: there is nothing if the square has no edge, or no point within the chord.
    fn centre_if_near(&self, square: Square, link: Link) -> Option<Rough> {
        let centre =
            matches!(link, Link::Node(_) | Link::Edges(_)).then(|| rough_vertex(square.centre))?;
        let radius = u64::from(radius_of_side(square.side() as u32)).div_ceil(4);
        RoughGap::to_point(self.point, centre).may_be_within(self.chord + radius).then_some(centre)
    }
}
