//! `ratsphere._native`: arrays to the Rust library and back. The Python package around it checks
//! arguments and holds the documentation.

mod errors;
mod files;
mod job;
mod limbs;
mod points;
mod predicates;
mod regions;
mod shapes;
mod snap;
mod triangulation;
mod voronoi;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        files::{read_regions, read_triangulation, run_command, write_regions},
        job::Job,
        points::{from_integers, to_degrees, to_floats, to_integers, to_lowest_terms},
        predicates::predicate,
        regions::{
            Region, areas, contains, faults, locate, overlaps, overlay, pieces, repair, union_all,
        },
        shapes::Rules,
        snap::{precision_for, snap},
        triangulation::Triangulation,
        voronoi::Voronoi,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
