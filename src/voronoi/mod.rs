//! Voronoi cells of the whole sphere, and interpolation between the vertices of a triangulation.
//!
//! A [`Voronoi`] diagram takes any sites: one, two or millions, equal or a millimetre apart, on one
//! circle or all in one town. Which cells meet at which corner is decided exactly.
//!
//! ```
//! use ratsphere::{LatLon, Precision, SpherePoint, voronoi::Voronoi};
//!
//! let places = [(48.78, 9.18), (48.86, 2.35), (50.08, 14.44), (48.78, 9.18)];
//! let snap = |(lat, lon)| SpherePoint::snap(LatLon::new(lat, lon), Precision::DEFAULT).unwrap();
//! let diagram: Voronoi = Voronoi::new(places.map(snap), 1)?;
//!
//! let stuttgart = diagram.cell_of(0).unwrap();
//! assert_eq!((diagram.cells().len(), diagram.cell_of(3).unwrap().index()), (3, stuttgart.index()));
//! assert_eq!((stuttgart.corners().count(), stuttgart.neighbours().count()), (2, 2)); // a lune
//! assert!((diagram.areas().iter().sum::<f64>() - 4.0 * std::f64::consts::PI).abs() < 1e-12);
//! assert!((stuttgart.region()?.area() - stuttgart.area()).abs() < 1e-8);
//! # Ok::<(), ratsphere::Error>(())
//! ```
//!
//! To interpolate, see [`Triangulation::interpolate`](crate::delaunay::Triangulation::interpolate).

mod area;
mod cell;
mod circumcircle;
mod cubic;
mod diagram;
mod far_side;
mod gradient;
mod interpolate;
mod natural_neighbours;
pub(crate) mod regions;

pub use cell::Cell;
pub use diagram::{CellArrays, Voronoi};
pub use interpolate::{Interpolation, Weights};
