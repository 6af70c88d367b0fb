//! Columns of numbers: bare, or CSV and TSV as people save them.

mod angles;
mod decimal_mark;
mod detect;
mod exact;
mod fields;
mod free_text;
mod head;
mod interpret;
mod key_column;
mod layout;
mod meaning;
mod names;
mod notation;
mod rows;
mod sample;
mod unit;
mod wkt_column;

#[cfg(feature = "io")]
pub(super) use fields::is_blank;
#[cfg(feature = "io")]
pub(in crate::io) use {
    fields::{is_formula, push_csv_field, push_field_with_prefix},
    names::EXACT_PREFIX,
};

pub use decimal_mark::DecimalMark;
pub(super) use {exact::push as push_exact, layout::Layout};

use super::chunks::Chunker;
use super::{Options, Piece, Sink, Stage};
use crate::io::{FileError, warnings::Counts};
use fields::Splitter;
use std::{io::Read, string::String, sync::Arc, vec::Vec};

/// Whether the last line is labelled as a spreadsheet's sum. A place may have such a name too.
fn is_total(text: &[u8], fields: &mut Splitter) -> bool {
    let last =
        text.trim_ascii_end().rsplit(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
    let labels: [&[u8]; 6] = [b"total", b"totals", b"grand total", b"sum", b"summe", b"gesamt"];
    fields.split(last).is_ok()
        && labels.iter().any(|label| fields.field(0).eq_ignore_ascii_case(label))
}

/// A table whose head has been read.
pub struct Table<R> {
    chunker: Chunker<R>,
    /// Absent if there are no rows.
    layout: Option<Arc<Layout>>,
    names: Vec<u8>,
    notes: Vec<String>,
    counts: Counts,
}

impl<R: Read> Table<R> {
    #[cfg(feature = "wasm")]
    pub fn open(reader: R, options: &Options) -> Result<Self, FileError> {
        Self::from_chunker(Chunker::new(reader), options)
    }

    pub(super) fn from_chunker(
        mut chunker: Chunker<R>,
        options: &Options,
    ) -> Result<Self, FileError> {
        let Some(head) = detect::read_head(&mut chunker, options).map_err(FileError::of_layout)?
        else {
            let notes = Vec::from_iter(options.as_features.then(|| "the file is empty".into()));
            return Ok(Self {
                chunker,
                layout: None,
                names: Vec::new(),
                notes,
                counts: Counts::default(),
            });
        };
        Ok(Self {
            chunker,
            layout: Some(Arc::new(head.layout)),
            names: head.names,
            notes: head.notes,
            counts: head.counts,
        })
    }

    /// The names of the kept fields as CSV, with a comma after each.
    pub fn names(&self) -> &[u8] {
        &self.names
    }

    #[cfg(feature = "io")]
    pub fn property_names(&self) -> &[Arc<str>] {
        self.layout.as_ref().map_or(&[], |layout| &layout.property_names)
    }

    #[cfg(feature = "io")]
    pub fn decimal_mark(&self) -> Option<DecimalMark> {
        self.layout.as_ref().map(|layout| layout.decimal_mark)
    }

    #[cfg(feature = "io")]
    pub fn has_wkt(&self) -> bool {
        self.layout.as_ref().is_some_and(|layout| layout.is_wkt())
    }

    pub fn read(mut self, sink: Sink<'_>) -> Result<(), FileError> {
        if cfg!(feature = "io") {
            self.notes.into_iter().try_for_each(|note| sink(Piece::note(note)))?;
            sink(Piece(Stage::Counts(self.counts)))?;
        }
        let Some(layout) = self.layout else { return Ok(()) };
        let (mut splitter, mut ends_in_total) = (layout.splitter(), false);
        while let Some(chunk) = self
            .chunker
            .next(|text, at_end| if at_end { text.len() } else { splitter.whole_records(text) })?
        {
            ends_in_total = cfg!(feature = "io") && is_total(&chunk.bytes, &mut splitter);
            sink(Piece(Stage::Rows(chunk, Arc::clone(&layout))))?;
        }
        if ends_in_total {
            sink(Piece::note(
                "the last row looks like a total, and is read like any other; remove it if it is no place",
            ))?;
        }
        Ok(())
    }
}
