//! GeoJSON mappings from and to WKB, which is how the other calls take and give them.

use crate::errors::invalid;
use pyo3::types::{PyDict, PyList, PyTuple};
use pyo3::{intern, prelude::*, pybacked::PyBackedStr};
use ratsphere::LatLon;
use ratsphere::io::{Geometry, Position};

/// Collections nest no deeper in real files, and one that holds itself must not overflow the stack.
const MOST_DEPTH: usize = 64;

type Object<'py> = Bound<'py, PyAny>;

fn each<T>(items: &Object<'_>, read: impl Fn(&Object<'_>) -> PyResult<T>) -> PyResult<Vec<T>> {
    items.try_iter()?.map(|item| read(&item?)).collect()
}

/// There is none for no numbers, or for two NaNs.
fn point_of(numbers: &Object<'_>) -> PyResult<Option<Position>> {
    let mut numbers = numbers.try_iter()?;
    let Some(lon) = numbers.next().transpose()? else { return Ok(None) };
    let lat = numbers.next().ok_or_else(|| invalid("a position needs two numbers"))??;
    let place = LatLon::<f64>::new(lat.extract()?, lon.extract()?);
    let altitude = numbers.next().transpose()?.and_then(|own| own.extract().ok());
    let is_empty = place.lat.is_nan() && place.lon.is_nan();
    (!is_empty).then(|| Position::unchecked(place, altitude)).transpose().map_err(invalid)
}

fn path_of(positions: &Object<'_>) -> PyResult<Vec<Position>> {
    each(positions, |own| point_of(own)?.ok_or_else(|| invalid(ratsphere::Error::NotFinite)))
}

fn geometry_of(mapping: &Object<'_>, depth: usize) -> PyResult<Geometry> {
    let kind: PyBackedStr = mapping.get_item(intern!(mapping.py(), "type"))?.extract()?;
    let content = || mapping.get_item(intern!(mapping.py(), "coordinates"));
    Ok(match &*kind {
        "Point" => Geometry::Point(point_of(&content()?)?),
        "MultiPoint" => {
            Geometry::MultiPoint(each(&content()?, point_of)?.into_iter().flatten().collect())
        }
        // shapely's mapping of a ring has a type of its own.
        "LineString" | "LinearRing" => Geometry::LineString(path_of(&content()?)?),
        "MultiLineString" => Geometry::MultiLineString(each(&content()?, path_of)?),
        "Polygon" => Geometry::Polygon(each(&content()?, path_of)?),
        "MultiPolygon" => Geometry::MultiPolygon(each(&content()?, |rings| each(rings, path_of))?),
        "GeometryCollection" if depth < MOST_DEPTH => {
            Geometry::Collection(each(&mapping.get_item("geometries")?, |part| {
                geometry_of(part, depth + 1)
            })?)
        }
        "GeometryCollection" => {
            return Err(invalid(format!("collections nest over {MOST_DEPTH} deep")));
        }
        _ => return Err(invalid(format!("a {kind} is no geometry"))),
    })
}

#[pyfunction]
pub fn wkb_of_geojson(mapping: &Object<'_>) -> PyResult<Vec<u8>> {
    geometry_of(mapping, 0).map(|geometry| geometry.to_wkb_with_altitudes())
}

fn list_of<'py, T>(
    py: Python<'py>,
    items: &[T],
    write: impl Fn(&T) -> PyResult<Object<'py>>,
) -> PyResult<Object<'py>> {
    Ok(PyList::new(py, items.iter().map(write).collect::<PyResult<Vec<_>>>()?)?.into_any())
}

fn mapping_of<'py>(py: Python<'py>, geometry: &Geometry) -> PyResult<Object<'py>> {
    let point = |position: &Position| {
        let (LatLon { lat, lon }, altitude) = (position.to_f64(), position.altitude());
        let numbers = [lon, lat, altitude.unwrap_or_default()];
        Ok(PyTuple::new(py, &numbers[..2 + usize::from(altitude.is_some())])?.into_any())
    };
    let path = |positions: &Vec<Position>| list_of(py, positions, point);
    let paths = |paths: &Vec<Vec<Position>>| list_of(py, paths, path);
    let (kind, content) = match geometry {
        Geometry::Point(own) => {
            ("Point", own.as_ref().map_or(Ok(PyTuple::empty(py).into_any()), point))
        }
        Geometry::MultiPoint(own) => ("MultiPoint", path(own)),
        Geometry::LineString(own) => ("LineString", path(own)),
        Geometry::MultiLineString(own) => ("MultiLineString", paths(own)),
        Geometry::Polygon(own) => {
            (if own.is_empty() { "MultiPolygon" } else { "Polygon" }, paths(own))
        }
        Geometry::MultiPolygon(own) => ("MultiPolygon", list_of(py, own, paths)),
        Geometry::Collection(own) => {
            ("GeometryCollection", list_of(py, own, |part| mapping_of(py, part)))
        }
        _ => return Err(invalid("GeoJSON has no such geometry")),
    };
    let mapping = PyDict::new(py);
    mapping.set_item("type", kind)?;
    mapping.set_item(
        if kind == "GeometryCollection" { "geometries" } else { "coordinates" },
        content?,
    )?;
    Ok(mapping.into_any())
}

#[pyfunction]
pub fn geojson_of_wkb<'py>(py: Python<'py>, wkb: &[u8]) -> PyResult<Object<'py>> {
    mapping_of(py, &Geometry::from_wkb_with_altitudes(wkb).map_err(invalid)?)
}

#[pyfunction]
pub fn wkb_of_wkt(text: &str) -> PyResult<Vec<u8>> {
    Ok(Geometry::from_wkt(text).map_err(invalid)?.to_wkb_with_altitudes())
}
