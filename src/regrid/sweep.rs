//! The overlaps of rings with a latitude-longitude grid.
//!
//! The inside lies north of an edge that runs east. So adding up the widths of a column's pieces,
//! from the south, gives how much of each parallel is inside. The widths are integers, so columns
//! drop out exactly, and the work is that of the cells that are touched.

use super::angle::{self, Angle};
use super::lat_lon::LatLonGrid;
use super::matrix::{Matrix, merge_entries};
use super::rings::{Outline, Rings, Shape};
use super::slivers::Slivers;
use super::walk::{Piece, Walker};
use super::{Check, RegridError};
use alloc::vec::Vec;
use core::f64::consts::PI;

/// A column strip, and how much of its width is inside along a parallel.
type Cover = (u32, Angle);

struct Sweep<'a> {
    grid: &'a LatLonGrid,
    /// Of each row strip, in the sine of latitude.
    heights: Vec<f64>,
    /// Along the southern and the northern line of a row, in order, without the zeros.
    south: Vec<Cover>,
    north: Vec<Cover>,
    entries: Vec<(u32, f64)>,
    slivers: Slivers,
}

impl Sweep<'_> {
    /// Passes one row strip, and returns the area that is inside.
    #[inline]
    fn add_row(&mut self, row: usize, is_northern: bool, mut pieces: &[Piece]) -> f64 {
        let LatLonGrid { rows, columns } = self.grid;
        let (cells, row_length) = (rows.cells_of(row), columns.sizes.len() as u32);
        let (mut south, height, mut total) = (&self.south[..], self.heights[row], 0.0);
        self.north.clear();
        loop {
            let next_piece = pieces.first().map_or(u32::MAX, |piece| piece.column);
            let (column, before) = match south.split_first() {
                Some((&cover, rest)) if cover.0 <= next_piece => {
                    south = rest;
                    cover
                }
                _ if pieces.is_empty() => break,
                _ => (next_piece, 0),
            };
            let (mut after, mut poleward) = (before, 0.0);
            while let Some((piece, rest)) = pieces.split_first()
                && piece.column == column
            {
                (after, poleward) = (after.wrapping_add(piece.width), poleward + piece.area);
                pieces = rest;
            }
            if after != 0 {
                self.north.push((column, after));
            }
            let area = match is_northern {
                true => angle::radians(before) * height + poleward,
                false => angle::radians(after) * height - poleward,
            };
            total += area;
            for &row in cells {
                for &column in columns.cells_of(column as usize) {
                    self.entries.push((row * row_length + column, area));
                }
            }
        }
        core::mem::swap(&mut self.south, &mut self.north);
        total
    }

    /// Finds the entries of the walker's rings, and returns their area.
    fn fill(
        &mut self,
        walker: &mut Walker<'_>,
        rough_area: f64,
        check: Check<'_>,
    ) -> Result<f64, RegridError> {
        // The rings fix the winding number up to a constant, and the area fixes that.
        let enclosed: f64 =
            walker.pieces.iter().map(|piece| walker.area_to_north_pole(piece)).sum();
        self.south.clear();
        if (rough_area - enclosed).abs() > 2.0 * PI {
            let turns = libm::round((rough_area - enclosed) / (4.0 * PI)) as i64;
            let widths = self.grid.columns.lines.windows(2).map(|pair| pair[1] - pair[0]);
            self.south.extend((0..).zip(widths.map(|width| width.wrapping_mul(turns))));
        }
        let key = |piece: &Piece| u64::from(piece.row) << 32 | u64::from(piece.column);
        walker.pieces.sort_unstable_by_key(key);
        let (mut pieces, mut row, mut area) = (&walker.pieces[..], 0, 0.0);
        while row < self.heights.len() {
            if self.south.is_empty() {
                let Some(next) = pieces.first() else { break };
                row = next.row as usize;
            }
            let own = pieces.iter().take_while(|piece| piece.row as usize == row).count();
            area += self.add_row(row, row >= walker.equator, &pieces[..own]);
            (pieces, row) = (&pieces[own..], row + 1);
            if self.south.len() > 64 {
                check()?;
                self.entries
                    .try_reserve(2 * self.south.len())
                    .map_err(|_| RegridError::TooLarge)?;
            }
        }
        Ok(area.max(0.0))
    }

    fn merge_and_drop_slivers(&mut self, area: f64) {
        let (heights, widths) = (&self.grid.rows.sizes, &self.grid.columns.sizes);
        merge_entries(&mut self.entries);
        let area_of = |cell: usize| heights[cell / widths.len()] * widths[cell % widths.len()];
        self.slivers.drop_from(&mut self.entries, area, area_of);
    }
}

/// A row for each of the rings' cells, and their areas.
pub(super) fn overlaps(
    rings: &Rings<'_>,
    grid: &LatLonGrid,
    check: Check<'_>,
) -> Result<(Matrix, Vec<f64>), RegridError> {
    let heights = grid.rows.lines.windows(2).map(|pair| angle::sine_difference(pair[0], pair[1]));
    let (south, north, entries, slivers) = Default::default();
    let mut sweep = Sweep { grid, heights: heights.collect(), south, north, entries, slivers };
    let (mut walker, mut outline) = (Walker::new(grid), Outline::default());
    let (mut matrix, mut areas) =
        (Matrix::with_capacity(rings.len(), 0)?, Vec::with_capacity(rings.len()));
    let has_parallels = matches!(rings, Rings::Polygons { has_parallels: true, .. });
    for cell in 0..rings.len() {
        check()?;
        walker.pieces.clear();
        let rough_area = match rings.shape(cell, &mut outline)? {
            None => 0.0,
            Some(Shape::Simple { area, .. }) => {
                walker.add_ring(&outline.places, false);
                area
            }
            Some(Shape::Region(region)) => {
                for ring in region.polygons().into_iter().flatten() {
                    walker.add_ring(ring, has_parallels);
                }
                region.area()
            }
        };
        sweep.entries.clear();
        let area = sweep.fill(&mut walker, rough_area, check)?;
        sweep.merge_and_drop_slivers(area);
        matrix.push_row(&sweep.entries)?;
        areas.push(area);
    }
    Ok((matrix, areas))
}
