//! From written degrees to snapped rings: what a ring encloses, and what may have been meant otherwise.

pub(crate) mod doubts;
pub(crate) mod flat_area;
mod map_sides;
mod ring;
pub(crate) mod rules;
