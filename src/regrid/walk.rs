//! Cutting edges at the lines of a latitude-longitude grid, and integrating along each piece.
//!
//! With x the longitude from an arc's western end, and u the tangent of the latitude, the arc is
//! u(x) = u₀ cos x + v sin x. Between a piece and the nearer pole lies a triangle of area
//! 2 atan(t₁t₂ sin Δ / (1 + t₁t₂ cos Δ)), where Δ is the piece's width, and t the tangent of half
//! the angle from that pole. Those keep their digits at the poles, which sines of latitude do not.
//!
//! An edge is always cut from west to east, so two cells that share it get the very same pieces
//! with opposite signs. Where it is cut is a proposal: an error there moves a sliver from one cell of the
//! grid to the next, and the sums stay.

use super::angle::{self, Angle, HALF_TURN, QUARTER_TURN, TURN, sin_cos};
use super::lat_lon::LatLonGrid;
use crate::LatLon;
use crate::geometry::area::double_angle;
use crate::word::sqrt;
use alloc::vec::Vec;

/// The part of an edge in one row strip and one column strip.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub(super) row: u32,
    pub(super) column: u32,
    /// Positive eastwards.
    pub(super) width: Angle,
    /// The area between it and its row's poleward line, with the sign of `width`.
    pub(super) area: f64,
}

#[derive(Clone, Copy)]
struct Parallel {
    lat: Angle,
    /// u, infinite at the poles.
    tangent: f64,
    /// t, from the nearer pole.
    radius: f64,
    /// 1 − |sin lat|: the area up to that pole, for each radian of longitude.
    cap: f64,
}

impl Parallel {
    #[inline]
    fn at(lat: Angle) -> Self {
        let (sin, cos) = sin_cos(lat);
        let radius = cos.abs() / (1.0 + sin.abs());
        Self { lat, tangent: sin / cos.abs(), radius, cap: cos.abs() * radius }
    }
}

#[derive(Clone, Copy)]
struct Corner {
    parallel: Parallel,
    lon: Angle,
    row: usize,
    column: usize,
}

/// How far an edge has been cut.
struct Cursor {
    row: usize,
    column: usize,
    /// x, here and at the column's eastern line.
    at: Angle,
    column_end: Angle,
    radius: f64,
    sign: i64,
}

pub(super) struct Walker<'a> {
    grid: &'a LatLonGrid,
    parallels: Vec<Parallel>,
    /// The first row strip of the northern hemisphere.
    pub(super) equator: usize,
    pub(super) pieces: Vec<Piece>,
}

impl<'a> Walker<'a> {
    pub(super) fn new(grid: &'a LatLonGrid) -> Self {
        let parallels = grid.rows.lines.iter().map(|&lat| Parallel::at(lat)).collect();
        Self { grid, parallels, equator: grid.rows.strip_of(0), pieces: Vec::new() }
    }

    /// The area between a piece and the north pole.
    pub(super) fn area_to_north_pole(&self, piece: &Piece) -> f64 {
        let (row, width) = (piece.row as usize, angle::radians(piece.width));
        let area = piece.area + width * self.poleward(row).cap;
        if row >= self.equator { area } else { 2.0 * width - area }
    }

    #[inline]
    fn poleward(&self, row: usize) -> &Parallel {
        &self.parallels[row + usize::from(row >= self.equator)]
    }

    /// With `has_parallels`, an edge whose ends have one latitude follows it.
    pub(super) fn add_ring(&mut self, ring: &[LatLon], has_parallels: bool) {
        let is_pole = |place: &LatLon| place.lat.abs() == 90.0;
        let Some(start) = ring.iter().rposition(|place| !is_pole(place)) else { return };
        let LatLonGrid { rows, columns } = self.grid;
        let corner = |place: &LatLon, lon: Angle, [row, column]: [usize; 2]| {
            let lat = angle::of_degrees(place.lat);
            let (row, column) = (rows.strip_near(row, lat), columns.strip_near(column, lon));
            Corner { parallel: Parallel::at(lat), lon, row, column }
        };
        let mut from = corner(&ring[start], angle::longitude(ring[start].lon), [0, 0]);
        for place in ring[start + 1..].iter().chain(&ring[..=start]) {
            // A pole is reached along a meridian, whatever longitude it was written with.
            let to = corner(
                place,
                if is_pole(place) { from.lon } else { angle::longitude(place.lon) },
                [from.row, from.column],
            );
            match (to.lon - from.lon).rem_euclid(TURN) {
                0 => {}
                width @ ..=HALF_TURN => self.add_edge([&from, &to], width, 1, has_parallels),
                width => self.add_edge([&to, &from], TURN - width, -1, has_parallels),
            }
            from = to;
        }
    }

    #[inline]
    fn add_edge(
        &mut self,
        [west, east]: [&Corner; 2],
        width: Angle,
        sign: i64,
        has_parallels: bool,
    ) {
        let column = west.column;
        let column_end = self.grid.columns.lines[column + 1] - west.lon;
        let cursor =
            Cursor { row: west.row, column, at: 0, column_end, radius: west.parallel.radius, sign };
        let (from, to) = (west.parallel.lat, east.parallel.lat);
        if width == HALF_TURN || from.abs().max(to.abs()) == QUARTER_TURN {
            self.add_parallel(
                cursor,
                if from + to < 0 { -QUARTER_TURN } else { QUARTER_TURN },
                width,
            );
        } else if from == to && (has_parallels || from == 0) {
            self.add_parallel(cursor, from, width);
        } else {
            self.add_arc(cursor, west, east, width);
        }
    }

    #[inline]
    fn next_column(&self, cursor: &mut Cursor) {
        let lines = &self.grid.columns.lines;
        cursor.column = if cursor.column + 2 == lines.len() { 0 } else { cursor.column + 1 };
        cursor.column_end += lines[cursor.column + 1] - lines[cursor.column];
    }

    #[inline]
    fn push(&mut self, cursor: &mut Cursor, end: Angle, area: f64) {
        let piece = Piece {
            row: cursor.row as u32,
            column: cursor.column as u32,
            width: cursor.sign * (end - cursor.at),
            area: cursor.sign as f64 * area,
        };
        // A coast has many edges in each cell, which need not all be sorted.
        match self.pieces.last_mut() {
            Some(last)
                if (last.row, last.column) == (piece.row, piece.column)
                    && last.width.abs() < TURN =>
            {
                (last.width, last.area) = (last.width + piece.width, last.area + piece.area);
            }
            _ => self.pieces.push(piece),
        }
        cursor.at = end;
    }

    fn add_parallel(&mut self, mut cursor: Cursor, lat: Angle, width: Angle) {
        cursor.row = self.grid.rows.strip_of(lat);
        let height = angle::sine_difference(lat.abs(), self.poleward(cursor.row).lat.abs());
        while cursor.at < width {
            let end = width.min(cursor.column_end);
            let area = height * angle::radians(end - cursor.at);
            self.push(&mut cursor, end, area);
            self.next_column(&mut cursor);
        }
    }

    /// The piece of an arc from the cursor to x = `end`, within one row and one column.
    #[inline]
    fn add_piece(&mut self, cursor: &mut Cursor, end: Angle, radius: f64) {
        let product = core::mem::replace(&mut cursor.radius, radius) * radius;
        if end > cursor.at {
            let (sin, cos) = sin_cos(end - cursor.at);
            let cap = angle::radians(end - cursor.at) * self.poleward(cursor.row).cap;
            self.push(cursor, end, double_angle(product * sin, 1.0 + product * cos) - cap);
        }
    }

    fn add_arc(&mut self, mut cursor: Cursor, west: &Corner, east: &Corner, width: Angle) {
        let (first, last) = (west.parallel.tangent, east.parallel.tangent);
        let (sin, cos) = sin_cos(width);
        let (cosecant, versine) =
            (1.0 / sin, if cos > 0.0 { sin * sin / (1.0 + cos) } else { 1.0 - cos });
        let slope = (last - first + first * versine) * cosecant;
        let last_slope = (last - first - last * versine) * cosecant;

        // The row in which the arc turns back, if it does.
        let (mut turning_row, extreme) = (east.row, || sqrt(first * first + slope * slope));
        if slope > 0.0 && last_slope < 0.0 {
            turning_row = west.row.max(east.row);
            while self.parallels[turning_row + 1].tangent < extreme() {
                turning_row += 1;
            }
        } else if slope < 0.0 && last_slope > 0.0 {
            turning_row = west.row.min(east.row);
            while self.parallels[turning_row].tangent > -extreme() {
                turning_row -= 1;
            }
        }

        let advance = |walker: &mut Self, cursor: &mut Cursor, end: Angle, radius: f64| {
            while cursor.column_end < end {
                let x = cursor.column_end;
                let tangent = (first * sin_cos(width - x).0 + last * sin_cos(x).0) * cosecant;
                walker.add_piece(cursor, x, 1.0 / (tangent.abs() + sqrt(1.0 + tangent * tangent)));
                walker.next_column(cursor);
            }
            walker.add_piece(cursor, end, radius);
        };
        for goal in [turning_row, east.row] {
            while cursor.row != goal {
                let rises = cursor.row < goal;
                let line = self.parallels[cursor.row + usize::from(rises)];
                let x = crossing(first, slope, line.tangent, rises).clamp(cursor.at, width);
                advance(self, &mut cursor, x, line.radius);
                cursor.row = if rises { cursor.row + 1 } else { cursor.row - 1 };
            }
        }
        advance(self, &mut cursor, width, east.parallel.radius);
    }
}

/// Where u(x) = `level`, rising or falling. With y = tan(x / 2) that is the quadratic
/// (u₀ + level) y² − 2vy + (level − u₀) = 0, whose root is taken in the form that does not cancel.
#[inline]
fn crossing(first: f64, slope: f64, level: f64, rises: bool) -> Angle {
    let root = sqrt((slope * slope + (first - level) * (first + level)).max(0.0));
    let (above, below) = if slope == 0.0 || (slope > 0.0) == rises {
        (level - first, slope.abs() + root)
    } else {
        (slope.abs() + root, first + level)
    };
    angle::of_radians(double_angle(above.abs(), below.abs()))
}
