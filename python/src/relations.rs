//! Predicates and measures, row by row.

use crate::errors::invalid;
use crate::job::Job;
use crate::points::Floats;
use crate::shapes::Shapes;
use crate::values::{Encoded, Rows, Rules, Surface};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use ratsphere::region::Coordinates;
use ratsphere::shape::{JoinCondition, JoinMisuse, Predicate, Shape};
use ratsphere::{Error, LatLon};

type Flags<'py> = Bound<'py, PyArray1<bool>>;
type Operands<'py> = [Bound<'py, PyAny>; 2];

pub fn predicate_named(name: &str) -> PyResult<Predicate> {
    Predicate::from_name(name).ok_or_else(|| no_predicate(name))
}

fn no_predicate(name: &str) -> PyErr {
    invalid(format!("there is no predicate {name:?}"))
}

/// Python's default is "intersects", so that name cannot be told from none.
#[pyfunction]
pub fn check_join(predicate: &str, has_distance: bool) -> PyResult<()> {
    let stated = Some(predicate).filter(|&name| name != "intersects");
    JoinCondition::named(stated, has_distance).map(drop).map_err(|misuse| match misuse {
        JoinMisuse::UnknownName => no_predicate(predicate),
        JoinMisuse::MissingDistance | JoinMisuse::NeedlessDistance => {
            invalid("the predicate 'dwithin' needs a distance, and no other takes one")
        }
    })
}

/// A single value stands for all rows.
pub fn of_row(values: &[f64], row: usize) -> f64 {
    values.get(if values.len() == 1 { 0 } else { row }).copied().unwrap_or(f64::NAN)
}

fn pairs<T: Send>(
    job: &Job,
    operands: &Operands<'_>,
    rows: (usize, &Rules),
    work: impl Fn(usize, &Shape, &Shape) -> Result<T, Error> + Sync + Send,
) -> PyResult<Vec<T>> {
    pairs_or_places(job, operands, rows, |_, _| None, work)
}

/// As [`Shapes::map_pairs`], with errors that name their row.
fn pairs_or_places<T: Send>(
    job: &Job,
    [a, b]: &Operands<'_>,
    (count, rules): (usize, &Rules),
    of_places: impl Fn(usize, [LatLon; 2]) -> Option<T> + Sync + Send,
    work: impl Fn(usize, &Shape, &Shape) -> Result<T, Error> + Sync + Send,
) -> PyResult<Vec<T>> {
    let (first, second) = (Shapes::of("a", a)?, Shapes::of("b", b)?);
    let blamed = |row, a: &Shape, b: &Shape| {
        work(row, a, b).map_err(|error| crate::errors::invalid_row(row, error))
    };
    a.py().detach(|| Shapes::map_pairs([&first, &second], (job, rules), count, of_places, blamed))
}

#[pyfunction]
pub fn relate(
    job: &Job,
    operands: Operands<'_>,
    count: usize,
    rules: &Rules,
) -> PyResult<Vec<String>> {
    pairs(job, &operands, (count, rules), |_, a, b| Ok(a.relate(b)?.to_string()))
}

#[pyfunction]
pub fn holds<'py>(
    job: &Job,
    operands: Operands<'py>,
    count: usize,
    rules: &Rules,
    predicate: &str,
) -> PyResult<Flags<'py>> {
    let predicate = predicate_named(predicate)?;
    Ok(PyArray1::from_vec(
        operands[0].py(),
        pairs(job, &operands, (count, rules), |_, a, b| a.is(predicate, b))?,
    ))
}

#[pyfunction]
pub fn are_within<'py>(
    job: &Job,
    operands: Operands<'py>,
    count: usize,
    rules: &Rules,
    surface: &Surface,
    distances: PyReadonlyArray1<'py, f64>,
) -> PyResult<Flags<'py>> {
    let distances = distances.as_slice()?;
    let of_places = |row, places| {
        let most = Some(of_row(distances, row)).filter(|&most| most >= 0.0)?;
        Some(surface.0.distance_of_places(places, [rules.reading, rules.second])? <= most)
    };
    let answers = pairs_or_places(job, &operands, (count, rules), of_places, |row, a, b| {
        surface.0.are_within(a, b, of_row(distances, row))
    })?;
    Ok(PyArray1::from_vec(operands[0].py(), answers))
}

#[pyfunction]
pub fn distances<'py>(
    job: &Job,
    operands: Operands<'py>,
    count: usize,
    rules: &Rules,
    surface: &Surface,
) -> PyResult<Floats<'py>> {
    let of_places = |_, places| surface.0.distance_of_places(places, [rules.reading, rules.second]);
    let distances = pairs_or_places(job, &operands, (count, rules), of_places, |_, a, b| {
        Ok(surface.0.distance(a, b)?.unwrap_or(f64::NAN))
    })?;
    Ok(PyArray1::from_vec(operands[0].py(), distances))
}

/// Places go out as they are, since snapping could merge them.
pub fn encode_places(places: Coordinates, rules: &Rules, form: &str) -> PyResult<Encoded> {
    match form {
        "wkb" | "wkt" | "arrow" => Encoded::of_written(&places, form),
        _ => rules.encode(
            Shape::new(places, ratsphere::region::Rules::default()).map_err(invalid)?,
            form,
        ),
    }
}

/// `None` where either is empty.
#[pyfunction]
pub fn closest_points(
    job: &Job,
    operands: Operands<'_>,
    count: usize,
    rules: &Rules,
    surface: &Surface,
    form: &str,
) -> PyResult<Vec<Option<[Encoded; 2]>>> {
    let found = pairs(job, &operands, (count, rules), |_, a, b| surface.0.closest_points(a, b))?;
    let point = |place| encode_places(Coordinates::point(place), rules, form);
    found
        .into_iter()
        .map(|ends| ends.map(|[from, to]| Ok([point(from)?, point(to)?])).transpose())
        .collect()
}

/// Those of lines and rings together, or of rings alone.
#[pyfunction]
pub fn lengths<'py>(
    job: &Job,
    shapes: &Bound<'py, PyAny>,
    rules: &Rules,
    surface: &Surface,
    has_lines: bool,
) -> PyResult<Floats<'py>> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    let length = |row| {
        let shape = shapes.shape(job, row, rules)?;
        Ok(surface.0.perimeter(&shape)
            + if has_lines { surface.0.line_length(&shape) } else { 0.0 })
    };
    Ok(PyArray1::from_vec(py, py.detach(|| job.map(shapes.count(), length))?))
}

#[pyfunction]
pub fn centroids(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rules: &Rules,
    form: &str,
) -> PyResult<Rows> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    let centroid = |row| {
        shapes
            .shape(job, row, rules)?
            .centroid()
            .map(|place| encode_places(Coordinates::point(place), rules, form))
            .transpose()
    };
    py.detach(|| job.map(shapes.count(), centroid)).map(|rows| Rows::of(rows, form))
}

#[pyfunction]
pub fn points_on_surface(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rules: &Rules,
    form: &str,
) -> PyResult<Rows> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    let point = |row| {
        let place = shapes
            .shape(job, row, rules)?
            .point_on_surface()
            .map_err(|error| shapes.blame(row, error))?;
        place.map(|place| encode_places(Coordinates::point(place), rules, form)).transpose()
    };
    py.detach(|| job.map(shapes.count(), point)).map(|rows| Rows::of(rows, form))
}
