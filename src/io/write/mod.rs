//! Writers of points, meshes and pictures.

mod geojson;
mod longitudes;
pub mod mesh;
mod numbers;
pub mod picture;
pub mod points;

pub use numbers::push_float;
