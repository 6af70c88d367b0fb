//! Splitting records into cells, and writing cells back as CSV.

use crate::Number;
use crate::io::read::chunks::{after_line_end, split_line};
use core::ops::Range;
use csv_core::{ReadRecordResult, Reader, ReaderBuilder};
use memchr::{memchr, memchr_iter};
use std::{vec, vec::Vec};

/// Spaces of all widths in UTF-8, a stray byte-order mark, and the end-of-file mark of DOS.
const SPACES: [&[u8]; 9] = [
    b" ",
    b"\t",
    b"\x1a",
    b"\x0c",
    b"\xc2\xa0",
    b"\xe2\x80\xaf",
    b"\xe2\x80\x8b",
    b"\xe2\x80\x89",
    b"\xef\xbb\xbf",
];

pub(super) fn trim(mut text: &[u8]) -> &[u8] {
    while let Some(rest) = SPACES
        .iter()
        .find_map(|space| text.strip_prefix(*space).or_else(|| text.strip_suffix(*space)))
    {
        text = rest;
    }
    text
}

/// Whether a line is empty or a comment.
#[inline]
pub(in crate::io::read) fn is_blank(line: &[u8]) -> bool {
    !line.first().is_some_and(|&first| first.is_ascii_digit() || first == b'-')
        && matches!(trim(line), [] | [b'#', ..])
}

/// A quoted cell that does not end, or ends in the middle of another.
pub(super) struct OpenQuote;

/// The cells of one record at a time.
pub(super) struct Splitter {
    delimiter: u8,
    /// Made when first needed, which is rare and slow.
    quoting: Option<Reader>,
    ends: Vec<usize>,
    text: Vec<u8>,
    cells: Vec<Range<usize>>,
}

impl Splitter {
    pub(super) fn new(delimiter: u8) -> Self {
        Self { delimiter, quoting: None, ends: vec![0; 16], text: Vec::new(), cells: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// Without the empty cells at the end.
    pub(super) fn filled_len(&self) -> usize {
        (0..self.len()).rposition(|index| !self.cell(index).is_empty()).map_or(0, |last| last + 1)
    }

    /// Whether dropping empty cells at the end can leave exactly `width`.
    #[inline]
    pub(super) fn has_width(&self, width: usize) -> bool {
        (self.filled_len()..=self.len()).contains(&width)
    }

    pub(super) fn raw_cell(&self, index: usize) -> &[u8] {
        self.cells.get(index).map_or(&[], |range| &self.text[range.clone()])
    }

    pub(super) fn cell(&self, index: usize) -> &[u8] {
        trim(self.raw_cell(index))
    }

    /// Splits the first record of `text`, and returns the rest. A comment ends with its line.
    pub(super) fn split<'a>(&mut self, text: &'a [u8]) -> Result<&'a [u8], OpenQuote> {
        let (line, mut rest) = split_line(text);
        self.cells.clear();
        let is_quoted = memchr(b'"', line).is_some();
        if is_quoted && !is_blank(line) {
            rest = self.split_quoted(text)?;
        } else if !is_quoted || self.split_quoted(line).is_err() {
            self.cells.clear();
            self.text.clear();
            self.text.extend_from_slice(line);
            let (delimiter, mut start) = (self.delimiter, 0);
            for cell in
                line.split(|&byte| byte == delimiter || (delimiter == b' ' && byte == b'\t'))
            {
                self.cells.push(start..start + cell.len());
                start += cell.len() + 1;
            }
        }
        if self.delimiter == b' ' {
            self.cells.retain(|range| !trim(&self.text[range.clone()]).is_empty());
        }
        Ok(rest)
    }

    fn split_quoted<'a>(&mut self, text: &'a [u8]) -> Result<&'a [u8], OpenQuote> {
        let reader = self
            .quoting
            .get_or_insert_with(|| ReaderBuilder::new().delimiter(self.delimiter).build());
        reader.reset();
        let (mut read, mut written, mut count) = (0, 0, 0);
        loop {
            // The last line may lack its end, but only one that closes its quotes gets by with this.
            let input = if read < text.len() { &text[read..] } else { b"\n" };
            let (result, taken, given, ended) =
                reader.read_record(input, &mut self.text[written..], &mut self.ends[count..]);
            (read, written, count) = (read + taken, written + given, count + ended);
            match result {
                ReadRecordResult::OutputFull => self.text.resize(2 * written + 256, 0),
                ReadRecordResult::OutputEndsFull => self.ends.resize(2 * count, 0),
                ReadRecordResult::InputEmpty if read > text.len() => return Err(OpenQuote),
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::Record | ReadRecordResult::End => break,
            }
        }
        let (record, end) = text.split_at(read - 1);
        // A stray quote would swallow rows up to the next quoted cell.
        if !split_line(record).1.is_empty() && memchr_iter(b'"', record).count() % 2 == 1 {
            return Err(OpenQuote);
        }
        self.cells.extend((0..count).map(|index| {
            index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]
        }));
        Ok(after_line_end(end).unwrap_or(end))
    }

    /// The length of the whole records at the start of whole lines.
    pub(super) fn whole_records(&mut self, text: &[u8]) -> usize {
        let mut rest = text;
        while let Some(quote) = memchr(b'"', rest) {
            rest = &rest[memchr::memrchr2(b'\n', b'\r', &rest[..quote]).map_or(0, |at| at + 1)..];
            match self.split(rest) {
                Ok(after) => rest = after,
                // More text cannot mend a record that has ended badly, so let the parser report it.
                Err(OpenQuote) if memchr_iter(b'"', rest).count() > 64 => break,
                Err(OpenQuote) => return text.len() - rest.len(),
            }
        }
        text.len()
    }

    /// Joins the cells that spaces have split off an angle: `48° 46' N` or `N 48.78`.
    pub(super) fn join_angles(&mut self) {
        let is_hemisphere = |cell: &[u8]| matches!(cell, [b'N' | b'S' | b'E' | b'W']);
        let letter_leads = is_hemisphere(self.cell(0));
        let mut joined: Vec<Range<usize>> = Vec::new();
        for index in 0..self.len() {
            let (cell, range) = (self.cell(index), self.cells[index].clone());
            let mark = cell
                .iter()
                .skip_while(|byte| byte.is_ascii_digit() || b".,".contains(byte))
                .copied()
                .next();
            let is_fraction_of_degree = cell.first().is_some_and(u8::is_ascii_digit)
                && matches!(mark, Some(b'\'' | b'"' | 0xe2));
            let continues = if letter_leads {
                !is_hemisphere(cell)
            } else {
                is_hemisphere(cell) || is_fraction_of_degree
            };
            match joined.last_mut() {
                Some(last) if continues => last.end = range.end,
                _ => joined.push(range),
            }
        }
        self.cells = joined;
    }
}

/// Appends a cell and a comma. Text that a spreadsheet would run gets an apostrophe in front.
pub(in crate::io) fn push_csv_cell(out: &mut Vec<u8>, cell: &[u8]) {
    let is_number = || {
        let with_point: Vec<u8> =
            trim(cell).iter().map(|&byte| if byte == b',' { b'.' } else { byte }).collect();
        !cell.contains(&b'/') && Number::parse(&with_point).is_ok()
    };
    let is_formula = matches!(cell, [b'\t' | b'\r' | b'\n', ..])
        || matches!(trim(cell), [b'=' | b'+' | b'-' | b'@', ..]) && !is_number();
    let needs_quotes =
        cell.iter().any(|byte| b",;\t\"\r\n".contains(byte)) || trim(cell).starts_with(b"#");
    out.extend(needs_quotes.then_some(b'"'));
    out.extend(is_formula.then_some(b'\''));
    for &byte in cell {
        out.extend((byte == b'"').then_some(b'"'));
        out.push(byte);
    }
    out.extend(needs_quotes.then_some(b'"'));
    out.push(b',');
}
