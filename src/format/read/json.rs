//! A stream of JSON texts within our limits, and its errors in our words.

use super::MAX_NESTING;
use super::leash::Leash;
use crate::format::{Fault, Place};
use std::io::{self, Read};
use std::{cell::Cell, format};
use struson::reader::{
    JsonReaderPosition, JsonStreamReader, ReaderError, ReaderSettings, SyntaxErrorKind,
};

/// Starts each text of an RFC 8142 sequence. It can stand nowhere else in JSON.
pub(super) const RECORD_SEPARATOR: u8 = 0x1e;

struct WithoutSeparators<R>(R);

impl<R: Read> Read for WithoutSeparators<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        buffer[..count]
            .iter_mut()
            .for_each(|byte| *byte = if *byte == RECORD_SEPARATOR { b' ' } else { *byte });
        Ok(count)
    }
}

pub(super) fn place_of(position: &JsonReaderPosition) -> Place {
    Place::Line(position.line_pos.map_or(0, |position| position.line + 1))
}

impl From<ReaderError> for Fault {
    fn from(error: ReaderError) -> Self {
        let (fault, position) = match error {
            ReaderError::SyntaxError(error)
                if error.kind == SyntaxErrorKind::IncompleteDocument =>
            {
                (Self::new("the JSON is cut off"), error.location)
            }
            ReaderError::SyntaxError(error) if error.kind == SyntaxErrorKind::MalformedJson => {
                (Self::new("no JSON value starts here; JSON has no NaN"), error.location)
            }
            ReaderError::SyntaxError(error) => {
                (Self::new(format!("the JSON is malformed ({})", error.kind)), error.location)
            }
            ReaderError::UnexpectedValueType { expected, actual, location } => {
                (Self::new(format!("expected a JSON {expected}, found a JSON {actual}")), location)
            }
            ReaderError::MaxNestingDepthExceeded { location, .. } => {
                (Self::new(format!("the JSON is nested over {MAX_NESTING} deep")), location)
            }
            ReaderError::IoError { error, location } => (error.into(), location),
            _ => return Self::new("the JSON is malformed"),
        };
        fault.at(place_of(&position))
    }
}

/// `taken` counts the bytes of the current token.
pub(super) fn stream<'a>(
    reader: impl Read + 'a,
    taken: &'a Cell<usize>,
) -> JsonStreamReader<impl Read + 'a> {
    let settings = ReaderSettings {
        allow_multiple_top_level: true,
        track_path: false,
        max_nesting_depth: Some(MAX_NESTING),
        restrict_number_values: false,
        ..ReaderSettings::default()
    };

    JsonStreamReader::new_custom(Leash { reader: WithoutSeparators(reader), taken }, settings)
}
