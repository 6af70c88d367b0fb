//! The library's regions, shapes, rules and surfaces as Python objects, and results on their way out.

use crate::errors::invalid;
use crate::job::Job;
use numpy::PyArray1;
use pyo3::{IntoPyObjectExt, prelude::*};
use ratsphere::io::Geometry;
use ratsphere::region::{self, Coordinates, Form};
use ratsphere::{Precision, shape};

#[pyclass(frozen, module = "ratsphere._native")]
pub struct Region(pub region::Region);

#[pymethods]
impl Region {
    #[new]
    fn new(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        py.detach(|| region::Region::from_bytes(bytes)).map(Self).map_err(invalid)
    }

    fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    fn ring_bytes(&self) -> Vec<u8> {
        self.0.ring_bytes()
    }

    fn area(&self) -> f64 {
        self.0.area()
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn vertex_count(&self) -> usize {
        self.0.vertex_count()
    }

    fn to_wkb(&self, py: Python<'_>, rules: &Rules) -> PyResult<Vec<u8>> {
        py.detach(|| of_polygons(self.0.written(rules.form)).to_wkb().map_err(invalid))
    }
}

#[pyclass(frozen, module = "ratsphere._native")]
pub struct Shape(pub shape::Shape);

#[pymethods]
impl Shape {
    #[new]
    fn new(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        py.detach(|| shape::Shape::from_bytes(bytes)).map(Self).map_err(invalid)
    }

    fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    fn ring_bytes(&self) -> Vec<u8> {
        self.0.ring_bytes()
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn vertex_count(&self) -> usize {
        self.0.vertex_count()
    }

    fn to_wkb(&self, py: Python<'_>, rules: &Rules) -> PyResult<Vec<u8>> {
        py.detach(|| self.0.written(rules.form).to_wkb().map_err(invalid))
    }
}

#[pyclass(frozen, module = "ratsphere._native")]
pub struct Surface(pub shape::Surface);

#[pymethods]
impl Surface {
    #[new]
    fn new(equatorial: f64, polar: f64) -> PyResult<Self> {
        shape::Surface::ellipsoid(equatorial, polar).map(Self).map_err(invalid)
    }

    #[staticmethod]
    fn named(name: &str) -> Option<Self> {
        match name {
            "wgs84" => Some(Self(shape::Surface::wgs84())),
            "sphere" => Some(Self(shape::Surface::EARTH)),
            _ => None,
        }
    }
}

#[pyclass(frozen, module = "ratsphere._native")]
pub struct Rules {
    pub reading: region::Rules,
    /// For the second of two inputs.
    pub second: region::Rules,
    pub form: Form,
    /// `None` unless the user has named a form.
    pub is_for_sphere: Option<bool>,
    /// As the user gave it.
    pub tolerance: Option<f64>,
}

#[pymethods]
impl Rules {
    #[staticmethod]
    fn check_tolerance(tolerance: f64) -> PyResult<()> {
        if Form::is_valid_tolerance(tolerance) {
            return Ok(());
        }
        Err(invalid(format!("tolerance must be finite and at least {}", Form::LEAST_TOLERANCE)))
    }

    /// `edges` and `form` are `None` unless the user has said.
    #[new]
    fn new(
        precision: u32,
        edges: Option<&str>,
        tolerance: Option<f64>,
        is_oriented: bool,
        form: Option<&str>,
    ) -> PyResult<Self> {
        let rules = region::Rules::default().oriented(is_oriented);
        let rules =
            Precision::new(precision).and_then(|bits| rules.precision(bits)).map_err(invalid)?;
        let reading = match edges {
            Some("flat") => rules.flat_edges(tolerance.unwrap_or(region::Rules::FLAT_TOLERANCE)),
            Some(_) => rules.arc_edges(),
            None => rules,
        };
        let is_for_sphere = form.map(|name| name == "sphere");
        let form = Form::chosen(is_for_sphere, is_oriented, tolerance).for_rules(reading);
        Ok(Self { reading, second: reading, form, is_for_sphere, tolerance })
    }

    /// The same rules, with others for the second of two inputs.
    fn with_second(&self, other: &Self) -> Self {
        Self { second: other.reading, ..*self }
    }
}

/// A result on its way to Python.
pub enum Encoded {
    Region(Box<Region>),
    Shape(Box<Shape>),
    Wkb(Vec<u8>),
    Wkt(String),
}

impl<'py> IntoPyObject<'py> for Encoded {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self {
            Self::Region(region) => region.into_bound_py_any(py),
            Self::Shape(shape) => shape.into_bound_py_any(py),
            Self::Wkb(bytes) => bytes.into_bound_py_any(py),
            Self::Wkt(text) => text.into_bound_py_any(py),
        }
    }
}

/// A result for each row: a list, or in the form "arrow" what [`Shapes`](crate::shapes::Shapes) takes
/// of an Arrow array, with no Python object for a row.
pub struct Rows {
    rows: Vec<Option<Encoded>>,
    is_arrow: bool,
}

impl Rows {
    pub fn of(rows: Vec<impl Into<Option<Encoded>>>, form: &str) -> Self {
        Self { rows: rows.into_iter().map(Into::into).collect(), is_arrow: form == "arrow" }
    }
}

impl<'py> IntoPyObject<'py> for Rows {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        if !self.is_arrow {
            return self.rows.into_bound_py_any(py);
        }
        let (mut offsets, mut bytes) = (vec![0], Vec::new());
        let are_valid = PyArray1::from_iter(py, self.rows.iter().map(Option::is_some));
        for row in self.rows {
            if let Some(Encoded::Wkb(own)) = row {
                bytes.extend(own);
            }
            offsets.push(bytes.len() as i64);
        }
        (PyArray1::from_vec(py, offsets), PyArray1::from_vec(py, bytes), are_valid)
            .into_bound_py_any(py)
    }
}

pub fn geometry_of(written: &Coordinates) -> PyResult<Geometry> {
    Geometry::from_coordinates(written).map_err(invalid)
}

pub fn of_polygons(polygons: Vec<Vec<Vec<ratsphere::LatLon>>>) -> Coordinates {
    let mut written = Coordinates::default();
    written.polygons = polygons;
    written
}

impl Encoded {
    /// `form` is "wkt", or one that has WKB.
    pub fn of_written(written: &Coordinates, form: &str) -> PyResult<Self> {
        Ok(match form {
            "wkt" => Self::Wkt(geometry_of(written)?.to_wkt()),
            _ => Self::Wkb(written.to_wkb().map_err(invalid)?),
        })
    }

    /// `form` is "wkt", or one that has WKB.
    pub fn of_geometry(geometry: &Geometry, form: &str) -> Self {
        if form == "wkt" {
            Self::Wkt(geometry.to_wkt())
        } else {
            Self::Wkb(geometry.to_wkb_with_altitudes())
        }
    }
}

impl Rules {
    /// The same rules, with another tolerance for a flat map.
    pub fn followed_within(&self, metres: f64) -> Self {
        self.in_form(self.form.followed_within(metres))
    }

    /// The same rules, with another form.
    pub fn in_form(&self, form: Form) -> Self {
        Self { form, ..*self }
    }

    /// Shapes from one overlay, which are written together so that they still tile.
    pub fn encode_together(
        &self,
        job: &Job,
        shapes: Vec<shape::Shape>,
        form: &str,
    ) -> PyResult<Vec<Encoded>> {
        if form == "exact" {
            return shapes.into_iter().map(|shape| self.encode(shape, form)).collect();
        }
        let written = shape::Shape::written_together(&Vec::from_iter(&shapes), self.form);
        job.map(written.len(), |row| Encoded::of_written(&written[row], form))
    }

    /// Regions that tile an area, which are written together so that they still do.
    pub fn encode_tiling(
        &self,
        job: &Job,
        regions: Vec<region::Region>,
        form: &str,
    ) -> PyResult<Rows> {
        let rows: PyResult<Vec<_>> = if form == "exact" {
            regions.into_iter().map(|region| self.encode_region(region, form)).collect()
        } else {
            let written = region::Region::written_together(&Vec::from_iter(&regions), self.form);
            let written = Vec::from_iter(written.into_iter().map(of_polygons));
            job.map(written.len(), |row| Encoded::of_written(&written[row], form))
        };
        Ok(Rows::of(rows?, form))
    }

    /// As [`encode`](Self::encode) of its shape, which need not be made.
    pub fn encode_region(&self, region: region::Region, form: &str) -> PyResult<Encoded> {
        match form {
            "wkb" | "wkt" | "arrow" => {
                Encoded::of_written(&of_polygons(region.written(self.form)), form)
            }
            "exact" => Ok(Encoded::Region(Box::new(Region(region)))),
            _ => self.encode(region.into(), form),
        }
    }

    /// In the form "exact", a shape of polygons alone is a region.
    pub fn encode(&self, shape: shape::Shape, form: &str) -> PyResult<Encoded> {
        Ok(match form {
            "wkb" | "wkt" | "arrow" => Encoded::of_written(&shape.written(self.form), form)?,
            "exact" if shape.vertex_count() == shape.region().vertex_count() => {
                Encoded::Region(Box::new(Region(shape.into_region())))
            }
            _ => Encoded::Shape(Box::new(Shape(shape))),
        })
    }
}
