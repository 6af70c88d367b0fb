//! Columns of numbers: bare, or CSV and TSV as people save them.

mod cells;
mod detect;
mod exact;
mod names;
mod notation;
mod rows;

#[cfg(feature = "cli")]
pub(super) use cells::is_blank;
#[cfg(feature = "cli")]
pub(in crate::format) use {cells::push_csv_cell, names::EXACT_PREFIX};

use super::chunks::Chunker;
use super::{Content, Kind, Options, Piece, Sink, Stage};
use crate::format::Fault;
use cells::Splitter;
use std::{io::Read, string::String, sync::Arc, vec::Vec};

/// How to read a table's rows.
pub(super) struct Layout {
    /// A space stands for any run of spaces and tabs.
    delimiter: u8,
    /// The cells of a row.
    width: usize,
    /// The cells that hold coordinates, latitude first.
    columns: Vec<usize>,
    /// Never `Lonlat`.
    kind: Kind,
    /// The cells that are kept with each row, if any are.
    kept: Vec<usize>,
    /// Whether `1,234` and `1.234` have a decimal comma or point, where that is known.
    decimal_comma: Option<bool>,
    options: Options,
}

/// A table whose head has been read.
pub struct Table<R> {
    chunker: Chunker<R>,
    /// Absent if there are no rows.
    layout: Option<Arc<Layout>>,
    names: Vec<u8>,
    note: Option<String>,
}

impl<R: Read> Table<R> {
    pub fn open(reader: R, options: &Options) -> Result<Self, Fault> {
        Self::from_chunker(Chunker::new(reader), options)
    }

    pub(super) fn from_chunker(mut chunker: Chunker<R>, options: &Options) -> Result<Self, Fault> {
        let Some(head) = detect::read_head(&mut chunker, options)? else {
            return Ok(Self { chunker, layout: None, names: Vec::new(), note: None });
        };
        Ok(Self {
            chunker,
            layout: Some(Arc::new(head.layout)),
            names: head.names,
            note: head.note,
        })
    }

    /// The names of the kept cells as CSV, with a comma after each.
    pub fn names(&self) -> &[u8] {
        &self.names
    }

    pub fn read(mut self, sink: Sink<'_>) -> Result<(), Fault> {
        let Some(layout) = self.layout else { return Ok(()) };
        if let Some(note) = self.note {
            sink(Content::Note(note).into())?;
        }
        let mut splitter = Splitter::new(layout.delimiter);
        while let Some(chunk) = self
            .chunker
            .next(|text, at_end| if at_end { text.len() } else { splitter.whole_records(text) })?
        {
            sink(Piece(Stage::Rows(chunk, Arc::clone(&layout))))?;
        }
        Ok(())
    }
}
