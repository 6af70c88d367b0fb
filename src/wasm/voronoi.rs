//! Voronoi cells, for `npm/full/voronoi.js`. The package does not export this call itself.

use super::regions::snap_positions;
use super::shapes::{Features, Settings, Shapes};
use crate::Error;
use crate::region::{Coordinates, Form, Region};
use crate::voronoi::Voronoi;
use crate::voronoi::regions::SnappedCorners;
use js_sys::{Array, Uint32Array};
use std::vec::Vec;
use wasm_bindgen::prelude::*;

/// The uncut cells of the whole sphere, as [`Voronoi::clipped`] has them, but sharing their corners.
fn whole_cells(diagram: &Voronoi) -> Result<Shapes, Error> {
    let (mut shapes, corners) = (Shapes::default(), SnappedCorners::of(diagram)?);
    shapes.reserve(corners.places.len(), 11 * diagram.cells().len());
    for &place in &corners.places {
        shapes.add_position(place);
    }
    for cell in diagram.cells() {
        if corners.make_ring(cell) {
            shapes.counts.extend_from_slice(&[1, 1, cell.corners().count() as u32]);
            shapes.counts.extend(cell.corners().map(|corner| corner as u32).chain([0, 0]));
        } else {
            shapes.add(&Coordinates::of_polygons(cell.region()?.written(Form::Sphere)));
        }
    }
    Ok(shapes)
}

/// The shapes of the cells, and the number of each position's cell.
#[wasm_bindgen(skip_typescript)]
pub fn voronoi_cells(
    positions: &[f64],
    clip: Option<Features>,
    settings: &Settings,
) -> Result<Array, JsError> {
    let sites = snap_positions(positions)?;
    let (diagram, mut shapes) = (Voronoi::new(&sites, 1)?, Shapes::default());
    if clip.is_none() && settings.form() == Form::Sphere {
        shapes = whole_cells(&diagram)?;
    } else {
        let (within, form) = (
            match clip {
                Some(clip) => clip.layer()?.union()?,
                None => Region::sphere(),
            },
            settings.form(),
        );
        diagram
            .clipped(&within)?
            .iter()
            .for_each(|cell| shapes.add(&Coordinates::of_polygons(cell.written(form))));
    }
    let cells = (0..sites.len()).filter_map(|input| diagram.cell_of(input));
    let numbers: Vec<u32> = cells.map(|cell| cell.index() as u32).collect();
    Ok(Array::of2(&shapes.into_arrays(), &Uint32Array::from(&numbers[..])))
}
