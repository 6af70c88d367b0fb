//! Conservative regridding: the areas that two sets of cells share, and fields moved by them.
//!
//! [`Cells`] are a latitude-longitude grid with true parallels, a mesh whose edges are arcs, or any
//! polygons. [`Overlaps`] takes any two of them.
//!
//! ```
//! use ratsphere::regrid::{Cells, Overlaps, Reduction};
//!
//! let bands = Cells::lat_lon(&[-90.0, 0.0, 30.0, 90.0], &[0.0, 360.0])?;
//! let octant = Cells::mesh(&[0.0, 0.0, 90.0], &[0.0, 90.0, 0.0], 3)?;
//! let overlaps = Overlaps::new(&bands, &octant)?;
//! assert_eq!(overlaps.len(), 2); // The southern band shares only an edge.
//!
//! let mut mean = [0.0];
//! overlaps.apply(&[99.0, 10.0, 20.0], Reduction::MEAN, &mut mean)?;
//! assert!((mean[0] - 15.0).abs() < 1e-13);
//! # Ok::<(), ratsphere::regrid::RegridError>(())
//! ```
//!
//! # Guarantees
//!
//! - Where one side covers the other once, each cell's overlaps add up to its area within 10⁻¹⁰,
//!   relative, at the poles too.
//! - Cells that only share an edge or a corner have no entry. To allow for rounded coordinates,
//!   that holds for any overlap under 2^-36 of the smaller cell, until a cell has lost six times that.
//! - Corners are not snapped, so an area is good to about 10⁻¹⁵ radians times the perimeter. Only
//!   polygons and cells that cross themselves are repaired first, as a
//!   [`Region`](crate::region::Region) is.

mod angle;
mod apply;
mod areas;
mod axis;
mod cells;
#[doc(hidden)]
pub mod centres;
mod clip;
mod convex;
mod error;
mod faults;
mod lat_lon;
mod matrix;
mod overlaps;
mod rings;
mod slivers;
mod sweep;
#[cfg(all(test, feature = "std"))]
mod tests;
mod walk;

pub use apply::Reduction;
pub use areas::Areas;
pub use cells::Cells;
pub use error::RegridError;
#[doc(hidden)]
pub use faults::{CellFault, CellFaults, Description};
pub use overlaps::Overlaps;

/// Asked between cells. An error ends the work.
type Check<'a> = &'a mut dyn FnMut() -> Result<(), RegridError>;
