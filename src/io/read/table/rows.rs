//! Parsing a chunk of rows.

use super::angles::Angles;
use super::fields::{MAX_COLUMNS, Splitter, is_blank, push_csv_field};
use super::notation::{self, Axis};
use super::{exact, key_column, layout::Layout};
use crate::io::error::quoted;
use crate::io::fields::Fields;
use crate::io::position::check_degrees;
use crate::io::read::chunks::{Chunk, after_line_end, count_lines, split_line};
use crate::io::read::{Content, Kind, Options, wkt};
use crate::io::warnings::{Counts, WarningKind};
use crate::io::{Feature, FileError, Geometry, Place, Points, Records, Value, Values};
use crate::point::check_dimension;
use crate::{Error, LatLon, Number, Spherical};
use std::{format, vec, vec::Vec};

/// What has been read of a chunk.
struct Rows<'a> {
    records: Records,
    /// Of a WKT column, if features are wanted.
    features: Vec<Feature>,
    counts: &'a mut Counts,
}

impl Layout {
    pub(super) fn splitter(&self) -> Splitter {
        let mut splitter = Splitter::new(self.delimiter);
        splitter.width = Some(self.width);
        splitter.has_free_text = self.delimiter == b' ' && self.free_text.is_some();
        splitter
    }

    /// The JavaScript package reads only degrees, and is smaller for knowing that.
    #[inline(always)]
    fn kind(&self) -> Kind {
        if cfg!(feature = "io") { self.kind } else { Kind::Geo }
    }

    pub(super) fn is_wkt(&self) -> bool {
        cfg!(feature = "io") && self.columns.len() == 1 && !self.kind.is_key()
    }

    /// For a list of nodes or vertices, whose first line is given.
    #[cfg(feature = "io")]
    pub(in crate::io::read) fn for_nodes(first: &[u8], kind: Kind, options: &Options) -> Self {
        let count = first
            .split(u8::is_ascii_whitespace)
            .filter(|field| !field.is_empty())
            .take(MAX_COLUMNS)
            .count();
        let (width, columns) = match kind {
            Kind::Geo | Kind::Spherical => (2, vec![0, 1]),
            Kind::Lonlat => (2, vec![1, 0]),
            Kind::Cartesian | Kind::Rational => (count.max(2), (0..count.max(2)).collect()),
            Kind::Homogeneous => (4, (0..4).collect()),
            Kind::Key | Kind::SignedKey => (1, vec![0]),
            Kind::Split => (6, (0..6).collect()),
        };
        // Skipping a node would renumber the rest.
        let options =
            Options { skip_invalid: false, hash_is_comment: Some(true), ..options.clone() };
        let kind = if kind == Kind::Lonlat { Kind::Geo } else { kind };
        Self {
            delimiter: b' ',
            width,
            columns,
            kind,
            angles: Angles::default(),
            joins_angles: kind == Kind::Geo,
            free_text: None,
            offers_skipping: false,
            kept: Vec::new(),
            property_names: Vec::new(),
            decimal_comma: options.decimal_comma,
            decimal_mark: super::DecimalMark::Unknown,
            options,
        }
    }

    fn empty_values(&self, capacity: usize) -> Values {
        match self.kind() {
            #[cfg(feature = "io")]
            Kind::Geo if self.angles.are_radians() => Values::Radians(Vec::with_capacity(capacity)),
            Kind::Geo | Kind::Lonlat => Values::Geo(Vec::with_capacity(capacity)),
            Kind::Spherical => Values::Spherical(Vec::with_capacity(capacity)),
            Kind::Cartesian => {
                Values::Cartesian { dimension: self.columns.len(), numbers: Vec::new() }
            }
            Kind::Rational | Kind::Split | Kind::Homogeneous | Kind::Key | Kind::SignedKey => {
                Values::Exact(Points::Narrow(Vec::new()))
            }
        }
    }

    /// For each field, which coordinate it is. `None` if rows need more than [`read_plain`].
    fn plain_roles(&self) -> Option<Vec<Option<usize>>> {
        let mut roles = vec![None; self.width];
        let is_distinct = self
            .columns
            .iter()
            .enumerate()
            .all(|(role, &column)| roles[column].replace(role).is_none());
        let points_are_decimal = self.kind() == Kind::Geo || self.decimal_comma != Some(true);
        (is_distinct
            && self.angles == Angles::default()
            && self.columns.len() > 1
            && self.kept.is_empty()
            && points_are_decimal)
            .then_some(roles)
    }

    pub(in crate::io::read) fn parse(
        &self,
        chunk: &Chunk,
        counts: &mut Counts,
    ) -> Result<Content, FileError> {
        let capacity = count_lines(&chunk.bytes).min(1 << 16) as usize + 1;
        let mut rows = Rows {
            records: Records::new(self.empty_values(capacity)),
            features: Vec::new(),
            counts,
        };
        rows.records.file_places.reserve(capacity);
        let column = |name: &std::sync::Arc<str>| {
            (name.clone(), self.options.numbers.iter().any(|own| **own == **name))
        };
        rows.records.fields = Fields::new(self.property_names.iter().map(column).collect());
        let (roles, mut fields) =
            (cfg!(feature = "io").then(|| self.plain_roles()).flatten(), self.splitter());
        let mut numbers = vec![Number::from(0); self.columns.len()];
        let (mut text, mut line) = (&chunk.bytes[..], chunk.first_line);
        while !text.is_empty() {
            let (file_place, start) = (Place::Line(line), text);
            let outcome = if let Some(rest) = roles
                .as_ref()
                .and_then(|roles| read_plain(text, self.delimiter, roles, &mut numbers))
            {
                (text, line) = (rest, line + 1);
                self.push(&mut rows, &mut numbers, file_place)
            } else {
                let rest =
                    fields.split(text).map_err(|error| FileError::from(error).at(file_place))?;
                let (first_line, after_first_line) = split_line(text);
                if rest.len() < after_first_line.len()
                    && !is_blank(first_line)
                    && self.is_whole_row(first_line, &mut numbers)
                {
                    return Err(FileError::new(
                        "the line is a whole row, yet a quote in it runs on over the next",
                    )
                    .at(file_place));
                }
                let is_one_line = rest.len() == after_first_line.len() && !rest.is_empty();
                let lines =
                    if is_one_line { 1 } else { count_lines(&text[..text.len() - rest.len()]) };
                (text, line) = (rest, line + lines);
                if self
                    .is_comment(first_line, &mut fields, &mut numbers)
                    .map_err(|fault| fault.at(file_place))?
                {
                    continue;
                }
                self.push_fields(&mut rows, &mut fields, &mut numbers, file_place)
            };
            match outcome {
                Ok(()) => {}
                Err(fault) if cfg!(feature = "io") && self.options.skip_invalid => {
                    rows.counts.add(WarningKind::InvalidRow, fault.at(file_place))
                }
                Err(fault) => {
                    let row = &start[..start.len() - text.len()];
                    return Err(Options::with_advice_on_encoding(fault, row).at(file_place));
                }
            }
        }
        Ok(if self.is_wkt() && self.options.as_features {
            Content::Features(rows.features)
        } else {
            Content::Records(rows.records)
        })
    }

    /// Whether a line would be a row if it had no quotes.
    fn is_whole_row(&self, line: &[u8], numbers: &mut [Number]) -> bool {
        let (mut fields, bare): (_, Vec<u8>) = (
            Splitter::new(self.delimiter),
            line.iter().copied().filter(|&byte| byte != b'"').collect(),
        );
        // A field that opens after the coordinates is an ordinary note of several lines.
        let opening = line.rsplit(|&byte| byte == b'"').next().unwrap_or_default();
        let swallowed = opening.iter().filter(|&&byte| byte == self.delimiter).count();
        self.columns.iter().any(|column| column + swallowed >= self.width)
            && fields.split(&bare).is_ok()
            && self.read_fields(&mut fields, numbers).is_ok()
    }

    /// A `#` may also start a row's first field, as in `#12,48.78,9.18`.
    fn is_comment(
        &self,
        line: &[u8],
        fields: &mut Splitter,
        numbers: &mut [Number],
    ) -> Result<bool, FileError> {
        if !is_blank(line) {
            return Ok(false);
        }
        if self.options.hash_is_comment == Some(true)
            || fields.filled_len() == 0
            || self.read_fields(fields, numbers).is_err()
        {
            return Ok(true);
        }
        let ambiguous = "the line starts with # but has coordinates; say --hash comment to skip such lines, or --hash data";
        self.options.hash_is_comment.ok_or_else(|| FileError::usage(ambiguous).of_layout())
    }

    /// Whether text at its end explains a row's width. The last column then takes all of that.
    fn fit_free_text(&self, fields: &mut Splitter) -> bool {
        let Some(text) = self.free_text.filter(|_| cfg!(feature = "io")) else { return false };
        let has_column = text.start < self.width;
        let fits = text.explains(fields, &self.columns, self.width)
            && (has_column || self.kept.is_empty());
        if fits && has_column && fields.len() > self.width {
            fields.join_tail(self.width);
        }
        fits
    }

    fn read_fields(&self, fields: &mut Splitter, numbers: &mut [Number]) -> Result<(), FileError> {
        if self.joins_angles && fields.len() > self.width {
            fields.join_angles_to(self.width);
        }
        if !fields.has_width(self.width) && !self.fit_free_text(fields) {
            let hint = if self.kind() == Kind::Geo && self.width == 2 && fields.len() > 2 {
                "; see --from"
            } else {
                ""
            };
            return Err(FileError::new(format!(
                "expected {} columns, found {}{hint}",
                self.width,
                fields.len()
            )));
        }
        if self.is_wkt() {
            // Whether it is valid shows when it is parsed.
            let is_comment = fields.field(0).starts_with(b"#")
                && !wkt::starts_geometry(fields.field(self.columns[0]));
            return if is_comment { Err(FileError::new("the row has no WKT")) } else { Ok(()) };
        }
        let is_plain = !cfg!(feature = "io") || self.angles == Angles::default();
        for (role, (number, &column)) in numbers.iter_mut().zip(&self.columns).enumerate() {
            let field = fields.field(column);
            *number = match (self.kind(), Number::parse(field)) {
                (_, Err(Error::InvalidNumber))
                    if notation::is_missing(field)
                        && cfg!(feature = "io")
                        && self.offers_skipping =>
                {
                    let what = if field.is_empty() { "empty".into() } else { quoted(field) };
                    return Err(FileError::new(format!(
                        "a coordinate is {what}; --skip-invalid skips such rows"
                    )));
                }
                (kind, _) if kind.is_key() => key_column::parse(field, kind)?.to_i64().into(),
                (Kind::Geo, Ok(number)) if is_plain => number,
                (Kind::Geo, _) if !cfg!(feature = "io") => {
                    notation::angle(field, [Axis::Latitude, Axis::Longitude][role])?.value
                }
                (Kind::Geo, _) => {
                    self.angles.read(fields, column, [Axis::Latitude, Axis::Longitude][role])?
                }
                (_, Ok(number)) if self.decimal_comma != Some(true) => number,
                _ => notation::number(field, self.decimal_comma)?,
            };
        }
        Ok(())
    }

    /// Adds a row's fields, in place of those of a row that has no record.
    fn keep_fields(
        &self,
        fields: &Splitter,
        file_place: Place,
        rows: &mut Rows<'_>,
    ) -> Result<(), FileError> {
        let kept = &mut rows.records.fields;
        kept.truncate(rows.records.file_places.len());
        for (index, &column) in self.kept.iter().enumerate() {
            #[cfg(feature = "io")]
            if kept.is_json(index) {
                kept.push(&self.number(index, fields.field(column))?);
                continue;
            }
            kept.push(&self.options.text(fields.raw_field(column), file_place, rows.counts));
        }
        Ok(())
    }

    /// The JSON for a field in a column of numbers, which has this place among the properties.
    #[cfg(feature = "io")]
    fn number(&self, index: usize, field: &[u8]) -> Result<std::string::String, FileError> {
        if notation::is_missing(field) {
            return Ok("null".into());
        }
        let refusal = |cause: &str| {
            let (name, field) = (&self.property_names[index], quoted(field));
            FileError::new(format!("the column {name:?} has {field}, {cause}"))
        };
        let text = core::str::from_utf8(field).unwrap_or_default();
        let plain =
            self.decimal_mark.plain(text).map_err(|cause| refusal(&format!("but {cause}")))?;
        let value =
            Value::of_number(plain.as_bytes()).ok_or_else(|| refusal("which is no number"))?;
        Ok(value.text().into_owned())
    }

    /// An empty field is a null geometry.
    fn geometry(
        &self,
        fields: &Splitter,
        file_place: Place,
        counts: &mut Counts,
    ) -> Result<Option<Geometry>, FileError> {
        let field = fields.field(self.columns[0]);
        (!notation::is_missing(field)).then(|| wkt::parse(field, file_place, counts)).transpose()
    }

    fn push_fields(
        &self,
        rows: &mut Rows<'_>,
        fields: &mut Splitter,
        numbers: &mut [Number],
        file_place: Place,
    ) -> Result<(), FileError> {
        if fields.filled_len() == 0 {
            return Ok(());
        }
        self.read_fields(fields, numbers)?;
        let wants_features = cfg!(feature = "io") && self.options.as_features;
        if wants_features {
            self.keep_fields(fields, file_place, rows)?;
        }
        if !self.is_wkt() {
            self.push(rows, numbers, file_place)?;
        } else if wants_features {
            let properties = rows.records.fields.properties(0);
            let feature = Feature::new(file_place, self.geometry(fields, file_place, rows.counts)?);
            rows.features.push(Feature {
                ends_in_own_area: self.columns[0] + 1 == self.width
                    && properties.last().is_some_and(|last| &*last.0 == "area_m2"),
                properties,
                ..feature
            });
            return Ok(());
        } else if let Some(geometry) = self.geometry(fields, file_place, rows.counts)? {
            rows.records.push_geometry(
                &geometry,
                file_place,
                self.options.wanted_edges(),
                rows.counts,
            );
        }
        let records = &mut rows.records;
        if cfg!(feature = "io") && !wants_features && !self.kept.is_empty() {
            // Each position of a geometry has the row, though not all of its WKT.
            let is_repeated = records.file_places.len() > records.row_ends.len() + 1;
            while records.row_ends.len() < records.file_places.len() {
                for &column in &self.kept {
                    let is_left_out = is_repeated && column == self.columns[0];
                    push_csv_field(
                        &mut records.rows,
                        if is_left_out { b"" } else { fields.raw_field(column) },
                    );
                }
                records.row_ends.push(records.rows.len());
            }
        }
        Ok(())
    }

    /// Checks a row's numbers and moves them to the values.
    #[inline(always)]
    fn push(
        &self,
        rows: &mut Rows<'_>,
        numbers: &mut [Number],
        file_place: Place,
    ) -> Result<(), FileError> {
        let take = |number: &mut Number| core::mem::replace(number, 0.into());
        match (&mut rows.records.values, numbers) {
            (Values::Geo(places), [lat, lon]) => {
                let mut degrees = LatLon::new(take(lat), take(lon));
                check_degrees(&mut degrees, file_place, rows.counts)?;
                places.push(degrees);
            }
            #[cfg(feature = "io")]
            (Values::Radians(places), [lat, lon]) => {
                use crate::word::ExactValue;
                if lat.approximate().abs().to_degrees() > 90.0 + 1e-9 {
                    return Err(FileError::new(
                        "the latitude is beyond ±π/2, though the header says radians",
                    ));
                }
                places.push(crate::snap::input::LatLonRadians(LatLon::new(take(lat), take(lon))));
            }
            (Values::Spherical(angles), [theta, phi]) if cfg!(feature = "io") => {
                angles.push(Spherical::new(take(theta), take(phi)))
            }
            (Values::Cartesian { numbers: all, .. }, numbers) if cfg!(feature = "io") => {
                check_dimension(numbers.len())?;
                if numbers.iter().all(Number::is_zero) {
                    return Err(Error::ZeroVector.into());
                }
                all.extend(numbers.iter_mut().map(take));
            }
            (Values::Exact(points), numbers) if cfg!(feature = "io") => {
                exact::push(points, self.kind(), numbers, self.options.ellipsoid.as_ref())?
            }
            (_, numbers) => {
                return Err(Error::DimensionMismatch { expected: 2, found: numbers.len() }.into());
            }
        }
        rows.records.file_places.push(file_place);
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
