//! Where a point lies.

/// Where a point lies with respect to a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Containment {
    /// Not in it.
    Outside,
    /// Exactly on an edge or a vertex.
    Boundary,
    /// In it, and not on its boundary.
    Inside,
}
