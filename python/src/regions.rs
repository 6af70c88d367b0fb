//! Operations on arrays of regions.

use crate::errors::invalid;
use crate::job::Job;
use crate::limbs::Limbs;
use crate::points::{Floats, Indices};
use crate::shapes::{Parsed, Shapes};
use crate::values::{Encoded, Rows, Rules, Surface, geometry_of, of_polygons};
use numpy::{PyArray1, PyReadonlyArray3};
use pyo3::prelude::*;
use ratsphere::io::Geometry;
use ratsphere::region::{Containment, Operation, Repair};
use ratsphere::shape::{Shape, ShapeLayer};
use std::sync::atomic::Ordering::Relaxed;

pub use crate::values::Region;

/// `None` for a row that stays as it is: one that is missing or exact, or has no polygon. With
/// `keeps_rings`, so does a plain ring that would be written just as it came. Lines change only if the
/// user has asked for a map.
#[pyfunction]
pub fn repair(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rules: &Rules,
    form: &str,
    keeps_rings: bool,
) -> PyResult<Rows> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    let cuts_lines = rules.is_for_sphere == Some(false) && form != "exact";
    let with_cut_lines = |row, own: &Geometry| {
        own.with_lines_on_map(shapes.reading(rules), rules.form)
            .map_err(|error| shapes.blame(row, error))
    };
    let repaired = |row| {
        let given = match shapes.parse(row)? {
            Parsed::Coordinates(given) if given.dimension() == 2 => given,
            Parsed::Coordinates(given) if cuts_lines && !given.lines.is_empty() => {
                let own = shapes.geometry(row).map_or_else(|| geometry_of(&given), Ok)?;
                let cut = with_cut_lines(row, &own)?;
                return Ok((cut != own).then(|| Encoded::of_geometry(&cut, form)));
            }
            Parsed::Region(_) | Parsed::Shape(_) if form != "exact" => {
                return rules.encode(shapes.shape(job, row, rules)?.into_owned(), form).map(Some);
            }
            _ => return Ok(None),
        };
        let has_others = given.has_points_or_lines();
        if has_others && form == "exact" {
            return rules.encode(shapes.shape(job, row, rules)?.into_owned(), form).map(Some);
        }
        let repair = Repair::without_faults(given, shapes.reading(rules), rules.form)
            .map_err(|error| shapes.blame(row, error))?;
        shapes.note(job, row, Ok(repair.doubts))?;
        if form == "exact" {
            return Ok(Some(Encoded::Region(Box::new(Region(repair.region)))));
        }
        let polygons = repair.polygons();
        if keeps_rings && shapes.open_ring(row).is_some_and(|ring| polygons == [[ring]]) {
            return Ok(None);
        }
        let written = of_polygons(polygons);
        let Some(collection) = has_others.then(|| shapes.geometry(row)).flatten() else {
            return Encoded::of_written(&written, form).map(Some);
        };
        let rest = if cuts_lines { with_cut_lines(row, &collection)? } else { collection };
        let whole = rest.with_polygons(geometry_of(&written)?);
        Ok(Some(Encoded::of_geometry(&whole, form)))
    };
    py.detach(|| job.map(shapes.count(), repaired)).map(|rows| Rows::of(rows, form))
}

#[pyfunction]
pub fn faults(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rules: &Rules,
) -> PyResult<Vec<Vec<&'static str>>> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    let names = |row| {
        let Parsed::Coordinates(given) = shapes.parse(row)? else { return Ok(Vec::new()) };
        let repair = Repair::new(given, shapes.reading(rules), rules.form);
        Ok(repair.map_err(|error| shapes.blame(row, error))?.faults.names().collect())
    };
    py.detach(|| job.map(shapes.count(), names))
}

/// Without a surface, in steradians and of polygons only.
#[pyfunction]
pub fn areas<'py>(
    job: &Job,
    shapes: &Bound<'py, PyAny>,
    rules: &Rules,
    surface: Option<&Surface>,
) -> PyResult<Floats<'py>> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    let area = |row| match surface {
        Some(surface) => Ok(surface.0.area(&*shapes.shape(job, row, rules)?)),
        None => Ok(shapes.region(job, row, rules)?.area()),
    };
    Ok(PyArray1::from_vec(py, py.detach(|| job.map(shapes.count(), area))?))
}

/// An operand of one shape stands for all rows.
#[pyfunction]
pub fn overlay(
    job: &Job,
    operation: &str,
    operands: [Bound<'_, PyAny>; 2],
    count: usize,
    rules: &Rules,
    form: &str,
) -> PyResult<Rows> {
    let (a, b) = (Shapes::of("a", &operands[0])?, Shapes::of("b", &operands[1])?);
    let operation = match operation {
        "union" => Operation::Union,
        "intersection" => Operation::Intersection,
        "difference" => Operation::Difference,
        "xor" => Operation::Xor,
        _ => return Err(invalid("there is no such operation")),
    };
    operands[0]
        .py()
        .detach(|| {
            Shapes::map_pairs(
                [&a, &b],
                (job, rules),
                count,
                |_, _| None,
                |row, first, second| {
                    let result = if first.needs_one_pass(second, operation) {
                        a.layer_of_row(row, rules)?.overlay(&b.layer_of_row(row, rules)?, operation)
                    } else {
                        first.overlay(second, operation)
                    };
                    rules.encode(result.map_err(invalid)?, form)
                },
            )
        })
        .map(|rows| Rows::of(rows, form))
}

/// `mask` is the union of its rows' polygons.
#[pyfunction]
pub fn clip(
    job: &Job,
    operands: [Bound<'_, PyAny>; 2],
    is_outside: bool,
    rules: &Rules,
    form: &str,
) -> PyResult<Rows> {
    let (shapes, mask) =
        (Shapes::of("geometries", &operands[0])?, Shapes::of("mask", &operands[1])?);
    job.has_mask.store(true, Relaxed);
    operands[0]
        .py()
        .detach(|| {
            let mask = Shape::from(mask.united(job, rules)?);
            job.map_with(shapes.count(), |row, scratch| {
                let shape = shapes.shape_in(scratch, job, row, rules)?;
                rules.encode(shape.clip_to(&mask, is_outside).map_err(invalid)?, form)
            })
        })
        .map(|rows| Rows::of(rows, form))
}

/// In the form "region", only polygons count.
#[pyfunction]
pub fn union_all(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rules: &Rules,
    form: &str,
) -> PyResult<Encoded> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    py.detach(|| match form {
        "region" => Ok(Encoded::Region(Box::new(Region(shapes.united(job, rules)?)))),
        "shape" if shapes.count() == 1 => {
            rules.encode(shapes.shape(job, 0, rules)?.into_owned(), form)
        }
        _ => rules.encode(
            shapes.added_to(ShapeLayer::default(), job, rules)?.union().map_err(invalid)?,
            form,
        ),
    })
}

/// One shape or one point stands for all rows.
#[pyfunction]
pub fn contains<'py>(
    job: &Job,
    shapes: &Bound<'py, PyAny>,
    points: PyReadonlyArray3<'py, i64>,
    rules: &Rules,
) -> PyResult<Bound<'py, PyArray1<bool>>> {
    let (py, shapes, points) =
        (shapes.py(), Shapes::of("geometries", shapes)?, Limbs::of(&points)?);
    let found = py.detach(|| {
        if shapes.count() == 1 {
            return shapes.locate(job, (0, rules), &points.points(job)?);
        }
        let point = |row| points.point(if points.count == 1 { 0 } else { row });
        job.map(shapes.count(), |row| Ok(shapes.locate(job, (row, rules), &[point(row)?])?[0]))
    })?;
    Ok(PyArray1::from_iter(py, found.into_iter().map(|found| found != Containment::Outside)))
}

#[pyfunction]
pub fn locate<'py>(
    job: &Job,
    shapes: &Bound<'py, PyAny>,
    points: PyReadonlyArray3<'py, i64>,
    rules: &Rules,
) -> PyResult<(Indices<'py>, Indices<'py>)> {
    let (py, shapes, points) =
        (shapes.py(), Shapes::of("geometries", shapes)?, Limbs::of(&points)?);
    let (points, features) = py.detach(|| -> PyResult<(Vec<i64>, Vec<i64>)> {
        let index = shapes.whole_layer(job, rules)?.index().map_err(invalid)?;
        let hits = index.locate_batch(&points.points(job)?, job.threads);
        Ok(hits.iter().map(|hit| (hit.point as i64, hit.feature as i64)).unzip())
    })?;
    Ok((PyArray1::from_vec(py, points), PyArray1::from_vec(py, features)))
}

/// Reads both operands side by side.
fn with_layers<L: Send, T: Send>(
    job: &Job,
    [a, b]: &[Bound<'_, PyAny>; 2],
    read: impl Fn(&Shapes) -> PyResult<L> + Sync + Send,
    work: impl FnOnce(&L, &L) -> PyResult<T> + Send,
) -> PyResult<T> {
    let operands = [Shapes::of("a", a)?, Shapes::of("b", b)?];
    a.py().detach(move || {
        let layers = job.map(2, |side| read(&operands[side]))?;
        drop(operands);
        work(&layers[0], &layers[1])
    })
}

pub fn pair_arrays(
    py: Python<'_>,
    pairs: impl Iterator<Item = (usize, usize)>,
) -> (Indices<'_>, Indices<'_>) {
    let (firsts, seconds) = pairs.map(|(first, second)| (first as i64, second as i64)).unzip();
    (PyArray1::from_vec(py, firsts), PyArray1::from_vec(py, seconds))
}

#[pyfunction]
pub fn overlaps<'py>(
    py: Python<'py>,
    job: &Job,
    operands: [Bound<'py, PyAny>; 2],
    rules: &Rules,
) -> PyResult<(Floats<'py>, (Indices<'py>, Indices<'py>))> {
    let pairs = with_layers(
        job,
        &operands,
        |shapes| shapes.whole_layer(job, rules),
        |a, b| a.overlaps(b).map_err(invalid),
    )?
    .pairs;
    Ok((
        PyArray1::from_iter(py, pairs.iter().map(|pair| pair.area)),
        pair_arrays(py, pairs.iter().map(|pair| (pair.first, pair.second))),
    ))
}

#[pyfunction]
pub fn pieces<'py>(
    py: Python<'py>,
    job: &Job,
    operands: [Bound<'py, PyAny>; 2],
    rules: &Rules,
    form: &str,
) -> PyResult<(Rows, (Indices<'py>, Indices<'py>))> {
    let read = |shapes: &Shapes| shapes.added_to(ShapeLayer::default(), job, rules);
    let (encoded, pairs) = with_layers(job, &operands, read, |a, b| {
        let pieces = a.pieces(b).map_err(invalid)?;
        let pairs = Vec::from_iter(pieces.iter().map(|piece| (piece.first, piece.second)));
        let shapes = pieces.into_iter().map(|piece| piece.shape).collect();
        Ok((rules.encode_together(job, shapes, form)?, pairs))
    })?;
    Ok((Rows::of(encoded, form), pair_arrays(py, pairs.into_iter())))
}

/// The WKB of some `parts` of an overlay of polygons: the pieces, the rest of each of `a`, and that of each of
/// `b`. A rest has −1 for its row in the other.
#[pyfunction]
pub fn partition<'py>(
    py: Python<'py>,
    job: &Job,
    operands: [Bound<'py, PyAny>; 2],
    rules: &Rules,
    parts: [bool; 3],
) -> PyResult<(Rows, (Indices<'py>, Indices<'py>))> {
    let read =
        |shapes: &Shapes| Ok((shapes.added_to(ShapeLayer::default(), job, rules)?, shapes.count()));
    let (encoded, pairs) = with_layers(job, &operands, read, |(a, count), (b, _)| {
        let (pieces, rests) = a.partition(b).map_err(invalid)?;
        let pieces =
            pieces.into_iter().filter(|_| parts[0]).map(|own| ((own.first, own.second), own.shape));
        let rests = rests.into_iter().enumerate().filter_map(|(number, rest)| {
            let (part, rows) = number
                .checked_sub(*count)
                .map_or((1, (number, usize::MAX)), |row| (2, (usize::MAX, row)));
            (parts[part] && !rest.is_empty()).then(|| (rows, Shape::from(rest)))
        });
        let (pairs, shapes): (Vec<_>, _) = pieces.chain(rests).unzip();
        Ok((rules.encode_together(job, shapes, "wkb")?, pairs))
    })?;
    Ok((Rows::of(encoded, "wkb"), pair_arrays(py, pairs.into_iter())))
}
