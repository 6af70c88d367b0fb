//! An argument's geometries in each form that Python gives, on their way into the library.

use crate::errors::invalid;
use crate::index::Index;
use crate::job::Job;
use crate::values::{Region, Rules, Shape, of_polygons};
use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyReadonlyArray3, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyBytes, PyList, PyTuple};
use ratsphere::io::Geometry;
use ratsphere::region::{self, Containment, Coordinates, Doubt, Doubts, Form, Layer};
use ratsphere::shape::{self, Envelope, ShapeLayer};
use ratsphere::{Error, LatLon, SpherePoint};
use std::{borrow::Cow, ops::Range};

enum Row {
    Missing,
    Region(Py<Region>),
    Shape(Py<Shape>),
    /// The shape of an index that has this row's number.
    Indexed(Py<Index>),
    Wkb(PyBackedBytes),
    Wkt(PyBackedStr),
    /// A range of the argument's WKB.
    Arrow(Range<usize>),
    /// A point, a line or a ring, by its dimension and its range of the argument's places.
    Path(i64, Range<usize>),
}

impl Row {
    fn of(item: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(if item.is_none() {
            Self::Missing
        } else if item.is_instance_of::<PyBytes>() {
            Self::Wkb(item.extract()?)
        } else if let Ok(region) = item.cast::<Region>() {
            Self::Region(region.clone().unbind())
        } else if let Ok(shape) = item.cast::<Shape>() {
            Self::Shape(shape.clone().unbind())
        } else {
            Self::Wkt(item.extract()?)
        })
    }
}

/// For each row its dimension, or −1 for the next of the list, and its number of places; then the
/// longitudes and latitudes of those.
type Packed<'py> = (
    PyReadonlyArray1<'py, i64>,
    PyReadonlyArray1<'py, i64>,
    PyReadonlyArray2<'py, f64>,
    Bound<'py, PyList>,
);

/// An Arrow array of WKB: its offsets, its bytes, and which rows are not null.
type Arrow<'py> =
    (PyReadonlyArray1<'py, i64>, PyReadonlyArray1<'py, u8>, PyReadonlyArray1<'py, bool>);

/// One argument of a call. Errors name it and the row.
pub struct Shapes {
    name: &'static str,
    rows: Vec<Row>,
    places: Vec<LatLon>,
    wkb: Vec<u8>,
    /// For a grid, which has no rows, how many places each cell has.
    corners: Option<usize>,
    /// Whether each place is a point, and there are no rows.
    is_point_column: bool,
}

/// A row, once it is parsed.
pub enum Parsed<'a> {
    Missing,
    Region(&'a region::Region),
    Shape(&'a shape::Shape),
    Coordinates(Coordinates),
}

fn places_of(lon_lat: &PyReadonlyArray2<'_, f64>) -> PyResult<Vec<LatLon>> {
    Ok(lon_lat.as_slice()?.as_chunks().0.iter().map(|&[lon, lat]| LatLon::new(lat, lon)).collect())
}

impl Shapes {
    /// From a list of rows or an index, from [`Packed`] or [`Arrow`] arrays, from the longitudes and latitudes of
    /// points in an array of shape (points, 2), or from a grid's latitudes and longitudes in one of shape
    /// (cells, corners, 2).
    pub fn of(name: &'static str, source: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut own = Self {
            name,
            rows: Vec::new(),
            places: Vec::new(),
            wkb: Vec::new(),
            corners: None,
            is_point_column: false,
        };
        if let Ok(list) = source.cast::<PyList>() {
            let row = |(row, item)| Row::of(&item).map_err(|error| own.blame(row, error));
            own.rows = list.iter().enumerate().map(row).collect::<PyResult<_>>()?;
        } else if let Ok(index) = source.cast::<Index>() {
            let shapes = index.get().0.shapes();
            own.rows = shapes.iter().map(|_| Row::Indexed(index.clone().unbind())).collect();
        } else if source.cast::<PyTuple>().is_ok_and(|arrays| arrays.len() == 3) {
            let (offsets, bytes, are_valid): Arrow<'_> = source.extract()?;
            own.wkb = bytes.as_slice()?.to_vec();
            let row = |(ends, &is_valid): (&[i64], &bool)| {
                if is_valid { Row::Arrow(ends[0] as usize..ends[1] as usize) } else { Row::Missing }
            };
            own.rows = offsets.as_slice()?.windows(2).zip(are_valid.as_slice()?).map(row).collect();
        } else if source.is_instance_of::<PyTuple>() {
            let (dimensions, counts, places, others): Packed<'_> = source.extract()?;
            own.places = places_of(&places)?;
            let (mut others, mut end) = (others.iter(), 0);
            let row = |(&dimension, &count): (&i64, &i64)| {
                if dimension < 0 {
                    return others.next().map_or(Ok(Row::Missing), |item| Row::of(&item));
                }
                let start = end;
                end = own.places.len().min(start + count as usize);
                Ok(Row::Path(dimension, start..end))
            };
            own.rows = dimensions
                .as_slice()?
                .iter()
                .zip(counts.as_slice()?)
                .map(row)
                .collect::<PyResult<_>>()?;
        } else if let Ok(points) = source.extract() {
            (own.places, own.is_point_column) = (places_of(&points)?, true);
        } else {
            let grid: PyReadonlyArray3<'_, f64> = source.extract()?;
            own.places = grid
                .as_slice()?
                .as_chunks()
                .0
                .iter()
                .map(|&[lat, lon]| LatLon::new(lat, lon))
                .collect();
            own.corners = Some(grid.shape()[1].max(1));
        }
        Ok(own)
    }

    pub fn count(&self) -> usize {
        let size = self.corners.or(self.is_point_column.then_some(1));
        size.map_or(self.rows.len(), |size| self.places.len() / size)
    }

    /// The rules of this argument. Which way a grid's cells run depends only on the order of its axes.
    pub fn reading(&self, rules: &Rules) -> region::Rules {
        let own =
            if matches!(self.name, "b" | "mask" | "zones") { rules.second } else { rules.reading };
        if self.corners.is_some() { own.oriented(false) } else { own }
    }

    pub fn blame(&self, row: usize, cause: impl std::fmt::Display) -> PyErr {
        invalid(format!("{}, row {row}: {cause}", self.name))
    }

    /// Passes on what the library says of a row. A grid's cells are never in doubt.
    pub fn note(&self, job: &Job, row: usize, outcome: Result<Doubts, Error>) -> PyResult<()> {
        let doubts = outcome.map_err(|error| self.blame(row, error))?;
        job.doubt(
            self.name,
            [row, self.count()],
            if self.corners.is_some() { Doubts::default() } else { doubts },
        );
        Ok(())
    }

    /// The place of a row that came as a plain point.
    #[inline]
    pub fn point(&self, row: usize) -> Option<LatLon> {
        match self.rows.get(row) {
            None => self.places.get(row).copied().filter(|_| self.is_point_column),
            Some(Row::Path(0, range)) => self.places[range.clone()].first().copied(),
            Some(Row::Wkb(bytes)) => Coordinates::place_of_wkb(bytes),
            Some(Row::Arrow(range)) => Coordinates::place_of_wkb(self.wkb.get(range.clone())?),
            Some(_) => None,
        }
    }

    /// The place of a row that is a single point, or none if it is missing or empty. A single row stands for all.
    pub fn only_place(&self, row: usize) -> PyResult<Option<LatLon>> {
        let row = if self.count() == 1 { 0 } else { row };
        if let Some(place) = self.point(row) {
            return Ok(Some(place));
        }
        let given = match self.parse(row)? {
            Parsed::Missing => return Ok(None),
            Parsed::Region(region) => of_polygons(region.written(Form::Sphere)),
            Parsed::Shape(shape) => shape.written(Form::Sphere),
            Parsed::Coordinates(given) => given,
        };
        let mut paths = given.polygons.iter().flatten().chain(&given.lines);
        match given.points.len() <= 1 && paths.all(Vec::is_empty) {
            true => Ok(given.points.first().copied()),
            false => Err(self.blame(row, "it is no single point")),
        }
    }

    /// The places of a row that came as a plain ring, without the last, which repeats the first.
    pub fn open_ring(&self, row: usize) -> Option<&[LatLon]> {
        let Row::Path(2, range) = self.rows.get(row)? else { return None };
        self.places[range.clone()].split_last().map(|(_, open)| open)
    }

    pub fn parse(&self, row: usize) -> PyResult<Parsed<'_>> {
        if let Some(corners) = self.corners {
            return Ok(Parsed::Coordinates(Coordinates::polygon([
                &self.places[row * corners..][..corners]
            ])));
        }
        if let Some(place) = self.point(row) {
            return Ok(Parsed::Coordinates(Coordinates::point(place)));
        }
        let coordinates = match &self.rows[row] {
            Row::Missing => return Ok(Parsed::Missing),
            Row::Region(region) => return Ok(Parsed::Region(&region.get().0)),
            Row::Shape(shape) => return Ok(Parsed::Shape(&shape.get().0)),
            Row::Indexed(index) => return Ok(Parsed::Shape(&index.get().0.shapes()[row])),
            Row::Wkb(bytes) => Coordinates::from_wkb(bytes),
            Row::Wkt(text) => Coordinates::from_wkt(text),
            Row::Arrow(range) => {
                Coordinates::from_wkb(self.wkb.get(range.clone()).unwrap_or_default())
            }
            Row::Path(2, range) => Ok(Coordinates::polygon([&self.places[range.clone()]])),
            Row::Path(_, range) => Ok(Coordinates::line(&self.places[range.clone()])),
        };
        coordinates.map(Parsed::Coordinates).map_err(|error| self.blame(row, error))
    }

    /// A row's geometry with its structure, if it came as WKB or WKT.
    pub fn geometry(&self, row: usize) -> Option<Geometry> {
        match self.rows.get(row)? {
            Row::Wkb(bytes) => Geometry::from_wkb_with_altitudes(bytes).ok(),
            Row::Wkt(text) => Geometry::from_wkt(text).ok(),
            Row::Arrow(range) => {
                Geometry::from_wkb_with_altitudes(self.wkb.get(range.clone())?).ok()
            }
            _ => None,
        }
    }

    pub fn shape(&self, job: &Job, row: usize, rules: &Rules) -> PyResult<Cow<'_, shape::Shape>> {
        self.shape_of(job, (row, self.parse(row)?), rules)
    }

    /// A row's shape. That of a point is made in `scratch`, which spares allocations.
    pub fn shape_in<'a>(
        &'a self,
        scratch: &'a mut shape::Shape,
        job: &Job,
        row: usize,
        rules: &Rules,
    ) -> PyResult<Cow<'a, shape::Shape>> {
        match self.point(row).map(|place| scratch.set_point(place, self.reading(rules))) {
            Some(Ok(())) => Ok(Cow::Borrowed(scratch)),
            _ => self.shape(job, row, rules),
        }
    }

    /// What `by_envelope` tells of a row before it is snapped, or else what `by_shape` does.
    #[inline]
    pub fn ask<T>(
        &self,
        (job, rules, reading): (&Job, &Rules, region::Rules),
        (row, scratch): (usize, &mut shape::Shape),
        by_envelope: impl FnOnce(&Envelope) -> Option<T>,
        by_shape: impl FnOnce(&shape::Shape) -> Result<T, Error>,
    ) -> PyResult<T> {
        let mut parsed = None;
        let envelope = match (self.point(row), self.rows.get(row)) {
            (Some(place), _) => Envelope::of_path(&[place], false, reading),
            (_, Some(Row::Path(dimension, range))) => {
                Envelope::of_path(&self.places[range.clone()], *dimension == 2, reading)
            }
            _ => match parsed.insert(self.parse(row)?) {
                Parsed::Coordinates(given) => Envelope::of(given, reading),
                _ => None,
            },
        };
        if let Some(answer) = envelope.as_ref().and_then(by_envelope) {
            return Ok(answer);
        }
        let shape = match parsed {
            Some(parsed) => self.shape_of(job, (row, parsed), rules)?,
            None => self.shape_in(scratch, job, row, rules)?,
        };
        by_shape(&shape).map_err(|error| self.blame(row, error))
    }

    fn shape_of<'a>(
        &self,
        job: &Job,
        (row, parsed): (usize, Parsed<'a>),
        rules: &Rules,
    ) -> PyResult<Cow<'a, shape::Shape>> {
        Ok(Cow::Owned(match parsed {
            Parsed::Missing => shape::Shape::default(),
            Parsed::Region(region) => region.clone().into(),
            Parsed::Shape(shape) => return Ok(Cow::Borrowed(shape)),
            Parsed::Coordinates(given) => {
                let shape = shape::Shape::new(given, self.reading(rules))
                    .map_err(|error| self.blame(row, error))?;
                self.note(job, row, Ok(shape.doubts())).map(|()| shape)?
            }
        }))
    }

    /// Adds a row's polygons to a layer. A row of only points or lines is refused, since taking it
    /// as empty would hide a mistake.
    fn add_polygons(
        &self,
        job: &Job,
        row: usize,
        rules: &Rules,
        layer: &mut Layer,
    ) -> PyResult<()> {
        let doubts = match self.parse(row)? {
            Parsed::Missing => layer.add(Coordinates::default(), self.reading(rules)),
            Parsed::Region(region) => layer.add_region(region).map(|_| Doubts::default()),
            Parsed::Shape(shape) if shape.vertex_count() == shape.region().vertex_count() => {
                layer.add_region(shape.region()).map(|_| Doubts::default())
            }
            Parsed::Shape(shape) => layer.add(
                shape.written(Form::Sphere),
                region::Rules::default().oriented(true).arc_edges(),
            ),
            Parsed::Coordinates(given) => layer.add(given, self.reading(rules)),
        };
        if doubts.is_ok_and(|doubts| doubts.contains(Doubt::NoPolygon)) {
            return Err(self.blame(row, "it is a point or a line, and no polygon"));
        }
        self.note(job, row, doubts)
    }

    /// The repair of a row's polygons.
    pub fn region(
        &self,
        job: &Job,
        row: usize,
        rules: &Rules,
    ) -> PyResult<Cow<'_, region::Region>> {
        if let Some(Row::Region(region)) = self.rows.get(row) {
            return Ok(Cow::Borrowed(&region.get().0));
        }
        let mut layer = Layer::default();
        self.add_polygons(job, row, rules, &mut layer)?;
        layer.repaired().map(Cow::Owned).map_err(invalid)
    }

    /// Where some points lie with respect to that repair.
    pub fn locate(
        &self,
        job: &Job,
        (row, rules): (usize, &Rules),
        points: &[SpherePoint],
    ) -> PyResult<Vec<Containment>> {
        if let Some(Row::Region(region)) = self.rows.get(row) {
            return region.get().0.locate_batch(points, job.threads).map_err(invalid);
        }
        let mut layer = Layer::default();
        self.add_polygons(job, row, rules, &mut layer)?;
        layer.locate_batch(points, job.threads).map_err(invalid)
    }

    /// A layer with each row's polygons.
    pub fn whole_layer(&self, job: &Job, rules: &Rules) -> PyResult<Layer> {
        let mut layer = Layer::default();
        layer.set_threads(job.threads);
        (0..self.count()).try_for_each(|row| {
            job.check().and_then(|()| self.add_polygons(job, row, rules, &mut layer))
        })?;
        Ok(layer)
    }

    /// The union of the rows' polygons, or the repair of the only row.
    pub fn united(&self, job: &Job, rules: &Rules) -> PyResult<region::Region> {
        match self.count() {
            1 => self.region(job, 0, rules).map(Cow::into_owned),
            _ => self.whole_layer(job, rules)?.union().map_err(invalid),
        }
    }

    /// An empty layer, filled with all that the rows have.
    pub fn added_to(
        &self,
        mut layer: ShapeLayer,
        job: &Job,
        rules: &Rules,
    ) -> PyResult<ShapeLayer> {
        layer.set_threads(job.threads);
        for row in 0..self.count() {
            job.check()?;
            self.note(job, row, self.add_row(&mut layer, self.parse(row)?, rules))?;
        }
        Ok(layer)
    }

    fn add_row(
        &self,
        layer: &mut ShapeLayer,
        row: Parsed<'_>,
        rules: &Rules,
    ) -> Result<Doubts, ratsphere::Error> {
        match row {
            Parsed::Missing => layer.add(Coordinates::default(), self.reading(rules)),
            Parsed::Region(region) => layer.add_region(region).map(|_| Doubts::default()),
            Parsed::Shape(shape) => layer.add_shape(shape).map(|_| Doubts::default()),
            Parsed::Coordinates(given) => layer.add(given, self.reading(rules)),
        }
    }

    /// A layer of one row, whose doubts have been noted already. A single row stands for all.
    pub fn layer_of_row(&self, row: usize, rules: &Rules) -> PyResult<ShapeLayer> {
        let (mut layer, row) = (ShapeLayer::default(), if self.count() == 1 { 0 } else { row });
        self.add_row(&mut layer, self.parse(row)?, rules)
            .map_err(|error| self.blame(row, error))?;
        Ok(layer)
    }

    /// Runs `work` on `count` rows of two arguments. One with a single row stands for all. Two points need no
    /// shapes if `of_places` has their answer.
    pub fn map_pairs<T: Send>(
        operands: [&Self; 2],
        (job, rules): (&Job, &Rules),
        count: usize,
        of_places: impl Fn(usize, [LatLon; 2]) -> Option<T> + Sync,
        work: impl Fn(usize, &shape::Shape, &shape::Shape) -> PyResult<T> + Sync,
    ) -> PyResult<Vec<T>> {
        let [first, second] = operands
            .map(|shapes| (shapes.count() == 1).then(|| shapes.shape(job, 0, rules)).transpose());
        let only = [first?, second?];
        job.map_with(count, |row, scratch: &mut [shape::Shape; 2]| {
            let place =
                |side: usize| operands[side].point(if only[side].is_some() { 0 } else { row });
            if let Some(answer) = place(0).and_then(|first| of_places(row, [first, place(1)?])) {
                return Ok(answer);
            }
            let shape = |side: usize, scratch| match &only[side] {
                Some(only) => Ok(Cow::Borrowed(&**only)),
                None => operands[side].shape_in(scratch, job, row, rules),
            };
            let [first, second] = scratch;
            work(row, &*shape(0, first)?, &*shape(1, second)?)
        })
    }
}
