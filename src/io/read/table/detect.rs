//! Finding a table's delimiter, header and first row.

use super::fields::{SplitError, trim};
use super::free_text::FreeText;
use super::head::Head;
use super::names::{Header, column_number};
use super::notation::{self, is_numeric};
use super::sample::{HEAD_ROWS, Sample, Shape, check_count};
use super::{key_column, wkt_column};
use crate::io::error::quoted;
use crate::io::read::chunks::{Chunker, count_lines, split_line};
use crate::io::read::{Kind, Options};
use crate::io::{FileError, Place};
use std::{format, io::Read, string::String, vec::Vec};

const NEEDS_KIND: &str = "no header names the coordinates, and bare numbers are ambiguous; say what they are with --from \
                          (geo, lonlat, spherical, cartesian, rational, split, homogeneous or key), and if need be where with --columns";

impl Sample<'_> {
    /// Where the text starts on each of the last comment lines before the first record.
    fn leading_comments(&self) -> Vec<usize> {
        let (mut starts, mut end) =
            (Vec::new(), self.starts.first().copied().unwrap_or(self.text.len()));
        for line in self.text[..end].rsplit(|byte| b"\r\n".contains(byte)).take(2 * HEAD_ROWS) {
            starts
                .extend(line.trim_ascii_start().strip_prefix(b"#").map(|names| end - names.len()));
            end = end.saturating_sub(line.len() + 1);
        }
        starts
    }

    /// The first row that names the coordinates and is followed by a row of numbers, or by none.
    fn by_header(&mut self, options: &Options) -> Result<Option<Shape>, FileError> {
        let commented = self.leading_comments();
        for start in commented.iter().copied().chain(self.starts.clone()) {
            let (end, mut header, width) =
                (self.load(start), Header::new(&self.fields), self.fields.filled_len());
            let rows = self.after_units(&mut header, end);
            let selection = header.select(options).transpose();
            let is_followed_well =
                self.starts.iter().copied().find(|&next| next > start && next >= rows).is_none_or(
                    |next| {
                        self.load(next);
                        let is_alike = !commented.contains(&start) || self.fields.has_width(width);
                        let is_header =
                            matches!(Header::new(&self.fields).select(options), Ok(Some(_)));
                        let is_title = self.delimiter == b' '
                            && width != self.fields.len()
                            && header.names().len() > 2
                            && !selection.as_ref().is_some_and(|found| {
                                cfg!(feature = "io")
                                    && found.as_ref().is_ok_and(|(_, columns)| {
                                        self.ends_in_text(columns, width, options)
                                    })
                            });
                        is_alike && !is_header && !is_title
                    },
                );
            if let Some(selection) = selection.filter(|_| is_followed_well) {
                let selection =
                    selection.map_err(|fault| fault.at(Place::Line(self.line_at(start))))?;
                let above: Vec<usize> =
                    self.starts.iter().copied().take_while(|&earlier| earlier < start).collect();
                if let Some(row) =
                    above.into_iter().find(|&row| self.load(row) > 0 && self.is_data(&selection.1))
                {
                    return Err(FileError::new("a row of numbers stands above the header")
                        .at(Place::Line(self.line_at(row))));
                }
                let note = (options.columns().is_empty() && options.kind().is_none())
                    .then(|| header.doubt(&selection))
                    .flatten();
                return Ok(Some(Shape {
                    delimiter: self.delimiter,
                    rows,
                    width,
                    selection,
                    header: Some(header),
                    note,
                }));
            }
        }
        Ok(None)
    }

    /// Takes in a row of units at `start`, commented or not, and a rule under it.
    fn after_units(&mut self, header: &mut Header, start: usize) -> usize {
        let (line, rest) = split_line(&self.text[start..]);
        let line = line.trim_ascii_start().strip_prefix(b"#").unwrap_or(line);
        if self.fields.split(line).is_err() || !header.add_units(&self.fields) {
            return start;
        }
        let (line, after) = split_line(rest);
        let is_rule = line.starts_with(b"--")
            && line.iter().all(|&byte| byte == b'-' || byte == self.delimiter);
        self.text.len() - if is_rule { after } else { rest }.len()
    }

    /// Whether the loaded row has its coordinates where a header of this width says, and then text.
    fn ends_in_text(&self, columns: &[usize], width: usize, options: &Options) -> bool {
        let (first, last) =
            (columns.iter().min().unwrap_or(&0), columns.iter().max().unwrap_or(&0));
        let start = FreeText::of_model_row(&self.fields, last + 1).start;
        // The words of `Latitude and longitude of towns` are no columns.
        let is_plausible = last - first < columns.len() || !options.columns().is_empty();
        is_plausible && self.is_data(columns) && start < width.min(self.fields.len())
    }

    pub(super) fn is_data(&self, columns: &[usize]) -> bool {
        columns.len() >= 2 && columns.iter().all(|&column| is_numeric(self.fields.field(column)))
    }

    /// The coordinates' columns and the width, if the loaded record is a row without a header.
    fn bare_columns(&mut self, kind: Kind, picked: &[usize]) -> (Vec<usize>, usize) {
        if !picked.is_empty() {
            return (picked.to_vec(), self.fields.len());
        }
        if self.delimiter == b' '
            && matches!(kind, Kind::Geo | Kind::Lonlat)
            && self.fields.len() > 2
        {
            self.fields.join_angles();
        }
        ((0..self.fields.filled_len()).collect(), self.fields.filled_len())
    }

    /// The first record that is a row of numbers, and whether it has as many as its kind needs.
    fn first_data(&mut self, kind: Kind, picked: &[usize]) -> Option<(usize, bool)> {
        self.starts.clone().into_iter().find_map(|start| {
            self.load(start);
            let columns = self.bare_columns(kind, picked).0;
            self.is_data(&columns).then(|| (start, check_count(kind, columns.len()).is_ok()))
        })
    }

    /// Takes the record at `first` as the model row, and text above it as headings.
    fn by_position(&mut self, kind: Kind, picked: &[usize], first: usize) -> Shape {
        self.load(first);
        let (columns, width) = self.bare_columns(kind, picked);
        let (mut rows, mut header, mut note) = (0, None, None);
        for start in self.starts.clone().into_iter().take_while(|&start| start < first) {
            let (end, fields) = (self.load(start), &self.fields);
            let is_name = |&column: &usize| {
                !notation::is_missing(fields.field(column)) && !is_numeric(fields.field(column))
            };
            let is_as_wide = fields.has_width(width);
            let is_header = is_as_wide && columns.iter().all(is_name);
            let starts_as_text = !fields
                .field(0)
                .first()
                .is_some_and(|byte| byte.is_ascii_digit() || b"+-.".contains(byte));
            let is_title = fields.filled_len() == 1
                || (!is_as_wide && !columns.iter().all(|&column| is_numeric(fields.field(column))));
            // A row that is damaged, or has another delimiter, still has its decimals.
            let words = split_line(&self.text[start..]).0.split(|byte| b"\t ,;|\"".contains(byte));
            let decimals =
                words.take(1000).filter(|word| word.contains(&b'.') && is_numeric(word)).count();
            let numbers = (0..fields.len())
                .filter(|&column| self.delimiter != b' ' && is_numeric(fields.field(column)));
            let is_row = fields.len() == 0 || decimals > 1 || numbers.count() > 1;
            if !starts_as_text || is_numeric(fields.field(0)) || !(is_header || is_title && !is_row)
            {
                break;
            }
            rows = end;
            if !header.as_mut().is_some_and(|header: &mut Header| header.add_units(fields)) {
                header = is_header.then(|| Header::new(fields));
            }
            if cfg!(feature = "io") {
                let (line, text) = (self.line_at(start), quoted(split_line(&self.text[start..]).0));
                note = Some(format!("read line {line}, {text}, and any above it as headings"));
            }
        }
        Shape { delimiter: self.delimiter, rows, width, selection: (kind, columns), header, note }
    }
}

fn find_shape(
    text: &[u8],
    line: u64,
    delimiters: &[u8],
    options: &Options,
) -> Result<Option<Shape>, FileError> {
    let mut samples: Vec<Sample<'_>> =
        delimiters.iter().map(|&delimiter| Sample::new(text, line, delimiter)).collect();
    if let Some(kind) = options.kind().filter(|kind| kind.is_key()) {
        return key_column::find(&mut samples, kind, options);
    }
    // A table may have both WKT and the coordinates of its centre.
    let may_be_wkt = cfg!(feature = "io") && options.columns().len() <= 1;
    let prefers_wkt = may_be_wkt
        && (options.columns().len() == 1 || (options.as_features && options.kind().is_none()));
    // Where only points will do, degrees go before a column of WKB that may hold anything.
    let takes_hex = !options.as_single_points || options.columns().len() == 1;
    if prefers_wkt && let Some(shape) = wkt_column::find(&mut samples, options, [false, takes_hex])?
    {
        return Ok(Some(shape));
    }
    for sample in samples.iter_mut().filter(|_| options.columns().len() != 1) {
        if let Some(shape) = sample.by_header(options)? {
            return Ok(Some(shape));
        }
    }
    for trusts_names in [false, true]
        .into_iter()
        .filter(|&trusts| may_be_wkt && !(trusts && options.kind().is_some()))
    {
        if let Some(shape) = wkt_column::find(&mut samples, options, [trusts_names, !trusts_names])?
        {
            return Ok(Some(shape));
        }
    }
    if options.columns().len() == 1 {
        return Err(FileError::usage(
            "--columns picks one column, but the table has no WKT; pick one for each coordinate",
        ));
    }
    if samples.iter().any(|sample| sample.starts.is_empty()) {
        return Ok(None);
    }
    let number = |pick: &String| {
        column_number(pick).ok_or_else(|| {
            FileError::usage(format!("no header has a column named {}", quoted(pick.as_bytes())))
        })
    };
    let mut picked = Vec::new();
    for pick in options.columns() {
        picked.push(number(pick)?);
    }
    let has_fractions =
        || samples[0].starts.iter().any(|&start| split_line(&text[start..]).0.contains(&b'/'));
    let kind = options
        .kind
        .or((options.expect_exact && has_fractions()).then_some(Kind::Rational))
        .ok_or_else(|| {
            let needs_kind = || {
                Options::with_advice_on_encoding(FileError::usage(NEEDS_KIND), split_line(text).0)
            };
            wkt_column::misspelt(&mut samples).unwrap_or_else(needs_kind)
        })?;
    if picked.is_empty() {
        // Where every field is a number, spaces and tabs may mix.
        samples.rotate_right(1);
    }
    let firsts = samples
        .iter_mut()
        .enumerate()
        .filter_map(|(index, sample)| Some((sample.first_data(kind, &picked)?, index)));
    let (first, index) = match firsts.min_by_key(|&((start, fits), index)| (!fits, start, index)) {
        Some(((start, _), index)) => (start, index),
        // Nothing reads as numbers, so split the first line as best we can to say why.
        None => {
            for sample in samples.iter_mut().filter(|_| cfg!(feature = "io")) {
                if sample.fields.split(&text[sample.starts[0]..]) == Err(SplitError::TooWide) {
                    return Err(FileError::from(SplitError::TooWide)
                        .at(Place::Line(sample.line_at(sample.starts[0]))));
                }
            }
            let splits = |sample: &mut Sample<'_>| {
                sample.load(sample.starts[0]) > 0 && sample.fields.len() > 1
            };
            let index = samples.iter_mut().rposition(splits).unwrap_or(0);
            (samples[index].starts[0], index)
        }
    };
    let shape = samples[index].by_position(kind, &picked, first);
    check_count(kind, shape.selection.1.len())
        .map_err(|fault| fault.at(Place::Line(samples[index].line_at(first))))?;
    Ok(Some(shape))
}

/// Reads up to the first row. `None` if the file has none.
pub(super) fn read_head(
    chunker: &mut Chunker<impl Read>,
    options: &Options,
) -> Result<Option<Head>, FileError> {
    loop {
        let mut line = chunker.line;
        let whole = chunker.peek(|text, at_end| {
            if at_end || count_lines(text) > 4 || text.len() > 8 << 20 { text.len() } else { 0 }
        })?;
        // Excel names the delimiter on a line of its own.
        let (delimiters, text) = match (trim(split_line(whole).0), split_line(whole).1) {
            ([b's', b'e', b'p', b'=', named @ ..], rest) if named.len() <= 1 => {
                line += 1;
                (if named.is_empty() { b"\t" } else { named }, rest)
            }
            _ => (&b"\t;,| "[..], whole),
        };
        let Some(shape) = find_shape(text, line, delimiters, options)? else {
            let length = whole.len();
            if chunker.take(length).bytes.is_empty() {
                return Ok(None);
            }
            continue;
        };
        let length = whole.len() - text.len() + shape.rows;
        let head = Sample::new(text, line, shape.delimiter).head(shape, options);
        chunker.take(length);
        return head.map(Some);
    }
}
