//! Regions of the sphere: repair, overlay and point in polygon, for any input.
//!
//! A [`Region`] is valid by construction. It is made from any rings at all: they may cross
//! themselves or each other, repeat points, run either way, circle a pole, cross the antimeridian
//! or enclose more than a hemisphere. [`Rules`] say what they then enclose.
//!
//! ```
//! use ratsphere::LatLon;
//! use ratsphere::region::{Containment, Region, Rules};
//!
//! let ring = |corners: [(f64, f64); 4]| corners.map(|(lat, lon)| LatLon::new(lat, lon));
//! let bow_tie = ring([(0.0, 0.0), (2.0, 2.0), (0.0, 2.0), (2.0, 0.0)]);
//! let region = Region::from_polygons([[bow_tie]], Rules::default())?;
//! assert_eq!(region.polygons().len(), 2);
//!
//! let rest = region.complement()?;
//! assert!(region.union(&rest)?.is_sphere() && region.intersection(&rest)?.is_empty());
//! assert_eq!(rest.locate(&"0 0 1".parse()?), Containment::Inside);
//! # Ok::<(), ratsphere::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | repair polygons, and learn what was wrong | [`Region::from_polygons`], [`Region::repair`] |
//! | read and write them as the command does, with its warnings | [`Repair`], [`Layer::add`], [`Region::written`] |
//! | combine two regions | [`Region::union`] and its like |
//! | combine many in one pass | [`Layer`] |
//! | find the features that hold points | [`Layer::index`] |
//! | store that index as bytes, which are read in place | [`Layer::to_atlas`] |
//! | cut two layers into pieces | [`Layer::pieces`], [`Layer::overlaps`] |
//! | find where its own features overlap | [`Layer::self_overlay`], [`Layer::overlap_counts`] |
//! | write or draw one | [`Region::polygons`], [`Region::flat_polygons`], [`Region::triangles`] |
//!
//! # Guarantees
//!
//! - No operation moves a boundary by more than 16 · 2^-e, which is 48 mm on Earth by default.
//!   Ends within 10⁻⁵° of opposite do not fix their arc that closely.
//! - A vertex that is beside an edge and within 3.5 · 2^-e of it joins it, unless that would bend the
//!   edge by over 8.4 · 2^-e. None stays within 2^-41 of an edge that does not end at it.
//! - A crossing gives way to a vertex within 5.7 · 2^-e of all its edges, as when three pass through one point.
//! - The written doubles are valid, on the sphere and on the flat map.
//! - The order of the operands of a union, an intersection or an xor changes nothing.
//! - Once the rings are read, the only error is [`TooManyVertices`](crate::Error::TooManyVertices).

pub(crate) mod borders;
pub(crate) mod bytes;
pub(crate) mod coordinates;
mod faults;
pub(crate) mod flat_edges;
#[cfg(feature = "geo-types")]
pub(crate) mod geo;
mod index;
pub(crate) mod layer;
mod locate;
pub(crate) mod measure;
mod operations;
mod pieces;
mod polygons;
pub(crate) mod reading;
mod repair;
pub(crate) mod shortcuts;
pub(crate) mod tiling;
mod triangles;
pub(crate) mod writing;

#[cfg(feature = "std")]
pub use crate::cancellation::cancellable;
pub use crate::geometry::Containment;
pub use coordinates::{Coordinates, Form};
pub use faults::Faults;
pub use index::{Hit, LayerIndex};
pub use layer::Layer;
pub use operations::Operation;
pub use pieces::{Overlap, Overlaps};
pub use polygons::Region;
pub use reading::doubts::{Doubt, DoubtCounts, Doubts, Finding, Remedy};
pub use reading::rules::Rules;
pub use repair::Repair;
pub use tiling::SharedPiece;
pub use triangles::Triangles;
