//! Why an atlas could not be read or built.

use crate::Error;
use core::fmt;

/// Why an atlas could not be read or built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum AtlasError {
    /// The bytes do not start as an atlas does.
    NotAnAtlas,
    /// The atlas has this version of the format, which a later release wrote.
    UnknownVersion(u8),
    /// The bytes end before the atlas does.
    Truncated,
    /// The checksum is wrong, or a question has met bytes that no builder writes.
    Damaged,
    /// For a [`Storage`](super::Storage) to return when its device fails.
    Unreadable,
    /// No feature has this number.
    UnknownFeature,
    /// The caller's slice has no room for the whole answer.
    BufferFull,
    /// There are labels, but not one for each feature.
    LabelCount {
        /// The number of features.
        features: usize,
        /// The number of labels.
        labels: usize,
    },
    /// The atlas would take 4 GiB or more.
    TooLarge,
    /// A place is invalid, the precision is beyond 31, or the layer has too many vertices.
    Geometry(Error),
}

impl From<Error> for AtlasError {
    fn from(error: Error) -> Self {
        Self::Geometry(error)
    }
}

impl fmt::Display for AtlasError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::NotAnAtlas => "the bytes are not an atlas; `ratsphere atlas` makes one",
            Self::UnknownVersion(version) => {
                return write!(out, "the atlas has version {version}, which needs a later release");
            }
            Self::Truncated => "the atlas is cut short",
            Self::Damaged => "the atlas is damaged",
            Self::Unreadable => "the atlas's storage could not be read",
            Self::UnknownFeature => "the atlas has no feature of this number",
            Self::BufferFull => "the answer does not fit the room that was given",
            Self::LabelCount { features, labels } => {
                return write!(out, "there are {features} features, but {labels} labels");
            }
            Self::TooLarge => "an atlas must be under 4 GiB",
            Self::Geometry(error) => return error.fmt(out),
        })
    }
}

impl core::error::Error for AtlasError {}
