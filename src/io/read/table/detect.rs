//! Finding a table's delimiter, header and first row.

use super::cells::{Splitter, is_blank, push_csv_cell, trim};
use super::names::{Header, Selection, column_number};
use super::notation::{is_numeric, may_group_thousands};
use super::{Layout, wkt_column};
use crate::io::fault::quoted;
use crate::io::read::chunks::{Chunker, count_lines, split_line};
use crate::io::read::{Kind, Options, decode_text};
use crate::io::{Fault, Place};
use std::{format, io::Read, string::String, vec::Vec};

/// How far down a header or the first row may be, comments aside.
const HEAD_ROWS: usize = 40;

const NEEDS_KIND: &str = "no header names the coordinates, and bare numbers are ambiguous; say what they are with --from \
                          (geo, lonlat, spherical, cartesian, rational, split or homogeneous), and if need be where with --columns";

pub(super) struct Head {
    pub(super) layout: Layout,
    /// Those of the kept cells, as CSV.
    pub(super) names: Vec<u8>,
    pub(super) note: Option<String>,
}

/// The start of a file, split by one delimiter.
pub(super) struct Sample<'a> {
    text: &'a [u8],
    first_line: u64,
    pub(super) delimiter: u8,
    pub(super) cells: Splitter,
    /// Where the records that have content start.
    pub(super) starts: Vec<usize>,
}

/// A guess at the table: `rows` is where they start.
pub(super) struct Shape {
    pub(super) delimiter: u8,
    pub(super) rows: usize,
    pub(super) width: usize,
    pub(super) selection: Selection,
    pub(super) header: Option<Header>,
    pub(super) note: Option<String>,
}

impl<'a> Sample<'a> {
    fn new(text: &'a [u8], first_line: u64, delimiter: u8) -> Self {
        let (mut cells, mut starts, mut rest) = (Splitter::new(delimiter), Vec::new(), text);
        while !rest.is_empty() && starts.len() <= HEAD_ROWS {
            let after = cells.split(rest);
            if !is_blank(split_line(rest).0) && (after.is_err() || cells.filled_len() > 0) {
                starts.push(text.len() - rest.len());
            }
            rest = after.unwrap_or(split_line(rest).1);
        }
        Self { text, first_line, delimiter, cells, starts }
    }

    /// Splits the record at an offset, and returns where the next one starts.
    pub(super) fn load(&mut self, start: usize) -> usize {
        let text = &self.text[start..];
        self.text.len() - self.cells.split(text).unwrap_or(split_line(text).1).len()
    }

    pub(super) fn line_at(&self, start: usize) -> u64 {
        self.first_line + count_lines(&self.text[..start])
    }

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
    fn by_header(&mut self, options: &Options) -> Result<Option<Shape>, Fault> {
        let commented = self.leading_comments();
        for start in commented.iter().copied().chain(self.starts.clone()) {
            let (rows, header, width) =
                (self.load(start), Header::new(&self.cells), self.cells.filled_len());
            let selection = header.select(options).transpose();
            let is_followed_well =
                self.starts.iter().copied().find(|&next| next > start).is_none_or(|next| {
                    self.load(next);
                    let is_alike = !commented.contains(&start) || self.cells.has_width(width);
                    let is_header = matches!(Header::new(&self.cells).select(options), Ok(Some(_)));
                    let is_title = self.delimiter == b' '
                        && width != self.cells.len()
                        && header.names().len() > 2;
                    is_alike && !is_header && !is_title
                });
            if let Some(selection) = selection.filter(|_| is_followed_well) {
                let selection =
                    selection.map_err(|fault| fault.at(Place::Line(self.line_at(start))))?;
                let above: Vec<usize> =
                    self.starts.iter().copied().take_while(|&earlier| earlier < start).collect();
                if let Some(row) =
                    above.into_iter().find(|&row| self.load(row) > 0 && self.is_data(&selection.1))
                {
                    return Err(Fault::new("a row of numbers stands above the header")
                        .at(Place::Line(self.line_at(row))));
                }
                let note = (options.columns.is_empty() && options.kind.is_none())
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

    fn is_data(&self, columns: &[usize]) -> bool {
        columns.len() >= 2 && columns.iter().all(|&column| is_numeric(self.cells.cell(column)))
    }

    /// The coordinates' columns and the width, if the loaded record is a row without a header.
    fn bare_columns(&mut self, kind: Kind, picked: &[usize]) -> (Vec<usize>, usize) {
        if !picked.is_empty() {
            return (picked.to_vec(), self.cells.len());
        }
        if self.delimiter == b' '
            && matches!(kind, Kind::Geo | Kind::Lonlat)
            && self.cells.len() > 2
        {
            self.cells.join_angles();
        }
        ((0..self.cells.filled_len()).collect(), self.cells.filled_len())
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
            let (end, cells) = (self.load(start), &self.cells);
            let is_name =
                |&column: &usize| !cells.cell(column).is_empty() && !is_numeric(cells.cell(column));
            let is_as_wide = cells.has_width(width);
            let is_header = is_as_wide && columns.iter().all(is_name);
            let starts_as_text = !cells
                .cell(0)
                .first()
                .is_some_and(|byte| byte.is_ascii_digit() || b"+-.".contains(byte));
            let is_title = cells.filled_len() == 1
                || (!is_as_wide && !columns.iter().all(|&column| is_numeric(cells.cell(column))));
            if !starts_as_text || is_numeric(cells.cell(0)) || !(is_header || is_title) {
                break;
            }
            (rows, header) = (end, is_header.then(|| Header::new(cells)));
            let (line, text) = (self.line_at(start), quoted(split_line(&self.text[start..]).0));
            note = Some(format!("read line {line}, {text}, and any above it as headings"));
        }
        Shape { delimiter: self.delimiter, rows, width, selection: (kind, columns), header, note }
    }

    /// What the coordinates at the start of the file show of their decimal mark.
    fn decimal_comma(&mut self, columns: &[usize], rows: usize) -> Option<bool> {
        let mut found = None;
        for start in self.starts.clone().into_iter().filter(|&start| start >= rows) {
            self.load(start);
            for cell in columns.iter().map(|&column| self.cells.cell(column)) {
                if cell.contains(&b',')
                    && (self.delimiter == b';' || !may_group_thousands(cell, b','))
                {
                    found = Some(true);
                }
            }
        }
        found
    }
}

fn check_count(kind: Kind, count: usize) -> Result<(), Fault> {
    let (fits, needed) = match kind {
        Kind::Geo | Kind::Lonlat | Kind::Spherical => (count == 2, "2 angles"),
        Kind::Cartesian | Kind::Rational => (count >= 2, "at least 2 coordinates"),
        Kind::Homogeneous => (count >= 3, "at least 2 numerators and a denominator"),
        Kind::Split => {
            (count >= 4 && count.is_multiple_of(2), "at least 2 pairs of numerator and denominator")
        }
    };
    if fits {
        Ok(())
    } else {
        Err(Fault::new(format!(
            "expected {needed}, found {count} columns; see --from and --columns"
        )))
    }
}

fn find_shape(
    text: &[u8],
    line: u64,
    delimiters: &[u8],
    options: &Options,
) -> Result<Option<Shape>, Fault> {
    let mut samples: Vec<Sample<'_>> =
        delimiters.iter().map(|&delimiter| Sample::new(text, line, delimiter)).collect();
    // A table may have both WKT and the coordinates of its centre.
    let may_be_wkt = cfg!(feature = "io") && options.columns.len() <= 1;
    let prefers_wkt = may_be_wkt
        && (options.columns.len() == 1 || (options.as_features && options.kind.is_none()));
    if prefers_wkt && let Some(shape) = wkt_column::find(&mut samples, options, false)? {
        return Ok(Some(shape));
    }
    for sample in samples.iter_mut().filter(|_| options.columns.len() != 1) {
        if let Some(shape) = sample.by_header(options)? {
            return Ok(Some(shape));
        }
    }
    for trusts_names in [false, true]
        .into_iter()
        .filter(|&trusts| may_be_wkt && !(trusts && options.kind.is_some()))
    {
        if let Some(shape) = wkt_column::find(&mut samples, options, trusts_names)? {
            return Ok(Some(shape));
        }
    }
    if options.columns.len() == 1 {
        return Err(Fault::usage(
            "--columns picks one column, but the table has no WKT; pick one for each coordinate",
        ));
    }
    if samples.iter().any(|sample| sample.starts.is_empty()) {
        return Ok(None);
    }
    let number = |pick: &String| {
        column_number(pick).ok_or_else(|| {
            Fault::usage(format!("no header has a column named {}", quoted(pick.as_bytes())))
        })
    };
    let picked: Vec<usize> = options.columns.iter().map(number).collect::<Result<_, _>>()?;
    let has_fractions =
        || samples[0].starts.iter().any(|&start| split_line(&text[start..]).0.contains(&b'/'));
    let kind = options
        .kind
        .or((options.expect_exact && has_fractions()).then_some(Kind::Rational))
        .ok_or_else(|| Fault::usage(NEEDS_KIND))?;
    if picked.is_empty() {
        // Where every cell is a number, spaces and tabs may mix.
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
            let splits = |sample: &mut Sample<'_>| {
                sample.load(sample.starts[0]) > 0 && sample.cells.len() > 1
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
) -> Result<Option<Head>, Fault> {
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
        let decimal_comma =
            Sample::new(text, line, shape.delimiter).decimal_comma(&shape.selection.1, shape.rows);
        let length = whole.len() - text.len() + shape.rows;
        chunker.take(length);
        return into_head(shape, options.decimal_comma.or(decimal_comma), options).map(Some);
    }
}

fn into_head(shape: Shape, decimal_comma: Option<bool>, options: &Options) -> Result<Head, Fault> {
    let Shape { delimiter, width, selection: (mut kind, mut columns), header, note, .. } = shape;
    let is_wkt = columns.len() == 1 && kind == Kind::Geo;
    if !is_wkt {
        check_count(kind, columns.len()).map_err(|fault| Fault::usage(format!("{fault}")))?;
    }
    if let Some(beyond) = columns.iter().find(|&&column| column >= width) {
        return Err(Fault::usage(format!(
            "there is no column {}; the rows have {width}",
            beyond + 1
        )));
    }
    if kind == Kind::Lonlat {
        kind = Kind::Geo;
        columns.reverse();
    }
    // Exact columns of an earlier run make way for the new ones.
    let outdated = header.as_ref().and_then(Header::exact).unwrap_or_default();
    let is_kept = |column: &usize| match options.as_features {
        true => !(is_wkt && *column == columns[0]),
        false => options.keep_rows && outdated.binary_search(column).is_err(),
    };
    let kept: Vec<usize> =
        (0..width).filter(|column| cfg!(feature = "io") && is_kept(column)).collect();
    let (mut names, mut property_names) = (Vec::new(), Vec::new());
    for &column in kept.iter().filter(|_| cfg!(feature = "io")) {
        let given = header.as_ref().and_then(|header| header.names().get(column)).cloned();
        let name = given.unwrap_or_else(|| format!("column_{}", column + 1).into_bytes());
        push_csv_cell(&mut names, &name);
        property_names.extend(options.as_features.then(|| decode_text(&name).0.into()));
    }
    Ok(Head {
        layout: Layout {
            delimiter,
            width,
            columns,
            kind,
            kept,
            property_names,
            decimal_comma,
            options: options.clone(),
        },
        names,
        note,
    })
}
