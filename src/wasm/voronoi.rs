//! Voronoi cells, for `npm/full/voronoi.js`. The package does not export this call itself.

use super::regions::snap_positions;
use super::shapes::{Features, Shapes};
use crate::LatLon;
use crate::geometry::doubles::{Doubles, dot};
use crate::region::Region;
use crate::region::rules::LONGEST_EDGE_COSINE;
use crate::voronoi::Voronoi;
use js_sys::{Array, Uint32Array};
use std::vec::Vec;
use wasm_bindgen::prelude::*;

/// Quicker than `LatLon::of_vector`, whose `hypot` a unit vector has no need of.
fn place_of([x, y, z]: Doubles) -> LatLon {
    let lat = libm::atan2(z, (x * x + y * y).sqrt());
    LatLon::new(lat.to_degrees(), libm::atan2(y, x).to_degrees())
}

/// Whether a ring of these corners needs no more points to show which way its edges go.
fn has_short_edges(ring: &[u32], corners: &[Doubles]) -> bool {
    let [_, _, .., mut last] = *ring else { return false };
    for &next in ring {
        if dot(corners[last as usize], corners[next as usize]) < LONGEST_EDGE_COSINE {
            return false;
        }
        last = next;
    }
    true
}

/// The cells as they are, which share their corners.
fn whole_cells(diagram: &Voronoi) -> Shapes {
    let (mut shapes, arrays) = (Shapes::default(), diagram.corner_arrays());
    shapes.reserve(diagram.corners().len(), arrays.entries.len() + 3 * arrays.offsets.len());
    for &corner in diagram.corners() {
        shapes.add_position(place_of(corner));
    }
    for (cell, ends) in diagram.cells().zip(arrays.offsets.windows(2)) {
        let ring = &arrays.entries[ends[0] as usize..ends[1] as usize];
        if has_short_edges(ring, diagram.corners()) {
            shapes.counts.extend_from_slice(&[1, 1, ring.len() as u32]);
            shapes.counts.extend_from_slice(ring);
        } else if diagram.cells().len() == 1 {
            shapes.add_region(&Region::sphere(), None);
        } else {
            shapes.counts.extend_from_slice(&[1, 1]);
            shapes.add_ring(&cell.outline().into_iter().map(place_of).collect::<Vec<_>>());
        }
    }
    shapes
}

/// The shapes of the cells, and the number of each position's cell.
#[wasm_bindgen(skip_typescript)]
pub fn voronoi_cells(
    positions: &[f64],
    clip: Option<Features>,
    map_tolerance: Option<f64>,
) -> Result<Array, JsError> {
    let sites = snap_positions(positions)?;
    let (diagram, mut shapes) = (Voronoi::new(&sites, 1)?, Shapes::default());
    if clip.is_none() && map_tolerance.is_none() {
        shapes = whole_cells(&diagram);
    } else {
        let within = clip.map_or(Ok(Region::sphere()), |clip| clip.layer()?.union())?;
        diagram.clipped(&within)?.iter().for_each(|cell| shapes.add_region(cell, map_tolerance));
    }
    let cells = (0..sites.len()).filter_map(|input| diagram.cell_of(input));
    let numbers: Vec<u32> = cells.map(|cell| cell.index() as u32).collect();
    Ok(Array::of2(&shapes.into_arrays(), &Uint32Array::from(&numbers[..])))
}
