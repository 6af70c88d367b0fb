//! Buffers, simplification, hulls, boundaries and extents.

use crate::errors::invalid;
use crate::job::Job;
use crate::points::Floats;
use crate::relations::of_row;
use crate::shapes::Shapes;
use crate::values::{Encoded, Rows, Rules, Surface, of_polygons};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use ratsphere::region::{Form, Region};
use ratsphere::shape::{BufferStyle, BufferUnion, Shape, ShapeLayer};

/// A distance for each row or one for all, the tolerance, and whether to give one geometry, to have flat ends and to
/// have one side.
type Widths<'py> = (PyReadonlyArray1<'py, f64>, Option<f64>, [bool; 3]);

/// A single geometry stands for each of many distances.
#[pyfunction]
pub fn buffer(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rules: &Rules,
    surface: &Surface,
    widths: Widths<'_>,
    form: &str,
) -> PyResult<Rows> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    let (distances, tolerance, [dissolves, is_flat, is_single_sided]) =
        (widths.0.as_slice()?, widths.1, widths.2);
    let style = BufferStyle::chosen(is_flat, is_single_sided);
    let rules_within = |followed: f64| rules.followed_within(rules.tolerance.unwrap_or(followed));
    let encode_within =
        |buffer: Region, followed| rules_within(followed).encode_region(buffer, form);
    let encode =
        |buffer, metres| encode_within(buffer, Form::tolerance_for_buffer(metres, tolerance));
    let count = if shapes.count() == 1 { distances.len() } else { shapes.count() };
    let buffer_of = |row: usize, scratch: &mut Shape| {
        let shape = shapes.shape_in(scratch, job, row.min(shapes.count() - 1), rules)?;
        surface
            .0
            .styled_buffer(&shape, of_row(distances, row), tolerance, style)
            .map_err(|error| shapes.blame(row, error))
    };
    py.detach(|| match distances {
        _ if !dissolves => job.map_with(count, |row, scratch| {
            let metres = of_row(distances, row);
            if form == "exact" || style != BufferStyle::Round {
                return encode(buffer_of(row, scratch)?, metres);
            }
            let shape = shapes.shape_in(scratch, job, row.min(shapes.count() - 1), rules)?;
            let written = rules_within(Form::tolerance_for_buffer(metres, tolerance)).form;
            let polygons = surface.0.written_buffer(&shape, metres, tolerance, written);
            Encoded::of_written(
                &of_polygons(polygons.map_err(|error| shapes.blame(row, error))?),
                form,
            )
        }),
        &[metres] if style == BufferStyle::Round => {
            let layer = shapes.added_to(ShapeLayer::for_measuring(), job, rules)?;
            let source = layer.into_source().map_err(invalid)?;
            let buffer = surface.0.buffer_region(&source, metres, tolerance).map_err(invalid)?;
            Ok(vec![encode(buffer, metres)?])
        }
        _ => {
            let mut all = BufferUnion::default();
            for (row, buffer) in job.map_with(count, buffer_of)?.into_iter().enumerate() {
                all.add(&buffer, of_row(distances, row)).map_err(invalid)?;
            }
            let (union, followed) = all.finish(tolerance, job.threads).map_err(invalid)?;
            Ok(vec![encode_within(union, followed)?])
        }
    })
    .map(|rows| Rows::of(rows, form))
}

#[pyfunction]
pub fn simplify(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rules: &Rules,
    surface: &Surface,
    tolerance: f64,
    form: &str,
) -> PyResult<Rows> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    let written = if form == "exact" { Form::Sphere } else { rules.form };
    py.detach(|| {
        let given =
            job.map(shapes.count(), |row| Ok(shapes.shape(job, row, rules)?.into_owned()))?;
        let (simple, written) = surface
            .0
            .simplify_for(&given, tolerance, (written, rules.tolerance))
            .map_err(invalid)?;
        let rules = rules.in_form(written);
        job.map(simple.len(), |row| rules.encode(simple[row].clone(), form))
    })
    .map(|rows| Rows::of(rows, form))
}

#[pyfunction]
pub fn convex_hulls(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rules: &Rules,
    form: &str,
) -> PyResult<Rows> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    py.detach(|| {
        job.map(shapes.count(), |row| {
            rules.encode(shapes.shape(job, row, rules)?.convex_hull().map_err(invalid)?, form)
        })
    })
    .map(|rows| Rows::of(rows, form))
}

#[pyfunction]
pub fn boundaries(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rules: &Rules,
    form: &str,
) -> PyResult<Rows> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    let boundary = |row| {
        let boundary = shapes.shape(job, row, rules)?.boundary();
        rules.encode(boundary.map_err(|error| shapes.blame(row, error))?, form)
    };
    py.detach(|| job.map(shapes.count(), boundary)).map(|rows| Rows::of(rows, form))
}

/// West, south, east and north for each row.
#[pyfunction]
pub fn bounding_boxes<'py>(
    job: &Job,
    shapes: &Bound<'py, PyAny>,
    rules: &Rules,
) -> PyResult<Floats<'py>> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    let sides = |row| {
        Ok(shapes
            .shape(job, row, rules)?
            .bounding_box()
            .map_or([f64::NAN; 4], |found| [found.west, found.south, found.east, found.north]))
    };
    Ok(PyArray1::from_vec(py, py.detach(|| job.map(shapes.count(), sides))?.into_flattened()))
}

/// The latitude, the longitude and the radius in degrees for each row.
#[pyfunction]
pub fn enclosing_caps<'py>(
    job: &Job,
    shapes: &Bound<'py, PyAny>,
    rules: &Rules,
) -> PyResult<Floats<'py>> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    let cap = |row| {
        let cap = shapes.shape(job, row, rules)?.enclosing_cap().map_err(invalid)?;
        Ok(cap
            .map_or([f64::NAN; 3], |cap| [cap.center.lat, cap.center.lon, cap.radius.to_degrees()]))
    };
    Ok(PyArray1::from_vec(py, py.detach(|| job.map(shapes.count(), cap))?.into_flattened()))
}
