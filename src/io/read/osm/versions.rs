//! Noticing history, whose old versions would revive what has been moved or deleted.

use crate::io::{FileError, Place};
use crate::sorting::sort_stably;
use std::vec::Vec;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Type {
    Node,
    Way,
    Relation,
}

impl Type {
    pub(super) fn named(name: &[u8]) -> Option<Self> {
        match name {
            b"node" => Some(Self::Node),
            b"way" => Some(Self::Way),
            b"relation" => Some(Self::Relation),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Version {
    pub(super) kind: Type,
    pub(super) id: i64,
    pub(super) is_invisible: bool,
    /// 0 if it is not given.
    pub(super) version: u32,
}

fn check_neighbours(versions: &[Version]) -> Result<(), FileError> {
    let differ = |a: &Version, b: &Version| {
        (a.kind, a.id) == (b.kind, b.id)
            && (a.is_invisible != b.is_invisible
                || (a.version != b.version && a.version.min(b.version) > 0))
    };
    versions.windows(2).find(|pair| differ(&pair[0], &pair[1])).map_or(Ok(()), |pair| {
        let file_place = [Place::Node, Place::Way, Place::Relation][pair[0].kind as usize];
        Err(FileError::new("the file has it in several versions, so it holds history; cut out one moment with `osmium time-filter`").at(file_place(pair[0].id)))
    })
}

pub(super) struct Versions {
    seen: Vec<Version>,
    /// Where memory must stay constant, only so many are compared. History has them side by side.
    limit: usize,
}

impl Versions {
    pub(super) fn new(is_streaming: bool) -> Self {
        Self { seen: Vec::new(), limit: if is_streaming { 1 << 19 } else { usize::MAX } }
    }

    pub(super) fn add(&mut self, more: &[Version]) -> Result<(), FileError> {
        if let Some(&last) = self.seen.last().filter(|_| self.seen.len() >= self.limit) {
            self.check_all()?;
            self.seen.clear();
            self.seen.push(last);
        }
        let start = self.seen.len().saturating_sub(1);
        self.seen.extend_from_slice(more);
        check_neighbours(&self.seen[start..])
    }

    pub(super) fn check_all(&mut self) -> Result<(), FileError> {
        sort_stably(&mut self.seen, &Ord::cmp);
        check_neighbours(&self.seen)
    }
}
