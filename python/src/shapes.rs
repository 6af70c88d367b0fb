//! Polygons in each form that Python gives and takes.

use crate::errors::{invalid, invalid_row};
use crate::job::Job;
use crate::regions::Region;
use numpy::{PyReadonlyArray3, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyBytes, PyList, PyString};
use ratsphere::io::Geometry;
use ratsphere::region::{self, Layer};
use ratsphere::{LatLon, Precision};
use std::borrow::Cow;

/// The command's default tolerances.
const READ_METRES: f64 = 1.0;
const WRITTEN_METRES: f64 = 10.0;

pub const ENCLOSE_NOTHING: &str = "points and lines enclose nothing, and are left out";
pub const FULL_TURN: &str = "an edge is written as 360° long, and vanishes as an arc; \
    Rules(edges='flat') follows the longitudes as written";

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
        let rules = Precision::new(precision).and_then(|bits| rules.precision(bits));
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

    pub fn loses_full_turn(&self, polygons: &Polygons) -> bool {
        polygons.iter().flatten().any(|ring| self.reading.loses_full_turn(ring))
    }

    pub fn encode(&self, region: region::Region, form: &str) -> Encoded {
        match form {
            "wkb" => Encoded::Wkb(self.geometry(&region).to_wkb()),
            "wkt" => Encoded::Wkt(self.geometry(&region).to_wkt()),
            _ => Encoded::Region(Region(region)),
        }
    }
}

pub fn has_points_or_lines(geometry: &Geometry) -> bool {
    match geometry {
        Geometry::Polygon(_) | Geometry::MultiPolygon(_) => false,
        Geometry::Collection(parts) => parts.iter().any(has_points_or_lines),
        _ => true,
    }
}

pub enum Shape {
    Missing,
    Region(Py<Region>),
    Wkb(PyBackedBytes),
    Wkt(PyBackedStr),
    Polygons(Polygons),
}

impl Shape {
    fn of(item: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(if item.is_none() {
            Self::Missing
        } else if let Ok(region) = item.cast::<Region>() {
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

    /// `None` for a point or a line.
    pub fn parse(&self, job: &Job, row: usize) -> PyResult<Option<Parsed<'_>>> {
        let shapes = match &self.rows {
            Rows::List(shapes) => shapes,
            Rows::Grid(places, corners) => {
                return Ok(Some(Parsed::Ring(&places[row * corners..][..*corners])));
            }
        };
        let owned = |polygons| Some(Parsed::Polygons(Cow::Owned(polygons)));
        let geometry = match shapes.get(row).ok_or_else(|| invalid_row(row, "it is missing"))? {
            Shape::Missing => return Ok(owned(Vec::new())),
            Shape::Region(region) => return Ok(Some(Parsed::Region(&region.get().0))),
            Shape::Polygons(polygons) => {
                return Ok(Some(Parsed::Polygons(Cow::Borrowed(polygons))));
            }
            Shape::Wkb(bytes) => Geometry::from_wkb(bytes),
            Shape::Wkt(text) => Geometry::from_wkt(text),
        };
        let geometry = geometry.map_err(|error| self.blame(row, error))?;
        if has_points_or_lines(&geometry) {
            let Geometry::Collection(_) = geometry else { return Ok(None) };
            job.warn(format!("{}: {ENCLOSE_NOTHING}", self.name), Some(row));
        }
        Ok(owned(geometry.polygons()))
    }

    /// A point or a line is refused, since taking it as empty would hide a mistake.
    fn areal(&self, job: &Job, row: usize) -> PyResult<Parsed<'_>> {
        let parsed = self.parse(job, row)?;
        parsed.ok_or_else(|| self.blame(row, "it is a point or a line, and no polygon"))
    }

    fn warn_of_full_turn(&self, job: &Job, row: usize, parsed: &Parsed<'_>, rules: &Rules) {
        if matches!(parsed, Parsed::Polygons(polygons) if rules.loses_full_turn(polygons)) {
            job.warn(format!("{}: {FULL_TURN}", self.name), Some(row));
        }
    }

    pub fn is_missing(&self, row: usize) -> bool {
        matches!(&self.rows, Rows::List(shapes) if matches!(shapes.get(row), Some(Shape::Missing)))
    }

    pub fn repair<'a>(
        &self,
        job: &Job,
        row: usize,
        parsed: Parsed<'a>,
        rules: &Rules,
    ) -> PyResult<Cow<'a, region::Region>> {
        self.warn_of_full_turn(job, row, &parsed, rules);
        let repaired = match parsed {
            Parsed::Region(region) => return Ok(Cow::Borrowed(region)),
            Parsed::Polygons(polygons) => region::Region::from_polygons(&*polygons, rules.reading),
            Parsed::Ring(ring) => region::Region::from_polygons([[ring]], self.reading(rules)),
        };
        repaired.map(Cow::Owned).map_err(|error| self.blame(row, error))
    }

    pub fn region(
        &self,
        job: &Job,
        row: usize,
        rules: &Rules,
    ) -> PyResult<Cow<'_, region::Region>> {
        self.repair(job, row, self.areal(job, row)?, rules)
    }

    /// A layer with a feature for each of these rows.
    pub fn layer(&self, job: &Job, rows: std::ops::Range<usize>, rules: &Rules) -> PyResult<Layer> {
        let mut layer = Layer::new(self.reading(rules));
        for row in rows {
            job.check()?;
            let parsed = self.areal(job, row)?;
            self.warn_of_full_turn(job, row, &parsed, rules);
            let added = match parsed {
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
