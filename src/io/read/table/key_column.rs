//! Finding a table's column of keys, and reading its fields.

use super::names::{Header, column_number};
use super::sample::{Sample, Shape};
use crate::io::error::quoted;
use crate::io::read::{Kind, Options};
use crate::io::{FileError, Place};
use crate::{Error, Key};
use std::{format, string::String, vec};

/// It is the column that the user picked, or that is named `key`, or the only one.
pub(super) fn find(
    samples: &mut [Sample<'_>],
    kind: Kind,
    options: &Options,
) -> Result<Option<Shape>, FileError> {
    let Some(&first) = samples[0].starts.first() else { return Ok(None) };
    let (pick, line) = (options.columns().first(), Place::Line(samples[0].line_at(first)));
    if options.columns().len() > 1 {
        return Err(FileError::usage("a key is one column, but --columns picks several"));
    }
    // The first delimiter that splits the line is the table's.
    let splits = |sample: &mut Sample<'_>| sample.load(first) > 0 && sample.fields.len() > 1;
    let sample = &mut samples[samples.iter_mut().position(splits).unwrap_or(0)];
    let (end, header) = (sample.load(first), Header::new(&sample.fields));
    let (width, name) = (sample.fields.filled_len(), pick.map_or("key", String::as_str));
    let found = header.picked(&[name.into()]).map_err(|fault| fault.at(line))?;
    let column = match (&found, pick) {
        (Some(columns), _) => columns[0],
        (None, None) if width == 1 => 0,
        (None, _) => {
            let name = quoted(name.as_bytes());
            let advice = if pick.is_none() { "; pick that of the keys with --columns" } else { "" };
            return Err(FileError::usage(format!("no header has a column named {name}{advice}")));
        }
    };
    let is_named = found.is_some() && column_number(name).is_none();
    let field = sample.fields.field(column);
    let is_header = is_named
        || field.first().is_some_and(u8::is_ascii_alphabetic)
            && !super::notation::is_missing(field);
    Ok(Some(Shape {
        delimiter: sample.delimiter,
        rows: if is_header { end } else { 0 },
        width: if is_header { width } else { sample.fields.len() },
        selection: (kind, vec![column]),
        note: (is_header && !is_named).then(|| format!("read {} as a heading", quoted(field))),
        header: is_header.then_some(header),
    }))
}

/// Only digits will do, since a key that has been through a double, as in a spreadsheet, is another place.
pub(super) fn parse(field: &[u8], kind: Kind) -> Result<Key, FileError> {
    let text = core::str::from_utf8(field).unwrap_or_default();
    let (unsigned, signed) = (text.parse::<u64>(), text.parse::<i64>());
    let (key, advice) = match (kind, unsigned, signed) {
        (Kind::Key, Ok(number), _) => (Key::new(number), ""),
        (Kind::SignedKey, _, Ok(number)) => (Key::from_i64(number), ""),
        (Kind::Key, _, Ok(_)) => (Err(Error::NotAKey), "; for a signed one, say --from signed-key"),
        (_, Ok(_), _) => (Err(Error::NotAKey), "; for an unsigned one, say --from key"),
        _ => (Err(Error::NotAKey), "; a key is an integer with all its digits"),
    };
    key.map_err(|_| FileError::new(format!("{} is not a key{advice}", quoted(field))))
}
