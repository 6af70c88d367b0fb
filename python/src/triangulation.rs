//! A triangulation of any word, with its vertices numbered in the order of the input.

mod weights;

use crate::errors::{invalid, invalid_row};
use crate::files::{Picture, on_one_thread};
use crate::job::Job;
use crate::limbs::{LimbArray, LimbWord, Limbs, OwnedLimbs, limbs_for, with_word};
use crate::points::{Floats, Indices};
use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyReadonlyArray3};
use pyo3::prelude::*;
use ratsphere::Precision;
use ratsphere::delaunay::{self, Builder, EdgeId, FaceId, Location, VertexId};
use ratsphere::io::{FileError, MeshWriter};
use ratsphere::voronoi::Interpolation;
use std::{ops::ControlFlow, sync::OnceLock};
use weights::{SparseRows, method_named, weighted_sums};

const NONE: u32 = u32::MAX;

/// Queries for each thread between two looks at the job's flag.
const QUERIES: usize = 1 << 21;

struct Numbered<W> {
    mesh: delaunay::Triangulation<W>,
    vertex_of_row: Vec<VertexId>,
    /// The inputs by their first rows, and then the crossings.
    vertices: Vec<VertexId>,
    /// By `VertexId::index`.
    vertex_numbers: Vec<u32>,
    /// By `FaceId::index`.
    face_numbers: OnceLock<Vec<u32>>,
}

impl<W: LimbWord> Numbered<W> {
    fn number(&self, vertex: VertexId) -> i64 {
        self.vertex_numbers[vertex.index()].into()
    }

    fn face_number(&self, face: Option<FaceId>) -> i64 {
        let numbers = self.face_numbers.get_or_init(|| {
            let mut numbers = vec![NONE; self.mesh.face_index_bound()];
            self.mesh.faces().zip(0..).for_each(|(face, number)| numbers[face.index()] = number);
            numbers
        });
        face.map_or(-1, |face| numbers[face.index()].into())
    }

    fn ends(&self, edges: impl Iterator<Item = EdgeId>) -> Vec<i64> {
        let ends = |edge: EdgeId| {
            let [a, b] = edge.ends().map(|end| self.number(end));
            [a.min(b), a.max(b)]
        };
        Vec::from_iter(edges.map(ends)).into_flattened()
    }

    fn face_at(&self, location: Location) -> Option<FaceId> {
        let mesh = &self.mesh;
        match location {
            Location::Face(face) => Some(face),
            Location::Edge(edge) => mesh.edge_faces(edge).into_iter().flatten().next(),
            Location::Vertex(vertex) => {
                mesh.neighbours(vertex).find_map(|other| mesh.left_face(vertex, other))
            }
            Location::Outside => None,
        }
    }

    /// Values in the order of the input, by `VertexId::index`.
    fn by_index(&self, values: &[f64]) -> Vec<f64> {
        let value = |&number: &u32| values.get(number as usize).copied().unwrap_or(f64::NAN);
        self.vertex_numbers.iter().map(value).collect()
    }

    fn in_batches(
        job: &Job,
        queries: Limbs<'_>,
        mut answer: impl FnMut(&[ratsphere::SpherePoint<3, W>]) -> PyResult<()>,
    ) -> PyResult<()> {
        let size = QUERIES * job.threads;
        (0..queries.count).step_by(size).try_for_each(|start| {
            answer(&job.map(size.min(queries.count - start), |row| queries.point(start + row))?)
        })
    }
}

/// What Python asks of a triangulation, whatever its word.
trait AnyMesh: Send + Sync {
    fn points(&self) -> OwnedLimbs;
    fn vertex_count(&self) -> usize;
    fn table(&self, name: &str) -> Option<Vec<i64>>;
    fn find_simplex(&self, job: &Job, queries: Limbs<'_>) -> PyResult<Vec<i64>>;
    fn nearest(&self, job: &Job, queries: Limbs<'_>) -> PyResult<Vec<i64>>;
    fn interpolate(
        &self,
        job: &Job,
        queries: Limbs<'_>,
        method: Interpolation,
        values: &[f64],
    ) -> PyResult<Vec<f64>>;
    fn weights(&self, job: &Job, queries: Limbs<'_>, method: Interpolation)
    -> PyResult<SparseRows>;
    fn gradients(&self, values: &[f64]) -> PyResult<Vec<f64>>;
    fn write(&self, writer: MeshWriter, out: &mut Vec<u8>) -> Result<(), FileError>;
}

impl<W: LimbWord> AnyMesh for Numbered<W> {
    fn points(&self) -> OwnedLimbs {
        OwnedLimbs::of_points(self.vertices.iter().filter_map(|&vertex| self.mesh.point(vertex)))
    }

    fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    fn table(&self, name: &str) -> Option<Vec<i64>> {
        let (mesh, number) = (&self.mesh, |vertex| self.number(vertex));
        let chains = || mesh.constraints().map(|constraint| mesh.chain(constraint));
        Some(match name {
            "vertex_of" => self.vertex_of_row.iter().copied().map(number).collect(),
            "simplices" => {
                let corners = mesh.faces().filter_map(|face| mesh.face_vertices(face));
                Vec::from_iter(corners.map(|corners| corners.map(number))).into_flattened()
            }
            // The side opposite a corner starts at the next one.
            "neighbors" => {
                let opposite = |[a, b, c]: [_; 3]| [b, c, a].map(|face| self.face_number(face));
                let across = mesh.faces().map(|face| mesh.face_neighbours(face));
                Vec::from_iter(across.map(opposite)).into_flattened()
            }
            "edges" => self.ends(mesh.edges()),
            "constrained_edges" => self.ends(mesh.constrained_edges()),
            "chain_lengths" => chains().map(|chain| chain.count() as i64).collect(),
            "chain_vertices" => chains().flatten().map(number).collect(),
            _ => return None,
        })
    }

    fn find_simplex(&self, job: &Job, queries: Limbs<'_>) -> PyResult<Vec<i64>> {
        let mut faces = Vec::with_capacity(queries.count);
        Self::in_batches(job, queries, |points| {
            let locations = self.mesh.locate_batch(points, job.threads).into_iter();
            faces.extend(locations.map(|location| self.face_number(self.face_at(location))));
            Ok(())
        })?;
        Ok(faces)
    }

    fn nearest(&self, job: &Job, queries: Limbs<'_>) -> PyResult<Vec<i64>> {
        let mut vertices = Vec::with_capacity(queries.count);
        Self::in_batches(job, queries, |points| {
            let nearest = self.mesh.nearest_vertex_batch(points, job.threads).into_iter();
            vertices.extend(nearest.map(|vertex| vertex.map_or(-1, |vertex| self.number(vertex))));
            Ok(())
        })?;
        Ok(vertices)
    }

    fn interpolate(
        &self,
        job: &Job,
        queries: Limbs<'_>,
        method: Interpolation,
        values: &[f64],
    ) -> PyResult<Vec<f64>> {
        let values = self.by_index(values);
        let mut results = Vec::with_capacity(queries.count);
        Self::in_batches(job, queries, |points| {
            let batch = self.mesh.interpolate(&values, points, method, job.threads);
            batch.map(|batch| results.extend(batch)).map_err(invalid)
        })?;
        Ok(results)
    }

    fn weights(
        &self,
        job: &Job,
        queries: Limbs<'_>,
        method: Interpolation,
    ) -> PyResult<SparseRows> {
        let (mut offsets, mut vertices, mut weights) = (vec![0], Vec::new(), Vec::new());
        Self::in_batches(job, queries, |points| {
            let batch = self.mesh.weights(points, method, job.threads);
            offsets.extend(batch.offsets[1..].iter().map(|offset| (weights.len() + offset) as i64));
            vertices.extend(batch.vertices.into_iter().map(|vertex| self.number(vertex)));
            weights.extend(batch.weights);
            Ok(())
        })?;
        Ok((offsets, vertices, weights))
    }

    fn gradients(&self, values: &[f64]) -> PyResult<Vec<f64>> {
        let gradients = self.mesh.gradients(&self.by_index(values)).map_err(invalid)?;
        Ok(self.vertices.iter().flat_map(|vertex| gradients[vertex.index()]).collect())
    }

    fn write(&self, writer: MeshWriter, out: &mut Vec<u8>) -> Result<(), FileError> {
        writer.write(&self.mesh, out)
    }
}

#[pyclass(frozen, module = "ratsphere._native")]
pub struct Triangulation(Box<dyn AnyMesh>);

impl Triangulation {
    pub fn from_builder<W: LimbWord>(job: &Job, mut builder: Builder<W>) -> PyResult<Self> {
        builder.set_threads(job.threads);
        let go_on = |_| job.check().map_or(ControlFlow::Break(()), ControlFlow::Continue);
        let (mesh, vertex_of_row) = builder.build_with_progress(go_on).map_err(invalid)?;
        let mut vertex_numbers = vec![NONE; mesh.vertex_index_bound()];
        let mut vertices = Vec::with_capacity(mesh.vertex_count());
        for vertex in vertex_of_row.iter().copied().chain(mesh.vertices()) {
            if vertex_numbers[vertex.index()] == NONE {
                vertex_numbers[vertex.index()] = vertices.len() as u32;
                vertices.push(vertex);
            }
        }
        let face_numbers = OnceLock::new();
        Ok(Self(Box::new(Numbered { mesh, vertex_of_row, vertices, vertex_numbers, face_numbers })))
    }

    fn build<W: LimbWord>(
        job: &Job,
        points: Limbs<'_>,
        constraints: &[[i64; 2]],
        precision: Precision,
    ) -> PyResult<Self> {
        let mut builder = Builder::<W>::new(precision).map_err(invalid)?;
        for row in 0..points.count {
            job.check()?;
            builder.add_point(&points.point(row)?).map_err(|error| invalid_row(row, error))?;
        }
        for (row, &[from, to]) in constraints.iter().enumerate() {
            let added = builder.add_constraint(from as usize, to as usize);
            added.map_err(|error| invalid(format!("constraints, row {row}: {error}")))?;
        }
        Self::from_builder(job, builder)
    }
}

#[pymethods]
impl Triangulation {
    #[new]
    fn new(
        job: &Job,
        points: PyReadonlyArray3<'_, i64>,
        constraints: PyReadonlyArray1<'_, i64>,
        precision: u32,
    ) -> PyResult<Self> {
        let (py, points, ends) = (points.py(), Limbs::of(&points)?, constraints.as_slice()?);
        let precision = Precision::new(precision).map_err(invalid)?;
        let per_word = points.per_word.max(limbs_for(precision));
        py.detach(
            || with_word!(per_word, W => Self::build::<W>(job, points, ends.as_chunks().0, precision)),
        )
    }

    fn vertex_count(&self) -> usize {
        self.0.vertex_count()
    }

    fn points<'py>(&self, py: Python<'py>) -> PyResult<LimbArray<'py>> {
        py.detach(|| self.0.points()).into_array(py)
    }

    fn table<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Indices<'py>> {
        let table = py.detach(|| self.0.table(name));
        Ok(PyArray1::from_vec(py, table.ok_or_else(|| invalid("there is no such table"))?))
    }

    fn find_simplex<'py>(
        &self,
        job: &Job,
        queries: PyReadonlyArray3<'py, i64>,
    ) -> PyResult<Indices<'py>> {
        let (py, queries) = (queries.py(), Limbs::of(&queries)?);
        Ok(PyArray1::from_vec(py, py.detach(|| self.0.find_simplex(job, queries))?))
    }

    fn nearest<'py>(
        &self,
        job: &Job,
        queries: PyReadonlyArray3<'py, i64>,
    ) -> PyResult<Indices<'py>> {
        let (py, queries) = (queries.py(), Limbs::of(&queries)?);
        Ok(PyArray1::from_vec(py, py.detach(|| self.0.nearest(job, queries))?))
    }

    fn interpolate<'py>(
        &self,
        job: &Job,
        queries: PyReadonlyArray3<'py, i64>,
        method: &str,
        values: PyReadonlyArray2<'py, f64>,
    ) -> PyResult<Floats<'py>> {
        let (py, queries, method) = (queries.py(), Limbs::of(&queries)?, method_named(method)?);
        let (fields, values) = (values.as_array().ncols(), values.as_slice()?);
        let results = py.detach(|| match fields {
            1 => self.0.interpolate(job, queries, method, values),
            _ => weighted_sums(job, self.0.weights(job, queries, method)?, values, fields),
        });
        Ok(PyArray1::from_vec(py, results?))
    }

    fn weights<'py>(
        &self,
        job: &Job,
        queries: PyReadonlyArray3<'py, i64>,
        method: &str,
    ) -> PyResult<(Floats<'py>, Indices<'py>, Indices<'py>)> {
        let (py, queries, method) = (queries.py(), Limbs::of(&queries)?, method_named(method)?);
        let (offsets, vertices, weights) = py.detach(|| self.0.weights(job, queries, method))?;
        let indices = |indices| PyArray1::from_vec(py, indices);
        Ok((PyArray1::from_vec(py, weights), indices(vertices), indices(offsets)))
    }

    fn gradients<'py>(&self, values: PyReadonlyArray1<'py, f64>) -> PyResult<Floats<'py>> {
        let (py, values) = (values.py(), values.as_slice()?);
        Ok(PyArray1::from_vec(py, py.detach(|| self.0.gradients(values))?))
    }

    fn write(&self, py: Python<'_>, format: &str, picture: Picture) -> PyResult<Vec<u8>> {
        let writer = picture.mesh_writer(format)?;
        let mut out = Vec::new();
        on_one_thread(py, || self.0.write(writer, &mut out).map_err(invalid))?;
        Ok(out)
    }
}
