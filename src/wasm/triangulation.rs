//! The triangulation, for JavaScript.

use super::convert::{self, Thrown, expected, whole_number};
use super::snap::{narrow_precision, places};
use super::snapper::snap_all;
use crate::delaunay::{self, Builder, ConstraintId, EdgeId, VertexId};
use crate::geometry::approximate;
use crate::io::read::{Edges, Kind, Options, Sink, geojson, table::Table};
use crate::io::{FileError, network::Import};
use crate::{Error, Precision, SpherePoint};
use std::{boxed::Box, format, string::String, vec::Vec};
use wasm_bindgen::prelude::*;

/// A constrained Delaunay triangulation at a precision up to 31. Vertices and constraints go by
/// number; removals leave gaps in those.
#[wasm_bindgen]
pub struct Triangulation {
    mesh: delaunay::Triangulation<i64>,
    input_vertices: Vec<u32>,
}

fn vertex(number: &JsValue) -> Thrown<VertexId> {
    Ok(VertexId::from_index(whole_number(number.as_f64(), "a vertex")?))
}

fn constraint(number: &JsValue) -> Thrown<ConstraintId> {
    Ok(ConstraintId::from_index(whole_number(number.as_f64(), "a constraint")?))
}

fn numbers(vertices: impl Iterator<Item = VertexId>) -> Vec<u32> {
    vertices.map(|vertex| vertex.index() as u32).collect()
}

/// Adds what a reader emits.
fn import(
    read: impl FnOnce(Sink<'_>) -> Result<(), FileError>,
    builder: &mut Builder<i64>,
    precision: Precision,
) -> Thrown<()> {
    // Boxed, so that one copy of the code serves every reader.
    let read: Box<dyn FnOnce(Sink<'_>) -> _> = Box::new(read);
    Ok(Import { precision, edges: Edges::Arcs }.run(read, builder, &mut drop)?)
}

impl Triangulation {
    fn build(
        precision: &JsValue,
        fill: impl FnOnce(&mut Builder<i64>, Precision) -> Thrown<()>,
    ) -> Thrown<Self> {
        let precision = narrow_precision(precision)?;
        let mut builder = Builder::new(precision)?;
        fill(&mut builder, precision)?;
        let (mesh, vertices) = builder.build()?;
        Ok(Self { mesh, input_vertices: numbers(vertices.into_iter()) })
    }

    /// One for each vertex number, gaps included.
    fn slots(&self) -> impl Iterator<Item = SpherePoint<3, i64>> {
        let count = self.mesh.vertices().last().map_or(0, |last| last.index() as u32 + 1);
        (0..count).map(|index| self.mesh.point(VertexId::from_index(index)).unwrap_or_default())
    }
}

#[wasm_bindgen]
impl Triangulation {
    /// An empty triangulation.
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_optional_param_type = "number")] precision: &JsValue,
    ) -> Result<Self, JsError> {
        Self::build(precision, |_, _| Ok(()))
    }

    /// From `[lat, lon, lat, lon, …]`, with constraints `[from, to, from, to, …]` between those points.
    #[wasm_bindgen(js_name = fromArrays)]
    pub fn from_arrays(
        #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] degrees: &JsValue,
        #[wasm_bindgen(unchecked_optional_param_type = "ArrayLike<number>")] segments: &JsValue,
        #[wasm_bindgen(unchecked_optional_param_type = "number")] precision: &JsValue,
    ) -> Result<Self, JsError> {
        Self::build(precision, |builder, precision| {
            snap_all(&places(degrees)?, precision)?
                .iter()
                .try_for_each(|point| builder.add_point(point).map(drop))?;
            let segments =
                if convert::is_absent(segments) { Vec::new() } else { convert::groups(segments)? };
            segments.into_iter().enumerate().try_for_each(|(index, ends)| {
                let [from, to] = ends.map(|end| whole_number(Some(end), "the end of a segment"));
                builder
                    .add_constraint(from? as usize, to? as usize)
                    .map(drop)
                    .map_err(|error| JsError::new(&format!("segment {index}: {error}")))
            })
        })
    }

    /// From GeoJSON, whose lines and rings become constraints. Text keeps its exact decimals; an
    /// object's numbers are read as JavaScript prints them.
    #[wasm_bindgen(js_name = fromGeoJson)]
    pub fn from_geo_json(
        #[wasm_bindgen(unchecked_param_type = "string | object")] source: &JsValue,
        #[wasm_bindgen(unchecked_optional_param_type = "number")] precision: &JsValue,
    ) -> Result<Self, JsError> {
        let Some(text) =
            source.as_string().or_else(|| js_sys::JSON::stringify(source).ok()?.as_string())
        else {
            return expected("GeoJSON as text or as an object");
        };
        let bytes = text.trim_start_matches('\u{feff}').as_bytes();
        Self::build(precision, |builder, precision| {
            let options = Options { as_network: true, ..Options::default() };
            import(|sink| geojson::read(bytes, &options, sink), builder, precision)
        })
    }

    /// From CSV or TSV text whose header names a latitude and a longitude, or that has just those two.
    #[wasm_bindgen(js_name = fromCsv)]
    pub fn from_csv(
        #[wasm_bindgen(unchecked_param_type = "string")] source: &JsValue,
        #[wasm_bindgen(unchecked_optional_param_type = "number")] precision: &JsValue,
    ) -> Result<Self, JsError> {
        let text: String = source.as_string().map_or_else(|| expected("CSV as text"), Ok)?;
        let table =
            Table::open(text.as_bytes(), &Options { kind: Some(Kind::Geo), ..Options::default() })?;
        Self::build(precision, |builder, precision| {
            import(|sink| table.read(sink), builder, precision)
        })
    }

    /// Inserts an exact point whose integers fit 64 bits, and returns its vertex.
    pub fn insert(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "Point")] point: &JsValue,
    ) -> Result<u32, JsError> {
        Ok(self.mesh.insert(&convert::point(point)?.convert()?)?.index() as u32)
    }

    /// Removes a vertex that is neither a crossing nor the end of a constraint.
    pub fn remove(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "number")] number: &JsValue,
    ) -> Result<(), JsError> {
        Ok(self.mesh.remove(vertex(number)?)?)
    }

    /// Inserts the arc between two vertices as a constraint, and returns its number.
    #[wasm_bindgen(js_name = insertConstraint)]
    pub fn insert_constraint(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "number")] from: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "number")] to: &JsValue,
    ) -> Result<u32, JsError> {
        Ok(self.mesh.insert_constraint(vertex(from)?, vertex(to)?)?.index() as u32)
    }

    /// Removes a constraint, and the crossings that only it needed.
    #[wasm_bindgen(js_name = removeConstraint)]
    pub fn remove_constraint(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "number")] number: &JsValue,
    ) -> Result<(), JsError> {
        Ok(self.mesh.remove_constraint(constraint(number)?)?)
    }

    /// The vertex nearest to a point whose integers fit 64 bits.
    #[wasm_bindgen(js_name = nearestVertex)]
    pub fn nearest_vertex(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Point")] point: &JsValue,
    ) -> Result<Option<u32>, JsError> {
        Ok(self
            .mesh
            .nearest_vertex(&convert::point(point)?.convert()?)
            .map(|vertex| vertex.index() as u32))
    }

    /// The vertices that a constraint runs through, in order.
    pub fn chain(
        &self,
        #[wasm_bindgen(unchecked_param_type = "number")] number: &JsValue,
    ) -> Result<Vec<u32>, JsError> {
        Ok(Some(numbers(self.mesh.chain(constraint(number)?)))
            .filter(|chain| !chain.is_empty())
            .ok_or(Error::UnknownConstraint)?)
    }

    /// The vertex of each point that the triangulation was built from.
    #[wasm_bindgen(js_name = inputVertices)]
    pub fn input_vertices(&self) -> Vec<u32> {
        self.input_vertices.clone()
    }

    /// The numbers of all vertices.
    pub fn vertices(&self) -> Vec<u32> {
        numbers(self.mesh.vertices())
    }

    /// The numbers of the vertices that exist only because constraints meet there.
    pub fn crossings(&self) -> Vec<u32> {
        numbers(self.mesh.vertices().filter(|&vertex| self.mesh.is_crossing(vertex)))
    }

    /// The numbers of all constraints.
    pub fn constraints(&self) -> Vec<u32> {
        self.mesh.constraints().map(|constraint| constraint.index() as u32).collect()
    }

    /// The four integers of vertex v, from index 4v on.
    pub fn points(&self) -> Vec<i64> {
        convert::flattened(self.slots())
    }

    /// The approximate x, y and z of vertex v, from index 3v on.
    pub fn coordinates(&self) -> Vec<f64> {
        self.slots().flat_map(|point| approximate(&point)).collect()
    }

    /// Three vertices for each face, counter-clockwise from outside.
    pub fn faces(&self) -> Vec<u32> {
        numbers(self.mesh.faces().filter_map(|face| self.mesh.face_vertices(face)).flatten())
    }

    /// Two vertices for each edge.
    pub fn edges(&self) -> Vec<u32> {
        numbers(self.mesh.edges().flat_map(EdgeId::ends))
    }

    /// Two vertices for each edge that belongs to a constraint.
    #[wasm_bindgen(js_name = constrainedEdges)]
    pub fn constrained_edges(&self) -> Vec<u32> {
        numbers(self.mesh.constrained_edges().flat_map(EdgeId::ends))
    }

    /// Checks the whole triangulation exactly, and throws if it has a defect.
    pub fn validate(&self) -> Result<(), JsError> {
        Ok(self.mesh.validate()?)
    }
}
