//! Results whose rows tile an area, and so are written together.

use crate::errors::invalid;
use crate::job::Job;
use crate::points::Indices;
use crate::shapes::Shapes;
use crate::values::{Rows, Rules, Surface};
use numpy::PyArray1;
use pyo3::prelude::*;
use ratsphere::region::{Form, Region};
use ratsphere::shape::ShapeLayer;
use std::sync::atomic::Ordering::Relaxed;

/// The pieces, the rows of all of them in turn, and how many each has.
#[pyfunction]
pub fn self_overlay<'py>(
    job: &Job,
    shapes: &Bound<'py, PyAny>,
    rules: &Rules,
    form: &str,
) -> PyResult<(Rows, Indices<'py>, Indices<'py>)> {
    let (py, shapes) = (shapes.py(), Shapes::of("layer", shapes)?);
    let (mut rows, mut counts, mut regions) = (Vec::new(), Vec::new(), Vec::new());
    let pieces = py.detach(|| {
        for piece in shapes.whole_layer(job, rules)?.self_overlay().map_err(invalid)? {
            rows.extend(piece.features.iter().map(|&row| row as i64));
            counts.push(piece.features.len() as i64);
            regions.push(piece.region);
        }
        rules.encode_tiling(job, regions, form)
    })?;
    Ok((pieces, PyArray1::from_vec(py, rows), PyArray1::from_vec(py, counts)))
}

#[pyfunction]
pub fn overlap_counts<'py>(
    job: &Job,
    shapes: &Bound<'py, PyAny>,
    rules: &Rules,
    form: &str,
) -> PyResult<(Rows, Indices<'py>)> {
    let (py, shapes) = (shapes.py(), Shapes::of("layer", shapes)?);
    let (regions, counts) = py.detach(|| -> PyResult<_> {
        let found = shapes.whole_layer(job, rules)?.overlap_counts().map_err(invalid)?;
        let (counts, regions) = found.into_iter().map(|(count, own)| (count as i64, own)).unzip();
        Ok((rules.encode_tiling(job, regions, form)?, counts))
    })?;
    Ok((regions, PyArray1::from_vec(py, counts)))
}

#[pyfunction]
pub fn coverage_clean(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rules: &Rules,
    surface: &Surface,
    gap_width: f64,
    form: &str,
) -> PyResult<Rows> {
    let (py, shapes) = (shapes.py(), Shapes::of("layer", shapes)?);
    py.detach(|| {
        let cleaned = surface.0.coverage_clean(&shapes.whole_layer(job, rules)?, gap_width);
        rules.encode_tiling(job, cleaned.map_err(invalid)?, form)
    })
}

#[pyfunction]
pub fn voronoi_polygons(
    job: &Job,
    operands: (Bound<'_, PyAny>, Option<Bound<'_, PyAny>>),
    rules: &Rules,
    surface: &Surface,
    tolerance: Option<f64>,
    form: &str,
) -> PyResult<Rows> {
    let (py, shapes) = (operands.0.py(), Shapes::of("layer", &operands.0)?);
    let mask = operands.1.map(|mask| Shapes::of("mask", &mask)).transpose()?;
    job.has_mask.store(mask.is_some(), Relaxed);
    py.detach(|| {
        let mask = mask.map_or(Ok(Region::sphere()), |mask| mask.united(job, rules))?;
        let layer = shapes.added_to(ShapeLayer::for_measuring(), job, rules)?;
        let tolerance = tolerance.unwrap_or_else(|| surface.0.voronoi_tolerance(&layer));
        let cells = surface.0.voronoi_polygons(&layer, &mask, Some(tolerance)).map_err(invalid)?;
        let followed = rules.tolerance.unwrap_or(Form::tolerance_for_cells(tolerance));
        rules.followed_within(followed).encode_tiling(job, cells, form)
    })
}
