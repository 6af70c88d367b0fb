//! What may happen many times in a file, and is reported once with a count.

use super::{FileError, Place};
use std::{format, string::String, vec::Vec};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Concern {
    InvalidRow,
    InvalidFeature,
    BeyondPole,
    FarLongitude,
    FullTurn,
    StaleIntegers,
    NotUtf8,
}

impl Concern {
    /// What comes before the count, the noun that it counts, and what comes after.
    fn wording(self) -> [&'static str; 3] {
        match self {
            Self::InvalidRow => ["skipped ", "invalid row", ""],
            Self::InvalidFeature => ["skipped ", "invalid feature", ""],
            Self::BeyondPole => ["took ", "latitude", " within 1e-9° beyond a pole for that pole"],
            Self::FarLongitude => {
                ["wrapped ", "longitude", " beyond ±720°, which may stand for missing values"]
            }
            Self::FullTurn => [
                "",
                "edge",
                " written as 360° long will not go round, since an arc takes the short way; --edges flat follows the longitudes as written",
            ],
            Self::StaleIntegers => [
                "",
                "features",
                " have exact integers that do not match their position, which is used instead",
            ],
            Self::NotUtf8 => ["read ", "text", " not in UTF-8 as Windows-1252"],
        }
    }
}

/// How often each concern arose, and its first case.
#[derive(Clone, Debug, Default)]
pub struct Counts(Vec<(Concern, u64, FileError)>);

impl Counts {
    fn add_many(&mut self, concern: Concern, count: u64, first: FileError) {
        match self.0.iter_mut().find(|entry| entry.0 == concern) {
            Some(entry) => entry.1 += count,
            None => self.0.push((concern, count, first)),
        }
    }

    pub(super) fn add(&mut self, concern: Concern, case: FileError) {
        // The JavaScript package has nowhere to show them.
        if cfg!(feature = "io") {
            self.add_many(concern, 1, case);
        }
    }

    pub(super) fn add_at(&mut self, concern: Concern, place: Place) {
        self.add(concern, FileError::new("").at(place));
    }

    pub(super) fn merge(&mut self, later: Self) {
        later
            .0
            .into_iter()
            .for_each(|(concern, count, first)| self.add_many(concern, count, first));
    }

    pub(super) fn messages(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(concern, count, first)| {
            let [before, noun, after] = concern.wording();
            let plural = if *count == 1 || noun.ends_with('s') { "" } else { "s" };
            let message = format!("{before}{count} {noun}{plural}{after}; the first is {first}");
            message.trim_end_matches([':', ' ']).into()
        })
    }
}
