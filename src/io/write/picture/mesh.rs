//! Pictures of a quality mesh: blue edges, a black boundary and red kept lines.

use super::view::View;
use super::{BATCH, Camera, Canvas, Colour, paint, room};
use crate::geometry::approximate;
use crate::io::FileError;
use crate::meshing::Mesh;
use std::{io::Write, vec::Vec};

const EDGE: Colour = [0x2f, 0x6f, 0xb0];
const BOUNDARY: Colour = [0x00, 0x00, 0x00];
const LINE: Colour = [0xe0, 0x10, 0x10];

pub(in crate::io) fn write(
    mesh: &Mesh,
    camera: &Camera,
    is_png: bool,
    out: &mut dyn Write,
) -> Result<(), FileError> {
    let positions = mesh.points().map(|point| approximate(&point));
    let view = View::fit(camera, positions.clone());
    let rotated = Vec::from_iter(positions.map(|position| view.rotate(position)));
    let visible = rotated.iter().filter(|&&point| view.shows(point, 8.0));
    let width = (room(visible.map(|&point| view.pixel(point))) / 14.0).clamp(0.2, 1.2);
    let draw =
        |canvas: &mut dyn Canvas, edges: &mut dyn Iterator<Item = [u32; 2]>, width, colour| {
            let mut lines = Vec::new();
            for [from, to] in edges.map(|ends| ends.map(|end| rotated[end as usize])) {
                view.trace(from, to, &mut |from, to| lines.push([from, to]));
                if lines.len() >= BATCH {
                    canvas.lines(&core::mem::take(&mut lines), width, colour)?;
                }
            }
            canvas.lines(&lines, width, colour)
        };
    paint(&view, is_png, out, &|canvas| {
        camera.has_graticule.then(|| super::graticule::draw(&view, canvas)).transpose()?;
        let bold = (2.5 * width).clamp(0.8, 2.0);
        draw(canvas, &mut mesh.edges(), width, EDGE)?;
        draw(canvas, &mut mesh.sides(), bold, BOUNDARY)?;
        draw(canvas, &mut mesh.lines().iter().flatten().copied(), bold, LINE)
    })
}
