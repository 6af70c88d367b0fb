//! From a table's shape to the way its rows are read.

use super::angles::Angles;
use super::decimal_mark::DecimalMark;
use super::fields::push_csv_field;
use super::free_text::FreeText;
use super::interpret::Coordinates;
use super::layout::Layout;
use super::names::Header;
use super::notation::{self, Axis, may_group_thousands};
use super::sample::{Sample, Shape, check_count};
#[cfg(feature = "io")]
use crate::io::read::charset::Charset;
use crate::io::read::{Kind, Options};
use crate::io::warnings::Counts;
use crate::io::{FileError, Place};
use std::{format, string::String, vec::Vec};

pub(super) struct Head {
    pub(super) layout: Layout,
    /// Those of the kept fields, as CSV.
    pub(super) names: Vec<u8>,
    pub(super) notes: Vec<String>,
    /// What decoding the names has shown.
    pub(super) counts: Counts,
}

fn coordinates(shape: &mut Shape, options: &Options) -> Result<Coordinates, FileError> {
    let (kind, mut columns) = shape.selection.clone();
    let is_wkt = columns.len() == 1 && kind == Kind::Geo;
    if !is_wkt {
        check_count(kind, columns.len()).map_err(|fault| FileError::usage(format!("{fault}")))?;
    }
    if let Some(beyond) = columns.iter().find(|&&column| column >= shape.width) {
        return Err(FileError::usage(format!(
            "there is no column {}; the rows have {}",
            beyond + 1,
            shape.width
        )));
    }
    if kind == Kind::Lonlat {
        columns.reverse();
    }
    let kind = if kind == Kind::Lonlat { Kind::Geo } else { kind };
    let mut found = Coordinates {
        kind,
        columns,
        angles: Angles::default(),
        notes: Vec::from_iter(shape.note.take()),
    };
    if let Some(header) = shape.header.as_ref().filter(|_| !is_wkt && !kind.is_key()) {
        header.interpret(&mut found, options)?;
    }
    Ok(found)
}

impl Sample<'_> {
    /// What the coordinates of the first rows show of their decimal mark.
    fn decimal_comma(&mut self, columns: &[usize], rows: &[usize]) -> Option<bool> {
        let has_comma = |&start: &usize| {
            self.load(start);
            columns.iter().map(|&column| self.fields.field(column)).any(|field| {
                field.contains(&b',')
                    && (self.delimiter == b';' || !may_group_thousands(field, b','))
            })
        };
        rows.iter().any(has_comma).then_some(true)
    }

    /// Whether the loaded row has its hemispheres in the columns after its angles, as in `33.5,S`.
    fn has_trailing_hemispheres(&self, columns: &[usize]) -> bool {
        let axes = columns.iter().map(|column| {
            notation::hemisphere(self.fields.field(column + 1)).map(Axis::of_hemisphere)
        });
        axes.eq([Some(Axis::Latitude), Some(Axis::Longitude)])
    }

    pub(super) fn head(mut self, mut shape: Shape, options: &Options) -> Result<Head, FileError> {
        #[cfg(feature = "io")]
        let options = &Options { guess: Charset::guessed_from_lines(self.text), ..options.clone() };
        let Coordinates { kind, columns, mut angles, notes } = coordinates(&mut shape, options)?;
        let Shape { delimiter, mut width, header, .. } = shape;
        let rows: Vec<usize> =
            self.starts.iter().copied().filter(|&start| start >= shape.rows).collect();
        // An angle is never in the thousands.
        let looks_for_mark = cfg!(feature = "io") && kind != Kind::Geo;
        let decimal_comma = options
            .decimal_comma
            .or_else(|| looks_for_mark.then(|| self.decimal_comma(&columns, &rows)).flatten());
        let is_picked = options.columns().len() > 1;
        let is_wkt = columns.len() == 1 && !kind.is_key();
        let has_seen_comma =
            cfg!(feature = "io") && !is_wkt && self.decimal_comma(&columns, &rows).is_some();
        let decimal_mark = DecimalMark::of(options.decimal_comma, has_seen_comma);
        let joins_angles =
            delimiter == b' ' && kind == Kind::Geo && (header.is_some() || !is_picked);

        let mut free_text = None;
        if cfg!(feature = "io")
            && let Some(&model) =
                rows.iter().find(|&&start| self.load(start) > 0 && self.is_data(&columns))
        {
            if kind == Kind::Geo && !joins_angles && self.has_trailing_hemispheres(&columns) {
                angles.hemispheres.extend(columns.iter().map(|column| column + 1));
            }
            let parts = angles.columns.iter().flat_map(|column| column.parts).flatten();
            let after =
                parts.chain(columns.iter().chain(&angles.hemispheres).copied()).max().unwrap_or(0)
                    + 1;
            if is_picked || (delimiter == b' ' && after < width) {
                let text = FreeText::of_model_row(&self.fields, after);
                let varies = rows.iter().any(|&start| {
                    start > model
                        && self.load(start) > 0
                        && !self.fields.has_width(width)
                        && text.explains(&self.fields, &columns, width)
                });
                width = if varies && header.is_none() { text.start + 1 } else { width };
                free_text = Some(text);
            }
        }

        // Exact columns of an earlier run make way for the new ones.
        let outdated = header
            .as_ref()
            .filter(|_| cfg!(feature = "io"))
            .and_then(Header::exact)
            .unwrap_or_default();
        let is_kept = |column: &usize| match options.as_features {
            true => !(is_wkt && *column == columns[0]),
            false => options.keep_rows && outdated.binary_search(column).is_err(),
        };
        let kept: Vec<usize> =
            (0..width).filter(|column| cfg!(feature = "io") && is_kept(column)).collect();
        let (mut names, mut property_names, mut counts) =
            (Vec::new(), Vec::new(), Counts::default());
        for &column in kept.iter().filter(|_| cfg!(feature = "io")) {
            let given = header.as_ref().and_then(|header| header.names().get(column)).cloned();
            let name = given.unwrap_or_else(|| format!("column_{}", column + 1).into_bytes());
            push_csv_field(&mut names, &name);
            let name =
                options.as_features.then(|| options.text(&name, Place::Line(1), &mut counts));
            property_names.extend(name.map(Into::into));
        }
        let options = if cfg!(feature = "io") { options.clone() } else { Options::default() };
        let layout = Layout {
            delimiter,
            width,
            columns,
            kind,
            angles,
            joins_angles,
            free_text,
            offers_skipping: cfg!(feature = "io") && !options.skip_invalid,
            kept,
            property_names,
            decimal_comma,
            decimal_mark,
            options,
        };
        Ok(Head { layout, names, notes, counts })
    }
}
