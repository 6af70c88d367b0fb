//! The start of a table, and a guess at its shape.

use super::fields::{Splitter, is_blank};
use super::names::{Header, Selection};
use crate::io::FileError;
use crate::io::read::Kind;
use crate::io::read::chunks::{count_lines, split_line};
use std::{format, string::String, vec::Vec};

/// How far down a header or the first row may be, comments aside.
pub(super) const HEAD_ROWS: usize = 40;

/// The start of a file, split by one delimiter.
pub(super) struct Sample<'a> {
    pub(super) text: &'a [u8],
    first_line: u64,
    pub(super) delimiter: u8,
    pub(super) fields: Splitter,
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
    pub(super) fn new(text: &'a [u8], first_line: u64, delimiter: u8) -> Self {
        let (mut fields, mut starts, mut rest) = (Splitter::new(delimiter), Vec::new(), text);
        while !rest.is_empty() && starts.len() <= HEAD_ROWS {
            let after = fields.split(rest);
            if !is_blank(split_line(rest).0) && (after.is_err() || fields.filled_len() > 0) {
                starts.push(text.len() - rest.len());
            }
            rest = after.unwrap_or(split_line(rest).1);
        }
        Self { text, first_line, delimiter, fields, starts }
    }

    /// Splits the record at an offset, and returns where the next one starts.
    pub(super) fn load(&mut self, start: usize) -> usize {
        let text = &self.text[start..];
        self.text.len() - self.fields.split(text).unwrap_or(split_line(text).1).len()
    }

    pub(super) fn line_at(&self, start: usize) -> u64 {
        self.first_line + count_lines(&self.text[..start])
    }
}

pub(super) fn check_count(kind: Kind, count: usize) -> Result<(), FileError> {
    let (fits, needed) = match kind {
        Kind::Geo | Kind::Lonlat | Kind::Spherical => (count == 2, "2 angles"),
        Kind::Cartesian | Kind::Rational => (count >= 2, "at least 2 coordinates"),
        Kind::Homogeneous => (count >= 3, "at least 2 numerators and a denominator"),
        Kind::Key | Kind::SignedKey => (count == 1, "one key"),
        Kind::Split => {
            (count >= 4 && count.is_multiple_of(2), "at least 2 pairs of numerator and denominator")
        }
    };
    if fits {
        Ok(())
    } else {
        Err(FileError::new(format!(
            "expected {needed}, found {count} columns; see --from and --columns"
        )))
    }
}
