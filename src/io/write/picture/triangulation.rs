//! Pictures of a triangulation: grey edges, black constraints and red crossings.

use super::view::{Pixel, Vector, View};
use super::{BATCH, Camera, Canvas, Colour, EDGE, VERTEX, paint, room};
use crate::Word;
use crate::delaunay::{EdgeId, Triangulation, VertexId};
use crate::geometry::approximate_any;
use crate::io::FileError;
use std::{io::Write, vec::Vec};

const CONSTRAINT: Colour = [0x00, 0x00, 0x00];
const CROSSING: Colour = [0xe0, 0x10, 0x10];

struct Scene<'a, W, V> {
    mesh: &'a Triangulation<W, V>,
    view: View,
}

fn position<W: Word, V: Sync>(mesh: &Triangulation<W, V>, vertex: VertexId) -> Vector {
    approximate_any(&mesh.point(vertex).expect("the handle comes from this mesh"))
}

impl<'a, W: Word, V: Sync> Scene<'a, W, V> {
    fn new(mesh: &'a Triangulation<W, V>, camera: &Camera) -> Self {
        Self { mesh, view: View::fit(camera, mesh.vertices().map(|vertex| position(mesh, vertex))) }
    }

    fn rotated(&self, vertex: VertexId) -> Vector {
        self.view.rotate(position(self.mesh, vertex))
    }

    fn edges(
        &self,
        canvas: &mut dyn Canvas,
        edges: impl Iterator<Item = EdgeId>,
        width: f64,
        colour: Colour,
    ) -> Result<(), FileError> {
        let mut lines = Vec::new();
        for [from, to] in edges.map(EdgeId::ends) {
            self.view.trace(self.rotated(from), self.rotated(to), &mut |from, to| {
                lines.push([from, to])
            });
            if lines.len() >= BATCH {
                canvas.lines(&lines, width, colour)?;
                lines.clear();
            }
        }
        canvas.lines(&lines, width, colour)
    }

    fn visible(&self, are_crossings: bool) -> impl Iterator<Item = Pixel> {
        let vertices = self
            .mesh
            .vertices()
            .filter(move |&vertex| self.mesh.is_crossing(vertex) == are_crossings);
        vertices
            .map(|vertex| self.rotated(vertex))
            .filter(|&point| self.view.shows(point, 8.0))
            .map(|point| self.view.pixel(point))
    }

    fn draw(&self, canvas: &mut dyn Canvas) -> Result<(), FileError> {
        let crossings: Vec<_> = self.visible(true).collect();
        // Marks shrink as the room for each does, so that dense data stays legible.
        let spacing = room(self.visible(false).chain(crossings.iter().copied()));
        let width = (spacing / 16.0).clamp(0.3, 1.2);
        self.edges(
            canvas,
            self.mesh.edges().filter(|&edge| self.mesh.edge_constraints(edge).next().is_none()),
            width,
            EDGE,
        )?;
        self.edges(canvas, self.mesh.constrained_edges(), (2.5 * width).min(2.0), CONSTRAINT)?;
        if spacing > 25.0 {
            canvas.discs(
                &self.visible(false).collect::<Vec<_>>(),
                (spacing / 25.0).min(3.0),
                VERTEX,
            )?;
        }
        let radius = (room(crossings.iter().copied()) / 7.0).clamp(0.6, 3.5);
        crossings.chunks(BATCH).try_for_each(|batch| canvas.discs(batch, radius, CROSSING))
    }
}

pub(in crate::io) fn write<W: Word, V: Sync>(
    mesh: &Triangulation<W, V>,
    camera: &Camera,
    is_png: bool,
    out: &mut dyn Write,
) -> Result<(), FileError> {
    let scene = Scene::new(mesh, camera);
    paint(&scene.view, is_png, out, &|canvas| {
        camera.has_graticule.then(|| super::graticule::draw(&scene.view, canvas)).transpose()?;
        scene.draw(canvas)
    })
}
