//! Pictures of the globe or of the whole world, as SVG or PNG.

mod graticule;
mod legend;
pub(in crate::io) mod mesh;
mod png;
pub(in crate::io) mod regions;
mod svg;
pub(in crate::io) mod triangulation;
mod view;
mod world;

pub use view::Camera;

use crate::io::FileError;
use std::{io::Write, vec::Vec};
use view::{Pixel, View};

type Colour = [u8; 3];

const PAPER: Colour = [0xff, 0xff, 0xff];
const SPHERE: Colour = [0xf6, 0xf8, 0xfb];
const EDGE: Colour = [0x9a, 0xa0, 0xa8];
const VERTEX: Colour = [0x40, 0x44, 0x4a];

/// Lines go to the canvas in batches, which bounds the memory of any mesh.
const BATCH: usize = 2048;

trait Canvas {
    /// Fills what an odd number of rings enclose, and outlines them in this width and colour.
    fn shape(
        &mut self,
        rings: &[Vec<Pixel>],
        fill: Colour,
        outline: (f64, Colour),
    ) -> Result<(), FileError>;
    /// Letters of this width and height, from their upper left corner.
    fn text(&mut self, corner: Pixel, size: f64, text: &str) -> Result<(), FileError>;
    fn discs(&mut self, centres: &[Pixel], radius: f64, colour: Colour) -> Result<(), FileError>;
    fn lines(&mut self, lines: &[[Pixel; 2]], width: f64, colour: Colour) -> Result<(), FileError>;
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

/// Draws the globe, and then whatever `draw` does.
fn paint(
    view: &View,
    is_png: bool,
    out: &mut dyn Write,
    draw: &dyn Fn(&mut dyn Canvas) -> Result<(), FileError>,
) -> Result<(), FileError> {
    let background = if view.shows_horizon() { PAPER } else { SPHERE };
    let draw_all = |canvas: &mut dyn Canvas| {
        if view.is_world {
            canvas.shape(&[view.flat_ring(&world::frame())], SPHERE, (1.0, EDGE))?;
        } else if view.shows_horizon() {
            let centre = [view.pixel([0.0; 3])];
            canvas.discs(&centre, view.scale + 1.0, EDGE)?;
            canvas.discs(&centre, view.scale, SPHERE)?;
        }
        draw(canvas)
    };
    if is_png {
        let mut canvas = png::Png::start(view.size, background)?;
        draw_all(&mut canvas).and_then(|()| canvas.finish(out))
    } else {
        let mut canvas = svg::Svg::start(out, view.size, background)?;
        draw_all(&mut canvas).and_then(|()| canvas.finish())
    }
}
