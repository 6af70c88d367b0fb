//! Visits, distances along lines, and directions.

use crate::errors::invalid_row;
use crate::index::Index;
use crate::job::Job;
use crate::points::{Floats, Indices};
use crate::regions::pair_arrays;
use crate::relations::{encode_places, of_row};
use crate::shapes::{Parsed, Shapes};
use crate::values::{Rows, Rules, Surface};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use ratsphere::Error;
use ratsphere::region::{self, Coordinates, Form};
use ratsphere::shape::{MeasuredLines, Shape, ShapeIndex, Track};
use std::sync::atomic::Ordering::Relaxed;

/// The rows of the lines and of the zones, and the starts and the ends.
type Visits<'py> = ((Indices<'py>, Indices<'py>), (Floats<'py>, Floats<'py>));

/// A number for each row, or one for all.
type Numbers<'py> = PyReadonlyArray1<'py, f64>;

/// How many rows there are, and whether distances are shares of a line's length.
type Along = (usize, bool);

#[pyfunction]
pub fn visits<'py>(
    job: &Job,
    operands: [Bound<'py, PyAny>; 2],
    rules: &Rules,
    surface: &Surface,
) -> PyResult<Visits<'py>> {
    let (py, given) = (operands[0].py(), operands[1].cast::<Index>().ok().map(Bound::get));
    let (lines, zones) = (Shapes::of("lines", &operands[0])?, Shapes::of("zones", &operands[1])?);
    job.has_mask.store(true, Relaxed);
    let visits_of = |row: usize, zones: &ShapeIndex| {
        let (coordinates, reading) = match lines.parse(row)? {
            Parsed::Missing => return Ok(Vec::new()),
            Parsed::Region(_) => return Err(lines.blame(row, Error::NotALine)),
            Parsed::Shape(shape) => {
                (shape.written(Form::Sphere), region::Rules::default().arc_edges())
            }
            Parsed::Coordinates(given) => (given, lines.reading(rules)),
        };
        let track = Track::new(coordinates, reading, &surface.0)
            .map_err(|error| lines.blame(row, error))?;
        lines.note(job, row, Ok(track.doubts()))?;
        zones.visits(&track).map_err(|error| lines.blame(row, error))
    };
    let found = py.detach(|| {
        let index = match given {
            Some(index) => &index.0,
            None => &ShapeIndex::new(
                job.map(zones.count(), |row| Ok(zones.shape(job, row, rules)?.into_owned()))?,
            ),
        };
        job.map(lines.count(), |row| visits_of(row, index))
    })?;
    let all = || {
        found.iter().enumerate().flat_map(|(row, own)| own.iter().map(move |visit| (row, visit)))
    };
    let (starts, ends) = all().map(|(_, visit)| (visit.start, visit.end)).unzip();
    Ok((
        pair_arrays(py, all().map(|(row, visit)| (row, visit.zone))),
        (PyArray1::from_vec(py, starts), PyArray1::from_vec(py, ends)),
    ))
}

/// Runs `work` on each row's lines, with the length that is 1. A single geometry is measured once for all rows.
fn map_measured<T: Send>(
    (job, rules, surface): (&Job, &Rules, &Surface),
    lines: &Shapes,
    (count, is_normalized): Along,
    work: impl Fn(usize, &MeasuredLines<'_>, f64, &mut Shape) -> PyResult<T> + Sync,
) -> PyResult<Vec<T>> {
    let with = |row, measured: &MeasuredLines<'_>, scratch: &mut Shape| {
        work(row, measured, if is_normalized { measured.length() } else { 1.0 }, scratch)
    };
    if lines.count() == 1 {
        let shape = lines.shape(job, 0, rules)?;
        let only = shape.only_lines();
        let measured = surface.0.measured_lines(&only, f64::INFINITY);
        return job.map_with(count, |row, scratch| with(row, &measured, scratch));
    }
    job.map_with(count, |row, scratch| {
        let shape = lines.shape(job, row, rules)?;
        with(row, &surface.0.measured_lines(&shape.only_lines(), f64::INFINITY), scratch)
    })
}

#[pyfunction]
pub fn distances_along<'py>(
    job: &Job,
    operands: [Bound<'py, PyAny>; 2],
    along: Along,
    rules: &Rules,
    surface: &Surface,
) -> PyResult<Floats<'py>> {
    let (py, lines, others) =
        (operands[0].py(), Shapes::of("a", &operands[0])?, Shapes::of("b", &operands[1])?);
    let distances = py.detach(|| {
        let only = (others.count() == 1).then(|| others.shape(job, 0, rules)).transpose()?;
        map_measured((job, rules, surface), &lines, along, |row, measured, unit, scratch| {
            let distance = match &only {
                Some(only) => measured.distance_to(only),
                None => measured.distance_to(&*others.shape_in(scratch, job, row, rules)?),
            };
            let distance = distance.map_err(|error| invalid_row(row, error))?;
            Ok(distance.map_or(f64::NAN, |own| if own > 0.0 { own / unit } else { 0.0 }))
        })
    })?;
    Ok(PyArray1::from_vec(py, distances))
}

/// A distance in some unit. An infinite one stays so on a line without length.
fn in_metres(distance: f64, unit: f64) -> f64 {
    if distance.is_finite() { distance * unit } else { distance }
}

/// `None` where a distance is NaN.
#[pyfunction]
pub fn substrings(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rows: (Along, [Numbers<'_>; 2]),
    rules: &Rules,
    surface: &Surface,
    form: &str,
) -> PyResult<Rows> {
    let (py, lines, given) =
        (shapes.py(), Shapes::of("lines", shapes)?, [rows.1[0].as_slice()?, rows.1[1].as_slice()?]);
    let along = rows.0;
    let between = |row, measured: &MeasuredLines<'_>, unit, _: &mut Shape| match measured
        .between(given.map(|own| in_metres(of_row(own, row), unit)))
    {
        Err(Error::InvalidDistance) => Ok(None),
        part => rules.encode(part.map_err(|error| lines.blame(row, error))?, form).map(Some),
    };
    py.detach(|| map_measured((job, rules, surface), &lines, along, between))
        .map(|rows| Rows::of(rows, form))
}

#[pyfunction]
pub fn points_along(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rows: (Along, Numbers<'_>),
    rules: &Rules,
    surface: &Surface,
    form: &str,
) -> PyResult<Rows> {
    let (py, lines, along, distances) =
        (shapes.py(), Shapes::of("lines", shapes)?, rows.0, rows.1.as_slice()?);
    let encode = |row, place: Result<Option<_>, Error>| {
        let place = place.map_err(|error| lines.blame(row, error))?;
        place.map(|place| encode_places(Coordinates::point(place), rules, form)).transpose()
    };
    py.detach(|| match along {
        // Each line is measured only as far as its own point.
        (count, false) if lines.count() > 1 => job.map(count, |row| {
            encode(
                row,
                surface.0.point_along(&*lines.shape(job, row, rules)?, of_row(distances, row)),
            )
        }),
        _ => map_measured((job, rules, surface), &lines, along, |row, measured, unit, _| {
            encode(row, measured.point_at(in_metres(of_row(distances, row), unit)))
        }),
    })
    .map(|rows| Rows::of(rows, form))
}

#[pyfunction]
pub fn segmentize(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rows: (usize, Numbers<'_>),
    rules: &Rules,
    surface: &Surface,
    form: &str,
) -> PyResult<Rows> {
    let (py, shapes, count, lengths) =
        (shapes.py(), Shapes::of("geometries", shapes)?, rows.0, rows.1.as_slice()?);
    let parted = |row: usize| {
        let shape = shapes.shape(job, row.min(shapes.count() - 1), rules)?;
        let parted = surface.0.segmentize(&shape, of_row(lengths, row));
        rules.encode(parted.map_err(|error| shapes.blame(row, error))?, form)
    };
    py.detach(|| job.map(count, parted)).map(|rows| Rows::of(rows, form))
}

#[pyfunction]
pub fn azimuths<'py>(
    job: &Job,
    operands: [Bound<'py, PyAny>; 2],
    count: usize,
    surface: &Surface,
) -> PyResult<Floats<'py>> {
    let (py, a, b) =
        (operands[0].py(), Shapes::of("a", &operands[0])?, Shapes::of("b", &operands[1])?);
    let azimuth = |row| {
        let Some((from, to)) = a.only_place(row)?.zip(b.only_place(row)?) else {
            return Ok(f64::NAN);
        };
        Ok(surface
            .0
            .azimuth(from, to)
            .map_err(|error| invalid_row(row, error))?
            .unwrap_or(f64::NAN))
    };
    Ok(PyArray1::from_vec(py, py.detach(|| job.map(count, azimuth))?))
}

/// `None` where the point is missing or a number is NaN.
#[pyfunction]
pub fn destinations(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rows: (usize, [Numbers<'_>; 2]),
    rules: &Rules,
    surface: &Surface,
    form: &str,
) -> PyResult<Rows> {
    let (py, points, given) =
        (shapes.py(), Shapes::of("a", shapes)?, [rows.1[0].as_slice()?, rows.1[1].as_slice()?]);
    let count = rows.0;
    let destination = |row| {
        let [azimuth, distance] = given.map(|own| of_row(own, row));
        if azimuth.is_infinite() {
            return Err(invalid_row(row, "the azimuth is infinite"));
        }
        let from = points.only_place(row)?.filter(|_| !(azimuth.is_nan() || distance.is_nan()));
        let place = from.map(|from| surface.0.destination(from, azimuth, distance)).transpose();
        let place = place.map_err(|error| points.blame(row, error))?;
        place.map(|place| encode_places(Coordinates::point(place), rules, form)).transpose()
    };
    py.detach(|| job.map(count, destination)).map(|rows| Rows::of(rows, form))
}
