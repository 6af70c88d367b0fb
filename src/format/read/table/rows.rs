//! Parsing a chunk of rows.

use super::cells::{Splitter, is_blank, push_csv_cell};
use super::notation::{self, Axis};
use super::{Layout, exact};
use crate::format::read::Kind;
use crate::format::read::chunks::{Chunk, after_line_end, count_lines, split_line};
use crate::format::records::check_latitude;
use crate::format::{Fault, Place, Points, Records, Values};
use crate::point::check_dimension;
use crate::{Error, LatLon, Number, Spherical};
use std::{format, vec, vec::Vec};

impl Layout {
    /// For a list of nodes or vertices, whose first line is given.
    #[cfg(feature = "cli")]
    pub(in crate::format::read) fn for_nodes(
        first: &[u8],
        kind: Kind,
        options: &crate::format::read::Options,
    ) -> Self {
        let count = first.split(u8::is_ascii_whitespace).filter(|cell| !cell.is_empty()).count();
        let (width, columns) = match kind {
            Kind::Geo | Kind::Spherical => (2, vec![0, 1]),
            Kind::Lonlat => (2, vec![1, 0]),
            Kind::Cartesian | Kind::Rational => (count.max(2), (0..count.max(2)).collect()),
            Kind::Homogeneous => (4, (0..4).collect()),
            Kind::Split => (6, (0..6).collect()),
        };
        // Skipping a node would renumber the rest.
        let options = crate::format::read::Options {
            skip_invalid: false,
            hash_is_comment: Some(true),
            ..options.clone()
        };
        let kind = if kind == Kind::Lonlat { Kind::Geo } else { kind };
        Self {
            delimiter: b' ',
            width,
            columns,
            kind,
            kept: Vec::new(),
            decimal_comma: options.decimal_comma,
            options,
        }
    }

    fn empty_values(&self, capacity: usize) -> Values {
        match self.kind {
            Kind::Geo | Kind::Lonlat => Values::Geo(Vec::with_capacity(capacity)),
            Kind::Spherical => Values::Spherical(Vec::with_capacity(capacity)),
            Kind::Cartesian => {
                Values::Cartesian { dimension: self.columns.len(), numbers: Vec::new() }
            }
            Kind::Rational | Kind::Split | Kind::Homogeneous => {
                Values::Exact(Points::Narrow(Vec::new()))
            }
        }
    }

    /// For each cell, which coordinate it is. `None` if rows need more than [`read_plain`].
    fn plain_roles(&self) -> Option<Vec<Option<usize>>> {
        let mut roles = vec![None; self.width];
        let is_distinct = self
            .columns
            .iter()
            .enumerate()
            .all(|(role, &column)| roles[column].replace(role).is_none());
        let points_are_decimal = self.kind == Kind::Geo || self.decimal_comma != Some(true);
        (is_distinct && self.kept.is_empty() && points_are_decimal).then_some(roles)
    }

    pub(in crate::format::read) fn parse(&self, chunk: &Chunk) -> Result<Records, Fault> {
        let capacity = count_lines(&chunk.bytes) as usize + 1;
        let mut records = Records::new(self.empty_values(capacity));
        records.places.reserve(capacity);
        let (roles, mut cells) = (self.plain_roles(), Splitter::new(self.delimiter));
        let mut numbers = vec![Number::from(0); self.columns.len()];
        let (mut text, mut line) = (&chunk.bytes[..], chunk.first_line);
        while !text.is_empty() {
            let place = Place::Line(line);
            let outcome = if let Some(rest) = roles
                .as_ref()
                .and_then(|roles| read_plain(text, self.delimiter, roles, &mut numbers))
            {
                (text, line) = (rest, line + 1);
                self.push(&mut records.values, &mut numbers).map(|()| true)
            } else {
                let rest =
                    cells.split(text).map_err(|_| Fault::new("a quote is not closed").at(place))?;
                let (first_line, after_first_line) = split_line(text);
                if rest.len() < after_first_line.len()
                    && self.is_whole_row(first_line, &mut numbers)
                {
                    return Err(Fault::new(
                        "the line is a whole row, yet a quote in it runs on over the next",
                    )
                    .at(place));
                }
                (text, line) = (rest, line + count_lines(&text[..text.len() - rest.len()]));
                if self
                    .is_comment(first_line, &mut cells, &mut numbers)
                    .map_err(|fault| fault.at(place))?
                {
                    continue;
                }
                self.push_cells(&mut records, &mut cells, &mut numbers)
            };
            match outcome {
                Ok(is_row) => records.places.extend(is_row.then_some(place)),
                Err(fault) if self.options.skip_invalid => {
                    records.skipped.get_or_insert((0, fault.at(place))).0 += 1
                }
                Err(fault) => return Err(fault.at(place)),
            }
        }
        Ok(records)
    }

    /// Whether a line would be a row if it had no quotes.
    fn is_whole_row(&self, line: &[u8], numbers: &mut [Number]) -> bool {
        let (mut cells, bare): (_, Vec<u8>) = (
            Splitter::new(self.delimiter),
            line.iter().copied().filter(|&byte| byte != b'"').collect(),
        );
        // A cell that opens after the coordinates is an ordinary note of several lines.
        let opening = line.rsplit(|&byte| byte == b'"').next().unwrap_or_default();
        let swallowed = opening.iter().filter(|&&byte| byte == self.delimiter).count();
        self.columns.iter().any(|column| column + swallowed >= self.width)
            && cells.split(&bare).is_ok()
            && self.read_cells(&mut cells, numbers).is_ok()
    }

    /// A `#` may also start a row's first cell, as in `#12,48.78,9.18`.
    fn is_comment(
        &self,
        line: &[u8],
        cells: &mut Splitter,
        numbers: &mut [Number],
    ) -> Result<bool, Fault> {
        if !is_blank(line) {
            return Ok(false);
        }
        if self.options.hash_is_comment == Some(true) || self.read_cells(cells, numbers).is_err() {
            return Ok(true);
        }
        let ambiguous = "the line starts with # but has coordinates; say --hash comment to skip such lines, or --hash data";
        self.options.hash_is_comment.ok_or_else(|| Fault::usage(ambiguous))
    }

    fn read_cells(&self, cells: &mut Splitter, numbers: &mut [Number]) -> Result<(), Fault> {
        if self.delimiter == b' ' && self.kind == Kind::Geo && cells.len() > self.width {
            cells.join_angles();
        }
        if !cells.has_width(self.width) {
            let hint = if self.kind == Kind::Geo && self.width == 2 && cells.len() > 2 {
                "; see --from"
            } else {
                ""
            };
            return Err(Fault::new(format!(
                "expected {} columns, found {}{hint}",
                self.width,
                cells.len()
            )));
        }
        for (role, (number, &column)) in numbers.iter_mut().zip(&self.columns).enumerate() {
            let cell = cells.cell(column);
            *number = match (self.kind, Number::parse(cell)) {
                (Kind::Geo, Ok(number)) => number,
                (Kind::Geo, Err(_)) => {
                    notation::angle(cell, [Axis::Latitude, Axis::Longitude][role])?
                }
                (_, Ok(number)) if self.decimal_comma != Some(true) => number,
                _ => notation::number(cell, self.decimal_comma)?,
            };
        }
        Ok(())
    }

    /// Returns whether the record was a row, and not empty.
    fn push_cells(
        &self,
        records: &mut Records,
        cells: &mut Splitter,
        numbers: &mut [Number],
    ) -> Result<bool, Fault> {
        if cells.filled_len() == 0 {
            return Ok(false);
        }
        self.read_cells(cells, numbers)?;
        self.push(&mut records.values, numbers)?;
        if !self.kept.is_empty() {
            self.kept
                .iter()
                .for_each(|&column| push_csv_cell(&mut records.rows, cells.raw_cell(column)));
            records.row_ends.push(records.rows.len());
        }
        Ok(true)
    }

    /// Checks a row's numbers and moves them to the values.
    #[inline(always)]
    fn push(&self, values: &mut Values, numbers: &mut [Number]) -> Result<(), Fault> {
        let take = |number: &mut Number| core::mem::replace(number, 0.into());
        match (values, numbers) {
            (Values::Geo(places), [lat, lon]) => {
                check_latitude(lat)?;
                places.push(LatLon::new(take(lat), take(lon)));
            }
            (Values::Spherical(angles), [theta, phi]) => {
                angles.push(Spherical::new(take(theta), take(phi)))
            }
            (Values::Cartesian { numbers: all, .. }, numbers) => {
                check_dimension(numbers.len())?;
                if numbers.iter().all(Number::is_zero) {
                    return Err(Error::ZeroVector.into());
                }
                all.extend(numbers.iter_mut().map(take));
            }
            // The JavaScript package reads only degrees, and is smaller without this.
            (Values::Exact(points), numbers) if cfg!(feature = "cli") => {
                exact::push(points, self.kind, numbers, self.options.ellipsoid.as_ref())?
            }
            (_, numbers) => {
                return Err(Error::DimensionMismatch { expected: 2, found: numbers.len() }.into());
            }
        }
        Ok(())
    }
}

/// Reads a row that has only short decimals for coordinates, single delimiters and no quotes, and
/// returns the rest. Anything else is left to the general path.
#[inline(always)]
fn read_plain<'a>(
    mut text: &'a [u8],
    delimiter: u8,
    roles: &[Option<usize>],
    numbers: &mut [Number],
) -> Option<&'a [u8]> {
    for (index, role) in roles.iter().enumerate() {
        if index > 0 {
            text = text
                .strip_prefix(&[delimiter])
                .or_else(|| text.strip_prefix(b"\t").filter(|_| delimiter == b' '))?;
        }
        if let Some(role) = *role {
            (numbers[role], text) = Number::parse_plain_prefix(text)?;
        } else {
            let length = text
                .iter()
                .take_while(|&&byte| byte != delimiter && !b"\"#\t\r\n".contains(&byte))
                .count();
            if delimiter == b' ' && !text.first().is_some_and(u8::is_ascii_graphic) {
                return None;
            }
            text = &text[length..];
        }
    }
    after_line_end(text)
}
