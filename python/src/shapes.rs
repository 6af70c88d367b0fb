//! Polygons in each form that Python gives and takes.

use crate::errors::{invalid, invalid_row};
use crate::job::Job;
use crate::regions::Region;
use numpy::{PyReadonlyArray3, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyBytes, PyList, PyString};
use ratsphere::io::{Fault, Geometry};
use ratsphere::region::{self, Layer};
use ratsphere::{LatLon, Precision};
use std::borrow::Cow;

/// The command's default tolerances.
const READ_METRES: f64 = 1.0;
const WRITTEN_METRES: f64 = 10.0;

pub type Polygons = Vec<Vec<Vec<LatLon>>>;

/// The same, with each place as its longitude and latitude.
pub type Coordinates = Vec<Vec<Vec<(f64, f64)>>>;

#[pyclass(frozen, module = "ratsphere._native")]
pub struct Rules {
    pub reading: region::Rules,
    is_oriented: bool,
    pub written_tolerance: f64,
}

#[pymethods]
impl Rules {
    #[new]
    fn new(
        precision: u32,
        is_flat: bool,
        tolerance: Option<f64>,
        is_oriented: bool,
    ) -> PyResult<Self> {
        let rules = region::Rules::default().oriented(is_oriented);
        let rules = Precision::new(precision).and_then(|bits| rules.with_precision(bits));
        let rules = rules.map_err(invalid)?;
        let reading =
            if is_flat { rules.flat_edges(tolerance.unwrap_or(READ_METRES)) } else { rules };
        Ok(Self { reading, is_oriented, written_tolerance: tolerance.unwrap_or(WRITTEN_METRES) })
    }
}

/// A region on its way to Python.
#[derive(IntoPyObject)]
pub enum Encoded {
    Region(Region),
    Wkb(Vec<u8>),
    Wkt(String),
}

impl Rules {
    /// Written so that these rules read it back. Only oriented rules can read every uncut region.
    pub fn geometry(&self, region: &region::Region) -> Geometry {
        if self.is_oriented {
            Geometry::from_region(region)
        } else {
            Geometry::from_flat_region(region, self.written_tolerance)
        }
    }

    pub fn encode(&self, region: region::Region, form: &str) -> Encoded {
        match form {
            "wkb" => Encoded::Wkb(self.geometry(&region).to_wkb()),
            "wkt" => Encoded::Wkt(self.geometry(&region).to_wkt()),
            _ => Encoded::Region(Region(region)),
        }
    }
}

/// A point or a line is refused, since taking it as empty would hide a mistake.
pub fn polygons_of(geometry: &Geometry) -> Result<Polygons, Fault> {
    match geometry {
        Geometry::Polygon(_) | Geometry::MultiPolygon(_) | Geometry::Collection(_) => {
            Ok(geometry.polygons())
        }
        _ => Err(Fault::new("it is a point or a line, and no polygon")),
    }
}

pub enum Shape {
    Region(Py<Region>),
    Wkb(PyBackedBytes),
    Wkt(PyBackedStr),
    Polygons(Polygons),
}

impl Shape {
    fn of(item: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(if let Ok(region) = item.cast::<Region>() {
            Self::Region(region.clone().unbind())
        } else if item.is_instance_of::<PyBytes>() {
            Self::Wkb(item.extract()?)
        } else if item.is_instance_of::<PyString>() {
            Self::Wkt(item.extract()?)
        } else {
            let ring =
                |ring: Vec<_>| ring.into_iter().map(|(lon, lat)| LatLon::new(lat, lon)).collect();
            let polygon = |rings: Vec<_>| rings.into_iter().map(ring).collect();
            Self::Polygons(item.extract::<Coordinates>()?.into_iter().map(polygon).collect())
        })
    }
}

/// One argument of a call. Errors name it and the row.
pub struct Shapes {
    name: &'static str,
    rows: Rows,
}

enum Rows {
    List(Vec<Shape>),
    /// The corners of all cells, and how many each has.
    Grid(Vec<LatLon>, usize),
}

/// A row, once it is parsed.
pub enum Parsed<'a> {
    Region(&'a region::Region),
    Polygons(Cow<'a, Polygons>),
    Ring(&'a [LatLon]),
}

impl Shapes {
    /// From a list of shapes, or an array of latitudes and longitudes of shape (cells, corners, 2).
    pub fn of(name: &'static str, source: &Bound<'_, PyAny>) -> PyResult<Self> {
        let rows = if let Ok(list) = source.cast::<PyList>() {
            let shape = |(row, item)| {
                Shape::of(&item).map_err(|error| invalid(format!("{name}, row {row}: {error}")))
            };
            Rows::List(list.iter().enumerate().map(shape).collect::<PyResult<_>>()?)
        } else {
            let grid: PyReadonlyArray3<'_, f64> = source.extract()?;
            let places =
                grid.as_slice()?.as_chunks().0.iter().map(|&[lat, lon]| LatLon::new(lat, lon));
            Rows::Grid(places.collect(), grid.shape()[1].max(1))
        };
        Ok(Self { name, rows })
    }

    pub fn count(&self) -> usize {
        match &self.rows {
            Rows::List(shapes) => shapes.len(),
            Rows::Grid(places, corners) => places.len() / corners,
        }
    }

    /// Which way a grid's cells run depends only on the order of its axes.
    pub fn reading(&self, rules: &Rules) -> region::Rules {
        match self.rows {
            Rows::List(_) => rules.reading,
            Rows::Grid(..) => rules.reading.oriented(false),
        }
    }

    pub fn blame(&self, row: usize, cause: impl std::fmt::Display) -> PyErr {
        invalid(format!("{}, row {row}: {cause}", self.name))
    }

    pub fn parse(&self, row: usize) -> PyResult<Parsed<'_>> {
        let geometry = match &self.rows {
            Rows::Grid(places, corners) => {
                return Ok(Parsed::Ring(&places[row * corners..][..*corners]));
            }
            Rows::List(shapes) => match shapes
                .get(row)
                .ok_or_else(|| invalid_row(row, "it is missing"))?
            {
                Shape::Region(region) => return Ok(Parsed::Region(&region.get().0)),
                Shape::Polygons(polygons) => return Ok(Parsed::Polygons(Cow::Borrowed(polygons))),
                Shape::Wkb(bytes) => Geometry::from_wkb(bytes),
                Shape::Wkt(text) => Geometry::from_wkt(text),
            },
        };
        let polygons = geometry.and_then(|geometry| polygons_of(&geometry));
        Ok(Parsed::Polygons(Cow::Owned(polygons.map_err(|fault| self.blame(row, fault))?)))
    }

    pub fn region(&self, row: usize, rules: &Rules) -> PyResult<Cow<'_, region::Region>> {
        let repaired = match self.parse(row)? {
            Parsed::Region(region) => return Ok(Cow::Borrowed(region)),
            Parsed::Polygons(polygons) => region::Region::from_polygons(&*polygons, rules.reading),
            Parsed::Ring(ring) => region::Region::from_polygons([[ring]], self.reading(rules)),
        };
        repaired.map(Cow::Owned).map_err(|error| self.blame(row, error))
    }

    /// A layer with a feature for each of these rows.
    pub fn layer(&self, job: &Job, rows: std::ops::Range<usize>, rules: &Rules) -> PyResult<Layer> {
        let mut layer = Layer::new(self.reading(rules));
        for row in rows {
            job.check()?;
            let added = match self.parse(row)? {
                Parsed::Region(region) => layer.add_region(region),
                Parsed::Polygons(polygons) => layer.add_polygons(&*polygons),
                Parsed::Ring(ring) => layer.add_polygons([[ring]]),
            };
            added.map_err(|error| self.blame(row, error))?;
        }
        Ok(layer)
    }

    pub fn whole_layer(&self, job: &Job, rules: &Rules) -> PyResult<Layer> {
        self.layer(job, 0..self.count(), rules)
    }
}
