//! A grid on the faces of a cube, which knows what holds each tile that no edge comes near.
//!
//! Most small shapes lie in such tiles, and are answered without a search. The tiles that edges'
//! boxes touch are marked. The rest fall into connected areas, and one point tells what holds each.
//!
//! It is a shortcut with the very answers of a search. A tile is the set of points that
//! [`Face::column`] sends there, and an edge marks all tiles between the rounded-out corners of its box.
//! Two unmarked tiles that share a side have no edge between them, as long as that side is on their face.

use super::Bounds;
use super::arcs::Arc;
use super::cube::CubeFace;
use crate::geometry::doubles::{Doubles, plus, squared_distance, unit};
use crate::lists::span;
use crate::shortcuts::Shortcut;
use crate::word::power_of_two;
use alloc::{vec, vec::Vec};
use core::ops::RangeInclusive;

/// A tile that an edge is near, or that too many shapes hold.
const BUSY: u32 = u32::MAX;
const UNVISITED: u32 = u32::MAX - 1;
const MOST_HOLDERS: usize = 8;

/// A proposal: more tiles answer more points, but take longer to mark.
const TILES_AN_EDGE: usize = 4;

/// No vector's largest coordinate is below 1/√3.
const LEAST_HEIGHT: f64 = 0.577;

/// Added on each side of a projected box. A quotient of at most 1 in size is rounded twice here, and once
/// where a point is looked up, which makes 3 · 2^-53.
const ROUNDING: f64 = power_of_two(-49);

/// No tile is narrower, so that the snap of its centre is in it. That snap moves by under 4.5 · 2^-31 on a face.
const LEAST_WIDTH: f64 = power_of_two(-27);

/// The part of a cube's face that the shapes reach, in central projection.
#[derive(Clone, Copy, Default)]
struct Face {
    start: [f64; 2],
    tiles_per_unit: [f64; 2],
    first_tile: Option<usize>,
}

#[derive(Clone, Default)]
pub(crate) struct HolderGrid {
    faces: [Face; 6],
    side: usize,
    /// For each tile its area's number.
    tiles: Vec<u32>,
    holders: Vec<u32>,
    holder_ends: Vec<u32>,
}

/// The rectangle that holds a box's unit vectors whose largest coordinate is this face's.
#[inline]
fn projected(Bounds { low, high }: &Bounds, face: CubeFace) -> Option<[[f64; 2]; 2]> {
    let [first, second, axis] = face.axes();
    let [least, most] =
        if face.is_negative() { [-high[axis], -low[axis]] } else { [low[axis], high[axis]] };
    if most < LEAST_HEIGHT {
        return None;
    }
    let (near, far) = (1.0 / least.max(LEAST_HEIGHT), 1.0 / most);
    let range = |i: usize| {
        [
            (low[i] * near).min(low[i] * far) - ROUNDING,
            (high[i] * near).max(high[i] * far) + ROUNDING,
        ]
    };
    Some([range(first), range(second)])
        .filter(|ranges| ranges.iter().all(|[low, high]| *low <= 1.0 && *high >= -1.0))
}

impl Face {
    /// It never falls as `at` rises, so a rectangle's tiles are between those of its corners.
    #[inline]
    fn column(&self, direction: usize, at: f64) -> f64 {
        (at - self.start[direction]) * self.tiles_per_unit[direction]
    }
}

impl HolderGrid {
    /// For so many arcs, within a box. `chord` is how near an edge must not come. `holders_at` lists the shapes
    /// that hold a point. There is no grid if it would cost far more than the edges do.
    pub(crate) fn new(
        (all, edges): (Bounds, usize),
        arcs: &mut dyn Iterator<Item = Arc>,
        chord: f64,
        holders_at: &dyn Fn(Doubles) -> Vec<u32>,
    ) -> Option<Self> {
        Shortcut::HolderGrid.is_on().then_some(())?;
        let ranges = CubeFace::ALL.map(|face| projected(&all.grown(chord), face));
        let side =
            (TILES_AN_EDGE * edges / ranges.iter().flatten().count().max(1)).isqrt().clamp(8, 4096);
        let (mut own, mut width) = (Self { side, ..Self::default() }, 2_f64);
        for (face, ranges) in own.faces.iter_mut().zip(ranges) {
            let Some(ranges) =
                ranges.map(|ranges| ranges.map(|range| range.map(|at| at.clamp(-1.0, 1.0))))
            else {
                continue;
            };
            let widths = ranges.map(|[low, high]| ((high - low) / side as f64).max(LEAST_WIDTH));
            *face = Face {
                // Beyond the face no edge is marked, so an area would leak round its border there.
                start: [0, 1].map(|axis| ranges[axis][0].min(1.0 - side as f64 * widths[axis])),
                tiles_per_unit: widths.map(f64::recip),
                first_tile: Some(own.tiles.len()),
            };
            own.tiles.resize(own.tiles.len() + side * side, UNVISITED);
            width = width.min(widths[0].max(widths[1]));
        }
        let mut budget = 32 * (edges + 1000);
        for arc in arcs {
            own.mark(arc, [chord, width], &mut budget)?;
        }
        (0..own.tiles.len()).for_each(|tile| own.fill_from(tile, holders_at));
        Some(own)
    }

    #[inline]
    fn columns(&self, face: &Face, ranges: [[f64; 2]; 2]) -> [RangeInclusive<usize>; 2] {
        let column = |direction: usize, end: usize| {
            (face.column(direction, ranges[direction][end]) as u32 as usize).min(self.side - 1)
        };
        [column(0, 0)..=column(0, 1), column(1, 0)..=column(1, 1)]
    }

    fn mark(
        &mut self,
        arc @ [from, to]: Arc,
        [chord, width]: [f64; 2],
        budget: &mut usize,
    ) -> Option<()> {
        if squared_distance(from, to) > width * width {
            let middle = unit(plus(from, to));
            return [[from, middle], [middle, to]]
                .into_iter()
                .try_for_each(|half| self.mark(half, [chord, width], budget));
        }
        let bounds = Bounds::of_arc(arc).grown(chord);
        let (own, [first, second, axis]) = (CubeFace::of(from), CubeFace::of(from).axes());
        let reach = |axis: usize| bounds.high[axis].max(-bounds.low[axis]);
        let is_on_one_face =
            bounds.low[axis].max(-bounds.high[axis]) > reach(first).max(reach(second));
        for number in if is_on_one_face { own.0..own.0 + 1 } else { 0..6 } {
            let (Some(ranges), Some(first)) =
                (projected(&bounds, CubeFace(number)), self.faces[number].first_tile)
            else {
                continue;
            };
            let [rows, columns] = self.columns(&self.faces[number], ranges);
            for row in rows {
                let tiles = &mut self.tiles[first + row * self.side..][columns.clone()];
                tiles.fill(BUSY);
                *budget = budget.checked_sub(tiles.len())?;
            }
        }
        Some(())
    }

    /// Numbers the area of a tile, unless it has a number.
    fn fill_from(&mut self, tile: usize, holders_at: &dyn Fn(Doubles) -> Vec<u32>) {
        let (side, area) = (self.side, self.side * self.side);
        let first = tile - tile % area;
        let is_own = |&face: &usize| {
            self.tiles[tile] == UNVISITED && self.faces[face].first_tile == Some(first)
        };
        let Some(number) = (0..6).find(is_own) else { return };
        let (face, columns) = (self.faces[number], [(tile - first) / side, tile % side]);
        let centre = [0, 1].map(|direction| {
            let offset = (columns[direction] as f64 + 0.5) / face.tiles_per_unit[direction];
            face.start[direction] + offset
        });
        let holders = holders_at(CubeFace(number).vector(centre));
        let label = if holders.len() > MOST_HOLDERS { BUSY } else { self.holder_ends.len() as u32 };
        if label != BUSY {
            self.holders.extend(holders);
            self.holder_ends.push(self.holders.len() as u32);
        }
        let (tiles, mut waiting) = (&mut self.tiles[first..first + area], vec![tile - first]);
        while let Some(seed) = waiting.pop() {
            let (row, is_free) = (seed - seed % side, |tile: &usize| tiles[*tile] == UNVISITED);
            let end = (seed..row + side).take_while(is_free).count() + seed;
            let start =
                seed - (row..seed).rev().take_while(is_free).count() * usize::from(end > seed);
            tiles[start..end].fill(label);
            for beside in
                [start.checked_sub(side), Some(start + side).filter(|&above| above < area)]
                    .into_iter()
                    .flatten()
            {
                let starts_run = |&tile: &usize| {
                    tiles[tile] == UNVISITED && (tile == beside || tiles[tile - 1] != UNVISITED)
                };
                waiting.extend((beside..beside + end - start).filter(starts_run));
            }
        }
    }

    /// The shapes that hold a point, in order, if no edge is near it.
    #[inline]
    pub(crate) fn holders_at(&self, at: Doubles) -> Option<&[u32]> {
        let cube_face = CubeFace::of(at);
        let (face, [u, v]) = (&self.faces[cube_face.0], cube_face.project(at));
        let (row, column) = (face.column(0, u), face.column(1, v));
        let first = face
            .first_tile
            .filter(|_| row.min(column) >= 0.0 && row.max(column) < self.side as f64)?;
        let label = self.tiles[first + row as u32 as usize * self.side + column as u32 as usize];
        self.holders_in(label)
    }

    /// The shapes that hold all of a small box, in order, if no edge is near it.
    #[inline]
    pub(crate) fn holders_of(&self, bounds: &Bounds) -> Option<&[u32]> {
        let cube_face = CubeFace::of(bounds.centre());
        let (face, ranges) = (&self.faces[cube_face.0], projected(bounds, cube_face)?);
        let [.., axis] = cube_face.axes();
        let is_on_face = |direction: usize| {
            let [low, high] = ranges[direction];
            -1.0 < low
                && high < 1.0
                && face.column(direction, low) >= 0.0
                && face.column(direction, high) < self.side as f64
        };
        let [rows, columns] = self.columns(face, ranges);
        let is_small = rows.end() - rows.start() < 4 && columns.end() - columns.start() < 4;
        let is_high = bounds.low[axis].abs().min(bounds.high[axis].abs()) > LEAST_HEIGHT
            && bounds.low[axis] * bounds.high[axis] > 0.0;
        let first =
            face.first_tile.filter(|_| is_small && is_high && is_on_face(0) && is_on_face(1))?;
        let label = self.tiles[first + rows.start() * self.side + columns.start()];
        let is_one_tile = rows.start() == rows.end() && columns.start() == columns.end();
        let is_clear = is_one_tile
            || rows
                .into_iter()
                .all(|row| !self.tiles[first + row * self.side..][columns.clone()].contains(&BUSY));
        self.holders_in(if is_clear { label } else { BUSY })
    }

    #[inline]
    fn holders_in(&self, area: u32) -> Option<&[u32]> {
        Shortcut::HolderGrid.attempt(|| {
            (area != BUSY).then(|| &self.holders[span(&self.holder_ends, area as usize)])
        })
    }
}

#[cfg(test)]
#[test]
fn a_projected_box_holds_the_projections_of_its_corners() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let at = unit([(); 3].map(|()| rng.f64() - 0.5));
        let bounds = Bounds { low: at, high: at };
        let ranges = projected(&bounds, CubeFace::of(at)).unwrap();
        for ([low, high], across) in ranges.into_iter().zip(CubeFace::of(at).project(at)) {
            assert!(low <= across && across <= high);
        }
    }
}
