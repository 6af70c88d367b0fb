//! Triangulations in every form.

use super::numbers::{push_float, push_fractions, push_homogeneous, push_joined};
use super::picture::{self, Camera};
use super::{geojson, gmsh, longitudes};
use crate::delaunay::{EdgeId, Triangulation, VertexId};
use crate::io::FileError;
use crate::io::parallel::{Sink, map_in_order};
use crate::{LatLon, SpherePoint, Word};
use std::{format, io::Write, vec, vec::Vec};

/// A form in which to write a triangulation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum MeshFormat {
    /// Exact vertices, faces and constraints
    Mesh,
    /// Nodes as exact fractions, and the constrained edges
    #[cfg_attr(feature = "cli", value(alias = "topog"))]
    Ne,
    /// The same with all edges
    Graph,
    /// Faces, constraints and vertices for GIS tools
    Geojson,
    /// Wavefront OBJ, on the unit sphere
    Obj,
    /// ASCII PLY, on the unit sphere
    Ply,
    /// A drawing
    Svg,
    /// A picture
    Png,
    /// Gmsh 4.1, on the unit sphere
    Msh,
}

/// Writes a triangulation as data or as a picture.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct MeshWriter {
    pub(super) format: MeshFormat,
    pub(crate) camera: Camera,
}

impl MeshWriter {
    /// A picture is fitted to the data, and has 1600 pixels along its longer side.
    pub fn new(format: MeshFormat) -> Self {
        Self { format, camera: Camera::DEFAULT }
    }

    /// The place in the middle of a picture.
    pub fn center(mut self, place: LatLon) -> Self {
        self.camera.center = Some([place.lat, place.lon]);
        self
    }

    /// A picture's magnification over the view in which the data fits.
    pub fn zoom(mut self, factor: f64) -> Self {
        self.camera.zoom = factor;
        self
    }

    /// A picture's pixels along its longer side, from 16 to 16,000.
    pub fn size(mut self, pixels: u32) -> Self {
        self.camera.size = pixels;
        self
    }

    /// Writes the vertices, numbered without gaps, and the faces and constrained edges.
    ///
    /// # Errors
    /// If `out` fails, or a picture's centre, zoom or size is out of range.
    pub fn write<W: Word, V: Sync>(
        &self,
        mesh: &Triangulation<W, V>,
        out: impl Write,
    ) -> Result<(), FileError> {
        self.camera.check()?;
        let mut out = std::io::BufWriter::new(out);
        write(mesh, self.format, &self.camera, &mut out)?;
        Ok(out.flush()?)
    }
}

struct Writer<'a, W, V> {
    mesh: &'a Triangulation<W, V>,
    out: &'a mut dyn Write,
    /// The indices that no vertex has, rising. Files number vertices without gaps.
    gaps: Vec<usize>,
    /// Bytes to leave out at the start of the next list.
    skip: usize,
}

fn point<W: Word, V: Sync>(mesh: &Triangulation<W, V>, vertex: VertexId) -> SpherePoint<3, W> {
    mesh.point(vertex).expect("the handle comes from this mesh")
}

fn number(gaps: &[usize], vertex: VertexId) -> usize {
    vertex.index() - gaps.partition_point(|&gap| gap < vertex.index())
}

impl<W: Word, V: Sync> Writer<'_, W, V> {
    fn text(&mut self, text: &str) -> Result<(), FileError> {
        Ok(self.out.write_all(text.as_bytes())?)
    }

    /// Formats items on all cores.
    fn list<T: Send>(
        &mut self,
        mut items: impl Iterator<Item = T>,
        push: impl Fn(&mut Vec<u8>, &[usize], T) + Sync,
    ) -> Result<(), FileError> {
        let produce = |emit: Sink<'_, Vec<T>>| {
            core::iter::repeat_with(|| items.by_ref().take(4096).collect::<Vec<T>>())
                .take_while(|block| !block.is_empty())
                .try_for_each(emit)
        };
        let work = |block: Vec<T>| {
            let mut bytes = Vec::with_capacity(84 * block.len());
            block.into_iter().for_each(|item| push(&mut bytes, &self.gaps, item));
            Ok(bytes)
        };
        map_in_order(
            produce,
            |_| 0,
            work,
            |bytes| Ok(self.out.write_all(&bytes[core::mem::take(&mut self.skip)..])?),
        )
    }

    fn vertices(
        &mut self,
        prefix: &str,
        push: impl Fn(&mut Vec<u8>, SpherePoint<3, W>) + Sync,
    ) -> Result<(), FileError> {
        let mesh = self.mesh;
        self.list(mesh.vertices(), |out, _, vertex| {
            out.extend_from_slice(prefix.as_bytes());
            push(out, point(mesh, vertex));
            out.push(b'\n');
        })
    }

    fn indices<const N: usize>(
        &mut self,
        prefix: &str,
        first: usize,
        rows: impl Iterator<Item = [VertexId; N]>,
    ) -> Result<(), FileError> {
        self.list(rows, |out, gaps, row| {
            out.extend_from_slice(prefix.as_bytes());
            push_joined(out, row, " ", |out, vertex| {
                out.extend_from_slice(
                    itoa::Buffer::new().format(first + number(gaps, vertex)).as_bytes(),
                )
            });
            out.push(b'\n');
        })
    }

    fn geojson(
        &mut self,
        faces: impl Iterator<Item = [VertexId; 3]>,
        edges: impl Iterator<Item = [VertexId; 2]>,
    ) -> Result<(), FileError> {
        let mesh = self.mesh;
        self.text(geojson::HEAD)?;
        self.skip = geojson::SEPARATOR.len();
        self.list(faces, |out, gaps, corners| {
            let properties = format!(
                "\"kind\":\"face\",\"vertices\":{:?}",
                corners.map(|vertex| number(gaps, vertex))
            );
            geojson::push_paths(
                out,
                &properties,
                &longitudes::rings(corners.map(|vertex| point(mesh, vertex)).each_ref()),
                true,
            );
        })?;
        self.list(edges, |out, gaps, ends| {
            let properties = format!(
                "\"kind\":\"constraint\",\"vertices\":{:?}",
                ends.map(|vertex| number(gaps, vertex))
            );
            geojson::push_paths(
                out,
                &properties,
                &longitudes::lines(ends.map(|vertex| point(mesh, vertex)).each_ref()),
                false,
            );
        })?;
        self.list(mesh.vertices(), |out, gaps, vertex| {
            let (kind, point) =
                (if mesh.is_crossing(vertex) { "crossing" } else { "vertex" }, point(mesh, vertex));
            let LatLon { lat, lon } = point.to_lat_lon();
            geojson::push_point(
                out,
                &format!("\"kind\":\"{kind}\",\"vertex\":{},", number(gaps, vertex)),
                &point.view(),
                [lon, lat],
            );
        })?;
        self.text(geojson::TAIL)
    }
}

fn write<W: Word, V: Sync>(
    mesh: &Triangulation<W, V>,
    format: MeshFormat,
    camera: &Camera,
    out: &mut dyn Write,
) -> Result<(), FileError> {
    if matches!(format, MeshFormat::Svg | MeshFormat::Png) {
        return picture::triangulation::write(mesh, camera, format == MeshFormat::Png, out);
    }
    let is_graph = format == MeshFormat::Graph;
    let (all, constrained) = (mesh.edges(), mesh.constrained_edges());
    let selection = Selection {
        face_count: mesh.face_count(),
        faces: &mut mesh.faces().filter_map(|face| mesh.face_vertices(face)),
        edge_count: if is_graph { all.clone().count() } else { mesh.constrained_edge_count() },
        edges: if is_graph {
            &mut all.map(EdgeId::ends)
        } else {
            &mut constrained.map(EdgeId::ends)
        },
    };
    write_selection(mesh, selection, format, out)
}

/// The faces and the edges that a file lists.
pub(super) struct Selection<'a> {
    pub(super) face_count: usize,
    pub(super) faces: &'a mut dyn Iterator<Item = [VertexId; 3]>,
    pub(super) edge_count: usize,
    pub(super) edges: &'a mut dyn Iterator<Item = [VertexId; 2]>,
}

/// For any form but a picture.
pub(super) fn write_selection<W: Word, V: Sync>(
    mesh: &Triangulation<W, V>,
    Selection { face_count, faces, edge_count, edges }: Selection<'_>,
    format: MeshFormat,
    out: &mut dyn Write,
) -> Result<(), FileError> {
    let mut next = 0;
    let gaps = mesh
        .vertices()
        .take_while(|_| mesh.vertex_count() < mesh.vertex_index_bound())
        .flat_map(|vertex| core::mem::replace(&mut next, vertex.index() + 1)..vertex.index())
        .collect();
    let mut writer = Writer { mesh, out, gaps, skip: 0 };
    let vertex_count = mesh.vertex_count();
    let floats = |out: &mut Vec<u8>, point: SpherePoint<3, W>| {
        push_joined(out, point.to_f64(), " ", push_float)
    };
    match format {
        MeshFormat::Mesh => {
            writer.text(&format!("ratsphere-mesh 1\nvertices {vertex_count}\n"))?;
            writer.vertices("", |out, point| push_homogeneous(out, &point.view(), " "))?;
            writer.text(&format!("faces {face_count}\n"))?;
            writer.indices("", 0, faces)?;
            writer.text(&format!("constraints {edge_count}\n"))?;
            writer.indices("", 0, edges)
        }
        MeshFormat::Ne | MeshFormat::Graph => {
            writer.text(&format!("{vertex_count}\n{edge_count}\n"))?;
            writer.vertices("", |out, point| push_fractions(out, &point.view(), b'/'))?;
            writer.indices("", 0, edges)
        }
        MeshFormat::Obj => {
            writer.vertices("v ", floats)?;
            writer.indices("f ", 1, faces)?;
            writer.indices("l ", 1, edges)
        }
        MeshFormat::Ply => {
            writer.text(&format!(
                "ply\nformat ascii 1.0\nelement vertex {vertex_count}\nproperty double x\nproperty double y\nproperty double z\n"
            ))?;
            // Some readers refuse an element that they do not know, even if it is empty.
            if face_count > 0 {
                writer.text(&format!(
                    "element face {face_count}\nproperty list uchar int vertex_indices\n"
                ))?;
            }
            if edge_count > 0 {
                writer.text(&format!(
                    "element edge {edge_count}\nproperty int vertex1\nproperty int vertex2\n"
                ))?;
            }
            writer.text("end_header\n")?;
            writer.vertices("", floats)?;
            writer.indices("3 ", 0, faces)?;
            writer.indices("", 0, edges)
        }
        MeshFormat::Geojson => writer.geojson(faces, edges),
        MeshFormat::Msh => {
            let number = |vertex| number(&writer.gaps, vertex) as u32;
            let points = Vec::from_iter(mesh.vertices().map(|vertex| point(mesh, vertex).to_f64()));
            let faces = Vec::from_iter(faces.map(|corners| corners.map(number)));
            let edges = edges.map(|ends| ends.map(number)).collect();
            let curves = vec![gmsh::Curve { name: "constraints".into(), edges }];
            Ok(gmsh::write(&mut points.into_iter(), &faces, curves, writer.out)?)
        }
        MeshFormat::Svg | MeshFormat::Png => unreachable!("the callers draw pictures"),
    }
}
