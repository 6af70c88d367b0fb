//! Points, lines and polygons together: predicates, overlay, distances, joins and buffers.
//!
//! A [`Shape`] is made once from any coordinates at all. It keeps an index of its edges, and can be
//! asked from many threads.
//!
//! ```
//! use ratsphere::LatLon;
//! use ratsphere::region::{Coordinates, Rules};
//! use ratsphere::shape::{Predicate, Shape, Surface};
//!
//! let at = |(lat, lon)| LatLon::new(lat, lon);
//! let corners = [(-1.0, 179.0), (-1.0, -179.0), (1.0, -179.0), (1.0, 179.0)];
//! let island = Shape::new(Coordinates::polygon([corners.map(at)]), Rules::default())?;
//! let route = Shape::new(Coordinates::line([(0.0, 170.0), (0.0, -170.0)].map(at)), Rules::default())?;
//! assert!(route.is(Predicate::Crosses, &island)?);
//!
//! let over_land = route.clip(&island)?;
//! assert!(island.is(Predicate::Covers, &over_land)?);
//! assert_eq!(Surface::EARTH.line_length(&over_land).round(), 222_390.0);
//! # Ok::<(), ratsphere::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | ask how two shapes lie | [`Shape::is`], [`Shape::relate`] |
//! | cut one by another | [`Shape::clip`], [`Shape::overlay`] |
//! | combine many features in one pass | [`ShapeLayer`] |
//! | measure, in metres or radians | [`Surface`] |
//! | widen or coarsen them | [`Surface::buffer`], [`Surface::simplify`] |
//! | enclose one | [`Shape::convex_hull`], [`Shape::enclosing_cap`], [`Shape::bounding_box`] |
//! | go along lines | [`Surface::point_along`], [`Surface::distance_along`], [`Surface::substring`], [`Surface::segmentize`] |
//! | learn when a line is in each zone | [`Track`], [`ShapeIndex::visits`] |
//! | give each feature the places nearest to it | [`Surface::voronoi_polygons`] |
//! | remove the overlaps and gaps of a layer | [`Surface::coverage_clean`] |
//! | search a sorted column of keys | [`Shape::covering`] |
//! | join, or find the nearest | [`ShapeIndex`] |
//!
//! # Tiers
//!
//! Shapes touch where an overlay would join them. An overlay moves each edge by at most 8.4 steps of
//! 2^-e and joins within 3.5, so edges that are 24 steps apart stay apart. The indexes find the
//! edges that are nearer to the other shape than that. All other stretches are wholly inside it or
//! outside, which one point tells. Only the near edges go to an overlay, and not even those if a
//! plain crossing settles the question. A single point bends no edge, and is asked about as if it were
//! alone. So an answer depends on the pair alone.

mod along;
mod atlas;
mod azimuth;
mod boundary;
mod buffer;
#[cfg(feature = "std")]
mod buffer_union;
mod bytes;
mod cells;
mod clean;
mod contact;
mod covering;
mod cutting;
mod distance;
mod edge_search;
mod envelope;
mod extent;
mod flat_edges;
#[cfg(feature = "geodesic")]
mod geodesic;
mod hull;
mod index;
mod join_condition;
#[cfg(feature = "geodesic")]
mod known_geodesic;
mod label;
mod layer;
mod lines;
mod local_overlay;
mod matrix;
mod nearest;
mod operations;
mod prepared;
mod relate;
mod repeats;
mod segmentize;
mod shared_border;
mod shortened;
mod simplify;
mod surface;
#[cfg(all(test, feature = "std"))]
mod tests;
mod track;

#[doc(hidden)]
pub use along::MeasuredLines;
pub use buffer::BufferStyle;
#[cfg(feature = "cli")]
pub(crate) use buffer::SeparateSources;
#[cfg(feature = "std")]
#[doc(hidden)]
pub use buffer_union::BufferUnion;
#[doc(hidden)]
pub use envelope::Envelope;
pub use extent::{BoundingBox, Cap};
pub use index::ShapeIndex;
#[doc(hidden)]
pub use join_condition::{JoinCondition, JoinMisuse};
pub use layer::{Piece, ShapeLayer};
pub use matrix::{Location, Matrix, Predicate};
pub use nearest::Neighbour;
pub use prepared::Shape;
pub use surface::Surface;
pub use track::{Track, Visit};
