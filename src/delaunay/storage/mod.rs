//! The tables that a mesh is made of. None of them knows what makes it Delaunay.

mod assemble;
pub(crate) mod collinear;
pub(crate) mod distance;
pub(crate) mod fine_grid;
pub(crate) mod grid;
pub(crate) mod links;
pub(crate) mod probe;
pub(crate) mod quadtree;
pub(crate) mod sites;
pub(crate) mod slots;
pub(crate) mod topology;
