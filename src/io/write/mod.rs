//! Writers of points, meshes, regions and pictures.

pub mod features;
mod geojson;
pub mod geometry;
mod longitudes;
pub mod mesh;
mod numbers;
pub mod picture;
pub mod points;
pub mod properties;
pub mod regions;

pub use numbers::push_float;
pub(crate) mod shapefile;
