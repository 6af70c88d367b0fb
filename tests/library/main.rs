//! The library through its public calls, against independent arithmetic.

mod allocation;
mod atlas;
mod atlas_bytes;
#[path = "../support/atlas_judge.rs"]
mod atlas_judge;
#[path = "../support/borders.rs"]
mod borders;
mod bulk;
mod coverings;
mod dynamic;
#[path = "../support/editor.rs"]
mod editor;
mod ellipsoid;
mod fences;
mod geometry;
mod high_dimensions;
mod hull;
mod interop;
mod intervals;
#[path = "../support/key_oracle.rs"]
mod key_oracle;
mod keys;
mod layers;
mod margins;
#[path = "../support/mesh_oracle.rs"]
mod mesh_oracle;
mod meshing;
#[path = "../support/near_misses.rs"]
mod near_misses;
#[path = "../support/oracle.rs"]
mod oracle;
mod points;
mod queries;
#[path = "../support/region_oracle.rs"]
mod region_oracle;
mod regions;
mod regrid;
mod reshaping;
mod rotation;
#[path = "../support/shape_oracle.rs"]
mod shape_oracle;
mod shapes;
mod snapping;
mod strategies;
mod tracks;
mod voronoi;
#[path = "../support/voronoi_oracle.rs"]
mod voronoi_oracle;
mod written;
#[path = "../support/written_oracle.rs"]
mod written_oracle;

use fastrand::Rng;
use ratsphere::{LatLon, Precision};

fn precision(e: u32) -> Precision {
    Precision::new(e).unwrap()
}

fn random_place(rng: &mut Rng) -> LatLon {
    LatLon::new((2.0 * rng.f64() - 1.0).asin().to_degrees(), 360.0 * rng.f64() - 180.0)
}

/// A vector of uniform direction.
fn random_vector(rng: &mut Rng, dimension: usize) -> Vec<f64> {
    (0..dimension)
        .map(|_| (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos())
        .collect()
}
