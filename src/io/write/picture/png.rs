//! Drawing as PNG.

use super::{Canvas, Colour, Pixel};
use crate::io::FileError;
use std::{io::Write, vec::Vec};
use tiny_skia::{
    Color, FillRule, LineCap, LineJoin, Paint, PathBuilder, Pixmap, Stroke, Transform,
};

pub(super) struct Png(Pixmap);

fn opaque([red, green, blue]: Colour) -> Color {
    Color::from_rgba8(red, green, blue, 255)
}

fn paint(colour: Colour) -> Paint<'static> {
    let mut paint = Paint { force_hq_pipeline: true, ..Paint::default() };
    paint.set_color(opaque(colour));
    paint
}

fn stroke(width: f64) -> Stroke {
    Stroke {
        width: width as f32,
        line_cap: LineCap::Round,
        line_join: LineJoin::Round,
        ..Stroke::default()
    }
}

impl Png {
    pub(super) fn start([width, height]: [f64; 2], background: Colour) -> Result<Self, FileError> {
        let mut pixels = Pixmap::new(width as u32, height as u32)
            .ok_or_else(|| FileError::usage("the picture's size is out of range"))?;
        pixels.fill(opaque(background));
        Ok(Self(pixels))
    }

    pub(super) fn finish(self, out: &mut dyn Write) -> Result<(), FileError> {
        Ok(out.write_all(&self.0.encode_png().map_err(FileError::new)?)?)
    }
}

impl Canvas for Png {
    fn shape(
        &mut self,
        rings: &[Vec<Pixel>],
        fill: Colour,
        (width, colour): (f64, Colour),
    ) -> Result<(), FileError> {
        let mut builder = PathBuilder::new();
        for ring in rings {
            builder.move_to(ring[0][0] as f32, ring[0][1] as f32);
            ring[1..].iter().for_each(|&[x, y]| builder.line_to(x as f32, y as f32));
            builder.close();
        }
        if let Some(path) = builder.finish() {
            self.0.fill_path(&path, &paint(fill), FillRule::EvenOdd, Transform::identity(), None);
            self.0.stroke_path(&path, &paint(colour), &stroke(width), Transform::identity(), None);
        }
        Ok(())
    }

    fn text(&mut self, [x, y]: Pixel, size: f64, text: &str) -> Result<(), FileError> {
        use font8x8::{BASIC_FONTS, GREEK_FONTS, LATIN_FONTS, UnicodeFonts};
        let (dot, ink) = (size as f32 / 8.0, paint(super::VERTEX));
        for (index, letter) in text.chars().enumerate() {
            let glyph =
                BASIC_FONTS.get(letter).or(LATIN_FONTS.get(letter)).or(GREEK_FONTS.get(letter));
            let bits = u64::from_le_bytes(glyph.or(BASIC_FONTS.get('?')).unwrap_or_default());
            for bit in (0..64).filter(|bit| bits >> bit & 1 == 1) {
                let corner = [
                    x as f32 + dot * (8 * index + bit % 8) as f32,
                    y as f32 + dot * (bit / 8) as f32,
                ];
                if let Some(square) =
                    tiny_skia::Rect::from_xywh(corner[0].round(), corner[1].round(), dot, dot)
                {
                    self.0.fill_rect(square, &ink, Transform::identity(), None);
                }
            }
        }
        Ok(())
    }

    fn discs(&mut self, centres: &[Pixel], radius: f64, colour: Colour) -> Result<(), FileError> {
        let mut builder = PathBuilder::new();
        centres.iter().for_each(|&[x, y]| builder.push_circle(x as f32, y as f32, radius as f32));
        if let Some(path) = builder.finish() {
            self.0.fill_path(&path, &paint(colour), FillRule::Winding, Transform::identity(), None);
        }
        Ok(())
    }

    fn lines(&mut self, lines: &[[Pixel; 2]], width: f64, colour: Colour) -> Result<(), FileError> {
        let (mut builder, mut pen) = (PathBuilder::new(), None);
        for &[from, to] in lines {
            if pen != Some(from) {
                builder.move_to(from[0] as f32, from[1] as f32);
            }
            builder.line_to(to[0] as f32, to[1] as f32);
            pen = Some(to);
        }
        if let Some(path) = builder.finish() {
            self.0.stroke_path(&path, &paint(colour), &stroke(width), Transform::identity(), None);
        }
        Ok(())
    }
}
