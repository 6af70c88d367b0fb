//! `ratsphere._native`: arrays to the Rust library and back. The Python package around it checks
//! arguments and holds the documentation.

mod atlas;
mod centres;
mod crowding;
mod errors;
mod files;
mod geoarrow;
mod geojson;
mod hull;
mod index;
mod job;
mod keys;
mod limbs;
mod meshing;
mod points;
mod predicates;
mod reading;
mod regions;
mod regrid;
mod relations;
mod reshape;
mod shapes;
mod snap;
mod tilings;
mod tracks;
mod triangulation;
mod values;
mod voronoi;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        atlas::{Atlas, build_atlas},
        centres::{bounds_of_axis, corners_between},
        crowding::crowding,
        files::{check_crs, replace_file, run_command, write_points, write_regions},
        geoarrow::wkb_of_geoarrow,
        geojson::{geojson_of_wkb, wkb_of_geojson, wkb_of_wkt},
        hull::{Hull, hull_arrays},
        index::{Index, indexes_first},
        job::Job,
        keys::{coverings, from_keys, snap_keys, to_keys},
        meshing::{Mesh, paths_of},
        points::{from_integers, to_degrees, to_floats, to_integers, to_lowest_terms},
        predicates::predicate,
        reading::{read_points, read_regions, read_triangulation},
        regions::{
            areas, clip, contains, faults, locate, overlaps, overlay, partition, pieces, repair,
            union_all,
        },
        regrid::Overlaps,
        relations::{
            are_within, centroids, check_join, closest_points, distances, holds, lengths,
            points_on_surface, relate,
        },
        reshape::{boundaries, bounding_boxes, buffer, convex_hulls, enclosing_caps, simplify},
        snap::{precision_for, snap},
        tilings::{coverage_clean, overlap_counts, self_overlay, voronoi_polygons},
        tracks::{
            azimuths, destinations, distances_along, points_along, segmentize, substrings, visits,
        },
        triangulation::Triangulation,
        values::{Region, Rules, Shape, Surface},
        voronoi::Voronoi,
    };

    #[pymodule_export]
    const MAX_RANGES: usize = ratsphere::key::MAX_RANGES;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
