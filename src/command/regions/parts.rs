//! Writing a batch of rows in parts of a bounded size, however much each row gives.

use crate::command::source::Source;
use crate::io::FileError;
use crate::io::parallel::{Sink, map_in_order};
use crate::io::read::Content;
use core::ops::Range;

/// A part ends with the first row that brings it to so many bytes.
const FULL_PART: usize = 1 << 20;

/// What is left to write of some items of a batch.
#[derive(Clone, Debug)]
pub struct Cursor {
    items: Range<usize>,
    /// How many rows of the first of those are written already.
    written_rows: usize,
}

impl Cursor {
    fn of(items: Range<usize>) -> Self {
        Self { items, written_rows: 0 }
    }

    /// Takes the next item unless a part of so many bytes is full, and says how many of its rows to skip.
    pub fn next_item(&mut self, bytes: usize) -> Option<(usize, usize)> {
        let item = (bytes < FULL_PART).then(|| self.items.next())??;
        Some((item, core::mem::take(&mut self.written_rows)))
    }

    /// Takes up to so many items that are written whole.
    pub fn next_items(&mut self, bytes: usize, most: usize) -> Option<Range<usize>> {
        let first = self.next_item(bytes)?.0;
        self.items.start = self.items.end.min(first + most);
        Some(first..self.items.start)
    }

    /// Whether a part of so many bytes is full. If so, the next starts with this row of this item, which was taken.
    pub fn stops_before(&mut self, (item, row): (usize, usize), bytes: usize) -> bool {
        if bytes >= FULL_PART {
            (self.items.start, self.written_rows) = (item, row);
        }
        bytes >= FULL_PART
    }
}

/// Writes one part, and moves the cursor on.
type Write<'a, T> = &'a (dyn Fn(&mut Cursor) -> Result<T, FileError> + Sync);

/// Writes what a part has left, on all cores. That part has taken so many items.
fn write_rest<T: Send>(
    mut rest: Cursor,
    taken: usize,
    write: Write<'_, T>,
    consume: Sink<'_, T>,
) -> Result<(), FileError> {
    while rest.written_rows > 0 {
        let mut own = Cursor { items: rest.items.start..rest.items.start + 1, ..rest };
        consume(write(&mut own)?)?;
        (rest.items.start, rest.written_rows) = (own.items.start, own.written_rows);
    }
    if rest.items.is_empty() {
        return Ok(());
    }
    // Fewer than the last part took, so that most need no second one.
    let (size, end) = ((taken * 3 / 4).max(1), rest.items.end);
    map_in_order(
        |emit| rest.items.step_by(size).try_for_each(|start| emit(start..end.min(start + size))),
        |_| 0,
        |items| first_part(items, write),
        |(part, rest, taken)| consume(part).and_then(|()| write_rest(rest, taken, write, consume)),
    )
}

/// The first part of some items, what it leaves, and how many it takes.
fn first_part<T>(
    items: Range<usize>,
    write: Write<'_, T>,
) -> Result<(T, Cursor, usize), FileError> {
    let (start, mut cursor) = (items.start, Cursor::of(items));
    let part = write(&mut cursor)?;
    let taken = cursor.items.start - start;
    Ok((part, cursor, taken))
}

/// Hands the parts of so many items to `consume`, in order.
pub fn write_in_parts<T: Send>(
    count: usize,
    write: Write<'_, T>,
    consume: Sink<'_, T>,
) -> Result<(), FileError> {
    let (part, rest, taken) = first_part(0..count, write)?;
    consume(part).and_then(|()| write_rest(rest, taken, write, consume))
}

/// Hands the parts of each batch of a file to `consume`, in order. `read` makes a batch and counts its items.
pub fn stream_in_parts<B: Send + Sync, T: Send>(
    source: Source<'_>,
    read: impl Fn(Content) -> Result<(B, usize), FileError> + Sync,
    write: impl Fn(&B, &mut Cursor) -> Result<T, FileError> + Sync,
    consume: Sink<'_, T>,
) -> Result<(), FileError> {
    let start = |content| {
        let (batch, count) = read(content)?;
        let (part, rest, taken) = first_part(0..count, &|cursor| write(&batch, cursor))?;
        Ok((part, (!rest.items.is_empty()).then_some((batch, rest, taken))))
    };
    source.process(start, |(part, left)| {
        consume(part)?;
        let Some((batch, rest, taken)) = left else { return Ok(()) };
        write_rest(rest, taken, &|cursor| write(&batch, cursor), consume)
    })
}
