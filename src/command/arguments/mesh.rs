//! The command line of `ratsphere mesh`.

use super::regions::Rings;
use super::{Framing, Reading, distance};
use crate::io::MeshFormat;
use clap::Args;
use std::path::PathBuf;
use std::prelude::rust_2024::*;

#[derive(Args)]
#[command(
    mut_arg("tag", |tag| tag.hide(true)),
    after_help = "\
A distance D is in metres, or has a unit: 50km, 200nmi, 3mi, 2deg.

Examples:
  ratsphere mesh --spacing 120km --optimize -o globe.msh --stats
  ratsphere mesh land.geojson --outside --spacing 100km --coast-spacing 10km -o ocean.png
  ratsphere mesh --spacing 240km --coast land.geojson --coast-spacing 30km -o globe.ply"
)]
pub struct Arguments {
    /// The polygons whose union is meshed, or - for standard input [default: the whole sphere]
    pub polygons: Option<PathBuf>,
    /// Mesh what is outside the polygons
    #[arg(long, requires = "polygons")]
    pub outside: bool,
    /// The length of the edges; with other flags on spacing, the most
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = distance, required_unless_present = "spacing_raster")]
    pub spacing: Option<f64>,
    /// The length of the edges in metres, as an ESRI ASCII grid in degrees
    #[arg(long, value_name = "FILE")]
    pub spacing_raster: Option<PathBuf>,
    /// The length of the edges at the coast, from where it rises by --slope
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = distance)]
    pub coast_spacing: Option<f64>,
    /// Polygons, lines or points to take as the coast [default: the region's boundary]
    #[arg(long, value_name = "FILE", requires = "coast_spacing")]
    pub coast: Option<PathBuf>,
    /// The most that the spacing grows for each metre [default: 0.1 with --coast-spacing, else any]
    #[arg(long, value_name = "RATIO", allow_hyphen_values = true)]
    pub slope: Option<f64>,
    /// Points that must be vertices, and lines or rings that edges must follow; it may be repeated
    #[arg(long, value_name = "FILE")]
    pub keep: Vec<PathBuf>,
    /// Keep every vertex of the boundary, however fine the mesh must then be
    #[arg(long)]
    pub no_coarsen: bool,
    /// Smooth the mesh and repair its degrees, towards a centroidal one
    #[arg(long)]
    pub optimize: bool,
    /// Refuse a mesh of more vertices
    #[arg(long, value_name = "N", default_value_t = crate::meshing::DEFAULT_MAX_VERTICES)]
    pub max_vertices: usize,
    /// The file to write; it stays as it was on failure [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The form to write [default: by OUT's extension, else mesh]
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<MeshFormat>,
    /// Also write each vertex's Voronoi cell within the region, in the form of this extension
    #[arg(long, value_name = "FILE")]
    pub cells: Option<PathBuf>,
    /// Print counts, angles, quality, edge lengths and the time on standard error
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    pub rings: Rings,
    #[command(flatten)]
    pub framing: Framing,
    #[command(flatten)]
    pub reading: Reading,
}
