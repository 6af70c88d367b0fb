//! The steps of a bulk build: sort the points, connect them, and find the segments that are edges.

mod cavity;
pub(crate) mod connect;
mod crossing_pairs;
mod crossings;
pub(crate) mod existing_edges;
pub(crate) mod hilbert_sort;
pub(crate) mod insertion_order;
mod patch;
pub(crate) mod query_order;
