//! Pictures of a triangulation: grey edges, black constraints and red crossings.

mod png;
mod svg;
mod view;

pub use view::Camera;

use crate::Word;
use crate::delaunay::{EdgeId, Triangulation, VertexId};
use crate::geometry::approximate;
use crate::io::Fault;
use std::{io::Write, vec::Vec};
use view::{Pixel, Vector, View};

type Colour = [u8; 3];

const PAPER: Colour = [0xff, 0xff, 0xff];
const SPHERE: Colour = [0xf6, 0xf8, 0xfb];
const EDGE: Colour = [0x9a, 0xa0, 0xa8];
const CONSTRAINT: Colour = [0x00, 0x00, 0x00];
const VERTEX: Colour = [0x40, 0x44, 0x4a];
const CROSSING: Colour = [0xe0, 0x10, 0x10];

/// Lines go to the canvas in batches, which bounds the memory of any mesh.
const BATCH: usize = 2048;

trait Canvas {
    fn discs(&mut self, centres: &[Pixel], radius: f64, colour: Colour) -> Result<(), Fault>;
    fn lines(&mut self, lines: &[[Pixel; 2]], width: f64, colour: Colour) -> Result<(), Fault>;
}

struct Scene<'a, W, V> {
    mesh: &'a Triangulation<W, V>,
    view: View,
}

fn position<W: Word, V: Sync>(mesh: &Triangulation<W, V>, vertex: VertexId) -> Vector {
    let point = mesh.point(vertex).expect("the handle comes from this mesh");
    Some(approximate(&point))
        .filter(|floats| floats.iter().all(|x| x.is_finite()))
        .unwrap_or_else(|| point.to_f64())
}

/// About the distance between neighbours, where a typical one of these points is.
fn room(points: impl Iterator<Item = Pixel>) -> f64 {
    const TILE: f64 = 64.0;
    let mut tiles = std::collections::BTreeMap::<[i64; 2], f64>::new();
    points.for_each(|point| *tiles.entry(point.map(|x| (x / TILE) as i64)).or_default() += 1.0);
    let (count, crowding) =
        tiles.values().fold((1.0, 1.0), |(count, crowding), n| (count + n, crowding + n * n));
    TILE * (count / crowding).sqrt()
}

impl<'a, W: Word, V: Sync> Scene<'a, W, V> {
    fn new(mesh: &'a Triangulation<W, V>, camera: &Camera) -> Self {
        Self { mesh, view: View::fit(camera, mesh.vertices().map(|vertex| position(mesh, vertex))) }
    }

    fn rotated(&self, vertex: VertexId) -> Vector {
        self.view.rotate(position(self.mesh, vertex))
    }

    fn background(&self) -> Colour {
        if self.view.shows_horizon() { PAPER } else { SPHERE }
    }

    fn edges(
        &self,
        canvas: &mut dyn Canvas,
        edges: impl Iterator<Item = EdgeId>,
        width: f64,
        colour: Colour,
    ) -> Result<(), Fault> {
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

    fn draw(&self, canvas: &mut dyn Canvas) -> Result<(), Fault> {
        let (view, crossings) = (&self.view, self.visible(true).collect::<Vec<_>>());
        if view.shows_horizon() {
            let centre = [view.pixel([0.0; 3])];
            canvas.discs(&centre, view.scale + 1.0, EDGE)?;
            canvas.discs(&centre, view.scale, SPHERE)?;
        }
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

pub(super) fn write_svg<W: Word, V: Sync>(
    mesh: &Triangulation<W, V>,
    camera: &Camera,
    out: &mut dyn Write,
) -> Result<(), Fault> {
    let scene = Scene::new(mesh, camera);
    let mut canvas = svg::Svg::start(out, scene.view.size, scene.background())?;
    scene.draw(&mut canvas)?;
    canvas.finish()
}

pub(super) fn write_png<W: Word, V: Sync>(
    mesh: &Triangulation<W, V>,
    camera: &Camera,
    out: &mut dyn Write,
) -> Result<(), Fault> {
    let scene = Scene::new(mesh, camera);
    let mut canvas = png::Png::start(scene.view.size, scene.background())?;
    scene.draw(&mut canvas)?;
    canvas.finish(out)
}
