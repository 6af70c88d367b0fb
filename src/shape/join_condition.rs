//! Which pairs a join takes, from what a user has said.

use super::Predicate;

/// What a pair of shapes must meet to be joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JoinCondition {
    /// The predicate holds of them.
    Holds(Predicate),
    /// They are at most a distance apart, which is called `dwithin`.
    WithinDistance,
}

/// Why there is no such [`JoinCondition`]. Each front end has its own words for these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JoinMisuse {
    /// `dwithin` has no distance.
    MissingDistance,
    /// Another predicate has one.
    NeedlessDistance,
    /// No predicate has the name.
    UnknownName,
}

impl JoinCondition {
    /// With no name it is `dwithin` if there is a distance, and else `intersects`.
    pub fn named(name: Option<&str>, has_distance: bool) -> Result<Self, JoinMisuse> {
        match (name, has_distance) {
            (None | Some("dwithin"), true) => Ok(Self::WithinDistance),
            (Some(_), true) => Err(JoinMisuse::NeedlessDistance),
            (None, false) => Ok(Self::Holds(Predicate::Intersects)),
            (Some("dwithin"), false) => Err(JoinMisuse::MissingDistance),
            (Some(name), false) => {
                Predicate::from_name(name).map(Self::Holds).ok_or(JoinMisuse::UnknownName)
            }
        }
    }
}
